"""Which simulations run, and when.

Workers serve visitors in turn, a slice at a time. Runs that await their first points go first, but
the rest keep a fixed share of the time, however many those and the replies are.
"""

import os
import time
from collections.abc import Mapping
from dataclasses import replace
from functools import cache, partial
from typing import Any, NamedTuple, TypeVar

from btw_app.callbacks.cache.store import Store, key_of
from btw_app.callbacks.server.config import Config
from btw_app.callbacks.server.request_queue import RequestQueue
from btw_core.jobs import Job, Pace, Progress, Stage, Task

from .runs import HEAD_START_SLICES, LiveRun
from .scheduler import Scheduler, cause_of

_Task = TypeVar("_Task", bound=Task[Any])
_Result = TypeVar("_Result")
_SLICE_WORK = 3_000_000  # Topplings: a few hundredths of a second.
_CORES = os.cpu_count() or 2
_WORKERS = max(2, min(4, _CORES - 1))
# A low priority does not keep simulations from slowing replies. So when those take this share of
# the time they get a core to themselves, and runs that have points get only their fixed share.
_BUSY = 0.5
_FIXED_SHARE = 0.2  # Of one core.
_LONG_SLICE = 0.4  # Seconds. Building a huge network is charged as no more than this.
_CROWD = 4 * _WORKERS  # With more different runs than this, each takes seconds to burn in.
# Unwanted runs are kept so that "resume" and "run longer" carry on instead of starting over.
_RESTING_RUNS = 16
# Runs this small never wait for memory, so large ones cannot shut a class out, nor it them.
_SMALL_MB = 12
# A new run waits so many seconds for each other run, since in a crowd most are soon superseded.
_START_DELAY = 0.02
_SWAMPED_GRACE = 10.0  # Seconds. The request that would renew a lease may be waiting in line.


class _Entry:
    """A job, and what the scheduler knows of it."""

    def __init__(self, task: Task[Any]) -> None:
        self.job, self.megabytes = Job(task, Pace(work=_SLICE_WORK)), megabytes_of(task)
        self.created, self.slices = time.monotonic(), 0
        self.admitted = False  # Whether it has been granted its memory.
        self.key_at = cache(partial(key_of, task))  # By target. Every poll needs it.

    def progress(self, target: int) -> Progress[Any]:
        latest = self.job.progress
        if not (target and latest.drops):
            return latest
        stage = Stage.DONE if latest.drops >= target else Stage.MEASURING
        return replace(latest, stage=stage, share=min(1.0, latest.drops / target))

    def is_short_of(self, target: int) -> bool:
        """Whether `progress` would be active. Choosing a turn asks this of every lease."""
        latest = self.job.progress
        return latest.drops < target if target and latest.drops else latest.active

    @property
    def has_head_start(self) -> bool:
        """Whether it is a run that has no points yet, and has not had long to get them."""
        is_live, latest = isinstance(self.job.task, LiveRun), self.job.progress
        return is_live and not (latest.drops or latest.stand_in) and self.slices < HEAD_START_SLICES


class Slice(NamedTuple):
    """One turn of a job, towards so many drops."""

    run: _Entry
    target: int


def megabytes_of(task: Task[Any]) -> int:
    """About the memory that a task takes, its graph included. A 3-regular one is compact."""
    nodes, links = task.system.nodes, task.system.links
    run = 80 * nodes if 2 * links == 3 * nodes else 130 * nodes + 30 * links
    return 1 + (run + 100 * nodes * bool(task.by_node)) // 10**6


class Simulations(Scheduler[dict[_Entry, int], Slice]):
    """The simulations of all visitors. Identical ones are shared, and finished ones cached."""

    def __init__(self, finished: Store, config: Config, replies: RequestQueue) -> None:
        super().__init__(_WORKERS)
        self._finished, self._config, self._replies = finished, config, replies
        # Oldest first. An OrderedDict would hash every task, which is slow, at each pass over them.
        self._runs: dict[Task[Any], _Entry] = {}
        self._busy: set[_Entry] = set()
        self._share_due = 0.0  # When the runs without a head start are next owed a turn.

    @property
    def is_crowded(self) -> bool:
        """Whether many visitors are waiting for different runs. A class that shares one is not."""
        with self._lock:
            return self.waiting > _CROWD and self._different_runs() > _CROWD

    def request(
        self, visitor: str, targets: Mapping[_Task, int], *, start: bool = True
    ) -> list[Progress[Any]]:
        """Return each run's progress, and extend it to its target number of drops.

        A task that has a length of its own takes a target of 0.
        These replace the runs that the visitor asked for before. Without `start`, only those that
        they were already waiting for go on.
        """
        progress = {task: self.peek(task, drops) for task, drops in targets.items()}
        with self._lock:
            if visitor not in self._leases and self.waiting >= self._config.most_visitors:
                return [
                    replace(p, stage=Stage.QUEUED) if p.stage is Stage.IDLE else p
                    for p in progress.values()
                ]
            earlier = self._leases[visitor].wanted if visitor in self._leases else {}
            wanted = {}
            for task, drops in targets.items():
                run = self._runs.get(task)
                is_over = progress[task].stage in (Stage.DONE, Stage.FAILED)
                if is_over or not (start or run in earlier):
                    continue
                self._runs.pop(task, None)
                run = self._runs[task] = run or _Entry(task)
                # Even if it has just finished: the next call then finds it in the cache.
                wanted[run], progress[task] = drops, run.progress(drops)
            if wanted:
                self._renew(visitor, wanted)
            else:
                self._leases.pop(visitor, None)
            if wanted != earlier:
                self._make_room(0)
                self._wake_workers()
        return list(progress.values())

    def peek(self, task: Task[_Result], target: int = 0) -> Progress[_Result]:
        """What there is to show of a run, without asking for more."""
        with self._lock:
            run = self._runs.get(task)
        progress = run.progress(target) if run else Progress(Stage.IDLE)
        if not _is_final(progress, target):
            key = run.key_at(target) if run else key_of(task, target)
            progress = self._finished.get(key) or progress
        return replace(progress, stage=Stage.IDLE) if progress.active else progress

    def _take_turn(self, turn: Slice) -> None:
        run, target = turn
        start, job, had_head_start = time.monotonic(), run.job, run.has_head_start
        is_alone = len(self._busy) == 1 and not self._replies_are_busy()
        job.pace.threads, job.pace.target = 1 + is_alone, target
        job.pace.is_crowded = self.is_crowded
        try:
            job.advance()
        except Exception as error:
            job.progress = Progress(Stage.FAILED, error=cause_of(error, job.task))
        run.slices += 1
        if _is_final(progress := run.progress(target), target):
            self._finished.set(run.key_at(target), progress)
        with self._lock:
            if not had_head_start:
                self._share_due = start + min(time.monotonic() - start, _LONG_SLICE) / _FIXED_SHARE
            self._busy.remove(run)

    def _grace(self) -> float:
        return _SWAMPED_GRACE * self._replies.is_swamped

    def _replies_are_busy(self) -> bool:
        """Whether a crowd's replies need a core. One visitor's drag is no crowd."""
        return self.waiting > 1 and self._replies.load > _BUSY

    def _different_runs(self) -> int:
        return len({next(iter(lease.wanted)) for lease in self._leases.values()})

    def _next_turn(self) -> Slice | None:
        now, is_busy = time.monotonic(), self._replies_are_busy()
        if is_busy and len(self._busy) >= max(1, _CORES - 1):
            return None
        created_by = now - _START_DELAY * (self._different_runs() - _WORKERS)
        grant = partial(self._grant_turn, created_by)
        if now >= self._share_due:
            turn = grant(head_start=False) or grant(head_start=True)
        elif is_busy:
            turn = grant(head_start=True)
        else:
            turn = grant(head_start=True) or grant(head_start=False)
        if turn is None:
            self._make_room(0)  # A lease may have just expired.
        return turn

    def _grant_turn(self, created_by: float, *, head_start: bool) -> Slice | None:
        """To whoever has waited longest with a run of that kind."""
        for visitor, lease in self._leases.items():
            turn = self._first_ready(lease.wanted, created_by)
            if turn and turn.run.has_head_start == head_start:
                self._busy.add(turn.run)
                self._leases.move_to_end(visitor)
                return turn
        return None

    def _first_ready(self, targets: dict[_Entry, int], created_by: float) -> Slice | None:
        for run, target in targets.items():
            if (
                run not in self._busy
                and (run.admitted or run.created <= created_by)
                and run.is_short_of(target)
                and self._admit(run)
            ):
                return Slice(run, target)
        return None

    def _admit(self, run: _Entry) -> bool:
        """Whether a run may take its memory. Small ones may, and so may the only large one."""
        if not run.admitted:
            needed = run.megabytes
            used = self._make_room(needed)
            sizes = (other.megabytes for other in self._runs.values() if other.admitted)
            run.admitted = (
                used + needed <= self._config.simulation_mb
                or min(needed, max(sizes, default=0)) <= _SMALL_MB
            )
        return run.admitted

    def _make_room(self, needed: float) -> float:
        """Drop runs that nobody wants, oldest first, and return the megabytes still in use."""
        in_use = self._busy.union(*[lease.wanted for lease in self._leases.values()])
        resting = [task for task, run in self._runs.items() if run not in in_use]
        used = sum(run.megabytes for run in self._runs.values() if run.admitted)
        limit = self._config.simulation_mb - needed
        while len(resting) > _RESTING_RUNS or (resting and used > limit):
            run = self._runs.pop(resting.pop(0))
            used -= run.megabytes * run.admitted
        return used


def _is_final(progress: Progress[Any], target: int) -> bool:
    """Whether this is exactly what was asked for, and so is worth caching."""
    return progress.is_done and progress.drops == target
