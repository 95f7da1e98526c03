"""Counting catastrophes in a simulation: which size is common enough, and who takes part."""

import numpy as np

from btw_core._arrays import Counts, Floats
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


def savings(arcs: Graph, result: SimulationResult, involved: Counts) -> tuple[Floats, Floats]:
    """Scores for stopping cascades at each node, and on each arc. See `_kernel/branches.py`.

    `involved` counts each node's catastrophes in this run and earlier ones. Ties, and cascades
    that were too long to trace, go by the nodes' part in this run's catastrophes.
    """
    tally, sources = result._tally, sources_of(arcs)
    part = np.nan_to_num(part_in_catastrophes(arcs, result))
    # Smaller cascades are traced too, and some places can have those but never a catastrophe.
    weight = np.where(involved > 0, 1 / FULL_CREDIT, 0)
    weight *= tally.node_credit.sum() >= FULL_CREDIT * result.catastrophes / 2
    places = np.arange(len(sources)) + np.cumsum(arcs.degrees == 0)[sources]  # Sinks have one too.
    lesser_part = np.minimum(part[sources], part[arcs.neighbours])
    return weight * tally.node_credit + part, weight[sources] * tally.link_credit[
        places
    ] + lesser_part
