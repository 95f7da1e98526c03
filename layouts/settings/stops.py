"""Where sliders stop.

A slider moves over a list of round values, so that each key press changes the value, links stay
short, and positions recur often enough to be worth caching. The box beside it takes any value.
"""

from bisect import bisect_left
from collections.abc import Iterable

import numpy as np

from btw_core.measures.formatting import rounded

Stops = tuple[float, ...]

COARSE = (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 7, 8)
FINE = (*np.arange(1, 2, 0.1), *np.arange(2, 5, 0.2), *np.arange(5, 10, 0.5))
ONE_TWO_FIVE = (1, 2, 5)


def decades(low: int, high: int, steps: Iterable[float] = COARSE) -> Stops:
    """Round numbers from 10^low to 10^high, with these steps in each power of ten."""
    return (*(step * 10.0**power for power in range(low, high) for step in steps), 10.0**high)


def evenly(low: float, high: float, step: float) -> Stops:
    """Numbers `step` apart, both ends included."""
    return tuple(np.arange(low, high + step / 2, step).tolist())


def tidied(stops: Iterable[float], low: float, high: float) -> Stops:
    """The stops within these limits, rounded, in order and without repeats."""
    return tuple(stop for stop in sorted(set(map(rounded, stops))) if low <= stop <= high)


def nearest_stop(stops: Stops, value: float) -> int:
    """The slider position for a value, which may lie between stops or past the ends."""
    above = bisect_left(stops, value, 1, len(stops) - 1)
    return above - (value - stops[above - 1] <= stops[above] - value)
