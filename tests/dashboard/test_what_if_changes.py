"""Changes to the network, as part of a scenario and as a lever in the advice."""

import base64
import json

import networkx
import plotly.graph_objects as go
import pytest

import app
from btw_app.layouts.pages.what_if import scenario_file
from btw_app.layouts.pages.what_if.scenario_link import query_of, scenarios_of
from btw_core import Change, InputError, Units
from btw_core.networks.network import data_of
from btw_core.networks.sample import sample_grid
from tests.dashboard.systems import after, kite, report, rows, stored, visiting
from tests.dashboard.talking import Visitor, words
from tests.published import DATA

pytestmark = pytest.mark.usefixtures("short_runs")
VERSION_3 = (DATA / "scenarios-v3.json").read_bytes()
VERSION_3_UNITS = Units(
    unit="MW", unit_cost=2e4, currency="€", events_per_year=12, event_size=1.5, node_buy=2.5e6
)


def change(action, a, b=""):
    return "map", [action, a, b]


def listed(visitor):
    return [text for text, _ in visitor.reply["script"]["lines"]]


def traces(visitor, plot):
    go.Figure(visitor.shown[plot])
    return {trace["name"]: trace for trace in visitor.shown[plot]["data"]}


@pytest.fixture
def visitor():
    return visiting(("network", stored(kite(), value=[1, 1, 1, 1, 1, 1, 20, 2.5])))


def test_changed_links_are_listed_compared_priced_and_marked(visitor):
    edits = change("add", "<b>x</b>", "Bergen, Vest"), change("cut", "Oslo", "Łódź")
    after(visitor, *edits, ("link-price", 0.25))
    assert listed(visitor) == ["Add <b>x</b> – Bergen, Vest", "Open Oslo – Łódź"]
    table = rows(visitor.shown["comparison"])
    labels = "Changes", "Price of links", "Cut off"
    assert [table[own]["Ours"] for own in labels] == ["add 1 link, open 1 link", "0.5", "nothing"]
    assert "Other prices" not in table
    assert "Ours" in traces(visitor, "trade-off")
    assert visitor.marks("risk-map")["Ours: added"]["links"] == [[1, 3]]
    assert "Add &lt;b&gt;x&lt;/b&gt; – Bergen, Vest; Open Oslo" in report(visitor)
    withdraw = "withdraw", visitor.reply["script"]["lines"][0][1]
    assert listed(after(visitor, withdraw, withdraw)) == ["Open Oslo – Łódź"]


def test_the_map_edits_by_number_or_by_name(visitor):
    edits = ["protect", 2, None], ["protect", "Łódź", None], ["unprotect", 2, None]
    after(visitor, *(("map", own) for own in (*edits, ["add", 1, "Leaf"], ["cut", 0, 5])))
    assert listed(visitor) == ["Protect Łódź", "Add <b>x</b> – Leaf", "Open Oslo – Łódź"]
    assert visitor.marks("risk-map")["Ours: protected"]["nodes"] == [5]


@pytest.mark.parametrize(
    "edit",
    [None, ["protect", 8, None], ["remove", True, None], ["add", 1, None], ["cut", 1, 7], [[]] * 3],
)
def test_a_bad_edit_on_the_map_is_refused_and_changes_nothing(visitor, edit):
    before = visitor.reply["query"]
    assert visitor.send(("map", edit))["errors"]["map"]
    assert visitor.reply["query"] == before


def test_the_map_opens_a_directed_link_from_either_end():
    visitor = visiting(
        ("network", stored(networkx.cycle_graph(5, networkx.DiGraph), directed=True))
    )
    assert visitor.send(("map", ["cut", 1, 0]))["errors"]["map"] == ""
    assert "cut-0-1" in visitor.reply["query"]


def test_an_outage_never_simply_looks_safer(visitor):
    after(visitor, change("remove", "Stem"))
    table = rows(visitor.shown["comparison"])
    assert table["Lost outright"]["Ours"].startswith("1 node\n20 of")
    assert table["Cut off"]["Ours"].startswith("1 node\n2.5 of")
    assert table["Saving against leaving it alone"]["Ours"].endswith("not counting the nodes lost")
    assert "Ours" not in traces(visitor, "trade-off")
    assert "“Ours”" in visitor.shown["note-trade-off"]
    assert "costs less than any action" not in visitor.shown["note-actions"]
    assert {"Ours: taken out", "Ours: cut off"} == visitor.marks("risk-map").keys()
    for text in (visitor.shown["outages"], visitor.shown["own-outage"], report(visitor)):
        assert "Cut off: node “Leaf”, worth 2.5" in text


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (change("add", "Oslo", "leaf"), "Did you mean “Leaf”?"),
        (change("add", "Oslo"), "both ends"),
        (change("add", "Oslo", "Oslo"), "two different nodes"),
        (change("add", "Oslo, Stem", "Leaf"), "one name at a time"),
        (change("cut", "Oslo", "Leaf"), "no link between “Oslo” and “Leaf”"),
        (change("remove", "Oslo", "Leaf"), "one node"),
        (("map", 7), "needs an action"),
        (("change-file", base64.b64encode(b"add,Oslo,Leaf\n" * 201).decode()), "at most 200"),
    ],
)
def test_a_bad_change_is_refused_with_its_reason(visitor, edit, message):
    assert message in visitor.send(edit)["errors"][edit[0]]
    assert listed(visitor) == []


def test_a_file_adds_changes_and_one_that_another_needs_stays(visitor):
    table = b"action,a,b\nadd,Oslo,Leaf\ncut,leaf,Oslo\n"
    after(visitor, ("change-file", base64.b64encode(table).decode()))
    reply = visitor.send(("withdraw", visitor.reply["script"]["lines"][0][1]))
    assert "A later change needs this one" in reply["errors"]["withdraw"]
    assert listed(visitor) == ["Add Oslo – Leaf", "Open Leaf – Oslo"]


def test_changes_stay_with_their_network(visitor):
    after(visitor, change("remove", "Leaf"))
    again = stored(kite(), value=[1, 1, 1, 1, 1, 1, 20, 2.5])
    assert listed(after(visitor, ("network", again))) == ["Take out Leaf"]
    reply = visitor.send(("network", stored(networkx.path_graph(9))))
    assert "other network" in reply["remarks"][0]
    assert listed(visitor) == []
    visitor.undo()
    assert listed(after(visitor)) == ["Take out Leaf"]


def test_a_changed_scenario_keeps_its_network_at_a_new_seed_and_has_no_theory():
    visitor = visiting(("nodes", 100), change("remove", "7"))
    reply = visitor.send(("seed", 505), resting=False)
    assert "changes to it are kept" in reply["remarks"][0]
    assert (listed(visitor), reply["flags"]["advice"]) == (["Take out 7"], "estimate")
    assert rows(visitor.shown["comparison"])["Total"]["Ours"] == "–"
    assert len(visitor.shown["exceedance"]["data"]) == len(visitor.shown["comparison"][0]) - 2


def test_a_link_whose_changes_do_not_fit_says_so_and_opens():
    query = "v=3&nodes=100&count=0&budget=0&s1.changes=add-1-500,remove-3,add-3-4"
    visitor, remarks = Visitor(app.server, "what-if", {"meeting": query}), []
    while not remarks:
        remarks = visitor.send()["remarks"]
    assert "2 of its changes. There is no node 500" in remarks[0]
    assert listed(after(visitor)) == ["Take out 3"]
    assert "must be a list like" in scenarios_of("v=3&s1.changes=cut-1")[1][0]


def test_a_directed_system_is_changed_one_way():
    ring = networkx.cycle_graph("abcde", networkx.DiGraph)
    visitor = visiting(("network", stored(ring, directed=True)), change("add", "a", "c"))
    assert listed(visitor) == ["Add a → c"]
    assert "no link from “b” to “d”" in visitor.send(change("cut", "b", "d"))["errors"]["map"]


@pytest.mark.parametrize("edit", [change("cut", "a", "b"), change("remove", "a")])
def test_a_network_may_lose_its_only_link(edit):
    visitor = visiting(("network", stored(networkx.path_graph("ab"))), edit, ("add", 1))
    assert "“Ours” loses nodes" in visitor.shown["outages"]
    assert rows(visitor.shown["comparison"])["Total"]["Ours"] != "–"


def test_the_advice_names_marks_bills_and_hands_over_its_links():
    name = app._services.networks.add(sample_grid(), "grid")
    visitor = visiting(("network", name), ("of", "damage"), ("cut", 12), ("link-price", 0.001))
    heading, *links = (row[0] for row in visitor.shown["links"])
    advice = words(visitor.shown["advice"])
    assert advice.startswith("Open 12 links.")
    assert (heading, len(links)) == ("Links advised", 12)
    assert links[0].removeprefix("Open") in advice
    assert len(visitor.marks("risk-map")["Cheapest: opened"]["links"]) == 12
    assert rows(visitor.shown["comparison"])["Price of links"]["Cheapest action"] == "0.012"
    assert "; ".join(links) in report(visitor)
    assert listed(after(visitor, ("scenario", "adopt"))) == links
    total = rows(visitor.shown["comparison"])["Total"]
    assert total["Ours"] == total["Cheapest action"]


def test_the_advice_says_that_no_link_of_a_tree_can_be_opened():
    visitor = visiting(("network", stored(networkx.balanced_tree(2, 4))), ("cut", 3))
    assert "opening any link would cut nodes off" in visitor.shown["note-actions"]


def test_a_version_3_file_and_link_open_whole():
    opened = scenario_file.loads(VERSION_3).scenario_set
    changes = Change("add", 0, 3), Change("cut", 0, 1), Change("remove", 4)
    assert opened.current.pile.intervention.changes == changes
    own = opened.settings
    assert own.units == (VERSION_3_UNITS, "")
    assert (own.epsilon_range(0.05), own.fit.source) == (((0.04, 0.07), True), "A made-up fit.")
    assert (own.of, own.threshold, own.add, own.cut, own.prices.link_price) == (
        "damage",
        2.5,
        1,
        2,
        0.001,
    )
    data = data_of(scenario_file.loads(VERSION_3).upload[0])
    assert (data.load.tolist(), data.value.tolist()) == ([1, 0, 2, 1, 1], [0.5, 1, 2, 0, 4.25])
    assert (data.regions.labels, len(data.arcs.neighbours)) == (("north", "south"), 14)
    link = json.loads((DATA / "link-v3.json").read_text())["what_if"]
    assert scenarios_of(link) == scenarios_of(query_of(opened)) == (opened, [])


def test_a_version_2_file_opens_with_no_changes_and_no_links_to_choose():
    opened = scenario_file.loads((DATA / "scenarios-v2.json").read_bytes()).scenario_set
    assert [scenario.pile.changes for scenario in opened.scenarios] == ["", ""]
    assert opened.settings.question(opened.current.pile).steering
    assert scenarios_of("v=2&family=square")[0].settings.levers == ["nodes", "steering"]
    assert scenarios_of("family=square")[0].settings.levers == ["nodes"]
    assert (opened.settings.add, opened.settings.cut, opened.settings.prices.link_price) == (
        0,
        0,
        None,
    )


def test_a_file_whose_change_does_not_fit_its_network_is_refused():
    with pytest.raises(InputError, match="A change in “Ours” does not fit"):
        scenario_file.loads(VERSION_3.replace(b"cut-0-1", b"cut-0-4"))


def test_a_plan_lists_its_control_beside_its_changes_and_each_can_be_withdrawn(visitor):
    visitor.send(("mu", 0.3), change("protect", "Oslo"), change("cut", "Oslo", "Łódź"))
    assert listed(after(visitor)) == ["Steer load: μ = 0.3", "Protect Oslo", "Open Oslo – Łódź"]
    after(visitor, *(("withdraw", token) for _, token in visitor.reply["script"]["lines"]))
    assert listed(visitor) == []
