"""Counting catastrophes in a simulation: which size is common enough, and who takes part."""

import numpy as np

from btw_core._arrays import Floats
from btw_core.measures.estimate import Estimate, scalar_ratio
from btw_core.networks.data import sources_of
from btw_core.networks.graph import Graph

from ._kernel.branches import FULL_CREDIT
from .result import SimulationResult, binned_sizes

# With fewer catastrophes than this, a ranking of the nodes is mostly chance.
ENOUGH_TO_RANK = 100


def countable_threshold(
    result: SimulationResult, threshold: float, of: str, wanted: float
) -> float:
    """The largest threshold up to the given one that the run exceeded `wanted` times, or else 0."""
    return min(binned_sizes(result, of).threshold_exceeded_by(wanted), threshold)


def chance_above(result: SimulationResult, threshold: float, of: str) -> Estimate[float]:
    """The share of drops above a threshold that `countable_threshold` has lowered."""
    sizes = binned_sizes(result, of)
    share = scalar_ratio(sizes.by_pile_above(threshold), sizes.by_pile.sum(axis=1))
    return share if share.value else Estimate(0.0, 1 / result.drops)


def part_in_catastrophes(graph: Graph, result: SimulationResult) -> Floats:
    """Each node's share: the catastrophes that it toppled in, times the links that it sheds along.

    Without the links, the top of the list would be the dead ends that hang off the nodes to blame.
    """
    assert result.catastrophes_by_node is not None, "The run must count by node."
    weights = result.catastrophes_by_node * graph.degrees.astype(float)
    return np.asarray(weights / (weights.sum() or np.nan))


def savings(arcs: Graph, result: SimulationResult) -> tuple[Floats, Floats]:
    """About how many catastrophes would be saved by stopping them at each node, and at each arc.

    The run must have had `by_node="branches"`. Cascades that were too long to trace, and ties, go
    by the catastrophes in which the nodes toppled.
    """
    tally, part = result._tally, np.nan_to_num(part_in_catastrophes(arcs, result))
    sources = sources_of(arcs)
    # The kernel gives each sink a link of its own.
    places = np.arange(len(sources)) + np.cumsum(arcs.degrees == 0)[sources]
    by_node, by_link = tally.node_credit / FULL_CREDIT, tally.link_credit[places] / FULL_CREDIT
    is_traced = by_node.sum() >= result.catastrophes / 2
    lesser_part = np.minimum(part[sources], part[arcs.neighbours])
    return is_traced * by_node + part, is_traced * by_link + lesser_part
