"""Apply the edits and show what is ready. Building and solving are tasks, so replies are quick."""

from dataclasses import replace
from functools import partial
from typing import Any

from dash.development.base_component import Component

from btw_app.callbacks.background.risk_runs import countable
from btw_app.callbacks.background.run_status import RunStatus, request_runs
from btw_app.callbacks.background.runs import LiveRun
from btw_app.callbacks.protocol.chosen_network import UNKNOWN_NODES
from btw_app.callbacks.protocol.edits import edited_settings
from btw_app.callbacks.protocol.page import Page
from btw_app.callbacks.protocol.reply import Download, Reply
from btw_app.callbacks.protocol.request import Request
from btw_app.callbacks.protocol.state import PageState
from btw_app.callbacks.protocol.watch_link import offer_to_watch
from btw_app.callbacks.server.services import Services
from btw_app.layouts.components import network_source
from btw_app.layouts.components.commands import Command
from btw_app.layouts.components.masthead import NavLink
from btw_app.layouts.pages.networks import page as layout
from btw_app.layouts.pages.networks import path, text
from btw_app.layouts.pages.networks.record import FitStage, FitState
from btw_app.layouts.pages.networks.settings import Measure, NetworksDownload, NetworksSettings
from btw_app.layouts.settings.links import Link, pile_keys, query_of
from btw_app.layouts.settings.system import system_query
from btw_core.errors import SandpileError
from btw_core.jobs import Stage, Task
from btw_core.parameters import Quantity
from btw_core.simulation.caveats import run_caveats, shed_caveat
from btw_core.simulation.result import SimulationResult

from .analysis import Analysis, analysis_if_ready, with_catastrophe
from .edits import Editor, plan_link
from .fitting import request_fit
from .risk_map import RANKS_SHOWN, RiskMap, risk_map
from .views import show_map, show_record, show_regions, show_simulated


def open_page(query: str) -> list[Component]:
    """The key `system` is what the header's link hands over, and is applied as an edit."""
    link = Link.parse(query)
    handed = link.pairs.pop(Command.USE_SYSTEM, None)
    edits = [] if handed is None else [(Command.USE_SYSTEM.value, handed)]
    return layout.page(*link.read(NetworksSettings), edits)


def respond(services: Services, request: Request) -> Reply:
    """The settings after the edits, with as much of the network as is ready."""
    editor = Editor(services, request.visitor)
    settings, errors = edited_settings(request, NetworksSettings, editor.apply)
    found = analysis_if_ready(services, request.visitor, settings)
    analysis = found if isinstance(found, Analysis) else None
    if analysis and (known := settings.protecting_only_below(analysis.system.nodes)) != settings:
        editor.remarks.append(UNKNOWN_NODES)
        analysis, settings = replace(analysis, settings=known), known
    if analysis and settings.colour is Measure.REGION and not analysis.portrait.data.regions:
        settings = replace(settings, colour=settings.measure)
        analysis = replace(analysis, settings=settings)
    wants_ranking = (Command.DOWNLOAD, NetworksDownload.RANKING) in request.edits
    reply = Reply(
        PageState(
            settings.as_dict(), awaits_download=request.state.awaits_download or wants_ranking
        ),
        query_of(settings),
        controls=layout.positions_of(settings),
        errors=errors,
        remarks=editor.remarks,
        flags=network_source.flags(settings, settings),
        system=system_query(settings, settings.epsilon),
        script=None if editor.next_page is None else {"next": editor.next_page},
    )
    reply.flags["network"] = "ready" if analysis else "absent"
    fit = _show_path(services, request, reply, settings, found)
    if analysis:
        _show(services, request, reply, analysis, fit)
    else:
        request_runs(services, request, []).show(reply, [])
        is_compiling = services.warm_up.compiling
        waiting = "Waiting for the compiler…" if is_compiling else "Building the network…"
        reply.children["summary"] = [str(found or waiting)]
        if found is None:
            reply.ask_again(100, services.tasks.waiting)
        elif services.networks.is_out_of_reach(settings.network):
            reply.ask_again(1000, 0)
    if fit.stage is FitStage.FITTING and reply.poll is None:
        reply.ask_again(250, services.simulations.waiting)
    reply.show_in_boxes(settings.control.following(None)[1])
    return reply


def _show_path(
    services: Services,
    request: Request,
    reply: Reply,
    settings: NetworksSettings,
    found: Analysis | SandpileError | None,
) -> FitState:
    """The steps and the record."""
    line = services.networks.data_line(settings.network)
    fit = request_fit(services, request.visitor, settings, found)
    is_there, has_data = not isinstance(found, SandpileError), bool(line and line.is_used)
    reply.flags |= path.flags(settings, fit, is_there=is_there, has_data=has_data)
    reply.flags["data"] = "none" if line is None else "used" if has_data else "offered"
    reply.flags["plan"] = settings.plan
    reply.texts |= path.lines(settings, fit)
    reply.texts["data-line"] = line.text if line else path.NO_TABLE
    if settings.protect:
        reply.texts["plan-link"] = plan_link(services, settings)
    show_record(request, reply, fit, settings.record, settings.system_key, settings.seed)
    return fit


def _show(
    services: Services, request: Request, reply: Reply, analysis: Analysis, fit: FitState
) -> None:
    is_automatic, is_fitting = analysis.settings.threshold is None, fit.stage is FitStage.FITTING
    analysis, pilots = with_catastrophe(services, analysis)
    settings, viewport, portrait = analysis.settings, request.viewport, analysis.portrait
    if pilots:
        map_run, status = analysis.map_run, _request_pilots(services, request, analysis, pilots)
    else:
        map_run, status = _request_runs(services, request, analysis, is_fitting)
    result, problems = status.results[analysis.run], []
    found = _risk_map(services, request, analysis, map_run, status, RANKS_SHOWN)
    if isinstance(found, SandpileError):
        problems.append(str(found))
    problems += filter(None, [shed_caveat(settings.protection, settings.epsilon)])
    status.show(reply, problems + (run_caveats(result) if result else []))
    if reply.state.awaits_download:
        whole = _risk_map(services, request, analysis, map_run, status, text.MOST_RANKED)
        _download_ranking(reply, whole)
    if found is None or reply.state.awaits_download:
        reply.ask_again(100, services.tasks.waiting)
    if pilots and status.stage is Stage.QUEUED:
        reply.texts["run-stage"] = "Finding a size for the catastrophe…"

    offer_to_watch(services, reply, analysis.name, portrait, settings, settings.seed)
    reply.flags["pieces"] = "several" if portrait.components > 1 else "one"
    offers_damage = portrait.data.value is not None or settings.of is Quantity.DAMAGE
    reply.flags["offersDamage"] = str(offers_damage).lower()
    reply.flags["regions"] = str(bool(portrait.data.regions)).lower()
    reply.flags["coupled"] = str(bool(analysis.coupling_runs)).lower()
    reply.texts |= text.catastrophe_labels(settings, portrait, is_automatic)
    applicable = settings.applicable(services.networks.file_name(analysis.name), portrait.data)
    reply.csv_settings = applicable | ({"record_name": fit.name} if fit.name else {})
    risk = found if isinstance(found, RiskMap) else None
    pictured = analysis.name, settings.largest_piece
    services.parts.draw_network(request, reply, "picture", pictured, lambda: analysis.picture)
    counted = risk and [risk.ranking.catastrophes]
    draw = partial(services.parts.draw, request, reply)
    mapped = settings.without_costs(), viewport, map_run, counted
    draw("map", mapped, lambda part: show_map(part, viewport, analysis, risk))
    exact_mean = risk.exact_mean if risk else None

    def show_runs(part: Reply) -> None:
        show_simulated(part, viewport, services.theory, analysis, status, exact_mean)
        if not pilots:
            show_regions(part, viewport, analysis, status)

    is_over = not any(progress.active for progress in status.progress.values())
    draw("simulated", (settings, viewport, status.drops, exact_mean, is_over), show_runs)


def _request_pilots(
    services: Services, request: Request, analysis: Analysis, pilots: list[Task[Any]]
) -> RunStatus:
    """Every other run counts catastrophes, so they all wait until their size is known."""
    runs = [analysis.map_run, analysis.run, *analysis.regular_runs, *analysis.curve_runs]
    status = request_runs(services, request, runs, held_back=runs)
    wanted = dict.fromkeys(pilots, 0) if status.stage is Stage.QUEUED else {}
    for pilot in services.simulations.request(
        f"{request.visitor} pilot", wanted, start=request.resting
    ):
        if pilot.error:
            return replace(status, progress=dict.fromkeys(runs, pilot))
    return status


def _request_runs(
    services: Services, request: Request, analysis: Analysis, is_fitting: bool
) -> tuple[LiveRun, RunStatus]:
    """Ask for all the page's runs. Return the one that the map needs, and the status of all."""
    later = [*analysis.coupling_runs.values(), *analysis.regular_runs, *analysis.curve_runs]
    later = [run for run in later if run != analysis.run]  # Which is never held back.
    map_run, status = None, None
    # Asked twice, since the first run may end just as it is being asked for.
    while map_run != (
        wanted := countable(analysis.map_run, _first_result(services, analysis.map_run))
    ):
        map_run = wanted
        runs = [map_run, analysis.run, *later]
        status = request_runs(services, request, runs, held_back=later if is_fitting else ())
    assert status is not None
    return wanted, status


def _first_result(services: Services, run: LiveRun) -> SimulationResult | None:
    """A run's result before any "Run longer", once it has one."""
    progress = services.simulations.peek(run, min(run.drops_at(0), services.config.most_drops))
    return progress.result if progress.is_done else None


def _risk_map(
    services: Services,
    request: Request,
    analysis: Analysis,
    run: LiveRun,
    status: RunStatus,
    ranks: int,
) -> RiskMap | SandpileError | None:
    """`None` while it is being worked out. Until its run ends it has only the exact measures."""
    progress, settings = status.progress[run], analysis.settings
    result = _first_result(services, run) if progress.active else progress.result
    return services.tasks.request(
        f"{request.visitor} ranks {ranks}",
        lambda: risk_map(analysis, run.catastrophe.threshold, result, ranks),
        *("risk", run, settings.measure, settings.largest_piece, ranks, result and result.drops),
    )


def _download_ranking(reply: Reply, found: RiskMap | SandpileError | None) -> None:
    """It waits for a ranking that is on its way, and not for a simulation that has been stopped."""
    is_ready = isinstance(found, RiskMap) and found.ranking.catastrophes is not None
    reply.state.awaits_download = not is_ready and (found is None or reply.poll is not None)
    if isinstance(found, RiskMap) and not reply.state.awaits_download:
        reply.sheets["ranking"] = text.ranking_sheet(found.ranking)
        reply.download = Download(name="ranking.csv", sheet="ranking")


PAGE = Page(
    layout.NAME,
    NavLink("networks", "Networks", pile_keys(NetworksSettings), has_system=True),
    open_page,
    respond,
)
