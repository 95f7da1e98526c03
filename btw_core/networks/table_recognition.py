"""Telling a table about a network's nodes from a file that holds another network."""

from itertools import combinations

import numpy as np

from btw_core.errors import InputError

from .matching import Names, namings
from .network import Network
from .node_table import NodeTable, read_node_table
from .reading.options import AmbiguousFileError
from .reading.tables.headings import endpoint_pairs

_SHEETS_TRIED, _ROWS_TRIED = 5, 200
# Our own plans and rankings are lists of nodes, however many columns they have.
_OWN_HEADINGS = ({"Order", "Node"}, {"Rank", "Node"})


def nodes_in_table(network: Network, data: bytes) -> int:
    """How many nodes the file has a row for, or 0 unless it seems to be a table of them."""
    if data.count(b"\n") > 10 * network.graph.nodes + 10_000:
        return 0  # It is not worth reading twice.
    try:
        return _matches(network, read_node_table(data))
    except AmbiguousFileError as error:
        sheets = error.choices[:_SHEETS_TRIED] if error.needs == "sheet" else []
        return max((_in_sheet(network, data, sheet) for sheet in sheets), default=0)
    except InputError:
        return 0


def _in_sheet(network: Network, data: bytes, sheet: str) -> int:
    try:
        return _matches(network, read_node_table(data, sheet))
    except InputError:
        return 0


def _matches(network: Network, table: NodeTable) -> int:
    headings, ways = [own.heading for own in table.columns], namings(network)
    # A matrix has nodes for headings, and so has a list of links with no headings.
    is_unheaded = any(2 * way.count(headings) > len(headings) for way in ways)
    if is_unheaded or endpoint_pairs(headings) or any(map({*headings}.issuperset, _OWN_HEADINGS)):
        return 0
    if any(_lists_links(network, table, way) for way in ways):
        return 0
    best, possible = 0, min(len(table.lines), network.graph.nodes)
    for column in table.columns:
        if 2 * len(set(names := column.cells())) > len(names):
            best = max(best, *(way.count(names) for way in ways))
    return best if 2 * best > possible else 0


def _lists_links(network: Network, table: NodeTable, way: Names) -> bool:
    """Whether two columns mostly hold the ends of the network's own links."""
    ends = [np.array([*map(way.find, own.cells()[:_ROWS_TRIED])]) for own in table.columns]
    adjacency = network.graph.adjacency()
    for first, second in combinations([own for own in ends if (own >= 0).mean() > 0.8], 2):
        known = (first >= 0) & (second >= 0)
        if adjacency[first[known], second[known]].sum() > 0.8 * len(first):
            return True
    return False
