"""Apply the edits. A section is redrawn only when its own settings or simulations change."""

from btw_app.callbacks.background.run_status import request_runs
from btw_app.callbacks.protocol.edits import edited_settings
from btw_app.callbacks.protocol.page import Page
from btw_app.callbacks.protocol.reply import Reply
from btw_app.callbacks.protocol.request import Edit, Request
from btw_app.callbacks.protocol.state import PageState
from btw_app.callbacks.server.services import Services
from btw_app.layouts.components.commands import Command
from btw_app.layouts.components.controls import positions
from btw_app.layouts.components.masthead import NavLink
from btw_app.layouts.pages.paper import page as layout
from btw_app.layouts.pages.paper.settings import PaperSettings, Simulated
from btw_app.layouts.settings.declaration import Group, Toggle
from btw_app.layouts.settings.links import query_of, read_link

from .views import VIEWS, View, runs_of, size_caveat


def respond(services: Services, request: Request) -> Reply:
    """The sections that have changed, with the simulations that the visitor has turned on."""
    remarks: list[str] = []
    settings, errors = edited_settings(request, PaperSettings, _edited, remarks)
    own = {name: settings.of_section(name) for name in VIEWS}
    runs = {name: runs_of(services.theory, name, settings) for name in VIEWS}
    running = [name for name, s in own.items() if isinstance(s, Simulated) and s.run is Toggle.ON]
    status = request_runs(services, request, [run for name in running for run in runs[name]])

    state, viewport = PageState(settings.as_dict()), request.viewport
    reply = Reply(state, query_of(settings), remarks, controls=positions(settings), errors=errors)
    status.show(reply, [])
    for name, show in VIEWS.items():
        if request.dragged and not request.dragged.startswith(f"{name}-"):
            continue
        results = [status.results[run] if name in running else None for run in runs[name]]
        if runs[name]:
            reply.texts[f"run-{name}"] = "Hide simulation" if name in running else "Simulate"
            reply.texts[f"caveats-{name}"] = size_caveat(name, runs[name]) * (name in running)
        drops, method = [r and r.drops for r in results], (settings.nodes, settings.seed)
        if reply.needs_drawing(request, name, own[name], method, viewport, drops):
            view = View(name, reply, viewport, services.theory, settings, results)
            reply.texts[f"finding-{name}"] = show(view)
    return reply


def _edited(settings: PaperSettings, edit: Edit) -> PaperSettings:
    if edit.name == Command.PRESET:
        return PaperSettings()
    if isinstance(value := settings.as_dict().get(edit.name), Toggle):
        return settings.edited(edit.name, value.flipped())
    return settings.edited(*edit)


PAGE = Page(
    layout.NAME,
    NavLink("paper", "Paper"),
    lambda query: layout.page(*read_link(PaperSettings, query)),
    respond,
    stepped=PaperSettings.sliders(Group.PILE, Group.COST),
)
