"""The layout of `/networks`."""

from dash import html
from dash.development.base_component import Component

from btw_app.layouts.components import panels, shell, status
from btw_app.layouts.components.commands import Command
from btw_app.layouts.components.controls import (
    Children,
    Positions,
    attributes,
    button,
    controls_in,
    error_line,
    menu,
    pile_groups,
    positions,
    section,
    sidebar_group,
    switch,
)
from btw_app.layouts.settings.declaration import Group
from btw_core.networks.reading.limits import MOST_BYTES, MOST_LINKS

from . import protection
from .settings import (
    COLOUR,
    FAMILY,
    LARGEST_PIECE,
    NetworksCommand,
    NetworksDownload,
    NetworksSettings,
)

NAME = "networks"
_TITLES = {
    "laws": "Cascades, simulated",
    "curve": "Cost against μ, simulated",
    "degrees": "Degrees",
    "capacity": "Share at capacity",
}


def page(settings: NetworksSettings, messages: list[str]) -> list[Component]:
    """The page with its controls set."""
    source = [
        _upload(),
        menu(FAMILY, _family_of(settings)),
        error_line(FAMILY.name),
        *controls_in(Group.NETWORK, settings),
    ]
    sidebar = [
        section("presets", "Network", [html.Div(source, className="source")]),
        sidebar_group(Group.CATASTROPHE, "Catastrophes", settings),
        *pile_groups(settings),
        sidebar_group(Group.METHOD, "Simulation", settings),
    ]
    # Watch has no protected nodes.
    watch = html.A(
        ["Watch it", html.Span("\xa0unprotected", className="with-protected")],
        id="watch-link",
        className="button",
    )
    picture = [
        panels.plot("picture", "The network, coloured by risk"),
        html.Div(
            [
                html.P(id="note-picture", className="hint"),
                switch(LARGEST_PIECE, settings.largest_piece),
            ],
            className="map-footer",
        ),
    ]
    ranking = [
        panels.table("ranking", "The riskiest nodes"),
        html.P(id="note-ranking", className="hint"),
    ]
    download = button("All as CSV", Command.DOWNLOAD, NetworksDownload.RANKING)
    cards = [
        panels.panel(
            "picture",
            "Risk map",
            [switch(COLOUR, settings.colour), watch, panels.export("picture")],
            picture,
        ),
        panels.panel("ranking", "Where the risk sits", [download], ranking),
        protection.panel(settings),
        *(panels.chart(name, title) for name, title in _TITLES.items()),
    ]
    summary = html.Div(
        [html.P(id="summary", className="headline"), html.P(id="reading", className="hint")],
        className="summary",
    )
    return [
        *shell.connection(NAME, positions_of(settings), messages, {"values": settings.as_dict()}),
        html.Div(sidebar, className="sidebar"),
        html.Div(
            [summary, html.Div(cards, className="panels"), status.bar()],
            className="results networks charts scrolls",
        ),
        _dialog(),
    ]


def positions_of(settings: NetworksSettings) -> Positions:
    """What every control on the page should show."""
    shown: Positions = positions(settings) | {FAMILY.name: {"choice": _family_of(settings)}}
    return shown | {NetworksCommand.PROTECT_NAMED: {"box": ""}}


def _family_of(settings: NetworksSettings) -> str | None:
    return None if settings.network else settings.family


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
        "Or drop one anywhere: a table, .xlsx, GraphML, GML, GEXF, Pajek, Matrix Market or JSON, "
        f"up to {MOST_BYTES // 10**6} MB unpacked and {MOST_LINKS // 10**6} million links."
    )
    children = [
        html.Div(actions, className="actions"),
        html.P(limits, className="field-help"),
        html.P(id="upload-status", className="field-help", role="status"),
        error_line("network"),
    ]
    return html.Div(children, className="upload")


def _dialog() -> Component:
    """assets/pages/networks/upload.js asks its questions here."""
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
