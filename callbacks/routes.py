"""Which page answers which address."""

from importlib.resources import files
from typing import Any

from dash import Dash, Input, Output, State
from flask import Flask, Response, request, send_file

from . import explore, layouts, live, what_if
from .services import Services

_PAGES = {"": explore, "what-if": what_if}


def connect(app: Dash, services: Services) -> None:
    """Give the app its frame, its pages and `/health`."""
    app.layout = layouts.shell.frame()
    app.index_string = layouts.shell.DOCUMENT
    live.connect_controls(app)
    for page in _PAGES.values():
        page.connect(app, services)
    server: Flask = app.server
    prefix = app.config.routes_pathname_prefix

    @app.callback(
        Output("content", "children"), Input("address", "pathname"), State("address", "search")
    )
    def open_page(path: object, query: object) -> Any:
        page = _PAGES.get(str(path).removeprefix(app.config.requests_pathname_prefix))
        if page is None:
            return layouts.shell.not_found()
        return page.open_page(query if isinstance(query, str) else "")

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
