"""The figures of `/networks`."""

import math

import numpy as np

from btw_app.layouts.figures import distribution, style
from btw_app.layouts.figures.distribution import LawView, simulated_points
from btw_app.layouts.figures.simulated_costs import SimulatedCost, cost_points
from btw_app.layouts.figures.style import Figure, Part, Viewport
from btw_core.advice.search import CostCurve
from btw_core.advice.simulated_costs import SimulatedOptimum
from btw_core.measures.formatting import number
from btw_core.networks.portrait import Portrait
from btw_core.parameters import Quantity
from btw_core.simulation.result import SimulationResult
from btw_core.theory.state import State


def laws(
    viewport: Viewport,
    result: SimulationResult | None,
    exact: State | None,
    slope: float | None,
    regular: SimulationResult | None,
) -> Figure:
    """Simulated size and area, with theory only where it holds, and a slope as a guide."""
    curves = [distribution.Curve("Exact size", "exact", exact.law("size"))] if exact else []
    figure = distribution.figure(
        viewport, curves, result.histogram() if result else None, Quantity.SIZE, LawView.PMF, ""
    )
    data = figure["data"]
    figure["layout"]["xaxis"]["title"]["text"] = "Size or area"
    figure["layout"]["yaxis"]["title"]["text"] = "Chance"
    figure["layout"]["showlegend"] = True
    if regular:
        squares = style.points(viewport, "uncontrolled", "", 0, 0, "square")["marker"]
        points = simulated_points(viewport, regular.histogram(), LawView.PMF, "3-regular size")
        data.insert(0, points | {"marker": squares})
    if result:
        sizes = data[-1]
        sizes["name"] = "Size"
        diamonds = style.points(viewport, "simulated", "", 0, 0, "diamond-open", 7)["marker"]
        area = simulated_points(viewport, result.histogram("area"), LawView.PMF, "Area")
        data.append(area | {"marker": diamonds})
        if slope and sizes["x"]:
            x = np.array([2.0, max(sizes["x"][-1], 10)])
            height = 3 * np.interp(5, sizes["x"], sizes["y"]) * (x / 5) ** -slope
            guide = style.line(viewport, "muted", f"Guide: τ = {number(slope)}", x, height, 1.2)
            data.append(guide | {"line": guide["line"] | {"dash": "6px,4px"}, "hoverinfo": "skip"})
    return figure


def damage_law(
    viewport: Viewport, result: SimulationResult | None, unit: str, threshold: float
) -> Figure:
    """The chance of exceeding each damage, with the catastrophe's marked."""
    data, across, bottom = [], [threshold or 1.0], -4
    if result:
        histogram = result.histogram(Quantity.DAMAGE)
        points = simulated_points(viewport, histogram, LawView.TAIL, "Damage")
        # Damage is rounded up to whole steps, so k steps or more is anything above k − 1.
        first = int(points["x"][:1] == [1])
        x = [(steps - 1) * histogram.step for steps in points["x"][first:]]
        bars = {k: v[first:] if isinstance(v, list) else v for k, v in points["error_y"].items()}
        hover = "Above %{x:,.4~r}: %{y:.3g} ± %{error_y.array:.1g}<extra></extra>"
        data = [
            points | {"x": x, "y": points["y"][first:], "error_y": bars, "hovertemplate": hover}
        ]
        across += x
        bottom = math.floor(math.log10(min([1e-4, *points["y"]])))
    low, high = math.floor(math.log10(min(across))), math.ceil(math.log10(max(across)) + 0.02)
    return style.figure(
        viewport,
        data,
        f"damage {unit}",
        {},
        xaxis=style.log_axis(viewport, f"Damage in {style.escaped(unit[:40])}", low - 0.08, high),
        yaxis=style.log_axis(viewport, "Chance of more", bottom, 0.1),
        shapes=[style.vertical(viewport.colour("limit"), threshold)] if threshold else [],
        showlegend=False,
    )


def cost_curve(
    viewport: Viewport,
    checks: list[SimulatedCost],
    optimum: SimulatedOptimum | None,
    regular: CostCurve | None,
    now: SimulatedCost | None,
) -> Figure:
    """Simulated costs, with the interval of μ* tinted and the present settings ringed."""
    data = cost_points(viewport, checks, "Unreliable run")
    trusted = [check for check in checks if check.trusted] or checks
    costs = [check.cost.value for check in trusted] or [-1.0, 0.0]
    if regular:
        data.insert(
            0, style.line(viewport, "uncontrolled", "3-regular model", regular.mu, regular.cost)
        )
        costs += [regular.cost_at_mu_star, float(regular.cost[-1])]
    if now and now.trusted:
        data.append(style.points(viewport, "ink", "Now", now.mu, now.cost.value, "circle-open", 14))
        costs.append(now.cost.value)
    span = max(float(np.ptp(costs)), 1e-3)
    shapes = []
    if optimum:
        shapes = [
            style.band(viewport.colour("gain", 0.18), optimum.low, optimum.high),
            style.vertical(viewport.colour("gain"), optimum.mu),
        ]
    return style.figure(
        viewport,
        data,
        "curve",
        style.LEGEND_ABOVE,
        xaxis=style.axis(viewport, "Cascade chance μ", range=[0, 1]),
        yaxis=style.axis(
            viewport,
            "Cost a drop (< 0: gain)",
            range=[min(costs) - 0.1 * span, max(costs) + 0.1 * span],
        ),
        shapes=shapes,
        showlegend=True,
        margin=style.margin(viewport, legend_rows=1 + viewport.cramped),
    )


def degrees(viewport: Viewport, portrait: Portrait) -> Figure:
    """The share of nodes with each degree."""
    shares = portrait.degree_counts / portrait.nodes
    trace = style.points(viewport, "ink", "Nodes", portrait.degrees, shares, size=7)
    low = min(-1, math.floor(math.log10(shares.min()) - 0.05))
    return style.figure(
        viewport,
        [trace],
        "degrees",
        {},
        xaxis=_degree_axis(viewport, portrait),
        yaxis=style.log_axis(viewport, "Share of nodes", low, 0.15),
    )


def capacity(
    viewport: Viewport, portrait: Portrait, result: SimulationResult | None, exact: State | None
) -> Figure:
    """The counterpart of ψ₂, by degree."""
    data = []
    if exact:
        data.append(
            style.points(viewport, "exact", "Exact", portrait.degrees, exact.mu, "circle-open", 15)
        )
    if result:
        x, share = result.at_capacity_by_degree
        trace = style.points(viewport, "simulated", "Simulated", x, share.value, size=7)
        data.append(trace | {"error_y": style.error_bars(viewport, share.error)})
    return style.figure(
        viewport,
        data,
        "capacity",
        {"x": 1, "xanchor": "right", "y": 1},
        xaxis=_degree_axis(viewport, portrait),
        yaxis=style.axis(viewport, "Share at capacity", range=[0, 1.05]),
    )


def _degree_axis(viewport: Viewport, portrait: Portrait) -> Part:
    highest = int(portrait.degrees[-1])
    if highest > 30:
        return style.log_axis(viewport, "Degree", -0.1, math.log10(highest) + 0.15)
    return style.axis(viewport, "Degree", range=[0, highest + 1], dtick=1 + highest // 12)
