"""Worker threads that serve whoever is still asking.

Each request renews the visitor's *lease* on the work that they are waiting for. Work that has no
lease gets no more turns: that is how stopping, changing a setting and closing the tab all work.
"""

import logging
import os
import sys
import threading
import time
from abc import ABC, abstractmethod
from collections import OrderedDict
from contextlib import suppress
from dataclasses import dataclass
from typing import Generic, TypeVar

from btw_core.errors import SandpileError

_LEASE_SECONDS = 4.0  # Longer than the slowest poll.
_NAP = 0.05  # Leases expire, and work becomes due, without anyone waking the workers.

SERVER_FAULT = "The server could not run this; try a smaller network."

_Wanted = TypeVar("_Wanted")
_Turn = TypeVar("_Turn")


@dataclass(frozen=True)
class Lease(Generic[_Wanted]):
    """What a visitor is waiting for, and when that lapses unless they ask again."""

    wanted: _Wanted
    expires: float


class Scheduler(ABC, Generic[_Wanted, _Turn]):
    """A subclass says whose turn it is, and does the work. `_lock` guards all that they share."""

    def __init__(self, workers: int) -> None:
        self._lock = threading.Condition()
        self._leases: OrderedDict[str, Lease[_Wanted]] = OrderedDict()
        self._workers_to_start = workers

    @property
    def waiting(self) -> int:
        """How many leases there are."""
        return len(self._leases)

    @abstractmethod
    def _next_turn(self) -> _Turn | None:
        """Choose from the leases what a worker is to do next, if anything. The lock is held."""

    @abstractmethod
    def _take_turn(self, turn: _Turn) -> None:
        """Do that work. The lock is not held."""

    def _grace(self) -> float:
        """For how many seconds a lease that has expired is still honoured."""
        return 0

    def _renew(self, holder: str, wanted: _Wanted) -> None:
        """Replace a holder's lease, which keeps its place in the queue."""
        self._leases[holder] = Lease(wanted, time.monotonic() + _LEASE_SECONDS)

    def _wake_workers(self) -> None:
        """Workers start on first use, so that importing the app starts no thread."""
        while self._workers_to_start:
            self._workers_to_start -= 1
            threading.Thread(target=self._serve, daemon=True).start()
        self._lock.notify_all()

    def _serve(self) -> None:
        _lower_priority()
        while True:
            self._take_turn(self._wait_for_turn())

    def _wait_for_turn(self) -> _Turn:
        with self._lock:
            while True:
                lapsed = time.monotonic() - self._grace()
                for holder in [h for h, lease in self._leases.items() if lease.expires < lapsed]:
                    del self._leases[holder]
                if (turn := self._next_turn()) is not None:
                    return turn
                self._lock.wait(_NAP if self._leases else None)


def cause_of(error: Exception, work: object) -> str:
    """What to tell the visitor. The library's errors are fit to show; any other is only logged."""
    if isinstance(error, SandpileError):
        return str(error)
    logging.getLogger(__name__).error("%s failed.", work, exc_info=error)
    return SERVER_FAULT


def _lower_priority() -> None:
    """Background threads must not slow the replies. Only Linux gives each thread a priority."""
    if sys.platform == "linux":
        with suppress(OSError):
            os.nice(5)
