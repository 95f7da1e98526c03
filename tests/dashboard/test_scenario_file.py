import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from btw_app.layouts.pages.what_if import scenario_file
from btw_app.layouts.pages.what_if.scenario_link import query_of, scenarios_of
from btw_core import Control, InputError
from tests.dashboard.talking import JUNK
from tests.published import DATA

TEXT = (DATA / "scenarios-v1.json").read_text(encoding="utf-8")
NAMES = ["Oslo", "Bergen", "Łódź", "=1+1", "<b>x</b>"]
VERSION_2 = (DATA / "scenarios-v2.json").read_text(encoding="utf-8")
LINK = json.loads((DATA / "link-v1.json").read_text())["what_if"]


def loaded(data):
    return scenario_file.loads(data)[0]


def changed(**changes):
    return json.dumps(json.loads(TEXT) | changes).encode()


def with_scenario(**changes):
    return changed(scenarios=[json.loads(TEXT)["scenarios"][0] | changes], selected=1)


def test_a_version_1_file_opens_whole():
    opened = loaded(TEXT.encode())
    assert [scenario.name for scenario in opened.scenarios] == ["Łódź", "=1+1", "<b>x</b>"]
    assert (opened.selected, opened.current.pile.control.force) == (1, -1.5)
    assert (opened.settings.ceiling, opened.settings.prices.price) == (0.05, None)
    saved, stored = json.loads(scenario_file.dumps(opened)), json.loads(TEXT)
    assert (saved["format"], saved["selected"]) == (stored["format"], stored["selected"])
    # Saved again, it has every value that it had. A later version may add to them.
    for new, old in zip(
        [saved["settings"], *saved["scenarios"]],
        [stored["settings"], *stored["scenarios"]],
        strict=True,
    ):
        assert old.items() <= new.items()
        assert saved["version"] > 1 or new == old


def test_a_version_1_link_holds_the_same_scenarios_as_the_file():
    opened = loaded(TEXT.encode())
    assert scenarios_of(LINK) == scenarios_of(query_of(opened)) == (opened, [])


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_a_file_saved_again_on_windows_loads(encoding):
    text = json.dumps(json.loads(TEXT), ensure_ascii=False, indent="\t").replace("\n", "\r\n")
    assert scenario_file.loads(text.encode(encoding)) == (loaded(TEXT.encode()), None, None)


def test_a_legacy_code_page_loads_with_a_remark():
    opened, remark, _ = scenario_file.loads(TEXT.replace("=1+1", "Café").encode("cp1252"))
    assert opened.current.name == "Café"
    assert "not UTF-8" in remark


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (TEXT[:300].encode(), "damaged or is not JSON.*line"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not readable text"),
        (b"[" * 50_000, "nests too deep"),
        (b" " * 10_000_001, "larger than 10 MB"),
        (b'{"nodes": []}', "not a scenario file"),
        (TEXT.replace('"seed"', '"seed": 1, "seed"').encode(), "“seed” twice"),
        (changed(version=99, extra=1), "version 99, from a newer"),
        (changed(version="one"), "version must be 1"),
        (changed(scenarios=[{}] * 5), "at most 4"),
        (changed(selected=7), "between 1 and 3, not 7"),
        (changed(settings={}), "lacks"),
        (with_scenario(epsilom=0.1), "Scenario 1 has an unexpected entry, “epsilom”"),
        (with_scenario(epsilon=float("nan")), "Scenario 1: ε must be between"),
        (with_scenario(force=1), "unexpected entry, “force”"),
        (with_scenario(name=""), "name must have"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals_name_the_cause(data, cause):
    with pytest.raises(InputError, match=cause):
        scenario_file.loads(data)


@given(
    st.sampled_from(["version", "settings", "scenarios", "selected", "name", "control", "mu"]), JUNK
)
def test_any_damage_loads_cleanly_or_is_refused(key, junk):
    data = (
        with_scenario(**{key: junk}) if key in ("name", "control", "mu") else changed(**{key: junk})
    )
    try:
        opened = loaded(data)
    except InputError:
        return
    assert scenarios_of(query_of(opened)) == (opened, [])


def test_a_version_1_file_is_about_the_papers_network():
    opened = loaded(TEXT.encode())
    assert opened.settings.network_name() == "regular:nodes=2000:seed=7:degree=3"
    assert (opened.settings.threshold, opened.settings.prices.node_price) == (500, None)
    assert [scenario.pile.protection.nodes for scenario in opened.scenarios] == [()] * 3


def test_a_version_2_file_opens_whole_with_its_network():
    opened, _, (network, file_name) = scenario_file.loads(VERSION_2.encode())
    assert (file_name, network.names, network.graph.edges) == ("grid.csv", NAMES, 6)
    assert network.graph.degrees.tolist() == [2, 2, 4, 2, 2]
    pile = opened.current.pile
    assert [network.name(node) for node in pile.protection.nodes] == ["Łódź"]
    assert (pile.shed, pile.control.chosen) == (0.9, Control(0.2, aim="cluster", inspect=8))
    assert (opened.settings.threshold, opened.settings.prices.node_price) == (None, 0.002)
    saved, stored = (
        json.loads(scenario_file.dumps(opened, (network, file_name))),
        json.loads(VERSION_2),
    )
    assert saved["network"] == stored["network"] | {"in_degrees": False, "data": None}
    assert stored["settings"].items() <= saved["settings"].items()


def with_network(**changes):
    content = json.loads(VERSION_2)
    return json.dumps(content | {"network": content["network"] | changes}).encode()


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (with_network(links=[[0, 1], [1, 2], [2, 3], [3, 4]]), "not those that were saved"),
        (with_network(names=NAMES[::-1]), "not those that were saved"),
        (with_network(links=[[0, 10**15]]), "without gaps"),
        (with_network(links=[[0, 1], [2]]), "pairs of whole numbers"),
        (with_network(names=["\ud800"] * 5), "must be text"),
        (with_network(positions=[[0, 1]]), "a pair of numbers for each node"),
        (VERSION_2.replace('"protect": "2"', '"protect": "5"').encode(), "does not have"),
        (VERSION_2.replace('"aim": "random"', '"aim": "centre"').encode(), "an aim, but no μ"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_damaged_network_is_refused_and_never_read_as_another(data, cause):
    with pytest.raises(InputError, match=cause):
        scenario_file.loads(data)


@given(st.sampled_from(sorted(json.loads(VERSION_2)["network"])), JUNK)
def test_any_damage_to_the_network_leaves_its_links_or_is_refused(key, junk):
    try:
        network, _ = scenario_file.loads(with_network(**{key: junk})).upload
    except InputError:
        return
    assert (network.names, network.graph.degrees.tolist()) == (NAMES, [2, 2, 4, 2, 2])
