"""The terms of the game on `/watch`, and its rules and scoreboard as they are shown."""

from dash import html
from dash.development.base_component import Component

from btw_app.layouts.components.controls import attributes, button, section
from btw_core.control import Aim, Control
from btw_core.measures.cost import PowerCost
from btw_core.measures.formatting import number

# The terms are fixed, because they were chosen together: the pile is too small to hide a round's
# sand, and the cost is steep enough that the best μ lies well inside its range.
DROPS = 60
NODES = 50
EPSILON = 0.05
COST = PowerCost(0.001, 2)
GRAIN_PRICE = 1  # All that a quiet drop earned, so that keeping its grain gains nothing.
PAPER = Control(mu=0.3)
AIMED = Control(mu=0.3, aim=Aim.CENTRE)
AVOIDING = Control(mu=1e-9)  # It starts a cascade only when no node has room.

NAMES = "You", "Paper’s controller", "Aimed controller"
STRATEGIES = {NAMES[1]: PAPER, NAMES[2]: AIMED, "Avoiding cascades": AVOIDING}
AGAIN = "again"
_COLUMNS = {"quiet": "Quiet drops", "damage": "Damage", "sand": "Sand", "score": "Score"}


def rules() -> Component:
    """The section of the sidebar that explains the game."""
    small, large = (number(float(COST(size))) for size in (10, 100))
    lines = [
        f"Drop {DROPS} grains, one at a time, wherever you like. Two controllers do the same on "
        "copies of your pile. The highest score wins.",
        "A node holds two grains, and a third topples it. A drop that topples nothing earns 1.",
        f"Cascades do damage: {small} for 10 topplings, but {large} for 100.",
        f"You are charged {GRAIN_PRICE} for each grain that the pile has gained, since someone "
        "must shed it later. Leave it lighter, and you are paid as much.",
        f"A toppling loses each of its grains with chance {EPSILON:.0%}. Links that leave one edge "
        "come back at the other.",
    ]
    return section("rules", "Rules", [html.H2("Rules"), html.Ul([html.Li(line) for line in lines])])


def scoreboard() -> Component:
    """assets/pages/watch/game.js fills it in."""
    head = html.Tr([html.Th(text, scope="col") for text in ("Player", *_COLUMNS.values())])
    rows = [
        html.Tr(
            [html.Th(name, scope="row"), *(html.Td(id=f"{key}-{index}") for key in _COLUMNS)],
            className=f"side-{index}",
        )
        for index, name in enumerate(NAMES)
    ]
    verdict = [
        html.P(id="verdict-place"),
        *(html.P(id=f"verdict-{index}") for index in range(1, len(NAMES))),
        html.P(id="verdict-advice", className="hint"),
    ]
    return html.Section(
        [
            html.Header([html.H2(id="game-progress"), button("Play again", AGAIN, "", id=AGAIN)]),
            html.Div(html.Table([html.Thead(head), html.Tbody(rows)]), className="listing"),
            html.Div(verdict, className="round-verdict", role="status"),
            _replays(),
        ],
        className="panel scoreboard",
        **attributes(aria_label="Scores"),
    )


def _replays() -> Component:
    """One round can put the strategies in any order, so its end shows many of each."""
    rows = [
        html.Div(
            [html.Span(name), html.Div(className="strip"), html.B(id=f"average-{index}")],
            className=f"side-{index}",
        )
        for index, name in enumerate(STRATEGIES, 1)
    ]
    head = html.Div([html.H3("Many rounds on this pile"), html.Span("Average")])
    key = html.P(
        "Each dot is a round, higher scores to the right. The line is yours.", className="hint"
    )
    return html.Div([head, *rows, key], className="replays")
