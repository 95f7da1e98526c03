"""The density x^(−3/2)·exp(−x/cutoff) above a floor.

Sizes are in units of the floor here, and the law's one parameter is `rate`, the floor ÷ the cutoff.
"""

import math

import numpy as np
import scipy

from btw_core._arrays import Floats
from btw_core.measures.sourced import Z_95

from .goodness import SAMPLES, Goodness, goodness_of

_LEAST_RATE, _MOST_RATE = 1e-70, 1e4
# The distance of a longer sample just shrinks as 1/√n.
_LONGEST_SAMPLE = 10_000
_MOST_DRAWS = 300 * _LONGEST_SAMPLE


def survival(sizes: Floats, rate: float) -> Floats:
    """The share of events at or above each size."""
    scaled = _tail_factor(rate * sizes) / _tail_factor(np.array(rate))
    return np.asarray(np.exp(-rate * (sizes - 1)) / np.sqrt(sizes) * scaled)


def fitted_rate(sizes: Floats) -> float:
    """The likelihood is greatest where the law has the mean of the sizes."""
    mean = float(np.clip(sizes.mean(), _mean(_MOST_RATE / 2), _mean(2 * _LEAST_RATE)))
    ends = math.log(_LEAST_RATE), math.log(_MOST_RATE)
    return math.exp(scipy.optimize.brentq(lambda own: _mean(math.exp(own)) / mean - 1, *ends))


def interval_factor(rate: float, events: int) -> float:
    """The 95% interval reaches this factor each way, by the likelihood's curvature."""
    mean = _mean(rate)
    mean_square = (mean + 1 / float(_tail_factor(np.array(rate)))) / (2 * rate)
    return math.exp(Z_95 / (rate * math.sqrt(events * (mean_square - mean**2))))


def shows_cutoff(rate: float, events: int) -> bool:
    """Whether the fit is significantly likelier than a power law with no cutoff at all."""
    gain = -rate * (_mean(rate) - 1) - math.log(_tail_factor(np.array(rate)))
    return 2 * events * gain > Z_95**2


def goodness(sizes: Floats, rate: float, seed: int) -> Goodness:
    """Of sizes in rising order, against samples from the fitted law."""
    random, length = np.random.default_rng(seed), min(len(sizes), _LONGEST_SAMPLE)
    # Minus the logarithm of an event's survival is exponential, so a table of it gives samples.
    excess = np.geomspace(1e-7 / (1 + rate), 40 / rate, 4000)
    table = np.log(-np.log(survival(1 + excess, rate))), np.log(excess)
    distances = []
    for _ in range(min(SAMPLES, _MOST_DRAWS // length)):
        draws = np.sort(random.standard_exponential(length))
        sample = 1 + np.exp(np.interp(np.log(draws), *table))
        distances.append(_distance(sample, fitted_rate(sample)) * math.sqrt(length / len(sizes)))
    return goodness_of(_distance(sizes, rate), distances)


def _distance(sizes: Floats, rate: float) -> float:
    gaps = survival(sizes, rate) - np.arange(len(sizes))[::-1] / len(sizes)
    return float(max(gaps.max(), 1 / len(sizes) - gaps.min()))


def _tail_factor(x: Floats) -> Floats:
    """Γ(−1/2, x) ÷ (2·exp(−x)/√x), which falls from 1 and does not underflow."""
    return np.asarray(1 - np.sqrt(np.pi * x) * scipy.special.erfcx(np.sqrt(x)))


def _mean(rate: float) -> float:
    scaled = math.sqrt(math.pi * rate) * float(scipy.special.erfcx(math.sqrt(rate)))
    return scaled / (2 * rate * (1 - scaled))
