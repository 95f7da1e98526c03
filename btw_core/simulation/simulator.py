"""A simulation that burns in, then measures, in chunks of any size."""

import math
import time
from functools import partial

import numpy as np

from btw_core._arrays import Counts, Nodes
from btw_core.control import Control, given_control, value_of
from btw_core.decision.risk import Catastrophe
from btw_core.errors import InputError
from btw_core.networks.graph import Graph
from btw_core.networks.regular import random_regular_graph
from btw_core.parameters import DROPS, EPSILON, NODES, SEED, THREADS

from ._kernel import allocation, controllers, cubic, memory, piles, randomness, waves
from ._kernel.memory import LANES, Rules
from .result import SimulationResult
from .thread_pair import ThreadPair
from .totals import totals_of

# A cascade can topple each node about 1/(6ε) times, which below this is as good as hanging.
SIMULATED_EPSILON = EPSILON.within(1e-6, EPSILON.high)

_TEAMS = 2
PILES = _TEAMS * LANES
_BURN_IN_TOPPLINGS_PER_NODE = 8
_BURN_IN_CASCADES = 10
_TOPPLINGS_PER_SAMPLE = 16
_SAMPLED_AT_ONCE = 64
_HIGHEST_TALLIED_DEGREE = 64
_CACHE_BYTES = 1_000_000
_CHUNK = 8_000_000


class Simulation:
    """Sixteen independent piles on `graph`, which share out the drops.

    The result depends on the seed, and never on `threads` or on how calls are chunked.

    >>> from btw_core import random_regular_graph
    >>> simulation = Simulation(random_regular_graph(1000), 0.1, mu=0.2, seed=3)
    >>> while not simulation.advance(10_000):
    ...     pass
    >>> simulation.result().drops
    10000
    """

    def __init__(
        self,
        graph: Graph,
        epsilon: float,
        *,
        mu: float | None = None,
        force: float | None = None,
        control: Control | None = None,
        seed: int = 1,
        threads: int = 1,
        catastrophe: Catastrophe | None = None,
        by_node: bool = False,
    ) -> None:
        self._graph, self._control = graph, given_control(control, mu, force)
        self._epsilon, self._seed = SIMULATED_EPSILON.check(epsilon), SEED.check(seed)
        self._catastrophe = catastrophe or Catastrophe()
        self.threads, self._pair = THREADS.check(threads), ThreadPair()
        degree = graph.regular_degree or 0
        self._degree = degree if 3 <= degree <= _HIGHEST_TALLIED_DEGREE else 0
        self._gaps = randomness.gap_table(math.log1p(-self._epsilon))
        self._mean_size = graph.nodes / (2 * graph.edges * self._epsilon)
        self._mean_cascade = self._mean_size / self._control.mu_at(0.5)  # Roughly.
        # Cascades that sweep the graph make piles fill and empty in step, which is slow to fade.
        sweeping = self._mean_cascade > graph.nodes / 10
        self._burn_in_topplings = _BURN_IN_TOPPLINGS_PER_NODE * graph.nodes * (2 if sweeping else 1)

        # Spawning keeps these streams apart from that of a graph made with the same seed.
        self._teams = allocation.new_teams(
            graph, np.random.default_rng(self._seed).spawn(_TEAMS), by_node
        )
        self._tallies = [
            allocation.new_tally(self._degree, graph.nodes * by_node) for _ in self._teams
        ]
        self._burn_in_drops = 0  # By each pile, so far or in all.
        self._measuring = False
        self._seconds = 0.0
        places = self._places()
        for team in self._teams:
            piles.lay_out(
                team, self._rules(), graph.offsets, graph.neighbours, graph.walk_order, places
            )

    @property
    def drops(self) -> int:
        """The drops measured so far."""
        return int(self._read("drops").sum()) if self._measuring else 0

    @property
    def cascades(self) -> int:
        """The same as `drops`, under the paper's name for it."""
        return self.drops

    @property
    def burn_in_progress(self) -> float:
        """From 0 to 1. Nodes must topple 8 or 16 times each, in 10 cascades a pile."""
        if self._measuring:
            return 1.0
        done = self._topplings() / PILES
        # The last step is run to its end, which takes up to a toppling a node more.
        left = max(0, self._burn_in_left() + self._graph.nodes)
        return float(done / (done + left))

    @property
    def largest_under_way(self) -> int:
        """The topplings so far of the largest cascade that has yet to end, or 0."""
        return int(self._under_way().max())

    @property
    def sand(self) -> Nodes:
        """The grains on each node of the first pile, which is at rest when `advance` says so."""
        return np.asarray(
            self._graph.degrees - self._teams[0].cells[self._places()] // memory.GRAIN
        )

    def advance(self, cascades: int, *, work: int = _CHUNK) -> bool:
        """Work towards a total of `cascades` measured drops, and say whether it is reached.

        It returns after about `work` topplings, even in the middle of a cascade.
        """
        drops, work = DROPS.check(cascades), max(1, work // _TEAMS)
        if not self._measuring:
            self._burn(work)
            return False
        started = time.perf_counter()
        self._run((drops + np.arange(PILES)[::-1]) // PILES, work)
        self._seconds += time.perf_counter() - started
        return self.drops >= drops

    def result(self) -> SimulationResult:
        """A snapshot of the statistics; the run can go on."""
        if not self.has_result:
            raise InputError(f"A result needs at least {DROPS.low:g} measured drops.")
        totals = totals_of(self._teams, self._tallies, int(self._catastrophe.horizon))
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
        )

    @property
    def has_result(self) -> bool:
        """Whether every pile has measured enough for `result`."""
        return self.drops >= DROPS.low and bool(self._read("drops").all())

    def _burn(self, work: int) -> None:
        """Whether it is over is asked only at fixed drops, so chunking cannot move the answer."""
        while work > 0:
            if (self._read("drops") == self._burn_in_drops).all():
                if self._burn_in_left() <= 0:
                    self._start_measuring()
                    return
                # Steps grow, so that even a pile that seldom topples needs few of them.
                usual = round(self._graph.nodes / self._mean_size)
                self._burn_in_drops += max(100, usual, self._burn_in_drops // 32)
            work = self._run(np.full(PILES, self._burn_in_drops), work)

    def _burn_in_left(self) -> float:
        """Topplings a pile. Those under way count, or a bar would stand still in a huge cascade."""
        cascades = sum(tally.counts[:, memory.SIZE].sum() for tally in self._tallies) / PILES
        for_cascades = (_BURN_IN_CASCADES - cascades) * self._mean_cascade
        return float(max(self._burn_in_topplings - self._topplings() / PILES, for_cascades))

    def _start_measuring(self) -> None:
        self._measuring = True
        for team, tally in zip(self._teams, self._tallies, strict=True):
            team.lanes["wishes"] += team.lanes["drops"]
            for name in ("drops", "next_sample", "fallbacks", "largest", "catastrophes", "struck"):
                team.lanes[name] = 0
            team.lanes["last_struck"] = -1
            for array in tally[1:]:
                array[...] = 0

    def _run(self, quotas: Counts, work: int) -> int:
        """Spend about `work` on each team. Return what is left, if they have met their quotas."""
        rules = self._rules()
        advance = cubic.advance if allocation.is_cubic(self._graph) else waves.advance
        steps = []
        for index, (team, tally) in enumerate(zip(self._teams, self._tallies, strict=True)):
            team.lanes["quota"] = quotas[index * LANES : (index + 1) * LANES]
            steps.append(partial(advance, team, rules, tally))
        if self.threads == 1:
            return min([step(work) for step in steps])
        behind, ahead = np.argsort([team.lanes["drops"].sum() for team in self._teams])
        return self._pair.run(steps[behind], steps[ahead], work)

    def _rules(self) -> Rules:
        size = min(_SAMPLED_AT_ONCE, self._graph.nodes)
        every = max(1, round(size * _TOPPLINGS_PER_SAMPLE / max(self._mean_size, 1)))
        watched = int(self._catastrophe.threshold), int(self._catastrophe.horizon)
        return Rules(
            math.log1p(-self._epsilon),
            self._gaps,
            controllers.kernel_mode(self._control),
            value_of(self._control),
            self._teams[0].cells.nbytes > _CACHE_BYTES,
            allocation.spill_length(self._graph.nodes),
            every,
            size * self._measuring,
            *watched,
        )

    def _places(self) -> memory.Starts:
        places = np.empty(self._graph.nodes, np.uint32)
        places[self._graph.walk_order] = self._teams[0].starts
        return places

    def _topplings(self) -> int:
        """All so far, those of burn-in and of unfinished cascades included."""
        return int((self._read("topplings") + self._under_way()).sum())

    def _under_way(self) -> Counts:
        """The topplings of each pile's unfinished cascade."""
        return self._read("spilled") + self._read("head") - self._read("base")

    def _read(self, name: str) -> Counts:
        return np.concatenate([team.lanes[name] for team in self._teams])


def simulate(
    epsilon: float,
    *,
    mu: float | None = None,
    force: float | None = None,
    control: Control | None = None,
    nodes: int = int(NODES.default),
    cascades: int = int(DROPS.default),
    seed: int = 1,
    threads: int = 1,
    catastrophe: Catastrophe | None = None,
) -> SimulationResult:
    """Measure `cascades` drops on a random 3-regular graph. For another graph use `Simulation`.

    >>> round(3 * 0.05 * simulate(0.05, mu=0.5, nodes=2000, cascades=200_000).mean().value, 1)
    1.0
    """
    control, graph = given_control(control, mu, force), random_regular_graph(nodes, seed=seed)
    simulation = Simulation(
        graph, epsilon, control=control, seed=seed, threads=threads, catastrophe=catastrophe
    )
    while not simulation.advance(cascades):
        pass
    return simulation.result()
