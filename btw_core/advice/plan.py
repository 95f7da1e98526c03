"""What a search for the nodes to protect, or the links to change, has found."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from btw_core.changes import Change
from btw_core.measures.estimate import Estimate, is_measured
from btw_core.measures.tabular import Columns, Tabular, readable
from btw_core.parameters import Quantity
from btw_core.simulation.caveats import UNSETTLED
from btw_core.simulation.result import SimulationResult


@dataclass(frozen=True, eq=False)
class PlanChances:
    """The chance that a drop exceeds one threshold, with and without a plan.

    A chance that no drop met has the value 0, and an error of 1 over the number of drops. For a
    `LinkPlan`, read changed links for protected nodes.

    Attributes
    ----------
    threshold : int or float
        The size, area or damage that is exceeded.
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

    threshold: float
    before: Estimate[float]
    after: Estimate[float]
    degree: Estimate[float]
    random: Estimate[float]
    by_count: dict[int, Estimate[float]]


@dataclass(frozen=True, eq=False)
class ProtectionPlan(Tabular):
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
    _runs: tuple[SimulationResult, ...] = field(default=(), repr=False)
    _names: list[str] | None = field(default=None, repr=False)
    _of: str = field(default=Quantity.SIZE, repr=False)

    def _columns(self) -> Columns:
        """A row for each `node` in order, with its `name` and the `exceedance` once it is added."""
        names = {"node": list(self.nodes), "name": _named(self.nodes, self._names)}
        return {**names, **_exceedances(self.chances, len(self.nodes))}

    def _footnotes(self) -> list[str]:
        return _summary(self, self._of)


@dataclass(frozen=True, eq=False)
class LinkPlan(Tabular):
    """The links that `plan_links` chose, and what changing them does.

    Attributes
    ----------
    changes : tuple of Change
        In the order chosen, for `System.changed`.
    chances : PlanChances
        The chances of the catastrophe that was asked about. Its `degree` is for opening the links
        between the largest hubs and joining others of them.
    planned_chances : PlanChances
        As in `ProtectionPlan`.
    settled : bool
        Whether every simulation behind the chances finished its burn-in.
    held_mu : bool
        Whether the control could hold its μ in all of them.

    Examples
    --------
    A ring can spare only one link:

    >>> from btw_core import Catastrophe, Graph, plan_links
    >>> ring = Graph.from_edges([(node, (node + 1) % 50) for node in range(50)])
    >>> len(plan_links(ring, 0.05, Catastrophe(20), cut=3, effort=0.01).changes)
    1
    """

    changes: tuple[Change, ...]
    chances: PlanChances
    planned_chances: PlanChances
    settled: bool
    held_mu: bool
    _runs: tuple[SimulationResult, ...] = field(default=(), repr=False)
    _names: list[str] | None = field(default=None, repr=False)
    _of: str = field(default=Quantity.SIZE, repr=False)

    def _columns(self) -> Columns:
        """A row for each change: `action`, its ends `a` and `b` by name, and the `exceedance`."""
        actions = {"action": [str(change.action) for change in self.changes]}
        ends = {e: _named([getattr(c, e) for c in self.changes], self._names) for e in "ab"}
        return {**actions, **ends, **_exceedances(self.chances, len(self.changes))}

    def _footnotes(self) -> list[str]:
        return _summary(self, self._of)


def _named(nodes: Sequence[int], names: list[str] | None) -> list[str]:
    return [names[node] if names else str(node) for node in nodes]


def _exceedances(chances: PlanChances, moves: int) -> Columns:
    return {"exceedance": [chances.by_count.get(count + 1) for count in range(moves)]}


def _summary(plan: ProtectionPlan | LinkPlan, of: str) -> list[str]:
    own = plan.chances
    return [
        f"The chance that a drop's {of} exceeds {own.threshold:,} is {readable(own.before)} "
        f"without the plan, and {readable(own.after)} with it.",
        *plan_caveats(plan, of),
    ]


class PlanFigures(NamedTuple):
    """What is measured of any plan."""

    chances: PlanChances
    planned_chances: PlanChances
    settled: bool
    held_mu: bool
    runs: tuple[SimulationResult, SimulationResult]  # Without it and with it.


def runs_of(plan: ProtectionPlan | LinkPlan) -> tuple[SimulationResult, ...]:
    """The runs without the plan and with it."""
    return plan._runs


def gains(chances: PlanChances) -> dict[int, Estimate[float]]:
    """How far the chance falls for each move since the count before, by count."""
    steps = [(0, chances.before), *chances.by_count.items()]
    return {
        count: Estimate(
            (old.value - new.value) / (count - earlier),
            math.hypot(old.error, new.error) / (count - earlier),
        )
        for (earlier, old), (count, new) in pairwise(steps)
    }


def plan_caveats(plan: ProtectionPlan | LinkPlan, of: str) -> list[str]:
    """What a reader of the plan must be told."""
    asked, planned, caveats = plan.chances, plan.planned_chances, []
    moves = "nodes" if isinstance(plan, ProtectionPlan) else "links"
    if planned.threshold < asked.threshold:
        rare, smaller = (
            f"Cascades with {of} above {asked.threshold:,}",
            f"{of} above {planned.threshold:,}",
        )
        caveats.append(
            f"{rare} became too rare to count, so some of the {moves} were chosen against "
            f"{smaller}."
            if is_measured(asked.before)
            else f"{rare} were too rare to count, so the plan is for {smaller}."
        )
    if isinstance(plan, ProtectionPlan) and plan.outside_largest_piece and of == Quantity.SIZE:
        caveats.append(
            f"Nodes of the plan in a smaller, separate piece: {plan.outside_largest_piece:,}. "
            "There a grain can bounce for long among a few nodes; count area to leave such "
            "cascades out."
        )
    if not plan.settled:
        caveats.append(UNSETTLED)
    if not plan.held_mu:
        caveats.append("μ could not be held in some runs, whose grains then fell at random.")
    gain = planned.before.value - planned.after.value
    if abs(gain) <= 2 * math.hypot(planned.before.error, planned.after.error):
        caveats.append("The plan's effect is within the noise of the simulation.")
    elif gain < 0:
        caveats.append("This plan raises the risk: the system is better left as it is.")
    hubs = "hubs" if moves == "nodes" else "links between hubs"
    for name, other in ((hubs, planned.degree), (f"random {moves}", planned.random)):
        noise = 2 * math.hypot(planned.after.error, other.error)
        if planned.after.value - other.value > max(noise, 0.05 * other.value):
            caveats.append(f"Here the same number of {name} does better than the plan.")
    return caveats
