"""All that advice depends on, besides the network."""

import math
from dataclasses import dataclass, replace

from btw_core.decision.advice import Constraints
from btw_core.decision.cost import Cost
from btw_core.decision.risk import Catastrophe
from btw_core.parameters import COUNT

# Larger, the paper's network gives much the same advice, and aimed runs take far longer to settle.
PAPERS_NODES = 10_000
PROTECTED_COUNT = replace(COUNT.within(0, COUNT.high), help="At most; 0 rules protection out.")


@dataclass(frozen=True)
class Question:
    """Already validated. The parameters of `recommend` explain each field."""

    epsilon: float
    cost: Cost
    constraints: Constraints
    threshold: int | None
    horizon: int
    of: str
    count: int
    shed: float
    node_price: float | None
    aiming: bool
    seed: int

    def catastrophe(self, suited: int) -> Catastrophe:
        """What counts as a catastrophe, given the size to use if the question names none."""
        threshold = suited if self.threshold is None else self.threshold
        return Catastrophe(threshold, self.horizon, self.of)

    @property
    def may_aim(self) -> bool:
        """An aim redirects drops even at no force, which a budget of 0 is meant to forbid."""
        return self.aiming and self.constraints.budget != 0

    @property
    def ceiling_per_drop(self) -> float | None:
        """The chance at each drop that would just meet the ceiling, if drops were independent."""
        ceiling = self.constraints.ceiling
        if ceiling is None or ceiling == 1:
            return None
        return -math.expm1(math.log1p(-ceiling) / self.horizon)
