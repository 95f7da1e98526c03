"""Risk measures of a size law."""

import math
from dataclasses import asdict, dataclass

from btw_core.errors import InputError
from btw_core.measures.catastrophe import LEVELS, Catastrophe
from btw_core.measures.cost import Cost
from btw_core.measures.tabular import Columns, Tabular, by_column
from btw_core.parameters import Quantity
from btw_core.theory.law import CascadeLaw
from btw_core.theory.state import State


@dataclass(frozen=True)
class Risk(Tabular):
    """Measures of the risk and cost of large cascades, as returned by `assess`.

    Attributes
    ----------
    exceedance : float
        The chance that a drop causes a catastrophe.
    return_period : float
        The mean number of drops for each catastrophe, 1/`exceedance`. It can be infinite.
    horizon_chance : float
        The chance of at least one catastrophe within the horizon, if drops were independent.
    quantiles : dict
        For each of the levels 0.99, 0.999 and 0.9999, the smallest size that at least that share of
        drops does not exceed.
    shortfalls : dict
        For the same levels, the mean size of the worst 1%, 0.1% and 0.01% of all drops.
    expected_cost : float
        The mean cost per drop, which is the sum of the next three.
    benefit : float
        The part that comes from quiet drops, μ − 1. It is a gain, and so never positive.
    small_cost : float
        The part that comes from cascades no larger than the threshold.
    large_cost : float
        The part that comes from catastrophes.

    Examples
    --------
    >>> from btw_core import Catastrophe, PowerCost, assess, solve
    >>> risk = assess(solve(0.05, mu=0.05), PowerCost(), Catastrophe(threshold=1000))
    >>> risk.quantiles
    {0.99: 55.0, 0.999: 1397.0, 0.9999: 7429.0}
    >>> [round(part, 2) for part in (risk.benefit, risk.small_cost, risk.large_cost)]
    [-0.95, 0.2, 1.53]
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

    def _columns(self) -> Columns:
        """One row of the attributes, with a column such as `quantile_0.99` for each level."""
        row = asdict(self)
        for name in ("quantile", "shortfall"):
            row |= {f"{name}_{level}": size for level, size in row.pop(f"{name}s").items()}
        return by_column(row)


def assess(state: State, cost: Cost, catastrophe: Catastrophe) -> Risk:
    """Measure how likely and how costly large cascades are in a stationary state.

    Parameters
    ----------
    state : State
        A result of `solve`, from any model but the empirical one.
    cost : PowerCost or TippingCost
        The cost of a cascade of each size.
    catastrophe : Catastrophe
        The size above which a cascade is a catastrophe, and the horizon.

    Returns
    -------
    Risk
        The chance of a catastrophe, the sizes of rare cascades, and the parts of the cost.

    Raises
    ------
    InputError
        If the state's model gives no distribution of size.

    Examples
    --------
    >>> from btw_core import Catastrophe, PowerCost, assess, solve
    >>> risk = assess(solve(0.05, mu=0.05), PowerCost(), Catastrophe(threshold=999, horizon=100))
    >>> round(risk.return_period), round(risk.horizon_chance, 3)
    (732, 0.128)
    """
    law, first_large = state.law("size"), size_threshold(catastrophe) + 1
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


def size_threshold(catastrophe: Catastrophe) -> int:
    """The threshold, for theory, which prices and ranks cascades by their size alone."""
    if catastrophe.of != Quantity.SIZE:
        raise InputError("Only a simulation can count a catastrophe by its area.")
    return int(catastrophe.threshold)


def _shortfall(law: CascadeLaw, level: float, quantile: float) -> float:
    """The mean size of the worst 1 − `level` of drops, which takes only some of those that tie."""
    beyond = law.expectation(lambda sizes: sizes - quantile, int(quantile) + 1)
    return quantile + beyond / (1 - level)
