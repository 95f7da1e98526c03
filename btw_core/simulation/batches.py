"""Tallies kept in batches, whose scatter gives errors that allow for correlated cascades.

When the batches run out, neighbours merge and all grow twice as long, so memory stays level and
batches come to outlast any correlation.
"""

from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

from btw_core._arrays import Counts, Floats

from ._kernel import Tally

_BATCHES = 64

BINS_PER_DECADE = 40
# One bin for each value to 100, then logarithmic bins with an edge on every power of ten.
EDGES: Counts = np.concatenate(
    [np.arange(102), np.rint(10 ** (np.arange(81, 521) / BINS_PER_DECADE))]
).astype(np.int64)
_DEGREE_BINS = int(np.searchsorted(EDGES, 2**31))

_Value = TypeVar("_Value", float, Floats)


@dataclass(frozen=True, eq=False)
class Estimate(Generic[_Value]):
    """A simulated number, or an array of them, with its standard error."""

    value: _Value
    error: _Value


def ratio(numerators: Counts | Floats, denominators: Counts | Floats) -> Estimate[Floats]:
    """Σx/Σn over batches (the first axis), which may differ in length. NaN where Σn is 0."""
    batches = len(numerators)
    total = denominators.sum(axis=0)
    with np.errstate(invalid="ignore", divide="ignore"):
        value = numerators.sum(axis=0) / total
        scatter = ((numerators - value * denominators) ** 2).sum(axis=0)
        return Estimate(value, np.sqrt(scatter * batches / (batches - 1)) / total)


def scalar_ratio(numerators: Counts | Floats, denominators: Counts | Floats) -> Estimate[float]:
    """`ratio` for one number a batch."""
    estimate = ratio(numerators, denominators)
    return Estimate(float(estimate.value), float(estimate.error))


class Batches:
    """Between 32 and 64 consecutive batches of equally many drops, the last one still filling."""

    def __init__(self, classes: int) -> None:
        bins = len(EDGES) - 1
        self._arrays: tuple[NDArray[Any], ...] = (
            np.zeros((_BATCHES, 4, bins), np.int64),
            np.zeros((_BATCHES, 4, bins)),
            np.zeros((_BATCHES, bins)),
            np.zeros((_BATCHES, classes), np.int64),
            np.zeros((_BATCHES, classes, classes), np.int64),
            np.zeros((_BATCHES, 3, 4, 4), np.int64),
            np.zeros((_BATCHES, 2, _DEGREE_BINS * (classes == 2)), np.int64),
            np.zeros((_BATCHES, 3), np.int64),
        )
        self._length = 2

    def open(self, drops: int) -> tuple[Tally, int]:
        """The batch that the next drop belongs to, and the drop count at which it is full."""
        if drops == _BATCHES * self._length:
            for array in self._arrays:
                array[: _BATCHES // 2] = array[0::2] + array[1::2]
                array[_BATCHES // 2 :] = 0
            self._length *= 2
        index = drops // self._length
        tally = Tally(EDGES, *(array[index] for array in self._arrays))
        return tally, (index + 1) * self._length

    def snapshot(self, drops: int) -> Tally:
        """A copy of the batches in use, stacked on a first axis, without the bins never reached."""
        counts, sums, squares, *others = (a[: -(-drops // self._length)] for a in self._arrays)
        bins = max(101, int(np.flatnonzero(counts.any(axis=(0, 1))).max()) + 1)
        trimmed = (counts[..., :bins], sums[..., :bins], squares[..., :bins], *others)
        return Tally(EDGES[: bins + 1], *(array.copy() for array in trimmed))
