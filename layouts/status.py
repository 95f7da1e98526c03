"""The bar that shows a simulation's progress, its buttons and its caveats."""

from dash import html
from dash.development.base_component import Component

from .controls import attributes


def bar(page: str) -> Component:
    """One button changes its meaning, so that keyboard focus stays on it."""
    progress = html.Progress(
        id=f"{page}-progress", value="0", max="1", **attributes(aria_label="Simulation progress")
    )
    run = [
        html.Div([html.P(id=f"{page}-stage"), progress], className="status-progress"),
        html.Button("Stop", id=f"{page}-run", className="button", **attributes(data_run="true")),
    ]
    caveats = html.Ul(id=f"{page}-caveats", className="caveats", **attributes(aria_live="polite"))
    return html.Div([html.Div(run, className="status-run"), caveats], className="status")


def stage_text(stage: str, cascades: int, target: int) -> str:
    """One line on where a run stands."""
    return {
        "idle": "Simulation starts when you let go",
        "waiting": "Building the network…",
        "burning": "Burning in…",
        "measuring": f"Simulating: {cascades:,} of {target:,} drops",
        "stopped": f"Stopped at {cascades:,} drops",
        "done": f"Simulated {cascades:,} drops",
        "failed": "The simulation failed",
    }[stage]


def button_text(stage: str) -> str:
    """What the button offers. assets/live.js sends this very text as the edit."""
    return {"stopped": "Resume", "done": "Run longer"}.get(stage, "Stop")


def caveat_list(caveats: list[str]) -> list[Component]:
    """Warnings as list items."""
    return [html.Li(caveat) for caveat in caveats]
