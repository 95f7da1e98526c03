"""Figures in words, each with only the digits that its source deserves."""

import math
from collections.abc import Callable

from btw_app.layouts.components.formatting import noun, number, rounded
from btw_core.control import is_aimed, is_uncontrolled
from btw_core.parameters import NAMED_POWERS
from btw_core.study.option import Option
from btw_core.study.sourced import Source, Sourced

from .framings import Framing

_ROUGH = (Source.EXTRAPOLATED, Source.MODEL)
_RAREST = 1e-15
_LEAST_PERCENTAGE = 1e-5
_ALMOST_CERTAIN = 0.995


def large(value: float, digits: int = 2) -> str:
    """A number with a word for its power of ten, as in "3.4 billion"."""
    value = rounded(value, digits)
    for name, power in reversed(NAMED_POWERS.items()):
        if power <= value < 1000 * power:
            return f"{number(value / power, digits)} {name}"
    return number(value, digits)


def odds(chance: Sourced) -> str:
    """A chance at each drop, as "1 in 4,400"."""
    if chance.value < _RAREST:
        return "fewer than 1 in 10¹⁵"
    if chance.source is Source.BOUND:
        return f"fewer than 1 in {large(_rounded_to(math.floor, 1 / chance.high))}"
    if chance.source in _ROUGH and chance.value < 0.1:
        return f"about 1 in {large(1 / chance.value, 1)}"
    return f"1 in {large(1 / chance.value)}"


def odds_range(chance: Sourced) -> str:
    """The interval of a chance at each drop."""
    common, rare = (1 / max(end, _RAREST) for end in (chance.high, chance.low))
    return f"1 in {_span(common, rare)}"


def likelihood(chance: Sourced) -> str:
    """A chance within the horizon, as a percentage while that can be pictured."""
    if chance.source is Source.BOUND and chance.high >= _ALMOST_CERTAIN:
        return "not known"
    if chance.value >= _ALMOST_CERTAIN:
        return "almost certain"
    if chance.value < _LEAST_PERCENTAGE:
        return odds(chance)
    if chance.source is Source.BOUND:
        return f"under {upper_percent(chance.high)}"
    is_rough = chance.source in _ROUGH
    return "about " * is_rough + share(chance.value, 1 if is_rough and chance.value < 0.5 else 2)


def likelihood_range(chance: Sourced) -> str:
    """The interval of a chance within the horizon."""
    if chance.value < _LEAST_PERCENTAGE:
        return odds_range(chance)
    return f"{number(_rounded_to(math.floor, 100 * chance.low))}% to {upper_percent(chance.high)}"


def upper_percent(chance: float) -> str:
    """The upper end of an interval, which is never rounded down."""
    if chance < _LEAST_PERCENTAGE:
        return f"1 in {large(_rounded_to(math.floor, 1 / max(chance, _RAREST)))}"
    return f"{number(_rounded_to(math.ceil, 100 * chance))}%"


def share(value: float, digits: int = 2) -> str:
    """A share as a percentage."""
    return f"{number(100 * value, digits)}%"


def times(factor: Sourced) -> str:
    """How one risk compares with another: "8.6 times as frequent"."""
    if factor.low <= 1 <= factor.high:
        return "no measurable change"
    is_more = factor.low > 1
    direction = "as frequent" if is_more else "rarer"
    if factor.source is Source.BOUND:
        least = factor.low if is_more else 1 / max(factor.high, _RAREST)
        return f"at least {large(_rounded_to(math.floor, min(least, 1e12)))} times {direction}"
    size = factor.value if is_more else 1 / factor.value
    if size > 1e12:
        return f"over a trillion times {direction}"
    if factor.source in _ROUGH and size > 3:
        return f"about {large(size, 1)} times {direction}"
    return f"{large(size, 2 if size > 1.1 else 3)} times {direction}"


def times_range(factor: Sourced) -> str:
    """The interval of such a factor, the way round that `times` has it."""
    low, high = (1 / factor.high, 1 / factor.low) if factor.high < 1 else (factor.low, factor.high)
    return f"{_span(low, high)} times"


def amount(figure: Sourced) -> str:
    """A cost, force or size, to at most three digits and no finer than its interval."""
    if figure.source is Source.BOUND:
        return f"under {number(_rounded_to(math.ceil, figure.high), 2)}"
    width = figure.high - figure.low
    if not (width > 0 and math.isfinite(width) and figure.value):
        return number(figure.value)
    digits = math.floor(math.log10(abs(figure.value))) - math.floor(math.log10(width)) + 2
    return number(figure.value, min(max(digits, 1), 3))


def amount_range(figure: Sourced) -> str:
    """The interval of a cost, force or size."""
    digits = 3 + (number(figure.low) == number(figure.high))
    return f"{number(figure.low, digits)} to {number(figure.high, digits)}"


def action(framing: Framing, option: Option, alone: Option | None = None) -> str:
    """What to do, to follow "to": "protect 10 nodes and suppress cascades so that …"."""
    control, count = option.control, len(option.protection.nodes)
    parts = [f"protect {count:,} {noun('node', count)}"] if count else []
    if not is_uncontrolled(control):
        verb = "aim" if is_aimed(control) else "suppress" if option.force.value < 0 else "trigger"
        starting = share(control.mu or option.mu.value)
        now = (
            f", not {share(alone.mu.value)}" if alone and share(alone.mu.value) != starting else ""
        )
        parts.append(
            f"{verb} {framing.cascade}s so that {starting} of {framing.drops} start one{now}"
        )
    return " and ".join(parts) or "leave it alone"


def _span(low: float, high: float) -> str:
    """Rounded outwards, so that it holds the rounded figure too."""
    return f"{large(_rounded_to(math.floor, low))} to {large(_rounded_to(math.ceil, high))}"


def _rounded_to(end: Callable[[float], int], value: float) -> float:
    """Two significant digits, rounded up or down."""
    if not 0 < value < math.inf:
        return value
    unit = 10.0 ** (math.floor(math.log10(value)) - 1)
    return end(round(value / unit, 9)) * unit
