"""A meeting as a JSON file. The format is described in docs/formats.md.

A link is read leniently, but a file is taken whole or not at all: it replaces work on the screen.
"""

import json
from typing import Any

from btw_core.errors import InputError
from btw_core.parameters import quoted

from .fields import POLICY, Fields, Values, defaults, stated
from .meeting import MOST_SCENARIOS, SETTINGS, Meeting, Pinned, valid_name

FORMAT = "sandpile-control-scenarios"
VERSION = 1
LARGEST = 100_000


def dumps(meeting: Meeting) -> str:
    """Pure ASCII, so that it survives being saved again in any code page."""
    content = {
        "format": FORMAT,
        "version": VERSION,
        "settings": meeting.settings,
        "selected": meeting.selected + 1,
        "scenarios": [{"name": s.name} | stated(POLICY, s.values) for s in meeting.scenarios],
    }
    return json.dumps(content, indent=2) + "\n"


def loads(data: bytes) -> tuple[Meeting, str | None]:
    """The meeting in a file, and a remark if its encoding had to be guessed."""
    if len(data) > LARGEST:
        raise InputError(f"This is not a scenario file: it is larger than {LARGEST:,} bytes.")
    text, remark = _decoded(data)
    content = _parsed(text)
    if not isinstance(content, dict) or content.get("format") != FORMAT:
        raise InputError(f"This is JSON, but not a scenario file: its format is not “{FORMAT}”.")
    version = content.get("version")
    if type(version) in (int, float) and content["version"] > VERSION:
        raise InputError(
            f"This file is version {version}, from a newer Sandpile Control; this one reads "
            f"version {VERSION}."
        )
    if version != VERSION:
        raise InputError(f"The file's version must be {VERSION}, not {quoted(version)}.")
    _check_keys(content, {"format", "version", "settings", "selected", "scenarios"}, "The file")
    listed = content["scenarios"]
    if not isinstance(listed, list) or len(listed) > MOST_SCENARIOS:
        raise InputError(f"The file's scenarios must be a list of at most {MOST_SCENARIOS}.")
    scenarios = tuple(_scenario(item, f"Scenario {i}") for i, item in enumerate(listed, 1))
    _check_keys(content["settings"], set(SETTINGS), "The “settings” part")
    meeting = Meeting(scenarios, 0, _values(SETTINGS, content["settings"], "The settings"))
    return meeting.selecting(content["selected"]) if scenarios else meeting, remark


def _decoded(data: bytes) -> tuple[str, str | None]:
    encoding = json.detect_encoding(data)
    try:
        return data.decode(encoding), None
    except UnicodeDecodeError as error:
        if encoding != "utf-8" or b"\0" in data:
            raise InputError("This is not a scenario file: it is not readable text.") from error
    remark = "The file is not UTF-8, so it was read as Western European; check the names."
    return data.decode("cp1252", errors="replace"), remark


def _parsed(text: str) -> object:
    if not text.strip():
        raise InputError("The file is empty.")
    try:
        # Editors on DOS and Windows may leave an end-of-file mark or padding.
        return json.loads(text.rstrip("\x1a\0 \t\r\n"), object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        raise InputError(
            f"The file is damaged or is not JSON: {error.msg.lower().removesuffix(' at')} at line "
            f"{error.lineno}, column {error.colno}."
        ) from error
    except InputError:
        raise
    except (RecursionError, ValueError) as error:
        raise InputError(
            "The file is damaged: it nests too deep or holds a huge number."
        ) from error


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    content: dict[str, Any] = {}
    for key, value in pairs:
        if key in content:
            raise InputError(f"The file gives {quoted(key)} twice in one place.")
        content[key] = value
    return content


def _check_keys(content: object, expected: set[str], where: str) -> None:
    if not isinstance(content, dict):
        raise InputError(f"{where} must be a JSON object.")
    if unknown := sorted(content.keys() - expected):
        raise InputError(f"{where} has an unexpected entry, {quoted(unknown[0])}.")
    if missing := sorted(expected - content.keys()):
        raise InputError(f"{where} lacks {quoted(missing[0])}.")


def _scenario(content: Any, where: str) -> Pinned:
    mode = content.get("control") if isinstance(content, dict) else None
    mode = _values(POLICY, {} if mode is None else {"control": mode}, where)["control"]
    _check_keys(content, {"name", *stated(POLICY, defaults(POLICY) | {"control": mode})}, where)
    return Pinned(valid_name(content["name"]), _values(POLICY, content, where))


def _values(fields: Fields, content: dict[str, Any], where: str) -> Values:
    try:
        given = {name: fields[name].parse(content[name]) for name in fields if name in content}
    except InputError as error:
        raise InputError(f"{where}: {error}") from error
    return defaults(fields) | given
