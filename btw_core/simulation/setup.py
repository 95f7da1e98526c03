"""A system as the kernel needs it: no node without a link, and loads and values as integers."""

import math
from dataclasses import dataclass

import numpy as np
import scipy

from btw_core._arrays import Counts, Floats
from btw_core.errors import InputError
from btw_core.networks.data import NetworkData
from btw_core.networks.graph import Graph
from btw_core.networks.network import Network, arcs_of, data_of, listed

from ._kernel.memory import PARTS_OF_A_STEP

_MOST_STEPS = 1e12  # In all the values together, so that their parts fit in 64 bits.


@dataclass(frozen=True, eq=False)
class Setup:
    """A sink, which has no outgoing link, is given one to itself, whose grain is always lost."""

    graph: Graph
    sinks: Counts
    data: NetworkData
    step: float  # The power of ten in which damage is binned.
    values: Counts | None  # In parts of a step, so that sums are exact.


def setup_of(network: Network) -> Setup:
    """The same values in a unit ten times smaller give the same integers."""
    graph, data = arcs_of(network), data_of(network)
    sinks = np.flatnonzero(graph.degrees == 0) if data.arcs else np.arange(0)
    if len(sinks):
        offsets = np.append(0, np.cumsum(np.maximum(graph.degrees, 1))).astype(np.int32)
        graph = Graph(offsets, np.insert(graph.neighbours, graph.offsets[sinks], sinks))
    if data.value is None:
        return Setup(graph, sinks, data, 1, None)
    step = _step(data.value)
    parts = np.rint(data.value / step * PARTS_OF_A_STEP).astype(np.int64)
    return Setup(graph, sinks, data, step, parts)


def refuse_trapped_sand(network: Network, exits: Counts) -> None:
    """With ε = 0, every node needs a path to one that loses grains, or cascades need not end."""
    arcs = arcs_of(network)
    hops = np.full(arcs.nodes, np.inf)
    if len(exits):
        backwards = arcs.adjacency().T
        hops = scipy.sparse.csgraph.dijkstra(
            backwards, indices=exits, unweighted=True, min_only=True
        )
    if len(trapped := np.flatnonzero(np.isinf(hops))):
        raise InputError(
            f"With ε = 0, sand could never leave {listed(network, trapped.tolist())}: no path "
            "leads from there to a protected node, or to one without outgoing links. Give an ε of "
            "at least 1e-06."
        )


def _step(values: Floats) -> float:
    """About a usual node's value, so that damage is binned as finely as area."""
    usual = max(float(np.median(values[values > 0])), 10 * values.sum() / _MOST_STEPS)
    exponent = math.floor(math.log10(usual) + 1e-9)
    return float(10**exponent)
