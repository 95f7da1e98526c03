"""The 1-in-10,000 cascade, from a simulation."""

import math
from dataclasses import dataclass

import numpy as np

from btw_core.decision.scenario import RARE_LEVEL

from .result import SimulationResult

_CHANCE = 1 - RARE_LEVEL
_FEWEST_DROPS = round(10 / _CHANCE)  # Ten of them then lie beyond that size.


@dataclass(frozen=True)
class RareSize:
    """A simulated 1-in-10,000 cascade, with its 95% interval."""

    size: int
    low: int
    high: int


def rare_size(result: SimulationResult) -> RareSize | None:
    """The size that one drop in 10,000 exceeds, or `None` if there are too few drops to tell."""
    if result.drops < _FEWEST_DROPS:
        return None
    histogram = result.histogram()
    tail = histogram.tail
    chances = np.append(tail.value, 0)

    def last_bin_above(chance: float) -> int:
        return int(np.flatnonzero(chances > chance)[-1])

    def exceeded_with(chance: float) -> int:
        index = last_bin_above(chance)
        share = (chances[index] - chance) / (chances[index] - chances[index + 1])
        first, width = histogram.edges[index], np.diff(histogram.edges)[index]
        return min(int(first + min(share * width, width - 1)), result.largest_size)

    # The scatter between piles allows for correlations, but is itself noisy in so thin a tail.
    index = last_bin_above(_CHANCE)
    relative = max(tail.error[index] / tail.value[index], 1 / math.sqrt(_CHANCE * result.drops))
    factor = math.exp(1.96 * relative)
    return RareSize(*(exceeded_with(_CHANCE * scale) for scale in (1, factor, 1 / factor)))
