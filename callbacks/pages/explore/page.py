"""Apply the edits, ask for the simulation, and redraw what changed."""

from dataclasses import replace
from functools import partial
from urllib.parse import urlencode

from btw_app.callbacks.background.run_status import request_runs
from btw_app.callbacks.background.runs import LiveRun, papers_run
from btw_app.callbacks.protocol.edits import edited_settings
from btw_app.callbacks.protocol.page import Page
from btw_app.callbacks.protocol.reply import Reply
from btw_app.callbacks.protocol.request import Edit, Request
from btw_app.callbacks.protocol.state import PageState
from btw_app.callbacks.server.services import Services
from btw_app.layouts.components.commands import Command
from btw_app.layouts.components.masthead import NavLink
from btw_app.layouts.pages.explore import opening, presets
from btw_app.layouts.pages.explore import page as layout
from btw_app.layouts.pages.explore.settings import BEST_MU, PANEL, ExploreSettings, Panel
from btw_app.layouts.settings.declaration import Group
from btw_app.layouts.settings.links import pile_keys, query_of, read_link
from btw_app.layouts.settings.pile import COST, CostSettings
from btw_core.control import AIM, is_aimed
from btw_core.measures.formatting import rounded
from btw_core.parameters import MU
from btw_core.simulation.caveats import run_caveats
from btw_core.simulation.result import SimulationResult
from btw_core.theory.finite_size import cutoff_caveat

from . import export
from .aimed import (
    NO_BEST_MU,
    AimedRuns,
    aimed_caveats,
    best_mu,
    mu_and_force,
    short_runs,
    show_aimed_costs,
)
from .rule import show_rule_costs
from .views import Theory, show_comparison, show_theory, theory_of

_COST_KEYS = {COST.name, *CostSettings.declared()}


def respond(services: Services, request: Request) -> Reply:
    """Theory and simulated points leave in one reply, so they cannot be of different settings."""
    remarks: list[str] = []
    edit = partial(_edited, services, request, remarks)
    settings, errors = edited_settings(request, ExploreSettings, edit, remarks)
    run, rule = _main_run(settings), settings.control.rule
    short = short_runs(run) if is_aimed(settings.control.chosen) else []
    status = request_runs(services, request, [run, *short])
    results, stage = status.results, status.progress[run].stage
    result = results[run]
    aimed = AimedRuns(result, stage, [results[s] for s in short]) if short or rule else None
    theory = theory_of(settings, result)

    # A rule has no force, so the hidden μ and f follow the paper's control at the rule's μ.
    state = (
        mu_and_force(settings.control.chosen, result) if short else _modelled_mu_and_force(theory)
    )
    control, followers = settings.control.following(state)
    settings = replace(settings, control=control)
    query = query_of(settings)
    reply = Reply(
        PageState(settings.as_dict()),
        query,
        remarks,
        texts={
            "pin": f"what-if?{urlencode({'pin': query})}",
            layout.BEST_MU_BUTTON: "Use paper's μ*"
            if rule
            else "Use aimed μ*"
            if aimed
            else "Use μ*",
            f"help-{AIM.name}": control.help,
            layout.COST_SOURCE: "" if aimed else f"{settings.method.model.capitalize()} model. ",
        },
        controls=layout.positions_of(settings),
        errors=errors,
        flags={
            "control": control.chosen.mode,
            "fields": " ".join(control.rule_keys),
            "aim": control.aim,
            "cost": settings.cost_kind,
            "panel": settings.panel,
        },
    )
    reply.show_in_boxes(followers)
    caveats = aimed_caveats(aimed, settings.cost) if aimed else _caveats(run, theory, result)
    # A stand-in is plotted, but no sentence or cost is taken from it.
    stand_in = status.progress[run].stand_in
    points = result or stand_in
    status.show(reply, _stand_in_caveats(stand_in) if stand_in else caveats)
    reply.facts["simulated_nodes"] = points and points.nodes

    viewport = request.viewport
    if settings.panel is not Panel.ALL and not viewport.narrow:
        viewport = replace(viewport, font_size=viewport.em(1.25))
    if aimed:
        if reply.needs_drawing(request, "theory", query, viewport, status.drops, stage):
            if rule:
                show_rule_costs(reply, viewport, theory, rule, aimed)
            else:
                show_aimed_costs(reply, viewport, theory, settings, aimed)
    else:
        show = partial(show_theory, viewport, theory)
        services.parts.draw(request, reply, "theory", (query, viewport), show)
    # No cost touches the other three panels, so moving one redraws only its own.
    if request.dragged in _COST_KEYS:
        return reply
    sample = points and (points.nodes, points.drops)
    show = partial(show_comparison, viewport, theory, settings, points)
    contents = settings.without_costs(), viewport, sample
    services.parts.draw(request, reply, "comparison", contents, show)
    return reply


def _step_key(request: Request) -> object:
    """A step is shared wherever its drag began, unless it shows simulated costs."""
    settings, _ = edited_settings(request, ExploreSettings)
    control = settings.control.chosen
    return request.state if control.rule or is_aimed(control) else query_of(settings)


def _main_run(settings: ExploreSettings) -> LiveRun:
    method = settings.method
    run = papers_run(settings.epsilon, settings.control.chosen, method.nodes, method.seed)
    return replace(run, has_stand_in=True)


def _modelled_mu_and_force(theory: Theory) -> tuple[float, float] | None:
    if exact := theory.exact:
        return exact.mu, 0
    state = theory.mechanistic
    return (state.mu, state.force or 0) if state else None


def _caveats(run: LiveRun, theory: Theory, result: SimulationResult | None) -> list[str]:
    caveats = []
    if run.intervention.control.inspect == 1:
        caveats.append(
            "With K = 1 there is nothing to choose between: this is the paper's control."
        )
    state = theory.quoted_state
    if state and (
        cutoff := cutoff_caveat(run.epsilon, state.mu, run.system.nodes, state.law().cutoff)
    ):
        caveats.append(cutoff)
    return caveats + (run_caveats(result) if result else [])


def _stand_in_caveats(stand_in: SimulationResult) -> list[str]:
    source = (
        f"The points are from a quick run on only {stand_in.nodes:,} nodes, made while the server "
        "was busy, so large cascades may be cut short. The full run will replace them."
    )
    return [source, *run_caveats(stand_in)]


def _edited(
    services: Services, request: Request, remarks: list[str], settings: ExploreSettings, edit: Edit
) -> ExploreSettings:
    if edit.name == Command.PRESET:
        return presets.settings_of(edit.value)
    if edit == (PANEL.name, settings.panel):
        return replace(settings, panel=Panel.ALL)
    if edit != (MU.name, BEST_MU):
        return settings.edited(*edit)
    if not is_aimed(settings.control.chosen):
        curve = theory_of(settings).chosen.curve
        # Rounding an end of the range could step over it.
        return settings.edited(MU.name, curve.mu_star if curve.end else rounded(curve.mu_star))
    if best := best_mu(_shown_short_runs(services, request, settings), settings.cost):
        return settings.edited(MU.name, best.mu)
    remarks.append(NO_BEST_MU)
    return settings


def _shown_short_runs(
    services: Services, request: Request, settings: ExploreSettings
) -> list[SimulationResult | None]:
    """Their results at the length that the visitor last asked for."""
    level = request.state.run.level if request.state.run else 0
    most = services.config.most_drops
    return [
        services.simulations.peek(run, min(run.drops_at(level), most)).result
        for run in short_runs(_main_run(settings))
    ]


PAGE = Page(
    layout.NAME,
    NavLink("", "Explore", pile_keys(ExploreSettings)),
    lambda query: layout.page(*read_link(ExploreSettings, query)),
    respond,
    stepped=ExploreSettings.sliders(Group.PILE, Group.COST),
    step_key=_step_key,
    opening=opening.section,
    add_routes=partial(export.add_routes, respond),
)
