"""The controls that protect nodes by name."""

from enum import StrEnum

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from .controls import Positions, attributes, error_line

LARGEST_LIST = 100_000  # Bytes. A request has room for a file of this size beside its state.
NAMES_SHOWN = 8
_LONGEST_NAME = 40


class ProtectCommand(StrEnum):
    """The edits that these controls send, with the value that each takes."""

    NAMED = "protect-named"  # Names, to add to those protected.
    FILE = "protect-file"  # A list of names in base64, to protect instead.
    NONE = "protect-none"


POSITIONS: Positions = {ProtectCommand.NAMED: {"box": ""}}


def controls(*more_buttons: Component) -> list[Component]:
    """A box for names, and a button for a list of them."""
    name = ProtectCommand.NAMED
    box = dmc.TextInput(
        id={"kind": "box", "name": name},
        value="",
        name=name,
        placeholder="Names, then Enter",
        debounce=True,
        size="xs",
        className="field-box",
        autoComplete="off",
        **attributes(aria_label="Names of nodes to protect"),
    )
    upload = attributes(data_upload=ProtectCommand.FILE, data_largest=str(LARGEST_LIST))
    actions = [
        html.Button("Nodes from a file", className="button", **upload),
        *more_buttons,
    ]
    field = [html.Span("Protect", className="field-label"), box, error_line(name)]
    return [
        html.Div(field, className=f"field field-{name}"),
        html.Div(actions, className="actions"),
        error_line(ProtectCommand.FILE),
    ]


def line(count: int, first_names: list[str]) -> str:
    """Which nodes are protected."""
    if not count:
        return "No node is protected."
    more = f" and {count - len(first_names):,} more" * (count > len(first_names))
    names = ", ".join(name[:_LONGEST_NAME] for name in first_names)
    return f"Protected: {names}{more}." if first_names else f"{count:,} protected."
