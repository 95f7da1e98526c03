"""Which network `/watch` plays, and what it says about it."""

import pytest

from app import server
from btw_app.layouts.pages.watch.settings import WatchSettings
from btw_app.layouts.settings.links import read_link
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
