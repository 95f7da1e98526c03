"""What a long command is doing, and how long is left, on standard error."""

import sys
import threading
import time
from typing import Self

_BAR_WIDTH = 20
# Seconds. Work that ends sooner than the first says nothing, and a pace takes the second to judge.
_QUIET, _TIME_TO_JUDGE = 0.5, 2
_REDRAW, _NEW_LINE = 0.25, 5  # Seconds between updates on a terminal, and anywhere else.


class ProgressLine:
    """A line that is redrawn in place on a terminal, and elsewhere printed every five seconds.

    A thread of its own draws it, so it keeps moving while the work is in one long call.
    `expected_seconds` is for work that cannot report its share.
    """

    def __init__(self, label: str, expected_seconds: float = 0) -> None:
        self._label, self._expected_seconds = label, expected_seconds
        self._share: float | None = None
        self._first_report: tuple[float, float] | None = None  # Its time and share.
        self._started, self._width = time.monotonic(), 0
        self._terminal, self._ended = sys.stderr.isatty(), threading.Event()
        self._thread = threading.Thread(target=self._keep_drawing, daemon=True)

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._ended.set()
        self._thread.join()
        if self._terminal and self._width:
            print(" " * self._width, end="\r", file=sys.stderr, flush=True)

    def show(self, share: float, label: str | None = None) -> None:
        """Note the share of all the work that is done, and any new label."""
        self._share, self._label = max(share, self._share or 0), label or self._label
        # The pace is judged from here, since the first step may have had to compile.
        if self._first_report is None and share > 0:
            self._first_report = time.monotonic(), share

    def _keep_drawing(self) -> None:
        pause, later = 0 if self._expected_seconds > 1 else _QUIET, _TIME_TO_JUDGE + 1
        while not self._ended.wait(pause):
            line = self._line(time.monotonic())
            self._width = max(self._width, len(line))
            text = f"{line:<{self._width}}\r" if self._terminal else f"{line}\n"
            print(text, end="", file=sys.stderr, flush=True)
            pause, later = _REDRAW if self._terminal else later, _NEW_LINE

    def _line(self, now: float) -> str:
        left = self._seconds_left(now)
        timing = f"about {_duration(left)} left" if left > 0 else None
        timing = timing or f"{_duration(now - self._started)} so far"
        if (share := self._share) is None:
            return f"{self._label}: {timing}"
        bar = "#" * round(share * _BAR_WIDTH)
        return f"[{bar:<{_BAR_WIDTH}}] {share:4.0%} {self._label}: {timing}"

    def _seconds_left(self, now: float) -> float:
        """Not positive if it is unknown."""
        if self._first_report is None or self._share is None:
            return self._expected_seconds - (now - self._started)
        since, first_share = self._first_report
        if now - since < _TIME_TO_JUDGE or self._share <= first_share:
            return 0
        return (now - since) * (1 - self._share) / (self._share - first_share)


def _duration(seconds: float) -> str:
    for unit, length in (("days", 86_400), ("h", 3600), ("min", 60)):
        if seconds >= 2 * length:
            return f"{seconds / length:,.0f} {unit}"
    return f"{max(seconds, 1):.0f} s"
