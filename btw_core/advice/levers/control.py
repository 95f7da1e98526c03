"""Choosing where grains land: not at all, as the paper does, or with an aim."""

from dataclasses import replace

from btw_core.advice.lever import Action, LeftOut, Proposal, Situation
from btw_core.control import Aim, Control
from btw_core.simulation.runs import LARGE
from btw_core.system import LEFT_ALONE, Intervention

ALONE = Proposal(Action.ALONE, "Leave it alone", LEFT_ALONE)
# The likeliest μ come first, for an early estimate. An aim has fewer, since its runs are slower.
BEST_MU = Proposal(
    Action.CONTROL,
    "Best μ",
    Intervention(Control(mu=0.5)),
    mus=(0.27, 0.1, 0.6, 0.17, 0.4, 0.05, 0.8, 0.98, 0.015, 0.004, 0.001),
)
AIMED = Proposal(
    Action.AIM,
    "Aimed control",
    Intervention(Control(mu=0.5, aim=Aim.CENTRE)),
    mus=(0.13, 0.25, 0.5, 0.06, 0.95, 0.02),
)


def leave_alone(situation: Situation) -> Proposal:
    """Always a candidate, and what the others are compared with."""
    return ALONE


def best_mu(situation: Situation) -> Proposal | LeftOut:
    """The paper's control."""
    return BEST_MU if situation.question.steering else LeftOut()


def aim(situation: Situation) -> Proposal | LeftOut:
    """Start each cascade at the centre of a large cluster of full nodes."""
    if not situation.question.may_aim:
        return LeftOut()
    if situation.system.nodes <= LARGE:
        return AIMED
    # Aiming takes time in proportion to μ, so here the highest would take half of it all.
    return replace(AIMED, mus=tuple(mu for mu in AIMED.mus if mu <= 0.5))
