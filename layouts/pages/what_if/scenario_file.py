"""A set of scenarios as a JSON file. The format is described in docs/formats.md.

A link is read leniently, but a file is taken whole or not at all: it replaces work on the screen.
"""

import json
import re
from typing import Any, NamedTuple, TypeVar

from btw_app.layouts.settings.declaration import Settings
from btw_app.layouts.settings.pile import stored_values, unused_control_keys
from btw_core.changes import fitting
from btw_core.control import CONTROL, Aim, ControlMode
from btw_core.errors import InputError
from btw_core.formats import SCENARIO_FILES, Record
from btw_core.networks.network import Network
from btw_core.parameters import quoted

from . import network_file
from .scenario_set import MOST_SCENARIOS, NamedScenario, ScenarioSet, valid_name
from .settings import WhatIfScenario, WhatIfSettings

FORMAT = "sandpile-control-scenarios"
LARGEST = 10_000_000  # Bytes: about half a million links.
TOO_LARGE = f"This is not a scenario file: it is larger than {LARGEST // 10**6} MB."

_Settings = TypeVar("_Settings", bound=Settings)


class Contents(NamedTuple):
    """What a file held. `upload` is its network with that one's file name, if it carries one."""

    scenario_set: ScenarioSet
    remark: str | None  # If its encoding had to be guessed.
    upload: tuple[Network, str] | None


def dumps(scenario_set: ScenarioSet, upload: tuple[Network, str] | None = None) -> str:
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
    # The network goes last and on one line, which keeps the rest readable.
    network = json.dumps(upload and network_file.packed(*upload), separators=(",", ":"))
    return json.dumps(content, indent=2).removesuffix("\n}") + f',\n  "network": {network}\n}}\n'


def is_scenario_file(data: bytes) -> bool:
    """Whether it claims to be one, in any encoding, even if it is damaged."""
    mark = rb'"format"\s*:\s*"%s"' % FORMAT.encode()
    return bool(re.search(mark, data[:LARGEST].replace(b"\0", b"")))


def loads(data: bytes) -> Contents:
    """The contents of a file of any version."""
    if len(data) > LARGEST:
        raise InputError(TOO_LARGE)
    text, remark = _decoded(data)
    content = _parsed(text)
    if not isinstance(content, dict) or content.get("format") != FORMAT:
        raise InputError(f"This is JSON, but not a scenario file: its format is not “{FORMAT}”.")
    version = _version(content.get("version"))
    parts = {"format", "version", "settings", "selected", "scenarios"}
    _check_keys(content, parts | ({"network"} if version > 1 else set()), "The file")
    listed = content["scenarios"]
    if not isinstance(listed, list) or len(listed) > MOST_SCENARIOS:
        raise InputError(f"The file's scenarios must be a list of at most {MOST_SCENARIOS}.")
    scenarios = tuple(_scenario(item, version, f"Scenario {i}") for i, item in enumerate(listed, 1))
    expected = set(SCENARIO_FILES.keys(Record.SETTINGS, version))
    _check_keys(content["settings"], expected, "The “settings” part")
    stored = SCENARIO_FILES.migrated(Record.SETTINGS, content["settings"], version)
    loaded = ScenarioSet(scenarios, 0, _settings(WhatIfSettings, stored, "The settings"))
    loaded = loaded.selecting(content["selected"]) if scenarios else loaded
    return Contents(loaded, remark, _upload(content.get("network"), loaded))


def _upload(content: object, loaded: ScenarioSet) -> tuple[Network, str] | None:
    if content is None:
        return None
    try:
        network, name = network_file.unpacked(content, loaded.settings.network)
    except InputError as error:
        raise InputError(f"The file's network is damaged. {error}") from error
    if loaded.with_piles(lambda pile: pile.protecting_only_below(network.graph.nodes)) != loaded:
        raise InputError("The file protects a node that its network does not have.")
    for scenario in loaded.scenarios:
        if problems := fitting(network, scenario.pile.intervention.changes)[1]:
            own = quoted(scenario.name)
            raise InputError(f"A change in {own} does not fit the file's network. {problems[0]}")
    return network, name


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
    stated = {} if mode is None else {CONTROL.name: mode}
    mode = _settings(WhatIfScenario, stated, where).control.mode
    expected = set(SCENARIO_FILES.keys(Record.SCENARIO, version)) - unused_control_keys(mode)
    _check_keys(content, expected, where)
    stored = SCENARIO_FILES.migrated(Record.SCENARIO, content, version)
    pile = _settings(WhatIfScenario, stored, where)
    if mode is ControlMode.NONE and pile.control.aim != Aim.RANDOM and not pile.control.rule:
        raise InputError(f"{where} has an aim, but no μ or force to go with it.")
    if mode is not ControlMode.NONE and pile.control.rule:
        raise InputError(f"{where} has both a rule and a μ or force.")
    return NamedScenario(valid_name(stored["name"]), pile)


def _settings(kind: type[_Settings], stored: dict[str, Any], where: str) -> _Settings:
    declared = kind.declared()
    try:
        valid = {key: declared[key].parse(stored[key]) for key in declared if key in stored}
    except InputError as error:
        raise InputError(f"{where}: {error}") from error
    return kind().with_values(valid)
