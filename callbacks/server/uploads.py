"""The route that takes a network file."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from dash import Dash
from flask import Flask, request

from btw_app.layouts.settings.network_names import identity_of
from btw_core.errors import InputError
from btw_core.networks.reading import AmbiguousFileError, read_bytes
from btw_core.networks.reading.limits import MOST_BYTES
from btw_core.parameters import quoted

from .reader_questions import options_from, question_for
from .recognition import other_use
from .services import Services


def add_route(app: Dash, services: Services) -> None:
    """The body is the file. The query holds its `name`, and any answers to the reader.

    It may name the page's `current` network, so that a record or a list or table of its nodes is
    known as one, unless `as=network` says otherwise.
    """
    server: Flask = app.server

    @server.post(f"{app.config.routes_pathname_prefix}api/upload")
    def upload() -> tuple[dict[str, Any], int]:
        return in_turn(services, lambda: _read(services))


def in_turn(
    services: Services, read: Callable[[], dict[str, Any]], largest: int = MOST_BYTES
) -> tuple[dict[str, Any], int]:
    """The answer of `read` and its status, if the request's body is within the limit."""
    request.max_content_length = limit = min(services.config.upload_mb * 10**6, largest)
    if (request.content_length or 0) > limit:
        return {"error": f"The file is more than the limit of {limit // 10**6} MB."}, 413
    if not services.reading.acquire(timeout=2):
        return {"error": "The server is reading another file. Try again in a moment."}, 503
    try:
        return read(), 200
    except InputError as error:
        return {"error": f"{error} The current network is unchanged."}, 200
    finally:
        services.reading.release()


def _read(services: Services) -> dict[str, Any]:
    given = request.args
    data, current = request.get_data(), given.get("current", "")
    name = given.get("name", "Your file")[:200]
    if given.get("as") != "network" and (answer := other_use(services, data, name, current)):
        return answer
    try:
        network = read_bytes(data, options_from(given))
    except AmbiguousFileError as error:
        return question_for(error)
    source = f"{quoted(name)}, read as: {network.source}"
    kept = services.networks.add(replace(network, source=source), name)
    size = {"nodes": network.graph.nodes, "links": network.graph.edges}
    return {"network": kept, "same": identity_of(kept) == identity_of(current), **size}
