"""Replies are worked out one at a time, in the order asked.

Python runs one thread at a time anyway. Left to take turns by the millisecond, replies that arrive
together would all finish last, and the switching would cost a fifth more work.
"""

import math
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from cachetools import TTLCache

_LONGEST_TURN = 0.04  # Seconds. After that a slow reply goes on beside the next.
_MEMORY = 1.0  # Seconds over which the load is averaged.
_SWAMPED = 0.85  # With this load, replies wait for one another.
_RECENT, _CROWD = 3.0, 5  # So many visitors within so many seconds are a crowd.


class RequestQueue:
    """A queue in which nobody can hold up the next for longer than `longest_turn` seconds."""

    def __init__(self, longest_turn: float = _LONGEST_TURN) -> None:
        self._longest_turn, self._lock = longest_turn, threading.Lock()
        self._last = threading.Event(), threading.Event()
        for event in self._last:
            event.set()
        self._load, self._load_time = 0.0, time.monotonic()
        self._visitors: TTLCache[str, None] = TTLCache(_CROWD, _RECENT)

    @property
    def load(self) -> float:
        """About what share of the last second was spent on replies."""
        return self._load * math.exp((self._load_time - time.monotonic()) / _MEMORY)

    @property
    def is_swamped(self) -> bool:
        """Whether a crowd asks for more than can be answered at once. One drag can take as much."""
        with self._lock:
            return self.load > _SWAMPED and len(self._visitors) == _CROWD

    @contextmanager
    def turn(self, visitor: str = "") -> Iterator[None]:
        """Wait for whoever came just before."""
        entered, left = threading.Event(), threading.Event()
        with self._lock:
            self._visitors[visitor] = None
            (other_entered, other_left), self._last = self._last, (entered, left)
        other_entered.wait()
        other_left.wait(self._longest_turn)
        entered.set()
        start = time.monotonic()
        try:
            yield
        finally:
            now = time.monotonic()
            self._load, self._load_time = (
                self.load + min(now - start, self._longest_turn) / _MEMORY,
                now,
            )
            left.set()
