"""One simulation as a task, and how much of it is burn-in."""

from collections.abc import Callable, Generator, Iterator
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from btw_core.jobs import Pace, Progress, Stage
from btw_core.measures.catastrophe import Catastrophe
from btw_core.system import Intervention, System

from ._kernel.allocation import ByNode
from .burn_in import TOPPLINGS_PER_NODE
from .result import SimulationResult
from .simulator import PILES, HalfSimulation, Simulation, event_slices

# Above this many nodes a burn-in takes seconds.
LARGE = 100_000


@dataclass(frozen=True)
class Run:
    """All that decides a simulation's result. Costs are priced afterwards, so they do not."""

    system: System
    epsilon: float
    intervention: Intervention
    seed: int
    catastrophe: Catastrophe = field(default_factory=Catastrophe)
    drops: int = 0
    by_node: ByNode = False
    # One of the many behind a plan or advice, which on a large network take half the piles.
    is_one_of_many: bool = False
    # It is given the rows of `Simulation.events` as they come.
    on_events: Callable[[NDArray[np.void]], object] | None = field(default=None, compare=False)

    def start(self) -> Simulation:
        """The simulation, before its first drop. It keeps its network in memory."""
        return (Simulation if self._piles == PILES else HalfSimulation)(
            self.system.changed(self.intervention.changes),
            self.epsilon,
            control=self.intervention.control,
            seed=self.seed,
            catastrophe=self.catastrophe,
            by_node=self.by_node,
            protection=self.intervention.protection,
        )

    def steps(self, pace: Pace) -> Generator[Progress[SimulationResult], None, None]:
        """Burn in, and then measure."""
        simulation, burn_in = self.start(), self._piles * self._burn_in_of_a_pile

        def so_far() -> SimulationResult | None:
            return simulation.result() if simulation.has_result else None

        for _ in self._slices(simulation, pace):
            done = burn_in * simulation.burn_in_progress + simulation.drops
            stage = Stage.MEASURING if simulation.drops else Stage.BURNING
            yield Progress(stage, done / self.all_drops, so_far=so_far)
        yield Progress(Stage.DONE, 1, simulation.result())

    def _slices(self, simulation: Simulation, pace: Pace) -> Iterator[object]:
        """One item after each slice that leaves the run unfinished."""
        simulation.threads = pace.threads
        if self.on_events:
            yield from map(self.on_events, event_slices(simulation, self.drops))
        while not simulation.advance(self.drops, work=pace.work):
            yield None
            simulation.threads = pace.threads

    @property
    def all_drops(self) -> float:
        """About how many drops it takes, burn-in included."""
        return self.drops + self._piles * self._burn_in_of_a_pile

    @property
    def _piles(self) -> int:
        is_mostly_burn_in = self.drops < PILES * self._burn_in_of_a_pile
        is_halved = self.is_one_of_many and self.system.nodes > LARGE and is_mostly_burn_in
        return PILES // 2 if is_halved else PILES

    @property
    def _burn_in_of_a_pile(self) -> float:
        """The drops that replace the sand lost when each node topples as often as burn-in asks."""
        return TOPPLINGS_PER_NODE * 2 * self.system.links * self.epsilon
