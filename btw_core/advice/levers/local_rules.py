"""The rules that only pass new load on from where it arrives, which an operator can really use."""

from functools import partial

from btw_core.advice.lever import LeftOut, Lever, Proposal, Situation
from btw_core.advice.run_cache import SHORT
from btw_core.control import Control
from btw_core.rules import RULES
from btw_core.rules.kind import RuleKind
from btw_core.rules.rule import Rule
from btw_core.system import Intervention

_RANK = 0.5  # Simpler than the paper's control, which must see every node.


def follow_rule(kind: RuleKind, situation: Situation) -> Proposal | LeftOut:
    """Short runs choose the cheapest of a few settings within any ceiling, or else the safest."""
    question, feared, runs = situation.question, situation.catastrophe, situation.runs
    if not (question.steering and question.local_rules):
        return LeftOut()
    if question.constraints.price or question.constraints.budget is not None:
        return LeftOut(("Local rules are left out: they have no force to price or to limit.",))
    rules, scores = [Rule(kind.name, **own) for own in kind.tried], {}
    for rule in rules if feared else ():
        assert feared is not None
        if run := runs.measurement(runs.run_for(question, feared, _under(rule), SHORT)):
            excess = run.likely_chance(feared.threshold) - (question.ceiling_per_drop or 1)
            scores[rule] = max(excess, 0), run.mean_cost(question.cost).value
    best, is_ready = (
        min(scores, key=scores.__getitem__, default=rules[0]),
        len(scores) == len(rules),
    )
    return Proposal(kind.name, kind.label, _under(best), best.words, is_ready=is_ready, rank=_RANK)


def _under(rule: Rule) -> Intervention:
    return Intervention(Control(rule=rule))


LOCAL_RULES: list[Lever] = [partial(follow_rule, kind) for kind in RULES.values() if kind.is_local]
