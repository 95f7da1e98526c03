"""All that advice depends on, besides the system."""

import math
from dataclasses import dataclass, replace

from btw_core.changes import Change
from btw_core.measures.catastrophe import Catastrophe
from btw_core.measures.cost import Cost
from btw_core.parameters import BUDGET, CEILING, COUNT, PRICE

# Larger, the paper's network gives much the same advice, and aimed runs take far longer to settle.
PAPERS_NODES = 10_000
PROTECTED_COUNT = replace(COUNT.within(0, COUNT.high), help="At most; 0 rules protection out.")


@dataclass(frozen=True)
class Constraints:
    """The limits that `advise` must respect. A parameter left as `None` does not apply.

    Parameters
    ----------
    budget : float, optional
        The largest force allowed in either direction, from 0 to 10⁶.
    price : float, optional
        The cost added to each drop for each unit of force in either direction, from 0 to 10⁶.
    ceiling : float, optional
        The highest acceptable chance of a catastrophe within the horizon, from 10⁻¹⁵ to 1.

    Raises
    ------
    InputError
        If a parameter is not a number in its range.

    Examples
    --------
    >>> from btw_core import Constraints
    >>> Constraints(budget=2, ceiling=0.05)
    Constraints(budget=2.0, price=None, ceiling=0.05)
    """

    budget: float | None = None
    price: float | None = None
    ceiling: float | None = None

    def __post_init__(self) -> None:
        for parameter in (BUDGET, PRICE, CEILING):
            if (value := getattr(self, parameter.name)) is not None:
                object.__setattr__(self, parameter.name, parameter.check(value))


@dataclass(frozen=True)
class Question:
    """Already validated. The parameters of `recommend` explain each field."""

    epsilon: float
    cost: Cost
    constraints: Constraints
    threshold: float | None
    horizon: int
    of: str
    count: int
    shed: float
    node_price: float | None
    aiming: bool
    seed: int
    add: int = 0
    cut: int = 0
    link_price: float | None = None

    def price_of(self, changes: tuple[Change, ...]) -> float:
        """Of the links that are added or opened. Taking a node out has no price, only its loss."""
        return (self.link_price or 0) * sum(change.b is not None for change in changes)

    def catastrophe(self, suited: float) -> Catastrophe:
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
