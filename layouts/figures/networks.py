"""The figures of `/networks`."""

import math

import numpy as np
from numpy.typing import NDArray

from btw_core._arrays import Floats
from btw_core.decision.optimum import CostCurve
from btw_core.networks.portrait import Portrait
from btw_core.simulation.optimum import SimulatedOptimum
from btw_core.simulation.result import SimulationResult
from btw_core.theory.state import State

from ..formatting import number
from . import distribution, style
from .style import Figure, Look, Part
from .what_if import Check, check_points

_HIDDEN = {"visible": False}


def picture(look: Look, portrait: Portrait, title: str, values: Floats | None) -> Figure:
    """The network with its nodes coloured by `values`, the highest on top. NaN is grey."""
    count, positions = len(portrait.names), portrait.positions.round(4)
    values = np.full(count, np.nan) if values is None else values
    gaps = np.full((len(portrait.links), 1, 2), np.nan)
    x, y = np.concatenate([positions[portrait.links], gaps], axis=1).reshape(-1, 2).T
    links = style.line(look, "axis", "Links", x, y, 0.6) | {
        "hoverinfo": "skip",
        "meta": {"export": False},
    }
    size = min(16, max(4, 210 / math.sqrt(count)))
    data = [links]
    for known in (False, True):
        nodes = (
            np.argsort(values)[: np.isfinite(values).sum()]
            if known
            else np.flatnonzero(np.isnan(values))
        )
        name, (x, y) = title if known else "Not known", positions[nodes].T
        trace = style.points(look, "uncontrolled", name, x, y, size=size)
        trace["marker"]["line"]["width"] = 0.5 if count < 1000 else 0
        trace["text"] = [style.escaped(portrait.names[node]) for node in nodes.tolist()]
        trace["hovertemplate"] = "%{text}<extra></extra>"
        if known and len(nodes):
            trace["marker"] |= _colours(look, values[nodes], portrait.is_stray[nodes])
            trace["hovertemplate"] = "%{text}: %{marker.color:.3~g}<extra></extra>"
        data.append(trace | {"meta": {"export": {"labelled": True}}})
    return style.figure(
        look,
        data,
        f"{portrait.nodes} {portrait.edges}",
        {},
        xaxis=_HIDDEN | {"title": {"text": "x"}},
        yaxis=_HIDDEN | {"title": {"text": "y"}, "scaleanchor": "x"},
        showlegend=False,
        margin={"l": 4, "t": 4, "b": 4, "r": look.em(7.5), "autoexpand": False},
    )


def _colours(look: Look, values: Floats, is_stray: NDArray[np.bool_]) -> Part:
    """Extreme nodes would wash out the rest, so the scale leaves out strays and the top 1%."""
    usual = values if is_stray.all() else values[~is_stray]
    low, high = float(usual[0]), float(np.quantile(usual, 0.99, method="higher"))
    if high - low <= 1e-6 * high:  # All alike but for rounding.
        low, high = 0.5 * low, 1.5 * high or 1
    bar = {"thickness": look.em(0.8), "outlinewidth": 0, "exponentformat": "power", "len": 0.9}
    scale = ["#39537d", "#d9730d", "#fff1a8"] if look.dark else ["#a9c4e4", "#e08214", "#5c0a1e"]
    stops = [[index / 2, colour] for index, colour in enumerate(scale)]
    return {
        "color": style.numbers(values),
        "colorscale": stops,
        "cmin": low,
        "cmax": high,
        "colorbar": bar,
    }


def laws(
    look: Look,
    result: SimulationResult | None,
    exact: State | None,
    slope: float | None,
    regular: SimulationResult | None,
) -> Figure:
    """Simulated size and area, with theory only where it holds, and a slope as a guide."""
    curves = [distribution.Curve("Exact size", "exact", exact.law("size"))] if exact else []
    figure = distribution.figure(
        look, curves, result.histogram() if result else None, "size", "pmf", ""
    )
    data = figure["data"]
    figure["layout"]["xaxis"]["title"]["text"] = "Size or area"
    figure["layout"]["yaxis"]["title"]["text"] = "Chance"
    figure["layout"]["showlegend"] = True
    if regular:
        points = distribution.simulated_points(look, regular.histogram(), "pmf", "3-regular size")
        data.insert(
            0, points | {"marker": style.points(look, "uncontrolled", "", 0, 0, "square")["marker"]}
        )
    if result:
        sizes = data[-1]
        sizes["name"] = "Size"
        area = distribution.simulated_points(look, result.histogram("area"), "pmf", "Area")
        data.append(
            area
            | {"marker": style.points(look, "simulated", "", 0, 0, "diamond-open", 7)["marker"]}
        )
        if slope and sizes["x"]:
            x = np.array([2.0, max(sizes["x"][-1], 10)])
            height = 3 * np.interp(5, sizes["x"], sizes["y"]) * (x / 5) ** -slope
            guide = style.line(look, "muted", f"Guide: τ = {number(slope)}", x, height, 1.2)
            data.append(guide | {"line": guide["line"] | {"dash": "6px,4px"}, "hoverinfo": "skip"})
    return figure


def cost_curve(
    look: Look, checks: list[Check], optimum: SimulatedOptimum | None, regular: CostCurve | None
) -> Figure:
    """Simulated costs, with the interval of μ* tinted."""
    data = check_points(look, checks, "Unreliable run")
    trusted = [check for check in checks if check.trusted] or checks
    costs = [check.cost.value for check in trusted] or [-1.0, 0.0]
    if regular:
        data.insert(
            0, style.line(look, "uncontrolled", "3-regular model", regular.mu, regular.cost)
        )
        costs += [regular.cost_at_mu_star, float(regular.cost[-1])]
    span = max(float(np.ptp(costs)), 1e-3)
    shapes = []
    if optimum:
        shapes = [
            style.band(look.colour("gain", 0.18), optimum.low, optimum.high),
            style.vertical(look.colour("gain"), optimum.mu),
        ]
    return style.figure(
        look,
        data,
        "curve",
        style.LEGEND_ABOVE,
        xaxis=style.axis(look, "Cascade chance μ", range=[0, 1]),
        yaxis=style.axis(
            look,
            "Cost a drop (< 0: gain)",
            range=[min(costs) - 0.1 * span, max(costs) + 0.1 * span],
        ),
        shapes=shapes,
        showlegend=True,
        margin=style.margin(look, legend_rows=1 + look.cramped),
    )


def degrees(look: Look, portrait: Portrait) -> Figure:
    """The share of nodes with each degree."""
    shares = portrait.degree_counts / portrait.nodes
    trace = style.points(look, "ink", "Nodes", portrait.degrees, shares, size=7)
    low = min(-1, math.floor(math.log10(shares.min()) - 0.05))
    return style.figure(
        look,
        [trace],
        "degrees",
        {},
        xaxis=_degree_axis(look, portrait),
        yaxis=style.log_axis(look, "Share of nodes", low, 0.15),
    )


def capacity(
    look: Look, portrait: Portrait, result: SimulationResult | None, exact: State | None
) -> Figure:
    """The counterpart of ψ₂, by degree."""
    data = []
    if exact:
        data.append(
            style.points(look, "exact", "Exact", portrait.degrees, exact.mu, "circle-open", 15)
        )
    if result:
        x, share = result.at_capacity_by_degree
        trace = style.points(look, "simulated", "Simulated", x, share.value, size=7)
        data.append(trace | {"error_y": style.error_bars(look, share.error)})
    return style.figure(
        look,
        data,
        "capacity",
        {"x": 1, "xanchor": "right", "y": 1},
        xaxis=_degree_axis(look, portrait),
        yaxis=style.axis(look, "Share at capacity", range=[0, 1.05]),
    )


def _degree_axis(look: Look, portrait: Portrait) -> Part:
    highest = int(portrait.degrees[-1])
    if highest > 30:
        return style.log_axis(look, "Degree", -0.1, math.log10(highest) + 0.15)
    return style.axis(look, "Degree", range=[0, highest + 1], dtick=1 + highest // 12)
