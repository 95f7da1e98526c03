"""Expected cost against μ, as in Fig. 3, beside the shapes of the cost functions."""

from dataclasses import dataclass

import numpy as np

from btw_app.layouts.components.formatting import number
from btw_app.layouts.settings.pile import COST
from btw_core._arrays import Floats
from btw_core.decision.cost import Cost, TippingCost
from btw_core.decision.optimum import CostCurve

from . import style
from .style import Figure, Part, Viewport

NAMES = {str(kind): label for kind, label in COST.options.items()}
HOVER = {"hovertemplate": "μ = %{x:.3g}: %{y:.4g}<extra>%{fullData.name}</extra>"}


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
) -> Figure:
    """`current` and `uncontrolled` are (μ, cost) under the chosen cost function."""
    window, other_window = cost_window(chosen.curve), cost_window(other.curve)
    joint = [min(window[0], other_window[0]), max(window[1], other_window[1])]
    shared = np.ptp(joint) < 3 * min(np.ptp(window), np.ptp(other_window))
    window = joint if shared else window

    second = _curve(viewport, model, other, chosen=False)
    data = _curve(viewport, model, chosen, chosen=True)
    data += [trace | {"yaxis": "y" if shared else "y2"} for trace in second]
    marks = (
        [_mark(viewport, "uncontrolled", "No control", uncontrolled, "square", 9)]
        if uncontrolled
        else []
    )
    if current:
        marks.append(_mark(viewport, "ink", "Now", current, "circle-open", 14))
    label = f"μ* = {number(chosen.curve.mu_star)}" + (" (end)" if chosen.curve.end else "")
    anchor = (
        "left"
        if chosen.curve.mu_star < 0.15
        else "right"
        if chosen.curve.mu_star > 0.85
        else "center"
    )
    star = (chosen.curve.mu_star, chosen.curve.cost_at_mu_star)

    edge = (0.77 if shared else 0.67) - (0.07 if viewport.cramped else 0)
    title = "Cost a drop (< 0: gain)" if shared else f"{NAMES[chosen.cost.name]} cost"
    layout: Part = {
        "xaxis": style.axis(viewport, "Cascade chance μ", range=[-0.02, 1.02], domain=[0, edge]),
        "yaxis": style.axis(viewport, title, range=window),
        "annotations": [
            style.note(
                viewport,
                label,
                *star,
                "ink",
                xanchor=anchor,
                yanchor="top",
                yshift=-viewport.em(0.5),
            )
        ],
        "shapes": [style.vertical(mark["marker"]["color"], *mark["x"]) for mark in marks],
        "margin": style.margin(viewport, legend_rows=1 + viewport.cramped),
        # A click sets μ, so the double click that undoes a zoom is not to be had.
        "clickanywhere": True,
        "dragmode": False,
    }
    if current and current[1] > window[1]:
        text, side = f"↑ {number(current[1])}", "left" if current[0] < 0.8 else "right"
        above = {"yref": "y domain", "yanchor": "top", "bgcolor": viewport.colour("paper", 0.85)}
        layout["annotations"].append(
            style.note(viewport, text, current[0], 1, "ink", xanchor=side, **above)
        )
    if not shared:
        beside = {"overlaying": "y", "side": "right", "showgrid": False, "tickmode": "auto"}
        title = f"{NAMES[other.cost.name]} cost"
        layout["yaxis2"] = style.axis(viewport, title, range=other_window, **beside)
    data += _shapes(viewport, model, chosen.cost, other.cost)
    hidden = {"visible": False, "fixedrange": True}
    layout["xaxis3"] = hidden | {
        "domain": [0.8 if viewport.cramped else 0.82, 1],
        "range": [0, 1],
        "anchor": "y3",
    }
    layout["yaxis3"] = hidden | {"range": [-0.05, 3.25], "anchor": "x3"}
    return style.figure(viewport, data + marks, chosen.cost.name, style.LEGEND_ABOVE, **layout)


def cost_window(curve: CostCurve) -> list[float]:
    """The dip and the rise after it. Towards μ = 0 the cost can soar, and is let off the top."""
    low = curve.cost_at_mu_star
    high = float(curve.cost[curve.mu >= min(curve.mu_star, 0.3 * curve.mu[-1])].max())
    span = max(high - low, 0.1 * abs(low), 1e-3)
    return [low - 0.2 * span, low + 1.15 * span]


def _line(viewport: Viewport, model: str, name: str, x: Floats, y: Floats, chosen: bool) -> Part:
    trace = style.line(viewport, model, name, x, y, 2.6 if chosen else 1.4)
    trace["line"]["dash"] = "solid" if chosen else "4px,3px"
    return trace


def _curve(viewport: Viewport, model: str, priced: PricedCost, chosen: bool) -> list[Part]:
    name, curve = NAMES[priced.cost.name], priced.curve
    # With its minimum among the points, the line passes through the star.
    index = np.searchsorted(curve.mu, curve.mu_star)
    mu = np.insert(curve.mu, index, curve.mu_star)
    cost = np.insert(curve.cost, index, curve.cost_at_mu_star)
    star = style.points(
        viewport, model, f"μ*, {name.lower()}", mu[index], cost[index], "star", 15 if chosen else 10
    )
    return [
        _line(viewport, model, name, mu, cost, chosen) | HOVER,
        star | HOVER | {"showlegend": False},
    ]


def _mark(
    viewport: Viewport, role: str, name: str, point: tuple[float, float], symbol: str, size: float
) -> Part:
    return style.points(viewport, role, name, *point, symbol, size) | HOVER


def _shapes(viewport: Viewport, model: str, chosen: Cost, other: Cost) -> list[Part]:
    """What one cascade costs, as two sketches scaled into one pair of hidden axes."""
    traces, captions = [], {}
    for cost in (chosen, other):
        if isinstance(cost, TippingCost):
            base, sizes = 0.0, np.array([1.0, cost.s_tip, 2 * cost.s_tip])
            captions[base] = f"tip at {number(cost.s_tip)}"
        else:
            base, sizes = 1.7, np.linspace(1, 1000, 25)
            captions[base] = f"size<sup>{number(cost.alpha)}</sup>"
        costs = cost(sizes)
        heights = base + costs / (costs.max() or 1)
        trace = _line(
            viewport, model, f"{NAMES[cost.name]} shape", sizes / sizes[-1], heights, cost is chosen
        )
        exported = {"x": sizes.tolist(), "y": costs.tolist(), "x_name": "Size", "y_name": "Cost"}
        hover = "Size %{customdata[0]:,.0f} costs %{customdata[1]:,.4~g}<extra></extra>"
        traces.append(
            trace
            | {
                "customdata": np.column_stack([sizes, costs]).tolist(),
                "hovertemplate": hover,
                "meta": {"export": exported},
            }
        )
    gap = np.nan
    frames = style.line(
        viewport, "axis", "Frames", [0, 0, 1, gap] * 2, [1, 0, 0, gap, 2.7, 1.7, 1.7, gap], 1
    )
    texts, heights = ["Cost by size", *captions.values()], np.array([3.3, *captions]) - 0.05
    words = style.labels(viewport, texts, [0.5] * 3, heights, "bottom center")
    placed = {"xaxis": "x3", "yaxis": "y3", "showlegend": False, "cliponaxis": False}
    return [
        trace | placed
        for trace in (frames | {"hoverinfo": "skip", "meta": {"export": False}}, words, *traces)
    ]
