"""The server's half of assets/live.js.

The browser keeps a page's state without looking into it and sends it back with the edits made
since. The reply holds the new state and what to show. Nothing in a request is trusted.
"""

import logging
import secrets
from collections.abc import Callable, Container, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

from dash import ALL, ClientsideFunction, Dash, Input, Output, no_update
from dash.development.base_component import Component

from btw_core.errors import InputError, SandpileError

from . import layouts
from .services import Services

Values = layouts.fields.Values
_Kind = TypeVar("_Kind")
_MOST_EDITS = 100
_POLL_A_VISITOR, _SLOWEST_POLL = 40, 1500
_CONTROL = ("control", "mu", "force")


def part(data: object, name: str, default: _Kind) -> _Kind:
    """`data[name]` if it is there and of the default's type, else the default."""
    value = data.get(name) if isinstance(data, dict) else None
    return value if type(value) is type(default) else default


@dataclass(frozen=True)
class Request:
    """`resting` is false while a slider is still moving."""

    visitor: str
    state: dict[str, Any]
    edits: list[tuple[str, object]]
    resting: bool
    look: layouts.figures.style.Look

    @classmethod
    def read(cls, data: object) -> "Request":
        """Make sense of whatever arrived."""
        edits: list[Any] = part(data, "edits", [])[-_MOST_EDITS:]
        font_size = min(max(part(data, "font", 12), 8), 40)
        return cls(
            part(data, "visitor", "")[:64] or secrets.token_hex(),
            part(data, "state", {}),
            [
                (str(edit[0]), edit[1])
                for edit in edits
                if isinstance(edit, list) and len(edit) == 2
            ],
            part(data, "resting", True),
            layouts.figures.style.Look(
                part(data, "dark", False), font_size, part(data, "width", 85)
            ),
        )


@dataclass
class Reply:
    """The new state, and what to show. Whatever is left out stays as it is.

    `children` are Dash components by id; `figures`, `tables` and `texts` go to assets/draw.js.
    `flags` become `data-` attributes of the page, from which CSS shows and hides its parts.
    `poll` asks again after so many milliseconds, and `awaits_rest` once the slider has stopped.
    `sheets`, `facts` and `download` go to assets/export.js, and `script` to the page's own script.
    """

    state: dict[str, Any]
    children: dict[str, Any] = field(default_factory=dict)
    figures: dict[str, dict[str, Any]] = field(default_factory=dict)
    tables: dict[str, list[list[str]]] = field(default_factory=dict)
    texts: dict[str, str] = field(default_factory=dict)
    controls: dict[str, dict[str, Any]] = field(default_factory=dict)
    errors: dict[str, str] = field(default_factory=dict)
    flags: dict[str, str] = field(default_factory=dict)
    query: str | None = None
    poll: int | None = None
    awaits_rest: bool = False
    remarks: list[str] = field(default_factory=list)
    sheets: dict[str, list[list[Any]]] = field(default_factory=dict)
    facts: dict[str, object] = field(default_factory=dict)
    download: dict[str, Any] | None = None
    script: dict[str, Any] | None = None

    def show_in_boxes(self, texts: Mapping[str, str]) -> None:
        """Overwrite the text of these controls."""
        for name, text in texts.items():
            self.controls[name]["box"] = text

    def ask_again(self, milliseconds: int, crowd: int) -> None:
        """Poll after that long, or later in a crowd, whose work asking often would only slow."""
        self.poll = min(max(milliseconds, _POLL_A_VISITOR * (crowd - 1)), _SLOWEST_POLL)

    def is_stale(self, request: Request, name: str, key: str) -> bool:
        """Whether the browser has yet to draw this part of the page as it is for `key`."""
        self.state.setdefault("drawn", {})[name] = key
        return part(request.state.get("drawn"), name, "") != key


def apply_edits(
    settings: _Kind,
    edits: list[tuple[str, object]],
    apply: Callable[[_Kind, str, object], _Kind],
    replacing: Container[str],
) -> tuple[_Kind, dict[str, str]]:
    """A bad edit changes nothing and gets a message. A good one clears the messages it overrules.

    An edit in `replacing` overrules them all, which the key `*` tells the browser.
    """
    errors: dict[str, str] = {}
    for name, value in edits:
        try:
            settings = apply(settings, name, value)
        except InputError as error:
            errors[name] = str(error)
            continue
        if name in replacing:
            errors = {"*": ""}
        errors |= dict.fromkeys(_CONTROL if name in _CONTROL else [name], "")
    return settings, errors


def edited_values(
    request: Request,
    fields: layouts.fields.Fields,
    apply: Callable[[Values, str, object], Values],
) -> tuple[Values, dict[str, str]]:
    """`apply_edits` for a page whose state holds one table of values, which a preset replaces."""
    values, _ = layouts.fields.read(fields, part(request.state, "values", {}))
    return apply_edits(values, request.edits, apply, {"preset"})


def connect_controls(app: Dash) -> None:
    """Route every page's choices into the browser's queue of edits."""
    _in_browser(app, "chosen", Input({"kind": "choice", "name": ALL}, "value"))


def _in_browser(app: Dash, function: str, *inputs: Input) -> None:
    """Call a function of assets/live.js when an input changes."""
    app.clientside_callback(  # type: ignore[no-untyped-call]
        ClientsideFunction("live", function), *inputs, prevent_initial_call=True
    )


def connect_page(
    app: Dash,
    services: Services,
    page: str,
    parents: Sequence[str],
    respond: Callable[[Services, Request], Reply],
) -> None:
    """Answer a page's requests with `respond`. It may set the children of `parents`."""
    # Dash calls back for a page that has just been inserted only if there is an output on it.
    app.clientside_callback(  # type: ignore[no-untyped-call]
        ClientsideFunction("live", "start"),
        Output(f"{page}-boot", "clear_data"),
        Input(f"{page}-boot", "data"),
    )
    _in_browser(app, "received", Input(f"{page}-reply", "data"))

    @app.callback(
        [Output(f"{page}-reply", "data"), *(Output(name, "children") for name in parents)],
        Input(f"{page}-request", "data"),
        prevent_initial_call=True,
    )
    def answer(data: object) -> list[Any]:
        envelope = {"id": part(data, "id", 0), "ready": services.ready(patience=0.3)}
        if not envelope["ready"]:
            return [envelope, *(no_update for _ in parents)]
        reply = vars(_reply_to(Request.read(data), services, respond))
        shown = _plain(reply.pop("children"))
        return [envelope | reply, *(shown.get(name, no_update) for name in parents)]


def _plain(value: Any) -> Any:
    """Components as dicts. One left among them would keep orjson from writing the whole reply."""
    if isinstance(value, Component):
        value = value.to_plotly_json()  # type: ignore[no-untyped-call]
    if isinstance(value, dict):
        return {name: _plain(item) for name, item in value.items()}
    return [_plain(item) for item in value] if isinstance(value, list | tuple) else value


def _reply_to(
    request: Request, services: Services, respond: Callable[[Services, Request], Reply]
) -> Reply:
    """Even a failure gets a reply, or the browser would send the same edits for ever."""
    try:
        return respond(services, request)
    except SandpileError as error:
        cause = str(error)
    except Exception:
        logging.getLogger(__name__).exception("A page could not be updated.")
        cause = "Something went wrong on the server."
    return Reply(request.state, remarks=[f"{cause} The page still shows your earlier settings."])
