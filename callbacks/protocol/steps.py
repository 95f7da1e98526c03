"""The steps of a drag, worked out ahead of the slider and shared between visitors.

A step is the page's own reply to one stop of the slider, cut down to what moves. The browser shows
it without changing the page's state, and sends the last stop as an edit when the slider is let go.
"""

import time
from dataclasses import replace
from typing import Any

import numpy as np

from btw_app.callbacks.cache.store import key_of
from btw_app.callbacks.server.services import Services
from btw_app.layouts.figures.style import Figure, Part

from .page import Page
from .reply import as_json
from .request import Request

_MOST_SECONDS = 0.04  # On a reply, beyond its first step, unless many are waiting.
_MOVING = ("type", "uid", "name", "mode", "xaxis", "yaxis", "line", "marker", "error_x", "error_y")
_LABELS = ("text", "textposition", "textfont")


def steps_ahead(services: Services, page: Page, request: Request) -> list[tuple[object, str]]:
    """As many of the wanted steps as there is time for, each as its value and its JSON."""
    deadline = time.monotonic() + (0 if services.replies.is_swamped else _MOST_SECONDS)
    steps: list[tuple[object, str]] = []
    for edit in (edit for edit in request.ahead if edit.name in page.stepped):
        own = replace(request, edits=[edit], resting=False, dragged=edit.name, ahead=[])
        key = key_of(page.name, page.step_key(own), edit, request.viewport)
        if (step := services.steps.get(key)) is None:
            if steps and time.monotonic() > deadline:
                break
            services.steps.set(key, step := _step(services, page, own))
        steps.append((edit.value, step))
    return steps


def _step(services: Services, page: Page, request: Request) -> str:
    reply = page.respond(services, replace(request, state=replace(request.state, drawn={})))
    parts = ("texts", "tables", "children", "controls", "flags", "stale")
    step = {part: getattr(reply, part) for part in parts}
    step["figures"] = {name: _moving(figure) for name, figure in reply.figures.items()}
    return as_json(step).decode()


def _moving(figure: Figure) -> Figure:
    """The traces, shapes and notes, without the axes, which hold still."""
    layout = figure["layout"]
    if (still := layout.get("meta", {}).get("still")) is not None:
        data = [_trace(trace) for trace in figure["data"] if trace["uid"] not in still]
        return {"data": data, "layout": {"meta": {"still": still}}}
    moving = {key: layout[key] for key in ("shapes", "annotations") if key in layout}
    return {"data": [_trace(trace) for trace in figure["data"]], "layout": moving}


def _trace(trace: Part) -> Part:
    kept: dict[str, Any] = {key: trace[key] for key in (*_MOVING, *_LABELS) if key in trace}
    if trace["type"] == "scatter":  # Single precision is finer than any screen.
        kept |= {axis: np.array(trace[axis]).clip(-1e38, 1e38).astype(np.float32) for axis in "xy"}
    return kept | ({"visible": False} if trace.get("visible") == "legendonly" else {})
