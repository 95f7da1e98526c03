"""All that advice depends on, besides the system."""

import math
from dataclasses import dataclass, field, replace
from typing import Self

from btw_core.changes import Change
from btw_core.control import Control, is_aimed, is_uncontrolled
from btw_core.errors import InputError
from btw_core.measures.catastrophe import Catastrophe
from btw_core.measures.cost import Cost, Loss
from btw_core.measures.terms import Terms
from btw_core.measures.units import PRICED, Priced, Units, has_rate, price_of
from btw_core.parameters import BUDGET, CEILING, COUNT, HORIZON, PRICE, Quantity
from btw_core.system import Intervention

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
    aim_price: float | None = None
    units: Units = field(default_factory=Units)
    steering: bool = True  # Whether any control may be advised.
    worthwhile: bool = False  # Whether nodes and links must earn their place.
    local_rules: bool = False  # Whether steering includes the rules that move load locally.
    # These two follow from the units.
    steer_price: float | None = None
    drops_per_year: float | None = None

    def in_units(self, drops_per_year: float | None) -> Self:
        """With the horizon, cost and prices of each drop that the units come to."""
        units, question = self.units, replace(self, drops_per_year=drops_per_year)
        if drops_per_year:
            horizon = min(max(1, round(units.years * drops_per_year)), int(HORIZON.high))
            question = replace(question, horizon=horizon)
        if units.unit_cost is None:
            return question
        node, link, steer, aim = (
            (buy / units.years + run) / drops_per_year if drops_per_year else None
            for buy, run in (price_of(units, lever) for lever in PRICED)
        )
        return replace(
            question,
            cost=Loss(units.unit_cost),
            constraints=replace(self.constraints, price=None),
            node_price=node,
            link_price=link,
            steer_price=steer,
            aim_price=aim,
        )

    def purchase_of(self, intervention: Intervention) -> float:
        """What it costs to buy, in money."""
        counts = pulled(intervention).items()
        return sum(count * price_of(self.units, lever).buy for lever, count in counts)

    def affordable(self, lever: Priced, count: int) -> int:
        """As many of them as the capital buys."""
        each, capital = price_of(self.units, lever).buy, self.units.capital
        return (
            min(count, math.floor(capital / each + 1e-9)) if each and capital is not None else count
        )

    def price_of_control(self, control: Control) -> float:
        """Of each drop, besides that of its force."""
        steering = (self.steer_price or 0) * (not is_uncontrolled(control))
        return steering + (self.aim_price or 0) * is_aimed(control)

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
        return self.steering and self.aiming and self.constraints.budget != 0

    @property
    def ceiling_per_drop(self) -> float | None:
        """The chance at each drop that would just meet the ceiling, if drops were independent."""
        ceiling = self.constraints.ceiling
        if ceiling is None or ceiling == 1:
            return None
        return -math.expm1(math.log1p(-ceiling) / self.horizon)


def refuse_overruled(question: Question, *, has_cost: bool, has_horizon: bool) -> None:
    """The units take the place of some arguments, which must not be passed over in silence."""
    prices = (
        question.constraints.price,
        question.node_price,
        question.link_price,
        question.aim_price,
    )
    if question.units.unit_cost is not None and (has_cost or any(prices)):
        raise InputError(
            "With a cost for each unit of damage, costs are in money. Leave out the cost function "
            "and the prices of each drop, and give what each lever costs to buy and to run."
        )
    if has_rate(question.units) and has_horizon:
        raise InputError("With a rate of drops or events, give the horizon as a number of years.")


def terms_of(question: Question) -> Terms:
    """The plain words for its figures, in its units."""
    counted = {Quantity.SIZE: "topplings"}.get(Quantity(question.of), "nodes")
    value = "damage" * (question.of == Quantity.DAMAGE)
    return Terms(
        topplings=counted, value=value, units=question.units, drops_per_year=question.drops_per_year
    )


def pulled(intervention: Intervention) -> dict[Priced, int]:
    """How many of each thing that has a price it takes."""
    return {
        Priced.NODE: len(intervention.protection.nodes),
        Priced.LINK: sum(change.b is not None for change in intervention.changes),
        Priced.STEER: int(not is_uncontrolled(intervention.control)),
        Priced.AIM: int(is_aimed(intervention.control)),
    }
