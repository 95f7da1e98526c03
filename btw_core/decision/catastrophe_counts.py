"""Counting catastrophes in a simulation: which size is common enough, and who takes part."""

import numpy as np
import scipy

from btw_core._arrays import Floats
from btw_core.networks.graph import Graph
from btw_core.simulation.estimate import Estimate
from btw_core.simulation.result import SimulationResult

# With fewer catastrophes than this, a ranking of the nodes is mostly chance.
ENOUGH_TO_RANK = 100
# With fewer than this, a chance has no useful error bar.
ENOUGH_TO_MEASURE = 10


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


def is_measured(chance: Estimate[float]) -> bool:
    """Whether enough catastrophes stand behind a chance for it to be quoted with its error."""
    return chance.value > 0 and chance.value**2 >= ENOUGH_TO_MEASURE * chance.error**2


def poisson_interval(events: float) -> tuple[float, float]:
    """The 95% interval of the number of events to expect, given a count."""
    low, high = scipy.special.gammaincinv([events or 1, events + 1], [0.025, 0.975]).tolist()
    return (low if events else 0.0), high


def upper_bound(chance: Estimate[float]) -> float:
    """A chance too rare to measure is below this. With no event it is 3.7 over the drops."""
    if not chance.error:
        return chance.value
    # The error says how much each event stands for. With none, it is the chance of one drop.
    each = chance.error**2 / chance.value if chance.value else chance.error
    return min(1.0, each * poisson_interval(chance.value / each)[1])
