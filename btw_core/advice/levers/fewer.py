"""Only the first few of the nodes or links chosen, since the last may not be worth their price."""

import math
from collections.abc import Callable
from dataclasses import replace

from btw_core.advice.lever import Action, LeftOut, Proposal, Situation
from btw_core.advice.run_cache import SHORT
from btw_core.changes import summary_of
from btw_core.measures.formatting import noun
from btw_core.protection import Protection
from btw_core.system import Intervention

from .protection import protect
from .rewiring import rewire

_SHARES = (0.1, 0.2, 0.3, 0.5, 0.7)
_NODES_RANK, _LINKS_RANK = 1.5, 4.5  # Each is simpler than its whole plan.


def protect_fewer(situation: Situation) -> Proposal | LeftOut:
    """The first of the planner's nodes."""
    whole, question = protect(situation), situation.question
    if isinstance(whole, LeftOut):
        return LeftOut()

    def first(count: int) -> Proposal:
        own = Intervention(protection=Protection(nodes := whole.nodes[:count], question.shed))
        words = f"protect {count:,} {noun('node', count)}"
        return Proposal(
            Action.FEWER_NODES, "Protect fewer nodes", own, words, nodes=nodes, rank=_NODES_RANK
        )

    return _cheapest(situation, first, len(whole.nodes), question.node_price)


def rewire_fewer(situation: Situation) -> Proposal | LeftOut:
    """The first of the planner's links."""
    whole, question = rewire(situation), situation.question
    if isinstance(whole, LeftOut):
        return LeftOut()

    def first(count: int) -> Proposal:
        own = Intervention(changes=whole.intervention.changes[:count])
        words, price = summary_of(own.changes), question.price_of(own.changes)
        return Proposal(
            Action.FEWER_LINKS, "Change fewer links", own, words, price, rank=_LINKS_RANK
        )

    return _cheapest(situation, first, len(whole.intervention.changes), question.link_price)


def _cheapest(
    situation: Situation, first: Callable[[int], Proposal], most: int, price: float | None
) -> Proposal | LeftOut:
    """Short runs choose among a few counts below `most`, within any ceiling if that can be met."""
    question, feared, runs = situation.question, situation.catastrophe, situation.runs
    is_asked = question.worthwhile or question.units.unit_cost is not None
    if not (is_asked and price and feared and most > 1):
        return LeftOut()
    counts = sorted({1, *(min(math.ceil(round(share * most, 6)), most - 1) for share in _SHARES)})
    scores = {}
    for count in counts:
        if run := runs.measurement(
            runs.run_for(question, feared, first(count).intervention, SHORT)
        ):
            excess = run.likely_chance(feared.threshold) - (question.ceiling_per_drop or 1)
            scores[count] = max(excess, 0), run.mean_cost(question.cost).value + count * price
    best = min(scores, key=scores.__getitem__, default=1)
    return replace(first(best), is_ready=len(scores) == len(counts))
