"""Replies are worked out one at a time, in the order asked.

Python runs one thread at a time anyway. Left to take turns by the millisecond, replies that arrive
together would all finish last, and the switching would cost a fifth more work.
"""

import math
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

_LONGEST_TURN = 0.04  # Seconds. After that a slow reply goes on beside the next.
_MEMORY = 1.0  # Seconds over which the load is averaged.


class RequestQueue:
    """A queue in which nobody can hold up the next for longer than `longest_turn` seconds."""

    def __init__(self, longest_turn: float = _LONGEST_TURN) -> None:
        self._longest_turn, self._lock = longest_turn, threading.Lock()
        self._last = threading.Event(), threading.Event()
        for event in self._last:
            event.set()
        self._load, self._load_time = 0.0, time.monotonic()

    @property
    def load(self) -> float:
        """About what share of the last second was spent on replies."""
        return self._load * math.exp((self._load_time - time.monotonic()) / _MEMORY)

    @contextmanager
    def turn(self) -> Iterator[None]:
        """Wait for whoever came just before."""
        entered, left = threading.Event(), threading.Event()
        with self._lock:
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
