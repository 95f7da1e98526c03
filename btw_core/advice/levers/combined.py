"""Control and protection together."""

from dataclasses import replace

from btw_core.advice.lever import Action, LeftOut, Proposal, Situation

from .control import BEST_MU, aim
from .protection import protect


def control_and_protect(situation: Situation) -> Proposal | LeftOut:
    """The planner's nodes under aimed control, or under the paper's if aiming is ruled out."""
    protected = protect(situation)
    if isinstance(protected, LeftOut):
        return protected
    if not situation.question.steering:
        return LeftOut()
    aimed = aim(situation)
    controlled = aimed if isinstance(aimed, Proposal) else BEST_MU
    return replace(
        protected,
        action=Action.COMBINED,
        name="Control and protect",
        intervention=protected.intervention.with_control(controlled.intervention.control),
        mus=controlled.mus,
    )
