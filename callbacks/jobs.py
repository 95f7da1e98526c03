"""Which simulations run, and when.

A visitor says what they are waiting for each time they ask for news. Workers serve visitors in
turn, a slice at a time, and alternate between runs that await their first points and the rest, so
no run can starve another. A run that nobody waits for simply gets no more slices: that is how
stopping, superseding and closing the tab all work.
"""

import os
import threading
import time
from collections import OrderedDict
from collections.abc import Mapping
from dataclasses import dataclass, replace

from .cache import Store, key_of
from .config import Config
from .network_store import Networks
from .priority import yield_to_replies
from .runs import Progress, Run, RunSettings

_PATIENCE = 3.0
_NAP = 0.05  # Leases expire and runs settle without anyone waking the workers.
_WORKERS = max(2, min(4, (os.cpu_count() or 2) - 1))
# Resting runs are kept so that "resume" and "run longer" carry on instead of starting over.
_RESTING_RUNS = 16
# Runs this small never wait for memory, so large ones cannot shut a class out, nor it them.
_SMALL_MB = 12
# In a crowd a new run waits so many seconds a visitor, since most are superseded within moments.
_SETTLING = 0.02


@dataclass
class _Lease:
    drops: dict[Run, int]
    expires: float


class Jobs:
    """The simulations of all visitors. Identical ones are shared, and finished ones cached."""

    def __init__(self, finished: Store, networks: Networks, config: Config) -> None:
        self._finished, self._networks, self._config = finished, networks, config
        self._changed = threading.Condition()
        self._leases: OrderedDict[str, _Lease] = OrderedDict()
        self._runs: OrderedDict[RunSettings, Run] = OrderedDict()
        self._busy: set[Run] = set()
        self._workers: list[threading.Thread] = []
        self._served_head_start = False

    def watch(
        self, visitor: str, wishes: Mapping[RunSettings, int], *, start: bool = True
    ) -> list[Progress]:
        """News of each run, wished to so many drops. These replace the visitor's earlier wishes.

        Without `start`, only runs that this visitor was already waiting for go on.
        """
        news = {settings: self.peek(settings, drops) for settings, drops in wishes.items()}
        with self._changed:
            if visitor not in self._leases and len(self._leases) >= self._config.most_visitors:
                return [
                    replace(p, stage="queued") if p.stage == "idle" else p for p in news.values()
                ]
            earlier = self._leases[visitor].drops if visitor in self._leases else {}
            wanted = {}
            for settings, drops in wishes.items():
                run = self._runs.get(settings)
                if news[settings].stage in ("done", "failed") or not (start or run in earlier):
                    continue
                run = self._runs[settings] = run or Run(settings, self._networks)
                self._runs.move_to_end(settings)
                # Even if it has just finished: the next call then finds it in the cache.
                wanted[run], news[settings] = drops, run.progress(drops)
            self._leases[visitor] = _Lease(wanted, time.monotonic() + _PATIENCE)
            if not wanted:
                del self._leases[visitor]
            if wanted != earlier:
                self._make_room(0)
                self._wake()
        return list(news.values())

    @property
    def visitors(self) -> int:
        """How many are waiting for a simulation."""
        return len(self._leases)

    def peek(self, settings: RunSettings, cascades: int) -> Progress:
        """What there is to show of a run, without asking for more."""
        with self._changed:
            run = self._runs.get(settings)
        progress = run.progress(cascades) if run else Progress("idle")
        if progress.cascades != cascades and (
            kept := self._finished.get(key_of(settings, cascades))
        ):
            return Progress("done", 1.0, kept)
        return replace(progress, stage="idle") if progress.active else progress

    def _wake(self) -> None:
        while len(self._workers) < _WORKERS:
            self._workers.append(threading.Thread(target=self._serve, daemon=True))
            self._workers[-1].start()
        self._changed.notify_all()

    def _serve(self) -> None:
        yield_to_replies()
        while True:
            with self._changed:
                while (turn := self._next_turn()) is None:
                    self._make_room(0)
                    self._changed.wait(_NAP if self._leases else None)
            self._take(*turn)
            del turn  # A waiting worker must not keep a large pile alive.

    def _take(self, run: Run, cascades: int) -> None:
        run.work(cascades, alone=len(self._busy) == 1)
        progress = run.progress(cascades)
        if progress.cascades == cascades:
            self._finished.set(key_of(run.settings, cascades), progress.result)
        with self._changed:
            self._busy.remove(run)

    def _next_turn(self) -> tuple[Run, int] | None:
        now = time.monotonic()
        for visitor in [name for name, lease in self._leases.items() if lease.expires < now]:
            del self._leases[visitor]
        settled = now - _SETTLING * (len(self._leases) - _WORKERS)
        for head_start in (not self._served_head_start, self._served_head_start):
            for visitor, lease in self._leases.items():
                turn = self._first_ready(lease, settled)
                if turn and turn[0].has_head_start == head_start:
                    self._busy.add(turn[0])
                    self._leases.move_to_end(visitor)
                    self._served_head_start = head_start
                    return turn
        return None

    def _first_ready(self, lease: _Lease, settled: float) -> tuple[Run, int] | None:
        for run, cascades in lease.drops.items():
            if (
                run not in self._busy
                and (run.admitted or run.created <= settled)
                and run.progress(cascades).active
                and self._admit(run)
            ):
                return run, cascades
        return None

    def _admit(self, run: Run) -> bool:
        """Whether a run may take its memory. Small ones may, and so may the only large one."""
        if not run.admitted:
            needed = run.settings.megabytes
            used = self._make_room(needed)
            sizes = (other.settings.megabytes for other in self._runs.values() if other.admitted)
            run.admitted = (
                used + needed <= self._config.simulation_mb
                or min(needed, max(sizes, default=0)) <= _SMALL_MB
            )
        return run.admitted

    def _make_room(self, needed: float) -> float:
        """Drop resting runs, oldest first, and return the megabytes still in use."""
        in_use = self._busy.union(*(lease.drops for lease in self._leases.values()))
        resting = [settings for settings, run in self._runs.items() if run not in in_use]
        used = sum(settings.megabytes for settings, run in self._runs.items() if run.admitted)
        limit = self._config.simulation_mb - needed
        while len(resting) > _RESTING_RUNS or (resting and used > limit):
            run = self._runs.pop(resting.pop(0))
            used -= run.settings.megabytes * run.admitted
        return used
