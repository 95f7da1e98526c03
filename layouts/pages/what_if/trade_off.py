"""The chart of cost against the risk of a catastrophe."""

import math
from typing import NamedTuple

from btw_app.layouts.figures import style
from btw_app.layouts.figures.style import Figure, Part, Viewport
from btw_core.advice.lever import Action
from btw_core.advice.option import Option, proposal_of
from btw_core.measures import wording
from btw_core.measures.formatting import rounded, shorten
from btw_core.measures.sourced import Sourced, provenance

from .comparison import Column
from .framings import Framing

_LABEL_LETTERS, _LABEL_WIDTH, _LINE = 16, 0.25, 0.1  # The last two as shares of the chart.
_RAREST = 1e-15


class Look(NamedTuple):
    """The colour and the marker of an action."""

    role: str
    symbol: str


class _Point(NamedTuple):
    """A column's figures for one period."""

    column: Column
    risk: Sourced
    cost: Sourced

    @property
    def x(self) -> float:
        return max(self.risk.value, _RAREST)


_LOOKS: dict[str, Look] = {
    Action.ALONE: Look("uncontrolled", "circle"),
    Action.CONTROL: Look("control", "square"),
    Action.PROTECT: Look("protect", "diamond"),
    Action.FEWER_NODES: Look("protect", "diamond-wide"),
    Action.AIM: Look("aim", "star"),
    Action.COMBINED: Look("combined", "hexagon"),
}
_OTHER_SYMBOLS = "triangle-up", "pentagon", "triangle-down", "bowtie"


def look_of(option: Option) -> Look:
    """A lever without a look of its own is drawn in ink, and told from the next by its marker."""
    symbol = _OTHER_SYMBOLS[int(proposal_of(option).rank) % len(_OTHER_SYMBOLS)]
    return _LOOKS.get(option.action, Look("ink", symbol))


def figure(
    viewport: Viewport,
    framing: Framing,
    actions: list[Column],
    scenarios: list[Column],
    labels: dict[str, str],
    ceiling: float | None,
) -> Figure:
    """A point for each action and scenario. Those with `labels`, by name, stand out.

    The first action is leaving it alone, and `ceiling` is a chance at each drop.
    """
    points = [
        _Point(column, *map(framing.converted, (option.exceedance, option.total_cost)))
        for column in (*actions, *scenarios)
        if (option := column.option) and math.isfinite(option.total_cost.value)
    ]
    limit = [max(ceiling * framing.scale, _RAREST)] if ceiling else []
    risks = [math.log10(x) for x in (*(point.x for point in points), *limit)]
    room = max(0.4, 0.2 * (max(risks) - min(risks)))
    left, right = min(risks) - room, max(risks) + room
    costs = [point.cost.value for point in points]
    span = max(max(costs) - min(costs), 0.1 * abs(min(costs))) or 1
    low, high = min(costs) - 0.3 * span, max(costs) + 0.3 * span

    data = [
        _trace(viewport, framing, point, point.column in actions, point.column.name in labels)
        | {"uid": f"point{index}"}
        for index, point in enumerate(points)
    ]
    notes = _labels(viewport, points, labels, (right - left, high - low))
    shapes = [style.vertical(viewport.colour("muted"), points[0].x)]
    if limit:
        shapes.append(style.band(viewport.colour("critical", 0.08), limit[0], 10 ** (right + 1)))
        notes.append(style.corner_note(viewport, "Over the ceiling", 1, 0, "critical"))
    return style.figure(
        viewport,
        data,
        "trade-off",
        {},
        xaxis=_risk_axis(viewport, framing, left, right),
        yaxis=cost_axis(viewport, framing, low, high),
        shapes=shapes,
        annotations=notes,
        margin=style.margin(viewport, 2.4) | {"l": viewport.em(5.4)},
        showlegend=False,
    )


def cost_axis(viewport: Viewport, framing: Framing, low: float, high: float) -> Part:
    """For the total cost of one period."""
    title = f"Cost a {framing.period}" + " (< 0: gain)" * (not framing.is_money and low < 0)
    money = {"tickprefix": style.escaped(framing.units.currency), "exponentformat": "B"}
    return style.axis(viewport, title, range=[low, high], **money if framing.is_money else {})


def _risk_axis(viewport: Viewport, framing: Framing, left: float, right: float) -> Part:
    step = max(1, math.ceil((right - left) / (6 if framing.drops_per_year else 3.2)))
    factors = (1, 3) if right - left < 1.6 else (1,)
    rates = [factor * 10.0**power for power in range(-18 * step, 13, step) for factor in factors]
    # Below once, the round numbers are those of years or drops between events.
    rates = [rate if rate >= 1 else 1 / rounded(1 / rate, 1) for rate in rates]
    shown = [rate for rate in rates if left <= math.log10(rate) <= right]
    if framing.drops_per_year:
        title = "Catastrophes: years between them"
        texts = [wording.large(1 / rate) for rate in shown]
    else:
        title, shown = (
            f"Chance of a catastrophe at each {framing.drop}",
            [r for r in shown if r <= 1],
        )
        texts = [f"1 in {wording.large(1 / rate)}" for rate in shown]
    return style.axis(
        viewport, title, type="log", range=[left, right], tickvals=shown, ticktext=texts
    )


def _trace(
    viewport: Viewport, framing: Framing, point: _Point, is_action: bool, is_labelled: bool
) -> Part:
    """An option that is ruled out is hollow. A bound has a line all the way to the left."""
    column, risk, cost, x, option = (
        point.column,
        point.risk,
        point.cost,
        point.x,
        point.column.option,
    )
    assert option is not None
    symbol = look_of(option).symbol + "-open" * bool(option.objections) if is_action else "x-open"
    name, size = style.escaped(column.name), 15 if is_labelled else 10
    trace = style.points(viewport, column.role, name, x, cost.value, symbol, size)
    colour = {"color": viewport.colour(column.role, 0.6), "thickness": 1.5}
    below = x - max(risk.low, 1e-6 * _RAREST, 1e-15 * x) if risk.high > risk.low else 0
    words = framing.frequency(option.exceedance), style.escaped(framing.cost(option.total_cost))
    hover = f"{name}<br>{words[0]} ({provenance(risk)})<br>Total cost {words[1]}<extra></extra>"
    own = {"low_x": risk.low, "high_x": risk.high, "source": risk.source}
    export = {"columns": own | {"low_y": cost.low, "high_y": cost.high}}
    return trace | {
        "error_x": style.error_bars(viewport, max(risk.high - x, 0), below) | colour,
        "error_y": style.error_bars(viewport, cost.high - cost.value, cost.value - cost.low)
        | colour,
        "opacity": 1 if is_labelled else 0.45,
        "hovertemplate": hover,
        "meta": {
            "export": export | ({"x_name": "Catastrophes a year"} if framing.drops_per_year else {})
        },
    }


def _labels(
    viewport: Viewport, points: list[_Point], labels: dict[str, str], extent: tuple[float, float]
) -> list[Part]:
    """Each takes the nearest line above or below its point that no other label or point has."""
    labelled = [point for point in points if point.column.name in labels]
    places = [(math.log10(point.x), point.cost.value) for point in labelled]
    taken, notes = [(x / extent[0], y / extent[1]) for x, y in places], []
    for point, (x, y) in zip(labelled, places, strict=True):
        across, up = x / extent[0], y / extent[1]
        line = next(
            (
                line
                for line in (1, -1, 2, -2)
                if all(
                    abs(across - a) > _LABEL_WIDTH or abs(up + line * _LINE - b) > 0.8 * _LINE
                    for a, b in taken
                )
            ),
            3,
        )
        taken.append((across, up + line * _LINE))
        text = style.escaped(shorten(labels[point.column.name], _LABEL_LETTERS))
        place = {"yshift": viewport.em(1.4 * line), "bgcolor": viewport.colour("paper", 0.8)}
        notes.append(style.note(viewport, f"<b>{text}</b>", x, y, point.column.role, **place))
    return notes
