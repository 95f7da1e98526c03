"""The ε at which a system's simulated law of damage makes a record likeliest."""

import math
from typing import NamedTuple

import numpy as np
import scipy

from btw_core._arrays import Counts, Floats
from btw_core.errors import InputError
from btw_core.measures.estimate import poisson_interval
from btw_core.measures.sourced import Z_95

from .damage_laws import EPSILONS, SimulatedLaws
from .floor import LEAST_EVENTS
from .goodness import SAMPLES, Goodness, goodness_of

_BINS_A_DECADE, _POINTS = 12, 1200
_LEAST_SIMULATED = 200  # Events above the floor, for a run's law to be used.
_FALL = 0.3  # Of the chance from bin to bin, past a run's largest event.
_SLACK = 1e-12
_CHECK_UNIT = "Check that the record and the system's values are in the same unit."


class EpsilonFit(NamedTuple):
    """`drops` is how many the whole record stands for. `shares` of its events exceed `sizes`."""

    epsilon: float
    interval: tuple[float, float]
    drops: float
    drops_interval: tuple[float, float]
    goodness: Goodness
    sizes: Floats
    shares: Floats


def fit_epsilon(sizes: Floats, floor: float, laws: SimulatedLaws, seed: int) -> EpsilonFit:
    """`sizes` are at or above the floor, in rising order.

    The simulator knows damage only by bin, so events count from the first bin's edge that is not
    below the floor. That is exact even if all nodes have the same value.
    """
    edges = _edges(laws.sizes, floor)
    bounds, above = laws.sizes[edges], laws.above[:, edges]
    used = int(np.cumprod(above[:, 0] >= _LEAST_SIMULATED).sum()) if len(edges) > 2 else 0
    if used < 3:
        raise InputError(f"The system hardly ever has events as large as the floor. {_CHECK_UNIT}")
    counts = -np.diff(len(sizes) - np.searchsorted(sizes, bounds * (1 + _SLACK)), append=0)
    if (events := int(counts.sum())) < LEAST_EVENTS / 2:
        raise InputError(
            f"Hardly any of the record's events is larger than a single node's value. {_CHECK_UNIT}"
        )

    simulated, grid = (
        np.log(EPSILONS[:used]),
        np.geomspace(EPSILONS[0], EPSILONS[used - 1], _POINTS),
    )
    by_run = np.log(_bin_counts(above[:used]) / laws.drops[:used, None])
    log_chances = scipy.interpolate.PchipInterpolator(simulated, by_run)(np.log(grid))
    log_reach = scipy.special.logsumexp(log_chances, axis=1)  # That a drop gives such an event.
    log_shares = log_chances - log_reach[:, None]
    likelihood = log_shares @ counts
    best = int(likelihood.argmax())

    # The runs are samples too, and their noise counts against a long record.
    noise = 1 + events / np.interp(math.log(grid[best]), simulated, above[:used, 0])
    low, high = np.flatnonzero(2 * (likelihood[best] - likelihood) <= Z_95**2 * noise)[[0, -1]]
    _refuse_edges(low == 0, high == _POINTS - 1, grid[-1])
    low, high = low - 1, high + 1

    shares = np.exp(log_shares)
    samples = np.random.default_rng(seed).multinomial(events, shares[best], SAMPLES)
    refitted = shares[(samples @ log_shares.T).argmax(axis=1)]
    distances = _distance(samples, refitted) * math.sqrt(noise)
    return EpsilonFit(
        float(grid[best]),
        (float(grid[low]), float(grid[high])),
        *_drops(events, log_reach[best], log_reach[low : high + 1]),
        goodness_of(float(_distance(counts, shares[best])), distances),
        bounds,
        np.cumsum(shares[best, ::-1])[::-1] * events / len(sizes),
    )


def _edges(sizes: Floats, floor: float) -> Counts:
    """The places among `sizes` of wider bins, which hold enough of each run to be smooth."""
    first = int(np.searchsorted(sizes, floor * (1 - _SLACK)))
    ranks = np.floor(_BINS_A_DECADE * np.log10(sizes[first:] / sizes[first:][:1]) + 1e-9)
    return first + np.unique(ranks, return_index=True)[1]


def _bin_counts(above: Counts) -> Floats:
    """An empty bin gets half an event, and ever less past the largest, so nothing is impossible."""
    counts = -np.diff(above, axis=1, append=0)
    past = np.cumsum(above == 0, axis=1)
    return np.where(counts > 0, counts, 0.5 * _FALL ** np.maximum(past - 1, 0))


def _distance(counts: Counts, shares: Floats) -> Floats:
    gaps = np.cumsum(counts / counts.sum(axis=-1, keepdims=True) - shares, axis=-1)
    return np.asarray(np.abs(gaps).max(axis=-1))


def _drops(events: int, log_reach: float, within: Floats) -> tuple[float, tuple[float, float]]:
    """The count of events and their sizes are independent, so their doubts add in quadrature."""
    drops = events / math.exp(log_reach)
    fewer, more = (math.log(end / events) for end in poisson_interval(events))
    down = math.hypot(fewer, within.max() - log_reach)
    up = math.hypot(more, log_reach - within.min())
    return drops, (drops / math.exp(down), drops * math.exp(up))


def _refuse_edges(is_low: bool, is_high: bool, highest: float) -> None:
    if is_low and is_high:
        raise InputError(
            "The record fits every ε about equally well; it needs more events, or a lower floor."
        )
    if is_low:
        raise InputError(
            "The fit is at the edge of the range: the record has as many large events as the "
            f"system has at ε = {EPSILONS[0]:g}, the lowest tried, or more. {_CHECK_UNIT}"
        )
    if is_high:
        raise InputError(
            "The fit is at the edge of the range: the record has as few large events as the system "
            f"has at ε = {highest:.2g}, the highest at which it reaches the floor often enough, or "
            f"fewer. {_CHECK_UNIT} A lower floor may help."
        )
