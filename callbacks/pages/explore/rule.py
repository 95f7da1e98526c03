"""Under a rule one run gives every figure, even μ. The paper's control is shown at that μ."""

from btw_app.callbacks.protocol.reply import Reply
from btw_app.layouts.figures.simulated_costs import SimulatedCost
from btw_app.layouts.figures.style import Viewport
from btw_app.layouts.pages.explore import aimed_cost, rule_headline
from btw_core.rules.rule import Rule

from .aimed import AimedRuns
from .views import Theory


def show_rule_costs(
    reply: Reply, viewport: Viewport, theory: Theory, rule: Rule, runs: AimedRuns
) -> None:
    """The sentence and the cost panel."""
    cost, result, baselines, now = theory.scenario.cost, runs.main, theory.baselines, None
    reply.children["headline"] = rule_headline.sentence(rule, cost, runs.stage, result, baselines)
    if result and result.has_seen_tail(cost):
        now = SimulatedCost(result.mu.value, result.cost(cost), result.settled)
    point = aimed_cost.AimedCosts([], 0, None, now, result.mu.value if result else None)
    reply.figures["cost"] = aimed_cost.figure(viewport, baselines, point, is_rule=True)
