"""Stored formats hold every setting, and old versions survive the adding of one."""

import json
from dataclasses import dataclass, replace

import pytest

from btw_app.layouts.pages.what_if import scenario_file
from btw_app.layouts.pages.what_if.settings import WhatIfScenario, WhatIfSettings
from btw_app.layouts.settings import links
from btw_app.layouts.settings.declaration import Group, box
from btw_core import InputError
from btw_core.formats import LINKS, SCENARIO_FILES, Record
from btw_core.parameters import Number
from tests.dashboard.pages import PAGES
from tests.published import DATA

HOW = "A new or removed setting needs a new version in btw_core/formats.py."
VERSION_1 = (DATA / "scenarios-v1.json").read_bytes()


@dataclass(frozen=True)
class LaterPile(WhatIfScenario):
    """A pile of some later release. Earlier ones behaved as if `wind` were 0, not its default."""

    wind: float = box(Number("wind", "w", "Wind", "", 3, 0, 9), Group.PILE)


def with_wind(stored_format, record):
    return replace(stored_format, migrations=(*stored_format.migrations, {record: {"wind": 0}}))


def test_links_hold_exactly_the_pages_settings():
    assert {key for page in PAGES.values() for key in page} == set(LINKS.keys(Record.LINK)), HOW


def test_scenario_files_hold_exactly_the_settings_of_what_if():
    assert set(SCENARIO_FILES.keys(Record.SETTINGS)) == set(WhatIfSettings.declared()), HOW
    assert set(SCENARIO_FILES.keys(Record.SCENARIO)) == {"name", *WhatIfScenario.declared()}, HOW


def test_an_old_link_keeps_its_meaning_when_a_setting_is_added(monkeypatch):
    old = json.loads((DATA / "link-v1.json").read_text())["query"]
    monkeypatch.setattr(links, "LINKS", later := with_wind(LINKS, Record.LINK))
    pile, _ = links.read_link(LaterPile, old)
    assert (pile.wind, pile.epsilon) == (0, 0.02)
    query = links.query_of(replace(pile, wind=5))
    assert query.startswith(f"v={later.version}&")
    assert links.read_link(LaterPile, query) == (replace(pile, wind=5), [])


def test_an_old_scenario_file_opens_whole_after_a_setting_is_added(monkeypatch):
    monkeypatch.setattr(scenario_file, "WhatIfScenario", LaterPile)
    assert len(scenario_file.loads(VERSION_1)[0].scenarios) == 3  # Even with no migration.

    later = with_wind(SCENARIO_FILES, Record.SCENARIO)
    monkeypatch.setattr(scenario_file, "SCENARIO_FILES", later)
    loaded = scenario_file.loads(VERSION_1).scenario_set
    assert [scenario.pile.wind for scenario in loaded.scenarios] == [0, 0, 0]
    saved = json.loads(scenario_file.dumps(loaded))
    assert scenario_file.loads(json.dumps(saved).encode())[0] == loaded
    assert (saved["version"], saved["scenarios"][0].pop("wind")) == (later.version, 0)
    with pytest.raises(InputError, match="Scenario 1 lacks “wind”"):
        scenario_file.loads(json.dumps(saved).encode())
