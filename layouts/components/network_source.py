"""The controls that choose a network: a file, or a family and its sliders."""

import json

from dash import html
from dash.development.base_component import Component

from btw_app.layouts.settings.declaration import Group
from btw_app.layouts.settings.network import FAMILY, NetworkSettings, ScenarioSettings
from btw_core.networks.reading.limits import MOST_BYTES, MOST_LINKS
from btw_core.networks.sample import SAMPLE
from btw_core.parameters import Choice, Quantity

from .controls import Children, Positions, attributes, controls_in, error_line, menu

# About a seventh of all that the sample grid has to lose.
_SAMPLE_EDITS = (("network", SAMPLE), ("of", Quantity.DAMAGE), ("threshold", 1000))


def controls(settings: NetworkSettings) -> Component:
    """The page must also hold `dialog`, set `flags`, and call `show_data_line`."""
    family = settings.declared()[FAMILY.name].parameter
    assert isinstance(family, Choice)
    children = [
        _upload(),
        menu(family, _family_of(settings)),
        error_line(FAMILY.name),
        *controls_in(Group.NETWORK, settings),
    ]
    return html.Div(children, className="source")


def reading() -> Component:
    """What was understood of a file, and a way to correct it."""
    correct = html.Button("Read it another way", id="review-file", className="link-button")
    return html.P([html.Span(id="reading"), " ", correct], className="hint reading")


def positions(settings: NetworkSettings) -> Positions:
    """The menu shows no family while a file is chosen."""
    return {FAMILY.name: {"choice": _family_of(settings)}}


def flags(settings: NetworkSettings, scenario: ScenarioSettings) -> dict[str, str]:
    """The page's flags that decide which controls of the network and the scenario are shown."""
    return {
        "shape": " ".join(settings.shape_keys),
        "networkName": settings.network or str(settings.member),
        "control": scenario.control.mode,
        "aim": scenario.control.aim,
        "cost": scenario.cost_kind,
        "protects": str(bool(scenario.protect)).lower(),
    }


def dialog() -> Component:
    """assets/core/reader-dialog.js asks its questions here."""
    buttons: Children = [
        html.Button("Read it", id="dialog-accept", className="button primary"),
        html.Button("Cancel", id="dialog-cancel", className="button"),
    ]
    children = [
        html.P(id="dialog-question"),
        html.Div(id="dialog-body"),
        html.Div(buttons, className="actions"),
    ]
    return html.Dialog(children, id="dialog", **attributes(aria_labelledby="dialog-question"))


def _family_of(settings: NetworkSettings) -> str | None:
    return settings.family if settings.is_member else None


def _upload() -> Component:
    actions = [
        html.Button(
            "Choose a file",
            id="choose-file",
            className="button primary",
            **attributes(data_largest=str(MOST_BYTES)),
        ),
        html.Button("Paste", id="paste-network", className="button"),
    ]
    limits = (
        "Or drop one anywhere: a table or matrix, a graph file, or a MATPOWER or pandapower grid, "
        f"up to {MOST_BYTES // 10**6} MB unpacked and {MOST_LINKS // 10**6} million links."
    )
    sample = html.Button(
        "Try a made-up grid",
        id="try-sample",
        className="link-button",
        **attributes(data_edits=json.dumps(_SAMPLE_EDITS)),
    )
    # assets/core/columns-dialog.js answers the button.
    data = [
        html.P(id="data-line"),
        html.Button("Choose columns", id="choose-columns", className="button"),
    ]
    children = [
        html.Div(actions, className="actions"),
        html.P([limits, " ", sample], className="field-help"),
        html.Div(data, className="data-line"),
        html.P(id="upload-status", className="field-help", role="status"),
        error_line("network"),
    ]
    return html.Div(children, className="upload")
