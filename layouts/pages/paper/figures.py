"""The figures that only `/paper` has."""

import math
from typing import NamedTuple

import numpy as np

from btw_app.layouts.figures import distribution, style
from btw_app.layouts.figures.distribution import Curve, LawView
from btw_app.layouts.figures.style import Figure, Part, Viewport
from btw_core.advice.search import CostCurve
from btw_core.measures.formatting import number
from btw_core.paper.confined import Ball
from btw_core.paper.neighbours import Neighbourhood
from btw_core.parameters import Quantity
from btw_core.simulation.result import SimulationResult
from btw_core.theory.state import State

from .tables import BALL_NAMES

_SYMBOLS = ("square", "circle-open", "diamond")
_SIZE_COLOURS = ("scenario 1", "uncontrolled", "scenario 3")


class SizeCase(NamedTuple):
    """One of Fig. 1's three controls."""

    name: str
    mechanistic: State
    intermediate: State
    result: SimulationResult | None


def sizes(viewport: Viewport, cases: list[SizeCase]) -> Figure:
    """Fig. 1. Colour tells the controls apart, and dashes the models."""
    curves = [
        Curve(f"{state.model.capitalize()}, {case.name}", state.model, state.law("size"))
        for case in cases
        for state in (case.mechanistic, case.intermediate)
    ]
    figure = distribution.figure(viewport, curves, None, Quantity.SIZE, LawView.PMF, "")
    for index, (trace, curve) in enumerate(zip(figure["data"], curves, strict=True)):
        role = _SIZE_COLOURS[index // 2]
        trace["line"]["color"] = viewport.colour(role)
        trace |= {"showlegend": False, "legendgroup": curve.role, "uid": f"law{index}"}
        if role == "uncontrolled":  # Being grey, these two can stand for the dashes in the legend.
            export = {"export": {"series": curve.name}}
            trace |= {"showlegend": True, "name": curve.role.capitalize(), "meta": export}
    figure["layout"]["legend"]["tracegroupgap"] = 0
    if viewport.narrow:  # The curves' labels need the corner.
        figure["layout"]["legend"] |= style.LEGEND_ABOVE
        figure["layout"]["margin"] = style.margin(viewport, legend_rows=1)
    cutoffs = [case.mechanistic.law("size").cutoff for case in cases]
    for case, symbol, role in zip(cases, _SYMBOLS, _SIZE_COLOURS, strict=True):
        figure["layout"]["annotations"].append(_case_label(viewport, case, role, cutoffs))
        if case.result:
            histogram, name = case.result.histogram(), f"Simulated, {case.name}"
            points = distribution.simulated_points(viewport, histogram, LawView.PMF, name)
            points["marker"] = style.points(viewport, role, "", 0, 0, symbol, 6.5)["marker"]
            points["error_y"]["color"] = viewport.colour(role)
            if viewport.narrow:  # One entry has to stand for all three.
                points |= {"name": "Simulated", "meta": {"export": {"series": name}}}
                points |= {"legendgroup": "simulated", "showlegend": role == "uncontrolled"}
            figure["data"].append(points)
    return figure


def _case_label(viewport: Viewport, case: SizeCase, role: str, cutoffs: list[float]) -> Part:
    """It lies below the simulated points, and its background hides their error bars."""
    law = case.mechanistic.law("size")
    size = math.ceil((7 if law.cutoff == max(cutoffs) else 14) * law.cutoff)
    x, y = math.log10(size), math.log10(float(law.pmf(size)))
    # The outer curves have room on their left, and one between them lower down on its right.
    anchor, shift = ("right", -6) if law.cutoff in (min(cutoffs), max(cutoffs)) else ("left", 4)
    look = {"xanchor": anchor, "xshift": shift, "bgcolor": viewport.colour("paper")}
    colour = "muted" if role == "uncontrolled" else role
    return style.note(viewport, case.name, x, y, colour, **look)


def cost_family(viewport: Viewport, curves: dict[float, CostCurve]) -> Figure:
    """Fig. SM2(a), from curves by α."""
    data = []
    for alpha, curve in curves.items():
        line = style.line(viewport, "ansatz", f"α = {alpha:.2f}", curve.mu, curve.cost, 1.1)
        data.append(line | {"line": line["line"] | {"dash": "solid"}})
    best = [curve.mu_star for curve in curves.values()]
    costs = [curve.cost_at_mu_star for curve in curves.values()]
    data.append(_sized_by(viewport, style.points(viewport, "ansatz", "μ*", best, costs), costs))
    span = max(max(costs) - min(costs), 1)
    window = [min(costs) - 0.12 * span, min(costs) + 1.4 * span]
    x = style.axis(viewport, "Cascade chance μ", range=[-0.03, 1.04])
    y = style.axis(viewport, "Expected cost", range=window)
    return style.figure(viewport, data, "family", {}, xaxis=x, yaxis=y, showlegend=False)


def optima(viewport: Viewport, families: list[tuple[float, dict[float, CostCurve]]]) -> Figure:
    """Fig. SM2(b), from each ε's curves by α."""
    data, symbols = [], ("triangle-up", "circle", "square")
    for (epsilon, curves), symbol in zip(families, symbols, strict=True):
        best = [curve.mu_star for curve in curves.values()]
        trace = style.points(viewport, "ansatz", f"ε = {number(epsilon)}", [*curves], best, symbol)
        trace |= style.joined(viewport.colour("axis")) | {"uid": symbol}
        data.append(_sized_by(viewport, trace, [c.cost_at_mu_star for c in curves.values()]))
    x = style.axis(viewport, "Cost exponent α", range=[0.96, 2.05])
    y = style.axis(viewport, "Best μ", range=[-0.08, 1.12])
    legend = style.LEGEND_ABOVE | {"itemsizing": "constant"}
    return style.figure(viewport, data, "optima", legend, rows=1, xaxis=x, yaxis=y)


def misses(viewport: Viewport, by_model: dict[str, dict[str, float]]) -> Figure:
    """Each model's largest miss, by case."""
    data = [
        {
            "type": "bar",
            "name": model.capitalize(),
            "x": [case.replace(", ", "<br>") for case in cases],
            "y": list(cases.values()),
            "text": [number(miss, 2).replace("\xa0×\xa0", "<br>×") for miss in cases.values()],
            "textposition": "none" if viewport.narrow and model == "exact" else "outside",
            "textfont": viewport.font("ink"),
            "constraintext": "none",
            "marker": {"color": viewport.colour(model), "line": {"width": 0}},
            "hoverinfo": "skip",
        }
        for model, cases in by_model.items()
    ]
    margin = style.margin(viewport, legend_rows=1) | {"b": viewport.em(4.4)}
    x, y = style.axis(viewport, "Case"), style.log_axis(viewport, "Largest miss", -5.5, -0.8)
    legend = style.LEGEND_ABOVE
    return style.figure(viewport, data, "misses", legend, margin=margin, xaxis=x, yaxis=y)


def neighbours(viewport: Viewport, rows: list[Neighbourhood]) -> Figure:
    """Simulated less predicted, against predicted."""
    data = []
    for sand, symbol in enumerate(_SYMBOLS if rows else ()):
        own = [row for row in rows if row.sand == sand]
        gaps = [row.simulated.value - row.predicted for row in own]
        chances = [row.predicted for row in own]
        trace = style.points(viewport, "simulated", f"Node holds {sand}", chances, gaps, symbol, 8)
        counts = ["{} empty, {} with one, {} full".format(*row.counts) for row in own]
        trace["error_y"] = style.error_bars(viewport, [row.simulated.error for row in own])
        trace |= {"text": counts, "meta": {"export": {"input": counts}}}
        data.append(trace | {"hovertemplate": "Neighbours: %{text}<br>%{y:+.4f}<extra></extra>"})
    zero = {"zeroline": True, "zerolinecolor": viewport.colour("mechanistic")}
    x = style.axis(viewport, "Chance by Eq. (SM12)")
    y = style.axis(viewport, "Simulated − Eq. (SM12)", **zero)
    notes = []
    if not rows:
        x["range"], y["range"] = [0, 0.5], [-0.04, 0.04]
        notes.append(style.fixed_note(viewport, "Press Simulate to measure it.", 0.5, 0.75))
    layout: Part = {"xaxis": x, "yaxis": y, "annotations": notes, "rows": 1 + viewport.narrow}
    return style.figure(viewport, data, "neighbours", style.LEGEND_ABOVE, **layout)


def ratios(viewport: Viewport, balls: list[Ball]) -> Figure:
    """Area over size, for radii 1, 2, …"""
    radii = np.arange(1, len(balls) + 1)
    data = []
    for field, name in BALL_NAMES.items():
        shares = [np.divide(*getattr(ball, field)) for ball in balls]
        role = "scenario 1" if field.startswith("tree") else "scenario 2"
        if field.endswith("formula"):
            data.append(style.line(viewport, role, name, radii, shares))
        else:
            symbol = {"tree": "circle", "honeycomb": "square", "eased": "square-open"}[field]
            data.append(style.points(viewport, role, name, radii, shares, symbol, 9))
    x = style.axis(viewport, "Radius n", dtick=1)
    y = style.axis(viewport, "Area / size", range=[0, 1.06])
    return style.figure(viewport, data, "ratios", style.LEGEND_IN_CORNER, xaxis=x, yaxis=y)


def _sized_by(viewport: Viewport, trace: Part, costs: list[float]) -> Part:
    """The trace, with markers whose area grows with the cost and whose colour gives its sign."""
    trace["marker"] |= {
        "size": [viewport.em(min(0.35 + 0.9 * math.sqrt(abs(cost)), 3.5)) for cost in costs],
        "color": [viewport.colour("gain" if cost < 0 else "loss", 0.85) for cost in costs],
    }
    hover = "%{x:.3g}, %{y:.3g}: cost %{customdata:.3g}<extra>%{fullData.name}</extra>"
    return trace | {
        "customdata": costs,
        "hovertemplate": hover,
        "meta": {"export": {"cost": costs}},
    }
