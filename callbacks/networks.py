"""The page `/networks`. Building, drawing and solving run as tasks, so replies stay quick."""

from functools import partial
from typing import Any

from dash import Dash

from btw_core.errors import SandpileError
from btw_core.networks.families import FAMILIES
from btw_core.networks.portrait import Portrait, portrait_of
from btw_core.simulation.caveats import run_caveats

from . import layouts, uploads
from .cache import key_of
from .live import Reply, Request, connect_page, edited_values, part
from .network_views import RiskMap, Study, risk_map, show_map, show_simulated
from .services import Services
from .steering import Steered, steer

Values = layouts.fields.Values
_FIELDS = layouts.networks.FIELDS


def connect(app: Dash, services: Services) -> None:
    """Register the page's callbacks."""
    connect_page(app, services, "networks", ["summary"], respond)
    uploads.connect(app, services)


def open_page(query: str) -> Any:
    """The page that a link describes."""
    return layouts.networks.page(*layouts.links.values_of(_FIELDS, query))


def respond(services: Services, request: Request) -> Reply:
    """Apply the edits, then show as much of the network as is ready."""
    values, errors = edited_values(request, _FIELDS, _edited)
    shape = (
        []
        if values["network"]
        else ["nodes", *(p.name for p in FAMILIES[values["family"]].parameters)]
    )
    reply = Reply(
        {"values": values, "download": part(request.state, "download", False)},
        controls=layouts.networks.positions_of(values),
        errors=errors,
        flags={"control": values["control"], "cost": values["cost"], "shape": " ".join(shape)},
        query=layouts.links.query_of(_FIELDS, values),
    )
    reply.state["download"] |= ("download", "ranking") in request.edits
    found = _network(services, request, values)
    if isinstance(found, Study):
        _show(services, request, reply, found)
    else:
        steer(services, request, []).show(reply, [])
        reply.children["summary"] = "Building the network…" if found is None else str(found)
        if found is None:
            reply.ask_again(100, services.tasks.waiting)
    reply.flags["network"] = "ready" if isinstance(found, Study) else "absent"
    reply.show_in_boxes(dict.fromkeys({"mu", "force"} - {values["control"]}, "–"))
    return reply


def _edited(values: Values, name: str, value: object) -> Values:
    if name in ("run", "download"):
        return values
    values = layouts.fields.edited(_FIELDS, values, name, value)
    values |= {"network": ""} if name == "family" else {}
    layouts.networks.name_of(values)  # Refuses a family member that is too large.
    return values


def _network(services: Services, request: Request, values: Values) -> Study | SandpileError | None:
    try:
        name = layouts.networks.name_of(values)
        services.networks.check(name)
        services.config.check_nodes(0 if values["network"] else values["nodes"])
    except SandpileError as error:
        return error
    portrait = services.tasks.poll(
        f"{request.visitor} portrait",
        lambda: portrait_of(services.networks.get(name)),
        "portrait",
        name,
    )
    return Study(name, portrait, values) if isinstance(portrait, Portrait) else portrait


def _show(services: Services, request: Request, reply: Reply, study: Study) -> None:
    steered = steer(services, request, [study.run, *study.regular_runs, *study.curve_runs])
    result, look, names = steered.results[study.run], request.look, layouts.network_names
    found, settled = _risk_map(services, request, reply, study, steered)
    risk = found if isinstance(found, RiskMap) else None
    problems = [str(found)] if isinstance(found, SandpileError) else []
    steered.show(reply, problems + (run_caveats(result) if result else []))
    if found is None and (settled or reply.state["download"]):
        reply.ask_again(100, services.tasks.waiting)

    portrait = study.portrait
    small = (
        portrait.nodes <= names.MOST_WATCHED_NODES and portrait.edges <= names.MOST_WATCHED_LINKS
    )
    reply.flags["watchable"] = str(small).lower()
    reply.texts["watch-link"] = layouts.watch.link_to(study.name, study.values)
    shown = study.run, study.values["colour"], look, risk and risk.mean_size
    if reply.is_stale(request, "map", key_of(*shown)):
        show_map(reply, look, study, risk)
    exact_mean = risk.mean_size if risk and not study.controlled else None
    if reply.is_stale(
        request, "simulated", key_of(study.values, look, steered.cascades, exact_mean)
    ):
        show_simulated(reply, look, services.theory, study, steered, exact_mean)


def _risk_map(
    services: Services, request: Request, reply: Reply, study: Study, steered: Steered
) -> tuple[RiskMap | SandpileError | None, bool]:
    """The map if it is ready, and whether it is on its way. A simulated one waits for its run."""
    news = steered.news[study.run]
    if study.controlled and (news.active or news.result is None):
        reply.state["download"] = False
        return None, False
    result = news.result if study.controlled else None

    def compute(**ranks: int) -> RiskMap:
        return risk_map(
            services.networks.get(study.name), study, result.node_risk if result else None, **ranks
        )

    settings = study.run, study.values["colour"], result and result.cascades
    if reply.state["download"]:
        everything = partial(compute, ranks=layouts.network_text.MOST_RANKED)
        whole = services.tasks.poll(f"{request.visitor} ranking", everything, "ranking", *settings)
        reply.state["download"] = whole is None
        if isinstance(whole, RiskMap):
            reply.sheets["ranking"] = layouts.network_text.ranking_tables(whole.ranking)[1]
            reply.download = {"name": "ranking.csv", "sheet": "ranking"}
    return services.tasks.poll(f"{request.visitor} risk", compute, "risk", *settings), True
