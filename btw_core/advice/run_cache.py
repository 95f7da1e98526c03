"""The simulations that a study asks for: how long each is, and which have ended."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any, TypeVar, cast

from btw_core.control import Control, inspection_work, is_aimed
from btw_core.jobs import Task
from btw_core.measures.catastrophe import Catastrophe
from btw_core.parameters import DROPS, SEED
from btw_core.simulation.measurement import Measurement, Trial, suited_threshold
from btw_core.simulation.runs import Run
from btw_core.simulation.simulator import rough_mean_size
from btw_core.system import LEFT_ALONE, Intervention, System

from .question import Question

# Lengths of runs: one that confirms an option, one of those that choose a μ, and the first of all,
# which finds a size for the catastrophe.
LONG, SHORT, PILOT = 1.0, 1 / 8, 1 / 5
_LONG_WORK = 1.2e8  # Topplings: about two seconds' worth.
_FEWEST_DROPS = 2000

_Result = TypeVar("_Result")


@dataclass(frozen=True)
class Effort:
    """What has been asked of the runs' length."""

    long_drops: int | None = None  # Of a long run without aim, if not the usual number.
    longer: int = 1  # A factor on the long runs alone.
    most_drops: float = DROPS.high
    share: float = 1  # A factor on all the runs.


class RunCache:
    """`look_up` gives a task's result, or `None`, which makes the task `pending`."""

    def __init__(self, system: System, effort: Effort, look_up: Callable[[Task[Any]], Any]) -> None:
        self.system, self.effort, self._look_up = system, effort, look_up
        self._found: dict[Task[Any], Any] = {}
        self._work: dict[Task[Any], float] = {}

    def shortened(self, share: float) -> "RunCache":
        """Another cache of the same results, whose runs are that share as long."""
        return RunCache(self.system, replace(self.effort, share=share), self._look_up)

    @property
    def pending(self) -> list[Task[Any]]:
        """What has been looked for and not found, in the order asked."""
        return [task for task, found in self._found.items() if found is None]

    @property
    def drops(self) -> int:
        """The drops behind all the measurements that have been found."""
        return sum(f.sizes.drops for f in self._found.values() if isinstance(f, Measurement))

    def find(self, task: Task[_Result], work: float) -> _Result | None:
        """A task's result, if it has ended. `work` is about how many topplings it takes."""
        if task not in self._found:
            self._found[task], self._work[task] = self._look_up(task), work
        return cast("_Result | None", self._found[task])

    def measurement(self, run: Run, *, ask: bool = True) -> Measurement | None:
        """A run's measurement. Without `ask`, only if it has been asked for already."""
        return self.find(Trial(run), self.work_of(run)) if ask else self._found.get(Trial(run))

    def progress(self, share_of: Callable[[Task[Any]], float], foreseen: Iterable[Run]) -> float:
        """About how much is done, given each pending task's share and the runs that are usual."""
        shares = {task: share_of(task) for task in self.pending}
        done = sum(work * shares.get(task, 1) for task, work in self._work.items())
        if not (shares and done):  # As at every step of a drag, so `foreseen` is left unread.
            return float(not shares)
        others = sum(work for task, work in self._work.items() if not isinstance(task, Trial))
        usual = others + sum(map(self.work_of, foreseen))
        return done / max(usual, sum(self._work.values()))

    def run_for(
        self, question: Question, feared: Catastrophe, intervention: Intervention, length: float
    ) -> Run:
        """The run of one of those lengths."""
        return self._run(question.epsilon, question.seed, feared, intervention, length)

    def suited_size(self, epsilon: float, seed: int, of: str) -> float | None:
        """The automatic size of a catastrophe, or `None` until the run that finds it has ended."""
        pilot = self.measurement(self._run(epsilon, seed, Catastrophe(of=of), LEFT_ALONE, PILOT))
        return None if pilot is None else suited_threshold(pilot.sizes)

    def _run(
        self,
        epsilon: float,
        seed: int,
        feared: Catastrophe,
        intervention: Intervention,
        length: float,
    ) -> Run:
        # Short runs choose and long ones judge, so they must not share their luck.
        seed = (seed + (length != LONG)) % (int(SEED.high) + 1)
        drops = self.drops_for(epsilon, intervention.control, length)
        return Run(self.system, epsilon, intervention, seed, feared, drops, is_one_of_many=True)

    def drops_for(self, epsilon: float, control: Control, length: float) -> int:
        """A round number, which gives every control about the same time."""
        effort, work = self.effort, self._long_work(epsilon)
        work = work * effort.longer if length == LONG else min(work, _LONG_WORK) * length
        drops = work / (self._work_per_drop(epsilon) + inspection_work(control))
        if not (length == LONG and effort.long_drops and not (is_aimed(control) or control.rule)):
            drops = max(_FEWEST_DROPS, float(f"{drops:.1g}"))
        return round(min(drops, effort.most_drops))

    def unusual_drops(self, epsilon: float) -> int | None:
        """The length of a long run, if the effort makes it other than the usual one."""
        usual = RunCache(self.system, Effort(), self._look_up)
        own, other = (runs.drops_for(epsilon, Control(), LONG) for runs in (self, usual))
        return None if own == other else own

    def work_of(self, run: Run) -> float:
        """The topplings that would take about as long as a run and its burn-in."""
        each = self._work_per_drop(run.epsilon) + inspection_work(run.intervention.control)
        return run.all_drops * each

    def share_of_usual_effort(self, epsilon: float) -> float:
        """1, unless the runs have been cut short. A lever's own work is cut likewise."""
        return max(0.001, min(1.0, self._long_work(epsilon) / _LONG_WORK))

    def _long_work(self, epsilon: float) -> float:
        each, effort = self._work_per_drop(epsilon), self.effort
        usual = effort.long_drops * each if effort.long_drops else _LONG_WORK
        return min(usual, effort.most_drops * each) * effort.share

    def _work_per_drop(self, epsilon: float) -> float:
        """The rough mean size, and what a drop itself takes."""
        return rough_mean_size(self.system.nodes, self.system.links, epsilon) + 4
