"""Apply the edits and show what is ready. Building and solving are tasks, so replies are quick."""

from functools import partial

from btw_app.callbacks.background.run_status import request_runs
from btw_app.callbacks.background.runs import Progress
from btw_app.callbacks.protocol.edits import edited_settings
from btw_app.callbacks.protocol.page import Page
from btw_app.callbacks.protocol.reply import Download, Reply
from btw_app.callbacks.protocol.request import Edit, Request
from btw_app.callbacks.protocol.state import PageState
from btw_app.callbacks.server.services import Services
from btw_app.layouts.components.commands import Command
from btw_app.layouts.components.masthead import NavLink
from btw_app.layouts.pages.networks import page as layout
from btw_app.layouts.pages.networks import text
from btw_app.layouts.pages.networks.settings import NetworksDownload, NetworksSettings
from btw_app.layouts.pages.watch.settings import link_to
from btw_app.layouts.settings.links import pile_keys, query_of, read_link
from btw_app.layouts.settings.network_names import MOST_WATCHED_LINKS, MOST_WATCHED_NODES
from btw_core.errors import SandpileError
from btw_core.networks.portrait import Portrait, portrait_of
from btw_core.simulation.caveats import run_caveats

from . import uploads
from .analysis import Analysis, RiskMap, risk_map
from .views import show_map, show_simulated


def respond(services: Services, request: Request) -> Reply:
    """The settings after the edits, with as much of the network as is ready."""
    settings, errors = edited_settings(request, NetworksSettings, _edited)
    wants_ranking = (Command.DOWNLOAD, NetworksDownload.RANKING) in request.edits
    analysis = _analysis(services, request, settings)
    reply = Reply(
        PageState(
            settings.as_dict(), awaits_download=request.state.awaits_download or wants_ranking
        ),
        query_of(settings),
        controls=layout.positions_of(settings),
        errors=errors,
        flags={
            "control": settings.control.mode,
            "aim": settings.control.aim,
            "cost": settings.cost_kind,
            "shape": " ".join(settings.shape_keys),
            "network": "ready" if isinstance(analysis, Analysis) else "absent",
        },
    )
    if isinstance(analysis, Analysis):
        _show(services, request, reply, analysis)
    else:
        request_runs(services, request, []).show(reply, [])
        reply.children["summary"] = ["Building the network…" if analysis is None else str(analysis)]
        if analysis is None:
            reply.ask_again(100, services.tasks.waiting)
    reply.show_in_boxes(settings.control.following(None)[1])
    return reply


def _edited(settings: NetworksSettings, edit: Edit) -> NetworksSettings:
    if edit.name == Command.DOWNLOAD:
        return settings
    settings = settings.edited(*edit)
    settings.network_name()  # Refuses a family member that is too large.
    return settings


def _analysis(
    services: Services, request: Request, settings: NetworksSettings
) -> Analysis | SandpileError | None:
    """`None` while the network is being built."""
    try:
        name = settings.network_name()
        services.networks.check(name)
        services.config.check_nodes(0 if settings.network else settings.nodes)
    except SandpileError as error:
        return error
    portrait = services.tasks.request(
        f"{request.visitor} portrait",
        lambda: portrait_of(services.networks.get(name)),
        "portrait",
        name,
    )
    return Analysis(name, portrait, settings) if isinstance(portrait, Portrait) else portrait


def _show(services: Services, request: Request, reply: Reply, analysis: Analysis) -> None:
    run, settings, viewport = analysis.run, analysis.settings, request.viewport
    status = request_runs(services, request, [run, *analysis.regular_runs, *analysis.curve_runs])
    found, is_coming = _risk_map(services, request, reply, analysis, status.progress[run])
    risk, result = found if isinstance(found, RiskMap) else None, status.results[run]
    problems = [str(found)] if isinstance(found, SandpileError) else []
    status.show(reply, problems + (run_caveats(result) if result else []))
    if found is None and is_coming:
        reply.ask_again(100, services.tasks.waiting)

    portrait = analysis.portrait
    is_small = portrait.nodes <= MOST_WATCHED_NODES and portrait.edges <= MOST_WATCHED_LINKS
    reply.flags["watchable"] = str(is_small).lower()
    reply.texts["watch-link"] = link_to(analysis.name, settings, settings.seed)
    if reply.needs_drawing(request, "map", run, settings.colour, viewport, risk and risk.mean_size):
        show_map(reply, viewport, analysis, risk)
    exact_mean = risk.mean_size if risk and not analysis.controlled else None
    if reply.needs_drawing(request, "simulated", settings, viewport, status.drops, exact_mean):
        show_simulated(reply, viewport, services.theory, analysis, status, exact_mean)


def _risk_map(
    services: Services, request: Request, reply: Reply, analysis: Analysis, progress: Progress
) -> tuple[RiskMap | SandpileError | None, bool]:
    """The map if it is ready, and whether it is on its way. A simulated one waits for its run."""
    if analysis.controlled and (progress.active or progress.result is None):
        reply.state.awaits_download = False
        return None, False
    result, tasks = progress.result if analysis.controlled else None, services.tasks

    def compute(**ranks: int) -> RiskMap:
        network = services.networks.get(analysis.name)
        return risk_map(network, analysis, result.node_risk if result else None, **ranks)

    key = analysis.run, analysis.settings.colour, result and result.drops
    if reply.state.awaits_download:
        everything = partial(compute, ranks=text.MOST_RANKED)
        whole = tasks.request(f"{request.visitor} ranking", everything, "ranking", *key)
        reply.state.awaits_download = whole is None
        if whole is None:
            reply.ask_again(100, tasks.waiting)
        if isinstance(whole, RiskMap):
            reply.sheets["ranking"] = text.ranking_tables(whole.ranking)[1]
            reply.download = Download(name="ranking.csv", sheet="ranking")
    return tasks.request(f"{request.visitor} risk", compute, "risk", *key), True


PAGE = Page(
    layout.NAME,
    NavLink("networks", "Networks", pile_keys(NetworksSettings)),
    lambda query: layout.page(*read_link(NetworksSettings, query)),
    respond,
    outputs=("summary",),
    add_routes=uploads.add_route,
)
