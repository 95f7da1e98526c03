"""A progress bar on standard error."""

import sys
import time
from typing import Self

_WIDTH = 30


class Progress:
    """A bar that is redrawn in place on a terminal, and elsewhere printed every five seconds."""

    def __init__(self) -> None:
        self._terminal = sys.stderr.isatty()
        self._last_shown = time.monotonic()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._terminal:
            print(" " * 70, end="\r", file=sys.stderr, flush=True)

    def show(self, label: str, share: float) -> None:
        """Draw the bar, unless it was drawn or created only a moment ago."""
        if time.monotonic() - self._last_shown > (0.2 if self._terminal else 5):
            self._last_shown = time.monotonic()
            bar = f"[{'#' * round(share * _WIDTH):<{_WIDTH}}] {share:4.0%} {label:<25}"
            print(bar, end="\r" if self._terminal else "\n", file=sys.stderr, flush=True)
