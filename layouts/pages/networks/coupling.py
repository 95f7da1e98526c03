"""Two coupled networks' risk against their coupling, after Brummitt, D'Souza and Leicht (2012)."""

import json
import math
from collections.abc import Sequence
from typing import NamedTuple

from dash import html
from dash.development.base_component import Component

from btw_app.layouts.components import panels
from btw_app.layouts.components.controls import attributes
from btw_app.layouts.figures import style
from btw_app.layouts.figures.style import Figure, Viewport
from btw_core.measures.estimate import Estimate, is_measured, upper_bound

from .settings import NetworksSettings
from .text import odds

PUBLISHED = {
    "family": "coupled",
    "nodes": 4000,
    "epsilon": 0.01,
    "control": "none",
    "of": "size",
    "threshold": 1000,
}
# Standard errors. More than two, since the lowest of several runs is picked before it is compared.
_CLEAR = 3


class Point(NamedTuple):
    """The chances of a catastrophe within one side and in both together, at a coupling `p`."""

    p: float
    side: Estimate[float]
    whole: Estimate[float]


def panel() -> Component:
    """It is shown only for this family."""
    published = html.Button(
        "Use the published settings",
        className="button",
        title="Brummitt, D'Souza and Leicht (2012): 4,000 nodes, ε = 0.01, size above 1,000",
        **attributes(data_edits=json.dumps(list(PUBLISHED.items()))),
    )
    return panels.chart("coupling", "Risk against coupling, simulated", [published])


def figure(viewport: Viewport, points: Sequence[Point], settings: NetworksSettings) -> Figure:
    """On a log axis, since one side's dip is small beside the whole. Bounds are left out."""
    data, chances = [], list[float]()
    for part, name, role, symbol in (
        ("whole", "Both together", "loss", "square"),
        ("side", "One side (A)", "gain", "circle"),
    ):
        own = {at.p: getattr(at, part) for at in points if is_measured(getattr(at, part))}
        values = [chance.value for chance in own.values()]
        trace = style.points(viewport, role, name, list(own), values, symbol, 8)
        trace["error_y"] = style.error_bars(viewport, [chance.error for chance in own.values()])
        trace["text"] = list(map(odds, own.values()))
        trace["hovertemplate"] = "p = %{x}: %{text}<extra>%{fullData.name}</extra>"
        trace["meta"] = {style.ANSWER: True}
        data.append(trace | style.joined(viewport.colour(role), 1.5))
        chances += values
    low, high = (math.log10(end(chances, default=0.01)) for end in (min, max))
    ticks = {"dtick": "D2" if high - low < 2.5 else 1, "tickformat": ".1~p"}
    title = f"Chance of {settings.of} > {style.escaped(settings.amount())}"
    now = settings.recipe.values[0] if settings.recipe else 0
    return style.figure(
        viewport,
        data,
        "coupling",
        style.LEGEND_ABOVE,
        xaxis=style.axis(
            viewport, "Coupling p (dotted: now)", range=[-0.015, max(0.5, now) + 0.02]
        ),
        yaxis=style.axis(viewport, title, type="log", range=[low - 0.25, high + 0.25], **ticks),
        shapes=[style.vertical(viewport.colour("muted"), now)],
        showlegend=True,
        margin=style.margin(viewport, legend_rows=1) | {"l": viewport.em(5.8)},
    )


def sentence(points: Sequence[Point]) -> str:
    """Only what these runs show, in order of p."""
    first, last = points[0], points[-1]
    if not any(is_measured(at.side) for at in points):
        return "In these runs a catastrophe within one side is too rare to count at any p."
    best = min(points, key=lambda at: at.side.value)
    helps, harms = _is_above(first.side, best.side), _is_above(last.side, best.side)
    start, least, end = (f"{odds(at.side)} at p = {at.p:g}" for at in (first, best, last))
    if helps and harms:
        side = (
            f"Some coupling protects a side, and more undoes that: its risk falls from {start} to "
            f"{least}, then rises to {end}. Brummitt, D'Souza and Leicht found such a dip."
        )
    elif helps:
        side = f"A side's risk falls from {start} to {least}, with no clear rise after that."
    elif harms:
        side = f"These runs show no clear dip: a side's risk rises from {least} to {end}."
    else:
        side = "In these runs coupling makes no clear difference to one side."
    change = f"from {odds(first.whole)} to {odds(last.whole)}"
    if _is_above(last.whole, first.whole):
        return f"{side} The risk to both together rises, {change}."
    if _is_above(first.whole, last.whole):
        return f"{side} The risk to both together falls, {change}."
    return f"{side} The risk to both together does not clearly change."


def _is_above(higher: Estimate[float], lower: Estimate[float]) -> bool:
    if not is_measured(higher):
        return False
    if not is_measured(lower):
        return higher.value - _CLEAR * higher.error > upper_bound(lower)
    return higher.value - lower.value > _CLEAR * math.hypot(higher.error, lower.error)
