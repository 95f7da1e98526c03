"""Advice in two or three plain sentences. Parts between | marks are for emphasis."""

from btw_core.advice.option import (
    Objection,
    Option,
    counted_horizon_chance,
    measurement_of,
    proposal_of,
)
from btw_core.advice.question import Question
from btw_core.advice.recommendation import Recommendation, raises_risk
from btw_core.advice.sentences import action
from btw_core.control import is_uncontrolled
from btw_core.measures.formatting import noun, number, rounded
from btw_core.measures.sourced import Source, certain, mapped
from btw_core.measures.wording import large, likelihood, share, times, upper_percent

from .framings import Framing

_MOST_NAMED = 5


def named_links(words: tuple[str, ...]) -> str:
    """A sentence that names the first few changes, given each in words."""
    named = "; ".join(_without_marks(own[0].lower() + own[1:]) for own in words[:_MOST_NAMED])
    more = f"; and {len(words) - _MOST_NAMED} more, listed by the map" * (len(words) > _MOST_NAMED)
    return f"The {noun('link', len(words))}: {named}{more}."


def sentences(framing: Framing, question: Question, advice: Recommendation) -> list[str]:
    """What to do, what it takes and saves, and its risk, which comes first if it rises."""
    best, alone = advice.best, advice.alone
    size = _without_marks(framing.sized(advice.catastrophe.threshold))
    feared = f"{framing.cascade}s {'that lose' if framing.value else 'of'} over {size}"
    if best is None:
        return refusal(framing, question, advice)
    ceiling, factor = _ceiling(framing, question, best), advice.risk_factor(best)
    own, left_alone = framing.frequency(best.exceedance), framing.risk(alone.exceedance)
    if best is alone:
        others = "that you allow" if advice.confirmed else "tried so far"
        return [
            "|Leave it alone.|",
            f"That costs {framing.cost(alone.total_cost)} per {framing.period}, and no action "
            f"{others} is worth its price.",
            f"{capitalised(feared)} then follow |{own}|{ceiling}.",
        ]
    if raises_risk(best, alone):
        kind = "advised" if advice.too_close else "cheapest"
        return [
            f"The {kind} action makes {feared} |{times(factor)}|: {own} instead of "
            f"{left_alone}{ceiling}.",
            f"That action is to |{action(framing, best, alone)}|, which "
            f"{_effect(framing, advice, best)}.",
            _safer(framing, advice),
        ]
    if factor.high < 1:
        risk = f"become |{times(factor)}|: {own} instead of {left_alone}"
    elif best.exceedance.source is alone.exceedance.source is Source.BOUND:
        risk = f"are too rare to measure either way, at |{own}|"
    else:
        risk = f"follow |{own}|, which cannot be told apart from {left_alone} with no action"
    return [
        f"|{capitalised(action(framing, best, alone))}.|",
        f"That {_effect(framing, advice, best)}.",
        f"{capitalised(feared)} {risk}{ceiling}.",
    ]


def basis(framing: Framing, advice: Recommendation, best: Option) -> str:
    """What the long run of the best action confirms, which is only what it counted."""
    run, drops = measurement_of(best), f"{large(best.drops)} {framing.drops}"
    assert run is not None
    if best.exceedance.source is Source.SIMULATED:
        text = f"Cost and risk are confirmed by a separate simulation of {drops}."
    else:
        met = f"only {run.catastrophes}" if run.catastrophes else "no"
        text = (
            f"The cost is confirmed by a separate simulation of {drops}. It met {met} "
            f"{noun('catastrophe', run.catastrophes or 1)}, so the risk is "
        )
        if best.exceedance.source is Source.EXTRAPOLATED:
            text += f"extrapolated from smaller {framing.cascade}s, and not confirmed."
        elif best.exceedance.proved:
            text += "a bound, proved from the size of the network."
        else:
            text += "only the bound that a run of this length supports."
    if best is not advice.alone and advice.alone.exceedance.source is Source.EXTRAPOLATED:
        text += " The risk of leaving it alone is extrapolated."
    return text


def _effect(framing: Framing, advice: Recommendation, option: Option) -> str:
    """What it takes in practice, and what it saves."""
    bills = option.force_bill.value + option.protection_bill.value + proposal_of(option).price
    saving = f"{_saving(framing, advice, option)} per {framing.period}"
    saving += f" after paying {framing.cost(certain(rounded(bills, 9)))} for it" * (bills > 0)
    if is_uncontrolled(option.control) or option.control.rule:
        return saving
    force = option.force.value
    needed = "an unlimited force" if abs(force) > 1e5 else f"a force of {number(force, 2)}"
    return f"redirects {share(option.redirected.value)} of {framing.drops} ({needed}) and {saving}"


def _saving(framing: Framing, advice: Recommendation, option: Option) -> str:
    saving = advice.saving(option)
    if saving.low <= 0 <= saving.high and saving.low < saving.high:
        return "saves |nothing measurable|"
    if saving.value >= 0:
        return f"saves |{framing.cost(saving)}|"
    return f"costs |{framing.cost(mapped(saving, lambda value: -value))} more|"


def _safer(framing: Framing, advice: Recommendation) -> str:
    safer = advice.safer
    if safer is None:
        yet = "" if advice.confirmed else " yet"
        return f"No action within your limits has been found{yet} that avoids this."
    if safer is advice.alone:
        found = "found" if advice.confirmed else "found so far"
        return f"The cheapest action {found} that does not raise the risk is to |leave it alone|."
    # A bound above the baseline shows nothing either way.
    claim = "does not raise" if advice.risk_factor(safer).high <= 1 else "shows no sign of raising"
    return (
        f"The cheapest that {claim} the risk is to |{action(framing, safer)}|, which "
        f"{_saving(framing, advice, safer)} at a risk of "
        f"{framing.frequency(safer.exceedance)}."
    )


def _ceiling(framing: Framing, question: Question, option: Option) -> str:
    if question.ceiling_per_drop is None:
        return ""
    chance = counted_horizon_chance(option)
    is_theory = chance.source in (Source.MODEL, Source.EXACT)
    most = likelihood(chance) if is_theory else f"at most {upper_percent(chance.high)}"
    return f", within your ceiling ({most} over {framing.horizon(question.horizon)})"


def refusal(framing: Framing, question: Question, advice: Recommendation) -> list[str]:
    """Why nothing is recommended, and how near one can get."""
    too_risky = [option for option in advice.options if option.objections == (Objection.CEILING,)]
    safest = min(too_risky, key=lambda option: counted_horizon_chance(option).high)
    chance, within = counted_horizon_chance(safest), framing.horizon(question.horizon)
    ceiling = question.constraints.ceiling or 1
    if chance.source is Source.BOUND or chance.value <= ceiling:
        nearest = (
            f"its chance of a catastrophe in {within} could be up to |{upper_percent(chance.high)}|"
        )
        remedy = "A longer run may narrow that; or raise the ceiling."
    else:
        nearest = f"a catastrophe in {within} is then |{likelihood(chance)}|"
        nearest += "" if likelihood(chance) == "almost certain" else " likely"
        more = "" if safest is advice.alone else "allow more changes, "
        remedy = f"Raise the ceiling, {more}or shorten the horizon."
    opening = "No action is shown to meet" if advice.confirmed else "No action so far meets"
    return [
        f"|{opening} your risk ceiling.|",
        f"The safest found is to {action(framing, safest)}, and {nearest}.",
        remedy,
    ]


def _without_marks(text: str) -> str:
    """A | in a user's name would be read as emphasis, so it becomes a look-alike."""
    return text.replace("|", "\N{DIVIDES}")


def capitalised(text: str) -> str:
    """With a capital letter, and the rest as it is."""
    return text[0].upper() + text[1:]
