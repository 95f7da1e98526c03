"""From a set of scenarios and its study to what the panels show."""

from btw_app.callbacks.protocol.chosen_network import title_of
from btw_app.callbacks.protocol.reply import Reply
from btw_app.layouts.components.emphasis import emphasised, listed
from btw_app.layouts.figures import style
from btw_app.layouts.figures.style import Figure, Viewport
from btw_app.layouts.pages.what_if import (
    cards,
    comparison,
    figures,
    recommendation,
    regions,
    sensitivity_figures,
    trade_off,
)
from btw_app.layouts.pages.what_if import plan as own_plan
from btw_app.layouts.pages.what_if.comparison import Column
from btw_app.layouts.pages.what_if.page import TRADE_OFF_NOTE
from btw_app.layouts.settings.declaration import Toggle
from btw_core.advice.caveats import advice_caveats, close_call, option_caveats
from btw_core.advice.doubt import doubt_verdict
from btw_core.advice.first_estimate import theory_state
from btw_core.advice.model_costs import cost_curve
from btw_core.advice.recommendation import Recommendation, notes_of_levers
from btw_core.advice.search import CostCurve
from btw_core.advice.sensitivity import optimum_map, sensitivity
from btw_core.measures.cost import PowerCost
from btw_core.measures.formatting import number
from btw_core.measures.sourced import difference
from btw_core.parameters import Quantity
from btw_core.system import LEFT_ALONE
from btw_core.theory.law import CascadeLaw

from .analysis import Analysis

_SOURCES = (
    "Under each figure are its 95% interval and its source: simulated, extrapolated from a fitted "
    "tail that passed its check, a bound (from the sample, or by proof from the size of the "
    "network) if it is too rare to measure, or else theory's (exact or model) for an infinite "
    "network. Every total includes every price."
)


def network_title(analysis: Analysis) -> str:
    """The network in a few words."""
    network = analysis.network
    return title_of(analysis.services, analysis.settings, network.system.nodes if network else None)


def advice_sentences(analysis: Analysis) -> list[str]:
    """The advice, or why there is none yet."""
    if advice := analysis.advice:
        said = recommendation.sentences(analysis.framing, analysis.question, advice)
        has_links = any(option and option.changes for option in (advice.best, advice.safer))
        links = analysis.links_of(advice.best, advice.safer) if has_links else None
        return [*said, recommendation.named_links(links.words)] if links else said
    if analysis.problem:
        return [analysis.problem.replace("|", "\N{DIVIDES}")]
    if analysis.run_state.stopped:
        return ["The advice needs the simulations, which have been stopped."]
    return ["Waiting for the first simulations of this network…"]


def show_advice(reply: Reply, viewport: Viewport, analysis: Analysis) -> None:
    """The sentences, the chart beside them, the tables, and the cost against μ."""
    advice, framing = analysis.advice, analysis.framing
    reply.children["advice"] = listed(advice_sentences(analysis))
    reply.texts |= _headings(analysis)
    reply.children["verdict"] = emphasised(_verdict(analysis))
    plan = analysis.plan
    reply.children["plan-effect"] = emphasised(
        own_plan.effect(framing, plan) if plan else own_plan.INVITATION
    )
    reply.tables["comparison"], reply.sheets["comparison"] = comparison.side_by_side(
        framing, advice.catastrophe if advice else None, analysis.columns, analysis.traits.value
    )
    losing = [column for column in analysis.scenarios if column.outage]
    reply.texts["outages"] = "\n".join(
        f"“{column.name}” loses nodes. {column.outage}" for column in losing
    )
    names = " and ".join(f"“{column.name}”" for column in losing)
    left_out = f" Not shown, since losing nodes can look like safety: {names}."
    reply.texts["note-trade-off"] = TRADE_OFF_NOTE + left_out * bool(losing)
    if advice is None:
        return
    reply.tables["actions"], reply.sheets["actions"] = comparison.actions(
        framing, advice, analysis.actions
    )
    reply.texts["note-actions"] = "\n".join([*_notes(analysis), _SOURCES])
    reply.texts |= cards.texts(framing, analysis.checked or advice)
    scenarios, ceiling = _comparable(analysis), analysis.question.ceiling_per_drop
    labels = _labels(analysis, advice)
    chart = trade_off.figure(viewport, framing, analysis.actions, scenarios, labels, ceiling)
    short_runs = analysis.study.short_runs() if analysis.study and analysis.simulated else []
    has_model = analysis.settings.check is Toggle.ON or not analysis.simulated
    model = (
        (analysis.settings.model, _curve(analysis)) if has_model and analysis.has_theory else None
    )
    reply.figures["trade-off"] = with_subject(chart, analysis)
    reply.figures["check"] = with_subject(
        figures.cost_against_mu(viewport, framing, short_runs, model, advice.best), analysis
    )


def show_exceedance(reply: Reply, viewport: Viewport, analysis: Analysis) -> None:
    """The one chart that no cost touches, unless that changes the cheapest action."""
    if analysis.advice:
        columns = [(column, _law(analysis, column)) for column in analysis.columns]
        threshold = analysis.advice.catastrophe.threshold
        chart = figures.exceedance(viewport, analysis.framing, columns, threshold)
        reply.figures["exceedance"] = with_subject(chart, analysis)


def show_regions(reply: Reply, analysis: Analysis) -> None:
    """Each region's own risk, if the system has any. A step of a drag needs no CSV."""
    if not (analysis.traits.has_regions and (advice := analysis.simulated)):
        return
    reply.tables["regions"] = regions.table(analysis.framing, analysis.columns)
    if not analysis.request.dragged:
        reply.sheets["regions"] = regions.sheet(analysis.framing, analysis.columns)
    reply.texts["note-regions"] = regions.note(
        analysis.framing, advice.catastrophe, analysis.columns
    )


def show_sensitivity(reply: Reply, viewport: Viewport, analysis: Analysis) -> None:
    """The two charts that are the model's alone."""
    question, store, model = analysis.question, analysis.services.theory, analysis.settings.model
    rows = store.call(sensitivity, question.epsilon, question.cost, model)
    here = (question.epsilon, question.cost.alpha) if isinstance(question.cost, PowerCost) else None
    optima = store.call(optimum_map, analysis.scenario_set.current.pile.costs.c, model)
    charts = {
        "sensitivity": sensitivity_figures.shifts(viewport, model, _curve(analysis), rows),
        "map": sensitivity_figures.optimum_map(viewport, optima, here),
    }
    for name, chart in charts.items():
        chart["layout"]["meta"] = {"about": f"The {model} model of an infinite 3-regular network"}
        reply.figures[name] = chart


def _headings(analysis: Analysis) -> dict[str, str]:
    """Nothing is called a recommendation until simulation has confirmed it."""
    advice, network, name = analysis.advice, analysis.network, analysis.scenario_set.current.name
    if advice is None:
        title, basis = "Options", ""
    elif not analysis.simulated:
        title = "First estimate"
        basis = (
            f"From the {analysis.settings.model} model of an infinite network, whose small chances "
            "can be off by 50 times; leaving it alone is exact. Simulation replaces it."
        )
    elif not advice.confirmed:
        title, basis = "Not yet confirmed", "From the runs that have ended so far. It may change."
    elif advice.best is None:
        title, basis = "No recommendation", "The table has every action that was simulated."
    else:
        title = "Recommendation"
        framing = analysis.framing
        unit = f"A quiet {framing.drop} earns 1, which is the unit of cost."
        unit *= not framing.is_money
        parts = close_call(advice), recommendation.basis(framing, advice, advice.best), unit
        basis = " ".join(filter(None, parts))
        basis += " The model disagrees; see below." * (len(analysis.theory_notes) > 1)
    costs = f" and the costs of “{name}”" * (len(analysis.scenario_set.scenarios) > 1)
    subject = f"For {network_title(analysis)}, with ε = {number(analysis.question.epsilon)}{costs}."
    if analysis.scenario_set.current.pile.changes:
        subject += " The advice is for the network without your plan's changes."
    counted = "Area counts each node once."
    if analysis.traits.value:
        counted = f"Area counts each node once; damage sums {analysis.traits.value}."
    elif network and analysis.settings.of is Quantity.DAMAGE:
        counted = "These nodes have no values, so damage is the area: each counts 1."
        subject += f" {counted}"
    size = f"In {analysis.framing.unit}."
    if analysis.settings.threshold is None:
        size += f" Auto is {number(advice.catastrophe.threshold, 10)}." if advice else ""
    return {
        "help-threshold": size,
        "system-name": recommendation.capitalised(network_title(analysis)),
        "help-of": counted,
        "title-advice": title,
        "advice-basis": basis,
        "advice-for": subject,
    }


def _verdict(analysis: Analysis) -> str:
    """The one line under the cards: why there is no advice, or whether it survives the doubt."""
    if (advice := analysis.checked) is None:
        return advice_sentences(analysis)[0]
    if advice.best is None:
        return " ".join(advice_sentences(analysis)[:2])
    if advice.alone.exceedance.proved and not advice.alone.exceedance.value:
        return (
            f"|No {analysis.framing.cascade} here can be that large.| Lower the catastrophe size."
        )
    if len(advice.options) == 1 and (why := notes_of_levers(advice)):
        return why[0]
    is_abstract = not (analysis.framing.is_money or analysis.settings.is_papers_network)
    doubt = doubt_verdict(advice) if advice.epsilon_range else "Not yet checked at other ε."
    return (doubt * advice.confirmed + " Costs are not in money yet." * is_abstract).strip()


def _labels(analysis: Analysis, advice: Recommendation) -> dict[str, str]:
    """For the chart's points that have a card, and for the plan's."""
    shown = cards.options_of(advice).values()
    labels = {
        column.name: cards.short_title(advice, column.option)
        for column in analysis.actions
        if column.option and column.option in shown
    }
    return ({analysis.plan.name: analysis.plan.name} if analysis.plan else {}) | labels


def _notes(analysis: Analysis) -> list[str]:
    advice = analysis.simulated
    if advice is None:
        return []
    notes = [*analysis.theory_notes, *advice_caveats(analysis.question, advice)]
    for column in analysis.scenarios:
        if column.option:
            notes += option_caveats(column.question, column.option, f"“{column.name}”")
    margin = 0.01 * (abs(advice.alone.total_cost.value) if analysis.framing.is_money else 1)
    for column in _comparable(analysis) if advice.confirmed and advice.best else []:
        own, best = column.option, advice.best
        is_allowed = own and own.confirmed and not own.objections
        if (
            own
            and best
            and is_allowed
            and difference(own.total_cost, best.total_cost).high < -margin
        ):
            notes.append(f"Your scenario “{column.name}” costs less than any action here.")
    return notes


def _comparable(analysis: Analysis) -> list[Column]:
    """The scenarios that do something at the advice's ε and costs, and lose no node."""
    pile = analysis.question.epsilon, analysis.question.cost
    doing = (column for column in analysis.scenarios if column.intervention != LEFT_ALONE)
    return [column for column in doing if column.pile == pile and not column.outage]


def _law(analysis: Analysis, column: Column) -> CascadeLaw | None:
    if column.option is None or column.option.drops:
        return None
    control, model = column.intervention.control, analysis.settings.model
    state = theory_state(column.question.epsilon, control, model)
    return state.law("size") if state else None


def _curve(analysis: Analysis) -> CostCurve:
    question, model = analysis.question, analysis.settings.model
    return analysis.services.theory.call(cost_curve, question.epsilon, question.cost, model=model)


def subject(analysis: Analysis) -> str:
    """What a saved picture is about."""
    line = ("" if analysis.simulated else "First estimate for ") + network_title(analysis)
    return line[0].upper() + line[1:]


def with_subject(figure: Figure, analysis: Analysis) -> Figure:
    """Name the network in the line that assets/core/export.js puts under a saved picture."""
    figure["layout"]["meta"] = {"about": style.escaped(subject(analysis))}
    return figure
