"""The layout of `/what-if`."""

from collections.abc import Sequence

from dash import html
from dash.development.base_component import Component

from btw_app.layouts.components import panels, protected_nodes, shell, status
from btw_app.layouts.components.commands import FLIP, Command
from btw_app.layouts.components.controls import (
    Children,
    Positions,
    attributes,
    button,
    error_line,
    positions,
)
from btw_app.layouts.components.network_map import network_map
from btw_app.layouts.settings.declaration import Toggle, text_of
from btw_app.layouts.settings.links import Link
from btw_app.layouts.settings.network import NetworkSettings
from btw_app.layouts.settings.pile import CostKind
from btw_core.measures.formatting import number, rounded

from . import cards, plan
from .framings import Framing
from .scenario_file import LARGEST, TOO_LARGE
from .scenario_link import query_of
from .scenario_set import MOST_SCENARIOS, ScenarioSet
from .settings import Card, ScenarioAction, WhatIfCommand, WhatIfDownload
from .sidebar import sidebar

NAME = "what-if"
MAP = "risk-map"
TITLES = {
    "trade-off": "Cost against risk",
    "exceedance": "How large can it get?",
    "check": "Cost against μ",
    "sensitivity": "How sure is the model's best μ?",
    "map": "The model's best μ elsewhere",
}
TRADE_OFF_NOTE = (
    "Lower left is better, and right of the dotted line is riskier than now. Bars are the "
    "simulations' 95% intervals, or bounds. Faint points are the other actions and scenarios, and "
    "hollow actions are ruled out."
)
# Networks has the controls of these.
_ELSEWHERE = NetworkSettings.declared().keys() - {"seed"}


def page(
    scenario_set: ScenarioSet,
    messages: list[str],
    *,
    restore: bool = False,
    edits: Sequence[tuple[str, object]] = (),
) -> list[Component]:
    """The page with its controls set. With `restore`, scenarios that the browser has kept win."""
    results = [
        html.Div([_toolbar(), _map(), _options()], className="first-screen"),
        panels.fold("figures", "All the figures", _figures()),
        status.bar(),
    ]
    shown, state = positions_of(scenario_set), {"meeting": query_of(scenario_set)}
    return [
        *shell.connection(
            NAME, shown, messages, state, edits=edits, remember=True, restore=restore
        ),
        sidebar(scenario_set),
        html.Div(results, className="results what-if charts scrolls"),
    ]


def positions_of(scenario_set: ScenarioSet) -> Positions:
    """What every control on the page should show."""
    settings = scenario_set.settings
    shown = {key: own for key, own in positions(settings).items() if key not in _ELSEWHERE}
    shown |= positions(scenario_set.current.pile) | protected_nodes.POSITIONS
    if settings.ceiling is not None and settings.ceiling >= 1e-4:
        shown["ceiling"] = {"box": f"{text_of(rounded(100 * settings.ceiling, 12))}%"}
    return shown | {WhatIfCommand.RENAME: {"box": scenario_set.current.name}}


def applicable(scenario_set: ScenarioSet) -> dict[str, str]:
    """The link's pairs that a CSV should list. It names the network in words instead."""
    settings = scenario_set.settings
    unused = {"card", *_ELSEWHERE} - set(settings.shape_keys)
    if settings.network and settings.recipe:  # It has a seed of its own.
        unused.remove("network")
    pairs = Link.parse(query_of(scenario_set)).pairs
    by_number = ".protect", ".changes"
    return {k: v for k, v in pairs.items() if v and k not in unused and not k.endswith(by_number)}


def captions(scenario_set: ScenarioSet, framing: Framing) -> dict[str, str]:
    """The page's short texts that no result bears on, by element id."""
    names = [scenario.name for scenario in scenario_set.scenarios] + [""] * MOST_SCENARIOS
    current, settings = scenario_set.current, scenario_set.settings
    dot = " A dot marks the selected scenario." * (current.pile.cost_kind is CostKind.POWER)
    infinite = "on an infinite 3-regular network, with no limit or price."
    return {f"scenario-{i + 1}": names[i] for i in range(MOST_SCENARIOS)} | {
        "plan-name": current.name,
        "help-aim": current.pile.control.help,
        "fit": settings.fit.source,
        "units-problem": settings.units[1],
        "check-button": "Hide the model" if settings.check is Toggle.ON else "Show the model",
        "note-exceedance": "Simulated, as far as the runs reach.",
        "note-check": "The short runs that choose each μ, with every price. The dotted line is the "
        "advised action. Hollow: outside your limits. Runs that could not hold their μ or be "
        "priced are left out.",
        "note-sensitivity": f"Each parameter is moved on its own, {infinite}",
        "note-map": f"For a power law with c = {number(current.pile.costs.c)}, {infinite}{dot}",
        "note-comparison": "Each scenario is compared with its own ε and costs, left alone, and is "
        "in the chart of cost against risk only if they are the selected one's. "
        + "A negative cost is a gain. " * (not framing.is_money)
        + "A dash is a figure that the run has not given.",
    }


def _toolbar() -> Component:
    load = attributes(data_largest=str(LARGEST), data_too_large=TOO_LARGE)
    actions = [
        html.Button("Load", id="load-file", className="button", **load),
        button("Save", Command.DOWNLOAD, WhatIfDownload.SCENARIOS),
        button("Brief", Command.DOWNLOAD, WhatIfDownload.REPORT, kind="primary"),
    ]
    change = html.A("Use another system", href="networks", **attributes(data_leads_to="networks"))
    subject = html.P([html.Strong(id="system-name"), " ", change], className="subject")
    row = [subject, html.Div(actions, className="actions"), error_line(WhatIfCommand.LOAD)]
    return html.Div(row, className="toolbar")


def _map() -> Component:
    children = [network_map(MAP, "Where the risk is", editable=True), plan.strip()]
    return html.Section(children, className="panel panel-risk", **attributes(aria_label="Map"))


def _options() -> Component:
    adopt = button("Make it my plan", WhatIfCommand.SCENARIO, ScenarioAction.ADOPT, kind="adopt")
    children = [
        html.Header([html.H2(id="title-advice"), adopt]),
        *map(cards.card, Card),
        html.P(id="verdict", role="status"),
        panels.plot("trade-off", TITLES["trade-off"]),
    ]
    return html.Section(children, className="panel options", **attributes(aria_label="Options"))


def _figures() -> Children:
    def table(name: str, title: str, *above: Component) -> Component:
        body = [
            *above,
            panels.table(name, title, "comparison"),
            html.P(id=f"note-{name}", className="hint"),
        ]
        return panels.panel(name, title, [panels.export(name, plot=False)], body)

    words = [
        html.Ul(id="advice"),
        *(html.P(id=name, className="hint") for name in ("advice-basis", "advice-for")),
        *(html.P(id=f"note-{name}", className="hint") for name in ("trade-off", MAP)),
    ]
    pictures = [html.Span("Map", className="hint"), panels.export(MAP)]
    pictures += [html.Span("Chart", className="hint"), panels.export("trade-off")]
    lists = [panels.table("nodes", "The nodes chosen"), panels.table("links", "The links chosen")]
    names = [
        html.Button(text, className="button", **attributes(data_export=name, data_format="csv"))
        for name, text in (("nodes", "Nodes as CSV"), ("links", "Links as CSV"))
    ]
    check = button("", WhatIfCommand.CHECK, FLIP, id="check-button")
    shown = [
        panels.panel("advice", "In words", pictures, html.Div(words, className="advice")),
        panels.panel("nodes", "Nodes and links", names, html.Div(lists, className="lists")),
        table("actions", "Every action"),
        table(
            "comparison", "Your scenarios, side by side", html.P(id="outages", className="caveats")
        ),
        table("regions", "Risk by region"),
        *(
            panels.chart(name, TITLES[name], [check] if name == "check" else [])
            for name in ("exceedance", "check", "sensitivity", "map")
        ),
    ]
    return [html.Div(shown, className="panels")]
