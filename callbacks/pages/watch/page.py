"""Apply the edits, and tell the player in the browser what they changed."""

from dataclasses import replace

from btw_app.callbacks.protocol.edits import edited_settings
from btw_app.callbacks.protocol.page import Page
from btw_app.callbacks.protocol.reply import Reply
from btw_app.callbacks.protocol.request import Edit, Request
from btw_app.callbacks.protocol.state import PageState
from btw_app.callbacks.server.services import Services
from btw_app.layouts.components.masthead import NavLink
from btw_app.layouts.pages.watch import page as layout
from btw_app.layouts.pages.watch.settings import SIDES, Mode, WatchCommand, WatchSettings
from btw_app.layouts.settings.links import pile_keys, query_of, read_link
from btw_app.layouts.settings.pile import AimedControlSettings
from btw_core.errors import InputError

from . import traces
from .network import network_of
from .views import flags_of, headings, player_update, states_of


def respond(services: Services, request: Request) -> Reply:
    """The settings and the scene. The cascades themselves come from traces.py."""
    settings, errors = edited_settings(request, WatchSettings, _edited)
    remarks = []
    try:
        network = network_of(services, settings)
    except InputError as error:
        remarks.append(f"{error} Showing the built-in network instead.")
        settings = replace(settings, network="")
        network = network_of(services, settings)
    states = states_of(services.theory, settings)
    state = states[0] if settings.mode is Mode.SINGLE else None
    control, followers = settings.control.following((state.mu, state.force or 0) if state else None)
    settings = replace(settings, control=control)

    reply = Reply(
        PageState(settings.as_dict()),
        query_of(settings),
        texts=headings(services.theory, settings, network),
        controls=layout.positions_of(settings),
        errors=_overruled(errors) | errors,
        remarks=remarks,
        flags=flags_of(settings),
    )
    reply.show_in_boxes(followers)
    reply.script = player_update(request, reply, settings, network, states)
    return reply


def _edited(settings: WatchSettings, edit: Edit) -> WatchSettings:
    return settings if edit.name == WatchCommand.PLAY else settings.edited(*edit)


def _overruled(errors: dict[str, str]) -> dict[str, str]:
    """A good edit to one side of a duel clears that side's messages, whose fields it may hide."""
    accepted = [key for key, message in errors.items() if not message]
    return {
        side.prefix + key: ""
        for side in SIDES
        if any(key.startswith(side.prefix) for key in accepted)
        for key in AimedControlSettings.declared()
    }


PAGE = Page(
    layout.NAME,
    NavLink("watch", "Watch", pile_keys(WatchSettings)),
    lambda query: layout.page(*read_link(WatchSettings, query)),
    respond,
    add_routes=traces.add_route,
)
