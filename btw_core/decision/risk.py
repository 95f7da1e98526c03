"""Risk measures of a size law."""

import math
from dataclasses import dataclass

from btw_core.parameters import HORIZON, THRESHOLD
from btw_core.theory.law import CascadeLaw
from btw_core.theory.state import State

from .cost import Cost

LEVELS = (0.99, 0.999, 0.9999)


@dataclass(frozen=True)
class Catastrophe:
    """A cascade of more than `threshold` topplings, feared over a horizon of so many drops."""

    threshold: float = THRESHOLD.default
    horizon: float = HORIZON.default

    def __post_init__(self) -> None:
        object.__setattr__(self, "threshold", THRESHOLD.check(self.threshold))
        object.__setattr__(self, "horizon", HORIZON.check(self.horizon))

    def within_horizon(self, chance: float) -> float:
        """The chance of at least one, given the chance per drop, if drops were independent."""
        return 1.0 if chance >= 1 else -math.expm1(self.horizon * math.log1p(-chance))


@dataclass(frozen=True)
class Risk:
    """What a state risks. Chances and costs are per drop.

    `quantiles` and `shortfalls` are by level: 0.99, 0.999 and 0.9999. The shortfall is the mean
    size of the worst 1 − level of all drops. Small events end at the threshold, and `benefit`,
    which is negative, is what quiet drops earn.
    """

    exceedance: float
    return_period: float
    horizon_chance: float
    quantiles: dict[float, float]
    shortfalls: dict[float, float]
    expected_cost: float
    benefit: float
    small_cost: float
    large_cost: float


def assess(state: State, cost: Cost, catastrophe: Catastrophe) -> Risk:
    """The risk measures of a state.

    >>> from btw_core import PowerCost, solve
    >>> risk = assess(solve(0.05, mu=0.05), PowerCost(), Catastrophe(threshold=999, horizon=100))
    >>> round(risk.return_period), round(risk.horizon_chance, 3)
    (732, 0.128)
    """
    law, first_large = state.law("size"), int(catastrophe.threshold) + 1
    exceedance = float(law.tail(first_large))
    quantiles = {level: law.quantile(level) for level in LEVELS}
    damage, large = cost.expected(law, 1), cost.expected(law, first_large)
    return Risk(
        exceedance,
        1 / exceedance if exceedance else math.inf,
        catastrophe.within_horizon(exceedance),
        quantiles,
        {level: _shortfall(law, level, size) for level, size in quantiles.items()},
        damage + state.mu - 1,
        state.mu - 1,
        damage - large,
        large,
    )


def _shortfall(law: CascadeLaw, level: float, quantile: float) -> float:
    """Sizes are whole, so the worst share takes only part of the drops at the quantile."""
    beyond = law.expectation(lambda sizes: sizes - quantile, int(quantile) + 1)
    return quantile + beyond / (1 - level)
