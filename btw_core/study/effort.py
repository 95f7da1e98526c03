"""How long each of a study's runs is."""

from dataclasses import dataclass

from btw_core.control import Control, inspection_work, is_aimed
from btw_core.decision.planner import choosing_work
from btw_core.parameters import DROPS
from btw_core.simulation.workload import burn_in_drops

# A run that confirms an option, a rung of a ladder, and the run that finds the catastrophe's size.
LONG, RUNG, PILOT = 1.0, 1 / 8, 1 / 5
_LONG_WORK = 1.2e8  # Topplings: about two seconds' worth.
_FEWEST_DROPS = 2000


@dataclass(frozen=True)
class Effort:
    """The size of the network, and what has been asked of the runs' length."""

    nodes: int
    links: int
    long_drops: int | None = None  # Of a long run without aim, if not the usual number.
    longer: int = 1  # A factor on the long runs alone.
    most_drops: float = DROPS.high

    def drops(self, epsilon: float, control: Control, length: float) -> int:
        """A round number, which gives every control about the same time."""
        work = self._long_work(epsilon)
        work = work * self.longer if length == LONG else min(work, _LONG_WORK) * length
        drops = work / (self._work_per_drop(epsilon) + inspection_work(control))
        if not (length == LONG and self.long_drops and not is_aimed(control)):
            drops = max(_FEWEST_DROPS, float(f"{drops:.1g}"))
        return round(min(drops, self.most_drops))

    def work_of_run(self, epsilon: float, control: Control, length: float) -> float:
        """The topplings that would take about as long as a run and its burn-in."""
        drops = self.drops(epsilon, control, length)
        burn_in = burn_in_drops(self.nodes, self.links, epsilon, drops)
        return (drops + burn_in) * (self._work_per_drop(epsilon) + inspection_work(control))

    def work_of_search(self, epsilon: float, count: int) -> float:
        """The same for choosing so many nodes to protect."""
        return choosing_work(self.nodes, count, self.of_planner(epsilon))

    def of_planner(self, epsilon: float) -> float:
        """The planner's `effort`, which is the usual one unless the runs have been cut short."""
        return max(0.001, min(1.0, self._long_work(epsilon) / _LONG_WORK))

    def _long_work(self, epsilon: float) -> float:
        each = self._work_per_drop(epsilon)
        return min(
            self.long_drops * each if self.long_drops else _LONG_WORK, self.most_drops * each
        )

    def _work_per_drop(self, epsilon: float) -> float:
        """The rough mean size, and what a drop itself takes."""
        return self.nodes / (2 * self.links * epsilon) + 4
