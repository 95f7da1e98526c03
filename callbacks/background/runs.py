"""A simulation that is shown as it runs, and can be extended."""

import time
from collections.abc import Generator
from dataclasses import dataclass, field, replace

from btw_app.callbacks.cache.networks import papers_system
from btw_core.control import Control, inspection_work
from btw_core.jobs import Pace, Progress, Stage
from btw_core.simulation.result import SimulationResult
from btw_core.simulation.runs import Run
from btw_core.system import Intervention
from btw_core.theory.state import regular_mean_size

# Burn-in grows with the network, and would take most of a short run's time on a larger one.
MOST_NODES_OF_SHORT_RUNS = 20_000
_FIRST_RUN_WORK = 6e7
_SLICE_WORK = 1_500_000  # Topplings: a few hundredths of a second.
# First points matter more than sharper ones, so a run's first slices are longer and come sooner.
HEAD_START_SLICES, _HEAD_START_WORK = 30, 7_000_000
# Each new result is redrawn, so there is one after so many slices, or in a crowd so many seconds.
_SLICES_A_RESULT, _SECONDS_A_RESULT = 8, 4.0
_VISIBLE_SHARE = 0.002  # Of the bar.
_HUGE_CASCADE = 10_000  # A smaller one is not what kept a whole slice from moving the bar.
# A stand-in is some hundredths of a second of work, where the usual run's burn-in is tenths.
_STAND_IN_NODES, _STAND_IN_EFFORT, _STAND_IN_SLICE_WORK = 2000, 0.005, 2_000_000

RunProgress = Progress[SimulationResult]


@dataclass(frozen=True)
class LiveRun(Run):
    """It has no length of its own, and runs towards whatever target its pace has."""

    effort: float = 1  # A factor on its usual target.
    least_drops: int = 1000
    # Whether, in a crowd, a quick run on a smaller 3-regular graph comes first.
    has_stand_in: bool = field(default=False, compare=False)

    def drops_at(self, level: int) -> int:
        """A round number of drops that takes a few seconds, and four times more at each level."""
        aiming = inspection_work(self.intervention.control)
        drops = self.effort * _FIRST_RUN_WORK / (regular_mean_size(self.epsilon) + 4 + aiming)
        return int(float(f"{max(self.least_drops, drops):.1g}")) << 2 * level

    def steps(self, pace: Pace) -> Generator[RunProgress, None, None]:
        """Slices of a few hundredths of a second, without end."""
        stand_in = None
        if self.has_stand_in and pace.is_crowded and self.system.nodes > 2 * _STAND_IN_NODES:
            stand_in = yield from self._stand_in()
            yield Progress(Stage.QUEUED, stand_in=stand_in)
        simulation, latest = self.start(), RunProgress(Stage.BURNING)
        slices, result_due = 0, 0.0  # Slices since the start or the last result.
        while True:
            is_burning = latest.result is None and latest.share < 1
            simulation.threads = pace.threads if is_burning else 1
            is_early = is_burning and slices < HEAD_START_SLICES
            simulation.advance(pace.target, work=_HEAD_START_WORK if is_early else _SLICE_WORK)
            before, drops, slices = latest, simulation.drops, slices + 1
            if not simulation.has_result:
                latest = Progress(Stage.BURNING, simulation.burn_in_progress, stand_in=stand_in)
            elif (
                drops >= pace.target or slices >= _SLICES_A_RESULT or time.monotonic() > result_due
            ):
                slices, result_due = 0, time.monotonic() + _SECONDS_A_RESULT
                latest = Progress(Stage.MEASURING, result=simulation.result(), drops=drops)
            else:
                latest = replace(latest, later_drops=drops - latest.drops)
            has_dropped = latest.drops + latest.later_drops != before.drops + before.later_drops
            has_moved = has_dropped or latest.share - before.share > _VISIBLE_SHARE
            size = 0 if has_moved else simulation.largest_under_way
            yield replace(latest, under_way=size if size >= _HUGE_CASCADE else 0)

    def _stand_in(self) -> Generator[RunProgress, None, SimulationResult]:
        system = papers_system(_STAND_IN_NODES, self.seed)
        small = replace(self, system=system, effort=_STAND_IN_EFFORT)
        simulation, drops = small.start(), small.drops_at(0)
        while True:
            for _ in range(2):  # The call that ends the burn-in measures nothing.
                if simulation.advance(drops, work=_STAND_IN_SLICE_WORK):
                    return simulation.result()
            yield Progress(Stage.BURNING)


def papers_run(
    epsilon: float, control: Control, nodes: int, seed: int, effort: float = 1
) -> LiveRun:
    """A run on the random 3-regular graph of that size and seed."""
    return LiveRun(papers_system(nodes, seed), epsilon, Intervention(control), seed, effort=effort)
