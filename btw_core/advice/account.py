"""What an option costs, saves and risks, and when it has paid for itself."""

import math
from dataclasses import dataclass, replace
from typing import Self

from btw_core.measures.sourced import Sourced, certain, difference, mapped, reciprocal
from btw_core.measures.terms import Terms

from .option import Option, proposal_of
from .question import Question

_DOUBTED = "exceedance", "expected_cost", "total_cost", "saving"


@dataclass(frozen=True)
class Account:
    """The `Sourced` figures are for each drop. The saving is against leaving it alone."""

    question: Question
    exceedance: Sourced
    expected_cost: Sourced
    total_cost: Sourced
    saving: Sourced
    purchase: float

    @classmethod
    def of(cls, question: Question, option: Option, alone: Option) -> Self:
        """The question must have its units worked in."""
        saving = certain(0) if option is alone else difference(alone.total_cost, option.total_cost)
        purchase = question.purchase_of(proposal_of(option).intervention)
        figures = option.exceedance, option.expected_cost, option.total_cost
        return cls(question, *figures, saving, purchase)

    def widened(self, others: list[Self]) -> Self:
        """With intervals that span those of the same option at other ε, year for year."""
        spans = {}
        for name in _DOUBTED:
            own = getattr(self, name)
            ends = [
                end * other._drops / self._drops
                for other in others
                for end in (getattr(other, name).low, getattr(other, name).high)
            ]
            low, high = min([own.low, *ends]), max([own.high, *ends])
            spans[name] = replace(own, low=low, high=high, proved=own.proved and high == own.high)
        return replace(self, **spans)

    @property
    def running_cost(self) -> float:
        """In a year."""
        bills = self.total_cost.value - self.expected_cost.value
        running = bills * self._drops - self._spread
        return running if running > 1e-9 * abs(self.total_cost.value) * self._drops else 0

    @property
    def payback(self) -> Sourced:
        """The years until the loss avoided, less the running cost, has paid for the purchase."""

        def years(saving: float) -> float:
            earned = saving * self._drops + self._spread
            return self.purchase / earned if earned > 0 else math.inf

        return mapped(self.saving, years)

    def yearly(self) -> dict[str, Sourced]:
        """The figures by their names in Python and JSON."""
        units = self.question.units
        in_a_year = Terms(drops_per_year=self._drops).converted
        figures = {
            "catastrophes_per_year": in_a_year(self.exceedance),
            "years_between": reciprocal(in_a_year(self.exceedance)),
            **{f"{name}_per_year": in_a_year(getattr(self, name)) for name in _DOUBTED[1:]},
        }
        money = {
            "purchase": certain(self.purchase),
            "running_cost_per_year": certain(self.running_cost),
            "payback_years": self.payback,
        }
        return figures if units.unit_cost is None else figures | money

    @property
    def _drops(self) -> float:
        return self.question.drops_per_year or 1

    @property
    def _spread(self) -> float:
        """The part of the purchase that the total cost charges to each year."""
        return self.purchase / self.question.units.years
