"""From files to a system: choosing columns, the sample, scenario files and Watch."""

import io
import json
from urllib.parse import parse_qs

import openpyxl
import pytest

import app
from btw_app.layouts.settings.network_names import identity_of, system_key_of
from btw_core.networks.network import data_of, fingerprint
from btw_core.networks.places import is_geographic
from btw_core.system import System
from tests.dashboard.bringing import ALL, client, columns, networks, system_name, upload
from tests.dashboard.small_grid import BUSES_CSV, LINES_CSV, LINKS, VALUES
from tests.dashboard.talking import Visitor


def saved(name):
    visitor = Visitor(app.server, "what-if")
    reply = visitor.send(("network", name), ("download", "scenarios"), resting=False)
    return json.loads(reply["download"]["text"])


def loaded(content):
    answer = client.post("/api/scenarios", data=json.dumps(content)).json
    return answer.get("error") or parse_qs(answer["query"])["network"][0]


def test_an_upload_says_what_it_offers_and_uses_none_of_it():
    name, visitor = upload(LINES_CSV)["network"], Visitor(app.server, "networks")
    assert visitor.send(("network", name), resting=False)["flags"]["data"] == "offered"
    assert "“s_nom” for links; direction" in visitor.shown["data-line"]
    assert not data_of(networks.get(name))


def test_a_table_is_previewed_with_its_totals_and_the_joins_report():
    name = upload(LINES_CSV)["network"]
    offers = columns(name, "offer", BUSES_CSV)["offers"]
    assert offers["load"] == [["Load (MW)", f"2.5 · 5.0 · 7.5 … {sum(VALUES):g} in all"]]
    assert (offers["parallel"], offers["directed"]) == (False, True)
    assert "match 24 of the 24 nodes" in columns(name, "preview", BUSES_CSV)["notes"][0]
    assert networks.get(name).positions is None


def test_data_gives_another_system_on_the_same_network():
    plain, first, again = upload(LINES_CSV)["network"], system_name(), system_name()
    weighted = system_name(weight="s_nom")
    assert len({identity_of(name) for name in (plain, first, weighted)}) == 1
    assert len({system_key_of(name) for name in (plain, first, again, weighted)}) == 3
    assert System.of(networks.get(weighted)).links == 2 * len(LINKS)


def test_choosing_columns_keeps_the_protected_nodes_and_puts_the_plan_away():
    state = {"values": {"network": upload(LINES_CSV)["network"], "protect": "3", "plan": "on"}}
    reply = Visitor(app.server, "networks", state).send(("network", system_name()), resting=False)
    assert [reply["state"]["values"][key] for key in ("protect", "plan")] == ["3", "off"]


def test_choices_can_be_reopened_and_dropped():
    name = system_name()
    assert columns(name, "offer")["choices"]["region"] == "zone"
    assert columns(name, "use", **ALL)["network"] == name
    assert not data_of(networks.get(columns(name, "use")["network"]))


def test_the_key_and_the_sheet_are_asked_for():
    name, book, file = upload(LINES_CSV)["network"], openpyxl.Workbook(), io.BytesIO()
    for title in ("2023", "2024"):
        sheet = book.create_sheet(title)
        for index, line in enumerate(BUSES_CSV.replace("=", "").splitlines()):
            sheet.append([f"place {index}" if index else "place", *line.split(",")])
    book.save(file)
    assert upload(table := file.getvalue(), name) == {"table": True}
    assert columns(name, "offer", table)["options"] == ["2023", "2024"]
    assert columns(name, "offer", table, sheet="2024")["options"][0] == "name"
    assert columns(name, "offer", table, sheet="2024", key="name")["offers"]["region"]


@pytest.mark.parametrize(
    ("current", "choices", "cause"),
    [
        (None, {"value": "zone"}, "no number"),
        (None, {"load": "Watts"}, "no column “Watts”"),
        ("upload:gone", {}, "expired"),
        ("regular:nodes=50", {}, "generated"),
    ],
)
def test_a_bad_choice_is_refused_by_name(current, choices, cause):
    answer = columns(current or upload(LINES_CSV)["network"], "use", BUSES_CSV, **choices)
    assert cause in answer["error"]
    assert "network" not in answer


def test_a_dropped_table_of_nodes_is_known_as_one_and_links_are_not():
    name = upload(LINES_CSV)["network"]
    assert upload(BUSES_CSV, name) == {"table": True}
    assert upload(LINES_CSV, name)["same"]
    assert "network" in upload("".join(f"{a + 1},{b + 1}\n" for a, b in LINKS), name)
    assert upload("name,cost\n1,2.5\n7,3.5\n", name).keys() >= {"names", "table"}


def test_the_sample_takes_other_columns_and_stays_labelled_as_made_up():
    name = columns("sample", "use", weight="Rating (MW)")["network"]
    assert identity_of(name) == identity_of("sample")
    assert networks.file_name(name) == networks.file_name("sample") == "Made-up sample grid"
    assert saved("sample")["network"] is None
    assert loaded(saved("sample")) == "sample"


@pytest.mark.parametrize(
    "links", [{}, {"weight": "s_nom"}, {"directed": ""}, {"weight": "s_nom", "directed": ""}]
)
def test_a_scenario_file_carries_the_system_whose_data_can_be_chosen_again(links):
    name = system_name(**links)
    again = loaded(saved(name))
    assert system_key_of(again) == system_key_of(name)
    network = networks.get(again)
    assert is_geographic(network)
    assert data_of(network).columns == data_of(networks.get(name)).columns
    choices = {role: own for role, own in columns(again, "offer")["choices"].items() if own}
    without = columns(again, "use", **choices | {"load": ""})["network"]
    expected = system_name(**links, load="")
    assert fingerprint(networks.get(without)) == fingerprint(networks.get(expected))


@pytest.mark.parametrize(
    ("key", "damage"),
    [
        *(("load", bad) for bad in ([1] * 24, [1], [-1] * 24, ["1"] * 24, [[1], 2], None)),
        *(("region", bad) for bad in ([5] * 24, [0.5] * 24, None)),
        *(("region_labels", bad) for bad in (["a", "a"], [1, 2], "ab")),
        *(("arcs", bad) for bad in ([], [[0, 99, 1]], [[0, 1]], 3, None)),
        *(("columns", bad) for bad in ({}, [], {"load": 1, "value": 1, "region": 1})),
        ("directed", True),
        ("directed", "yes"),
        ("other", 1),
    ],
)
def test_damaged_data_in_a_scenario_file_is_refused(key, damage):
    content = saved(system_name(weight="s_nom"))
    content["network"]["data"][key] = damage
    assert "network is damaged" in loaded(content)


def test_a_scenario_file_cannot_lose_its_data_or_ask_for_countless_links():
    content = saved(system_name(weight="s_nom"))
    content["network"]["data"]["arcs"][0][2] = 10**15
    assert "at most" in loaded(content)
    content["network"]["data"] = None
    assert "not those that were saved" in loaded(content)


def test_watch_says_that_it_does_not_count_values():
    for name, has_data in (("sample", True), (upload(LINES_CSV)["network"], False)):
        texts = Visitor(app.server, "watch").send(("network", name))["texts"]
        assert ("not the nodes' values" in texts["watched-network"]) == has_data
