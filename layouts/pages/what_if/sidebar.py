"""The question that What if answers: the system, the levers, and the settings one click away."""

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from btw_app.layouts.components import panels, protected_nodes
from btw_app.layouts.components.controls import (
    Children,
    attributes,
    button,
    controls_in,
    controls_of,
    error_line,
    pressable,
    section,
)
from btw_app.layouts.settings.declaration import Group
from btw_app.layouts.settings.rules import RuleControlSettings
from btw_core.advice.option import proposal_of
from btw_core.advice.question import Question, pulled
from btw_core.advice.recommendation import Recommendation
from btw_core.measures.formatting import number
from btw_core.measures.units import PRICES, Priced, price_of

from .cards import options_of
from .framings import Framing
from .plan import LARGEST_FILE, PlanCommand
from .scenario_set import MOST_SCENARIOS, ScenarioSet
from .settings import Lever, ScenarioAction, WhatIfCommand, WhatIfScenario, WhatIfSettings

_LEVERS = {Lever.NODES: "Protect nodes", Lever.LINKS: "Change links", Lever.STEERING: "Steer load"}
_KINDS = {Lever.NODES: Priced.NODE, Lever.LINKS: Priced.LINK, Lever.STEERING: Priced.STEER}
NO_PRICE = "no price"


def sidebar(scenario_set: ScenarioSet) -> Component:
    """With its controls set."""
    settings, pile = scenario_set.settings, scenario_set.current.pile
    levers = [
        pressable(
            [html.Span(label), html.Small(id=f"price-{name}")],
            WhatIfCommand.LEVER,
            name,
            "lever",
            role="switch",
        )
        for name, label in _LEVERS.items()
    ]
    steering = [
        html.P("Your own plan's control.", className="field-help"),
        *controls_of(pile, *RuleControlSettings.declared()),
    ]
    children = [
        section("levers", "Levers", [html.H2("What can you change?"), *levers]),
        section("catastrophe", "Catastrophe", controls_of(settings, "threshold")),
        panels.fold("steering", "Steering", steering),
        panels.fold("costs", "Units and costs", _costs(settings, pile)),
        panels.fold("assumptions", "Limits and assumptions", _assumptions(settings, pile)),
        panels.fold("scenarios", "Saved scenarios", _scenarios(scenario_set)),
    ]
    return html.Div(children, className="sidebar")


def lever_prices(framing: Framing, question: Question, levers: list[Lever]) -> dict[str, str]:
    """What each lever that is allowed costs, in a few words, by element id."""
    force_or_aim = question.constraints.price or question.aim_price
    of_a_drop = question.node_price, question.link_price, force_or_aim
    texts = {}
    for (lever, kind), each_drop in zip(_KINDS.items(), of_a_drop, strict=True):
        buy, run = price_of(question.units, kind)
        if not framing.is_money:
            text = f"{number(each_drop)} a {framing.drop}" if each_drop else NO_PRICE
        elif buy:
            text = framing.money(buy) + " each" * (lever is not Lever.STEERING)
        else:
            text = f"{framing.money(run)} a year" if run else NO_PRICE
        texts[f"price-{lever}"] = text * (lever in levers)
    return texts


def lever_notes(
    framing: Framing, question: Question, levers: list[Lever], advice: Recommendation | None
) -> dict[str, str]:
    """Their prices, with a word on each lever that was tried and is on no card."""
    texts = lever_prices(framing, question, levers)
    if advice and advice.confirmed:
        shown = [pulled(proposal_of(own).intervention) for own in options_of(advice).values()]
        for lever in levers:
            texts[f"price-{lever}"] += ", not advised" * (
                not any(own[_KINDS[lever]] for own in shown)
            )
    return texts


def _costs(settings: WhatIfSettings, pile: WhatIfScenario) -> Children:
    own = "unit", "unit-cost", "currency", "events-per-year", "event-size", "drops-per-year"
    of_a_drop = controls_of(settings, "node-price", "link-price", "price", "aim-price")
    return [
        html.Div(controls_of(settings, *own), className="brief-fields"),
        html.P(id="units-problem", className="caveats", role="status"),
        html.Div(
            controls_of(settings, *(price.name for price in PRICES)),
            className="brief-fields in-money",
        ),
        html.Div([*controls_in(Group.COST, pile), *of_a_drop], className="without-money"),
    ]


def _assumptions(settings: WhatIfSettings, pile: WhatIfScenario) -> Children:
    limits = "capital", "count", "cut", "add", "ceiling", "years", "horizon", "budget", "aiming"
    return [
        *controls_of(pile, "epsilon"),
        *controls_of(settings, "epsilon-low", "epsilon-high"),
        html.P(id="fit", className="field-help"),
        *controls_of(settings, *limits),
        *controls_of(pile, "shed"),
        *controls_of(settings, "of", "framing", "seed", "model"),
        html.P(id="analogy", className="field-help"),
    ]


def _scenarios(scenario_set: ScenarioSet) -> Children:
    slots = [
        pressable(
            [],
            WhatIfCommand.SELECT,
            str(position),
            "scenario",
            id=f"scenario-{position}",
            style={"--swatch": f"var(--scenario-{position})"},
        )
        for position in range(1, MOST_SCENARIOS + 1)
    ]
    labels = {
        ScenarioAction.ADD: "Add",
        ScenarioAction.DUPLICATE: "Duplicate",
        ScenarioAction.REMOVE: "Remove",
    }
    actions = [button(label, WhatIfCommand.SCENARIO, action) for action, label in labels.items()]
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
    upload = attributes(data_upload=PlanCommand.FILE, data_largest=str(LARGEST_FILE))
    return [
        html.P("The one selected is your plan.", className="field-help"),
        html.Div(slots, className="scenarios"),
        html.Div(actions, className="actions"),
        error_line(WhatIfCommand.SCENARIO),
        html.Div(name, className="field field-name"),
        *protected_nodes.controls(html.Button("Changes from a file", className="button", **upload)),
        error_line(PlanCommand.FILE),
        html.Button("Copy link", className="button", **attributes(data_copy_link="true")),
    ]
