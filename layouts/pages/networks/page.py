"""The layout of `/networks`."""

from collections.abc import Sequence

from dash import html
from dash.development.base_component import Component

from btw_app.layouts.components import network_source, panels, shell, status
from btw_app.layouts.components.commands import Command
from btw_app.layouts.components.controls import (
    Positions,
    button,
    controls_in,
    positions,
    section,
    switch,
)
from btw_app.layouts.components.network_map import network_map
from btw_app.layouts.settings.declaration import Group

from . import coupling, path, record, regions
from .settings import COLOUR, LARGEST_PIECE, NetworksDownload, NetworksSettings

NAME = "networks"
_FOLDED = {
    "curve": "Cost against μ, simulated",
    "degrees": "Degrees",
    "capacity": "Share at capacity",
}


def page(
    settings: NetworksSettings, messages: list[str], edits: Sequence[tuple[str, str]] = ()
) -> list[Component]:
    """The page with its controls set. The first request holds `edits`."""
    epsilon, *control = controls_in(Group.PILE, settings)
    sidebar = [
        section("shape", "The network's shape", controls_in(Group.NETWORK, settings)),
        section("system", "The system", [*controls_in(Group.CATASTROPHE, settings), epsilon]),
        panels.fold("control", "Control and costs", [*control, *controls_in(Group.COST, settings)]),
        panels.fold("simulation", "Simulation", controls_in(Group.METHOD, settings)),
    ]
    watch = html.A("Watch it", id="watch-link", className="button")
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
        panels.chart("laws", "Cascades, simulated"),
    ]
    folded = html.Div([panels.chart(*named) for named in _FOLDED.items()], className="panels")
    summary = html.Div(
        [html.P(id="summary", className="headline"), network_source.reading()],
        className="summary",
    )
    results = [
        path.steps(settings),
        *path.plan_lines(),
        summary,
        record.panel(settings),
        html.Div(cards, className="panels"),
        panels.fold("charts", "More charts: cost against μ, degrees and capacity", [folded]),
        status.bar(),
    ]
    state = {"values": settings.as_dict()}
    return [
        *shell.connection(NAME, positions_of(settings), messages, state, edits=edits),
        html.Div(sidebar, className="sidebar"),
        html.Div(results, className="results networks charts scrolls"),
        network_source.dialog(),
    ]


def positions_of(settings: NetworksSettings) -> Positions:
    """What every control on the page should show."""
    return positions(settings) | network_source.positions(settings)
