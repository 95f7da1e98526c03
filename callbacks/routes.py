"""Which page answers which address."""

from importlib.resources import files
from typing import Any
from urllib.parse import parse_qsl, urlencode

from dash import Dash, Input, Output, State
from flask import Flask, Response, request, send_file

from . import explore, layouts, live, networks, paper, responses, turnstile, watch, what_if
from .services import Services

_PAGES = {"": explore, "what-if": what_if, "watch": watch, "networks": networks, "paper": paper}


def connect(app: Dash, services: Services) -> None:
    """Give the app its frame, its pages and `/health`."""
    app.layout = layouts.shell.frame()
    app.index_string = layouts.shell.document(root := app.config.requests_pathname_prefix)
    live.connect_controls(app)
    for page in _PAGES.values():
        page.connect(app, services)
    server: Flask = app.server
    responses.connect(server, services.config)
    turnstile.connect(server)
    prefix = app.config.routes_pathname_prefix

    @app.callback(
        Output("content", "children"), Input("address", "pathname"), State("address", "search")
    )
    def open_page(path: object, query: object) -> Any:
        return _open(root, str(path).removeprefix(root), query if isinstance(query, str) else "")

    @server.get(f"{prefix}health")
    def health() -> tuple[dict[str, str], int]:
        return ({"status": "ready"}, 200) if services.ready() else ({"status": "compiling"}, 503)

    @server.get(f"{prefix}vendor/plotly.js")
    def plotly_js() -> Response:
        return send_file(str(files("plotly") / "package_data" / "plotly.min.js"))

    @server.after_request
    def mark_unknown_paths(response: Response) -> Response:
        """Dash answers 200 to any path."""
        if request.endpoint == f"{prefix}<path:path>" and request.path[len(prefix) :] not in _PAGES:
            response.status_code = 404
        return response


def _open(root: str, route: str, query: str) -> Any:
    """A link that names only a lesson opens with that lesson's settings."""
    if route not in _PAGES:
        return layouts.shell.not_found("page", root)
    given = dict(parse_qsl(query.removeprefix("?"), keep_blank_values=True))
    name = given.pop("lesson", None)
    query = urlencode(given)
    if name is not None:
        lesson = layouts.lessons.LESSONS.get(name)
        if lesson is None or lesson.route != route:
            return layouts.shell.not_found("lesson", root)
        query = query or lesson.query
    return layouts.shell.page(route, _PAGES[route].open_page(query), name)
