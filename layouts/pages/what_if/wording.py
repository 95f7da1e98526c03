"""Figures in words, each with only the digits that its source deserves."""

from dataclasses import replace

from btw_app.layouts.components.formatting import number, rounded
from btw_core.advice.option import Option, proposal_of
from btw_core.control import is_aimed, is_uncontrolled
from btw_core.measures.rounding import round_down, round_up, rounded_amount, rounded_figure
from btw_core.measures.sourced import Source, Sourced, mapped, reciprocal
from btw_core.parameters import NAMED_POWERS

from .framings import Framing

_ROUGH = (Source.EXTRAPOLATED, Source.MODEL)
_RAREST = 1e-15
_LEAST_PERCENTAGE = 1e-5
_ALMOST_CERTAIN = 0.995
_AS_ROUNDED = 6  # Digits enough to print a rounded figure as it is.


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
        return f"fewer than 1 in {large(round_down(1 / chance.high))}"
    is_rough = chance.source in _ROUGH and chance.value < 0.1
    return f"{'about ' * is_rough}1 in {large(_one_in(chance).value, _AS_ROUNDED)}"


def odds_range(chance: Sourced) -> str:
    """The interval of a chance at each drop."""
    return f"1 in {_span(_one_in(chance))}"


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
    return f"{'about ' * (chance.source in _ROUGH)}{_printed(_percentage(chance).value)}%"


def likelihood_range(chance: Sourced) -> str:
    """The interval of a chance within the horizon."""
    if chance.value < _LEAST_PERCENTAGE:
        return odds_range(chance)
    percentage = _percentage(chance)
    return f"{_printed(percentage.low)}% to {_printed(percentage.high)}%"


def upper_percent(chance: float) -> str:
    """The upper end of an interval, which is never rounded down."""
    if chance < _LEAST_PERCENTAGE:
        return f"1 in {large(round_down(1 / max(chance, _RAREST)))}"
    return f"{number(round_up(100 * chance))}%"


def share(value: float) -> str:
    """A share as a percentage."""
    return f"{number(100 * value, 2)}%"


def times(factor: Sourced) -> str:
    """How one risk compares with another: "8.6 times as frequent"."""
    if factor.low <= 1 <= factor.high:
        return "not known" if factor.source is Source.BOUND else "no measurable change"
    direction, multiple = "as frequent" if factor.low > 1 else "rarer", _multiple(factor)
    if factor.source is Source.BOUND:
        return f"at least {large(min(multiple.low, 1e12), _AS_ROUNDED)} times {direction}"
    if multiple.value > 1e12:
        return f"over a trillion times {direction}"
    about = "about " * (factor.source in _ROUGH)
    return f"{about}{large(multiple.value, _AS_ROUNDED)} times {direction}"


def times_range(factor: Sourced) -> str:
    """The interval of such a factor, the way round that `times` has it."""
    return f"{_span(_multiple(factor))} times"


def amount(figure: Sourced) -> str:
    """A cost, force or size, with no more digits than its interval deserves."""
    if figure.source is Source.BOUND:
        return f"under {_printed(round_up(figure.high))}"
    is_rough = figure.source is Source.EXTRAPOLATED
    return "about " * is_rough + _printed(rounded_amount(figure).value)


def amount_range(figure: Sourced) -> str:
    """The interval of a cost, force or size."""
    ends = rounded_amount(figure)
    return f"{_printed(ends.low)} to {_printed(ends.high)}"


def action(framing: Framing, option: Option, alone: Option | None = None) -> str:
    """What to do, to follow "to": "protect 10 nodes and suppress cascades so that …"."""
    control, words = option.control, proposal_of(option).words
    parts = [words] if words else []
    if not is_uncontrolled(control):
        verb = "aim" if is_aimed(control) else "suppress" if option.force.value < 0 else "trigger"
        starting = share(option.mu.value)
        now = (
            f", not {share(alone.mu.value)}" if alone and share(alone.mu.value) != starting else ""
        )
        parts.append(
            f"{verb} {framing.cascade}s so that {starting} of {framing.drops} start one{now}"
        )
    return " and ".join(parts) or "leave it alone"


def _one_in(chance: Sourced) -> Sourced:
    drops = reciprocal(replace(chance, low=max(chance.low, min(chance.value, _RAREST))))
    return rounded_figure(drops, 1 if chance.source in _ROUGH and chance.value < 0.1 else 2)


def _percentage(chance: Sourced) -> Sourced:
    digits = 1 if chance.source in _ROUGH and chance.value < 0.5 else 2
    return rounded_figure(mapped(chance, lambda value: 100 * value), digits)


def _multiple(factor: Sourced) -> Sourced:
    """How many times more frequent, or if it is measurably so, rarer."""
    factor = reciprocal(factor) if factor.high < 1 else factor
    is_rough, is_slight = factor.source in _ROUGH and factor.value > 3, 1 < factor.low < 1.1
    return rounded_figure(factor, 1 if is_rough else 2 + is_slight)


def _span(figure: Sourced) -> str:
    return f"{large(figure.low, _AS_ROUNDED)} to {large(figure.high, _AS_ROUNDED)}"


def _printed(value: float) -> str:
    return number(value, _AS_ROUNDED)
