"""A run's cascades in a form that is small enough to keep by the dozen, and to price again."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from btw_core._arrays import Counts, Floats
from btw_core.measures.estimate import Estimate, scalar_ratio
from btw_core.parameters import whole_if_possible

from .histogram import Histogram

# The fewest events from which an estimate and its error are trusted.
ENOUGH_EVENTS = 30
_TINY = 1e-30


@dataclass(frozen=True, eq=False)
class BinnedSizes:
    """The drops in each bin of size, area or damage, with the mean and deviation within it.

    The arrays count in whole `step`s, as a `Histogram`'s edges do. The methods use plain amounts.
    """

    edges: Counts
    by_pile: Counts
    means: Floats
    spreads: Floats
    step: float = 1

    @cached_property
    def counts(self) -> Counts:
        """The drops in each bin."""
        return np.asarray(self.by_pile.sum(axis=0))

    @property
    def drops(self) -> int:
        """All the drops, quiet ones included."""
        return int(self.counts.sum())

    @property
    def histogram(self) -> Histogram:
        """The counts alone."""
        return Histogram(self.edges, self.by_pile, self.step)

    def per_bin(self, function: Callable[[Floats], Floats]) -> Floats:
        """A function's mean in each bin, which is exact if it is quadratic across the bin."""
        # Only a quiet drop may count as 0, though a cascade can do no damage.
        least = np.where(self.edges[:-1] > 0, _TINY, 0)
        low, high = (np.maximum(self.means + side * self.spreads, least) for side in (-1, 1))
        return (function(self.step * low) + function(self.step * high)) / 2

    def amount(self, steps: float) -> float:
        """So many steps, without the noise of floating point, and as an `int` if that is whole."""
        return whole_if_possible(float(f"{steps * self.step:.15g}"))

    def first_step_above(self, threshold: float) -> int:
        """The fewest whole steps that are more than the threshold."""
        return math.floor(threshold / self.step * (1 + 1e-14)) + 1

    def by_pile_above(self, threshold: float) -> Counts:
        """Each pile's drops above a threshold that ends a bin."""
        above = self.edges[:-1] >= self.first_step_above(threshold)
        return np.asarray(self.by_pile[:, above].sum(axis=1))

    def threshold_exceeded_by(self, drops: float) -> float:
        """The largest threshold at the end of a bin that so many drops exceed, or else 0."""
        return self.amount(self.edges[self.first_bin_of_largest(drops)] - 1)

    def mean_of(self, per_bin: Floats) -> Estimate[float]:
        """The mean over all drops of a value for each bin."""
        return scalar_ratio(self.by_pile @ per_bin, self.by_pile.sum(axis=1))

    def is_spread_over_many(self, per_bin: Floats) -> bool:
        """Whether the effective number of cascades behind a total, (Σx)²/Σx², is enough."""
        counts, values = self.counts[1:], per_bin[1:]
        return bool(counts.any() and (counts @ values) ** 2 >= ENOUGH_EVENTS * (counts @ values**2))

    def first_bin_of_largest(self, drops: float) -> int:
        """The last bin but 0 that has at least so many drops in it and beyond it."""
        beyond = np.cumsum(self.counts[::-1])[::-1]
        return max(1, int(np.count_nonzero(beyond >= max(drops, 1))) - 1)


def binned(
    edges: Counts, by_pile: Counts, sums: Floats, squares: Floats, step: float = 1
) -> BinnedSizes:
    """From each pile's counts, and the sums of the values and their squares in each bin."""
    counts = by_pile.sum(axis=0)
    means = np.where(counts > 0, sums / np.maximum(counts, 1), edges[:-1])
    spreads = np.sqrt(np.maximum(squares / np.maximum(counts, 1) - means**2, 0))
    return BinnedSizes(edges, by_pile.copy(), means, spreads, step)
