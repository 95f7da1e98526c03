"""The short runs that colour a map by each node's part in catastrophes."""

from dataclasses import replace

from btw_core.simulation.catastrophe_counts import ENOUGH_TO_RANK, countable_threshold
from btw_core.simulation.result import SimulationResult

from .runs import LiveRun


def counting_by_node(run: LiveRun) -> LiveRun:
    """The same with counts by node. It is kept short, since the map waits for it."""
    return replace(run, by_node=True, effort=min(4, max(0.3, run.system.nodes / 30_000)))


def countable(run: LiveRun, first: SimulationResult | None) -> LiveRun:
    """The same, or else one for a smaller catastrophe if its `first` result has too few."""
    if first is None or first.catastrophes >= ENOUGH_TO_RANK:
        return run
    feared = run.catastrophe
    threshold = countable_threshold(first, feared.threshold, feared.of, 5 * ENOUGH_TO_RANK)
    return replace(run, catastrophe=replace(feared, threshold=threshold))
