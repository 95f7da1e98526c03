"""The paper's cascade laws when a full node's neighbours are full independently.

All depend on φ₂₂ through `gap` = 1 − 2(1 − ε)φ₂₂, the distance of the branching factor from 1.
"""

import math
from functools import partial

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


def branching_law(of: str, epsilon: float, mu: float, gap: float) -> CascadeLaw:
    """The law of size, area or size − area over all drops."""
    endless = mu * (1 - ((1 + gap) / (1 - gap)) ** 3) if gap < 0 else 0.0
    return CascadeLaw(partial(_table, of, epsilon, mu, gap), decay_rate(of, gap), endless)


def decay_rate(of: str, gap: float) -> float:
    """−ln 4p(1 − p), which sets the cutoff near criticality. Size − area always dies fast."""
    return math.inf if of == "excess" or gap == 1 else -math.log1p(-gap * gap)


def table_given_cascade(of: str, epsilon: float, gap: float, length: int) -> Floats:
    """The pmf below `length`, given that the root topples."""
    p = (1 - gap) / 2
    if of != "area":
        return cascade_series(1 - epsilon, p, int(of == "excess"), length)
    # Successive ratios of 3/(2a + 1) · C(2a + 1, a − 1) · pᵃ⁻¹ (1 − p)ᵃ⁺², which solves Eq. (1).
    area = np.arange(1, length - 1)
    ratios = (1 - gap * gap) * (area + 0.5) * (area + 1) / (area * (area + 3))
    return np.append(0.0, np.cumprod(np.append((1 - p) ** 3, ratios)))


def _table(of: str, epsilon: float, mu: float, gap: float, length: int) -> Floats:
    table = mu * table_given_cascade(of, epsilon, gap, length)
    table[0] += 1 - mu
    return table
