"""A set of scenarios as a JSON file. The format is described in docs/formats.md.

A link is read leniently, but a file is taken whole or not at all: it replaces work on the screen.
"""

import json
from typing import Any, TypeVar

from btw_app.layouts.settings.declaration import Settings
from btw_app.layouts.settings.pile import PileSettings, stored_values, unused_control_keys
from btw_core.control import CONTROL
from btw_core.errors import InputError
from btw_core.formats import SCENARIO_FILES, Record
from btw_core.parameters import quoted

from .scenario_set import MOST_SCENARIOS, NamedScenario, ScenarioSet, valid_name
from .settings import WhatIfSettings

FORMAT = "sandpile-control-scenarios"
LARGEST = 100_000

_Settings = TypeVar("_Settings", bound=Settings)


def dumps(scenario_set: ScenarioSet) -> str:
    """Pure ASCII, so that it survives being saved again in any code page."""
    settings_keys, scenario_keys = map(SCENARIO_FILES.keys, (Record.SETTINGS, Record.SCENARIO))
    content = {
        "format": FORMAT,
        "version": SCENARIO_FILES.version,
        "settings": stored_values(scenario_set.settings.as_dict(), settings_keys),
        "selected": scenario_set.selected + 1,
        "scenarios": [
            stored_values({"name": scenario.name} | scenario.pile.as_dict(), scenario_keys)
            for scenario in scenario_set.scenarios
        ],
    }
    return json.dumps(content, indent=2) + "\n"


def loads(data: bytes) -> tuple[ScenarioSet, str | None]:
    """The scenarios in a file of any version, and a remark if its encoding had to be guessed."""
    if len(data) > LARGEST:
        raise InputError(f"This is not a scenario file: it is larger than {LARGEST:,} bytes.")
    text, remark = _decoded(data)
    content = _parsed(text)
    if not isinstance(content, dict) or content.get("format") != FORMAT:
        raise InputError(f"This is JSON, but not a scenario file: its format is not “{FORMAT}”.")
    version = _version(content.get("version"))
    _check_keys(content, {"format", "version", "settings", "selected", "scenarios"}, "The file")
    listed = content["scenarios"]
    if not isinstance(listed, list) or len(listed) > MOST_SCENARIOS:
        raise InputError(f"The file's scenarios must be a list of at most {MOST_SCENARIOS}.")
    scenarios = tuple(_scenario(item, version, f"Scenario {i}") for i, item in enumerate(listed, 1))
    expected = set(SCENARIO_FILES.keys(Record.SETTINGS, version))
    _check_keys(content["settings"], expected, "The “settings” part")
    stored = SCENARIO_FILES.migrated(Record.SETTINGS, content["settings"], version)
    loaded = ScenarioSet(scenarios, 0, _settings(WhatIfSettings, stored, "The settings"))
    return loaded.selecting(content["selected"]) if scenarios else loaded, remark


def _version(stated: Any) -> int:
    newest = SCENARIO_FILES.version
    if SCENARIO_FILES.knows(stated):
        return int(stated)
    if type(stated) in (int, float) and stated > newest:
        raise InputError(
            f"This file is version {stated}, from a newer Sandpile Control; this one reads up to "
            f"version {newest}."
        )
    known = " or ".join(map(str, range(1, newest + 1)))
    raise InputError(f"The file's version must be {known}, not {quoted(stated)}.")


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


def _scenario(content: Any, version: int, where: str) -> NamedScenario:
    # The kind of control decides which other keys there must be, so it is read first.
    mode = content.get(CONTROL.name) if isinstance(content, dict) else None
    mode = _settings(PileSettings, {} if mode is None else {CONTROL.name: mode}, where).control.mode
    expected = set(SCENARIO_FILES.keys(Record.SCENARIO, version)) - unused_control_keys(mode)
    _check_keys(content, expected, where)
    stored = SCENARIO_FILES.migrated(Record.SCENARIO, content, version)
    return NamedScenario(valid_name(stored["name"]), _settings(PileSettings, stored, where))


def _settings(kind: type[_Settings], stored: dict[str, Any], where: str) -> _Settings:
    declared = kind.declared()
    try:
        valid = {key: declared[key].parse(stored[key]) for key in declared if key in stored}
    except InputError as error:
        raise InputError(f"{where}: {error}") from error
    return kind().with_values(valid)
