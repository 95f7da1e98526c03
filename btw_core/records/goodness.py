"""How well a fitted law describes a record."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

SAMPLES = 1000
CLEAR_P, LEAST_P = 0.05, 0.01
# A long record rejects any model, so a law that is this close passes whatever p is.
CLOSE = 0.03


class Goodness(NamedTuple):
    """The Kolmogorov–Smirnov distance, and the share of the law's own samples that lie as far."""

    distance: float
    p_value: float

    @property
    def fits(self) -> bool:
        """Whether the law describes the record, at least roughly."""
        return self.p_value >= LEAST_P or self.distance <= CLOSE


def goodness_of(distance: float, of_samples: ArrayLike) -> Goodness:
    """Each sample must have been refitted. The record counts as one more, so p is never 0."""
    as_far = np.asarray(of_samples) >= distance * (1 - 1e-9)
    return Goodness(float(distance), (1 + int(as_far.sum())) / (1 + len(as_far)))
