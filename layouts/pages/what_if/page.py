"""The layout of `/what-if`."""

from collections.abc import Sequence

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from btw_app.layouts.components import network_source, panels, protected_nodes, shell, status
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
from btw_app.layouts.components.formatting import number, rounded
from btw_app.layouts.components.network_map import network_map
from btw_app.layouts.settings.declaration import Group, Toggle, text_of
from btw_app.layouts.settings.links import Link
from btw_app.layouts.settings.network import NetworkSettings
from btw_app.layouts.settings.pile import CostKind

from . import change_controls
from .framings import FRAMING, Framing
from .scenario_file import LARGEST, TOO_LARGE
from .scenario_link import query_of
from .scenario_set import MOST_SCENARIOS, ScenarioSet
from .settings import ScenarioAction, WhatIfCommand, WhatIfDownload, WhatIfSettings

NAME = "what-if"
TITLES = {
    "trade-off": "Cost against risk",
    "nodes-map": "The nodes to protect",
    "exceedance": "How large can it get?",
    "check": "Cost against μ",
    "sensitivity": "How sure is the model's best μ?",
    "map": "The model's best μ elsewhere",
}
TRADE_OFF_NOTE = (
    "Lower left is better, and right of the dotted line is riskier than now. Bars are 95% "
    "intervals or bounds. Hollow or faint points are ruled out."
)


def page(
    scenario_set: ScenarioSet,
    messages: list[str],
    *,
    restore: bool = False,
    edits: Sequence[tuple[str, object]] = (),
) -> list[Component]:
    """The page with its controls set. With `restore`, scenarios that the browser has kept win."""
    settings, pile = scenario_set.settings, scenario_set.current.pile
    protecting = protected_nodes.controls(
        pile, "Protect", "Or from a file with one name on each line."
    )
    heading = html.H2("Network", id="network-heading")
    network = [heading, network_source.reading(), network_source.controls(settings)]
    the_pile, costs = pile_groups(pile)
    sidebar = [
        section("network", "Network", network),
        _scenario_list(scenario_set),
        the_pile,
        section("changes", "Change the network", change_controls.controls()),
        costs,
        section("protection", "Protected nodes", protecting),
        sidebar_group(Group.METHOD, "Simulation and model", settings),
    ]
    results = [
        _toolbar(settings),
        _lead(),
        _limits(settings),
        html.Div(_panels(), className="panels"),
        status.bar(),
    ]
    shown, state = positions_of(scenario_set), {"meeting": query_of(scenario_set)}
    return [
        *shell.connection(
            NAME, shown, messages, state, edits=edits, remember=True, restore=restore
        ),
        html.Div(sidebar, className="sidebar"),
        html.Div(results, className="results what-if charts scrolls"),
        network_source.dialog(),
    ]


def positions_of(scenario_set: ScenarioSet) -> Positions:
    """What every control on the page should show."""
    settings = scenario_set.settings
    shown = positions(scenario_set.current.pile) | positions(settings)
    shown |= network_source.positions(settings) | protected_nodes.POSITIONS
    if settings.ceiling is not None and settings.ceiling >= 1e-4:
        shown["ceiling"] = {"box": f"{text_of(rounded(100 * settings.ceiling, 12))}%"}
    return shown | {WhatIfCommand.RENAME: {"box": scenario_set.current.name}}


def applicable(scenario_set: ScenarioSet) -> dict[str, str]:
    """The link's pairs that a CSV should list. It names the network in words instead."""
    settings = scenario_set.settings
    unused = NetworkSettings.declared().keys() - {"seed", *settings.shape_keys}
    if settings.network and settings.recipe:  # It has a seed of its own.
        unused.remove("network")
    pairs = Link.parse(query_of(scenario_set)).pairs
    by_number = ".protect", ".changes"
    return {k: text for k, text in pairs.items() if k not in unused and not k.endswith(by_number)}


def captions(scenario_set: ScenarioSet, framing: Framing) -> dict[str, str]:
    """The page's short texts that no result bears on, by element id."""
    names = [scenario.name for scenario in scenario_set.scenarios] + [""] * MOST_SCENARIOS
    current, checking = scenario_set.current, scenario_set.settings.check is Toggle.ON
    dot = " A dot marks the selected scenario." * (current.pile.cost_kind is CostKind.POWER)
    infinite = "on an infinite 3-regular network, with no limit or price."
    return {f"scenario-{i + 1}": names[i] for i in range(MOST_SCENARIOS)} | {
        "check-button": "Hide the model" if checking else "Show the model",
        "note-exceedance": f"Simulated, as far as the runs reach. On one pile, fewer small "
        f"{framing.cascade}s means more huge ones.",
        "note-check": "The short runs that choose each μ, with every price. The dotted line is the "
        "advised action. Hollow: outside your "
        "limits. Runs that could not hold their μ or be priced are left out.",
        "note-sensitivity": f"Each parameter is moved on its own, {infinite}",
        "note-map": f"For a power law with c = {number(current.pile.costs.c)}, {infinite}{dot}",
        "note-comparison": "Each scenario is compared with its own ε and costs, left alone, and is "
        "in the chart above only if they are the selected one's. A negative cost is a "
        "gain. A dash is a figure that the run has not given.",
    }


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
        _scenario_button("Add", ScenarioAction.ADD),
        _scenario_button("Duplicate", ScenarioAction.DUPLICATE),
        _scenario_button("Remove", ScenarioAction.REMOVE),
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
        button("", WhatIfCommand.UNDO, "", id="undo-button"),
        *map(error_line, (WhatIfCommand.SCENARIO, WhatIfCommand.UNDO)),
        html.Div(name, className="field field-name"),
    ]
    return section("scenarios", "Scenarios", children)


def _scenario_button(text: str, action: ScenarioAction, kind: str = "") -> Component:
    return button(text, WhatIfCommand.SCENARIO, action, kind=kind)


def _toolbar(settings: WhatIfSettings) -> Component:
    load = attributes(data_largest=str(LARGEST), data_too_large=TOO_LARGE)
    actions = [
        menu(FRAMING, settings.framing),
        html.Button("Copy link", className="button", **attributes(data_copy_link="true")),
        button("Save file", Command.DOWNLOAD, WhatIfDownload.SCENARIOS),
        html.Button("Load file", id="load-file", className="button", **load),
        button("Report", Command.DOWNLOAD, WhatIfDownload.REPORT, kind="primary"),
    ]
    row = [html.P(id="advice-for", className="subject"), html.Div(actions, className="actions")]
    return html.Div([*row, error_line(WhatIfCommand.LOAD)], className="toolbar")


def _lead() -> Component:
    """The answer: its sentences beside its chart."""
    keep = [
        _scenario_button("Add the advice as a scenario", ScenarioAction.ADD_RECOMMENDED, "adopt"),
        _scenario_button("Add the safer one", ScenarioAction.ADD_SAFER, "adopt-safer"),
    ]
    words = [
        html.Ul(id="advice"),
        html.Div(keep, className="actions"),
        html.P(id="advice-basis", className="hint"),
    ]
    cards = [
        panels.panel("advice", "Advice", [], html.Div(words, className="advice")),
        panels.chart("trade-off", TITLES["trade-off"]),
    ]
    return html.Div(cards, className="lead")


def _limits(settings: WhatIfSettings) -> Component:
    groups = (Group.CATASTROPHE, Group.CONSTRAINTS, Group.PLAN, Group.LINKS)
    columns = [html.Div(controls_in(group, settings), className="boxes") for group in groups]
    analogy = html.P(id="analogy", className="hint")
    return panels.panel("limits", "Your limits and prices", [analogy], columns)


def _panels() -> list[Component]:
    def table(name: str, title: str, *above: Component) -> Component:
        body = [
            *above,
            panels.table(name, title, "comparison"),
            html.P(id=f"note-{name}", className="hint"),
        ]
        return panels.panel(name, title, [panels.export(name, plot=False)], body)

    lists = [panels.table("nodes", "Their names"), panels.table("links", "The links chosen")]
    nodes = [
        html.Div(
            [
                network_map("nodes-map", "The network", editable=True),
                html.Div(lists, className="lists"),
            ]
        ),
        html.P(id="note-nodes-map", className="hint"),
    ]
    names = [
        html.Button(text, className="button", **attributes(data_export=name, data_format="csv"))
        for name, text in (("nodes", "Nodes as CSV"), ("links", "Links as CSV"))
    ]
    check = button("", WhatIfCommand.CHECK, FLIP, id="check-button")
    return [
        table("actions", "Every action"),
        panels.panel("nodes", TITLES["nodes-map"], [*names, panels.export("nodes-map")], nodes),
        table(
            "comparison", "Your scenarios, side by side", html.P(id="outages", className="caveats")
        ),
        table("regions", "Risk by region"),
        *(
            panels.chart(name, TITLES[name], [check] if name == "check" else [])
            for name in ("exceedance", "check", "sensitivity", "map")
        ),
    ]
