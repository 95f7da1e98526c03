"""Which network `/watch` plays, and what it says about it."""

import numpy as np
import pytest

from app import server
from btw_app.layouts.pages.watch.settings import WatchSettings
from btw_app.layouts.settings.links import read_link
from tests.dashboard.piles import ask, play
from tests.dashboard.talking import Visitor

ROUNDED = "N was rounded from 51 to 52: with 3 links at every node, it must be even."


@pytest.mark.parametrize(
    ("query", "nodes"),
    [("", 300), ("mode=duel", 1000), ("v=1&mode=duel&small-nodes=300", 300)],
)
def test_a_duel_is_larger_unless_its_link_says_otherwise(query, nodes):
    assert read_link(WatchSettings, query)[0].nodes == nodes


def test_only_a_default_size_follows_the_mode():
    duel = WatchSettings().edited("mode", "duel")
    assert (duel.nodes, duel.edited("mode", "single").nodes) == (1000, 300)
    assert WatchSettings(nodes=100).edited("mode", "duel").nodes == 100


def test_an_odd_size_is_rounded_with_a_remark():
    reply = Visitor(server, "watch").send(("small-nodes", 51))
    assert (reply["controls"]["small-nodes"]["box"], len(reply["script"]["scene"]["x"])) == (
        "52",
        52,
    )
    assert reply["remarks"] == [ROUNDED]


def test_an_odd_size_is_rounded_when_a_refused_network_gives_way_to_the_built_in_one():
    values = {"small-nodes": 51, "network": "square:nodes=2500"}
    reply = Visitor(server, "watch", {"values": values}).send()
    assert reply["remarks"] == [reply["errors"]["network"], ROUNDED]
    assert (reply["flags"]["network"], len(reply["script"]["scene"]["x"])) == ("built-in", 52)


@pytest.mark.parametrize(
    ("query", "nodes"),
    [("", 52), ("family=honeycomb", 51), ("mode=game", 51), ("network=square:nodes=100", 51)],
)
def test_a_links_odd_size_is_rounded_only_if_the_random_network_is_played(query, nodes):
    settings, messages = read_link(WatchSettings, f"small-nodes=51&{query}")
    assert (settings.nodes, messages) == (nodes, [ROUNDED] * (nodes == 52))


def test_the_sidebar_describes_a_network_from_another_page():
    visitor = Visitor(server, "watch")
    reply = visitor.send(("network", "square:nodes=100"))
    assert reply["flags"]["network"] == "carried"
    assert "100 nodes and 200 links" in reply["texts"]["watched-network"]
    assert visitor.send(("family", "regular"))["flags"]["network"] == "built-in"


@pytest.mark.parametrize("nodes", [2500, 250_000])
def test_a_network_too_large_to_watch_is_refused_with_its_size(nodes):
    visitor = Visitor(server, "watch")
    reply = visitor.send(("network", f"square:nodes={nodes}"))
    assert f"{nodes:,} nodes" in reply["errors"]["network"]
    assert visitor.send(("small-nodes", 100))["errors"]["network"] == ""


@pytest.mark.parametrize(("epsilon", "capped"), [(0.005, True), (0.2, False)])
def test_the_player_is_told_if_the_network_is_smaller_than_the_cutoff(epsilon, capped):
    assert Visitor(server, "watch").send(("epsilon", epsilon))["script"]["capped"] == [capped]


PLAN = {"network": "square:nodes=100", "protect": "3,17", "changes": "add-0-55,cut-0-1,remove-9"}


def test_the_pile_that_is_played_is_the_changed_and_protected_one():
    reply = Visitor(server, "watch", {"values": PLAN}).send()
    scene = reply["script"]["scene"]
    links = np.split(scene["neighbours"], scene["offsets"][1:-1])
    assert (55 in links[0], 1 in links[0], 9 in links[8]) == (True, False, False)
    marks = {mark["kind"]: mark["nodes"] or mark["links"] for mark in scene["marks"]}
    assert marks == {"protected": [3, 17], "added": [[0, 55]], "opened": [[0, 1]], "removed": [9]}
    assert "It has 2 protected nodes and 3 changes." in reply["texts"]["watched-network"]

    (traces,) = play(PLAN, 1500)
    waves = [wave for trace in traces for wave in trace["waves"]]
    assert not any(9 in toppled for toppled, _ in waves)
    shed = [lost for toppled, lost in waves if 3 in toppled]
    assert shed
    assert all(set(range(*scene["offsets"][3:5])) <= set(lost) for lost in shed)
    assert ask(PLAN | {"start": "full"}, want="start")["sand"][0][54:56] == [3, 4]


def test_a_plan_goes_with_its_network_and_what_does_not_fit_is_left_out():
    misfit = PLAN | {"protect": "3,100", "changes": "cut-0-55,remove-9"}
    visitor = Visitor(server, "watch", {"values": misfit})
    assert len(visitor.send()["remarks"]) == 2
    assert "protect=3&" in visitor.reply["query"]
    assert visitor.send(("mode", "game"))["script"]["scene"]["marks"] == []
    assert visitor.send(("mode", "duel"))["flags"]["marks"] == "protected removed"
    assert visitor.send(("family", "regular"))["flags"]["marks"] == ""
    assert "need a named network" in read_link(WatchSettings, "protect=3")[1][0]


@pytest.mark.parametrize("name", ["sample", "scale-free:nodes=200"])
def test_a_network_has_the_places_that_it_has_on_networks(name):
    networks = Visitor(server, "networks")
    networks.send(("network", name), resting=False)
    networks.wait(lambda reply: networks.drawings)
    drawing = networks.drawings["picture"]
    scene = Visitor(server, "watch").send(("network", name))["script"]["scene"]
    there = np.array([drawing["x"], drawing["y"]]).T * (drawing["narrowing"], 1)
    there -= there.mean(axis=0)
    assert pytest.approx(there / there.std(), abs=0.01) == np.array([scene["x"], scene["y"]]).T


def test_what_if_hands_its_plan_to_watch():
    query = "v=3&network=sample&s1.protect=3,17&s1.shed=0.5&s1.changes=remove-9&s1.mu=0.2"
    visitor = Visitor(server, "what-if", {"meeting": query})
    reply = visitor.wait(lambda reply: reply["flags"]["watchable"] == "true")
    settings, messages = read_link(WatchSettings, reply["texts"]["watch-link"].partition("?")[2])
    assert (settings.protect, settings.shed, settings.changes) == ("3,17", 0.5, "remove-9")
    assert (settings.control.chosen.mu, messages) == (0.2, [])
    texts = Visitor(server, "watch", {"values": settings.as_dict()}).send()["texts"]
    assert texts["name-0"] == "Made-up sample grid"
