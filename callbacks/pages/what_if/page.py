"""Apply the edits, ask for the simulations, and redraw what changed. The state is the link."""

from dataclasses import replace

from dash.development.base_component import Component

from btw_app.callbacks.protocol.chosen_network import (
    UNKNOWN_NODES,
    request_portrait,
    show_data_line,
)
from btw_app.callbacks.protocol.edits import apply_edits
from btw_app.callbacks.protocol.page import Page
from btw_app.callbacks.protocol.reply import Reply
from btw_app.callbacks.protocol.request import Request
from btw_app.callbacks.protocol.state import PageState
from btw_app.callbacks.server.services import Services
from btw_app.layouts.components import network_source, protected_nodes
from btw_app.layouts.components.commands import Command
from btw_app.layouts.components.masthead import NavLink
from btw_app.layouts.components.network_map import drawing
from btw_app.layouts.pages.what_if import page as layout
from btw_app.layouts.pages.what_if.change_controls import ChangeCommand, help_line
from btw_app.layouts.pages.what_if.scenario_link import query_of, scenarios_of
from btw_app.layouts.pages.what_if.scenario_set import ScenarioSet, first_scenarios
from btw_app.layouts.pages.what_if.settings import WhatIfCommand, WhatIfDownload, WhatIfScenario
from btw_app.layouts.settings.declaration import Group
from btw_app.layouts.settings.links import Link, pile_keys, read_link
from btw_core.jobs import Stage
from btw_core.networks.portrait import Portrait
from btw_core.parameters import Quantity

from . import changes, files, map_view, views
from .analysis import Analysis
from .edits import REPLACING, Editor, undo_label, with_derived_control
from .network import node_names
from .progress import request_study


def open_page(query: str) -> list[Component]:
    """A link's scenarios, or else those that the browser remembers, or else some for `pile`."""
    given = Link.parse(query).pairs
    pile, messages = read_link(WhatIfScenario, given.pop("pile", ""))
    if given.keys() - {WhatIfCommand.PIN}:
        return layout.page(*scenarios_of(query))
    scenario_set = ScenarioSet() if given else first_scenarios(pile)
    return layout.page(scenario_set, messages, restore=True, edits=list(given.items()))


def respond(services: Services, request: Request) -> Reply:
    """The scenarios after the edits, with whichever panels that changes."""
    editor = Editor(services, request)
    scenario_set, _ = scenarios_of(request.state.meeting)
    scenario_set, errors = apply_edits(scenario_set, request.edits, editor.apply, REPLACING)
    analysis = _without_unknown_nodes(Analysis(services, request, scenario_set), editor.remarks)
    analysis = _without_misfit_changes(analysis, editor.remarks)
    scenario_set, derived = with_derived_control(analysis)
    query = query_of(scenario_set)
    reply = Reply(
        PageState(meeting=query, undo=editor.undo),
        query,
        controls=layout.positions_of(scenario_set),
        errors=errors,
        remarks=editor.remarks,
        flags=_flags(analysis),
        texts={"undo-button": undo_label(editor.undo), "protected": _protected_line(analysis)},
    )
    reply.show_in_boxes(derived)
    show_data_line(services, reply, scenario_set.settings)
    reply.texts |= analysis.framing.relabelled() | layout.captions(scenario_set, analysis.framing)
    stage, portrait = request_study(reply, analysis), _portrait(reply, analysis)
    if services.networks.is_out_of_reach(scenario_set.settings.network):
        reply.ask_again(1000, 0)
    reply.facts["network_name"] = views.network_title(analysis)
    reply.facts["catastrophe_size"] = analysis.advice and analysis.advice.catastrophe.threshold
    reply.facts["damage_in"] = analysis.traits.value.strip("“”") or None
    reply.csv_settings = layout.applicable(scenario_set)
    _show_changes(reply, analysis)
    _draw(reply, analysis, portrait)

    if (Command.DOWNLOAD, WhatIfDownload.SCENARIOS) in request.edits:
        files.save_scenarios(reply, analysis)
    is_asked = (Command.DOWNLOAD, WhatIfDownload.REPORT) in request.edits
    if is_asked or request.state.awaits_download:
        _report_when_ready(reply, analysis, portrait, stage, is_asked)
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


def _show_changes(reply: Reply, analysis: Analysis) -> None:
    """The sidebar's list of the selected scenario's changes, and what they lose."""
    if analysis.request.dragged:
        return
    own, review = analysis.scenario_set.current.pile.intervention.changes, analysis.current_review
    is_made = reply.errors.get(ChangeCommand.MAKE) == ""
    reply.script = {"changes": changes.listing(own, review), "isMade": is_made}
    reply.texts["own-outage"] = review.caveat if review else ""
    reply.texts["help-change"] = help_line(analysis.traits.is_directed, analysis.traits.example)
    # The three edits share one control, so any of them replaces the message of another.
    if reply.errors.keys() & set(ChangeCommand):
        reply.errors = dict.fromkeys(ChangeCommand, "") | reply.errors


def _flags(analysis: Analysis) -> dict[str, str]:
    scenario_set, advice = analysis.scenario_set, analysis.advice
    flags = network_source.flags(analysis.settings, scenario_set.current.pile)
    simulated = "confirmed" if advice and advice.confirmed else "provisional"
    is_damage = analysis.settings.of is Quantity.DAMAGE
    return flags | {
        "advice": simulated if analysis.simulated else "estimate" if advice else "none",
        "advised": str(bool(advice and advice.best)).lower(),
        "safer": str(bool(advice and advice.safer)).lower(),
        "theory": str(views.has_theory(analysis)).lower(),
        "damage": str(bool(analysis.traits.value) or is_damage).lower(),
        "regions": str(bool(analysis.traits.has_regions and analysis.simulated)).lower(),
        "selected": str(scenario_set.selected + 1 if scenario_set.scenarios else 0),
    }


def _protected_line(analysis: Analysis) -> str:
    nodes, network = analysis.scenario_set.current.pile.protection.nodes, analysis.network
    first = nodes[: protected_nodes.NAMES_SHOWN]
    names = node_names(analysis.services, network, first) if network else []
    return protected_nodes.line(len(nodes), names)


def _portrait(reply: Reply, analysis: Analysis) -> Portrait | None:
    """The map waits for the first figures, which laying it out would slow."""
    services, network = analysis.services, analysis.network
    if network is None or not analysis.simulated or analysis.request.dragged:
        return None
    found = request_portrait(services, analysis.request.visitor, network.name)
    if found is None:
        reply.ask_again(250, services.tasks.waiting)
    return found if isinstance(found, Portrait) else None


def _draw(reply: Reply, analysis: Analysis, portrait: Portrait | None) -> None:
    request, advice = analysis.request, analysis.advice
    viewport, title = request.viewport, views.network_title(analysis)
    results = analysis.study and analysis.study.runs.drops, advice and advice.confirmed
    awaited = analysis.reviews.count(None)
    if reply.needs_drawing(
        request, "advice", reply.query, viewport, results, analysis.found_network, awaited
    ):
        views.show_advice(reply, viewport, analysis)
        views.show_regions(reply, analysis)
    reply.texts["title-nodes"] = map_view.title(analysis)
    curves = [
        (c.name, c.question.epsilon, c.intervention, c.option and c.option.drops)
        for c in analysis.columns
    ]
    look = viewport, title, analysis.framing
    if reply.needs_drawing(
        request, "exceedance", curves, advice and advice.catastrophe, look, analysis.settings
    ):
        views.show_exceedance(reply, viewport, analysis)
    if views.has_theory(analysis):
        _draw_sensitivity(reply, analysis)
    if request.dragged:
        return
    reply.flags["map"] = str(bool(portrait)).lower()
    # While a new ε waits for its runs the map is hidden, and the browser keeps its drawing.
    reply.state.drawn["drawing"] = request.state.drawn.get("drawing")
    if portrait and reply.needs_drawing(request, "drawing", analysis.network):
        reply.drawings["nodes-map"] = drawing(portrait)
    marked = map_view.contents(analysis)
    if reply.needs_drawing(request, "nodes", marked, bool(portrait)):
        map_view.show(reply, analysis, portrait)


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
    reply: Reply, analysis: Analysis, portrait: Portrait | None, stage: Stage, is_asked: bool
) -> None:
    """It waits for simulations that are running, and not for ones that have been stopped."""
    if reply.poll is not None or stage is Stage.IDLE:
        reply.state.awaits_download = True
        if is_asked:
            reply.remarks.append("The report will be saved as soon as the simulations have ended.")
    elif analysis.advice:
        files.save_report(reply, analysis, portrait)
    else:
        reply.remarks.append("There is no advice to report yet.")


PAGE = Page(
    layout.NAME,
    NavLink("what-if", "What if", pile_keys(WhatIfScenario), keeps_own_pile=True),
    open_page,
    respond,
    stepped=WhatIfScenario.sliders(Group.PILE, Group.COST),
    add_routes=files.add_route,
)
