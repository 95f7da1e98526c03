"""The bar that shows a simulation's progress, its button and its caveats."""

from dataclasses import dataclass

from dash import html
from dash.development.base_component import Component

from btw_core.jobs import Stage
from btw_core.parameters import Choice

from .commands import Command, RunCommand
from .controls import attributes, button

BUTTON_ID = "run-button"
RUN_COMMAND = Choice(
    Command.RUN,
    "Simulation",
    "",
    RunCommand.STOP,
    {RunCommand.STOP: "Stop", RunCommand.RESUME: "Resume", RunCommand.LONGER: "Run longer"},
)


@dataclass(frozen=True)
class StatusBar:
    """What the bar shows. `under_way` is the size of a cascade that is holding it up, or 0."""

    stage: Stage
    share: float
    drops: int
    target: int
    under_way: int
    caveats: list[str]

    @property
    def command(self) -> RunCommand:
        """What the button does now."""
        if self.stage is Stage.STOPPED:
            return RunCommand.RESUME
        return RunCommand.LONGER if self.stage in (Stage.DONE, Stage.LONGEST) else RunCommand.STOP

    def texts(self) -> dict[str, str]:
        """The bar's contents, by element id."""
        done = f"Simulated {self.drops:,} drops"
        stages = {
            Stage.NONE: "",
            Stage.IDLE: "Simulation starts when you let go",
            Stage.QUEUED: "Waiting for its turn…",
            Stage.BUILDING: "Building the network…",
            Stage.BURNING: "Burning in…",
            Stage.MEASURING: f"Simulating: {self.drops:,} of {self.target:,} drops",
            Stage.STOPPED: f"Stopped at {self.drops:,} drops",
            Stage.DONE: done,
            Stage.LONGEST: done,
            Stage.FAILED: "No simulation",
        }
        held_up = f"In a cascade: {self.under_way:,} topplings so far"
        return {
            "run-stage": held_up if self.under_way else stages[self.stage],
            "run-share": f"{self.share:.3g}",
            BUTTON_ID: RUN_COMMAND.options[self.command],
            "caveats": "\n".join(self.caveats),
        }


def bar() -> Component:
    """One button changes its meaning, so that keyboard focus stays on it."""
    progress = html.Progress(
        id="run-share", max="1", **attributes(aria_label="Simulation progress")
    )
    run = [
        html.Div([html.P(id="run-stage"), progress], className="status-progress"),
        button(RUN_COMMAND.options[RunCommand.STOP], Command.RUN, RunCommand.STOP, id=BUTTON_ID),
    ]
    caveats = html.P(id="caveats", className="caveats", role="status")
    return html.Div([html.Div(run, className="status-run"), caveats], className="status")
