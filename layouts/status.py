"""The bar that shows a simulation's progress, its buttons and its caveats."""

from dash import html
from dash.development.base_component import Component

from .controls import attributes


def bar() -> Component:
    """One button changes its meaning, so that keyboard focus stays on it."""
    progress = html.Progress(
        id="run-share", max="1", **attributes(aria_label="Simulation progress")
    )
    run = [
        html.Div([html.P(id="run-stage"), progress], className="status-progress"),
        html.Button("Stop", id="run-button", className="button"),
    ]
    caveats = html.P(id="caveats", className="caveats", role="status")
    return html.Div([html.Div(run, className="status-run"), caveats], className="status")


def texts(
    stage: str, share: float, cascades: int, target: int, under_way: int, caveats: list[str]
) -> dict[str, str]:
    """The bar's contents by element. assets/live.js sends the button's text back as the edit."""
    stages = {
        "none": "",
        "idle": "Simulation starts when you let go",
        "queued": "Waiting for its turn…",
        "waiting": "Building the network…",
        "burning": "Burning in…",
        "measuring": f"Simulating: {cascades:,} of {target:,} drops",
        "stopped": f"Stopped at {cascades:,} drops",
        "done": f"Simulated {cascades:,} drops",
        "failed": "No simulation",
    }
    held_up = f"In a cascade: {under_way:,} topplings so far"
    return {
        "run-stage": held_up if under_way else stages[stage],
        "run-share": f"{share:.3g}",
        "run-button": {"stopped": "Resume", "done": "Run longer"}.get(stage, "Stop"),
        "caveats": "\n".join(caveats),
    }
