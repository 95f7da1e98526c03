"""The layout of `/networks`."""

from dash import html
from dash.development.base_component import Component

from btw_app.layouts.components import network_source, panels, protected_nodes, shell, status
from btw_app.layouts.components.commands import Command
from btw_app.layouts.components.controls import (
    Positions,
    button,
    pile_groups,
    positions,
    section,
    sidebar_group,
    switch,
)
from btw_app.layouts.components.network_map import network_map
from btw_app.layouts.settings.declaration import Group

from . import coupling, protection, regions
from .settings import COLOUR, LARGEST_PIECE, NetworksDownload, NetworksSettings

NAME = "networks"
_TITLES = {
    "laws": "Cascades, simulated",
    "curve": "Cost against μ, simulated",
    "degrees": "Degrees",
    "capacity": "Share at capacity",
}


def page(settings: NetworksSettings, messages: list[str]) -> list[Component]:
    """The page with its controls set."""
    sidebar = [
        section("presets", "Network", [network_source.controls(settings)]),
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
    footer = [
        html.P(id="note-picture", className="hint"),
        switch(LARGEST_PIECE, settings.largest_piece),
    ]
    picture = [
        network_map("picture", "The network, coloured by risk"),
        html.Div(footer, className="map-footer"),
    ]
    map_tools = [switch(COLOUR, settings.colour), watch, panels.export("picture")]
    ranking = [
        panels.table("ranking", "The riskiest nodes"),
        html.P(id="note-ranking", className="hint"),
    ]
    download = button("All as CSV", Command.DOWNLOAD, NetworksDownload.RANKING)
    cards = [
        coupling.panel(),
        panels.panel("picture", "Risk map", map_tools, picture),
        panels.panel("ranking", "Where the risk sits", [download], ranking),
        regions.panel(),
        protection.panel(settings),
        *(panels.chart(name, title) for name, title in _TITLES.items()),
    ]
    summary = html.Div(
        [html.P(id="summary", className="headline"), network_source.reading()],
        className="summary",
    )
    return [
        *shell.connection(NAME, positions_of(settings), messages, {"values": settings.as_dict()}),
        html.Div(sidebar, className="sidebar"),
        html.Div(
            [summary, html.Div(cards, className="panels"), status.bar()],
            className="results networks charts scrolls",
        ),
        network_source.dialog(),
    ]


def positions_of(settings: NetworksSettings) -> Positions:
    """What every control on the page should show."""
    return positions(settings) | network_source.positions(settings) | protected_nodes.POSITIONS
