"""The Dash callbacks that carry each page's requests and replies."""

import logging
from typing import Any

from dash import ALL, ClientsideFunction, Dash, Input, Output, no_update
from dash.development.base_component import Component

from btw_app.callbacks.server.services import Services
from btw_core.errors import SandpileError

from .page import Page
from .reply import Reply
from .request import Request
from .untrusted import entry


def connect_controls(app: Dash) -> None:
    """Route every page's choices into the browser's queue of edits."""
    _in_browser(app, "chosen", Input({"kind": "choice", "name": ALL}, "value"))


def connect_page(app: Dash, services: Services, page: Page) -> None:
    """Answer a page's requests."""
    # Dash calls back for a page that has just been inserted only if there is an output on it.
    app.clientside_callback(  # type: ignore[no-untyped-call]
        ClientsideFunction("live", "start"),
        Output(f"{page.name}-boot", "clear_data"),
        Input(f"{page.name}-boot", "data"),
    )
    _in_browser(app, "received", Input(f"{page.name}-reply", "data"))

    @app.callback(
        [Output(f"{page.name}-reply", "data"), *(Output(id_, "children") for id_ in page.outputs)],
        Input(f"{page.name}-request", "data"),
        prevent_initial_call=True,
    )
    def answer(data: object) -> list[Any]:
        envelope = {"id": entry(data, "id", 0), "ready": services.ready(patience=0.3)}
        if not envelope["ready"]:
            return [envelope, *(no_update for _ in page.outputs)]
        reply = _reply_to(Request.read(data), services, page)
        content = vars(reply) | {"state": reply.state.as_json()}
        children = _plain(content.pop("children"))
        return [envelope | content, *(children.get(id_, no_update) for id_ in page.outputs)]


def _in_browser(app: Dash, function: str, *inputs: Input) -> None:
    """Call a function of assets/core/live.js when an input changes."""
    app.clientside_callback(  # type: ignore[no-untyped-call]
        ClientsideFunction("live", function), *inputs, prevent_initial_call=True
    )


def _plain(value: Any) -> Any:
    """Components as dicts. One left among them would keep orjson from writing the whole reply."""
    if isinstance(value, Component):
        value = value.to_plotly_json()  # type: ignore[no-untyped-call]
    if isinstance(value, dict):
        return {name: _plain(item) for name, item in value.items()}
    return [_plain(item) for item in value] if isinstance(value, list | tuple) else value


def _reply_to(request: Request, services: Services, page: Page) -> Reply:
    """Even a failure gets a reply, or the browser would send the same edits for ever."""
    try:
        return page.respond(services, request)
    except SandpileError as error:
        cause = str(error)
    except Exception:
        logging.getLogger(__name__).exception("A page could not be updated.")
        cause = "Something went wrong on the server."
    return Reply(request.state, remarks=[f"{cause} The page still shows your earlier settings."])
