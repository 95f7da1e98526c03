"""What the scheduler of simulations needs from a piece of work that runs in slices."""

import logging
import time
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Protocol

from btw_app.callbacks.cache.networks import Networks
from btw_app.layouts.components.status import Stage
from btw_core.errors import SandpileError
from btw_core.simulation.result import SimulationResult

SLICE_WORK = 1_500_000  # Topplings: a few hundredths of a second.
SERVER_FAULT = "The server could not run this; try a smaller network."


def cause_of(error: Exception, work: object) -> str:
    """What to tell the visitor. The library's errors are fit to show; any other is only logged."""
    if isinstance(error, SandpileError):
        return str(error)
    logging.getLogger(__name__).error("%s failed.", work, exc_info=error)
    return SERVER_FAULT


@dataclass(frozen=True)
class Progress:
    """How far one job has come, and what it has measured."""

    stage: Stage
    share: float = 0.0  # Of burn-in, and after that of the target.
    result: SimulationResult | None = None
    ahead: int = 0  # Drops measured since `result`, which move the bar without a redraw.
    under_way: int = 0  # The size so far of a cascade that is holding up the bar.
    error: str = ""  # Why it failed, if it did.

    @property
    def active(self) -> bool:
        """Whether asking again soon will show more."""
        return self.stage in (Stage.QUEUED, Stage.BUILDING, Stage.BURNING, Stage.MEASURING)

    @property
    def is_done(self) -> bool:
        """Whether it has reached its target."""
        return self.stage is Stage.DONE

    @property
    def result_drops(self) -> int:
        """The drops behind `result`."""
        return self.result.drops if self.result else 0

    @property
    def bar_drops(self) -> int:
        """The drops to count in the bar, which once a run rests are only those that are shown."""
        return self.result_drops + self.ahead * self.active

    def is_final(self, target: int) -> bool:
        """Whether this is exactly what was asked for, and so is worth caching."""
        return self.is_done and self.result_drops == target


class JobSettings(Protocol):
    """All that decides a job's course, frozen, so that equal settings share one job."""

    @property
    def megabytes(self) -> int:
        """About the memory that the job takes."""

    def new_job(self, networks: Networks) -> "Job":
        """The job, which has yet to do any work."""


class Job(ABC):
    """One worker at a time calls `work`; anyone may call `progress`."""

    settings: JobSettings

    def __init__(self) -> None:
        self.created = time.monotonic()
        self.admitted = False  # Whether it has been granted its memory.

    @property
    def has_head_start(self) -> bool:
        """Whether it is to be served before jobs that already have something to show."""
        return False

    @abstractmethod
    def progress(self, target: int) -> Progress:
        """How far the job is towards that many drops."""

    @abstractmethod
    def work(self, target: int, *, alone: bool) -> None:
        """Advance by one slice. A job that is `alone` may use a second thread."""
