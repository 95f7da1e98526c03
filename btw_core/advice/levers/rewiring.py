"""Opening and adding the links that the planner chooses without control."""

from btw_core.advice.lever import Action, LeftOut, Proposal, Situation
from btw_core.advice.rewiring import LinkSearch
from btw_core.advice.rounds import choosing_work
from btw_core.changes import Change, summary_of
from btw_core.control import Control
from btw_core.measures.units import Priced
from btw_core.system import Intervention


def rewire(situation: Situation) -> Proposal | LeftOut:
    """As many links as the question allows, which by default is none."""
    system, question, runs = situation.system, situation.question, situation.runs
    if not (count := question.affordable(Priced.LINK, wanted := question.add + question.cut)):
        return LeftOut(("Links are left out: the capital does not buy one.",) * bool(wanted))
    cut = min(question.cut, count)  # Opening links helps more than adding them.
    changes: tuple[Change, ...] = ()
    if feared := situation.planned_against:
        effort, counts = runs.share_of_usual_effort(question.epsilon), (count - cut, cut)
        search = LinkSearch(
            system, question.epsilon, *counts, feared, Control(), question.seed, effort, False
        )
        if found := runs.find(search, choosing_work(system, count, effort)):
            if not found.moves:
                return LeftOut((search.why_none,))
            changes = found.moves
    return Proposal(
        Action.REWIRE,
        "Change links",
        Intervention(changes=changes),
        summary_of(changes),
        question.price_of(changes),
        is_ready=bool(changes),
    )
