"""From a set of scenarios to what its panels show."""

from dataclasses import replace

from btw_app.callbacks.background.runs import RunSettings
from btw_app.callbacks.protocol.reply import Reply
from btw_app.layouts.components.emphasis import listed
from btw_app.layouts.figures.simulated_costs import SimulatedCost
from btw_app.layouts.figures.style import Viewport
from btw_app.layouts.pages.what_if import comparison, figures, recommendation, sensitivity_figures
from btw_app.layouts.pages.what_if.page import captions, check_caption
from btw_core.control import Control
from btw_core.decision.cost import PowerCost
from btw_core.decision.scenario import Appraisal, Scenario
from btw_core.decision.sensitivity import optimum_map, sensitivity
from btw_core.simulation.caveats import cutoff_caveat, has_priced_tail
from btw_core.simulation.result import SimulationResult
from btw_core.theory.models import size_law

from .analysis import Analysis

Results = dict[RunSettings, SimulationResult | None]


def advice_sentences(analysis: Analysis) -> list[str]:
    """The recommendation, or why there is none, and how the selected scenario compares."""
    sentences, own = _recommendation(analysis), analysis.appraisal(analysis.scenario)
    if analysis.scenario_set.scenarios and isinstance(own, Appraisal):
        sentences.append(recommendation.selected(analysis.framing, own))
    return sentences


def _recommendation(analysis: Analysis) -> list[str]:
    framing, best = analysis.framing, analysis.advice.best
    if best is None:
        return recommendation.refusal(
            framing, analysis.settings.catastrophe, analysis.settings.constraints, analysis.advice
        )
    at_best = analysis.appraisal(replace(analysis.scenario, control=Control(mu=best.mu)))
    baseline = analysis.columns[0].appraisal
    if not (isinstance(at_best, Appraisal) and isinstance(baseline, Appraisal)):
        reason = at_best if isinstance(at_best, Exception) else baseline
        return [f"|There is no recommendation.| {reason}"]
    return recommendation.sentences(framing, analysis.settings.catastrophe, best, at_best, baseline)


def show_theory(reply: Reply, viewport: Viewport, analysis: Analysis) -> None:
    """The advice and its sensitivity, which no simulation touches."""
    framing, scenario, store = analysis.framing, analysis.scenario, analysis.store
    c = analysis.scenario_set.current.pile.costs.c
    reply.children["advice"] = listed(advice_sentences(analysis))
    rows = store.call(sensitivity, scenario.epsilon, scenario.cost, scenario.model)
    reply.figures["sensitivity"] = sensitivity_figures.shifts(
        viewport, scenario.model, analysis.curve, rows
    )
    here = (scenario.epsilon, scenario.cost.alpha) if isinstance(scenario.cost, PowerCost) else None
    reply.figures["map"] = sensitivity_figures.optimum_map(
        viewport, store.call(optimum_map, c, scenario.model), here
    )
    reply.texts |= framing.relabelled() | captions(analysis.scenario_set, framing)


def show_exceedance(reply: Reply, viewport: Viewport, analysis: Analysis) -> None:
    """The one panel that no cost touches."""
    reply.figures["exceedance"] = figures.exceedance(
        viewport, analysis.framing, analysis.columns, analysis.settings.catastrophe.threshold
    )


def show_simulated(reply: Reply, viewport: Viewport, analysis: Analysis, results: Results) -> None:
    """The table and the cost curve, with whatever has been simulated so far."""
    framing, scenario = analysis.framing, analysis.scenario
    columns = [replace(c, result=results[analysis.run_of(c.scenario)]) for c in analysis.columns]
    table = comparison.table(columns, framing, analysis.settings.catastrophe)
    reply.tables["comparison"], reply.sheets["comparison"] = table
    checks = [
        _simulated_cost(scenario, result)
        for run in analysis.check_runs()
        if (result := results[run])
    ]
    reply.figures["check"] = figures.cost_check(
        viewport, framing, analysis.settings.method.model, analysis.curve, analysis.advice, checks
    )
    reply.texts["note-comparison"] = comparison.footnote(columns, framing)
    reply.texts["note-check"] = check_caption([c.mu for c in checks if not c.trusted])


def caveats(analysis: Analysis) -> list[str]:
    """The scenarios whose simulation is too small a network for them."""
    nodes, found = analysis.settings.method.nodes, []
    for column in analysis.columns:
        if isinstance(column.appraisal, Appraisal):
            caveat = cutoff_caveat(column.scenario.epsilon, column.appraisal.state.mu, nodes)
            found += [f"{column.name}: {caveat}"] if caveat else []
    return found


def _simulated_cost(scenario: Scenario, result: SimulationResult) -> SimulatedCost:
    mu = result.control.mu_at(0)
    law = size_law(scenario.model, scenario.epsilon, mu)
    return SimulatedCost(
        mu, result.cost(scenario.cost), has_priced_tail(result, scenario.cost, law)
    )
