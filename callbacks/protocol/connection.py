"""The route that carries each page's requests and replies, and the Dash callbacks that feed it.

Through Dash's renderer a round trip takes three frames, and hides whether a reply is slow or lost.
"""

import logging
from typing import Any

import flask
from dash import ALL, ClientsideFunction, Dash, Input, Output
from flask import Flask, Response

from btw_app.callbacks.server.services import Services
from btw_core.errors import SandpileError

from .page import Page
from .reply import Reply, as_json
from .request import Request
from .steps import steps_ahead


def connect_controls(app: Dash) -> None:
    """Route every page's choices into the browser's queue of edits."""
    app.clientside_callback(  # type: ignore[no-untyped-call]
        ClientsideFunction("live", "chosen"),
        Input({"kind": "choice", "name": ALL}, "value"),
        prevent_initial_call=True,
    )


def connect_page(app: Dash, services: Services, page: Page) -> None:
    """Answer a page's requests."""
    # Dash calls back for a page that has just been inserted only if there is an output on it.
    app.clientside_callback(  # type: ignore[no-untyped-call]
        ClientsideFunction("live", "start"),
        Output(f"{page.name}-boot", "clear_data"),
        Input(f"{page.name}-boot", "data"),
    )

    server: Flask = app.server

    @server.post(f"{app.config.routes_pathname_prefix}api/pages/{page.name}", endpoint=page.name)
    def answer() -> Response:
        request = Request.read(flask.request.get_json())
        with services.replies.turn(request.visitor):
            return Response(as_json(_answer(services, page, request)), mimetype="application/json")


def _answer(services: Services, page: Page, request: Request) -> dict[str, Any]:
    envelope: dict[str, Any] = {"ready": services.warm_up.has_solver(patience=0.3)}
    if not envelope["ready"]:
        return envelope | _compiling(services)
    envelope["crowded"] = services.is_crowded
    if request.ahead:
        return envelope | {"steps": _steps(request, services, page)}
    reply = _reply_to(request, services, page)
    envelope["link"] = reply.query and services.links.shortened(reply.query)
    if reply.poll is not None:
        envelope |= _compiling(services)
    is_waiting = "run-stage" in reply.texts and not reply.facts.get("simulated_drops_in_all")
    if is_waiting and "compiling" in envelope:
        reply.texts["run-stage"] = "Waiting for the compiler…"
    return envelope | vars(reply) | {"state": reply.state.as_json(), "stepped": page.stepped}


def _compiling(services: Services) -> dict[str, str]:
    """What a waiting page is really waiting for, if that is the compiler."""
    stage = services.warm_up.compiling
    return {"compiling": f"Compiling {stage}. Only the first start needs this."} if stage else {}


def _steps(request: Request, services: Services, page: Page) -> list[tuple[object, str]]:
    """Without any, the browser waits for the slider to be let go, and then hears of the error."""
    try:
        return steps_ahead(services, page, request)
    except SandpileError:
        return []
    except Exception:
        logging.getLogger(__name__).exception("A step of a drag could not be worked out.")
        return []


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
