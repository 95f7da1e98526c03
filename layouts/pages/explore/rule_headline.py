"""The sentence on top under a rule: what the run measured, against the paper's best."""

from btw_app.layouts.components.emphasis import Words, emphasised
from btw_app.layouts.settings.rules import numbers_in_words
from btw_core.jobs import Stage
from btw_core.measures.cost import Cost
from btw_core.measures.estimate import Estimate
from btw_core.measures.formatting import number, percent
from btw_core.rules.rule import Rule
from btw_core.simulation.caveats import spans_network
from btw_core.simulation.result import SimulationResult

from .aimed_headline import Baselines, finding

# The paper's best comes from a model, so a difference within this share of it is not counted.
_MATCH = 0.02
_PAPER = "the paper's all-seeing controller"


def sentence(
    rule: Rule, cost: Cost, stage: Stage, result: SimulationResult | None, baselines: Baselines
) -> Words:
    """A verdict is given only on a cost that can be set beside an infinite network's."""
    subject = f"The rule “{rule.kind.label}” ({numbers_in_words(rule)})"
    if result:
        subject += f" starts a cascade on |{percent(result.mu.value)}| of drops,"
    best = f"{number(baselines.paper.cost_at_mu_star)} ({baselines.model} model)"
    if not (result and result.settled and result.has_seen_tail(cost)):
        compared = f"At its best {_PAPER} costs {best}."
    elif spans_network(result):
        compared = f"This network is |too small to compare| with the paper's best, {best}."
    else:
        verdict = _verdict(result.cost(cost), baselines.paper.cost_at_mu_star)
        compared = f"It sees {rule.sees}, and {verdict} the best of {_PAPER}, {best}."
    limit = baselines.limit
    floor = f", and the limit is {number(limit.cost_at_mu_star)}" if limit else ""
    alone = f"Left alone the pile costs {number(baselines.alone.cost)}{floor} (exact)."
    return emphasised(f"{finding(subject, cost, stage, result)} {compared} {alone}")


def _verdict(own: Estimate[float], best: float) -> str:
    gap, doubt, margin = abs(own.value - best), 2 * own.error, _MATCH * abs(best)
    if gap + doubt <= margin:
        return f"|matches|, within {_MATCH:.0%},"
    if gap <= max(doubt, margin):
        return "is |too close to tell| from"
    return "|beats|" if own.value < best else "|costs more| than"
