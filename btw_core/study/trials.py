"""The pieces of work that a study asks for. Each is frozen, so that it can be cached and shared."""

from collections.abc import Generator
from dataclasses import dataclass

from btw_core.control import Control
from btw_core.decision.planner import ProtectionPlanner
from btw_core.decision.risk import Catastrophe
from btw_core.networks.graph import Graph
from btw_core.protection import Protection
from btw_core.simulation.workload import share_done, simulation_class

from .measurement import Measurement, measure


@dataclass(frozen=True)
class Trial:
    """One simulation of a set length."""

    epsilon: float
    control: Control
    protection: Protection
    catastrophe: Catastrophe
    seed: int
    drops: int

    def steps(self, graph: Graph, work: int) -> Generator[float, None, Measurement]:
        """Yield the share that is done after about every so many topplings."""
        simulation = simulation_class(graph, self.epsilon, self.drops)(
            graph,
            self.epsilon,
            control=self.control,
            seed=self.seed,
            catastrophe=self.catastrophe,
            protection=self.protection,
        )
        while not simulation.advance(self.drops, work=work):
            yield share_done(simulation, self.drops)
        return measure(simulation.result(), self.catastrophe, self.protection)


@dataclass(frozen=True)
class NodeSearch:
    """The nodes that `plan_protection` would choose without control, and none of its figures."""

    epsilon: float
    count: int
    shed: float
    catastrophe: Catastrophe
    seed: int
    effort: float

    def steps(self, graph: Graph, work: int) -> Generator[float, None, tuple[int, ...]]:
        """Yield the share that is done after about every so many topplings."""
        planner = ProtectionPlanner(
            graph,
            self.epsilon,
            self.count,
            self.catastrophe,
            control=Control(),
            shed=self.shed,
            seed=self.seed,
            effort=self.effort,
        )
        while len(planner.chosen) < self.count:
            planner.advance(work)
            yield planner.choosing_progress
        return tuple(planner.chosen)


Work = Trial | NodeSearch
Finding = Measurement | tuple[int, ...]
