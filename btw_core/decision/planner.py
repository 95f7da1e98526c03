"""Choosing the nodes to protect, by simulation. docs/levers.md describes the method."""

from collections.abc import Callable, Generator, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import count as counting

import numpy as np

from btw_core._arrays import Floats
from btw_core.control import Control, given_control, inspection_work
from btw_core.errors import InputError
from btw_core.networks.graph import Graph, checked_graph
from btw_core.networks.layout import largest_piece
from btw_core.parameters import COUNT, SEED, SHED, THREADS, Number
from btw_core.protection import Protection
from btw_core.simulation.burn_in import TOPPLINGS_PER_NODE
from btw_core.simulation.estimate import Estimate, scalar_ratio
from btw_core.simulation.optimum import has_held_mu
from btw_core.simulation.result import SimulationResult
from btw_core.simulation.simulator import PILES, SIMULATED_EPSILON, rough_mean_size
from btw_core.simulation.workload import burn_in_drops, share_done, simulation_class

from .catastrophe_counts import (
    ENOUGH_TO_RANK,
    chance_above,
    countable_threshold,
    part_in_catastrophes,
)
from .plan import PlanChances, ProtectionPlan
from .risk import Catastrophe

_EFFORT = Number("effort", "The effort", "", "", 1, 0.001, 1000)
_MOST_ROUNDS, _MOST_COUNTS, _RANDOM_SETS = 25, 50, 8
# A round's topplings and drops: so many for each node, and at least so many.
_WORK_PER_NODE, _LEAST_WORK = 400, 10_000_000
# The length of the runs that measure the plan, in rounds. Ranking the nodes takes more drops the
# more nodes there are, but measuring one chance does not, so for that a round has a longest length.
_MOST_MEASURING_WORK = 20_000_000
_FINAL_LENGTH, _BY_COUNT_LENGTH = 5.0, 0.5
_CHUNK = 4_000_000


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


class ProtectionPlanner:
    """`plan_protection` in short steps, so that a caller can show progress or stop."""

    def __init__(
        self,
        graph: Graph,
        epsilon: float,
        count: int,
        catastrophe: Catastrophe,
        *,
        control: Control,
        shed: float,
        seed: int,
        threads: int = 1,
        effort: float = 1,
    ) -> None:
        self._graph, self._epsilon = checked_graph(graph), SIMULATED_EPSILON.check(epsilon)
        self._count, self._catastrophe, self._control = COUNT.check(count), catastrophe, control
        self._shed, self.threads = SHED.check(shed), THREADS.check(threads)
        if self._count > graph.nodes:
            raise InputError(f"Cannot protect {count:,} nodes: the network has {graph.nodes:,}.")
        if self._shed <= self._epsilon:
            raise InputError(
                f"A protected node must shed more than ε = {epsilon:g}, which every node loses "
                f"anyway, not {shed:g}."
            )
        self._random = np.random.default_rng(SEED.check(seed))
        # Every run has the next seed, so none that measures the plan has helped to choose it.
        self._seeds = counting(int(self._random.integers(2**31)))
        effort, work = _EFFORT.check(effort), _round_work(graph.nodes)
        self._round_drops = self._drops_for(effort * work)
        self._final_drops, self._random_drops, self._by_count_drops = (
            self._drops_for(length * (effort * min(work, _MOST_MEASURING_WORK)))
            for length in (_FINAL_LENGTH, _FINAL_LENGTH / _RANDOM_SETS, _BY_COUNT_LENGTH)
        )
        self._round_ends = _evenly(self._count, _MOST_ROUNDS)
        self._measured_counts = _evenly(self._count, _MOST_COUNTS)
        # The drops of the runs still to come, burn-in included.
        self._left = len(self._round_ends) * self._with_burn_in(self._round_drops)
        choosing = self._left
        self._left += (
            3 * self._with_burn_in(self._final_drops)
            + _RANDOM_SETS * self._with_burn_in(self._random_drops)
            + (len(self._measured_counts) - 1) * self._with_burn_in(self._by_count_drops)
        )
        self._choosing_share = choosing / self._left
        self._work, self._steps = _CHUNK, self._plan()
        self.chosen: list[int] = []
        # The chances measured so far: "before", "degree", "random", and by the count of nodes.
        self.measured: dict[str | int, Estimate[float]] = {}
        self.progress = 0.0  # From 0 to 1.
        self.plan: ProtectionPlan | None = None

    @property
    def choosing_progress(self) -> float:
        """The share that is done of choosing the nodes, which comes before measuring them."""
        return min(1.0, self.progress / self._choosing_share)

    def advance(self, work: int = _CHUNK) -> ProtectionPlan | None:
        """Run for about so many topplings, and return the plan once it is finished."""
        self._work = work
        next(self._steps, None)
        return self.plan

    def _plan(self) -> Generator[None, None, None]:
        planned_threshold = yield from self._choose()
        runs, asked = (yield from self._measure()), self._catastrophe
        chances = planned = runs.chances(int(asked.threshold), lambda result: result.exceedance)
        if planned_threshold < asked.threshold:
            planned = runs.chances(
                planned_threshold, lambda r: chance_above(r, planned_threshold, asked.of)
            )
        results = [runs.before, runs.degree, *runs.random, *runs.by_count.values()]
        settled, held = all(r.settled for r in results), all(map(has_held_mu, results))
        outside = int(np.count_nonzero(~largest_piece(self._graph)[self.chosen]))
        self.plan = ProtectionPlan(tuple(self.chosen), chances, planned, settled, held, outside)

    def _choose(self) -> Generator[None, None, int]:
        """Fill `chosen` round by round. Return the smallest threshold that had to be used."""
        threshold, of = int(self._catastrophe.threshold), self._catastrophe.of
        drops = self._round_drops
        for end in self._round_ends:
            result = yield from self._simulate(self.chosen, drops, threshold, by_node=True)
            if threshold and result.catastrophes < ENOUGH_TO_RANK:
                # With room to spare, since later rounds will see fewer.
                threshold = countable_threshold(result, threshold, of, 3 * ENOUGH_TO_RANK)
                self._left += self._with_burn_in(drops)
                result = yield from self._simulate(self.chosen, drops, threshold, by_node=True)
            scores = part_in_catastrophes(self._graph, result)
            self.chosen += _best_apart(self._graph, scores, self.chosen, end - len(self.chosen))
        return threshold

    def _measure(self) -> Generator[None, None, _Runs]:
        threshold, graph, count = int(self._catastrophe.threshold), self._graph, self._count
        before = yield from self._simulate([], self._final_drops, threshold)
        self.measured["before"] = before.exceedance
        hubs = np.argsort(-graph.degrees, kind="stable")[:count].tolist()
        degree = yield from self._simulate(hubs, self._final_drops, threshold)
        self.measured["degree"] = degree.exceedance
        random, by_count = [], {}
        for _ in range(_RANDOM_SETS):
            nodes = self._random.choice(graph.nodes, count, replace=False).tolist()
            random.append((yield from self._simulate(nodes, self._random_drops, threshold)))
        self.measured["random"] = _pooled(random, lambda result: result.exceedance)
        for first in self._measured_counts:
            drops = self._final_drops if first == count else self._by_count_drops
            by_count[first] = yield from self._simulate(self.chosen[:first], drops, threshold)
            self.measured[first] = by_count[first].exceedance
        return _Runs(before, degree, random, by_count)

    def _drops_for(self, work: float) -> int:
        each = rough_mean_size(self._graph, self._epsilon) + 2 + inspection_work(self._control)
        return max(1000, round(work / each))

    def _with_burn_in(self, drops: int) -> float:
        return drops + burn_in_drops(self._graph.nodes, self._graph.edges, self._epsilon, drops)

    def _simulate(
        self, protected: Iterable[int], drops: int, threshold: int, *, by_node: bool = False
    ) -> Generator[None, None, SimulationResult]:
        graph, started, length = self._graph, self.progress, self._with_burn_in(drops)
        part, self._left = (1 - started) * length / self._left, self._left - length
        simulation = simulation_class(graph, self._epsilon, drops)(
            graph,
            self._epsilon,
            control=self._control,
            seed=next(self._seeds),
            catastrophe=replace(self._catastrophe, threshold=threshold),
            by_node="catastrophes" if by_node else False,
            protection=Protection(protected, self._shed),
        )
        is_done = False
        while not is_done:
            simulation.threads = self.threads
            is_done = simulation.advance(drops, work=self._work)
            self.progress = min(1.0, started + share_done(simulation, drops) * part)
            yield
        return simulation.result()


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
    control = given_control(control, None, None)
    planner = ProtectionPlanner(
        graph,
        epsilon,
        count,
        catastrophe,
        control=control,
        shed=shed,
        seed=seed,
        threads=threads,
        effort=effort,
    )
    while (plan := planner.advance()) is None:
        pass
    return plan


def choosing_work(nodes: int, count: int, effort: float) -> float:
    """About the topplings that it takes to choose so many nodes, burn-in included."""
    burn_in = PILES * TOPPLINGS_PER_NODE * nodes
    return min(count, _MOST_ROUNDS) * (effort * _round_work(nodes) + burn_in)


def _round_work(nodes: int) -> int:
    return max(_LEAST_WORK, _WORK_PER_NODE * nodes)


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
