"""Sizes beyond a sample, from a fit of s^(−3/2)·exp(−s/cutoff) to its largest cascades."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import scipy

from btw_core._arrays import Floats
from btw_core.measures.sourced import Z_95, Source, Sourced
from btw_core.simulation.binned_sizes import BinnedSizes

# The fit takes the largest 0.1% of drops, or else this many. While the held-out cascades prove
# rarer than it predicts, it starts again further out.
_TAIL_SHARE, _SHORTER_TAILS = 1e-3, (1000, 300)
_FEWEST_EVENTS = 200
# The check refits without the first of these shares of the tail, and predicts them all.
_HELD_OUT = (0.1, 0.01, 0.001)
# The errors by which they may be rarer than predicted, or more common, which is worse.
_MOST_RARER, _MOST_COMMONER = 3.0, 2.5
_STEPS = np.linspace(0, 1, 400) ** 2
_REACH = 50  # In cutoffs.


@dataclass(frozen=True, eq=False)
class _Form:
    """The fit with some terms set free, as one Newton step from the plain fit."""

    terms: list[int]  # Rows of `_terms`.
    means: Floats
    step: Floats
    covariance: Floats

    def log_range(self, beyond: Floats) -> tuple[float, float]:
        """How the logarithm of a total could differ, if it weights the terms to these means."""
        slope = beyond[self.terms] - self.means
        shift, error = float(slope @ self.step), math.sqrt(abs(slope @ self.covariance @ slope))
        return shift - Z_95 * error, shift + Z_95 * error


@dataclass(frozen=True, eq=False)
class TailFit:
    """The law of the `share` of drops whose size is at least `start`.

    A fit that has not `passed` its check may guide a search, and must never be quoted.
    """

    start: int
    rate: float  # 1/cutoff.
    share: float
    events: int
    plain: _Form
    free_exponent: _Form
    bending: _Form  # A finite network bends the tail down, by a term in s².
    step: float  # The unit of `start`, `rate` and `first`.
    passed: bool = False

    def total(self, first: int, weight: Callable[[Floats], Floats] = np.ones_like) -> Sourced:
        """The mean over all drops of a weight on sizes from `first` up; by default, their chance.

        Its range covers what a free exponent or a bending tail would give.
        """
        first = max(first, self.start)
        sizes, masses = _law(first, self.rate)
        masses = masses * weight(self.step * sizes)
        if not masses.sum() > 0:
            return Sourced(0.0, 0.0, 0.0, Source.EXTRAPOLATED)
        relative = masses.sum() / _law(self.start, self.rate)[1].sum()
        centre = math.log(self.share * relative) - self.rate * (first - self.start)
        beyond = _terms(sizes, self.start, self.rate) @ masses / masses.sum()
        ends = [*self.plain.log_range(beyond), *self.free_exponent.log_range(beyond)]
        counting = Z_95 / math.sqrt(self.events)
        low, high = min(*ends, self.bending.log_range(beyond)[0]) - counting, max(ends) + counting
        value, low, high = (math.exp(min(centre + end, 300)) for end in (0, low, high))
        return Sourced(value, low, high, Source.EXTRAPOLATED)


def fit_tail(sample: BinnedSizes) -> TailFit | None:
    """The fit by maximum likelihood, or `None` if the largest cascades show no cutoff."""
    cascades, fit = sample.drops - int(sample.counts[0]), None
    longest = min(max(_TAIL_SHARE * sample.drops, _SHORTER_TAILS[0]), cascades / 5)
    for events in (longest, *(fewer for fewer in _SHORTER_TAILS if fewer < longest)):
        first = sample.first_bin_of_largest(events)
        if (rate := _rate(sample, first, len(sample.counts))) is None:
            continue
        fit = _fitted(sample, first, rate)
        # A free exponent that comes out steeper means a tail that outlasts the fit.
        steeper = -fit.free_exponent.step[1] / math.sqrt(
            abs(fit.free_exponent.covariance[1, 1]) or 1
        )
        surprises = np.append(_surprises(sample, first), steeper)
        if surprises.max() > _MOST_COMMONER:
            break
        if surprises.min() >= -_MOST_RARER:
            return replace(fit, passed=True)
    return fit


def _law(first: int, rate: float, end: float = math.inf) -> tuple[Floats, Floats]:
    """Sizes in blocks from `first` to before `end`, with masses in units of exp(−rate·first)."""
    edges = np.unique(np.rint(min(_REACH / rate + 1, end - first) * _STEPS))
    offsets = (edges[:-1] + edges[1:] - 1) / 2
    return first + offsets, np.diff(edges) * (first + offsets) ** -1.5 * np.exp(-rate * offsets)


def _terms(sizes: Floats, start: int, rate: float) -> Floats:
    scaled = rate * (sizes - start)
    return np.array([scaled, np.log(sizes / start), scaled**2])


def _rate(sample: BinnedSizes, first: int, end: int) -> float | None:
    """The rate at which the law's mean over these bins is the sample's, which is the likeliest."""
    counts = sample.counts[first:end]
    if np.count_nonzero(counts) < 2:
        return None
    mean = np.average(sample.means[first:end], weights=counts)
    limit = math.inf if end == len(sample.counts) else float(sample.edges[end])

    def excess(log_rate: float) -> float:
        sizes, masses = _law(int(sample.edges[first]), math.exp(log_rate), limit)
        return float(sizes @ masses / masses.sum() - mean)

    slowest, fastest = -math.log(sample.edges[-1]), 3.0
    if not excess(slowest) > 0 > excess(fastest):
        return None
    return math.exp(scipy.optimize.brentq(excess, slowest, fastest, xtol=1e-5))


def _surprises(sample: BinnedSizes, first: int) -> Floats:
    """By how many errors the held-out counts exceed what a fit to the rest predicts."""
    start, events = int(sample.edges[first]), int(sample.counts[first:].sum())
    cuts = [sample.first_bin_of_largest(share * events) for share in _HELD_OUT]
    rate = _rate(sample, first, cuts[0])
    if rate is None or events < _FEWEST_EVENTS:
        return np.array([math.inf])
    sizes, masses = _law(start, rate, float(sample.edges[cuts[0]]))
    kept, mean = sample.counts[first : cuts[0]].sum(), sizes @ masses / masses.sum()
    variance = (sizes - mean) ** 2 @ masses / masses.sum()
    surprises = []
    for cut in cuts:
        far_sizes, far_masses = _law(edge := int(sample.edges[cut]), rate)
        expected = kept * far_masses.sum() / masses.sum() * math.exp(-rate * (edge - start))
        seen, lever = sample.counts[cut:].sum(), far_sizes @ far_masses / far_masses.sum() - mean
        error = math.sqrt((1 + lever**2 / variance) / kept + 2 / (seen + expected + 1))
        surprises.append(math.log((seen + 0.5) / (expected + 0.5)) / error)
    return np.array(surprises)


def _fitted(sample: BinnedSizes, first: int, rate: float) -> TailFit:
    start, counts = int(sample.edges[first]), sample.counts[first:]
    events, (sizes, masses) = int(counts.sum()), _law(start, rate)
    terms = _terms(sizes, start, rate)
    means, covariance = terms @ masses / masses.sum(), np.cov(terms, aweights=masses, ddof=0)
    seen = sample.per_bin(lambda s: _terms(np.maximum(s / sample.step, 1), start, rate))
    seen = seen[:, first:] @ counts

    def form(*rows: int) -> _Form:
        own, inverse = list(rows), np.linalg.pinv(covariance[np.ix_(rows, rows)])
        return _Form(own, means[own], inverse @ (seen / events - means)[own], inverse / events)

    forms = form(0), form(0, 1), form(0, 2)
    return TailFit(start, rate, events / sample.drops, events, *forms, sample.step)
