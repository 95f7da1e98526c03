"""Expected cost against μ, as in Fig. 3, with the limit and the shapes of the cost functions."""

from bisect import bisect_left
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from btw_app.layouts.settings.pile import COST
from btw_core.advice.search import CostCurve
from btw_core.measures.cost import Cost, TippingCost
from btw_core.measures.formatting import number

from . import style
from .style import ANSWER, Figure, Part, Viewport

NAMES = {str(kind): label for kind, label in COST.options.items()}
HOVER = {"hovertemplate": "μ = %{x:.3g}: %{y:.4g}<extra>%{fullData.name}</extra>"}
COST_TITLE = "Cost a drop (< 0: gain)"
_MARKS = {"No control": ("uncontrolled", "square", 9), "Now": ("ink", "circle-open", 14)}
_INSET = {"xaxis": "x3", "yaxis": "y3", "showlegend": False, "cliponaxis": False}
_SKETCHED_SIZES = np.linspace(1, 1000, 25)

# A vertical line with this stops short of the limit's note.
ABOVE_NOTE = {"y0": 0.09}


@dataclass(frozen=True)
class PricedCost:
    """A cost function with its curve."""

    cost: Cost
    curve: CostCurve


def figure(
    viewport: Viewport,
    model: str,
    chosen: PricedCost,
    other: PricedCost,
    current: tuple[float, float] | None,
    uncontrolled: tuple[float, float] | None,
    limit: CostCurve | None = None,
) -> Figure:
    """`current` and `uncontrolled` are (μ, cost) under the chosen cost function, as is `limit`."""
    window, other_window = cost_window(chosen.curve), cost_window(other.curve)
    joint = [min(window[0], other_window[0]), max(window[1], other_window[1])]
    shared = np.ptp(joint) < 3 * min(np.ptp(window), np.ptp(other_window))
    window = joint if shared else window
    if limit:
        # A limit far below is cut off, so that the curve keeps a third of the plot's height.
        window = widened(window, max(limit.cost_at_mu_star, 2.5 * window[0] - 1.5 * window[1]))

    name = NAMES[chosen.cost.name]
    second = curve_traces(viewport, model, other.curve, NAMES[other.cost.name], chosen=False)
    data = curve_traces(viewport, model, chosen.curve, name)
    data += [trace | {"yaxis": "y" if shared else "y2"} for trace in second]
    points = {"No control": uncontrolled, "Now": current}
    marks = [mark(viewport, label, point) for label, point in points.items() if point]
    shapes = [style.vertical(trace["marker"]["color"], *trace["x"]) for trace in marks]
    if limit:
        data.append(limit_line(viewport, limit, f"Limit of any controller, {name.lower()}"))
        shapes = [below_limit(viewport, limit, window), *(line | ABOVE_NOTE for line in shapes)]
    data += _cost_sketches(viewport, model, chosen.cost, other.cost) + marks
    notes = [_star_label(viewport, chosen.curve, has_limit=limit is not None)]
    notes += off_the_top(viewport, current, window) if current else []

    drawn = against_mu(viewport, data, chosen.cost.name, window, annotations=notes, shapes=shapes)
    layout = drawn["layout"]
    layout["xaxis"]["domain"] = [0, (0.77 if shared else 0.67) - (0.07 if viewport.cramped else 0)]
    if not shared:
        layout["yaxis"]["title"]["text"] = f"{name} cost"
        beside = {"overlaying": "y", "side": "right", "showgrid": False, "tickmode": "auto"}
        title = f"{NAMES[other.cost.name]} cost"
        layout["yaxis2"] = style.axis(viewport, title, range=other_window, **beside)
    hidden, left = {"visible": False, "fixedrange": True}, 0.8 if viewport.cramped else 0.82
    layout["xaxis3"] = hidden | {"domain": [left, 1], "range": [0, 1], "anchor": "y3"}
    layout["yaxis3"] = hidden | {"range": [-0.05, 3.25], "anchor": "x3"}
    return drawn


def against_mu(
    viewport: Viewport, data: list[Part], revision: str, window: list[float], **layout: Any
) -> Figure:
    """Costs within the window against μ, on a plot where a click sets μ."""
    layout["xaxis"] = style.axis(viewport, "Cascade chance μ", range=[-0.02, 1.02])
    layout["yaxis"] = style.axis(viewport, COST_TITLE, range=window)
    # Zooming is off, because the double click that undoes it would set μ.
    layout |= {"clickanywhere": True, "dragmode": False}
    rows = 1 + viewport.cramped
    return style.figure(viewport, data, revision, style.LEGEND_ABOVE, rows, **layout)


def _star_label(viewport: Viewport, curve: CostCurve, *, has_limit: bool) -> Part:
    mu, cost = curve.mu_star, curve.cost_at_mu_star
    text = f"μ* = {number(mu)}" + (" (end)" if curve.end else "")
    side = "left" if mu < 0.15 else "right" if mu > 0.85 else "center"
    below = {"xanchor": side, "yanchor": "top", "yshift": -viewport.em(0.5), "borderpad": 0}
    # The limit may run just beneath the dip.
    ground = viewport.colour("paper", 0.75) if has_limit else style.CLEAR
    return style.note(viewport, text, mu, cost, "ink", bgcolor=ground, name=ANSWER, **below)


def cost_window(curve: CostCurve) -> list[float]:
    """A range of costs around the minimum. Towards μ = 0 the curve may leave it at the top."""
    low = curve.cost_at_mu_star
    high = float(curve.cost[curve.mu >= min(curve.mu_star, 0.3 * curve.mu[-1])].max())
    span = max(high - low, 0.1 * abs(low), 1e-3)
    return [low - 0.2 * span, low + 1.15 * span]


def widened(window: list[float], lowest: float) -> list[float]:
    """The window, lowered if need be to hold this cost with room for a note beneath it."""
    return [min(window[0], lowest - 0.14 * (window[1] - lowest)), window[1]]


def off_the_top(viewport: Viewport, point: tuple[float, float], window: list[float]) -> list[Part]:
    """An arrow with the cost of a point above the window, or nothing if it is not."""
    mu, cost = point
    if cost <= window[1]:
        return []
    above = {"yref": "y domain", "yanchor": "top", "bgcolor": viewport.colour("paper", 0.85)}
    side = "left" if mu < 0.8 else "right"
    return [style.note(viewport, f"↑ {number(cost)}", mu, 1, "ink", xanchor=side, **above)]


def limit_line(viewport: Viewport, limit: CostCurve, full_name: str) -> Part:
    """The limit against μ. `limit_note` labels it, and `full_name` is for hovers and downloads."""
    line = style.line(viewport, "limit", "Limit", *_through_minimum(limit), 1.6)
    return line | {
        "hovertemplate": HOVER["hovertemplate"].replace("%{fullData.name}", full_name),
        "meta": {"export": {"series": full_name}, ANSWER: True},
        "showlegend": False,
    }


def below_limit(viewport: Viewport, limit: CostCurve, window: list[float]) -> Part:
    """The costs that no controller can reach, in grey."""
    mu, cost = _through_minimum(limit)
    # Browsers drop a shape that reaches very far off the plot.
    ceiling = window[1] + 20 * (window[1] - window[0])
    cost = [min(value, ceiling) for value in cost]
    # The floor is far down too, for the axis that a drag holds while the window moves.
    floor = min(window[0], limit.cost_at_mu_star) - 20 * (window[1] - window[0])
    corners = [(mu[0], floor), *zip(mu, cost, strict=True), (mu[-1], floor)]
    path = "M" + "L".join(f"{x:.6f},{y:.6f}" for x, y in corners) + "Z"
    fill = viewport.colour("uncontrolled", 0.16)
    region = {"type": "path", "path": path, "fillcolor": fill, "line": {"width": 0}}
    return region | {"layer": "below", "name": ANSWER}


def limit_note(viewport: Viewport, limit: CostCurve | None, of: Cost | None = None) -> Part:
    """The limit's lowest value, or why there is none. Give the cost that it is `of` if two show."""
    if limit is None:
        return style.corner_note(viewport, "Limit not drawn: cost not convex", 1, 0)
    name = "Limit" if of and viewport.cramped else "Limit of any controller"
    which = f" ({NAMES[of.name].lower()})" if of else ""
    text = f"{name}{which}: {number(limit.cost_at_mu_star)}"
    return style.corner_note(viewport, text, 1, 0, "limit") | {"name": ANSWER}


def _through_minimum(curve: CostCurve) -> tuple[list[float], list[float]]:
    """With its minimum among the points, a line passes through its star."""
    mus, costs = curve.mu.tolist(), curve.cost.tolist()
    index = bisect_left(mus, curve.mu_star)
    mus.insert(index, curve.mu_star)
    costs.insert(index, curve.cost_at_mu_star)
    return mus, costs


def _line(
    viewport: Viewport, model: str, name: str, x: ArrayLike, y: ArrayLike, chosen: bool
) -> Part:
    trace = style.line(viewport, model, name, x, y, 2.6 if chosen else 1.4)
    trace["line"]["dash"] = "solid" if chosen else "4px,3px"
    return trace


def curve_traces(
    viewport: Viewport, model: str, curve: CostCurve, name: str, *, chosen: bool = True
) -> list[Part]:
    """A model's line, and the star at its minimum."""
    mu, cost = _through_minimum(curve)
    best = curve.mu_star, curve.cost_at_mu_star
    star = style.points(viewport, model, f"μ*, {name.lower()}", *best, "star", 15 if chosen else 10)
    shared = HOVER | {"meta": {ANSWER: True, "aside": not chosen}}  # opening.js hides an aside.
    return [
        _line(viewport, model, name, mu, cost, chosen) | shared,
        star | shared | {"showlegend": False},
    ]


def mark(viewport: Viewport, name: str, point: tuple[float, float]) -> Part:
    """The (μ, cost) that is named "No control" or "Now"."""
    role, symbol, size = _MARKS[name]
    return style.points(viewport, role, name, *point, symbol, size) | HOVER


def _cost_sketches(viewport: Viewport, model: str, chosen: Cost, other: Cost) -> list[Part]:
    """What one cascade costs, as two sketches scaled into one pair of hidden axes."""
    captions = ["Cost by size", _caption(chosen), _caption(other)]
    heights = [height - 0.05 for height in (3.3, _base(chosen), _base(other))]
    words = style.labels(viewport, captions, [0.5] * 3, heights, "bottom center") | _INSET
    sketches = [_sketch(viewport, model, cost, cost is chosen) for cost in (chosen, other)]
    return [_frames(viewport), words, *sketches]


def _caption(cost: Cost) -> str:
    if isinstance(cost, TippingCost):
        return f"tip at {number(cost.s_tip)}"
    return f"size<sup>{number(cost.alpha)}</sup>"


def _base(cost: Cost) -> float:
    return 0.0 if isinstance(cost, TippingCost) else 1.7


@lru_cache(maxsize=1024)
def _sketch(viewport: Viewport, model: str, cost: Cost, is_chosen: bool) -> Part:
    sizes = _SKETCHED_SIZES
    if isinstance(cost, TippingCost):
        sizes = np.array([1.0, cost.s_tip, 2 * cost.s_tip])
    costs = cost(sizes)
    heights, name = _base(cost) + costs / (costs.max() or 1), f"{NAMES[cost.name]} shape"
    exported = {"x": sizes.tolist(), "y": costs.tolist(), "x_name": "Size", "y_name": "Cost"}
    details = {
        "customdata": list(map(list, zip(exported["x"], exported["y"], strict=True))),
        "hovertemplate": "Size %{customdata[0]:,.0f} costs %{customdata[1]:,.4~g}<extra></extra>",
        "meta": {"export": exported},
    }
    return _line(viewport, model, name, sizes / sizes[-1], heights, is_chosen) | details | _INSET


@lru_cache(maxsize=32)
def _frames(viewport: Viewport) -> Part:
    gap = np.nan
    x, y = [0, 0, 1, gap] * 2, [1, 0, 0, gap, 2.7, 1.7, 1.7, gap]
    frames = style.line(viewport, "axis", "Frames", x, y, 1)
    return frames | style.UNLISTED | {"meta": {"export": False}} | _INSET
