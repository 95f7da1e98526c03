"""Figures in words, each with only the digits that its source deserves."""

import math
from dataclasses import replace

from btw_core.parameters import NAMED_POWERS

from .formatting import noun, number, rounded
from .rounding import round_down, round_up, rounded_amount, rounded_figure
from .sourced import Source, Sourced, mapped, reciprocal

_ROUGH = (Source.EXTRAPOLATED, Source.MODEL)
_RAREST = 1e-15
_LEAST_PERCENTAGE = 1e-5
_ALMOST_CERTAIN, _SHARP = 0.995, 0.05
_MONEY_SUFFIXES = (1e12, "tn"), (1e9, "bn"), (1e6, "M"), (1e3, "k")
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
        return f"fewer than 1 in {large(round_down(1 / chance.value))}"
    is_rough = chance.source in _ROUGH and chance.value < 0.1
    return f"{'about ' * is_rough}1 in {large(_one_in(chance).value, _AS_ROUNDED)}"


def odds_range(chance: Sourced) -> str:
    """The interval of a chance at each drop."""
    if chance.source is Source.BOUND or not chance.low:
        return f"at the worst ε, 1 in {large(round_down(1 / max(chance.high, _RAREST)))}"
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


def how_often(yearly: Sourced) -> str:
    """So many events a year, as "once in 12 years" or "4 times a year"."""
    if yearly.value < _RAREST:
        return "never" if yearly.proved and not yearly.value else "rarer than once in 10¹⁵ years"
    if yearly.source is Source.BOUND:
        return f"rarer than {_at_most(yearly.value)}"
    about = "about " * (yearly.source in _ROUGH)
    if yearly.value < 1:
        return about + _once_in(_one_in(yearly).value)
    events = rounded_figure(yearly, 2).value
    return about + (_once_in(1) if events == 1 else f"{large(events, _AS_ROUNDED)} times a year")


def how_often_range(yearly: Sourced) -> str:
    """The interval of such a rate, the way round that `how_often` has it."""
    if yearly.source is Source.BOUND or not yearly.low:
        return f"at the worst ε, {_at_most(max(yearly.high, _RAREST))}"
    if yearly.value >= 1:
        return f"{_span(rounded_figure(yearly, 2))} a year"
    return f"{_span(_one_in(yearly))} years"


def money(value: float, currency: str, digits: int = 4) -> str:
    """A sum, as in "€4.1M" or "CHF 310k"."""
    size = abs(rounded(value, digits))
    power, suffix = next((pair for pair in _MONEY_SUFFIXES if 1 <= size / pair[0] < 1e4), (1, ""))
    sign, gap = "−" * (value < 0), "\xa0" * currency[-1:].isalpha()
    return f"{sign}{currency}{gap}{number(size / power, digits)}{suffix}"


def sum_of_money(figure: Sourced, currency: str) -> str:
    """A price in full, or an estimate to two or three digits."""
    if figure.source is Source.BOUND:
        return f"under {money(round_up(figure.high), currency)}"
    value = figure.value if figure.low == figure.high else _rounded_sum(figure).value
    return "about " * (figure.source is Source.EXTRAPOLATED) + money(value, currency)


def money_range(figure: Sourced, currency: str) -> str:
    """The interval of a sum."""
    ends = _rounded_sum(figure)
    return f"{money(ends.low, currency)} to {money(ends.high, currency)}"


def payback(years: Sourced) -> str:
    """How long a purchase takes to earn its price: "in 3.1 years", or "never"."""
    if years.value == math.inf:
        return "never" if years.low == math.inf else "probably never"
    if not years.value:
        return "at once"
    time, unit = _in_years_or_months(years)
    return f"in {large(time.value, _AS_ROUNDED)} {noun(unit, time.value)}"


def payback_range(years: Sourced) -> str:
    """The interval of a payback time."""
    if years.high < math.inf:
        time, unit = _in_years_or_months(years)
        return f"{_span(time)} {unit}s"
    return f"{large(round_down(years.low))} years to never" if years.low else "at once to never"


def _rounded_sum(figure: Sourced) -> Sourced:
    """The value keeps a third digit where it deserves one, so that sums side by side add up."""
    is_sharp = figure.high - figure.low < _SHARP * abs(figure.value)
    return replace(rounded_figure(figure, 2), value=rounded_figure(figure, 2 + is_sharp).value)


def _in_years_or_months(years: Sourced) -> tuple[Sourced, str]:
    if years.value < 1:
        return rounded_figure(mapped(years, lambda value: 12 * value), 2), "month"
    return rounded_figure(years, 2), "year"


def _at_most(yearly: float) -> str:
    if yearly <= 1:
        return _once_in(round_down(1 / yearly))
    return f"{large(round_up(yearly))} times a year"


def _once_in(years: float) -> str:
    return "once a year" if years == 1 else f"once in {large(years, _AS_ROUNDED)} years"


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
