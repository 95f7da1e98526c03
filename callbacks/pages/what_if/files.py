"""The files that the page saves and loads: scenario files and the report."""

from dataclasses import replace
from typing import Any

from dash import Dash
from flask import Flask, request

from btw_app.callbacks.protocol.reply import Download, Reply
from btw_app.callbacks.protocol.state import PageState
from btw_app.callbacks.server.services import Services
from btw_app.layouts.figures.style import Viewport
from btw_app.layouts.pages.what_if import plan, report, scenario_file
from btw_app.layouts.pages.what_if.brief import brief_of, roles_of
from btw_app.layouts.pages.what_if.command import command_for
from btw_app.layouts.pages.what_if.page import TITLES
from btw_app.layouts.pages.what_if.scenario_link import query_of
from btw_app.layouts.settings.network_names import is_upload
from btw_core.advice.option import proposal_of
from btw_core.advice.recommendation import Recommendation
from btw_core.errors import InputError

from . import map_view, views
from .analysis import Analysis
from .network import flags_of, node_names

_LEAST_BYTES_A_LINK = 6


def add_route(app: Dash, services: Services) -> None:
    """The body is a scenario file, and the answer has the `query` of the link to its contents."""
    server: Flask = app.server

    @server.post(f"{app.config.routes_pathname_prefix}api/scenarios")
    def load() -> dict[str, Any]:
        request.max_content_length, data = scenario_file.LARGEST, b""
        try:
            if (request.content_length or 0) > scenario_file.LARGEST:
                raise InputError(scenario_file.TOO_LARGE)
            loaded, remark, upload = scenario_file.loads(data := request.get_data())
            if upload and len(data) > services.config.upload_mb * 10**6:
                raise InputError(
                    f"This server takes networks of at most {services.config.upload_mb} MB."
                )
            if upload:
                name = services.networks.add(*upload)
                loaded = replace(loaded, settings=replace(loaded.settings, network=name))
        except InputError as error:
            is_other = not scenario_file.is_scenario_file(data)
            hint = " A network, a table of nodes or a record goes on the Networks page." * is_other
            return {"error": f"{error}{hint} Nothing was changed."}
        return {"query": query_of(loaded), "remark": remark}


def save_scenarios(reply: Reply, analysis: Analysis) -> None:
    """If the network cannot go into the file, the scenarios are saved without it."""
    networks, name, text = analysis.services.networks, analysis.settings.network, ""
    if is_upload(name) and networks.has(name):
        network = networks.get(name)
        if _LEAST_BYTES_A_LINK * network.graph.edges <= scenario_file.LARGEST:
            text = scenario_file.dumps(
                analysis.scenario_set, (network, networks.file_name(name) or "")
            )
    if not 0 < len(text) <= scenario_file.LARGEST:
        text = scenario_file.dumps(analysis.scenario_set)
        limit = f"would pass the limit of {scenario_file.LARGEST // 10**6} MB"
        if is_upload(name):
            reply.remarks.append(
                f"The scenarios were saved without the network, which "
                f"{limit if networks.has(name) else 'the server lacks'}. Keep its file beside them."
            )
    reply.download = Download(name="scenarios.json", text=text)


def save_report(reply: Reply, analysis: Analysis, risk_map: map_view.RiskMap | None) -> None:
    """The brief and its appendix, drawn afresh for paper, whatever the screen's colours."""
    advice, study, network = analysis.checked, analysis.study, analysis.network
    assert advice is not None
    drawn, viewport = Reply(PageState(), texts=dict(reply.texts)), Viewport()
    views.show_advice(drawn, viewport, analysis)
    views.show_exceedance(drawn, viewport, analysis)
    views.show_regions(drawn, analysis)
    maps = map_view.for_print(drawn, analysis, risk_map)
    if analysis.has_theory:
        views.show_sensitivity(drawn, viewport, analysis)
    edits = {
        column.name: [words for words, _ in plan.lines(column, analysis.protected_names(column))]
        for column in analysis.scenarios
    }
    drops = study.runs.unusual_drops(analysis.asked.epsilon) if study else None
    system = flags_of(analysis.services, network) if network else ()
    text = report.document(
        brief_of(
            *(analysis.framing, analysis.settings, advice, analysis.question, analysis.plan),
            views.network_title(analysis),
            names := _names(analysis, advice, edits),
        ),
        is_final=advice.confirmed and advice.best,
        has_map=bool(maps),
        advice=views.advice_sentences(analysis),
        tables=drawn.tables,
        texts=drawn.texts,
        charts={name: title for name, title in TITLES.items() if name in drawn.figures},
        names=[(name, words) for name, words in (names | edits).items() if words],
        seed=analysis.settings.seed,
        command=command_for(system, analysis.asked, advice, drops),
        reading=network.reading if network else "",
        query=analysis.services.links.shortened(reply.query or ""),
    )
    reply.download = Download(
        name="decision-brief.html", text=text, figures=drawn.figures, maps=maps
    )


def _names(
    analysis: Analysis, advice: Recommendation, edits: dict[str, list[str]]
) -> dict[str, list[str]]:
    """The nodes and links of each option in the brief, and of the plan, by heading."""
    names, network = {}, analysis.network
    for option, role in roles_of(advice).items():
        nodes, review = proposal_of(option).nodes, analysis.review(option.changes)
        if nodes and network:
            names[f"{role}: protect"] = node_names(analysis.services, network, nodes)
        if review and review.words:
            names[role] = list(review.words)
    if (own := analysis.plan) and own.option not in advice.options:
        names[own.name] = edits[own.name]
    return names
