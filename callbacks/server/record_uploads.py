"""The route that takes a record of events. assets/pages/networks/record.js is the other half."""

from typing import Any

from dash import Dash
from flask import Flask, request

from btw_app.layouts.settings.record import LARGEST_RECORD
from btw_core.networks.reading import AmbiguousFileError
from btw_core.records.reading import ColumnInDoubt, record_from_bytes

from .services import Services
from .uploads import in_turn


def add_route(app: Dash, services: Services) -> None:
    """The body is the file. The query holds its `name`, and any `column` and `sheet`."""
    server: Flask = app.server

    @server.post(f"{app.config.routes_pathname_prefix}api/record")
    def upload_record() -> tuple[dict[str, Any], int]:
        return in_turn(services, lambda: _read(services), LARGEST_RECORD)


def _read(services: Services) -> dict[str, Any]:
    given = request.args
    name = " ".join(given.get("name", "").split())[:80] or "Your record"
    try:
        record = record_from_bytes(
            request.get_data(), name, given.get("column"), given.get("sheet")
        )
    except ColumnInDoubt as doubt:
        question = "Which column holds the size of each event?"
        return {"question": question, "needs": "column", "options": doubt.choices}
    except AmbiguousFileError as doubt:
        if doubt.needs != "sheet":
            raise
        question = "Which sheet holds the events?"
        return {"question": question, "needs": "sheet", "options": doubt.choices}
    return {"record": services.records.add(record), "events": len(record.sizes)}
