"""The user's own units: years, what damage is called and costs, and the price of each lever."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from enum import StrEnum
from typing import Any, NamedTuple

from btw_core.errors import InputError
from btw_core.parameters import Money, Number, Text


class Priced(StrEnum):
    """The things that can be bought and run. Aiming is paid for on top of steering."""

    NODE = "node"
    LINK = "link"
    STEER = "steer"
    AIM = "aim"


class Price(NamedTuple):
    """To buy once, and to run for a year."""

    buy: float
    run: float


PRICED = {
    Priced.NODE: "a protected node",
    Priced.LINK: "a changed link",
    Priced.STEER: "steering",
    Priced.AIM: "aiming",
}
_MOST_MONEY = 1e15
UNIT = Text("unit", "The unit", "Unit of damage", "What it is called, such as MW.", 20)
CURRENCY = Text("currency", "The currency", "Currency", "Such as € or CHF.", 5)
UNIT_COST = Money(
    "unit-cost",
    "The cost",
    "Cost of damage",
    "What one unit of damage costs.",
    1000,
    1e-9,
    _MOST_MONEY,
)
DROPS_PER_YEAR = Number(
    "drops-per-year", "The rate", "Drops a year", "How many drops make a year.", 365, 1, 1e12
)
EVENTS_PER_YEAR = Number(
    "events-per-year", "The rate", "Events a year", "How many you see in a year.", 10, 1e-6, 1e9
)
EVENT_SIZE = Money(
    "event-size", "The size", "… larger than", "The size that those events exceed.", 100, 0, 1e12
)
YEARS = Number(
    "years", "The period", "Years ahead", "The horizon, and the life of a purchase.", 20, 1, 10_000
)
CAPITAL = Money(
    "capital", "The capital", "Capital", "The most to spend at once.", 1e6, 0, _MOST_MONEY
)
PRICES = tuple(
    Money(f"{lever}-{kind}", "The price", label, f"{what.format(thing)}.", 1000, 0, _MOST_MONEY)
    for lever, thing in PRICED.items()
    for kind, label, what in (
        ("buy", f"Buy {thing}", "The price of {}, paid once"),
        ("run", f"Run {thing} a year", "What {} costs a year"),
    )
)
UNITS = (UNIT, UNIT_COST, CURRENCY, DROPS_PER_YEAR, EVENTS_PER_YEAR, EVENT_SIZE, YEARS, CAPITAL)
UNITS_AND_PRICES: tuple[Number | Text, ...] = (*UNITS, *PRICES)


@dataclass(frozen=True, kw_only=True)
class Units:
    """Years and money for `recommend`. Every parameter is optional. See docs/advice.md.

    Parameters
    ----------
    unit : str, optional
        What one unit of whatever is counted is called, such as `"MW"`.
    unit_cost : float, optional
        What one such unit costs. A cascade then costs that times its size, and a quiet drop
        nothing, in place of a `PowerCost` or `TippingCost`.
    currency : str, optional
        What money is called, such as `"€"`.
    drops_per_year : float, optional
        How many drops make a year.
    events_per_year : float, optional
        In place of that, how many cascades larger than `event_size` happen in a year as it is.
    event_size : float, optional
        The size that those exceed.
    years : float, optional
        The horizon of a risk ceiling, and the time over which a purchase is spread, undiscounted.
    capital : float, optional
        The most that may be spent on purchases.
    node_buy : float, optional
        The price of protecting one node, paid once. Prices need a `unit_cost` and a rate.
    node_run : float, optional
        What that costs each year.
    link_buy : float, optional
        The price of adding or opening one link.
    link_run : float, optional
        What that costs each year.
    steer_buy : float, optional
        The price of any control.
    steer_run : float, optional
        What that costs each year.
    aim_buy : float, optional
        The further price of a control that aims.
    aim_run : float, optional
        What that costs each year.

    Raises
    ------
    InputError
        If a value is out of range, or lacks another that it needs.

    Examples
    --------
    >>> from btw_core import Units, generate_network, recommend
    >>> units = Units(drops_per_year=365, unit_cost=1000, node_buy=20_000)
    >>> network = generate_network("scale-free", 200)
    >>> advice = recommend(network, 0.05, count=2, aiming=False, drops=50_000, units=units)
    >>> figures = advice.yearly(advice.best)
    >>> figures["purchase"].value, figures["payback_years"].high < 1
    (40000.0, True)
    """

    unit: str = ""
    unit_cost: float | None = None
    currency: str = ""
    drops_per_year: float | None = None
    events_per_year: float | None = None
    event_size: float | None = None
    years: float = YEARS.default
    capital: float | None = None
    node_buy: float | None = None
    node_run: float | None = None
    link_buy: float | None = None
    link_run: float | None = None
    steer_buy: float | None = None
    steer_run: float | None = None
    aim_buy: float | None = None
    aim_run: float | None = None

    def __post_init__(self) -> None:
        for parameter in UNITS_AND_PRICES:
            value = getattr(self, field := field_of(parameter))
            if isinstance(parameter, Text):
                object.__setattr__(self, field, parameter.parse(value))
            elif value is not None or parameter is YEARS:
                object.__setattr__(self, field, float(parameter.check(value)))
        if problem := usable(vars(self), str)[1]:
            raise InputError(problem)


def field_of(parameter: Number | Text) -> str:
    """A parameter's name in `Units`."""
    return parameter.name.replace("-", "_")


def usable(given: Mapping[str, Any], name: Callable[[str], str]) -> tuple[dict[str, Any], str]:
    """The fields of `Units` without those that lack another, and the first reason for that.

    `name` gives what the reader calls a field.
    """
    values, problems = {key: value for key, value in given.items() if value is not None}, []
    events = [key for key in ("events_per_year", "event_size") if key in values]
    if events and "drops_per_year" in values:
        problems.append(f"Give {name('drops_per_year')} or {name(events[0])}, not both.")
    elif len(events) == 1:
        problems.append(f"Give {name('events_per_year')} and {name('event_size')} together.")
    values = {key: value for key, value in values.items() if not (problems and key in events)}
    needed = [name("unit_cost")] * ("unit_cost" not in values)
    if not values.keys() & {"drops_per_year", "events_per_year"}:
        needed.append(f"either {name('events_per_year')} or {name('drops_per_year')}")
    if needed and (sums := values.keys() & map(field_of, (CAPITAL, *PRICES))):
        problems.append(f"Prices count only once you give {' and '.join(needed)}.")
        values = {key: value for key, value in values.items() if key not in sums}
    return values, next(iter(problems), "")


def price_of(units: Units, lever: Priced) -> Price:
    """Of one of them. What was not given is free."""
    return Price(*(getattr(units, f"{lever}_{kind}") or 0 for kind in Price._fields))


def has_rate(units: Units) -> bool:
    """Whether they say how long a year is."""
    return bool(units.drops_per_year or units.events_per_year)
