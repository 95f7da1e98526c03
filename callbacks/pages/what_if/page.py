"""Apply the edits, ask for the simulations, and redraw what changed. The state is the link."""

from dataclasses import replace

from dash.development.base_component import Component

from btw_app.callbacks.protocol.chosen_network import (
    UNKNOWN_NODES,
)
from btw_app.callbacks.protocol.edits import apply_edits
from btw_app.callbacks.protocol.page import Page
from btw_app.callbacks.protocol.reply import Reply
from btw_app.callbacks.protocol.request import Request
from btw_app.callbacks.protocol.state import PageState
from btw_app.callbacks.protocol.watch_link import offer_to_watch
from btw_app.callbacks.server.services import Services
from btw_app.layouts.components.commands import Command
from btw_app.layouts.components.masthead import NavLink
from btw_app.layouts.pages.what_if import cards, plan
from btw_app.layouts.pages.what_if import page as layout
from btw_app.layouts.pages.what_if.plan import PlanCommand
from btw_app.layouts.pages.what_if.scenario_link import query_of, scenarios_of
from btw_app.layouts.pages.what_if.scenario_set import PLAN, ScenarioSet
from btw_app.layouts.pages.what_if.settings import WhatIfCommand, WhatIfDownload, WhatIfScenario
from btw_app.layouts.pages.what_if.sidebar import lever_notes
from btw_app.layouts.settings.declaration import Group
from btw_app.layouts.settings.links import Link, pile_keys, read_link
from btw_app.layouts.settings.system import system_query
from btw_core.jobs import Stage
from btw_core.measures.units import has_rate
from btw_core.parameters import Quantity
from btw_core.system import LEFT_ALONE

from . import files, map_view, views
from .analysis import Analysis
from .edits import REPLACING, Editor, with_derived_control
from .plan_edits import adopting
from .progress import request_study

_BRIEF_WAITS = "The brief will be saved as soon as the simulations have ended."


def open_page(query: str) -> list[Component]:
    """A link's scenarios, or else those that the browser remembers, or else a plan for `pile`.

    The keys `system` and `pin` are what another page hands over, and are applied as edits.
    """
    given = Link.parse(query).pairs
    pile, messages = read_link(WhatIfScenario, given.pop("pile", ""))
    edits = [
        (key, given.pop(key)) for key in (Command.USE_SYSTEM, WhatIfCommand.PIN) if key in given
    ]
    if given:
        scenario_set, messages = scenarios_of(query, without=[key for key, _ in edits])
        return layout.page(scenario_set.with_plan(), messages, edits=edits)
    first = ScenarioSet().with_new(PLAN, pile.doing_nothing())
    return layout.page(first, messages, restore=True, edits=edits)


def respond(services: Services, request: Request) -> Reply:
    """The scenarios after the edits, with whichever panels that changes."""
    editor = Editor(services, request)
    scenario_set = scenarios_of(request.state.meeting)[0].with_plan()
    scenario_set, errors = apply_edits(scenario_set, request.edits, editor.apply, REPLACING)
    analysis = _without_unknown_nodes(Analysis(services, request, scenario_set), editor.remarks)
    analysis = _without_misfit_changes(analysis, editor.remarks)
    scenario_set, derived = with_derived_control(analysis)
    query, settings, framing = query_of(scenario_set), scenario_set.settings, analysis.framing
    reply = Reply(
        PageState(meeting=query),
        query,
        controls=layout.positions_of(scenario_set),
        errors=errors,
        remarks=editor.remarks,
        flags=_flags(analysis),
        texts=framing.relabelled() | layout.captions(scenario_set, framing),
    )
    reply.show_in_boxes(derived)
    reply.texts |= lever_notes(framing, analysis.question, settings.levers, analysis.simulated)
    stage = request_study(reply, analysis)
    _draw(reply, analysis)
    if request.dragged:
        return reply

    if services.networks.is_out_of_reach(settings.network):
        reply.ask_again(1000, 0)
    reply.system = system_query(settings, analysis.asked.epsilon)
    reply.facts["network_name"] = views.network_title(analysis)
    reply.facts["catastrophe_size"] = analysis.advice and analysis.advice.catastrophe.threshold
    reply.facts["damage_in"] = analysis.traits.value.strip("“”") or None
    reply.facts["drops_per_year"] = framing.drops_per_year
    reply.csv_settings = layout.applicable(scenario_set)
    _show_plan(reply, analysis, editor.undoable)
    risk_map = map_view.request(reply, analysis)
    map_view.show(reply, analysis, risk_map)
    reply.flags["watchable"] = "false"
    if risk_map and analysis.network and analysis.plan:
        name, pile = analysis.network.name, scenario_set.current.pile
        offer_to_watch(services, reply, name, risk_map.portrait, pile, settings.seed)

    if (Command.DOWNLOAD, WhatIfDownload.SCENARIOS) in request.edits:
        files.save_scenarios(reply, analysis)
    is_asked = (Command.DOWNLOAD, WhatIfDownload.REPORT) in request.edits
    if is_asked or request.state.awaits_download:
        _report_when_ready(reply, analysis, risk_map, stage, is_asked)
    return reply


def _without_unknown_nodes(analysis: Analysis, remarks: list[str]) -> Analysis:
    if analysis.network is None:
        return analysis
    nodes = analysis.network.system.nodes
    known = analysis.scenario_set.with_piles(lambda pile: pile.protecting_only_below(nodes))
    if known == analysis.scenario_set:
        return analysis
    remarks.append(UNKNOWN_NODES)
    return Analysis(analysis.services, analysis.request, known)


def _without_misfit_changes(analysis: Analysis, remarks: list[str]) -> Analysis:
    """A link may have been edited, or made for another network."""
    scenarios = []
    for scenario in analysis.scenario_set.scenarios:
        own = scenario.pile.intervention.changes
        if (review := analysis.review(own)) and review.problem:
            remarks.append(
                f"Left out of “{scenario.name}”, as not fitting this network: "
                f"{len(own) - len(review.changes)} of its changes. {review.problem}"
            )
            scenario = replace(scenario, pile=scenario.pile.changing(review.changes))
        scenarios.append(scenario)
    fitting = replace(analysis.scenario_set, scenarios=tuple(scenarios))
    if fitting == analysis.scenario_set:
        return analysis
    return Analysis(analysis.services, analysis.request, fitting)


def _show_plan(reply: Reply, analysis: Analysis, undoable: list[tuple[str, str]]) -> None:
    """The list of the plan's edits, and what they lose."""
    own = analysis.plan
    lines = plan.lines(own, analysis.protected_names(own, plan.MOST_NAMED)) if own else []
    reply.script = {"lines": lines, "undoable": undoable}
    reply.texts["own-outage"] = own.outage if own else ""
    if (framing := analysis.framing).value and framing.units.unit:
        reply.texts["own-outage"] = reply.texts["own-outage"].replace(
            f"of {framing.value}", framing.unit
        )
    # A message about one edit of the plan is out of date after another.
    if reply.errors.keys() & set(PlanCommand):
        reply.errors = dict.fromkeys(PlanCommand, "") | reply.errors


def _flags(analysis: Analysis) -> dict[str, str]:
    settings, pile, advice = analysis.settings, analysis.scenario_set.current.pile, analysis.advice
    simulated = "confirmed" if advice and advice.confirmed else "provisional"
    is_adopted = analysis.chosen is None or adopting(pile, analysis.chosen).intervention in (
        pile.intervention,
        LEFT_ALONE,
    )
    switches = {
        "theory": analysis.has_theory,
        "damage": analysis.traits.value or settings.of is Quantity.DAMAGE,
        "regions": analysis.traits.has_regions and analysis.simulated,
        "money": analysis.framing.is_money,
        "years": has_rate(analysis.asked.units),
        "adoptable": analysis.simulated and not is_adopted,
    }
    return {
        **{name: str(bool(is_on)).lower() for name, is_on in switches.items()},
        **cards.flags(advice, settings.card),
        "advice": simulated if analysis.simulated else "estimate" if advice else "none",
        "control": pile.control.chosen.mode,
        "fields": " ".join(pile.control.rule_keys),
        "aim": pile.control.aim,
        "cost": pile.cost_kind,
        WhatIfCommand.LEVER: " ".join(settings.levers),
        WhatIfCommand.SELECT: str(analysis.scenario_set.selected + 1),
    }


def _draw(reply: Reply, analysis: Analysis) -> None:
    request, advice = analysis.request, analysis.checked
    viewport, title = request.viewport, views.network_title(analysis)
    results = (
        analysis.study and analysis.study.runs.drops,
        advice and (advice.confirmed, advice.epsilon_range),
    )
    awaited = analysis.reviews.count(None), analysis.run_state.stopped
    if reply.needs_drawing(
        request, "advice", reply.query, viewport, results, analysis.found_network, awaited
    ):
        views.show_advice(reply, viewport, analysis)
        views.show_regions(reply, analysis)
    curves = [
        (c.name, c.question.epsilon, c.intervention, c.option and c.option.drops)
        for c in analysis.columns
    ]
    look = viewport, title, analysis.framing
    if reply.needs_drawing(
        request, "exceedance", curves, advice and advice.catastrophe, look, analysis.settings
    ):
        views.show_exceedance(reply, viewport, analysis)
    if analysis.has_theory:
        _draw_sensitivity(reply, analysis)


def _draw_sensitivity(reply: Reply, analysis: Analysis) -> None:
    """Its charts take seven more cost curves, so they wait to be in view and at rest."""
    request, pile = analysis.request, analysis.scenario_set.current.pile
    contents = pile.epsilon, pile.cost, pile.costs.c, analysis.settings.model, request.viewport
    if not reply.needs_drawing(request, "model", *contents):
        return
    plots = ["sensitivity", "map"]
    is_seen = not request.unseen.issuperset(plots)
    if request.resting and is_seen:
        views.show_sensitivity(reply, request.viewport, analysis)
    else:
        reply.state.drawn["model"], reply.stale = None, plots
        reply.awaits_rest |= is_seen


def _report_when_ready(
    reply: Reply,
    analysis: Analysis,
    risk_map: map_view.RiskMap | None,
    stage: Stage,
    is_asked: bool,
) -> None:
    """It waits for simulations that are running, and not for ones that have been stopped."""
    if reply.poll is not None or stage is Stage.IDLE:
        reply.state.awaits_download = True
        if is_asked:
            reply.remarks.append(_BRIEF_WAITS)
    elif analysis.advice:
        reply.retracted.append(_BRIEF_WAITS)
        files.save_report(reply, analysis, risk_map)
    else:
        reply.remarks.append("There is no advice to report yet.")


PAGE = Page(
    layout.NAME,
    NavLink("what-if", "What if", pile_keys(WhatIfScenario), keeps_own_pile=True, has_system=True),
    open_page,
    respond,
    stepped=WhatIfScenario.sliders(Group.PILE, Group.COST),
    add_routes=files.add_route,
)
