"""Simulated numbers with errors from the scatter between independent piles."""

from dataclasses import dataclass
from functools import cache
from typing import Generic, TypeVar

import numpy as np
import scipy

from btw_core._arrays import Counts, Floats

_Value = TypeVar("_Value", float, Floats)
# With fewer events than this, a chance has no useful error bar.
ENOUGH_TO_MEASURE = 10


@dataclass(frozen=True, eq=False)
class Estimate(Generic[_Value]):
    """A simulated number, or an array of them, with its standard error.

    Attributes
    ----------
    value : float or ndarray
        The estimate.
    error : float or ndarray
        Its standard error, from the scatter between independent piles. It is scaled so that
        `value ± 1.96 * error` is a 95% interval.

    Examples
    --------
    The mean size is exactly 1/(3ε), and a simulation agrees within its error:

    >>> from btw_core import simulate
    >>> size = simulate(0.05, nodes=1000, cascades=100_000).mean("size")
    >>> abs(size.value - 1 / (3 * 0.05)) < 4 * size.error
    True
    """

    value: _Value
    error: _Value


def ratio(numerators: Counts | Floats, denominators: Counts | Floats) -> Estimate[Floats]:
    """Σx/Σn over piles (the first axis), whose runs may differ in length. NaN where Σn is 0."""
    piles = len(numerators)
    total = denominators.sum(axis=0)
    with np.errstate(invalid="ignore", divide="ignore"):
        value = numerators.sum(axis=0) / total
        scatter = ((numerators - value * denominators) ** 2).sum(axis=0)
        return Estimate(value, _student(piles) * np.sqrt(scatter * piles / (piles - 1)) / total)


@cache
def _student(piles: int) -> float:
    """Student's factor, which widens an error from few piles so that ±1.96 errors cover 95%."""
    return float(scipy.special.stdtrit(piles - 1, 0.975) / scipy.special.ndtri(0.975))


def scalar_ratio(numerators: Counts | Floats, denominators: Counts | Floats) -> Estimate[float]:
    """`ratio` for arrays with one number for each pile."""
    estimate = ratio(numerators, denominators)
    return Estimate(float(estimate.value), float(estimate.error))


def is_measured(chance: Estimate[float]) -> bool:
    """Whether enough events stand behind a chance for it to be quoted with its error."""
    return chance.value > 0 and chance.value**2 >= ENOUGH_TO_MEASURE * chance.error**2


def poisson_interval(events: float) -> tuple[float, float]:
    """The 95% interval of the number of events to expect, given a count."""
    low, high = scipy.special.gammaincinv([events or 1, events + 1], [0.025, 0.975]).tolist()
    return (low if events else 0.0), high


def upper_bound(chance: Estimate[float]) -> float:
    """A chance too rare to measure is below this. With no event it is 3.7 over the drops."""
    if not chance.error:
        return chance.value
    # The error says how much each event stands for. With none, it is the chance of one drop.
    each = chance.error**2 / chance.value if chance.value else chance.error
    return min(1.0, each * poisson_interval(chance.value / each)[1])
