"""One simulation that runs in slices, and what it reports."""

import logging
from dataclasses import dataclass, field
from weakref import WeakValueDictionary

from btw_core.control import Control
from btw_core.networks.graph import Graph
from btw_core.networks.regular import random_regular_graph
from btw_core.parameters import CASCADES
from btw_core.risk import Catastrophe
from btw_core.simulation.result import SimulationResult
from btw_core.simulation.simulator import Simulation

from .cache import SingleFlight

_FIRST_RUN_WORK = 6e7
_SLICE_WORK = 400_000

_graphs: WeakValueDictionary[tuple[int, int], Graph] = WeakValueDictionary()
_builds: SingleFlight[Graph] = SingleFlight()


@dataclass(frozen=True)
class RunSettings:
    """All that decides a simulation's course. Costs are priced afterwards, so they do not."""

    epsilon: float
    control: Control
    nodes: int
    seed: int
    catastrophe: Catastrophe = field(default_factory=Catastrophe)

    def cascades(self, level: int) -> int:
        """A round number of drops that takes a few seconds, and four times more at each level."""
        work_per_drop = 1 / (3 * self.epsilon) + 4
        return int(float(f"{_FIRST_RUN_WORK / work_per_drop:.1g}")) << 2 * level


@dataclass(frozen=True)
class Progress:
    """`stage` is idle, waiting, burning, measuring, stopped, done or failed."""

    stage: str
    share: float = 0.0
    result: SimulationResult | None = None

    @property
    def active(self) -> bool:
        """Whether asking again soon will show more."""
        return self.stage in ("waiting", "burning", "measuring")

    @property
    def cascades(self) -> int:
        """The drops behind `result`."""
        return self.result.cascades if self.result else 0


class Run:
    """One worker at a time calls `work`; anyone may call `progress`."""

    def __init__(self, settings: RunSettings) -> None:
        self.settings = settings
        self._simulation: Simulation | None = None
        self._latest = Progress("waiting")

    def progress(self, cascades: int) -> Progress:
        """How far the run is towards that many drops."""
        latest = self._latest
        if latest.result is None:
            return latest
        stage = "done" if latest.cascades >= cascades else "measuring"
        return Progress(stage, min(1.0, latest.cascades / cascades), latest.result)

    def work(self, cascades: int) -> None:
        """Advance by a few hundredths of a second."""
        try:
            simulation = self._simulation = self._simulation or self._start()
            simulation.advance(cascades, work=_SLICE_WORK)
        except Exception:
            logging.getLogger(__name__).exception("The simulation of %s failed.", self.settings)
            self._simulation, self._latest = None, Progress("failed")
            return
        if simulation.cascades >= CASCADES.low:
            self._latest = Progress("measuring", result=simulation.result())
        else:
            self._latest = Progress("burning", simulation.burn_in_progress)

    def _start(self) -> Simulation:
        settings, control = self.settings, self.settings.control
        graph = _shared_graph(settings.nodes, settings.seed)
        return Simulation(
            graph,
            settings.epsilon,
            mu=control.mu,
            force=control.force,
            seed=settings.seed,
            catastrophe=settings.catastrophe,
        )


def _shared_graph(nodes: int, seed: int) -> Graph:
    """Runs on the same graph share one copy, which goes when the last of them does."""

    def build() -> Graph:
        graph = _graphs.get((nodes, seed)) or random_regular_graph(nodes, seed=seed)
        return _graphs.setdefault((nodes, seed), graph)

    return _builds.run((nodes, seed), build)
