"""A meeting's exceedance curves, and its cost curve checked by simulation."""

import math
from dataclasses import dataclass

import numpy as np

from btw_core.decision.advice import Advice
from btw_core.decision.optimum import CostCurve
from btw_core.decision.scenario import Appraisal
from btw_core.parameters import MODEL
from btw_core.simulation.estimate import Estimate

from ..comparison import Column
from ..framings import Framing
from . import style
from .cost import cost_window
from .distribution import Curve, law_line, reach
from .style import Figure, Look, Part

_HOVER = {"hovertemplate": "μ = %{x:.3g}: %{y:.4g}<extra>%{fullData.name}</extra>"}


@dataclass(frozen=True)
class Check:
    """A simulated cost. Unless `trusted`, the sample has not seen the tail that drives it."""

    mu: float
    cost: Estimate[float]
    trusted: bool


def exceedance(look: Look, words: Framing, columns: list[Column], threshold: float) -> Figure:
    """The chance that one drop sets off at least each size."""
    curves = [
        Curve(style.escaped(column.name), column.role, column.appraisal.state.law("size"))
        for column in columns
        if isinstance(column.appraisal, Appraisal)
    ]
    ends = [reach(curve.law) for curve in curves]
    right = math.ceil(math.log10(max(10, *ends, min(1.2 * threshold, 100 * max(ends)))))
    lowest = min(float(curve.law.tail(end)) for curve, end in zip(curves, ends, strict=True))
    bottom = math.floor(math.log10(min(max(lowest, 1e-20), 1e-8)))
    data = [
        law_line(look, c, "tail", 10.0**right) | {"uid": c.role.replace(" ", "")} for c in curves
    ]
    marked = 1 <= threshold <= 10**right
    place = {"yref": "y domain", "xanchor": "right", "yanchor": "top"}
    return style.figure(
        look,
        data,
        "exceedance",
        style.LEGEND_IN_CORNER,
        xaxis=style.log_axis(
            look, f"Size of {words.cascade} ({words.topplings})", -0.02 * right, right
        ),
        yaxis=style.log_axis(
            look, f"Chance of at least this, each {words.drop}", bottom, -0.02 * bottom
        ),
        shapes=[style.vertical(look.colour("critical"), threshold)] if marked else [],
        annotations=[style.note(look, "Catastrophe", math.log10(threshold), 1, "critical", **place)]
        if marked
        else [],
    )


def cost_check(
    look: Look, words: Framing, model: str, curve: CostCurve, advice: Advice, checks: list[Check]
) -> Figure:
    """The model's cost before any price of force, with the μ that are ruled out in grey."""
    data = [style.line(look, model, MODEL.options[model], curve.mu, curve.cost, 2.4) | _HOVER]
    shapes = []
    edges = [0.0, *np.ravel(advice.allowed).tolist(), 1.0]
    for low, high in zip(edges[::2], edges[1::2], strict=True):
        if high - low > 2e-4:
            shapes.append(style.band(look.colour("uncontrolled", 0.18), low, high))
    notes = []
    if best := advice.best:
        shapes.append(style.band(look.colour(model, 0.12), *best.nearly_as_good))
        shapes.append(style.vertical(look.colour(model), best.mu))
        side = "left" if best.mu < 0.7 else "right"
        place = {"yref": "y domain", "yanchor": "top", "xanchor": side}
        notes.append(style.note(look, "Recommended", best.mu, 1, "ink", **place))

    window = cost_window(curve)
    data += check_points(look, checks, "Tail not seen")
    lowest = min((check.cost.value for check in checks), default=window[1])
    window[0] = min(window[0], lowest - 0.05 * (window[1] - window[0]))
    return style.figure(
        look,
        data,
        "check",
        style.LEGEND_ABOVE,
        xaxis=style.axis(look, f"{words.cascade.capitalize()} chance μ", range=[-0.02, 1.02]),
        yaxis=style.axis(look, f"Cost of a {words.drop} (below 0: gain)", range=window),
        shapes=shapes,
        annotations=notes,
        margin=style.margin(look, legend_rows=1 + look.cramped),
        showlegend=True,
    )


def check_points(look: Look, checks: list[Check], untrusted_name: str) -> list[Part]:
    """Trusted costs get error bars; the others are hollow and get none."""
    traces = []
    for trusted, name, symbol in (
        (True, "Simulated", "circle"),
        (False, untrusted_name, "circle-open"),
    ):
        if kind := [check for check in checks if check.trusted == trusted]:
            costs = [check.cost.value for check in kind]
            trace = style.points(look, "simulated", name, [c.mu for c in kind], costs, symbol, 8)
            bars = {"error_y": style.error_bars(look, [c.cost.error for c in kind])}
            traces.append(trace | _HOVER | (bars if trusted else {}))
    return traces
