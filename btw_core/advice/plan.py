"""What a search for the nodes to protect has found."""

import math
from dataclasses import dataclass
from itertools import pairwise

from btw_core.measures.estimate import Estimate, is_measured
from btw_core.parameters import Quantity
from btw_core.simulation.caveats import UNSETTLED


@dataclass(frozen=True, eq=False)
class PlanChances:
    """The chance that a drop exceeds one threshold, with and without a `ProtectionPlan`.

    A chance that no drop met has the value 0, and an error of 1 over the number of drops.

    Attributes
    ----------
    threshold : int
        The size or area that is exceeded.
    before : Estimate
        The chance with no node protected.
    after : Estimate
        The chance with all the plan's nodes protected.
    degree : Estimate
        The chance with as many of the best-linked nodes protected instead.
    random : Estimate
        The chance with as many random nodes protected instead, averaged over eight such sets.
    by_count : dict
        The chance with only the plan's first 1, 2, … nodes protected, by that number. A plan of
        more than 50 nodes has it at 50 evenly spaced numbers.

    Examples
    --------
    >>> from btw_core import Catastrophe, generate_network, plan_protection
    >>> graph = generate_network("scale-free", 200).graph
    >>> chances = plan_protection(graph, 0.05, 2, Catastrophe(30), effort=0.05).chances
    >>> list(chances.by_count), chances.after.value < chances.random.value
    ([1, 2], True)
    """

    threshold: int
    before: Estimate[float]
    after: Estimate[float]
    degree: Estimate[float]
    random: Estimate[float]
    by_count: dict[int, Estimate[float]]


@dataclass(frozen=True, eq=False)
class ProtectionPlan:
    """The nodes that `plan_protection` chose, and what protecting them does.

    Attributes
    ----------
    nodes : tuple of int
        The nodes' numbers, in the order chosen.
    chances : PlanChances
        The chances of the catastrophe that was asked about.
    planned_chances : PlanChances
        The same for the smallest threshold that nodes were chosen against. It is below the one
        asked about if such catastrophes were, or became, too rare to count.
    settled : bool
        Whether every simulation behind the chances finished its burn-in.
    held_mu : bool
        Whether the control could hold its μ in all of them.
    outside_largest_piece : int
        How many of the nodes lie in separate pieces of the graph other than its largest.

    Examples
    --------
    No cascade on so small a network has a million topplings, so the plan is for a smaller size:

    >>> from btw_core import Catastrophe, generate_network, plan_protection
    >>> graph = generate_network("scale-free", 200).graph
    >>> plan = plan_protection(graph, 0.05, 2, Catastrophe(10**6), effort=0.05)
    >>> plan.chances.before.value, plan.planned_chances.threshold < 1000
    (0.0, True)
    """

    nodes: tuple[int, ...]
    chances: PlanChances
    planned_chances: PlanChances
    settled: bool
    held_mu: bool
    outside_largest_piece: int


def gains(chances: PlanChances) -> dict[int, Estimate[float]]:
    """How far the chance falls for each node that is added since the count before, by count."""
    steps = [(0, chances.before), *chances.by_count.items()]
    return {
        count: Estimate(
            (old.value - new.value) / (count - earlier),
            math.hypot(old.error, new.error) / (count - earlier),
        )
        for (earlier, old), (count, new) in pairwise(steps)
    }


def plan_caveats(plan: ProtectionPlan, of: str) -> list[str]:
    """What a reader of the plan must be told."""
    asked, planned, caveats = plan.chances, plan.planned_chances, []
    if planned.threshold < asked.threshold:
        rare, smaller = (
            f"Cascades with {of} above {asked.threshold:,}",
            f"{of} above {planned.threshold:,}",
        )
        caveats.append(
            f"{rare} became too rare to count, so some of the nodes were chosen against {smaller}."
            if is_measured(asked.before)
            else f"{rare} were too rare to count, so the plan is for {smaller}."
        )
    if plan.outside_largest_piece and of == Quantity.SIZE:
        caveats.append(
            f"Nodes of the plan in a smaller, separate piece: {plan.outside_largest_piece:,}. "
            "There a grain can bounce for long among a few nodes; count area to leave such "
            "cascades out."
        )
    if not plan.settled:
        caveats.append(UNSETTLED)
    if not plan.held_mu:
        caveats.append("μ could not be held in some runs, whose grains then fell at random.")
    for name, other in (("hubs", planned.degree), ("random nodes", planned.random)):
        noise = 2 * math.hypot(planned.after.error, other.error)
        if planned.after.value - other.value > max(noise, 0.05 * other.value):
            caveats.append(f"Here the same number of {name} does better than the plan.")
    return caveats
