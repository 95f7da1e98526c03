"""The search for nodes to protect, as a job that runs in slices among the simulations."""

from dataclasses import dataclass

from btw_app.callbacks.cache.networks import Networks
from btw_app.layouts.components.status import Stage
from btw_core.decision.plan import ProtectionPlan
from btw_core.decision.planner import ProtectionPlanner
from btw_core.networks.network import Network

from .jobs import SLICE_WORK, Job, Progress, cause_of
from .runs import RunSettings


@dataclass(frozen=True)
class PlanSettings:
    """`run` gives the network, the pile, the catastrophe and the seed."""

    run: RunSettings
    count: int
    shed: float

    @property
    def megabytes(self) -> int:
        """The runs follow one another, and only their small results are kept."""
        return self.run.megabytes

    def new_job(self, networks: Networks) -> "PlanJob":
        """The job, which has yet to do any work."""
        return PlanJob(self, networks)


@dataclass(frozen=True)
class PlanProgress(Progress):
    """`names` are those of the nodes chosen so far."""

    names: tuple[str, ...] = ()
    plan: ProtectionPlan | None = None

    def is_final(self, target: int) -> bool:
        """A plan has one length, whatever the target."""
        return self.plan is not None


class PlanJob(Job):
    """A `ProtectionPlanner` that is made by its first slice."""

    settings: PlanSettings

    def __init__(self, settings: PlanSettings, networks: Networks) -> None:
        super().__init__()
        self.settings, self._networks = settings, networks
        self._started: tuple[Network, ProtectionPlanner] | None = None
        self._latest = PlanProgress(Stage.QUEUED)

    def progress(self, target: int) -> PlanProgress:
        """How far the search is."""
        return self._latest

    def work(self, target: int, *, alone: bool) -> None:
        """Advance by a few hundredths of a second."""
        try:
            network, planner = self._started = self._started or self._start()
            planner.threads = 2 if alone else 1
            plan = planner.advance(2 * SLICE_WORK)
        except Exception as error:
            self._started = None
            self._latest = PlanProgress(Stage.FAILED, error=cause_of(error, self.settings))
        else:
            stage, names = (
                Stage.DONE if plan else Stage.MEASURING,
                map(network.name, planner.chosen),
            )
            self._latest = PlanProgress(stage, planner.progress, names=tuple(names), plan=plan)

    def _start(self) -> tuple[Network, ProtectionPlanner]:
        run, count, shed = self.settings.run, self.settings.count, self.settings.shed
        network = self._networks.get(run.network_name)
        return network, ProtectionPlanner(
            network.graph,
            run.epsilon,
            count,
            run.catastrophe,
            control=run.control,
            shed=shed,
            seed=run.seed,
        )
