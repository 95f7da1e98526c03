"""What can be proved about the largest cascades on a finite network. See docs/advice.md.

A cascade runs in waves, each of which starts at the node that took the drop and topples no node
twice. Another wave follows only if that node gets back every grain that it shed.
"""

import math
from dataclasses import dataclass

import numpy as np

from btw_core.measures.cost import Cost
from btw_core.parameters import Quantity

_POINTS, _WEIGHTS = np.polynomial.laguerre.laggauss(24)


@dataclass(frozen=True)
class SizeLimit:
    """At most `wave` is added by each wave, and another follows with chance `repeat` at most."""

    wave: float
    repeat: float

    def chance_above(self, threshold: float) -> float:
        """No control can make a larger share of drops exceed the threshold."""
        return float(self.repeat ** (threshold // self.wave))

    def cost_beyond(self, size: float, cost: Cost) -> float:
        """The most that a cascade which has passed a size can cost, on average."""
        if not self.repeat:
            return float(cost(self.wave))
        # The wave under way ends, the next may be certain by then, and the rest are geometric.
        waves = 2 + _POINTS / -math.log(self.repeat)
        return float(_WEIGHTS @ cost(size + self.wave * waves))


def size_limit(whole: float, least_loss: float, of: str, directed_links: int = 0) -> SizeLimit:
    """`whole` is what all the nodes come to if each topples once."""
    if of != Quantity.SIZE:
        return SizeLimit(whole, 0.0)
    if directed_links:
        # There are no waves. But there is no more sand than links, and the chance that any grain of
        # it survives so many moves is at most a half.
        moves = math.ceil(math.log(2 * directed_links) / -math.log1p(-least_loss))
        return SizeLimit(directed_links * moves, 0.5)
    # A repeat needs two grains to survive: two coming back, or one going out and back.
    return SizeLimit(whole, (1 - least_loss) ** 2)
