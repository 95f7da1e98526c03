"""One simulation that runs in slices, and what it reports."""

import time
from dataclasses import dataclass, field, replace

from btw_app.callbacks.cache.networks import Networks
from btw_app.layouts.components.status import Stage
from btw_core.control import Control, inspection_work
from btw_core.decision.risk import Catastrophe
from btw_core.networks.network import Network
from btw_core.protection import Protection
from btw_core.simulation.simulator import Simulation
from btw_core.theory.state import regular_mean_size

from .jobs import SLICE_WORK, Job, Progress, cause_of

# Burn-in grows with the network, and would take most of a short run's time on a larger one.
MOST_NODES_OF_SHORT_RUNS = 20_000
_FIRST_RUN_WORK = 6e7
# First points matter more than sharper ones, so a run's first slices are longer and come sooner.
_HEAD_START_SLICES, _HEAD_START_WORK = 30, 7_000_000
# Each new result is redrawn, so there is one after so many slices, or in a crowd so many seconds.
_SLICES_A_RESULT, _SECONDS_A_RESULT = 8, 4.0
_VISIBLE_SHARE = 0.002  # Of the bar.
_HUGE_CASCADE = 10_000  # A smaller one is not what kept a whole slice from moving the bar.


def run_megabytes(nodes: int, links: int, *, named: bool, by_node: bool) -> int:
    """About the memory that a run takes with its graph, which is larger if it is a `named` one."""
    return 1 + ((80 + 50 * named + 100 * by_node) * nodes + 30 * links) // 10**6


@dataclass(frozen=True)
class RunSettings:
    """All that decides a simulation's course. Costs are priced afterwards, so they do not."""

    epsilon: float
    control: Control
    nodes: int
    seed: int
    catastrophe: Catastrophe = field(default_factory=Catastrophe)
    network: str | None = None  # Its name in `Networks`, if it is not the random 3-regular graph.
    by_node: bool = False
    protection: Protection = field(default_factory=Protection)
    effort: float = 1  # Its length, as a share of the usual few seconds.
    links: int = 0  # Of that network.

    @property
    def megabytes(self) -> int:
        """About the memory that it takes, its graph included."""
        return run_megabytes(self.nodes, self.links, named=bool(self.network), by_node=self.by_node)

    @property
    def network_name(self) -> str:
        """The name of its network in `Networks`."""
        return self.network or f"regular:nodes={self.nodes}:seed={self.seed}"

    def new_job(self, networks: Networks) -> "Run":
        """The run, which has yet to do any work."""
        return Run(self, networks)

    def drops_at(self, level: int) -> int:
        """A round number of drops that takes a few seconds, and four times more at each level."""
        work_per_drop = regular_mean_size(self.epsilon) + 4 + inspection_work(self.control)
        drops = max(1000, self.effort * _FIRST_RUN_WORK / work_per_drop)
        return int(float(f"{drops:.1g}")) << 2 * level


class Run(Job):
    """A `Simulation` that is made by its first slice."""

    settings: RunSettings

    def __init__(self, settings: RunSettings, networks: Networks) -> None:
        super().__init__()
        self.settings, self._networks = settings, networks
        self._slices, self._next_result = 0, 0.0  # Slices since the start or the last result.
        self._simulation: Simulation | None = None
        # Runs on one network share it for as long as any of them holds it.
        self._network: Network | None = None
        self._latest = Progress(Stage.QUEUED)

    @property
    def has_head_start(self) -> bool:
        """Whether it has no points yet, and has not had long to get them."""
        return self._latest.result is None and self._slices < _HEAD_START_SLICES

    def progress(self, target: int) -> Progress:
        """How far the run is towards that many drops."""
        latest = self._latest
        if latest.result is None:
            return latest
        stage = Stage.DONE if latest.result_drops >= target else Stage.MEASURING
        return replace(latest, stage=stage, share=min(1.0, latest.result_drops / target))

    def work(self, target: int, *, alone: bool) -> None:
        """Advance by a few hundredths of a second."""
        try:
            simulation = self._simulation = self._simulation or self._start()
            burning = self._latest.result is None and self._latest.share < 1
            simulation.threads = 2 if burning and alone else 1
            early = burning and self.has_head_start
            simulation.advance(target, work=_HEAD_START_WORK if early else SLICE_WORK)
            self._slices += 1
            before, after = self._latest, self._progress_of(simulation, target)
        except Exception as error:
            self._simulation = None
            self._latest = Progress(Stage.FAILED, error=cause_of(error, self.settings))
            return
        moved = after.share - before.share > _VISIBLE_SHARE or after.bar_drops != before.bar_drops
        size = 0 if moved else simulation.largest_under_way
        self._latest = replace(after, under_way=size if size >= _HUGE_CASCADE else 0)

    def _progress_of(self, simulation: Simulation, target: int) -> Progress:
        if not simulation.has_result:
            return Progress(Stage.BURNING, simulation.burn_in_progress)
        due = self._slices >= _SLICES_A_RESULT or time.monotonic() > self._next_result
        if simulation.drops < target and not due:
            return replace(self._latest, ahead=simulation.drops - self._latest.result_drops)
        self._slices, self._next_result = 0, time.monotonic() + _SECONDS_A_RESULT
        return Progress(Stage.MEASURING, result=simulation.result())

    def _start(self) -> Simulation:
        settings = self.settings
        self._latest = Progress(Stage.BUILDING)
        self._network = self._networks.get(settings.network_name)
        return Simulation(
            self._network.graph,
            settings.epsilon,
            control=settings.control,
            seed=settings.seed,
            catastrophe=settings.catastrophe,
            by_node=settings.by_node,
            protection=settings.protection,
        )
