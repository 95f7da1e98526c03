"""A first visit's opening: one toppling, one cascade, what they stand for, and then μ."""

import json
import math
import random
from functools import cache

from dash import html
from dash.development.base_component import Component

from btw_app.layouts.components import lessons
from btw_app.layouts.components.controls import attributes, button
from btw_core.networks.graph import Graph
from btw_core.parameters import EPSILON, MU
from btw_core.simulation.trace import TracedPile

DESCRIPTION = "A small network with grains on its nodes"
EXPORT_ROUTE = "api/export/pile"
# Two rings joined by rungs. The first drop fills the gaps between full nodes for the second.
_RING = 12
_SAND = (1, 2, 1, 2, 2, 2, 1, 0, 1, 2, 2, 2, 2, 1, 2, 1, 2, 0, 1, 2, 0, 1, 2, 2)
_ROOTS = (1, 4)
_SEED = 6


def section() -> Component:
    """assets/pages/explore/opening.js draws the pile, and shows one scene at a time."""
    first, second, third = captions()
    export = html.A("Export this pile", href=EXPORT_ROUTE, download="pile.html", className="button")
    scenes = [
        _scene(*first, _next("Drop a grain")),
        _scene(*second, _next("Drop another")),
        _scene(*third, _next("Take control"), export),
        _scene(
            "Fewer failures are larger failures",
            "By choosing where grains land, you set μ (mu), the share of drops that start a "
            "cascade. Drag μ down: more drops pass quietly and earn, but load builds up, and the "
            "rare cascades grow huge and costly. On the cost chart, the star marks the best "
            "balance.",
            button("Try μ = 0.05", MU.name, "0.05", kind="primary"),
            _leave("Show everything"),
            html.A("Take the lessons", href=lessons.first_link(), className="button"),
        ),
    ]
    picture = html.Div(
        id="opening-pile",
        role="img",
        **attributes(aria_label=DESCRIPTION, data_film=recorded_drops()[0]),
    )
    words = html.Div([html.Div(scenes, **attributes(aria_live="polite")), _leave("Skip")])
    return html.Section([picture, words], className="opening", **attributes(aria_label="Opening"))


def captions() -> list[tuple[str, str]]:
    """The title and text before the first drop, and after each."""
    _, topplings = recorded_drops()
    return [
        (
            "How one failure becomes many",
            "This is a sandpile: a network under load. Each circle is a node, and each dot is a "
            "grain of sand, or one unit of load. A node can hold two grains, and is then full.",
        ),
        (
            "The node topples",
            "A third grain was too much, so it failed and passed one grain along each link. Its "
            "neighbours had room, and the trouble ended there. But now more of them are full.",
        ),
        (
            f"A cascade of {topplings} topplings",
            "The same small cause, and a far larger effect. So it is when a power line trips and "
            "overloads the next, or a spark lands in a forest that has not burned for years. Load "
            "leaves only as a few grains are lost in cascades. What if we prevented them?",
        ),
    ]


def _scene(title: str, text: str, *buttons: Component) -> Component:
    children = [html.H2(title), html.P(text), html.Div(list(buttons), className="actions")]
    return html.Div(children, className="scene")


def _next(text: str) -> Component:
    return html.Button(text, className="button primary", **attributes(data_opening="next"))


def _leave(text: str) -> Component:
    return html.Button(text, className="button", **attributes(data_opening="leave"))


@cache
def recorded_drops() -> tuple[str, int]:
    """Both drops as the simulator plays them, and the size of the second cascade."""
    links = [(node, node + _RING) for node in range(_RING)]
    links += [(ring + i, ring + (i + 1) % _RING) for ring in (0, _RING) for i in range(_RING)]
    graph = Graph.from_edges(links)
    pile, generator = TracedPile(graph, _SAND), random.Random(_SEED)
    traces = [pile.drop_on(root, EPSILON.default, generator) for root in _ROOTS]
    angles = [2 * math.pi * (i - 4) / _RING for i in range(_RING)]
    film = {
        "places": [
            [round(1.3 * radius * math.cos(angle)), round(radius * math.sin(angle))]
            for radius in (170, 100)
            for angle in angles
        ],
        "neighbours": graph.neighbours.tolist(),
        "sand": _SAND,
        "drops": [{"root": own.root, "waves": list(map(vars, own.waves))} for own in traces],
    }
    return json.dumps(film), traces[-1].size
