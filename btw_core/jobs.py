"""Long work in short slices, so that a caller can show progress, take turns or stop.

A task says what is to be done, and a job is one attempt at it.
"""

from collections.abc import Callable, Generator
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Generic, Protocol, TypeVar

from .system import System

_Result = TypeVar("_Result", covariant=True)


class Stage(StrEnum):
    """How far some work has come. The dashboard's CSS reads it from `data-run`."""

    NONE = "none"  # There is no work.
    IDLE = "idle"  # Nobody has asked for it yet.
    QUEUED = "queued"
    BUILDING = "building"
    BURNING = "burning"
    MEASURING = "measuring"
    STOPPED = "stopped"
    DONE = "done"
    LONGEST = "longest"  # Done, and as long as is allowed.
    FAILED = "failed"


@dataclass(frozen=True)
class Progress(Generic[_Result]):
    """How far a job has come, and what it has found."""

    stage: Stage
    share: float = 0.0
    result: _Result | None = None
    error: str = ""  # Why it failed, if it did.
    so_far: Callable[[], _Result | None] | None = None  # For a result too dear to make each slice.
    # Only for a simulation that is shown as it runs:
    drops: int = 0  # Those behind `result`.
    later_drops: int = 0  # Those measured since.
    under_way: int = 0  # The size so far of a cascade that is holding it up.
    stand_in: _Result | None = None  # Until there is a `result`, that of a smaller network.

    @property
    def active(self) -> bool:
        """Whether asking again soon will show more."""
        return self.stage in (Stage.QUEUED, Stage.BUILDING, Stage.BURNING, Stage.MEASURING)

    @property
    def is_done(self) -> bool:
        """Whether `result` is all that was asked for."""
        return self.stage is Stage.DONE


@dataclass
class Pace:
    """How the next slice is to run. It may change between slices, and never changes a result."""

    threads: int = 1
    work: int = 8_000_000  # In topplings.
    target: int = 0  # The drops wanted of a simulation that has no length of its own.
    is_crowded: bool = False  # Whether so many are waiting that a stand-in is worth its time.


class Task(Protocol[_Result]):
    """Frozen, and equal to any task with the same result, so that it can be cached and shared."""

    @property
    def system(self) -> System:
        """What it is about."""

    @property
    def by_node(self) -> object:
        """Whether it keeps counts for each node, which doubles its memory."""

    def steps(self, pace: Pace) -> Generator[Progress[_Result], None, None]:
        """Do the work, yielding after each slice."""


class Job(Generic[_Result]):
    """One thread at a time advances it, and any may read its `progress`."""

    def __init__(self, task: Task[_Result], pace: Pace | None = None) -> None:
        self.task, self.pace = task, pace or Pace()
        self.progress: Progress[_Result] = Progress(Stage.QUEUED)
        self._steps = task.steps(self.pace)

    def advance(self) -> bool:
        """Run one slice, and say whether the job is done."""
        if self.progress.stage is Stage.QUEUED:
            self.progress = replace(self.progress, stage=Stage.BUILDING)
        self.progress = next(self._steps)
        if self.progress.is_done:
            self._steps.close()  # Frees the simulation.
        return self.progress.is_done

    def finish(self, watch: Callable[[Progress[_Result]], object] = lambda _: None) -> _Result:
        """Run to the end, showing each slice to `watch`."""
        while not self.advance():
            watch(self.progress)
        assert self.progress.result is not None
        return self.progress.result
