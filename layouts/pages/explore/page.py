"""The layout of `/`: the main sliders, the other settings folded, a sentence and four panels."""

from dash import html
from dash.development.base_component import Component

from btw_app.layouts.components import panels, shell, status
from btw_app.layouts.components.commands import Command
from btw_app.layouts.components.controls import (
    Children,
    Positions,
    button,
    controls_in,
    controls_of,
    menu,
    positions,
    section,
    sidebar_group,
)
from btw_app.layouts.settings.declaration import Group
from btw_core.parameters import EPSILON, FORCE, MU, OF

from .presets import PRESET, matching
from .settings import BEST_MU, PANEL, VIEW, ZOOM, ExploreSettings, Panel

NAME = "explore"
BEST_MU_BUTTON = "use-best"
COST_SOURCE = "cost-source"


def page(settings: ExploreSettings, messages: list[str]) -> list[Component]:
    """The page with its controls set; the first reply fills in the results."""
    presets = [menu(PRESET, matching(settings)), button("Reset", Command.PRESET, PRESET.default)]
    pin = html.A(
        "Pin", id="pin", className="button", title="Pin these settings to the what-if page"
    )
    levers = (EPSILON.name, MU.name, FORCE.name)
    placement = [
        k for k, s in settings.declared().items() if s.group is Group.PILE and k not in levers
    ]
    sidebar = [
        section("presets", "Presets", [*presets, pin]),
        section(Group.PILE, "The pile", controls_of(settings, *levers)),
        panels.fold("placement", "Control and placement", controls_of(settings, *placement)),
        sidebar_group(Group.COST, "Costs", settings),
        panels.fold("views", "Chart options", controls_of(settings, OF.name, VIEW.name, ZOOM.name)),
        panels.fold("method", "Simulation and model", controls_in(Group.METHOD, settings)),
    ]
    top = html.Div([html.P(id="headline", className="headline"), _freezing()], className="top-line")
    results = [top, html.Div(_panels(), className="panels"), status.bar()]
    return [
        *shell.connection(NAME, positions_of(settings), messages, {"values": settings.as_dict()}),
        html.Div(sidebar, className="sidebar"),
        html.Div(results, className="results explore"),
    ]


def positions_of(settings: ExploreSettings) -> Positions:
    """What every control on the page should show."""
    return positions(settings) | {PRESET.name: {"choice": matching(settings)}}


def _freezing() -> Component:
    """The buttons that keep curves to compare with; see assets/pages/explore/ghost.js."""
    purpose = "Keep these curves, and these axes, to compare with"
    buttons = [
        html.Button("Fit both", id="ghost-fit", className="button", title="Widen the axes"),
        html.Button("Freeze", id="ghost-freeze", className="button", title=purpose),
    ]
    caption = html.P(id="ghost-caption", className="hint")
    return html.Div([html.Div(buttons, className="actions"), caption], className="ghost")


def _panels() -> list[Component]:
    laws = panels.plot("distribution", "The chance of each cascade size, on logarithmic axes")
    phase = panels.plot("phase", "The pile's place on the phase diagram of φ₂₂ against ε")
    costs = panels.plot("cost", "Expected cost against μ")
    table = panels.table("state-table", "ψ and φ by theory and by simulation", "state-table")
    legend = html.P("ψᵢ: nodes with i grains. φᵢⱼ: neighbours with j.", className="hint")
    best = button("Use μ*", MU.name, BEST_MU, id=BEST_MU_BUTTON)
    use_best = [html.P([html.Span(id=COST_SOURCE), "Click to set μ"], className="hint"), best]
    return [
        _panel(Panel.DISTRIBUTION, "Cascades", [], laws),
        _panel(Panel.PHASE, "Distance from criticality", [], phase),
        _panel(Panel.COST, "Expected cost", use_best, costs),
        _panel(Panel.TABLE, "Sand", [legend], table),
    ]


def _panel(name: Panel, title: str, tools: Children, body: Component) -> Component:
    enlarge = button("", PANEL.name, name, label=f"Enlarge or restore: {title}", kind="enlarge")
    is_table = name is Panel.TABLE
    source = "state-table" if is_table else name
    export = panels.export(source, plot=not is_table, interactive=not is_table)
    return panels.panel(name, title, [*tools, export, enlarge], body)
