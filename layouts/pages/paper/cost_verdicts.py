"""Tests of what the paper says of cost and the best μ: Figs. 3, SM1 and SM2."""

from itertools import pairwise

from btw_core.advice.search import CostCurve
from btw_core.measures.formatting import number
from btw_core.paper.optima import ANSATZ_OPTIMA, STATED_ERROR

from .verdict import Verdict, in_turn

Family = dict[float, CostCurve]  # By α, from 1 to 2.
_COSTS = ("the tipping cost", "the power law")


def best_mu(curves: list[CostCurve], *, at_papers_settings: bool) -> Verdict:
    """Fig. 3, from the curves of the tipping cost and the power law."""
    claim = "The paper states no μ*, but claims that each cost is least between the extremes of μ"
    holds = not any(curve.end for curve in curves)
    if not at_papers_settings:
        return Verdict(f"{claim}.", _dips(curves), holds)
    tipping, power = (curve.mu_star for curve in curves)
    evidence = f"{_dips(curves)} The two μ* are {number(tipping)} and {number(power)}."
    claim += ", and that the tipping cost has the lower μ*."
    return Verdict(claim, evidence, holds and tipping < power)


def ansatz_optima(curves: list[CostCurve], *, at_papers_settings: bool) -> Verdict:
    """Fig. SM1. Its published μ* say nothing of other settings."""
    if not at_papers_settings:
        claim = "The paper claims that each cost is least between the extremes of μ."
        return Verdict(claim, _dips(curves), not any(curve.end for curve in curves))
    stated = (f"{mu} for {cost}" for mu, cost in zip(ANSATZ_OPTIMA, _COSTS, strict=True))
    gaps = [abs(curve.mu_star - mu) for curve, mu in zip(curves, ANSATZ_OPTIMA, strict=True)]
    return Verdict(
        f"The paper gives μ* = {in_turn(stated)}, each ± {STATED_ERROR}.",
        f"Ours are {in_turn(f'{curve.mu_star:.4f}' for curve in curves)}, so the gaps are "
        f"{in_turn(f'{gap:.4f}' for gap in gaps)}.",
        max(gaps) <= STATED_ERROR,
    )


def rising_optimum(family: Family) -> Verdict:
    """Fig. SM2(a)."""
    steps = [b.mu_star - a.mu_star for a, b in pairwise(family.values())]
    rises, falls = sum(step > 0 for step in steps), sum(step < 0 for step in steps)
    evidence = (
        f"Ours rises at {rises or 'none'} of {len(steps)} steps of α, "
        f"and falls at {falls or 'none'}."
    )
    if rises + falls < len(steps):
        evidence += f" At {'the rest' if rises else 'each'} it stays at an end of the range of μ."
    claim = "The paper states no number, but claims that μ* rises with α."
    return Verdict(claim, evidence, rises > 0 and not falls)


def saturation(families: dict[float, Family]) -> str:
    """The result of Fig. SM2(b), from its families by ε: where each μ* reaches 1."""
    results = []
    for epsilon, family in sorted(families.items()):
        alpha = next((alpha for alpha, curve in family.items() if curve.end == "upper"), None)
        last = f"is only {number(family[2].mu_star, 2)} at α = 2"
        outcome = f"reaches 1 at α = {number(alpha)}" if alpha else last
        results.append(f"For ε = {number(epsilon)}, μ* {outcome}.")
    return " ".join(results)


def optima_by_epsilon(families: dict[float, Family]) -> Verdict:
    """Fig. SM2(b), from its families by ε."""
    claim = (
        "The paper states no number, but claims that a smaller ε makes μ* rise sooner, and leaves "
        "a higher cost at large α."
    )
    if len(families) == 1:
        return Verdict(claim, "That takes two different values of ε.", None)
    epsilons = sorted(families)
    by_alpha = [[families[e][alpha].mu_star for e in epsilons] for alpha in families[epsilons[0]]]
    differing = [mus for mus in by_alpha if len(set(mus)) > 1]
    ordered = sum(mus == sorted(mus, reverse=True) for mus in differing)
    costs = [families[e][2].cost_at_mu_star for e in epsilons]
    each = (f"{number(cost)} for ε = {number(e)}" for cost, e in zip(costs, epsilons, strict=True))
    evidence = (
        f"The smaller ε has the higher μ* at {ordered} of the {len(differing)} α where they differ."
        if differing
        else "Our μ* are the same for each ε, at an end of the range of μ."
    )
    holds = 0 < ordered == len(differing) and all(a > b for a, b in pairwise(costs))
    return Verdict(claim, f"{evidence} At α = 2 the least cost is {in_turn(each)}.", holds)


def _dips(curves: list[CostCurve]) -> str:
    """How far each minimum lies below the better of the two extremes."""
    parts = []
    for name, curve in zip(_COSTS, curves, strict=True):
        saving = min(curve.cost[0], curve.cost[-1]) - curve.cost_at_mu_star
        parts.append(
            f"{name} is least at the {'lowest' if curve.end == 'lower' else 'highest'} μ"
            if curve.end
            else f"{name} at μ* is {number(saving, 2)} a drop below its better extreme"
        )
    return f"Here {', and '.join(parts)}."
