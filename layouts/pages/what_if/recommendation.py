"""Advice in two or three plain sentences. Parts between | marks are for emphasis."""

from btw_app.layouts.components.formatting import count, number
from btw_core.control import is_uncontrolled
from btw_core.study.caveats import doubts
from btw_core.study.option import Action, Objection, Option
from btw_core.study.question import Question
from btw_core.study.recommendation import Recommendation, raises_risk
from btw_core.study.sourced import Source, mapped

from .framings import Framing
from .wording import action, amount, likelihood, odds, share, times, upper_percent


def sentences(framing: Framing, question: Question, advice: Recommendation) -> list[str]:
    """What to do, what it takes and saves, and its risk, which comes first if it rises."""
    best, alone = advice.best, advice.alone
    feared = f"{framing.cascade}s of over {count(advice.catastrophe.threshold)} {framing.topplings}"
    if best is None:
        return _refusal(framing, question, advice)
    ceiling = _ceiling(framing, question, best)
    if best is alone:
        verb = "costs" if advice.confirmed else "has yet cost"
        return [
            "|Leave it alone.|",
            f"That costs {amount(alone.total_cost)} a {framing.drop}. No action that you allow "
            f"{verb} measurably less, once every price is paid.",
            f"{_capital(feared)} then follow |{odds(alone.exceedance)}| {framing.drops}.{ceiling}",
        ]
    change = f"{odds(best.exceedance)} {framing.drops} instead of {odds(alone.exceedance)}"
    factor = advice.risk_factor(best)
    if raises_risk(best, alone):
        return [
            f"The cheapest action makes {feared} |{times(factor)}|: {change}.{ceiling}",
            f"It is to |{action(framing, best)}|. {_effect(framing, advice, best)}",
            _safer(framing, advice),
        ]
    if factor.high < 1:
        risk = f"{_capital(feared)} become |{times(factor)}|: {change}."
    else:
        risk = (
            f"The runs cannot tell its risk from that of doing nothing: {feared} follow "
            f"|{odds(best.exceedance)}| {framing.drops}, against {odds(alone.exceedance)}."
        )
    return [f"|{_capital(action(framing, best))}.|", _effect(framing, advice, best), risk + ceiling]


def _effect(framing: Framing, advice: Recommendation, option: Option) -> str:
    """What it takes in practice, and what it saves."""
    saving, bills = advice.saving(option), option.force_bill.value + option.protection_bill.value
    if saving.value >= 0:
        verdict = f"saves |{amount(saving)}| a {framing.drop}"
    else:
        verdict = f"costs |{amount(mapped(saving, lambda value: -value))} more| a {framing.drop}"
    paid = f", after paying {number(bills, 2)} for it" * (bills > 0)
    if is_uncontrolled(option.control):
        return f"That {verdict}{paid}."
    force = "unlimited" if abs(option.force.value) > 1e5 else number(option.force.value, 2)
    return (
        f"That means redirecting {share(option.redirected.value)} of {framing.drops} (a force of "
        f"{force}), and {verdict}{paid}."
    )


def _safer(framing: Framing, advice: Recommendation) -> str:
    safer = advice.safer
    if safer is None:
        return "No action that you allow has been found that avoids this."
    if safer is advice.alone:
        return "The cheapest action found that does not raise the risk is to |leave it alone|."
    # A bound above the baseline shows nothing either way.
    claim = "does not raise" if advice.risk_factor(safer).high <= 1 else "shows no sign of raising"
    saving = advice.saving(safer)
    effect = f"saves |{amount(saving)}|" if saving.value >= 0 else "costs more than doing nothing"
    return (
        f"The cheapest that {claim} the risk is to |{action(framing, safer)}|. That {effect}, with "
        f"a catastrophe at {odds(safer.exceedance)} {framing.drops}."
    )


def _ceiling(framing: Framing, question: Question, option: Option) -> str:
    if question.ceiling_per_drop is None:
        return ""
    chance = option.horizon_chance
    is_theory = chance.source in (Source.MODEL, Source.EXACT)
    most = likelihood(chance) if is_theory else f"at most {upper_percent(chance.high)}"
    return (
        f" The chance of one in {count(question.horizon)} {framing.drops} is {most}, within your "
        "ceiling."
    )


def _refusal(framing: Framing, question: Question, advice: Recommendation) -> list[str]:
    """Why nothing is recommended, and how near one can get."""
    too_risky = [option for option in advice.options if option.objections == (Objection.CEILING,)]
    if not too_risky:
        why = doubts(advice.alone.objections)
        return ["|No action can be recommended.|", f"Even for leaving it alone, {why}."]
    safest = min(too_risky, key=lambda option: option.exceedance.high)
    chance, within = safest.horizon_chance, f"{count(question.horizon)} {framing.drops}"
    ceiling = question.constraints.ceiling or 1
    if chance.source is Source.BOUND or chance.value <= ceiling:
        nearest = (
            f"its chance of a catastrophe in {within} could be up to |{upper_percent(chance.high)}|"
        )
        remedy = "A longer run may narrow that; or raise the ceiling."
    else:
        nearest = f"a catastrophe in {within} is then |{likelihood(chance)}|"
        nearest += "" if likelihood(chance) == "almost certain" else " likely"
        more = "" if safest.action is Action.ALONE else "allow more force or more protected nodes, "
        remedy = f"Raise the ceiling, {more}or shorten the horizon."
    opening = "No action is shown to meet" if advice.confirmed else "No action so far meets"
    return [
        f"|{opening} your risk ceiling.|",
        f"The safest found is to {action(framing, safest)}, and {nearest}.",
        remedy,
    ]


def _capital(text: str) -> str:
    return text[0].upper() + text[1:]
