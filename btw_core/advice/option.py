"""One course of action, with all its figures and prices."""

import math
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property

from btw_core.changes import Change
from btw_core.control import Control, is_aimed, is_uncontrolled
from btw_core.measures.cost import quiet_gain
from btw_core.measures.sourced import Source, Sourced, certain, difference, mapped, summed
from btw_core.protection import Protection
from btw_core.simulation.measurement import Measurement
from btw_core.system import LEFT_ALONE

from .lever import Proposal
from .levers.control import ALONE
from .question import Question


class Objection(StrEnum):
    """Why an option cannot be recommended."""

    NOT_HELD = "mu not held"
    UNSETTLED = "not settled"
    BUDGET = "budget"
    CEILING = "ceiling"
    CAPITAL = "capital"


@dataclass(frozen=True, eq=False)
class Option:
    """One course of action, as `recommend` measured it. Every figure is a `Sourced`.

    Attributes
    ----------
    action : str
        `"alone"`, `"control"` (the paper's), `"protect"`, `"aim"`, `"combined"` for a control
        together with protection, `"rewire"` for changed links, `"fewer_nodes"` or
        `"fewer_links"` for the first few of those, or the name of a local rule.
    control : Control
        Where grains are to land.
    protection : Protection
        The nodes to protect.
    mu : Sourced
        The share of drops that start a cascade.
    force : Sourced
        The force that the control takes. A rule has none, so under one it is NaN.
    redirected : Sourced
        The least share of drops that must be sent elsewhere than they would have landed.
    exceedance : Sourced
        The chance that a drop causes a catastrophe.
    horizon_chance : Sourced
        The chance of at least one catastrophe within the horizon.
    quantiles : dict
        As in `Risk`, for the levels that the run was long enough to measure.
    shortfalls : dict
        Likewise.
    benefit : Sourced
        The cost per drop of quiet drops. It is a gain, and so never positive.
    small_cost : Sourced
        The cost per drop of cascades that are not catastrophes.
    large_cost : Sourced
        The cost per drop of catastrophes.
    expected_cost : Sourced
        The mean cost per drop, before any price. If a few cascades dominate it, the interval
        also allows for cascades larger than any in the run.
    force_bill : Sourced
        What is paid for the control, per drop: for its force, and for steering or aiming at all.
    protection_bill : Sourced
        What is paid for the protected nodes, per drop.
    objections : tuple of str
        What rules it out, if anything: `"budget"`, `"capital"`, `"ceiling"`, `"mu not held"` or
        `"not settled"`. Only a ceiling rules out leaving it alone.
    confirmed : bool
        Whether the figures are from a long run, and not from one of the short ones that chose μ.
    drops : int
        The length of that run.

    Examples
    --------
    >>> from btw_core import generate_network, recommend
    >>> network = generate_network("scale-free", 200)
    >>> best = recommend(network, 0.05, count=2, aiming=False, drops=50_000).best
    >>> best.confirmed, best.objections, best.total_cost.value < 0
    (True, (), True)
    """

    action: str
    control: Control
    protection: Protection
    mu: Sourced
    force: Sourced
    redirected: Sourced
    exceedance: Sourced
    horizon_chance: Sourced
    quantiles: dict[float, Sourced]
    shortfalls: dict[float, Sourced]
    benefit: Sourced
    small_cost: Sourced
    large_cost: Sourced
    expected_cost: Sourced
    force_bill: Sourced
    protection_bill: Sourced
    objections: tuple[Objection, ...]
    confirmed: bool
    drops: int
    _measurement: Measurement | None = field(default=None, repr=False)
    _proposal: Proposal = field(default=ALONE, repr=False)

    @property
    def changes(self) -> tuple[Change, ...]:
        """The links to add or open, each a `Change`."""
        return self._proposal.intervention.changes

    @property
    def regions(self) -> dict[str, tuple[Sourced, Sourced]]:
        """By label, the chance of a catastrophe inside each region, and of an imported one."""
        return self._measurement.regions if self._measurement else {}

    @cached_property
    def total_cost(self) -> Sourced:
        """The expected cost and every price."""
        own = certain(self._proposal.price)
        return summed(self.expected_cost, self.force_bill, self.protection_bill, own)


def proposal_of(option: Option) -> Proposal:
    """What its lever says of an option."""
    return option._proposal


def measurement_of(option: Option) -> Measurement | None:
    """The run behind an option, unless its figures are theory's."""
    return option._measurement


def counted_horizon_chance(option: Option) -> Sourced:
    """What a ceiling is held to: the chance within the horizon, without any extrapolation."""
    run = option._measurement
    return run.counted_horizon_chance if run else option.horizon_chance


def priced(question: Question, proposal: Proposal, run: Measurement, confirmed: bool) -> Option:
    """The option that a run has measured, at the question's costs and prices."""
    control, protection = proposal.intervention.control, proposal.intervention.protection
    force, gain = force_of(control, run.at_capacity), quiet_gain(question.cost)
    capital = math.inf if question.units.capital is None else question.units.capital
    faults = {
        Objection.CAPITAL: question.purchase_of(proposal.intervention) > capital * (1 + 1e-9),
        Objection.NOT_HELD: not run.held_mu,
        Objection.UNSETTLED: not run.settled and proposal.intervention != LEFT_ALONE,
    }
    return Option(
        proposal.action,
        control,
        protection,
        run.mu,
        force,
        redirected(control, run.mu, run.at_capacity),
        run.exceedance,
        run.horizon_chance,
        run.quantiles,
        run.shortfalls,
        summed(run.mu, certain(-1)) if gain else certain(0),
        *run.cost_by_kind(question.cost),
        run.mean_cost(question.cost),
        control_bill(question, control, force),
        certain((question.node_price or 0) * len(protection.nodes)),
        (
            *(fault for fault, is_found in faults.items() if is_found),
            *broken_limits(question, force, run.counted_horizon_chance),
        ),
        confirmed,
        run.sizes.drops,
        run,
        proposal,
    )


def force_of(control: Control, at_capacity: Sourced) -> Sourced:
    """The force that a control takes, which is exact if the share of full nodes has no say."""
    if control.rule:
        return certain(control.force_at(0.5))
    force = mapped(at_capacity, lambda share: control.force_at(min(share, 1)))
    return (
        certain(force.value)
        if control.force_at(0.25) == control.force_at(0.5) != math.inf
        else force
    )


def control_bill(question: Question, control: Control, force: Sourced) -> Sourced:
    """The price of having a control, and of its force in either direction."""
    fixed = question.price_of_control(control)
    if control.rule or not (price := question.constraints.price):
        return certain(fixed)
    sizes = abs(force.low), abs(force.high)
    least = 0 if force.low < 0 < force.high else min(sizes)
    size = Sourced(abs(force.value), least, max(sizes), force.source)
    return mapped(size, lambda own: fixed + price * own)


def redirected(control: Control, mu: Sourced, at_capacity: Sourced) -> Sourced:
    """Left alone, the share that is full would start cascades. An aim moves all of those too."""
    if is_uncontrolled(control):
        return certain(0)
    if is_aimed(control):
        return max(mu, at_capacity, key=lambda share: share.value)
    gap = difference(mu, at_capacity)
    ends = (gap.low, gap.high) if gap.value > 0 else (-gap.high, -gap.low)
    return Sourced(abs(gap.value), max(0, ends[0]), ends[1], gap.source)


def broken_limits(question: Question, force: Sourced, horizon_chance: Sourced) -> list[Objection]:
    """A limit is met only if the whole interval meets it."""
    budget, ceiling = question.constraints.budget, question.constraints.ceiling
    slack = 1 + 1e-6 * (force.source is Source.MODEL)  # A model's force is found by a search.
    limits = (
        (Objection.BUDGET, max(abs(force.low), abs(force.high)) / slack, budget),
        (Objection.CEILING, horizon_chance.high, ceiling),
    )
    return [name for name, value, most in limits if value > (math.inf if most is None else most)]
