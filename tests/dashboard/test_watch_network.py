"""Which network `/watch` plays, and what it says about it."""

import pytest

from app import server
from btw_app.layouts.pages.watch.settings import WatchSettings
from btw_app.layouts.settings.links import read_link
from tests.dashboard.talking import Visitor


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
    assert "must be even" in reply["remarks"][0]


def test_the_sidebar_describes_a_network_from_another_page():
    visitor = Visitor(server, "watch")
    reply = visitor.send(("network", "square:nodes=100"))
    assert reply["flags"]["network"] == "carried"
    assert "100 nodes and 200 links" in reply["texts"]["watched-network"]
    assert visitor.send(("family", "regular"))["flags"]["network"] == "built-in"


@pytest.mark.parametrize("nodes", [2500, 250_000])
def test_it_says_why_a_network_is_too_large(nodes):
    visitor = Visitor(server, "watch")
    reply = visitor.send(("network", f"square:nodes={nodes}"))
    assert f"{nodes:,} nodes" in reply["errors"]["network"]
    assert visitor.send(("small-nodes", 100))["errors"]["network"] == ""
