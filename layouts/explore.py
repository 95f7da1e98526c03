"""The page `/`: controls, one sentence, and four panels."""

from dash import html
from dash.development.base_component import Component

from btw_core.parameters import Choice

from . import shell, status
from .controls import (
    Children,
    Positions,
    button,
    control,
    group,
    menu,
    policy_groups,
    positions,
    switch,
)
from .fields import EXPLORE, METHOD, Values
from .presets import PRESET, matching


def page(values: Values, messages: list[str]) -> list[Component]:
    """The page with its controls set; the first reply fills in the results."""
    presets = [menu(PRESET, matching(values)), button("Reset", "preset", PRESET.default)]
    pin = html.A(
        "Pin", id="pin", className="button", title="Pin these settings to the what-if page"
    )
    sidebar = [
        group("presets", "Presets", [*presets, pin]),
        *policy_groups(values),
        group("method", "Simulation and model", [control(p, values) for p in METHOD.values()]),
    ]
    results = [
        html.P(id="headline", className="headline"),
        html.Div(_panels(values), className="panels"),
        status.bar(),
    ]
    return [
        *shell.live("explore", positions_of(values), messages, state={"values": values}),
        html.Div(sidebar, className="sidebar"),
        html.Div(results, className="results explore"),
    ]


def positions_of(values: Values) -> Positions:
    """What every control on the page should show."""
    shown = positions(EXPLORE, values) | {"preset": {"choice": matching(values)}}
    del shown["panel"]
    return shown


def _panels(values: Values) -> list[Component]:
    def switches(*names: str) -> list[Component]:
        choices = (EXPLORE[name] for name in names)
        return [switch(c, values[c.name]) for c in choices if isinstance(c, Choice)]

    laws = shell.plot("distribution", "The chance of each cascade size, on logarithmic axes")
    phase = shell.plot("phase", "The pile's place on the phase diagram of φ₂₂ against ε")
    costs = shell.plot("cost", "Expected cost against μ")
    table = shell.table("state-table", "ψ and φ by theory and by simulation", "state-table")
    legend = html.P("ψᵢ: nodes with i grains. φᵢⱼ: neighbours with j.", className="hint")
    use_best = [html.P("Click to set μ", className="hint"), button("Use μ*", "mu", "best")]
    return [
        _panel("distribution", "Cascades", switches("of", "view"), laws),
        _panel("phase", "Distance from criticality", switches("zoom"), phase),
        _panel("cost", "Expected cost", use_best, costs),
        _panel("table", "Sand", [legend], table),
    ]


def _panel(name: str, title: str, tools: Children, body: Component) -> Component:
    enlarge = button("", "panel", name, label=f"Enlarge or restore: {title}", kind="enlarge")
    export = shell.export("state-table", plot=False) if name == "table" else shell.export(name)
    return shell.panel(name, title, [*tools, export, enlarge], body)
