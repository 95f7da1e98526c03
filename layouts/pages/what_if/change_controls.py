"""The control that changes a scenario's network. assets/pages/what-if/changes.js works it."""

from enum import StrEnum

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from btw_app.layouts.components.controls import attributes, error_line
from btw_core.changes import ChangeKind

LARGEST_FILE = 100_000  # Bytes. A request has room for a file of this size beside its state.
_BUTTONS = {ChangeKind.ADD: "Add link", ChangeKind.CUT: "Open link", ChangeKind.REMOVE: "Take out"}


class ChangeCommand(StrEnum):
    """The edits to the selected scenario's changes, with the value that each takes."""

    MAKE = "change"  # An action and two names, of which the second may be empty.
    FILE = "change-file"  # A table `action,a,b` in base64, to add.
    WITHDRAW = "change-withdraw"  # One change's position and text, as in `2:cut-4-5`.


def controls() -> list[Component]:
    """Two names, what to do with them, and the changes so far."""
    boxes = [
        dmc.TextInput(
            id=f"change-{end}",
            value="",
            placeholder=label,
            size="xs",
            autoComplete="off",
            spellCheck=False,
            **attributes(aria_label=f"{label} to change"),
        )
        for end, label in (("a", "Node"), ("b", "Other node"))
    ]
    buttons = [
        html.Button(text, className="button", **attributes(data_change=kind))
        for kind, text in _BUTTONS.items()
    ]
    upload = attributes(data_upload=ChangeCommand.FILE, data_largest=str(LARGEST_FILE))
    from_file = html.Button("a CSV of changes", className="link-button", **upload)
    return [
        html.H2("Change the network"),
        html.Div(boxes, className="change-names"),
        html.Div(buttons, className="actions"),
        *map(error_line, ChangeCommand),
        html.P([html.Span(id="help-change"), " Or use ", from_file, "."], className="field-help"),
        html.Ol(id="changes", **attributes(aria_label="This scenario's changes")),
        html.P(id="own-outage", className="caveats", role="status"),
    ]


def help_line(is_directed: bool, example: str) -> str:
    """How to name the nodes of this network."""
    ends = "the start and end" if is_directed else "both ends"
    such_as = f", such as {example}" * bool(example)
    return f"Name {ends} of a link to add or cut (open), or one node to take out{such_as}."
