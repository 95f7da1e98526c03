"""Simulated numbers with errors from the scatter between independent piles."""

from dataclasses import dataclass
from functools import cache
from typing import Generic, TypeVar

import numpy as np
from scipy.special import ndtri, stdtrit

from btw_core._arrays import Counts, Floats

_Value = TypeVar("_Value", float, Floats)


@dataclass(frozen=True, eq=False)
class Estimate(Generic[_Value]):
    """A simulated number, or an array of them, with its standard error."""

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
    """The scatter is itself uncertain; this widens it so that ±1.96 errors cover 95%."""
    return float(stdtrit(piles - 1, 0.975) / ndtri(0.975))


def scalar_ratio(numerators: Counts | Floats, denominators: Counts | Floats) -> Estimate[float]:
    """`ratio` for one number a pile."""
    estimate = ratio(numerators, denominators)
    return Estimate(float(estimate.value), float(estimate.error))
