"""The settings that say what things cost: in money, or else for each drop."""

from dataclasses import dataclass
from typing import Any

from btw_app.layouts.settings.declaration import Group, Settings, box
from btw_core import parameters as core
from btw_core.measures import units
from btw_core.parameters import Number

_PRICES = {price.name: price for price in units.PRICES}


def _optional(number: Number) -> Any:
    return box(number, Group.PRICES, optional=True)


@dataclass(frozen=True)
class PriceSettings(Settings):
    """The last four are in the gain from a quiet drop, and count until damage has a cost."""

    unit_cost: float | None = _optional(units.UNIT_COST)
    currency: str = box(units.CURRENCY, Group.PRICES)
    drops_per_year: float | None = _optional(units.DROPS_PER_YEAR)
    years: float = box(units.YEARS, Group.PRICES)
    capital: float | None = _optional(units.CAPITAL)
    node_buy: float | None = _optional(_PRICES["node-buy"])
    node_run: float | None = _optional(_PRICES["node-run"])
    link_buy: float | None = _optional(_PRICES["link-buy"])
    link_run: float | None = _optional(_PRICES["link-run"])
    steer_buy: float | None = _optional(_PRICES["steer-buy"])
    steer_run: float | None = _optional(_PRICES["steer-run"])
    aim_buy: float | None = _optional(_PRICES["aim-buy"])
    aim_run: float | None = _optional(_PRICES["aim-run"])
    node_price: float | None = _optional(core.NODE_PRICE)
    link_price: float | None = _optional(core.LINK_PRICE)
    price: float | None = _optional(core.PRICE)
    aim_price: float | None = _optional(core.AIM_PRICE)


# Made up, like the sample grid that they come with.
SAMPLE_UNIT = "MW"
SAMPLE_PRICES = PriceSettings(
    unit_cost=20_000,
    currency="€",
    drops_per_year=52,
    node_buy=15e6,
    node_run=300_000,
    link_buy=500_000,
    link_run=150_000,
    steer_buy=20e6,
    steer_run=2e6,
    aim_buy=30e6,
    aim_run=3e6,
)
