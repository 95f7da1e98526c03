"""The page `/what-if`."""

from typing import Any

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from . import shell, status
from .controls import (
    Positions,
    attributes,
    button,
    control,
    group,
    menu,
    policy_groups,
    positions,
    problem,
)
from .fields import METHOD, POLICY
from .formatting import number
from .framings import FRAMING, Framing
from .meeting import CONSTRAINTS, MOST_SCENARIOS, QUESTION, SETTINGS, Meeting
from .scenario_file import LARGEST

TITLES = {
    "exceedance": "How large can it get?",
    "check": "Cost against μ",
    "sensitivity": "How sure is the best μ?",
    "map": "The best μ elsewhere",
}


def page(meeting: Meeting, messages: list[str], **boot: Any) -> list[Component]:
    """The page with its controls set; the first reply fills in the results."""
    settings = meeting.settings
    sidebar = [
        group("presets", "Framing", [menu(FRAMING, settings["framing"])]),
        _scenario_list(meeting),
        *policy_groups(meeting.current.values),
        group("method", "Simulation and model", [control(p, settings) for p in METHOD.values()]),
    ]
    results = [_toolbar(), html.Div(_panels(meeting), className="panels"), status.bar()]
    return [
        *shell.live("what-if", positions_of(meeting), messages, remember=True, **boot),
        html.Div(sidebar, className="sidebar"),
        html.Div(results, className="results what-if scrolls"),
    ]


def positions_of(meeting: Meeting) -> Positions:
    """What every control on the page should show."""
    shown = positions(POLICY, meeting.current.values) | positions(SETTINGS, meeting.settings)
    del shown["check"]
    return shown | {"name": {"box": meeting.current.name}}


def captions(meeting: Meeting, words: Framing) -> dict[str, str]:
    """The page's short texts, by element."""
    names = [scenario.name for scenario in meeting.scenarios] + [""] * MOST_SCENARIOS
    current = meeting.current
    source = f"the ε and costs of “{current.name}”" if current.name else "the default ε and costs"
    dot = " A dot marks the selected scenario." * (current.values["cost"] == "power")
    return {f"scenario-{i + 1}": names[i] for i in range(MOST_SCENARIOS)} | {
        "advice-for": f"For {source}.",
        "check-button": "Check by simulation"
        if meeting.settings["check"] == "off"
        else "Hide check",
        "note-exceedance": f"On one pile, fewer small {words.cascade}s means more huge ones.",
        "note-sensitivity": "Each parameter is moved on its own, without constraints.",
        "note-map": f"For a power-law cost with c = {number(current.values['c'])}, without "
        f"constraints.{dot}",
    }


def check_caption(unseen: list[float]) -> str:
    """The key to the cost curve, and the μ whose simulation has not seen the tail."""
    key = "Before any price of force. Tinted: nearly as good. Grey: ruled out."
    if not unseen:
        return key
    return (
        f"At μ = {', '.join(map(number, unseen))} the sample has not seen the rare events that "
        f"drive the cost, so it gets no error bar and cannot be trusted. {key}"
    )


def _scenario_list(meeting: Meeting) -> Component:
    slots = [
        html.Button(
            id=f"scenario-{position}",
            className="scenario",
            style={"--swatch": f"var(--scenario-{position})"},
            **attributes(data_edit="select", data_value=str(position)),
        )
        for position in range(1, MOST_SCENARIOS + 1)
    ]
    actions = [
        button(action, "scenario", action.lower()) for action in ("Add", "Duplicate", "Remove")
    ]
    box = dmc.TextInput(
        id={"kind": "box", "name": "name"},
        value=meeting.current.name,
        name="name",
        debounce=True,
        size="xs",
        className="field-box",
        **attributes(aria_label="Scenario name"),
    )
    name = [html.Span("Name", className="field-label"), box, problem("name")]
    children = [
        html.H2("Scenarios"),
        html.Div(slots, className="scenarios"),
        html.Div(actions, className="actions"),
        problem("scenario"),
        html.Div(name, className="field field-name"),
    ]
    return group("scenarios", "Scenarios", children)


def _toolbar() -> Component:
    load = attributes(data_upload="load", data_largest=str(LARGEST))
    actions = [
        html.Button("Copy link", className="button", **attributes(data_copy_link="true")),
        button("Save file", "download", "scenarios"),
        html.Button("Load file", className="button", **load),
        button("Report", "download", "report", kind="primary"),
    ]
    row = [html.P(id="analogy", className="analogy"), html.Div(actions, className="actions")]
    return html.Div([*row, problem("load")], className="toolbar")


def _panels(meeting: Meeting) -> list[Component]:
    def boxes(fields: Any) -> Component:
        return html.Div([control(f, meeting.settings) for f in fields.values()], className="boxes")

    advice = html.Div([html.Ul(id="advice"), boxes(CONSTRAINTS)], className="advice")
    adopt = button("Pin as a scenario", "scenario", "recommended", kind="adopt")
    table = [
        boxes(QUESTION),
        shell.table("comparison", "The scenarios side by side", "comparison"),
        html.P(id="note-comparison", className="hint"),
    ]
    check = html.Button(
        id="check-button", className="button", **attributes(data_edit="check", data_value="toggle")
    )
    return [
        shell.panel(
            "advice", "Recommendation", [html.P(id="advice-for", className="hint"), adopt], advice
        ),
        shell.panel("comparison", "Side by side", [shell.export("comparison", plot=False)], table),
        *(
            shell.chart(name, title, [check] if name == "check" else [])
            for name, title in TITLES.items()
        ),
    ]
