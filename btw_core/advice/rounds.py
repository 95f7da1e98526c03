"""Choosing a plan in rounds of simulation, and measuring it afresh. See docs/advice.md.

A plan is a list of *moves*, which are nodes to protect or links to change.
"""

from collections.abc import Callable, Generator, Sequence
from dataclasses import dataclass, field, replace
from itertools import count as counting
from typing import Any, Generic, Protocol, TypeVar

import numpy as np

from btw_core._arrays import Counts
from btw_core.control import inspection_work
from btw_core.jobs import Pace, Progress, Stage
from btw_core.measures.estimate import Estimate, scalar_ratio
from btw_core.parameters import SEED, Number
from btw_core.simulation.burn_in import TOPPLINGS_PER_NODE
from btw_core.simulation.catastrophe_counts import ENOUGH_TO_RANK, chance_above, countable_threshold
from btw_core.simulation.caveats import has_held_mu
from btw_core.simulation.result import SimulationResult
from btw_core.simulation.runs import Run
from btw_core.simulation.simulator import PILES, SIMULATED_EPSILON, rough_mean_size
from btw_core.system import Intervention, System

from .plan import PlanChances, PlanFigures

_EFFORT = Number("effort", "The effort", "", "", 1, 0.001, 1000)
_MOST_ROUNDS, _MOST_COUNTS, _RANDOM_SETS = 25, 50, 8
# A round's topplings and drops: so many for each node, and at least so many.
_WORK_PER_NODE, _LEAST_WORK = 400, 10_000_000
# The length of the runs that measure the plan, in rounds. Ranking the nodes takes more drops the
# more nodes there are, but measuring one chance does not, so for that a round has a longest length.
_MOST_MEASURING_WORK = 20_000_000
_FINAL_LENGTH, _BY_COUNT_LENGTH = 5.0, 0.5

_Move = TypeVar("_Move")
_Plan = TypeVar("_Plan", covariant=True)
_Value = TypeVar("_Value")


class Moves(Protocol[_Move, _Plan]):
    """A kind of move. Its lists may be short, if the system allows no more."""

    count: int

    def intervention(self, moves: Sequence[_Move]) -> Intervention:
        """What these moves do, without any control."""

    def names(self, moves: Sequence[_Move]) -> tuple[str, ...]:
        """The moves in words."""

    def best(
        self, chosen: Sequence[_Move], wanted: int, result: SimulationResult, involved: Counts
    ) -> list[_Move]:
        """The next ones, from a run with those chosen. `involved` is as `savings` takes it."""

    def by_degree(self, like: Sequence[_Move]) -> list[_Move]:
        """As many moves, chosen by the number of links alone."""

    def at_random(self, like: Sequence[_Move], random: np.random.Generator) -> list[_Move]:
        """As many moves, chosen blindly."""

    def plan(self, moves: tuple[_Move, ...], figures: PlanFigures) -> _Plan:
        """The public form of the result."""


@dataclass(frozen=True)
class PlanSoFar(Generic[_Move, _Plan]):
    """The moves chosen, the chances measured, and at the end the plan."""

    moves: tuple[_Move, ...] = ()
    names: tuple[str, ...] = ()
    # Under "before", "degree" and "random", and by the count of the plan's moves.
    measured: dict[str | int, Estimate[float]] = field(default_factory=dict)
    plan: _Plan | None = None


_Steps = Generator[Progress[PlanSoFar[Any, Any]], None, _Value]


def choosing_work(system: System, count: int, effort: float) -> float:
    """About the topplings that it takes to choose so many moves, burn-in included."""
    burn_in = PILES * TOPPLINGS_PER_NODE * system.nodes
    return min(count, _MOST_ROUNDS) * (effort * _round_work(system) + burn_in)


class Rounds:
    """`terms` gives every run its system, ε, control and catastrophe, and the seed of seeds."""

    def __init__(self, terms: Run, moves: Moves[Any, Any], effort: float, pace: Pace) -> None:
        self._terms = replace(terms, epsilon=SIMULATED_EPSILON.check(terms.epsilon))
        self._moves, self._pace, effort = moves, pace, _EFFORT.check(effort)
        self._random = np.random.default_rng(SEED.check(terms.seed))
        # Every run has the next seed, so none that measures the plan has helped to choose it.
        self._seeds = counting(int(self._random.integers(2**31)))
        work = _round_work(terms.system)
        self._round = replace(self._run_of(effort * work), by_node="branches")
        self._final, self._baseline, self._partial = (
            self._run_of(length * (effort * min(work, _MOST_MEASURING_WORK)))
            for length in (_FINAL_LENGTH, _FINAL_LENGTH / _RANDOM_SETS, _BY_COUNT_LENGTH)
        )
        self._drops_left, self._share = 0.0, 0.0
        self._found: PlanSoFar[Any, Any] = PlanSoFar()

    def steps(self, measures: bool) -> _Steps[None]:
        """Each step has the plan so far. Unless it `measures`, it ends with the choice."""
        count = self._moves.count
        self._drops_left = min(count, _MOST_ROUNDS) * self._round.all_drops + measures * (
            3 * self._final.all_drops
            + _RANDOM_SETS * self._baseline.all_drops
            + (min(count, _MOST_COUNTS) - 1) * self._partial.all_drops
        )
        planned_threshold = yield from self._choose()
        plan = None
        if measures and self._found.moves:
            figures = yield from self._measure(planned_threshold)
            plan = self._moves.plan(self._found.moves, figures)
        yield Progress(Stage.DONE, 1, replace(self._found, plan=plan))

    def _choose(self) -> _Steps[float]:
        """Choose the moves round by round. Return the smallest threshold that had to be used."""
        run, involved = self._round, np.zeros(self._terms.system.nodes, np.int64)
        for end in _evenly(self._moves.count, _MOST_ROUNDS):
            chosen, feared = self._found.moves, run.catastrophe
            result = yield from self._simulate(run, chosen)
            if feared.threshold and result.catastrophes < ENOUGH_TO_RANK:
                # With room to spare, since later rounds will see fewer.
                lower = countable_threshold(result, feared.threshold, feared.of, 3 * ENOUGH_TO_RANK)
                run = replace(run, catastrophe=replace(feared, threshold=lower))
                self._drops_left += run.all_drops
                result = yield from self._simulate(run, chosen)
            assert result.catastrophes_by_node is not None
            involved += result.catastrophes_by_node
            moves = (*chosen, *self._moves.best(chosen, end - len(chosen), result, involved))
            if moves == chosen:
                break
            self._found = PlanSoFar(moves, self._moves.names(moves))
        return run.catastrophe.threshold

    def _measure(self, planned_threshold: float) -> _Steps[PlanFigures]:
        moves, measured, asked = self._found.moves, self._found.measured, self._terms.catastrophe
        before = yield from self._simulate(self._final, [])
        measured["before"] = before.exceedance
        degree = yield from self._simulate(self._final, self._moves.by_degree(moves))
        measured["degree"] = degree.exceedance
        random, by_count = [], {}
        for _ in range(_RANDOM_SETS):
            blind = self._moves.at_random(moves, self._random)
            random.append((yield from self._simulate(self._baseline, blind)))
        measured["random"] = _pooled(random, lambda result: result.exceedance)
        for first in _evenly(len(moves), _MOST_COUNTS):
            run = self._final if first == len(moves) else self._partial
            by_count[first] = after = yield from self._simulate(run, moves[:first])
            measured[first] = after.exceedance

        def chances(threshold: float) -> PlanChances:
            def chance(result: SimulationResult) -> Estimate[float]:
                is_asked = threshold == asked.threshold
                return result.exceedance if is_asked else chance_above(result, threshold, asked.of)

            steps = {count: chance(result) for count, result in by_count.items()}
            baselines = chance(degree), _pooled(random, chance)
            return PlanChances(threshold, chance(before), chance(after), *baselines, steps)

        results = [before, degree, *random, *by_count.values()]
        return PlanFigures(
            chances(asked.threshold),
            chances(planned_threshold),
            all(result.settled for result in results),
            all(map(has_held_mu, results)),
            (before, after),
        )

    def _run_of(self, work: float) -> Run:
        """A run of about so many topplings, which still needs its seed and its moves."""
        terms, control = self._terms, self._terms.intervention.control
        size = rough_mean_size(terms.system.nodes, terms.system.links, terms.epsilon)
        drops = max(1000, round(work / (size + 2 + inspection_work(control))))
        return replace(terms, drops=drops, is_one_of_many=True)

    def _simulate(self, run: Run, moves: Sequence[Any]) -> _Steps[SimulationResult]:
        intervention = self._moves.intervention(moves).with_control(run.intervention.control)
        run = replace(run, intervention=intervention, seed=next(self._seeds))
        started, part = self._share, (1 - self._share) * run.all_drops / self._drops_left
        self._drops_left -= run.all_drops
        for step in run.steps(self._pace):
            self._share = min(1.0, started + step.share * part)
            yield Progress(Stage.MEASURING, self._share, self._found)
        assert step.result is not None
        return step.result


def _round_work(system: System) -> int:
    return max(_LEAST_WORK, _WORK_PER_NODE * system.nodes)


def _pooled(
    results: list[SimulationResult], chance: Callable[[SimulationResult], Estimate[float]]
) -> Estimate[float]:
    """The mean chance of several runs, with the error from the scatter between them."""
    drops = np.array([result.drops for result in results])
    mean = scalar_ratio(drops * [chance(result).value for result in results], drops)
    return mean if mean.value else Estimate(0.0, 1 / int(drops.sum()))


def _evenly(count: int, most: int) -> list[int]:
    """Up to `most` evenly spaced whole numbers, of which the last is `count`."""
    steps = min(count, most)
    return [count * step // steps for step in range(1, steps + 1)]
