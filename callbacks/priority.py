"""Background threads must not slow the replies."""

import os
import sys
from contextlib import suppress


def yield_to_replies() -> None:
    """Lower this thread's priority. Only Linux sets one for each thread."""
    if sys.platform == "linux":
        with suppress(OSError):
            os.nice(5)
