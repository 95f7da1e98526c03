"""The figures that only `/paper` has."""

import math

import numpy as np

from btw_app.layouts.components.formatting import number
from btw_app.layouts.figures import distribution, style
from btw_app.layouts.figures.distribution import LawView
from btw_app.layouts.figures.style import Figure, Part, Viewport
from btw_core.advice.search import CostCurve
from btw_core.paper.confined import Ball
from btw_core.paper.neighbours import Neighbourhood
from btw_core.parameters import Quantity
from btw_core.simulation.result import SimulationResult
from btw_core.theory.state import State

from .tables import BALL_NAMES

_SYMBOLS = ("square", "circle-open", "diamond")
_POLICIES = ("scenario 1", "uncontrolled", "scenario 3")  # Fig. 1's colours.


def sizes(
    viewport: Viewport, cases: list[tuple[str, State, State, SimulationResult | None]]
) -> Figure:
    """Fig. 1. Each case has a name, its two models and perhaps a simulation."""
    curves = [
        distribution.Curve(f"{state.model.capitalize()}, {name}", state.model, state.law("size"))
        for name, *states, _ in cases
        for state in states
        if isinstance(state, State)
    ]
    figure = distribution.figure(viewport, curves, None, Quantity.SIZE, LawView.PMF, "")
    for index, (trace, curve) in enumerate(zip(figure["data"], curves, strict=True)):
        policy = _POLICIES[index // 2]
        trace["line"]["color"] = viewport.colour(policy)
        trace |= {"showlegend": False, "legendgroup": curve.role, "uid": f"law{index}"}
        if policy == "uncontrolled":  # Its grey lets the legend speak of the dashes alone.
            export = {"export": {"series": curve.name}}
            trace |= {"showlegend": True, "name": curve.role.capitalize(), "meta": export}
    figure["layout"]["legend"]["tracegroupgap"] = 0
    cutoffs = [state.law("size").cutoff for _, state, _, _ in cases]
    for (name, state, _, result), symbol, policy in zip(cases, _SYMBOLS, _POLICIES, strict=True):
        law = state.law("size")
        # The outer curves have room on their left, and one between them lower down on its right.
        outer = law.cutoff in (min(cutoffs), max(cutoffs))
        # Each lies below the simulated points, and its ground hides their error bars.
        at = math.ceil((7 if law.cutoff == max(cutoffs) else 14) * law.cutoff)
        anchor, shift = ("right", -6) if outer else ("left", 4)
        place = (math.log10(at), math.log10(float(law.pmf(at))))
        figure["layout"]["annotations"].append(
            style.note(
                viewport,
                name,
                *place,
                "muted" if policy == "uncontrolled" else policy,
                xanchor=anchor,
                xshift=shift,
                bgcolor=viewport.colour("paper"),
            )
        )
        if result:
            points = distribution.simulated_points(
                viewport, result.histogram(), LawView.PMF, f"Simulated, {name}"
            )
            points["marker"] = style.points(viewport, policy, "", 0, 0, symbol, 6.5)["marker"]
            points["error_y"]["color"] = viewport.colour(policy)
            figure["data"].append(points)
    return figure


def cost_family(viewport: Viewport, curves: dict[float, CostCurve]) -> Figure:
    """Fig. SM2(a), from curves by α."""
    data = []
    for alpha, curve in curves.items():
        line = style.line(viewport, "ansatz", f"α = {alpha:.2f}", curve.mu, curve.cost, 1.1)
        data.append(line | {"line": line["line"] | {"dash": "solid"}})
    best = list(curves.values())
    costs = [curve.cost_at_mu_star for curve in best]
    data.append(_discs(viewport, "μ*", [curve.mu_star for curve in best], costs, costs, "circle"))
    span = max(max(costs) - min(costs), 1)
    return style.figure(
        viewport,
        data,
        "family",
        {},
        xaxis=style.axis(viewport, "Cascade chance μ", range=[-0.03, 1.04]),
        yaxis=style.axis(
            viewport, "Expected cost", range=[min(costs) - 0.12 * span, min(costs) + 1.4 * span]
        ),
        showlegend=False,
    )


def optima(viewport: Viewport, families: list[tuple[float, dict[float, CostCurve]]]) -> Figure:
    """Fig. SM2(b), from each ε's curves by α."""
    data = []
    for (epsilon, curves), symbol in zip(
        families, ("triangle-up", "circle", "square"), strict=True
    ):
        best = list(curves.values())
        costs = [curve.cost_at_mu_star for curve in best]
        discs = _discs(
            viewport,
            f"ε = {number(epsilon)}",
            list(curves),
            [c.mu_star for c in best],
            costs,
            symbol,
        )
        data.append(
            discs
            | {
                "uid": symbol,
                "mode": "lines+markers",
                "line": {"color": viewport.colour("axis"), "width": 1},
            }
        )
    return style.figure(
        viewport,
        data,
        "optima",
        style.LEGEND_ABOVE | {"itemsizing": "constant"},
        xaxis=style.axis(viewport, "Cost exponent α", range=[0.96, 2.05]),
        yaxis=style.axis(viewport, "Best μ", range=[-0.08, 1.12]),
        margin=style.margin(viewport, legend_rows=1),
    )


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
    axes = {
        "xaxis": style.axis(viewport, "Case"),
        "yaxis": style.log_axis(viewport, "Largest miss", -5.5, -0.8),
    }
    return style.figure(viewport, data, "misses", style.LEGEND_ABOVE, margin=margin, **axes)


def neighbours(viewport: Viewport, rows: list[Neighbourhood]) -> Figure:
    """Simulated less predicted, against predicted."""
    data = []
    for sand, symbol in enumerate(_SYMBOLS if rows else ()):
        own = [row for row in rows if row.sand == sand]
        gaps = [row.simulated.value - row.predicted for row in own]
        trace = style.points(
            viewport,
            "simulated",
            f"Node holds {sand}",
            [row.predicted for row in own],
            gaps,
            symbol,
            8,
        )
        counts = ["{} empty, {} with one, {} full".format(*row.counts) for row in own]
        trace["error_y"] = style.error_bars(viewport, [row.simulated.error for row in own])
        trace |= {"text": counts, "meta": {"export": {"input": counts}}}
        data.append(trace | {"hovertemplate": "Neighbours: %{text}<br>%{y:+.4f}<extra></extra>"})
    blank: Part = {} if rows else {"range": [-0.04, 0.04]}
    invitation = style.note(
        viewport, "Press Simulate to measure it.", 0.5, 0.75, xref="x domain", yref="y domain"
    )
    return style.figure(
        viewport,
        data,
        "neighbours",
        style.LEGEND_ABOVE,
        xaxis=style.axis(viewport, "Chance by Eq. (SM12)", **({} if rows else {"range": [0, 0.5]})),
        yaxis=style.axis(
            viewport,
            "Simulated − Eq. (SM12)",
            zeroline=True,
            zerolinecolor=viewport.colour("mechanistic"),
            **blank,
        ),
        annotations=[] if rows else [invitation],
        margin=style.margin(viewport, legend_rows=1 + viewport.narrow),
    )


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
    return style.figure(
        viewport,
        data,
        "ratios",
        style.LEGEND_IN_CORNER,
        xaxis=style.axis(viewport, "Radius n", dtick=1),
        yaxis=style.axis(viewport, "Area / size", range=[0, 1.06]),
    )


def _discs(
    viewport: Viewport, name: str, x: list[float], y: list[float], costs: list[float], symbol: str
) -> Part:
    trace = style.points(viewport, "ansatz", name, x, y, symbol)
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
