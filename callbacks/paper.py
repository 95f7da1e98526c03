"""The page `/paper`. A section is redrawn only when its own settings or simulations change."""

from typing import Any

from dash import Dash

from . import layouts
from .cache import key_of
from .live import Reply, Request, connect_page, edited_values
from .paper_views import VIEWS, Values, View, runs_of
from .services import Services
from .steering import steer

_sections = layouts.paper.sections


def connect(app: Dash, services: Services) -> None:
    """Register the page's callbacks."""
    connect_page(app, services, "paper", [], respond)


def open_page(query: str) -> Any:
    """The page that a link describes."""
    return layouts.paper.page.page(*layouts.links.values_of(_sections.FIELDS, query))


def respond(services: Services, request: Request) -> Reply:
    """Apply the edits, steer the simulations that were asked for, and redraw what changed."""
    values, errors = edited_values(request, _sections.FIELDS, _edited)
    own = {name: _sections.own_values(name, values) for name in VIEWS}
    runs = {name: runs_of(name, own[name]) for name in VIEWS if "run" in own[name]}
    wanted = [run for name in runs if own[name]["run"] == "on" for run in runs[name]]
    steered = steer(services, request, wanted)

    reply = Reply(
        {"values": values},
        controls=layouts.paper.page.positions_of(values),
        errors=errors,
        query=layouts.links.query_of(_sections.FIELDS, values),
    )
    steered.show(reply, [])
    for name, show in VIEWS.items():
        on = own[name].get("run") == "on"
        results = [steered.results[run] if on else None for run in runs.get(name, [])]
        if name in runs:
            reply.texts[f"run-{name}"] = "Hide simulation" if on else "Simulate"
        drawn = key_of(own[name], request.look, [result and result.cascades for result in results])
        if reply.is_stale(request, name, drawn):
            view = View(reply, request.look, services.theory, own[name], results)
            reply.texts[f"finding-{name}"] = show(view)
    return reply


def _edited(values: Values, name: str, value: object) -> Values:
    if name == "run":
        return values
    if name == "preset":
        return layouts.fields.defaults(_sections.FIELDS)
    if name in _sections.SWITCHES:
        value = "off" if values[name] == "on" else "on"
    return layouts.fields.edited(_sections.FIELDS, values, name, value)
