import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from layouts import paper, presets, watch
from layouts.fields import EXPLORE, defaults, stops_of
from layouts.links import query_of, values_of
from tests.published import DATA


def test_a_version_1_link_opens_whole():
    stored = json.loads((DATA / "link-v1.json").read_text())
    values, messages = values_of(EXPLORE, stored["query"])
    assert stored["values"].items() <= values.items()
    assert messages == []


@pytest.mark.parametrize("name", presets.PRESET.options)
def test_presets_survive_a_link(name):
    values = presets.values_of(name)
    assert values_of(EXPLORE, query_of(EXPLORE, values)) == (values, [])
    assert presets.matching(values) == name


def test_short_links_follow_the_flags():
    values, _ = values_of(EXPLORE, "?epsilon=1%25&mu=0,2&tipping=0.1,1,50")
    expected = {"epsilon": 0.01, "control": "mu", "mu": 0.2, "cost": "tipping", "s_tip": 50}
    assert expected.items() <= values.items()


@pytest.mark.parametrize(
    ("query", "cause"),
    [
        ("epsilon=0.9", "ε must be between 0.001 and 0.5, not 0.9. Using 0.05 instead."),
        ("epsilon=", "ε must be a number"),
        ("nodes=1e99", "N must be between"),
        ("power=1", "C,ALPHA"),
        ("power=0.005,nan", "α must be a number"),
        ("model=exact", "model must be one of"),
        ("epsilom=0.1", "epsilom"),
        ("v=2", "format “2”"),
    ],
)
def test_a_bad_value_gets_a_message_and_the_default(query, cause):
    values, (message,) = values_of(EXPLORE, query)
    assert values == defaults(EXPLORE)
    assert cause in message


def test_mu_wins_over_a_force():
    values, (message,) = values_of(EXPLORE, "force=1&mu=0.3")
    assert values["control"] == "mu"
    assert "both" in message


@given(st.dictionaries(st.sampled_from([*EXPLORE, "power", "tipping", "v"]), st.text()))
def test_any_link_gives_valid_settings(pairs):
    values, _ = values_of(EXPLORE, "&".join(f"{key}={text}" for key, text in pairs.items()))
    assert all(field.parse(values[name]) == values[name] for name, field in EXPLORE.items())


def test_every_slider_stop_is_a_valid_value():
    for field in (*EXPLORE.values(), *watch.FIELDS.values(), *paper.sections.FIELDS.values()):
        stops = stops_of(field) or []
        assert [field.parse(stop) for stop in stops] == stops
