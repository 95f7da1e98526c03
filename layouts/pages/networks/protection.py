"""The panel of `/networks` in which nodes are protected, by hand or by a plan."""

from dash import html
from dash.development.base_component import Component

from btw_app.layouts.components import panels, protected_nodes
from btw_app.layouts.components.commands import FLIP, Command
from btw_app.layouts.components.controls import attributes, button, controls_in, error_line
from btw_app.layouts.settings.declaration import Group

from .settings import PLAN_KEY, NetworksCommand, NetworksDownload, NetworksSettings


def panel(settings: NetworksSettings) -> Component:
    """The controls on the left, and the plan on the right."""
    download = button("List as CSV", Command.DOWNLOAD, NetworksDownload.PLAN, kind="with-plan")
    adopt = button("Adopt the plan", NetworksCommand.ADOPT_PLAN, "", kind="with-plan primary")
    controls = html.Div([_planning(settings), _by_hand(settings)], className="protection-controls")
    return panels.panel(
        "protection", "Which nodes to protect", [adopt, download], [controls, _plan()]
    )


def _planning(settings: NetworksSettings) -> Component:
    start = button("", PLAN_KEY, FLIP, kind="primary", id="plan-button")
    bar = html.Progress(id="plan-share", max="1", **attributes(aria_label="Planning progress"))
    return html.Div([*controls_in(Group.PLAN, settings), start, html.Div(bar, className="status")])


def _by_hand(settings: NetworksSettings) -> Component:
    hint = "Or click nodes on the map. A file has one name on each line."
    errors = map(error_line, (NetworksCommand.ADOPT_PLAN,))
    return html.Div(
        [
            *protected_nodes.controls(),
            html.P(hint, id="protected"),
            *controls_in(Group.PROTECTION, settings),
            *errors,
        ]
    )


def _plan() -> Component:
    chart = html.Div(
        [
            panels.plot("plan-chart", "The chance of a catastrophe against the nodes protected"),
            panels.export("plan-chart"),
        ],
        className="plan-chart",
    )
    results = [
        html.Div([chart, panels.table("plan-comparison", "The plan beside other choices")]),
        panels.table("plan", "The nodes to protect, in the order chosen"),
    ]
    children = [
        html.P(id="plan-summary", className="headline"),
        html.Div(results, className="plan-results with-plan"),
        html.P(id="note-plan", className="hint"),
    ]
    return html.Div(children, className="plan")
