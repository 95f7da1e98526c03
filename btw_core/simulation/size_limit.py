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
    """At most `nodes` are added by each wave, and another follows with chance `repeat` at most."""

    nodes: int
    repeat: float

    def chance_above(self, threshold: int) -> float:
        """No control can make a larger share of drops exceed the threshold."""
        return float(self.repeat ** (threshold // self.nodes))

    def cost_beyond(self, size: int, cost: Cost) -> float:
        """The most that a cascade which has passed a size can cost, on average."""
        if not self.repeat:
            return float(cost(self.nodes))
        # The wave under way ends, the next may be certain by then, and the rest are geometric.
        waves = 2 + _POINTS / -math.log(self.repeat)
        return float(_WEIGHTS @ cost(size + self.nodes * waves))


def size_limit(nodes: int, least_loss: float, of: str) -> SizeLimit:
    """A repeat needs two grains to survive: two coming back, or one going out and back."""
    return SizeLimit(nodes, 0.0 if of == Quantity.AREA else (1 - least_loss) ** 2)
