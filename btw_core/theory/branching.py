"""The paper's cascade laws when a full node's neighbours are full independently.

All depend on φ₂₂ through `gap` = 1 − 2(1 − ε)φ₂₂, the distance of the branching factor from 1.
"""

import math
from functools import lru_cache, partial

import numpy as np

from btw_core._arrays import Floats

from ._series import cascade_series
from .law import CascadeLaw


def gap_of(epsilon: float, phi22: float) -> float:
    """1 minus the branching factor: 0 at criticality, negative past it."""
    return 1 - 2 * (1 - epsilon) * phi22


def phi22_of(epsilon: float, gap: float) -> float:
    """The inverse of `gap_of`."""
    return (1 - gap) / (2 * (1 - epsilon))


# Cached, since one dashboard request asks for the same few laws many times.
@lru_cache(maxsize=2048)
def branching_law(of: str, epsilon: float, mu: float, gap: float) -> CascadeLaw:
    """The law of size, area or size − area over all drops."""
    endless = mu * (1 - ((1 + gap) / (1 - gap)) ** 3) if gap < 0 else 0.0
    return CascadeLaw(partial(_table, of, epsilon, mu, gap), decay_rate(of, gap), endless)


def decay_rate(of: str, gap: float, branches: int = 2) -> float:
    """The tail's exponential rate near criticality, which is −ln 4p(1 − p) at degree 3.

    It is infinite for size − area, whose tail is short enough to tabulate.
    """
    if of == "excess" or gap == 1:
        return math.inf
    if branches == 2:
        return -math.log1p(-gap * gap)
    return -math.log1p(-gap) - (branches - 1) * math.log1p(gap / (branches - 1))


def table_given_cascade(
    of: str, epsilon: float, gap: float, length: int, branches: int = 2
) -> Floats:
    """The pmf below `length`, given that the root topples, at degree `branches` + 1."""
    p = (1 - gap) / branches
    if of != "area":
        return cascade_series(1 - epsilon, p, branches, int(of == "excess"), length)
    # Successive ratios of d/n · P(Binomial(n, p) = a − 1), n = (d − 1)a + 1, which solves Eq. (1).
    area, steps = np.arange(1.0, length - 1), np.arange(1, branches)[:, None]
    tries = branches * area + 1
    ratios = (
        tries / area * p * np.prod((1 - p) * (tries + steps) / (tries - area + 1 + steps), axis=0)
    )
    return np.append(0.0, np.cumprod(np.append((1 - p) ** (branches + 1), ratios)))


def _table(of: str, epsilon: float, mu: float, gap: float, length: int) -> Floats:
    table = mu * table_given_cascade(of, epsilon, gap, length)
    table[0] += 1 - mu
    return table
