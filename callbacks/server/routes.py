"""Which page answers which address."""

from collections.abc import Mapping
from functools import lru_cache
from importlib.resources import files
from urllib.parse import parse_qsl, urlencode

import orjson
from dash import Dash, Input, Output, State
from dash.development.base_component import Component
from flask import Flask, Response, request, send_file
from plotly.io.json import to_json_plotly

from btw_app.callbacks.pages import all_pages
from btw_app.callbacks.protocol.connection import connect_controls, connect_page
from btw_app.callbacks.protocol.page import Page
from btw_app.layouts.components import shell
from btw_app.layouts.components.lessons import LESSONS, card

from . import columns, record_uploads, responses, uploads
from .services import Services

_PAGES_KEPT = 16  # Each takes about a megabyte.


def connect(app: Dash, services: Services) -> None:
    """Give the app its frame, its pages and `/health`."""
    root, prefix = app.config.requests_pathname_prefix, app.config.routes_pathname_prefix
    app.layout, app.index_string = shell.frame(), shell.document(root)
    connect_controls(app)
    pages = {page.link.route: page for page in all_pages()}
    for page in pages.values():
        connect_page(app, services, page)
        if page.add_routes:
            page.add_routes(app, services)
    uploads.add_route(app, services)
    columns.add_route(app, services)
    record_uploads.add_route(app, services)
    server: Flask = app.server
    responses.connect(server, services.config)

    # Building a page's components and encoding them takes ten times as long as a reply.
    @lru_cache(maxsize=_PAGES_KEPT)
    def encoded(route: str, query: str) -> object:
        return orjson.loads(to_json_plotly(_open(pages, root, route, query)))

    @app.callback(
        Output("content", "children"), Input("address", "pathname"), State("address", "search")
    )
    def open_page(path: object, query: object) -> object:
        route = str(path).removeprefix(root)
        whole = services.links.expanded(query) if isinstance(query, str) else ""
        with services.replies.turn():
            return encoded(route, whole)

    @server.get(f"{prefix}health")
    def health() -> tuple[dict[str, str], int]:
        is_ready = services.warm_up.is_done
        return ({"status": "ready"}, 200) if is_ready else ({"status": "compiling"}, 503)

    @server.get(f"{prefix}vendor/plotly.js")
    def plotly_js() -> Response:
        return send_file(str(files("plotly") / "package_data" / "plotly.min.js"))

    @server.after_request
    def mark_unknown_paths(response: Response) -> Response:
        """Dash answers 200 to any path."""
        if request.endpoint == f"{prefix}<path:path>" and request.path[len(prefix) :] not in pages:
            response.status_code = 404
        return response


def _open(pages: Mapping[str, Page], root: str, route: str, query: str) -> list[Component]:
    """A link that names only a lesson opens with that lesson's settings."""
    if route not in pages:
        return shell.not_found("page", root)
    given = dict(parse_qsl(query.removeprefix("?"), keep_blank_values=True))
    name = given.pop("lesson", None)
    page, query, above = pages[route], urlencode(given), None
    if name is not None:
        lesson = LESSONS.get(name)
        if lesson is None or lesson.route != route:
            return shell.not_found("lesson", root)
        query, above = query or lesson.query, card(name)
    elif page.opening:
        above = page.opening()
    links = [own.link for own in pages.values()]
    return shell.page(links, route, page.layout(query), above)
