"""The sentences that say what the settings mean. Each figure is exact, or names its model."""

from typing import NamedTuple

from btw_app.layouts.components.emphasis import Words, emphasised
from btw_core.advice.search import CostCurve
from btw_core.measures.formatting import count, noun, number, percent
from btw_core.theory.outcome import Outcome

# With fewer cascades than this, one drop in 10,000 is no longer far out in their tail.
_FEW_CASCADES = 0.005


class LeftAlone(NamedTuple):
    """The exact figures without control. `mean_size` is per drop, and the same for any μ."""

    mu: float
    rare_size: float
    mean_size: float
    cost: float


def sentence(outcome: Outcome, alone: LeftAlone, curve: CostCurve) -> Words:
    """The outcome beside no control, and the best μ."""
    model = f"{outcome.state.model} model"
    best = _best(curve)
    if curve.cost_at_mu_star >= alone.cost:  # Its cost would read as worse than no control.
        best = f"|μ* = {number(curve.mu_star)}| is best, but saves less than the model's error"
    if outcome.mechanistic.force == 0:
        return emphasised(
            f"With no control, |{percent(alone.mu)}| of drops start a cascade, the 1-in-10,000 "
            f"cascade has {_topplings(alone.rare_size)}, and a drop costs "
            f"|{number(alone.cost)}|{_as_gain(alone.cost)} (exact). By the {model}, {best}."
        )
    return emphasised(
        f"With cascades on |{percent(outcome.state.mu)}| of drops, {_size(outcome, alone)} and a "
        f"drop costs |{number(outcome.expected_cost)}| ({model}). With no control they are "
        f"{percent(alone.mu)}, {_size_alone(outcome, alone)} and {number(alone.cost)} (exact). "
        f"By the model, {best}."
    )


def no_state(reason: Exception, model: str, curve: CostCurve) -> Words:
    """Why there is no outcome to describe."""
    first, _, rest = str(reason).partition(":")
    return emphasised(
        f"|{first}|{':' if rest else ''}{rest} Of those that hold, by the {model} model, "
        f"{_best(curve)}."
    )


def _best(curve: CostCurve) -> str:
    end = f", at the {curve.end} end of its range" if curve.end else ""
    cost = number(curve.cost_at_mu_star)
    return f"|μ* = {number(curve.mu_star)}| is best{end}, and costs {cost}"


def _as_gain(cost: float) -> str:
    return ", which is a gain" if cost < 0 else ""


def _topplings(size: float) -> str:
    return f"|{count(size)}| {noun('toppling', size)}"


def _can_quote_rare_size(outcome: Outcome, alone: LeftAlone) -> bool:
    """The 1-in-10,000 size misleads once cascades are nearly that rare: it falls as they grow."""
    mu = outcome.state.mu
    return mu >= _FEW_CASCADES and (mu < alone.mu) == (outcome.rare_size > alone.rare_size)


def _size(outcome: Outcome, alone: LeftAlone) -> str:
    if _can_quote_rare_size(outcome, alone):
        return f"the 1-in-10,000 cascade has {_topplings(outcome.rare_size)}"
    size = number(alone.mean_size / outcome.state.mu)
    return f"the average cascade has |{size}| toppling{'s' * (size != '1')}"


def _size_alone(outcome: Outcome, alone: LeftAlone) -> str:
    if _can_quote_rare_size(outcome, alone):
        return count(alone.rare_size)
    return number(alone.mean_size / alone.mu)
