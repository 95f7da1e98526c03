"""Systems on the server, and a visitor to What if who has one."""

import networkx

import app
from btw_core import System, as_network
from tests.dashboard.talking import Visitor

NO_OTHER_LEVERS = ("count", 0), ("aiming", "off"), ("budget", 0)


def stored(graph, **data):
    """The name on the server of a NetworkX graph with this data."""
    return app._services.networks.add(System.of(as_network(graph), **data).network, "ours.csv")


def kite():
    """A ring of named nodes, with a tail of two from the first."""
    graph = networkx.cycle_graph(["Oslo", "<b>x</b>", "A|B", "Bergen, Vest", "=1+1", "Łódź"])
    networkx.add_path(graph, ["Oslo", "Stem", "Leaf"])
    return graph


def visiting(*edits):
    """With one scenario that does nothing but these edits, once every run has ended."""
    visitor = Visitor(app.server, "what-if")
    first = ("name", "Ours"), *NO_OTHER_LEVERS
    visitor.send(*first, edits[0], resting=False)
    visitor.wait()
    return after(visitor, *edits[1:])


def after(visitor, *edits):
    assert not any(visitor.send(*edits)["errors"].values())
    assert visitor.wait()["flags"]["advice"] == "confirmed"
    return visitor


def rows(table):
    """By their first cell, each by column heading."""
    return {row[0]: dict(zip(table[0], row, strict=False)) for row in table[1:]}


def report(visitor):
    visitor.wait()
    return visitor.send(("download", "report"))["download"]["text"]
