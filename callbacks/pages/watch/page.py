"""Apply the edits, and tell the player in the browser what they changed."""

from dataclasses import replace

from btw_app.callbacks.protocol.edits import edited_settings
from btw_app.callbacks.protocol.page import Page
from btw_app.callbacks.protocol.reply import Reply
from btw_app.callbacks.protocol.request import Edit, Request
from btw_app.callbacks.protocol.state import PageState
from btw_app.callbacks.server.services import Services
from btw_app.layouts.components.controls import positions
from btw_app.layouts.components.masthead import NavLink
from btw_app.layouts.pages.watch import game
from btw_app.layouts.pages.watch import page as layout
from btw_app.layouts.pages.watch.settings import SIDES, Mode, WatchCommand, WatchSettings
from btw_app.layouts.settings.links import pile_keys, query_of, read_link
from btw_app.layouts.settings.rules import RuleControlSettings
from btw_core.errors import InputError
from btw_core.parameters import SEED

from . import traces
from .network import description_of, name_of, network_of, unchanged_network, with_fitting_plan
from .views import flags_of, headings, player_update, states_of


def respond(services: Services, request: Request) -> Reply:
    """The settings and the scene. The cascades themselves come from traces.py."""
    remarks: list[str] = []
    settings, errors = edited_settings(request, WatchSettings, _edited, remarks)
    if {edit.name for edit in request.edits} & {"family", "small-nodes"}:
        errors.setdefault("network", "")
    try:
        unchanged = unchanged_network(services, settings.played)
        if settings.played.network:
            settings, misfits = with_fitting_plan(settings, unchanged)
            remarks += misfits
    except InputError as error:
        errors["network"] = f"{error} Showing a built-in network instead."
        settings, more = settings.on("").rounded()
        remarks += [errors["network"], *more]
    network, name = network_of(services, settings.played), settings.played.network
    states = states_of(services.theory, settings.played)
    state = states[0] if settings.mode is Mode.SINGLE else None
    control, followers = settings.control.following((state.mu, state.force or 0) if state else None)
    settings = replace(settings, control=control)

    reply = Reply(
        PageState(settings.as_dict()),
        query_of(settings),
        texts=headings(services.theory, settings, name and name_of(services, name)),
        controls=positions(settings),
        errors=_cleared_errors(errors) | errors,
        remarks=remarks,
        flags=flags_of(settings.played),
    )
    reply.show_in_boxes(followers)
    if name:
        reply.texts["watched-network"] = description_of(services, settings, network)
    reply.script = player_update(request, reply, settings.played, network, states)
    return reply


def _edited(settings: WatchSettings, edit: Edit) -> WatchSettings:
    if edit.name == game.AGAIN:
        return replace(settings, seed=(settings.seed + 1) % int(SEED.high + 1))
    return settings if edit.name in tuple(WatchCommand) else settings.edited(*edit)


def _cleared_errors(errors: dict[str, str]) -> dict[str, str]:
    """A good edit to one side of a duel clears that side's messages, whose fields it may hide."""
    accepted = [key for key, message in errors.items() if not message]
    return {
        side.prefix + key: ""
        for side in SIDES
        if any(key.startswith(side.prefix) for key in accepted)
        for key in RuleControlSettings.declared()
    }


PAGE = Page(
    layout.NAME,
    NavLink("watch", "Watch", pile_keys(WatchSettings)),
    lambda query: layout.page(*read_link(WatchSettings, query)),
    respond,
    add_routes=traces.add_route,
)
