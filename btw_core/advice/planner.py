"""Choosing the nodes to protect, by simulation. docs/advice.md describes the method."""

from collections.abc import Callable, Generator, Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import count as counting
from typing import TypeVar

import numpy as np

from btw_core._arrays import Floats
from btw_core.control import Control, given_control, inspection_work
from btw_core.errors import InputError
from btw_core.jobs import Job, Pace, Progress, Stage
from btw_core.measures.catastrophe import Catastrophe
from btw_core.measures.estimate import Estimate, scalar_ratio
from btw_core.networks.graph import Graph, checked_graph
from btw_core.networks.layout import largest_piece
from btw_core.parameters import COUNT, SEED, SHED, THREADS, Number
from btw_core.protection import Protection
from btw_core.simulation.burn_in import TOPPLINGS_PER_NODE
from btw_core.simulation.catastrophe_counts import (
    ENOUGH_TO_RANK,
    chance_above,
    countable_threshold,
    part_in_catastrophes,
)
from btw_core.simulation.caveats import has_held_mu
from btw_core.simulation.result import SimulationResult
from btw_core.simulation.runs import Run
from btw_core.simulation.simulator import PILES, SIMULATED_EPSILON, rough_mean_size
from btw_core.system import Intervention, System

from .plan import PlanChances, ProtectionPlan

_EFFORT = Number("effort", "The effort", "", "", 1, 0.001, 1000)
_MOST_ROUNDS, _MOST_COUNTS, _RANDOM_SETS = 25, 50, 8
# A round's topplings and drops: so many for each node, and at least so many.
_WORK_PER_NODE, _LEAST_WORK = 400, 10_000_000
# The length of the runs that measure the plan, in rounds. Ranking the nodes takes more drops the
# more nodes there are, but measuring one chance does not, so for that a round has a longest length.
_MOST_MEASURING_WORK = 20_000_000
_FINAL_LENGTH, _BY_COUNT_LENGTH = 5.0, 0.5


@dataclass(frozen=True, eq=False)
class _Runs:
    """The simulations behind a plan's figures."""

    before: SimulationResult
    degree: SimulationResult
    random: list[SimulationResult]
    by_count: dict[int, SimulationResult]

    def chances(
        self, threshold: int, chance: Callable[[SimulationResult], Estimate[float]]
    ) -> PlanChances:
        by_count = {count: chance(result) for count, result in self.by_count.items()}
        after, random = by_count[max(by_count)], _pooled(self.random, chance)
        return PlanChances(
            threshold, chance(self.before), after, chance(self.degree), random, by_count
        )


@dataclass(frozen=True)
class PlanSoFar:
    """The nodes chosen, the chances measured, and at the end the plan."""

    nodes: tuple[int, ...] = ()
    names: tuple[str, ...] = ()
    # Under "before", "degree" and "random", and by the count of the plan's nodes.
    measured: dict[str | int, Estimate[float]] = field(default_factory=dict)
    plan: ProtectionPlan | None = None


@dataclass(frozen=True)
class PlanSearch:
    """`plan_protection` as a task. Unless it `measures`, it ends when the nodes are chosen."""

    system: System
    epsilon: float
    count: int
    catastrophe: Catastrophe
    control: Control
    shed: float
    seed: int
    effort: float = 1
    measures: bool = True
    by_node = True

    def steps(self, pace: Pace) -> Generator[Progress[PlanSoFar], None, None]:
        """Each step has the plan so far."""
        epsilon, count = SIMULATED_EPSILON.check(self.epsilon), COUNT.check(self.count)
        shed, nodes = SHED.check(self.shed), self.system.nodes
        if count > nodes:
            raise InputError(f"Cannot protect {count:,} nodes: the network has {nodes:,}.")
        if shed <= epsilon:
            raise InputError(
                f"A protected node must shed more than ε = {epsilon:g}, which every node loses "
                f"anyway, not {shed:g}."
            )
        seed, effort = SEED.check(self.seed), _EFFORT.check(self.effort)
        checked = replace(self, epsilon=epsilon, count=count, shed=shed, seed=seed, effort=effort)
        yield from _Planner(checked, pace).steps()

    @property
    def choosing_work(self) -> float:
        """About the topplings that it takes to choose the nodes, burn-in included."""
        burn_in = PILES * TOPPLINGS_PER_NODE * self.system.nodes
        return min(self.count, _MOST_ROUNDS) * (self.effort * _round_work(self.system) + burn_in)


_Value = TypeVar("_Value")
_Steps = Generator[Progress[PlanSoFar], None, _Value]


class _Planner:
    def __init__(self, search: PlanSearch, pace: Pace) -> None:
        self._search, self._pace, self._network = search, pace, search.system.network
        self._random = np.random.default_rng(search.seed)
        # Every run has the next seed, so none that measures the plan has helped to choose it.
        self._seeds = counting(int(self._random.integers(2**31)))
        work = _round_work(search.system)
        self._round = self._run_of(search.effort * work)
        self._final, self._baseline, self._partial = (
            self._run_of(length * (search.effort * min(work, _MOST_MEASURING_WORK)))
            for length in (_FINAL_LENGTH, _FINAL_LENGTH / _RANDOM_SETS, _BY_COUNT_LENGTH)
        )
        self._round_ends = _evenly(search.count, _MOST_ROUNDS)
        self._measured_counts = _evenly(search.count, _MOST_COUNTS)
        self._drops_left = len(self._round_ends) * self._round.all_drops + search.measures * (
            3 * self._final.all_drops
            + _RANDOM_SETS * self._baseline.all_drops
            + (len(self._measured_counts) - 1) * self._partial.all_drops
        )
        self._share, self._found = 0.0, PlanSoFar()

    def steps(self) -> _Steps[None]:
        planned_threshold = yield from self._choose()
        plan = (
            self._plan((yield from self._measure()), planned_threshold)
            if self._search.measures
            else None
        )
        yield Progress(Stage.DONE, 1, replace(self._found, plan=plan))

    def _choose(self) -> _Steps[int]:
        """Choose the nodes round by round. Return the smallest threshold that had to be used."""
        graph, run = self._network.graph, replace(self._round, by_node="catastrophes")
        threshold, of = int(run.catastrophe.threshold), run.catastrophe.of
        for end in self._round_ends:
            chosen = self._found.nodes
            result = yield from self._simulate(run, chosen)
            if threshold and result.catastrophes < ENOUGH_TO_RANK:
                # With room to spare, since later rounds will see fewer.
                threshold = countable_threshold(result, threshold, of, 3 * ENOUGH_TO_RANK)
                run = replace(run, catastrophe=replace(run.catastrophe, threshold=threshold))
                self._drops_left += run.all_drops
                result = yield from self._simulate(run, chosen)
            scores = part_in_catastrophes(graph, result)
            nodes = (*chosen, *_best_apart(graph, scores, chosen, end - len(chosen)))
            self._found = PlanSoFar(nodes, tuple(map(self._network.name, nodes)))
        return threshold

    def _measure(self) -> _Steps[_Runs]:
        graph, count, measured = self._network.graph, self._search.count, self._found.measured
        before = yield from self._simulate(self._final, [])
        measured["before"] = before.exceedance
        hubs = np.argsort(-graph.degrees, kind="stable")[:count].tolist()
        degree = yield from self._simulate(self._final, hubs)
        measured["degree"] = degree.exceedance
        random, by_count = [], {}
        for _ in range(_RANDOM_SETS):
            nodes = self._random.choice(graph.nodes, count, replace=False).tolist()
            random.append((yield from self._simulate(self._baseline, nodes)))
        measured["random"] = _pooled(random, lambda result: result.exceedance)
        for first in self._measured_counts:
            run = self._final if first == count else self._partial
            by_count[first] = yield from self._simulate(run, self._found.nodes[:first])
            measured[first] = by_count[first].exceedance
        return _Runs(before, degree, random, by_count)

    def _plan(self, runs: _Runs, threshold: int) -> ProtectionPlan:
        asked, nodes = self._search.catastrophe, self._found.nodes
        chances = planned = runs.chances(int(asked.threshold), lambda result: result.exceedance)
        if threshold < asked.threshold:
            planned = runs.chances(threshold, lambda r: chance_above(r, threshold, asked.of))
        results = [runs.before, runs.degree, *runs.random, *runs.by_count.values()]
        settled, held = all(r.settled for r in results), all(map(has_held_mu, results))
        outside = int(np.count_nonzero(~largest_piece(self._network.graph)[list(nodes)]))
        return ProtectionPlan(nodes, chances, planned, settled, held, outside)

    def _run_of(self, work: float) -> Run:
        """A run of about so many topplings, which still needs its seed and protected nodes."""
        search, system = self._search, self._search.system
        size = rough_mean_size(system.nodes, system.links, search.epsilon)
        drops = max(1000, round(work / (size + 2 + inspection_work(search.control))))
        controlled = Intervention(search.control)
        return Run(
            system, search.epsilon, controlled, 0, search.catastrophe, drops, is_one_of_many=True
        )

    def _simulate(self, run: Run, protected: Iterable[int]) -> _Steps[SimulationResult]:
        intervention = replace(
            run.intervention, protection=Protection(protected, self._search.shed)
        )
        started, part = self._share, (1 - self._share) * run.all_drops / self._drops_left
        self._drops_left -= run.all_drops
        for step in replace(run, intervention=intervention, seed=next(self._seeds)).steps(
            self._pace
        ):
            self._share = min(1.0, started + step.share * part)
            yield Progress(Stage.MEASURING, self._share, self._found)
        assert step.result is not None
        return step.result


def plan_protection(
    graph: Graph,
    epsilon: float,
    count: int,
    catastrophe: Catastrophe,
    *,
    control: Control | None = None,
    shed: float = SHED.default,
    seed: int = 1,
    threads: int = 1,
    effort: float = 1,
) -> ProtectionPlan:
    """Choose the nodes whose protection most lowers the chance of a catastrophe.

    In each of up to 25 rounds, it simulates the pile with the nodes chosen so far, and adds those
    with the largest part in the remaining catastrophes. That finds a good set, not always the best.
    The chances are then measured in new runs, on other seeds. It takes some seconds.

    Parameters
    ----------
    graph : Graph
        The graph. For a `Network`, pass its `graph`.
    epsilon : float
        ε, the chance that a moving grain is lost, from 10⁻⁶ to 0.999.
    count : int
        The number of nodes to protect, from 1 to 100,000.
    catastrophe : Catastrophe
        The size or area to guard against. Its horizon is not used.
    control : Control, optional
        The rule that decides where grains land. By default they land at random.
    shed : float, optional
        The chance that a protected node's grain is lost, above ε and up to 1.
    seed : int, optional
        The seed from which all the runs' seeds are drawn.
    threads : int, optional
        At most two are used. It does not change the result.
    effort : float, optional
        A factor on the length of every run, from 0.001 to 1,000.

    Returns
    -------
    ProtectionPlan
        The nodes, and the chances before and after, beside those for hubs and for random nodes.

    Raises
    ------
    InputError
        If a value is out of range, or the graph has fewer than `count` nodes.

    Examples
    --------
    >>> from btw_core import Catastrophe, generate_network, plan_protection
    >>> graph = generate_network("small-world", 300).graph
    >>> plan = plan_protection(graph, 0.05, 5, Catastrophe(50), effort=0.1)
    >>> len(plan.nodes), plan.chances.after.value < plan.chances.before.value
    (5, True)
    """
    system, control = System.of(checked_graph(graph)), given_control(control, None, None)
    search = PlanSearch(system, epsilon, count, catastrophe, control, shed, seed, effort)
    plan = Job(search, Pace(THREADS.check(threads))).finish().plan
    assert plan is not None
    return plan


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


def _best_apart(graph: Graph, scores: Floats, taken: Sequence[int], wanted: int) -> list[int]:
    """The best new nodes. Neighbours share their catastrophes, so they come after all others."""
    order = np.lexsort((-graph.degrees, -np.nan_to_num(scores)))
    picked: list[int] = []
    passed_over: list[int] = []
    beside: set[int] = set()
    for node in order[~np.isin(order, taken)].tolist():
        if len(picked) == wanted:
            break
        # A node with no part at all is no better than a neighbour with some.
        if node in beside or not scores[node] > 0:
            passed_over.append(node)
        else:
            picked.append(node)
            beside.update(graph.neighbours[graph.offsets[node] : graph.offsets[node + 1]].tolist())
    return [*picked, *passed_over][:wanted]
