"""Rounding a figure together with its interval, so that what is printed is still true."""

import math
from collections.abc import Callable
from dataclasses import replace

from .sourced import Source, Sourced

_MOST_DIGITS = 6


def round_up(value: float, digits: int = 2) -> float:
    """To so many significant digits, and never below the value."""
    return _rounded(math.ceil, value, digits)


def round_down(value: float, digits: int = 2) -> float:
    """To so many significant digits, and never above the value."""
    return _rounded(math.floor, value, digits)


def rounded_figure(figure: Sourced, digits: int, end_digits: int = 2) -> Sourced:
    """The ends are rounded outwards. The value takes more digits if it needs them to lie within."""
    if figure.low == figure.high:
        value = _nearest(figure.value, digits)
        return replace(figure, value=value, low=value, high=value)
    end_digits = max(digits, end_digits)
    low, high = round_down(figure.low, end_digits), round_up(figure.high, end_digits)
    values = (_nearest(figure.value, own) for own in range(digits, _MOST_DIGITS + 1))
    value = next((value for value in values if low <= value <= high), figure.value)
    return replace(figure, value=value, low=low, high=high)


def rounded_amount(figure: Sourced) -> Sourced:
    """To at most three digits, and no finer than a tenth of the interval; a fit's, to one."""
    if figure.source in (Source.EXTRAPOLATED, Source.BOUND):
        return rounded_figure(figure, 1)
    width = figure.high - figure.low
    if not (0 < width < math.inf and figure.value):
        return rounded_figure(figure, 3)
    digits = math.floor(math.log10(abs(figure.value))) - math.floor(math.log10(width)) + 2
    return rounded_figure(figure, min(max(digits, 1), 3), min(max(digits - 1, 2), 4))


def _nearest(value: float, digits: int) -> float:
    return float(f"{value:.{digits}g}")


def _rounded(end: Callable[[float], int], value: float, digits: int) -> float:
    if not 1e-300 < abs(value) < math.inf:
        return value
    unit = 10.0 ** (math.floor(math.log10(abs(value))) - digits + 1)
    return _nearest(end(round(value / unit, 9)) * unit, digits + 1)
