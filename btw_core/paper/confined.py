"""Sec. SM7: cascades whose area is small compared with their size.

Every node fewer than n hops from the root starts full, and no grain is lost. Eq. (SM17) assumes
that a node ℓ hops from the root topples n − ℓ times. On the honeycomb, some nodes have two
neighbours nearer the root, and that count would leave them with three grains, so from n = 4 on the
true size is larger. The `eased` honeycomb starts those nodes with one grain, and obeys the formula.
"""

import random
from dataclasses import dataclass

import numpy as np
import scipy

from btw_core.networks.graph import Graph
from btw_core.networks.lattices import honeycomb
from btw_core.simulation.trace import TracedPile


@dataclass(frozen=True)
class Ball:
    """(area, size) at one radius, from the paper's two formulas and from toppling three piles."""

    tree_formula: tuple[int, int]
    tree: tuple[int, int]
    honeycomb_formula: tuple[int, int]
    honeycomb: tuple[int, int]
    eased: tuple[int, int]


def ball(n: int) -> Ball:
    """Eqs. (SM13), (SM14), (SM16) and (SM17), beside the piles that they describe."""
    lattice = honeycomb(8 * (n + 3) ** 2).graph
    return Ball(
        (3 * 2 ** (n - 1) - 2, 3 * 2**n - 2 * n - 3),
        _toppled(_tree(n + 1), n),
        (1 + 3 * n * (n - 1) // 2, n * (n * n + 1) // 2),
        _toppled(lattice, n),
        _toppled(lattice, n, eased=True),
    )


def _toppled(graph: Graph, n: int, *, eased: bool = False) -> tuple[int, int]:
    hops = scipy.sparse.csgraph.shortest_path(graph.adjacency(), unweighted=True, indices=0)
    sand = np.where(hops < n, 2, 0)
    if eased:
        inward = (hops[graph.neighbours.reshape(-1, 3)] < hops[:, None]).sum(axis=1)
        sand[(hops < n) & (inward == 2)] = 1
    trace = TracedPile(graph, sand.tolist()).drop_on(0, 0.0, random.Random(0))
    return trace.area, trace.size


def _tree(depth: int) -> Graph:
    """Node 0 has three children, and every other inner node two."""
    children = np.arange(1, 3 * 2**depth - 2)
    return Graph.from_edges(np.column_stack([np.maximum(children // 2 - 1, 0), children]))
