"""The files that the page saves and loads: scenario files and the report."""

from dataclasses import replace
from typing import Any

from dash import Dash
from flask import Flask, request

from btw_app.callbacks.protocol.reply import Download, Reply
from btw_app.callbacks.protocol.state import PageState
from btw_app.callbacks.server.services import Services
from btw_app.layouts.figures.style import Viewport
from btw_app.layouts.pages.what_if import report, scenario_file
from btw_app.layouts.pages.what_if.page import TITLES
from btw_app.layouts.pages.what_if.scenario_link import query_of
from btw_app.layouts.settings.network_names import is_upload
from btw_core.errors import InputError
from btw_core.networks.portrait import Portrait

from . import map_view, views
from .analysis import Analysis

_LEAST_BYTES_A_LINK = 6


def add_route(app: Dash, services: Services) -> None:
    """The body is a scenario file, and the answer has the `query` of the link to its contents."""
    server: Flask = app.server

    @server.post(f"{app.config.routes_pathname_prefix}api/scenarios")
    def load() -> dict[str, Any]:
        request.max_content_length = scenario_file.LARGEST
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
            return {"error": f"{error} Nothing was changed."}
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


def save_report(reply: Reply, analysis: Analysis, portrait: Portrait | None) -> None:
    """Drawn afresh for paper, whatever the screen's colours."""
    drawn, viewport = Reply(PageState(), texts=dict(reply.texts)), Viewport()
    views.show_advice(drawn, viewport, analysis)
    views.show_exceedance(drawn, viewport, analysis)
    views.show_regions(drawn, analysis)
    map_view.show(drawn, analysis, portrait)
    if views.has_theory(analysis):
        views.show_sensitivity(drawn, viewport, analysis)
    titles = TITLES | {"nodes-map": map_view.title(analysis)}
    text = report.document(
        analysis.settings,
        views.advice_sentences(analysis),
        drawn.tables,
        drawn.texts,
        {name: title for name, title in titles.items() if name in drawn.figures | drawn.maps},
        analysis.services.links.shortened(reply.query or ""),
        [(c.name, c.review.words) for c in analysis.scenarios if c.review and c.review.words],
    )
    reply.download = Download(
        name="what-if-report.html", text=text, figures=drawn.figures, maps=drawn.maps
    )
