"""The layout of `/paper`."""

from dash import html
from dash.development.base_component import Component

from btw_app.layouts.components import panels, shell, status
from btw_app.layouts.components.commands import FLIP, Command
from btw_app.layouts.components.controls import (
    button,
    control,
    controls_in,
    menu,
    positions,
    section,
)
from btw_app.layouts.settings.declaration import Group
from btw_core.parameters import Choice

from .sections import OPEN_QUESTIONS, RESULTS, SECTIONS
from .settings import PaperSettings, Simulated, run_key

NAME = "paper"
_INTRODUCTION = (
    "Every computed result of Noël, Brummitt and D'Souza (2013), recomputed as you watch. "
    "Only numbers labelled as the paper's are copied from it."
)
_OPEN_TITLE = "Open questions"
_OPEN_INTRODUCTION = (
    "The paper ends by asking about few sensors, the control of area, and more control between "
    "cascades. We try simple rules of our own, on at most about 20,000 nodes. A hollow point is a "
    "run that does not count, and the answer says why."
)


def page(settings: PaperSettings, messages: list[str]) -> list[Component]:
    """The page with its controls set."""
    contents = [
        *(html.A(own.title, href=f"#section-{name}") for name, own in RESULTS.items()),
        html.A(_OPEN_TITLE, href="#section-open"),
        *(
            html.A(own.title, href=f"#section-{name}", className="part")
            for name, own in OPEN_QUESTIONS.items()
        ),
    ]
    reset = button("Back to the paper's values", Command.PRESET, "paper")
    sidebar = [
        section("contents", "Contents", contents),
        section(Group.METHOD, "Simulations", [*controls_in(Group.METHOD, settings), reset]),
    ]
    sections = [
        *(_section(name, settings) for name in RESULTS),
        html.Div([html.H2(_OPEN_TITLE), html.P(_OPEN_INTRODUCTION)], id="section-open"),
        *(_section(name, settings) for name in OPEN_QUESTIONS),
    ]
    return [
        *shell.connection(NAME, positions(settings), messages, {"values": settings.as_dict()}),
        html.Div(sidebar, className="sidebar"),
        html.Div(
            [html.P(_INTRODUCTION, className="introduction"), *sections, status.bar()],
            className="results paper scrolls",
        ),
    ]


def _section(name: str, settings: PaperSettings) -> Component:
    own, values = SECTIONS[name], settings.as_dict()
    shown = []
    if own.has_plot:
        shown.append([panels.plot(name, own.plot_description or own.title), panels.export(name)])
    for table, description in own.tables.items():
        shown.append([panels.table(table, description), panels.export(table, plot=False)])
    controls = [
        menu(s.parameter, values[k]) if isinstance(s.parameter, Choice) else control(s, values[k])
        for k, s in settings.declared().items()
        if k.startswith(f"{name}-") and s.group
    ]
    words = [html.P(own.caption), html.P(id=f"finding-{name}", className="finding")]
    tools = []
    if isinstance(settings.of_section(name), Simulated):
        tools.append(button("", run_key(name), FLIP, kind="primary", id=f"run-{name}"))
    caveats = html.P(id=f"caveats-{name}", className="caveats")
    verdict = html.P(id=f"verdict-{name}", className="paper-verdict")
    conclusion = html.Div([caveats, verdict], className="conclusion")
    exportable = [html.Div(pair, className="exportable") for pair in shown]
    body = [html.Div(exportable), html.Div([*words, *controls], className="aside"), conclusion]
    return html.Div(panels.panel(f"paper-{name}", own.title, tools, body), id=f"section-{name}")
