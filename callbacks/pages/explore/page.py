"""Apply the edits, ask for the simulation, and redraw what changed."""

from dataclasses import replace
from functools import partial
from urllib.parse import urlencode

from btw_app.callbacks.background.run_status import request_runs
from btw_app.callbacks.background.runs import RunSettings
from btw_app.callbacks.protocol.edits import edited_settings
from btw_app.callbacks.protocol.page import Page
from btw_app.callbacks.protocol.reply import Reply
from btw_app.callbacks.protocol.request import Edit, Request
from btw_app.callbacks.protocol.state import PageState
from btw_app.callbacks.server.services import Services
from btw_app.layouts.components.commands import Command
from btw_app.layouts.components.formatting import rounded
from btw_app.layouts.components.masthead import NavLink
from btw_app.layouts.pages.explore import page as layout
from btw_app.layouts.pages.explore import presets
from btw_app.layouts.pages.explore.settings import BEST_MU, PANEL, ExploreSettings, Panel
from btw_app.layouts.settings.links import pile_keys, query_of, read_link
from btw_app.layouts.settings.pile import CostKind, CostSettings
from btw_core.parameters import MU
from btw_core.simulation.caveats import cutoff_caveat, run_caveats

from .views import show_comparison, show_theory, theory_of


def respond(services: Services, request: Request) -> Reply:
    """Theory and simulated points leave in one reply, so they cannot be of different settings."""
    settings, errors = edited_settings(request, ExploreSettings, partial(_edited, services))
    theory = theory_of(services.theory, settings)
    state = theory.outcome.mechanistic if theory.outcome else None
    control, followers = settings.control.following((state.mu, state.force or 0) if state else None)
    settings = replace(settings, control=control)

    run = RunSettings(settings.epsilon, control.chosen, settings.method.nodes, settings.method.seed)
    status = request_runs(services, request, [run])
    result, query = status.results[run], query_of(settings)
    reply = Reply(
        PageState(settings.as_dict()),
        query,
        texts={"pin": f"what-if?{urlencode({'pin': query})}"},
        controls=layout.positions_of(settings),
        errors=errors,
        flags={
            "control": control.mode,
            "aim": control.aim,
            "cost": settings.cost_kind,
            "panel": settings.panel,
        },
    )
    reply.show_in_boxes(followers)
    cutoff = cutoff_caveat(run.epsilon, state.mu, run.nodes) if state else None
    status.show(reply, ([cutoff] if cutoff else []) + (run_caveats(result) if result else []))

    viewport = request.viewport
    if settings.panel is not Panel.ALL and not viewport.narrow:
        viewport = replace(viewport, font_size=viewport.em(1.25))
    if reply.needs_drawing(request, "theory", query, viewport):
        show_theory(reply, viewport, theory)
    # No cost touches the other three panels, so moving one redraws only its own.
    without_costs = replace(settings, cost_kind=CostKind.POWER, costs=CostSettings())
    if reply.needs_drawing(request, "comparison", without_costs, viewport, status.drops):
        show_comparison(reply, viewport, theory, settings, result)
    return reply


def _edited(services: Services, settings: ExploreSettings, edit: Edit) -> ExploreSettings:
    if edit.name == Command.PRESET:
        return presets.settings_of(edit.value)
    if edit == (PANEL.name, settings.panel):
        return replace(settings, panel=Panel.ALL)
    if edit == (MU.name, BEST_MU):
        curve = theory_of(services.theory, settings).curve
        # Rounding an end of the range could step over it.
        return settings.edited(MU.name, curve.mu_star if curve.end else rounded(curve.mu_star))
    return settings.edited(*edit)


PAGE = Page(
    layout.NAME,
    NavLink("", "Explore", pile_keys(ExploreSettings)),
    lambda query: layout.page(*read_link(ExploreSettings, query)),
    respond,
    outputs=("headline",),
)
