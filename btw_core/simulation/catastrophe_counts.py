"""Counting catastrophes in a simulation: which size is common enough, and who takes part."""

import numpy as np

from btw_core._arrays import Floats
from btw_core.measures.estimate import Estimate
from btw_core.networks.graph import Graph
from btw_core.simulation.result import SimulationResult

# With fewer catastrophes than this, a ranking of the nodes is mostly chance.
ENOUGH_TO_RANK = 100


def countable_threshold(result: SimulationResult, threshold: int, of: str, wanted: float) -> int:
    """The largest threshold up to the given one that the run exceeded `wanted` times, or else 0."""

    histogram = result.histogram(of)
    exceeded = np.cumsum(histogram.counts[::-1])[::-1]
    common = histogram.edges[:-1][exceeded >= wanted]
    return int(np.clip(common.max(initial=0) - 1, 0, threshold))


def chance_above(result: SimulationResult, threshold: int, of: str) -> Estimate[float]:
    """The share of drops above a threshold that `countable_threshold` has lowered."""
    histogram = result.histogram(of)
    (bins,) = np.nonzero(histogram.edges[:-1] == threshold + 1)
    if not len(bins):  # It lies past the largest cascade.
        return Estimate(0.0, 1 / result.drops)
    return Estimate(float(histogram.tail.value[bins[0]]), float(histogram.tail.error[bins[0]]))


def part_in_catastrophes(graph: Graph, result: SimulationResult) -> Floats:
    """Each node's share: the catastrophes that it toppled in, times the links that it sheds along.

    Without the links, the top of the list would be the dead ends that hang off the nodes to blame.
    """
    assert result.catastrophes_by_node is not None, "The run must count by node."
    weights = result.catastrophes_by_node * graph.degrees.astype(float)
    return np.asarray(weights / (weights.sum() or np.nan))
