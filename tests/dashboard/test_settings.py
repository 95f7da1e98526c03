"""Declaring a setting is enough to put it on its page, and mistakes in one are loud."""

from dataclasses import dataclass

import pytest
from dash import html

from app import server
from btw_app.callbacks.pages import all_pages
from btw_app.layouts.components import status
from btw_app.layouts.settings.declaration import Group, Settings, box, nested, slider
from btw_app.layouts.settings.network import NetworkSettings
from btw_app.layouts.settings.pile import ControlSettings, PileSettings
from btw_core import Control, InputError
from btw_core.control import CONTROL_PARAMETERS
from btw_core.parameters import EPSILON
from tests.dashboard.pages import PAGES
from tests.dashboard.talking import Visitor


@pytest.mark.parametrize("page", all_pages(), ids=lambda page: page.name)
def test_every_setting_with_a_group_has_its_controls_on_the_page(page):
    ids = [getattr(part, "id", None) for part in html.Div(page.layout(""))._traverse()]
    for key, setting in PAGES[page.name].items():
        kinds = [own["kind"] for own in ids if isinstance(own, dict) and own["name"] == key]
        if page.name == "what-if" and key in NetworkSettings.declared() and key != "seed":
            assert not kinds, key  # The network is chosen on Networks alone.
            continue
        if page.name == "watch" and key == "shed":
            assert not kinds  # It comes with a plan from What if.
            continue
        assert bool(kinds) == (setting.group is not None), key
        assert ("slider" in kinds) == bool(setting.stops), key


@pytest.mark.parametrize("page", PAGES)
def test_every_setting_refuses_a_long_word_by_name(page):
    for setting in PAGES[page].values():
        with pytest.raises(InputError):
            setting.parse("lots" * 100)


def test_a_slider_without_stops_is_refused():
    with pytest.raises(ValueError, match="epsilon needs two stops"):
        slider(EPSILON, (2, 3), Group.PILE)


def test_a_key_used_twice_is_refused():
    @dataclass(frozen=True)
    class Twice(Settings):
        pile: PileSettings = nested(PileSettings())  # noqa: RUF009
        epsilon: float = box(EPSILON, Group.PILE)

    with pytest.raises(ValueError, match="same key"):
        Twice.declared()


@pytest.mark.parametrize("mode", CONTROL_PARAMETERS)
def test_touching_a_controls_number_makes_it_the_control(mode):
    value = CONTROL_PARAMETERS[mode].default
    assert PileSettings().edited(mode, value).control.chosen == Control(**{mode: value})


def test_an_unknown_kind_of_control_is_an_error():
    with pytest.raises(InputError, match="control must be one of"):
        ControlSettings(mode="aimed").chosen  # noqa: B018
    reply = Visitor(server, "explore").send(("mu", 0.2), ("control", "aimed"), resting=False)
    assert "control must be one of" in reply["errors"]["control"]
    assert reply["flags"]["control"] == "mu"


def test_the_run_button_works_whatever_its_label(monkeypatch):
    for command in status.RUN_COMMAND.options:
        monkeypatch.setitem(status.RUN_COMMAND.options, command, "Reworded")
    visitor = Visitor(server, "explore")
    reply = visitor.send(("nodes", 1000), ("seed", 8765), resting=False)
    assert reply["texts"]["run-button"] == "Reworded"
    reply = visitor.send(("run", reply["commands"]["run-button"]), resting=False)
    assert (reply["flags"]["run"], reply["commands"]["run-button"]) == ("stopped", "resume")
    reply = visitor.send(("run", "Reworded"), resting=False)
    assert reply["flags"]["run"] == "stopped"
    assert "run must be one of" in reply["errors"]["run"]
