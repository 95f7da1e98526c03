"""A number that says where it comes from, and how far it can be trusted."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from enum import StrEnum

from .estimate import Estimate

Z_95 = 1.96


class Source(StrEnum):
    """Where a number comes from, from the firmest to the least firm."""

    EXACT = "exact"
    SIMULATED = "simulated"
    EXTRAPOLATED = "extrapolated"
    MODEL = "model"
    BOUND = "bound"


@dataclass(frozen=True)
class Sourced:
    """A number with its 95% interval and its source.

    Attributes
    ----------
    value : float
        The best estimate. For a bound it is the bound itself, and no estimate.
    low : float
        The lower end of the interval. It equals `value` if the source is exact or a model.
    high : float
        The upper end, likewise.
    source : str
        `"exact"`, `"simulated"`, `"extrapolated"` (from a fitted tail that passed its check),
        `"model"` (the paper's theory) or `"bound"` (too rare to measure).
    proved : bool
        Whether a bound follows from the size of the network. Any other bound follows from the
        length of the run, and none from a fit.

    Examples
    --------
    >>> from btw_core import generate_network, recommend
    >>> network = generate_network("small-world", 200)
    >>> cost = recommend(network, 0.05, count=0, aiming=False, drops=50_000).alone.total_cost
    >>> cost.low < cost.value < cost.high, cost.source == "simulated"
    (True, True)
    """

    value: float
    low: float
    high: float
    source: Source
    proved: bool = False


def provenance(number: Sourced) -> str:
    """Its source in words, which for a bound include what it follows from."""
    if number.source is not Source.BOUND:
        return number.source.value
    return "bound by proof" if number.proved else "bound from the sample"


def certain(value: float, source: Source = Source.EXACT) -> Sourced:
    """A number that has no sampling error."""
    return Sourced(value, value, value, source)


def simulated(
    estimate: Estimate[float], least: float = -math.inf, most: float = math.inf
) -> Sourced:
    """An estimate with its 95% interval, for a quantity that cannot pass those limits."""
    value, reach = estimate.value, Z_95 * estimate.error
    low, high = max(least, value - reach), min(most, value + reach)
    return Sourced(min(max(value, low), high), low, high, Source.SIMULATED)


def mapped(number: Sourced, function: Callable[[float], float]) -> Sourced:
    """A function of the number, which must only rise or only fall."""
    low, high = sorted((function(number.low), function(number.high)))
    return replace(number, value=function(number.value), low=low, high=high)


def summed(*terms: Sourced) -> Sourced:
    """The sum of independent numbers, which is as firm as the least firm of them."""
    value = sum(term.value for term in terms)
    below = math.hypot(*(term.value - term.low for term in terms if term.low != term.value))
    above = math.hypot(*(term.high - term.value for term in terms if term.high != term.value))
    return Sourced(value, value - below, value + above, _least_firm(*terms))


def reciprocal(number: Sourced) -> Sourced:
    """One over a number that is not negative, such as a chance."""
    return mapped(number, lambda value: 1 / value if value else math.inf)


def difference(first: Sourced, second: Sourced) -> Sourced:
    """One independent number less another."""
    return summed(first, mapped(second, lambda value: -value))


def factor(chance: Sourced, against: Sourced) -> Sourced:
    """How many times one chance is another. If either is a bound, only the ends mean anything."""
    if Source.BOUND in (chance.source, against.source) or not (chance.low and against.low):
        low = _over(chance.low, against.high)
        high = _over(chance.high, against.low) if chance.high or against.low else math.inf
        return Sourced(_over(chance.value, against.value), low, high, Source.BOUND)
    return mapped(difference(mapped(chance, math.log), mapped(against, math.log)), math.exp)


def _over(numerator: float, denominator: float) -> float:
    return numerator and (numerator / denominator if denominator else math.inf)


def _least_firm(*numbers: Sourced) -> Source:
    return max((number.source for number in numbers), key=list(Source).index)
