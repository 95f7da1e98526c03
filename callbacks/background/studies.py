"""A study's simulations, each as a job that runs in slices among the others."""

from collections.abc import Generator
from dataclasses import dataclass

from btw_app.callbacks.cache.networks import Networks
from btw_app.layouts.components.status import Stage
from btw_core.networks.network import Network
from btw_core.study.trials import Finding, NodeSearch, Work

from .jobs import SLICE_WORK, Job, Progress, cause_of
from .runs import run_megabytes


@dataclass(frozen=True)
class WorkSettings:
    """One piece of a study, on the network of that name and size."""

    network: str
    nodes: int
    links: int
    work: Work

    @property
    def megabytes(self) -> int:
        """About the memory that it takes while it runs."""
        by_node = isinstance(self.work, NodeSearch)
        return run_megabytes(self.nodes, self.links, named=True, by_node=by_node)

    def new_job(self, networks: Networks) -> "WorkJob":
        """The job, which has yet to do any work."""
        return WorkJob(self, networks)


@dataclass(frozen=True)
class WorkProgress(Progress):
    """A job that has ended has its `finding`, or else says why not in `error`."""

    finding: Finding | None = None

    def is_final(self, target: int) -> bool:
        """The work has one length, whatever the target."""
        return self.finding is not None


class WorkJob(Job):
    """It lets go of its simulation as soon as that has ended."""

    settings: WorkSettings

    def __init__(self, settings: WorkSettings, networks: Networks) -> None:
        super().__init__()
        self.settings, self._networks = settings, networks
        self._steps: Generator[float, None, Finding] | None = None
        # Jobs on one network share it for as long as any of them holds it.
        self._network: Network | None = None
        self._latest = WorkProgress(Stage.QUEUED)

    def progress(self, target: int) -> WorkProgress:
        """How far the work is."""
        return self._latest

    def work(self, target: int, *, alone: bool) -> None:
        """Advance by a few hundredths of a second."""
        try:
            if self._steps is None:
                self._network = self._networks.get(self.settings.network)
                self._steps = self.settings.work.steps(self._network.graph, 2 * SLICE_WORK)
            self._latest = WorkProgress(Stage.MEASURING, next(self._steps))
        except StopIteration as end:
            self._latest = WorkProgress(Stage.DONE, 1, finding=end.value)
        except Exception as error:
            self._latest = WorkProgress(Stage.FAILED, error=cause_of(error, self.settings))
