"""Cascade laws on log-log axes, with simulated points."""

import math
from dataclasses import dataclass
from enum import StrEnum

import numpy as np
from numpy.typing import ArrayLike

from btw_core._arrays import Floats
from btw_core.measures.formatting import number, percent
from btw_core.parameters import MODEL, Model, Quantity
from btw_core.simulation.histogram import Histogram
from btw_core.simulation.result import SimulationResult
from btw_core.theory.law import CascadeLaw

from . import style
from .style import Figure, Part, Viewport

_SHARES = np.linspace(0, 1, 64)
_LEAST_CUTOFF = 5  # A smaller one has no power law to cut off, and would cross the legend.
# The guide spans the sizes at which the law's own slope is within this share of the guide's.
_SLOPE_SLACK, _SHORTEST_GUIDE = 0.2, 4
_FLOOR = 1e-30  # Below any axis, even one that a drag is holding still.
_WORDS = {  # The x axis's title, then the quantity's name and symbol for the y axis's.
    Quantity.SIZE: ("Size s (topplings)", "size", "s"),
    Quantity.AREA: ("Area a (nodes that topple)", "area", "a"),
    Quantity.EXCESS: ("Size − area (repeat topplings)", "size − area", "x"),
}


class LawView(StrEnum):
    """How a law is plotted. The values name methods of a law and properties of a histogram."""

    PMF = "pmf"
    TAIL = "tail"


_SLOPES = {LawView.PMF: (-1.5, "−3/2"), LawView.TAIL: (-0.5, "−1/2")}


@dataclass(frozen=True)
class Curve:
    """One law to draw. `role` picks the colour; a `hidden` one waits in the legend."""

    name: str
    role: str
    law: CascadeLaw
    hidden: bool = False


def figure(
    viewport: Viewport,
    curves: list[Curve],
    histogram: Histogram | None,
    of: Quantity,
    view: LawView,
    note: str,
    marked: CascadeLaw | None = None,
) -> Figure:
    """Zero has no place on a log axis, so `note` speaks for it.

    The cutoff and the power law of the `marked` law of size are drawn, and hold for area too.
    """
    shown = [curve.law for curve in curves if not curve.hidden]
    simulated = [simulated_points(viewport, histogram, view)] if histogram else []
    ends = [(reach(law), float(getattr(law, view)(reach(law)))) for law in shown]
    ends += [(trace["x"][-1], trace["y"][-1]) for trace in simulated if trace["x"]]
    # Whole decades keep the axes still while a slider moves the curves.
    right = math.ceil(math.log10(max([10, *(x for x, _ in ends)])))
    bottom = math.floor(math.log10(min([1e-4, *(y for _, y in ends if y)])))

    guides = []
    if marked and of is not Quantity.EXCESS and _LEAST_CUTOFF <= marked.cutoff < 10.0**right:
        guides = [_cutoff(viewport, marked, view, right), *_power_law(viewport, marked, view)]

    title, quantity, symbol = _WORDS[of]
    chance = f"P({quantity} {'=' if view is LawView.PMF else '≥'} {symbol})"
    return style.figure(
        viewport,
        [law_line(viewport, curve, view, 10.0**right) for curve in curves]
        + [line for line, _ in guides]
        + simulated,
        f"{of} {view}",
        style.LEGEND_IN_CORNER,
        xaxis=style.log_axis(viewport, title, -0.02 * right, right),
        yaxis=style.log_axis(viewport, chance, bottom, -0.02 * bottom),
        annotations=[
            style.corner_note(viewport, note, 1, 1, "ink"),
            *(label for _, label in guides),
        ],
    )


def facts(
    law: CascadeLaw | None,
    excess: CascadeLaw | None,
    result: SimulationResult | None,
    model: str = "",
) -> str:
    """What the plot cannot show: size 0, the mean and cutoff of the size `law`, and no `excess`.

    The heading names the `model` that both laws come from.
    """
    zero, mean = ([percent(float(law.pmf(0)))], [number(law.mean)]) if law else ([], [])
    if result:
        zero.append(f"simulated {percent(1 - result.mu.value)}")
        mean += [f"simulated {number(result.mean().value)}"] if result.has_seen_tail() else []
    cutoff = [number(law.cutoff, 2)] if law else []
    lines = {"Size 0": zero, "Mean per drop": mean, "Cutoff": cutoff}
    if excess:
        lines = {"Size 0": zero, "Size = area": [percent(float(excess.pmf(0)))]}
    rows = [f"{name}: {', '.join(parts)}" for name, parts in lines.items() if parts]
    if law and model:
        kind = "solution" if model == Model.EXACT else "model"
        rows.insert(0, f"<b>{MODEL.options[Model(model)]} {kind}</b>")
    return "<br>".join(rows)


def law_line(viewport: Viewport, curve: Curve, view: LawView, right: float) -> Part:
    """A law from 1 until it has left the plot."""
    x = _whole_sizes(min(right, 4 * reach(curve.law)))
    y = getattr(curve.law, view)(x)
    width = 2.4 if curve.role == "mechanistic" else 1.8
    trace = style.line(viewport, curve.role, curve.name, x[y > 0], y[y > 0], width)
    hover = {"hovertemplate": "%{x:,}: %{y:.3g}<extra>%{fullData.name}</extra>"}
    return trace | hover | {"visible": "legendonly" if curve.hidden else True}


def _whole_sizes(largest: float) -> Floats:
    """From 1 up, evenly on a log axis. `geomspace` would take as long as the law itself."""
    return np.unique(np.rint(largest**_SHARES))


def simulated_points(
    viewport: Viewport, histogram: Histogram, view: LawView, name: str = "Simulated"
) -> Part:
    """Log-binned points with their standard errors; empty bins are left out."""
    binned = histogram.log_binned()
    estimate, first, last = getattr(binned, view), binned.edges[:-1], binned.edges[1:] - 1
    seen = (binned.counts > 0) & (first > 0)
    x = np.sqrt(first * last.astype(float)) if view is LawView.PMF else first
    y, error = estimate.value[seen], estimate.error[seen]
    return style.points(viewport, "simulated", name, x[seen], y, size=5.5) | {
        # A bar that reached 0 would plunge off the log axis.
        "error_y": style.error_bars(viewport, error, np.minimum(error, 0.9 * y)),
        "hovertemplate": "%{x:,.0f}: %{y:.3g} ± %{error_y.array:.1g}<extra>Simulated</extra>",
    }


def reach(law: CascadeLaw) -> float:
    """About where the law has fallen four decades below its power law."""
    return float(math.ceil(min(9 * law.cutoff + 4, 1e15)))


def _cutoff(viewport: Viewport, law: CascadeLaw, view: LawView, right: int) -> tuple[Part, Part]:
    """A line up to the law, and its label on whichever side has room."""
    cutoff, at = law.cutoff, math.log10(law.cutoff)
    top = float(getattr(law, view)(round(cutoff)))
    side = "right" if right > 3 and at > 0.58 * right else "left"
    place: Part = {"xanchor": side, "align": side, "yref": "y domain", "yanchor": "bottom"}
    place |= {"xshift": 3 if side == "left" else -3, "bgcolor": viewport.colour("paper", 0.75)}
    meaning = "rare beyond" if viewport.narrow else "exponentially<br>rare beyond"
    label = style.note(viewport, f"Cutoff:<br>{meaning}", at, 0, **place)
    return _guide(viewport, "Cutoff", [cutoff, cutoff], [_FLOOR, top]), label


def _power_law(viewport: Viewport, law: CascadeLaw, view: LawView) -> list[tuple[Part, Part]]:
    """A line just under the law's straight stretch, with its label, if there is such a stretch."""
    slope, spoken = _SLOPES[view]
    x = _whole_sizes(law.cutoff)
    y = getattr(law, view)(x)
    slopes = np.diff(np.log(y)) / np.diff(np.log(x))
    (near,) = np.nonzero(np.abs(slopes / slope - 1) <= _SLOPE_SLACK)
    if not near.size or x[near[-1] + 1] < _SHORTEST_GUIDE * x[near[0]]:
        return []
    ends = x[[near[0], near[-1] + 1]]
    # The gap grows with the axis, so that it looks the same.
    gap = (10 * law.cutoff) ** (0.11 * slope)
    heights = gap * y[near[0]] * (ends / ends[0]) ** slope
    across, up = float(np.log10(ends).mean()), float(np.log10(heights).mean())
    place = {"xanchor": "right", "align": "right", "yanchor": "top"}
    label = style.note(viewport, f"Power law:<br>slope {spoken}", across, up, **place)
    return [(_guide(viewport, "Power law", ends, heights), label | {"name": style.ASIDE})]


def _guide(viewport: Viewport, name: str, x: ArrayLike, y: ArrayLike) -> Part:
    """A trace, since a drag can move one. It is no data, so it is not listed or exported."""
    line = style.line(viewport, "muted", name, x, y, 1)
    return line | style.UNLISTED | {"meta": {"export": False}}
