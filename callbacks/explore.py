"""The page `/`: apply the edits, steer the simulation, and redraw what changed."""

from dataclasses import replace
from functools import partial
from typing import Any
from urllib.parse import urlencode

from dash import Dash

from btw_core.decision.cost import COSTS
from btw_core.simulation.caveats import cutoff_caveat, run_caveats

from . import layouts
from .cache import key_of
from .explore_views import Values, show_comparison, show_theory, theory_of
from .live import Reply, Request, connect_page, edited_values
from .runs import RunSettings
from .services import Services
from .steering import steer

_FIELDS = layouts.fields.EXPLORE
_COST_FIELDS = {"cost", *(p.name for kind in COSTS.values() for p in kind.parameters)}


def connect(app: Dash, services: Services) -> None:
    """Register the page's callbacks."""
    connect_page(app, services, "explore", ["headline"], respond)


def open_page(query: str) -> Any:
    """The page that a link describes."""
    return layouts.explore.page(*layouts.links.values_of(_FIELDS, query))


def respond(services: Services, request: Request) -> Reply:
    """Theory and simulated points leave in one reply, so they cannot be of different settings."""
    values, errors = edited_values(request, _FIELDS, partial(_edited, services))
    theory = theory_of(services.theory, values)
    state = theory.outcome.mechanistic if theory.outcome else None
    values, followers = layouts.fields.with_followers(
        values, (state.mu, state.force or 0) if state else None
    )

    run = RunSettings(values["epsilon"], theory.scenario.control, values["nodes"], values["seed"])
    steered = steer(services, request, [run])
    result, query = steered.results[run], layouts.links.query_of(_FIELDS, values)
    reply = Reply(
        {"values": values},
        texts={"pin": f"what-if?{urlencode({'pin': query})}"},
        controls=layouts.explore.positions_of(values),
        errors=errors,
        flags={name: values[name] for name in ("control", "cost", "panel")},
        query=query,
    )
    reply.show_in_boxes(followers)
    cutoff = cutoff_caveat(run.epsilon, state.mu, run.nodes) if state else None
    steered.show(reply, ([cutoff] if cutoff else []) + (run_caveats(result) if result else []))

    look = request.look
    if values["panel"] != "all" and not look.narrow:
        look = replace(look, font_size=look.em(1.25))
    # No cost touches the other three panels, so moving one redraws only its own.
    compared = {name: value for name, value in values.items() if name not in _COST_FIELDS}
    if reply.is_stale(request, "theory", key_of(values, look)):
        show_theory(reply, look, theory)
    if reply.is_stale(request, "comparison", key_of(compared, look, steered.cascades)):
        show_comparison(reply, look, theory, values, result)
    return reply


def _edited(services: Services, values: Values, name: str, value: object) -> Values:
    if name == "run":
        return values
    if name == "preset":
        return layouts.presets.values_of(value)
    if name == "panel" and value == values["panel"]:
        value = "all"
    if name == "mu" and value == "best":
        best = theory_of(services.theory, values).curve
        # Rounding an end of the range could step over it.
        value = best.mu_star if best.end else layouts.formatting.rounded(best.mu_star)
    return layouts.fields.edited(_FIELDS, values, name, value)
