"""Protecting the nodes that the planner chooses without control."""

from btw_core.advice.lever import Action, LeftOut, Proposal, Situation
from btw_core.advice.planner import PlanSearch
from btw_core.advice.rounds import choosing_work
from btw_core.control import Control
from btw_core.measures.units import Priced
from btw_core.protection import Protection
from btw_core.system import Intervention


def protect(situation: Situation) -> Proposal | LeftOut:
    """As many nodes as the question allows, and its capital buys, but at most half of them."""
    system, question, runs = situation.system, situation.question, situation.runs
    affordable = question.affordable(Priced.NODE, question.count)
    if not (count := min(affordable, system.nodes // 2)):
        is_dear = affordable < question.count
        return LeftOut(("Protection is left out: the capital does not buy one node.",) * is_dear)
    if question.shed <= question.epsilon:
        return LeftOut(
            ("Protection is left out: a protected node must lose a larger share than ε.",)
        )
    nodes: tuple[int, ...] = ()
    if feared := situation.planned_against:
        search = PlanSearch(
            *(system, question.epsilon, count, feared, Control(), question.shed, question.seed),
            effort=runs.share_of_usual_effort(question.epsilon),
            measures=False,
        )
        found = runs.find(search, choosing_work(system, count, search.effort))
        nodes = found.moves if found else ()
    is_capped = count < affordable
    return Proposal(
        Action.PROTECT,
        "Protect nodes",
        Intervention(protection=Protection(nodes, question.shed)),
        f"protect {count:,} node{'s' * (count != 1)}",
        nodes=nodes,
        notes=(f"At most half of the nodes are protected, which is {count:,}.",) * is_capped,
        is_ready=bool(nodes),
    )
