"""The size that a given share of drops exceeds, from a simulation."""

import math
from dataclasses import dataclass

import numpy as np

from btw_core.measures.catastrophe import RARE_LEVEL

from .histogram import Histogram
from .result import SimulationResult

_FEWEST_BEYOND = 10


@dataclass(frozen=True)
class RareSize:
    """A simulated quantile of size, with its 95% interval."""

    size: int
    low: int
    high: int


def rare_size(result: SimulationResult) -> RareSize | None:
    """The size that one drop in 10,000 exceeds, or `None` if there are too few drops to tell."""
    return size_at_level(result.histogram(), result.largest_size, RARE_LEVEL)


def size_at_level(histogram: Histogram, largest: int, level: float) -> RareSize | None:
    """The size that this share of drops stays within, or `None` if too few lie beyond it."""
    drops, rare = int(histogram.counts.sum()), 1 - level
    if drops < round(_FEWEST_BEYOND / rare):
        return None
    tail = histogram.tail
    chances = np.append(tail.value, 0)

    def last_bin_above(chance: float) -> int:
        return int(np.flatnonzero(chances > chance).max(initial=0))

    def exceeded_with(chance: float) -> int:
        index = last_bin_above(chance)
        share = (chances[index] - chance) / (chances[index] - chances[index + 1])
        first, width = histogram.edges[index], np.diff(histogram.edges)[index]
        return min(int(first + min(share * width, width - 1)), largest)

    # The scatter between piles allows for correlations, but is itself noisy in so thin a tail.
    index = last_bin_above(rare)
    relative = max(tail.error[index] / tail.value[index], 1 / math.sqrt(rare * drops))
    factor = math.exp(1.96 * relative)
    return RareSize(*(exceeded_with(rare * scale) for scale in (1, factor, 1 / factor)))
