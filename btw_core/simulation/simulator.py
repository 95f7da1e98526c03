"""A simulation that burns in, then measures, in chunks of any size."""

import time

import numpy as np

from btw_core._arrays import Nodes
from btw_core.control import Control
from btw_core.errors import InputError
from btw_core.networks.graph import Graph
from btw_core.networks.regular import random_regular_graph
from btw_core.parameters import CASCADES, EPSILON, NODES, SEED
from btw_core.risk import Catastrophe

from . import _kernel
from .batches import Batches
from .result import SimulationResult

# A cascade can topple each node about 1/(6ε) times, which below this is as good as hanging.
SIMULATED_EPSILON = EPSILON.within(1e-6, EPSILON.high)

_BURN_IN_TOPPLINGS_PER_NODE = 30
_BURN_IN_CASCADES = 30
_TOPPLINGS_PER_SAMPLE = 4
_MOST_CLASSES = 64
_CHUNK = 1_000_000


class Simulation:
    """A pile on `graph`. The result depends on the seed and never on how calls are chunked.

    >>> from btw_core import random_regular_graph
    >>> simulation = Simulation(random_regular_graph(1000), 0.1, mu=0.2, seed=3)
    >>> while not simulation.advance(10_000):
    ...     pass
    >>> simulation.result().cascades
    10000
    """

    def __init__(
        self,
        graph: Graph,
        epsilon: float,
        *,
        mu: float | None = None,
        force: float | None = None,
        seed: int = 1,
        catastrophe: Catastrophe | None = None,
        by_node: bool = False,
    ) -> None:
        self._catastrophe = catastrophe or Catastrophe()
        self._graph, self._control = graph, Control(mu, force)
        self._epsilon, self._seed = SIMULATED_EPSILON.check(epsilon), SEED.check(seed)
        # The spawn key keeps this stream apart from that of a graph made with the same seed.
        random = np.random.default_rng(np.random.SeedSequence(self._seed, spawn_key=(1,)))
        room = random.integers(1, graph.degrees, endpoint=True, dtype=np.int32)
        state = int(random.integers(2**64, dtype=np.uint64))
        self._pile = _kernel.new_pile(graph.offsets, graph.neighbours, room, state, by_node)

        degree = graph.regular_degree
        self._degree = degree if degree and 3 <= degree <= _MOST_CLASSES else None
        self._mean_size = graph.nodes / (2 * graph.edges * self._epsilon)
        self._batches = Batches(self._degree or 2)
        self._burn_in, _ = Batches(1).open(0)
        self._burn_in_drops: int | None = None
        self._seconds = 0.0

    @property
    def cascades(self) -> int:
        """The drops measured so far."""
        return 0 if self._burn_in_drops is None else self._read("drops") - self._burn_in_drops

    @property
    def burn_in_progress(self) -> float:
        """From 0 to 1, where each node has toppled 30 times on average, in 30 cascades or more."""
        topplings = self._burn_in.sums[_kernel.SIZE].sum() / self._graph.nodes
        cascades = self._burn_in.counts[_kernel.SIZE, 1:].sum()
        return float(min(topplings / _BURN_IN_TOPPLINGS_PER_NODE, cascades / _BURN_IN_CASCADES, 1))

    @property
    def sand(self) -> Nodes:
        """The grains on each node."""
        return self._graph.degrees - self._pile.room

    def advance(self, cascades: int, *, work: int = _CHUNK) -> bool:
        """Work towards a total of `cascades` measured drops, and say whether it is reached.

        It returns after about `work` topplings, even in the middle of a cascade.
        """
        cascades, work = CASCADES.check(cascades), max(1, work)
        if self._burn_in_drops is None:
            work = self._burn(work)
        if self._burn_in_drops is None:
            return False
        rules = self._rules(max(1, round(self._mean_size / _TOPPLINGS_PER_SAMPLE)))
        started = time.perf_counter()
        while work > 0 and self.cascades < cascades:
            tally, batch_end = self._batches.open(self.cascades)
            until = self._burn_in_drops + min(batch_end, cascades)
            work = _kernel.advance(self._pile, rules, tally, until, work)
        self._seconds += time.perf_counter() - started
        return self.cascades >= cascades

    def result(self) -> SimulationResult:
        """A snapshot of the statistics; the run can go on."""
        if self.cascades < CASCADES.low:
            raise InputError(f"A result needs at least {CASCADES.low:g} measured drops.")
        tally = self._batches.snapshot(self.cascades)
        return SimulationResult(
            self._epsilon,
            self._control,
            self._graph.nodes,
            self._seed,
            self.cascades,
            self._read("fallbacks"),
            self._read("largest"),
            float(tally.sums[:, _kernel.SIZE].sum()) / self._seconds,
            self._degree,
            tally,
            self._pile.by_node.astype(np.float32),
        )

    def _burn(self, work: int) -> int:
        """Whether it is over is asked only at fixed drops, so chunking cannot move the answer."""
        block = max(100, round(2 * self._graph.nodes / self._mean_size))
        rules = self._rules(0)
        while work > 0:
            until = (self._read("drops") // block + 1) * block
            work = _kernel.advance(self._pile, rules, self._burn_in, until, work)
            if self._read("drops") == until and self.burn_in_progress == 1:
                self._burn_in_drops = until
                for name in ("fallbacks", "largest", "horizon_drops", "horizon_struck"):
                    self._pile.clock[name] = 0
                self._pile.by_node[:] = 0
                break
        return work

    def _rules(self, samples_per_drop: int) -> _kernel.Rules:
        control = self._control
        if control.mu is not None:
            mode, setting = _kernel.FIXED_MU, control.mu
        else:
            mode = _kernel.FIXED_FORCE if control.force else _kernel.UNCONTROLLED
            setting = control.force or 0.0
        watched = int(self._catastrophe.threshold), int(self._catastrophe.horizon)
        return _kernel.Rules(self._epsilon, mode, setting, samples_per_drop, *watched)

    def _read(self, name: str) -> int:
        return int(self._pile.clock[name][0])


def simulate(
    epsilon: float,
    *,
    mu: float | None = None,
    force: float | None = None,
    nodes: int = int(NODES.default),
    cascades: int = int(CASCADES.default),
    seed: int = 1,
    catastrophe: Catastrophe | None = None,
) -> SimulationResult:
    """Measure `cascades` drops on a random 3-regular graph. For another graph use `Simulation`.

    >>> round(3 * 0.05 * simulate(0.05, mu=0.5, nodes=2000, cascades=200_000).mean().value, 1)
    1.0
    """
    graph = random_regular_graph(nodes, seed=seed)
    simulation = Simulation(graph, epsilon, mu=mu, force=force, seed=seed, catastrophe=catastrophe)
    while not simulation.advance(cascades):
        pass
    return simulation.result()
