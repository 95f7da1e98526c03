"""A simulation that burns in, then measures, in chunks of any size."""

import math
import time
from collections.abc import Iterator
from functools import partial

import numpy as np
from numpy.typing import NDArray

from btw_core._arrays import Counts, Nodes
from btw_core.balance import mean_size
from btw_core.control import (
    CLUSTER_LIMIT,
    Aim,
    Control,
    Controller,
    given_control,
    is_uncontrolled,
    refuse_own_rule,
    rough_mu,
    value_of,
)
from btw_core.errors import InputError
from btw_core.measures.catastrophe import Catastrophe
from btw_core.networks.network import arcs_of
from btw_core.networks.regular import random_regular_graph
from btw_core.parameters import DROPS, EPSILON, NODES, SEED, THREADS, Quantity
from btw_core.protection import Protection, checked_protection
from btw_core.system import NetworkLike, network_of

from . import events
from ._hooks.hooks import Hooks
from ._kernel import allocation, branches, controllers, cubic, memory, piles, randomness, waves
from ._kernel.memory import LANES, PARTS_OF_A_STEP, Rules, Team
from .burn_in import BurnIn
from .result import SimulationResult
from .setup import refuse_trapped_sand, setup_of
from .thread_pair import ThreadPair
from .totals import totals_of

# One cascade can topple each node about 1/(6ε) times, so a smaller ε would seem to hang.
SIMULATED_EPSILON = EPSILON.within(1e-6, EPSILON.high)
_NEXT_TO_NO_LOSS = (
    1e-17  # Stands for ε = 0 in the kernel, whose gaps between losses must be finite.
)

PILES = 2 * LANES
_TOPPLINGS_PER_SAMPLE = 16
_SAMPLED_AT_ONCE = 64
_HIGHEST_TALLIED_DEGREE = 64
_CACHE_BYTES = 1_000_000
_CHUNK = 8_000_000


def checked_epsilon(epsilon: float) -> float:
    """One run may also have an ε of 0, if its sand has another way out."""
    return 0.0 if epsilon == 0 and epsilon is not False else SIMULATED_EPSILON.check(epsilon)


def rough_mean_size(nodes: int, links: int, epsilon: float) -> float:
    """The topplings a drop at which sand balances, if toppling nodes have the mean degree."""
    return nodes / (2 * max(links, 1) * epsilon)


class Simulation:
    """A simulation on any graph or system, which runs in short steps and can be extended.

    Sixteen independent piles share out the drops. They first run a burn-in, which is not measured,
    until their sand has settled. The result depends on the seed, and never on `threads` or on how
    the work is split between calls. Give at most one of `mu`, `force`, `control` and `controller`;
    with none, grains land at random.

    Parameters
    ----------
    graph : System or network
        Anything that `System.of` takes.
    epsilon : float
        ε, the chance that a moving grain is lost, from 10⁻⁶ to 0.999. It may be 0 if every node has
        a path to a protected node, or to one without outgoing links.
    mu : float, optional
        Shorthand for `control=Control(mu=mu)`.
    force : float, optional
        Shorthand for `control=Control(force=force)`.
    control : Control, optional
        The rule that decides where grains land.
    controller : str or callable, optional
        Shorthand for `control=Control(rule=controller)`: a built-in rule such as `"choices:k=2"`,
        or a function `choose(pile, rng)` that returns the node for the next grain.
    seed : int, optional
        The seed of the random numbers, from 0 to 2³² − 1.
    threads : int, optional
        From 1 to 1,024, though a run uses at most two. It is also an attribute, which may be
        changed between calls.
    catastrophe : Catastrophe, optional
        The threshold and horizon for the result's `exceedance` and `horizon_chance`. The default is
        `Catastrophe()`.
    by_node : bool or "catastrophes", optional
        Whether to keep counts for each node, which give the result's `node_risk` and
        `catastrophes_by_node`. With `"catastrophes"` only the second is kept, which is faster.
    protection : Protection, optional
        The nodes that shed their load instead of passing it on.

    Raises
    ------
    InputError
        If a value is out of range, more than one control is given, a protected node is not in the
        graph, or sand could never leave.

    References
    ----------
    Noël, Brummitt and D'Souza (2013), Sec. SM1.

    Examples
    --------
    >>> from btw_core import Control, Simulation, generate_network
    >>> graph = generate_network("small-world", 1000).graph
    >>> simulation = Simulation(graph, 0.1, control=Control(mu=0.2), seed=3)
    >>> while not simulation.advance(50_000):
    ...     pass  # Each call is short, so you can report progress or stop here.
    >>> result = simulation.result()
    >>> result.drops, round(result.mu.value, 1)
    (50000, 0.2)
    """

    _piles = PILES

    def __init__(
        self,
        graph: NetworkLike,
        epsilon: float,
        *,
        mu: float | None = None,
        force: float | None = None,
        control: Control | None = None,
        controller: Controller | None = None,
        seed: int = 1,
        threads: int = 1,
        catastrophe: Catastrophe | None = None,
        by_node: allocation.ByNode = False,
        protection: Protection | None = None,
    ) -> None:
        self._network = network_of(graph)
        self._control = given_control(control, mu, force, controller)
        refuse_own_rule(self._control)
        self._epsilon, self._seed = checked_epsilon(epsilon), SEED.check(seed)
        self._setup = setup = setup_of(self._network)
        self._graph, data = setup.graph, setup.data
        nodes, degree = self._graph.nodes, self._graph.regular_degree or 0
        self._protection = checked_protection(protection, nodes)
        self._catastrophe = catastrophe or Catastrophe()
        self.threads, self._pair = THREADS.check(threads), ThreadPair()
        self._log_keep = math.log1p(-(self._epsilon or _NEXT_TO_NO_LOSS))
        self._gaps = randomness.gap_table(self._log_keep)
        exits = (*self._protection.nodes, *setup.sinks.tolist())
        if self._epsilon:
            self._mean_size = rough_mean_size(nodes, self._graph.edges, self._epsilon)
        else:
            refuse_trapped_sand(self._network, np.array(exits))
            self._mean_size = mean_size(self._network, 0, self._protection)

        # Loads and rules can leave parts of a network all but untouched, so the piles first fill
        # under even drops. Without control that is the stationary pile; with it they burn in again.
        rule = self._control.rule
        self._is_filling = data.load is not None or bool(rule and not rule.is_local)
        self._burns_in_twice = self._is_filling and not is_uncontrolled(self._control)
        first_mu = 0.5 if self._is_filling else rough_mu(self._control)
        self._burn_in, self._settled = BurnIn(self._graph, self._mean_size, first_mu), True

        # Spawning keeps these streams apart from that of a graph made with the same seed.
        self._teams = allocation.new_teams(
            self._graph,
            np.random.default_rng(self._seed).spawn(self._piles // LANES),
            by_node=by_node,
            inspect=self._control.inspect or 1,
            protected=exits,
            data=data,
            values=setup.values,
        )
        has_psi = 3 <= degree <= _HIGHEST_TALLIED_DEGREE and data.load is None
        self._tallies = [
            allocation.new_tally(team, self._graph, degree * has_psi, by_node)
            for team in self._teams
        ]
        self._losses_at_start = self._read("losses")
        self._measuring, self._seconds = False, 0.0
        links = self._graph.offsets, self._graph.neighbours, self._graph.walk_order, self._places()
        self._hooks = None
        if rule:
            self._hooks = Hooks(rule, self._teams, arcs_of(self._network), links[-1], self._seed)
            self._teams = self._hooks.teams
        for team in self._teams:
            piles.lay_out(team, self._rules(), *links)
            piles.start_dropping(self._as_run(team), self._rules())

    @property
    def drops(self) -> int:
        """The number of drops measured so far, which is 0 during burn-in."""
        return int(self._read("drops").sum()) if self._measuring else 0

    @property
    def cascades(self) -> int:
        """The same number as `drops`, quiet ones included, under the paper's name for it."""
        return self.drops

    @property
    def burn_in_progress(self) -> float:
        """The estimated share of the burn-in that is done, from 0 to 1."""
        if self._measuring:
            return 1.0
        share = self._burn_in.progress(*self._mean_counts())
        return (share + (not self._is_filling)) / 2 if self._burns_in_twice else share

    @property
    def largest_under_way(self) -> int:
        """The topplings so far in the largest unfinished cascade, or 0 if there is none."""
        return int(self._under_way().max())

    @property
    def sand(self) -> Nodes:
        """The grains on each node of the first pile, which is at rest once `advance` is true."""
        return np.asarray(
            self._graph.degrees - self._teams[0].cells[self._places()] // memory.GRAIN
        )

    def advance(self, cascades: int, *, work: int = _CHUNK) -> bool:
        """Run for a short while towards a total number of measured drops.

        Call it until it returns true. To extend a finished run, call it with a larger total.

        Parameters
        ----------
        cascades : int
            The total number of drops to measure, quiet ones included, from 100 to 10¹⁵.
        work : int, optional
            Return after about this many topplings, even in the middle of a cascade.

        Returns
        -------
        bool
            Whether the total has been reached.

        Raises
        ------
        InputError
            If `cascades` is not a whole number in its range, or a controller raises an error,
            returns no node or tries to change the pile.
        """
        drops, work = DROPS.check(cascades), max(1, work // len(self._teams))
        if not self._measuring:
            self._burn(work)
            return False
        started = time.perf_counter()
        try:
            self._run(self._quotas(drops), work)
        finally:  # After Ctrl+C, `result` must still work.
            self._seconds += time.perf_counter() - started
        return self.drops >= drops

    def events(self, cascades: int) -> Iterator[NDArray[np.void]]:
        """Run to a total number of measured drops, and yield a row for each new one, in chunks.

        Memory does not grow with the run, and the result is the same as from `advance`.

        Parameters
        ----------
        cascades : int
            The total number of drops to measure, as in `advance`.

        Returns
        -------
        iterator of ndarray
            Each has up to 65,536 rows with the fields `drop`, `node`, `size`, `area` and `damage`,
            and can be given to `pandas.DataFrame`. Drops are numbered from 0, and drop i fell on
            pile i % 16.

        Raises
        ------
        InputError
            As `advance` does, or if that has been left unfinished while measuring.

        Examples
        --------
        >>> from btw_core import Simulation, random_regular_graph
        >>> simulation = Simulation(random_regular_graph(1000), 0.05)
        >>> total = sum(int(chunk["size"].sum()) for chunk in simulation.events(100_000))
        >>> total == round(100_000 * simulation.result().mean("size").value)
        True
        """
        return filter(len, self._event_slices(DROPS.check(cascades)))

    def result(self) -> SimulationResult:
        """Return the statistics so far. The run can go on afterwards.

        Returns
        -------
        SimulationResult
            A snapshot, which later calls to `advance` do not change.

        Raises
        ------
        InputError
            If `has_result` is still false.
        """
        if not self.has_result:
            raise InputError(f"A result needs at least {DROPS.low:g} measured drops.")
        totals = totals_of(self._teams, self._tallies, int(self._catastrophe.horizon), self._setup)
        return SimulationResult(
            self._epsilon,
            self._control,
            self._graph.nodes,
            self._seed,
            self.drops,
            int(self._read("fallbacks").sum()),
            int(self._read("largest").max()),
            float(totals.sums[:, memory.SIZE].sum()) / self._seconds,
            totals,
            self._settled,
        )

    @property
    def has_result(self) -> bool:
        """Whether `result` can be called: it needs 100 measured drops, and one in every pile."""
        return self.drops >= DROPS.low and bool(self._read("drops").all())

    def _event_slices(self, total: int) -> Iterator[NDArray[np.void]]:
        first = self.drops
        if self._measuring and (
            (self._read("drops") != self._quotas(first)).any() or (self._read("root") >= 0).any()
        ):
            raise InputError("Events can start only once `advance` has returned true.")
        self._teams = [events.logging(team) for team in self._teams]
        while first < total:
            last = min(total, first + self._piles * memory.EVENTS_KEPT)
            while not self.advance(last):
                yield np.zeros(0, events.ROW)
            yield events.rows(self._teams, self._setup, first, last)
            first = last

    def _quotas(self, drops: int) -> Counts:
        """Each pile's share of the drops."""
        return (drops + np.arange(self._piles)[::-1]) // self._piles

    def _burn(self, work: int) -> None:
        while work > 0:
            drops = self._read("drops")
            if (drops == self._burn_in.drops).all():
                lost = self._read("losses") - self._losses_at_start + self._read("shed_losses")
                self._burn_in.end_step(*self._mean_counts(), drops - lost)
                if self._burn_in.is_over:
                    self._end_burn_in()
                    return
            work = self._run(np.full(self._piles, self._burn_in.drops), work)

    def _mean_counts(self) -> tuple[float, float]:
        """The average pile's topplings, those of an unfinished cascade included, and cascades."""
        cascades = sum(int(tally.counts[:, memory.SIZE].sum()) for tally in self._tallies)
        return self._topplings() / self._piles, cascades / self._piles

    def _end_burn_in(self) -> None:
        self._settled &= self._burn_in.settled
        self._reset_counts()
        was_filling, self._is_filling = self._is_filling, False
        if was_filling:
            for team in self._teams:
                team.lanes["topplings"] *= not self._burns_in_twice  # A second counts afresh.
                piles.start_dropping(team, self._rules())
            self._burn_in = BurnIn(self._graph, self._mean_size, rough_mu(self._control))
        # Last, so that Ctrl+C cannot leave burn-in among the results.
        self._measuring = not (was_filling and self._burns_in_twice)

    def _reset_counts(self) -> None:
        for team, tally in zip(self._teams, self._tallies, strict=True):
            team.lanes["decisions"] += team.lanes["drops"]
            for name in (
                "drops",
                "next_sample",
                "fallbacks",
                "largest",
                "catastrophes",
                "horizons_hit",
            ):
                team.lanes[name] = 0
            team.lanes["last_horizon_hit"] = -1
            for array in (*tally[2:], team.events):
                array[...] = 0

    def _run(self, quotas: Counts, work: int) -> int:
        """Run each team of eight piles for about `work` topplings, or until its quotas of drops.

        Return the unused work, which is positive only if every team has met their quotas.
        """
        if self._hooks is None or self._is_filling:
            return self._run_kernel(quotas, work)
        drops, started = self._read("drops").sum(), time.perf_counter()
        left = self._run_kernel(quotas, work)
        self._hooks.check(int(self._read("drops").sum() - drops), time.perf_counter() - started)
        return left

    def _run_kernel(self, quotas: Counts, work: int) -> int:
        rules = self._rules()
        advance = cubic.advance if allocation.is_cubic(self._teams[0]) else waves.advance
        steps = []
        for index, (team, tally) in enumerate(zip(self._teams, self._tallies, strict=True)):
            team.lanes["quota"] = quotas[index * LANES : (index + 1) * LANES]
            steps.append(partial(advance, self._as_run(team), rules, tally))
        if self.threads == 1 or len(steps) == 1:
            return min([step(work) for step in steps])
        behind, ahead = np.argsort([team.lanes["drops"].sum() for team in self._teams])
        return self._pair.run(steps[behind], steps[ahead], work)

    def _rules(self) -> Rules:
        control = Control() if self._is_filling else self._control
        size = min(_SAMPLED_AT_ONCE, self._graph.nodes)
        every = max(1, round(size * _TOPPLINGS_PER_SAMPLE / max(self._mean_size, 1)))
        threshold, counted = self._catastrophe.threshold, memory.SIZE
        if self._catastrophe.of == Quantity.DAMAGE and self._setup.values is not None:
            parts = round(threshold / self._setup.step * PARTS_OF_A_STEP)
            threshold, counted = min(parts, 2**62), memory.DAMAGE
        elif self._catastrophe.of != Quantity.SIZE:
            counted = memory.AREA
        return Rules(
            self._log_keep,
            self._gaps,
            controllers.kernel_mode(control),
            value_of(control),
            controllers.KERNEL_AIMS[Aim(control.aim)],
            CLUSTER_LIMIT,
            self._protection.shed,
            self._teams[0].cells.nbytes > _CACHE_BYTES,
            allocation.spill_length(self._graph.nodes),
            every,
            size * self._measuring,
            int(threshold),
            int(self._catastrophe.horizon),
            int(threshold * (branches.LEAST_TRACED if len(self._tallies[0].branch) else 1)),
            counted,
            self._setup.data.directed,
        )

    def _as_run(self, team: Team) -> Team:
        """While the piles fill, the kernel sees no loads, no aim and no rule."""
        if not self._is_filling:
            return team
        return team._replace(
            by_load=team.by_load[:0], inspected=team.inspected[:1], hooks=team.hooks[:0]
        )

    def _places(self) -> memory.Starts:
        return allocation.places_of(self._graph, self._teams[0].starts)

    def _topplings(self) -> int:
        """The total topplings so far, including those of burn-in and of unfinished cascades."""
        return int((self._read("topplings") + self._under_way()).sum())

    def _under_way(self) -> Counts:
        """The topplings of each pile's unfinished cascade."""
        return self._read("spilled") + self._read("head") - self._read("base")

    def _read(self, name: str) -> Counts:
        return np.concatenate([team.lanes[name] for team in self._teams])


class HalfSimulation(Simulation):
    """Eight piles on one thread: half the burn-in, for error bars that are about 11% wider."""

    _piles = LANES


def event_slices(simulation: Simulation, drops: int) -> Iterator[NDArray[np.void]]:
    """`Simulation.events` with an empty chunk for each other slice, for showing progress."""
    return simulation._event_slices(drops)


def simulate(
    epsilon: float,
    *,
    mu: float | None = None,
    force: float | None = None,
    control: Control | None = None,
    controller: Controller | None = None,
    nodes: int = int(NODES.default),
    cascades: int = int(DROPS.default),
    seed: int = 1,
    threads: int = 1,
    catastrophe: Catastrophe | None = None,
) -> SimulationResult:
    """Simulate the pile on a random 3-regular graph. For any other graph, use `Simulation`.

    Give at most one of `mu`, `force`, `control` and `controller`. With none, grains land at random.

    Parameters
    ----------
    epsilon : float
        ε, the chance that a moving grain is lost, from 10⁻⁶ to 0.999.
    mu : float, optional
        Shorthand for `control=Control(mu=mu)`.
    force : float, optional
        Shorthand for `control=Control(force=force)`.
    control : Control, optional
        The rule that decides where grains land.
    controller : str or callable, optional
        Shorthand for `control=Control(rule=controller)`: a built-in rule such as `"choices:k=2"`,
        or a function `choose(pile, rng)` that returns the node for the next grain.
    nodes : int, optional
        The number of nodes, an even number from 4 to 10⁸.
    cascades : int, optional
        The number of drops to measure after burn-in, quiet ones included, from 100 to 10¹⁵.
    seed : int, optional
        The seed of both the graph and the run, from 0 to 2³² − 1.
    threads : int, optional
        From 1 to 1,024, though a run uses at most two. It does not change the result.
    catastrophe : Catastrophe, optional
        The threshold and horizon for the result's `exceedance` and `horizon_chance`. The default is
        `Catastrophe()`.

    Returns
    -------
    SimulationResult
        The measured statistics, with standard errors.

    Raises
    ------
    InputError
        If a value is out of range, `nodes` is odd, or more than one control is given.

    References
    ----------
    Noël, Brummitt and D'Souza (2013), Sec. SM1.

    Examples
    --------
    Whatever μ is, sand leaves as fast as it arrives, so the mean size is 1/(3ε):

    >>> from btw_core import simulate
    >>> result = simulate(0.05, mu=0.5, nodes=2000, cascades=200_000)
    >>> round(result.mu.value, 1), round(3 * 0.05 * result.mean("size").value, 1)
    (0.5, 1.0)
    """
    control = given_control(control, mu, force, controller)
    graph = random_regular_graph(nodes, seed=seed)
    simulation = Simulation(
        graph, epsilon, control=control, seed=seed, threads=threads, catastrophe=catastrophe
    )
    while not simulation.advance(cascades):
        pass
    return simulation.result()
