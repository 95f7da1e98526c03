"""The layout of `/what-if`."""

from collections.abc import Sequence

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from btw_app.layouts.components import panels, shell, status
from btw_app.layouts.components.commands import FLIP, Command
from btw_app.layouts.components.controls import (
    Positions,
    attributes,
    button,
    controls_in,
    error_line,
    menu,
    pile_groups,
    positions,
    section,
    sidebar_group,
)
from btw_app.layouts.components.formatting import number
from btw_app.layouts.settings.declaration import Group, Toggle
from btw_app.layouts.settings.pile import CostKind

from .framings import FRAMING, Framing
from .scenario_file import LARGEST
from .scenario_link import query_of
from .scenario_set import MOST_SCENARIOS, ScenarioSet
from .settings import ScenarioAction, WhatIfCommand, WhatIfDownload, WhatIfSettings

NAME = "what-if"
TITLES = {
    "exceedance": "How large can it get?",
    "check": "Cost against μ",
    "sensitivity": "How sure is the best μ?",
    "map": "The best μ elsewhere",
}


def page(
    scenario_set: ScenarioSet,
    messages: list[str],
    *,
    restore: bool = False,
    edits: Sequence[tuple[str, object]] = (),
) -> list[Component]:
    """The page with its controls set. With `restore`, scenarios that the browser has kept win."""
    settings, state = scenario_set.settings, {"meeting": query_of(scenario_set)}
    sidebar = [
        section("presets", "Framing", [menu(FRAMING, settings.framing)]),
        _scenario_list(scenario_set),
        *pile_groups(scenario_set.current.pile),
        sidebar_group(Group.METHOD, "Simulation and model", settings),
    ]
    results = [_toolbar(), html.Div(_panels(settings), className="panels"), status.bar()]
    shown = positions_of(scenario_set)
    return [
        *shell.connection(
            NAME, shown, messages, state, edits=edits, remember=True, restore=restore
        ),
        html.Div(sidebar, className="sidebar"),
        html.Div(results, className="results what-if charts scrolls"),
    ]


def positions_of(scenario_set: ScenarioSet) -> Positions:
    """What every control on the page should show."""
    shown = positions(scenario_set.current.pile) | positions(scenario_set.settings)
    return shown | {WhatIfCommand.RENAME: {"box": scenario_set.current.name}}


def captions(scenario_set: ScenarioSet, framing: Framing) -> dict[str, str]:
    """The page's short texts, by element id."""
    names = [scenario.name for scenario in scenario_set.scenarios] + [""] * MOST_SCENARIOS
    current, checking = scenario_set.current, scenario_set.settings.check is Toggle.ON
    source = f"the ε and costs of “{current.name}”" if current.name else "the default ε and costs"
    dot = " A dot marks the selected scenario." * (current.pile.cost_kind is CostKind.POWER)
    return {f"scenario-{i + 1}": names[i] for i in range(MOST_SCENARIOS)} | {
        "advice-for": f"For {source}.",
        "check-button": "Hide check" if checking else "Check by simulation",
        "note-exceedance": f"On one pile, fewer small {framing.cascade}s means more huge ones.",
        "note-sensitivity": "Each parameter is moved on its own, without constraints.",
        "note-map": f"For a power-law cost with c = {number(current.pile.costs.c)}, without "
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


def _scenario_list(scenario_set: ScenarioSet) -> Component:
    slots = [
        html.Button(
            id=f"scenario-{position}",
            className="scenario",
            style={"--swatch": f"var(--scenario-{position})"},
            **attributes(data_edit=WhatIfCommand.SELECT, data_value=str(position)),
        )
        for position in range(1, MOST_SCENARIOS + 1)
    ]
    actions = [
        button("Add", WhatIfCommand.SCENARIO, ScenarioAction.ADD),
        button("Duplicate", WhatIfCommand.SCENARIO, ScenarioAction.DUPLICATE),
        button("Remove", WhatIfCommand.SCENARIO, ScenarioAction.REMOVE),
    ]
    box = dmc.TextInput(
        id={"kind": "box", "name": WhatIfCommand.RENAME},
        value=scenario_set.current.name,
        name=WhatIfCommand.RENAME,
        debounce=True,
        size="xs",
        className="field-box",
        **attributes(aria_label="Scenario name"),
    )
    name = [html.Span("Name", className="field-label"), box, error_line(WhatIfCommand.RENAME)]
    children = [
        html.H2("Scenarios"),
        html.Div(slots, className="scenarios"),
        html.Div(actions, className="actions"),
        error_line(WhatIfCommand.SCENARIO),
        html.Div(name, className="field field-name"),
    ]
    return section("scenarios", "Scenarios", children)


def _toolbar() -> Component:
    load = attributes(data_upload=WhatIfCommand.LOAD, data_largest=str(LARGEST))
    actions = [
        html.Button("Copy link", className="button", **attributes(data_copy_link="true")),
        button("Save file", Command.DOWNLOAD, WhatIfDownload.SCENARIOS),
        html.Button("Load file", className="button", **load),
        button("Report", Command.DOWNLOAD, WhatIfDownload.REPORT, kind="primary"),
    ]
    row = [html.P(id="analogy", className="analogy"), html.Div(actions, className="actions")]
    return html.Div([*row, error_line(WhatIfCommand.LOAD)], className="toolbar")


def _panels(settings: WhatIfSettings) -> list[Component]:
    def boxes(group: Group) -> Component:
        return html.Div(controls_in(group, settings), className="boxes")

    advice = html.Div([html.Ul(id="advice"), boxes(Group.CONSTRAINTS)], className="advice")
    adopt = button(
        "Pin as a scenario", WhatIfCommand.SCENARIO, ScenarioAction.ADD_RECOMMENDED, kind="adopt"
    )
    table = [
        boxes(Group.CATASTROPHE),
        panels.table("comparison", "The scenarios side by side", "comparison"),
        html.P(id="note-comparison", className="hint"),
    ]
    check = button("", WhatIfCommand.CHECK, FLIP, id="check-button")
    return [
        panels.panel(
            "advice", "Recommendation", [html.P(id="advice-for", className="hint"), adopt], advice
        ),
        panels.panel(
            "comparison", "Side by side", [panels.export("comparison", plot=False)], table
        ),
        *(
            panels.chart(name, title, [check] if name == "check" else [])
            for name, title in TITLES.items()
        ),
    ]
