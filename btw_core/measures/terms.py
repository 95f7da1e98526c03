"""The one place that turns the figures of each drop into the user's words and units."""

import math
from dataclasses import dataclass, field

from . import wording
from .formatting import count, noun, number, portion
from .sourced import Sourced, mapped
from .units import Units


@dataclass(frozen=True, kw_only=True)
class Terms:
    """What things are called. Every method takes a figure for one drop."""

    drop: str = "drop"
    cascade: str = "cascade"
    topplings: str = "topplings"
    value: str = ""  # What the nodes' value is called, if sizes are damage.
    units: Units = field(default_factory=Units)
    drops_per_year: float | None = None

    @property
    def drops(self) -> str:
        """The plural of `drop`."""
        return f"{self.drop}s"

    @property
    def period(self) -> str:
        """What costs and risks are given for: a year, or else a drop."""
        return "year" if self.drops_per_year else self.drop

    @property
    def is_money(self) -> bool:
        """Whether costs are in money, and not in the gain from a quiet drop."""
        return self.units.unit_cost is not None

    @property
    def unit(self) -> str:
        """What sizes are in."""
        return self.units.unit or self.value or self.topplings

    @property
    def scale(self) -> float:
        """The drops in one `period`."""
        return self.drops_per_year or 1

    def converted(self, figure: Sourced) -> Sourced:
        """A cost, or a chance as a number of events, for one `period`."""
        return mapped(figure, lambda value: value * self.scale)

    def many_drops(self, drops: float) -> str:
        """So many drops, as in "10,000 load steps"."""
        return f"{count(drops)} {noun(self.drop, drops)}"

    def horizon(self, drops: float) -> str:
        """The horizon, which the units give in years."""
        years = self.units.years
        return (
            f"{number(years, 6)} {noun('year', years)}"
            if self.drops_per_year
            else self.many_drops(drops)
        )

    def sized(self, size: float) -> str:
        """A size with its unit: "500 topplings", "1,500 MW" or "1,500 of “Value”"."""
        if self.units.unit or self.value:
            return f"{number(size, 10)} {self.units.unit or f'of {self.value}'}"
        whole = math.floor(size)
        return f"{count(whole)} {noun(self.topplings[:-1], whole)}"

    def risk(self, chance: Sourced) -> str:
        """For a table that names the period: "1 in 4,400" or "once in 12 years"."""
        if self.drops_per_year:
            return wording.how_often(self.converted(chance))
        return wording.odds(chance)

    def risk_range(self, chance: Sourced) -> str:
        """Its interval."""
        if self.drops_per_year:
            return wording.how_often_range(self.converted(chance))
        return wording.odds_range(chance)

    def frequency(self, chance: Sourced) -> str:
        """For a sentence: "1 in 4,400 drops" or "once in 12 years"."""
        if not self.drops_per_year and chance.value > 0.9:  # It would round to "1 in 1".
            return f"{portion(chance.value)} of {self.drops}"
        return self.risk(chance) + f" {self.drops}" * (not self.drops_per_year)

    def ranged_frequency(self, chance: Sourced) -> str:
        """With its interval, if it has one: "once in 12 years (9 to 16)"."""
        if chance.value == chance.high:
            return self.frequency(chance)
        span = self.risk_range(chance)
        span = span.removesuffix(" years").removesuffix(" a year") if span[0].isdigit() else span
        return f"{self.frequency(chance)} ({span})"

    def feared(self, threshold: float) -> str:
        """One catastrophe: "blackout over 1,500 MW"."""
        return f"{self.cascade} over {self.sized(threshold)}"

    def ranged_cost(self, figure: Sourced) -> str:
        """With its period and interval: "€4.1M a year (€3.9M to €4.3M)"."""
        span = f" ({self.cost_range(figure)})" * (figure.low < figure.high)
        return f"{self.cost(figure)} a {self.period}{span}"

    def cost(self, figure: Sourced) -> str:
        """For one `period`: "0.479" or "€4.1M"."""
        if self.is_money:
            return wording.sum_of_money(self.converted(figure), self.units.currency)
        return wording.amount(self.converted(figure))

    def cost_range(self, figure: Sourced) -> str:
        """Its interval."""
        if self.is_money:
            return wording.money_range(self.converted(figure), self.units.currency)
        return wording.amount_range(self.converted(figure))

    def money(self, value: float) -> str:
        """A sum that needs no converting."""
        return wording.money(value, self.units.currency)
