"""The chart of cost against the risk of a catastrophe."""

import math
from textwrap import wrap
from typing import NamedTuple

from btw_app.layouts.figures import style
from btw_app.layouts.figures.style import Figure, Part, Viewport
from btw_core.advice.lever import Action
from btw_core.advice.option import Option, proposal_of
from btw_core.advice.recommendation import Recommendation
from btw_core.measures import wording
from btw_core.measures.sourced import provenance

from .comparison import Column
from .framings import Framing

_LEGEND_LETTERS = 20  # A longer name would run into the next column.
_RAREST = 1e-15


class Look(NamedTuple):
    """The colour and the marker of an action."""

    role: str
    symbol: str


_LOOKS: dict[str, Look] = {
    Action.ALONE: Look("uncontrolled", "circle"),
    Action.CONTROL: Look("control", "square"),
    Action.PROTECT: Look("protect", "diamond"),
    Action.AIM: Look("aim", "star"),
    Action.COMBINED: Look("combined", "hexagon"),
}
_OTHER_SYMBOLS = "triangle-up", "pentagon", "triangle-down", "bowtie"


def look_of(option: Option) -> Look:
    """A lever without a look of its own is drawn in ink, and told from the next by its marker."""
    symbol = _OTHER_SYMBOLS[proposal_of(option).rank % len(_OTHER_SYMBOLS)]
    return _LOOKS.get(option.action, Look("ink", symbol))


def figure(
    viewport: Viewport,
    framing: Framing,
    advice: Recommendation,
    actions: list[Column],
    scenarios: list[Column],
    ceiling: float | None,
) -> Figure:
    """A point for each action and comparable scenario. `ceiling` is a chance at each drop."""
    drawn = [(c, c.option) for c in (*scenarios, *actions) if c.option and _is_finite(c.option)]
    chances = [_chance(option) for _, option in drawn]
    chances += [max(ceiling, _RAREST)] if ceiling else []
    left, right = math.log10(min(chances)), math.log10(max(chances))
    room = max(0.5, 0.14 * (right - left))
    left, right = left - room, min(right + room, 0.2)
    costs = [option.total_cost.value for _, option in drawn]
    span = max(max(costs) - min(costs), 0.1 * abs(min(costs)), 0.01)

    data, names = list[Part](), set[str]()
    for column, option in drawn:
        is_action = column in actions
        name = column.name.removesuffix(", safer") if is_action else column.name
        trace = _point(
            viewport, column, option, look_of(option).symbol if is_action else "x-thin-open"
        )
        trace["opacity"] = 0.4 if option.objections and not is_action else 1
        trace |= {"uid": f"point{len(data)}", "legendrank": 1 if is_action else 2}
        if len(name) > _LEGEND_LETTERS:
            trace["name"] = "<br>".join(map(style.escaped, wrap(name, _LEGEND_LETTERS)))
            trace["meta"]["export"]["series"] = column.name
        data.append(trace | {"showlegend": not (is_action and name in names)})
        names |= {name} if is_action else set()
    shapes = [style.vertical(viewport.colour("muted"), _chance(advice.alone))]
    notes = _labels(viewport, advice)
    if ceiling:
        shapes.append(style.band(viewport.colour("critical", 0.08), max(ceiling, _RAREST), 10))
        notes.append(style.corner_note(viewport, "Over the ceiling", 1, 1, "critical"))
    step = max(1, math.ceil((right - left) / (3 if viewport.narrow else 4)))
    powers = [power for power in range(0, -17, -step) if left <= power <= right]
    ticks = {
        "tickvals": [10.0**power for power in powers],
        "ticktext": [f"1 in {wording.large(10.0**-power)}" for power in powers],
    }
    across = 2 if viewport.cramped else 3
    listed = sorted((t for t in data if t["showlegend"]), key=lambda trace: trace["legendrank"])
    lines = [1 + trace["name"].count("<br>") for trace in listed]
    rows = sum(max(lines[first : first + across]) for first in range(0, len(lines), across))
    title = f"Chance of a catastrophe at each {framing.drop}"
    return style.figure(
        viewport,
        data,
        "trade-off",
        style.LEGEND_ABOVE | {"entrywidth": 0.99 / across, "entrywidthmode": "fraction"},
        xaxis=style.axis(viewport, title, type="log", range=[left, right], **ticks),
        yaxis=style.axis(
            viewport,
            f"Total cost a {framing.drop} (below 0: gain)",
            range=[min(costs) - 0.2 * span, max(costs) + 0.12 * span],
        ),
        shapes=shapes,
        annotations=notes,
        margin=style.margin(viewport, 2, legend_rows=rows),
        showlegend=True,
    )


def _is_finite(option: Option) -> bool:
    return math.isfinite(option.total_cost.value)


def _chance(option: Option) -> float:
    return max(option.exceedance.value, _RAREST)


def _point(viewport: Viewport, column: Column, option: Option, symbol: str) -> Part:
    """An option that is ruled out is hollow. A bound has a line all the way to the left."""
    chance, cost, x = option.exceedance, option.total_cost, _chance(option)
    symbol += "-open" * bool(option.objections and not symbol.endswith("open"))
    name = style.escaped(column.name)
    size = 19 if symbol.startswith("circle") else 12  # An action that changes little lies on it.
    trace = style.points(viewport, column.role, name, x, cost.value, symbol, size)
    colour = {"color": viewport.colour(column.role, 0.6), "thickness": 1.5}
    below = x - max(chance.low, 1e-6 * _RAREST, 1e-15 * x) if chance.high > chance.low else 0
    words = f"{wording.odds(chance)} ({provenance(chance)})<br>Total cost {wording.amount(cost)}"
    own = {"low_x": chance.low, "high_x": chance.high, "source": chance.source}
    return trace | {
        "error_x": style.error_bars(viewport, max(chance.high - x, 0), below) | colour,
        "error_y": style.error_bars(viewport, cost.high - cost.value, cost.value - cost.low)
        | colour,
        "hovertemplate": f"{name}<br>{words}<extra></extra>",
        "meta": {"export": {"columns": own | {"low_y": cost.low, "high_y": cost.high}}},
    }


def _labels(viewport: Viewport, advice: Recommendation) -> list[Part]:
    notes = []
    best = "Advised" if advice.too_close else "Cheapest"
    for option, text in ((advice.best, best), (advice.safer, "No riskier")):
        if option and _is_finite(option):
            x = math.log10(_chance(option))
            place = {"yanchor": "top", "yshift": -viewport.em(0.7)}
            if advice.safer:  # The cheapest is the one on the right.
                side = 1 if option is advice.best else -1
                place |= {"xshift": side * viewport.em(1.2)}
            notes.append(
                style.note(viewport, f"<b>{text}</b>", x, option.total_cost.value, "ink", **place)
            )
    return notes
