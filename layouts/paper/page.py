"""The frame of `/paper`."""

from dash import html
from dash.development.base_component import Component

from btw_core.parameters import Choice

from .. import shell, status
from ..controls import Positions, attributes, button, control, group, menu, positions
from ..fields import Values
from .sections import FIELDS, SECTIONS, SHARED, SWITCHES, fields_of

_INTRODUCTION = (
    "Every computed result of Noël, Brummitt and D'Souza (2013), recomputed as you watch. "
    "Only numbers labelled as the paper's are copied from it."
)


def page(values: Values, messages: list[str]) -> list[Component]:
    """The page with its controls set."""
    contents = [
        html.A(section.title, href=f"#section-{name}") for name, section in SECTIONS.items()
    ]
    reset = button("Back to the paper's values", "preset", "paper")
    sidebar = [
        group("contents", "Contents", contents),
        group("method", "Simulations", [*(control(f, values) for f in SHARED.values()), reset]),
    ]
    sections = [_section(name, values) for name in SECTIONS]
    return [
        *shell.live("paper", positions_of(values), messages, state={"values": values}),
        html.Div(sidebar, className="sidebar"),
        html.Div(
            [html.P(_INTRODUCTION, className="introduction"), *sections, status.bar()],
            className="results paper scrolls",
        ),
    ]


def positions_of(values: Values) -> Positions:
    """What every control on the page should show."""
    return positions(
        {name: field for name, field in FIELDS.items() if name not in SWITCHES}, values
    )


def _section(name: str, values: Values) -> Component:
    section = SECTIONS[name]
    shown = [
        *(
            _exportable(shell.plot(id_, text), shell.export(id_))
            for id_, text in section.plots.items()
        ),
        *(
            _exportable(shell.table(id_, text), shell.export(id_, plot=False))
            for id_, text in section.tables.items()
        ),
    ]
    settings = [
        menu(f, values[f.name]) if isinstance(f, Choice) else control(f, values)
        for f in fields_of(name)
    ]
    words = [html.P(section.caption), html.P(id=f"finding-{name}", className="finding")]
    tools = []
    if section.simulates:
        edit = attributes(data_edit=f"{name}-run", data_value="toggle")
        tools.append(html.Button(id=f"run-{name}", className="button primary", **edit))
    body = [html.Div(shown), html.Div([*words, *settings], className="aside")]
    return html.Div(shell.panel(f"paper-{name}", section.title, tools, body), id=f"section-{name}")


def _exportable(content: Component, export: Component) -> Component:
    return html.Div([content, export], className="exportable")
