"""Advice in plain sentences. Parts between | marks are for emphasis."""

from btw_app.layouts.components.formatting import chance, count, number, percent
from btw_core.decision.advice import Advice, Constraints, Policy
from btw_core.decision.risk import Catastrophe
from btw_core.decision.scenario import RARE_LEVEL, Appraisal

from .framings import Framing

_HELD_BY = {
    "budget": " The force budget rules out any cheaper μ.",
    "ceiling": " The risk ceiling rules out any cheaper μ.",
    "lower": " That is the lowest μ considered; lower still would cost less.",
    "upper": " That is the highest μ that can be held.",
}


def sentences(
    framing: Framing,
    catastrophe: Catastrophe,
    policy: Policy,
    at_best: Appraisal,
    baseline: Appraisal,
) -> list[str]:
    """The best μ, what it saves and takes, how much room there is, and the worst case."""
    low, high = policy.nearly_as_good
    room = (
        f"Anything from |{percent(low)} to {percent(high)}| is nearly as good, costing at most "
        f"{number(policy.tolerance)} more."
        if percent(low) != percent(high)
        else "There is no room either way."
    )
    held = _HELD_BY.get(policy.held_by or "", "")
    if policy.force == 0:
        return [
            f"|Leave it alone.| No control that you allow beats the natural {percent(policy.mu)} "
            f"of {framing.drops} starting a {framing.cascade}, at a cost of {number(policy.cost)} "
            f"each.{held}",
            room,
        ]
    verb = "Suppress" if policy.force < 0 else "Trigger"
    return [
        f"{verb} {framing.cascade}s so that |{percent(policy.mu)}| of {framing.drops} start one "
        f"(μ = {number(policy.mu)}), against {percent(baseline.state.mu)} with no control.{held}",
        _saving(framing, policy, at_best, baseline),
        room,
        _worst_case(framing, catastrophe, at_best, baseline),
    ]


def selected(framing: Framing, own: Appraisal) -> str:
    """The scenario being edited, whose numbers could be mistaken for the recommendation's."""
    return (
        f"For comparison, the selected scenario ({percent(own.state.mu)} of {framing.drops}) costs "
        f"{number(own.risk.expected_cost)}, and its chance of a catastrophe is "
        f"{chance(own.risk.horizon_chance)}."
    )


def refusal(
    framing: Framing, catastrophe: Catastrophe, constraints: Constraints, advice: Advice
) -> list[str]:
    """Why no μ is allowed, and how near one can get."""
    mu, lowest = advice.safest or (float("nan"), float("nan"))
    within = "" if constraints.budget is None else " within the force budget"
    return [
        "|No μ meets these constraints.|",
        f"The lowest chance of a catastrophe in {count(catastrophe.horizon)} {framing.drops}"
        f"{within} is |{chance(lowest)}|, at μ = {number(mu)}, and the ceiling is "
        f"{chance(constraints.ceiling or 1)}.",
        f"Raise the ceiling{' or the budget' if within else ''}, or shorten the horizon.",
    ]


def _saving(framing: Framing, policy: Policy, at_best: Appraisal, baseline: Appraisal) -> str:
    natural = baseline.risk.expected_cost
    saving, bill = natural - policy.cost, policy.cost - at_best.risk.expected_cost
    verdict = f"saves |{number(saving)}|" if saving >= 0 else f"costs |{number(-saving)} more|"
    paid = f", with {number(bill)} paid for the force" if bill > 1e-9 else ""
    force = (
        "an |unlimited force|" if policy.mu > 0.999999 else f"a force of |{number(policy.force)}|"
    )
    return (
        f"That takes {force} and {verdict} for each {framing.drop}: a cost of "
        f"{number(policy.cost)} instead of {number(natural)}{paid}."
    )


def _worst_case(
    framing: Framing, catastrophe: Catastrophe, at_best: Appraisal, baseline: Appraisal
) -> str:
    before, after = baseline.risk, at_best.risk
    return (
        f"The worst 1 in 10,000 {framing.drops} goes from {number(before.shortfalls[RARE_LEVEL])} "
        f"to |{number(after.shortfalls[RARE_LEVEL])}| {framing.topplings} on average, and the "
        f"chance of a catastrophe in {count(catastrophe.horizon)} {framing.drops} from "
        f"{chance(before.horizon_chance)} to |{chance(after.horizon_chance)}|."
    )
