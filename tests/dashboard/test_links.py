import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from btw_app.layouts.pages.explore import presets
from btw_app.layouts.pages.explore.settings import ExploreSettings
from btw_app.layouts.settings.links import query_of, read_link
from tests.dashboard.pages import PAGES, SETTINGS
from tests.published import DATA

EXPLORE = ExploreSettings.declared()


def values_of(query):
    settings, messages = read_link(ExploreSettings, query)
    return settings.as_dict(), messages


def test_a_version_1_link_to_explore_keeps_every_setting():
    stored = json.loads((DATA / "link-v1.json").read_text())
    values, messages = values_of(stored["query"])
    assert stored["values"].items() <= values.items()
    assert messages == []


@pytest.mark.parametrize("page", ["watch", "networks", "paper"])
def test_a_version_1_link_to_another_page_keeps_every_setting(page):
    assert_opens_whole(page, "page-links-v1.json")


@pytest.mark.parametrize("page", ["explore", "watch", "networks", "paper"])
def test_a_version_2_link_keeps_every_setting(page):
    assert_opens_whole(page, "page-links-v2.json")


def assert_opens_whole(page, fixture):
    stored = json.loads((DATA / fixture).read_text())[page]
    settings, messages = read_link(SETTINGS[page], stored["query"])
    assert stored["values"].items() <= settings.as_dict().items()
    assert messages == []


@pytest.mark.parametrize("name", presets.PRESET.options)
def test_presets_survive_a_link(name):
    settings = presets.settings_of(name)
    assert read_link(ExploreSettings, query_of(settings)) == (settings, [])
    assert presets.matching(settings) == name


def test_short_links_follow_the_flags():
    values, _ = values_of("?epsilon=1%25&mu=0,2&tipping=0.1,1,50")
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
        ("aim=cluster", "an aim but no μ or force"),
        ("epsilom=0.1", "epsilom"),
        ("v=99", "format “99”"),
    ],
)
def test_a_bad_value_gets_a_message_and_the_default(query, cause):
    values, (message,) = values_of(query)
    assert values == ExploreSettings().as_dict()
    assert cause in message


def test_mu_wins_over_a_force():
    values, (message,) = values_of("force=1&mu=0.3")
    assert values["control"] == "mu"
    assert "both" in message


@given(st.dictionaries(st.sampled_from([*EXPLORE, "power", "tipping", "v"]), st.text()))
def test_any_link_gives_valid_settings(pairs):
    values, _ = values_of("&".join(f"{key}={text}" for key, text in pairs.items()))
    assert all(field.parse(values[name]) == values[name] for name, field in EXPLORE.items())


def test_every_slider_stop_is_a_valid_value():
    for field in (setting for page in PAGES.values() for setting in page.values()):
        stops = list(field.stops)
        assert [field.parse(stop) for stop in stops] == stops
