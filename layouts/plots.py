"""The dashboard's figures as Plotly objects, for a script or a notebook. No server is started.

The names in `__all__` are public. Where a function takes `results`, give it one result, a list of
them, or a dict whose keys name them in the legend. docs/python.md has examples.
"""

from collections.abc import Mapping
from dataclasses import replace
from itertools import cycle
from typing import Any

import plotly.graph_objects as go

from btw_core import CostCurve, InputError, Recommendation, SimulationResult, State
from btw_core.advice.option import proposal_of
from btw_core.advice.recommendation import action_name, question_behind
from btw_core.measures.cost import Cost
from btw_core.measures.formatting import number
from btw_core.parameters import OF, Quantity

from .figures import cost as cost_figure
from .figures import distribution, phase, style
from .figures.distribution import Curve, LawView
from .figures.simulated_costs import cost_trace, priced
from .figures.style import Figure, Viewport
from .pages.what_if import trade_off
from .pages.what_if.comparison import Column
from .pages.what_if.framings import FRAMINGS, FramingName

__all__ = ["cascades", "cost_against_mu", "cost_against_risk", "phase_diagram"]

_ROLES = ("mechanistic", "scenario 3", "scenario 2", "scenario 4", "scenario 1")
_MARKERS = (
    ("simulated", "circle"),
    ("empirical", "square"),
    ("scenario 1", "diamond"),
    ("exact", "triangle-up"),
    ("ansatz", "cross"),
)


def cascades(
    results: object, *, of: str = "size", tail: bool = False, dark: bool = False
) -> go.Figure:
    """Plot the law of cascades: a line for each `State`, and points for each `SimulationResult`.

    `of` is `"size"`, `"area"` or `"excess"`. With `tail`, it is P(X ≥ x) in place of P(X = x).
    """
    viewport, view = Viewport(dark), LawView.TAIL if tail else LawView.PMF
    quantity, (states, runs) = Quantity(OF.parse(of)), _sorted(results, State)
    models = [state.model for _, state in states]
    roles = models if len(set(models)) == len(models) else cycle(_ROLES)
    curves = [Curve(n, role, own.law(of)) for (n, own), role in zip(states, roles, strict=False)]
    histograms = [run.histogram(of) for _, run in runs]
    # Each histogram asks for axes of its own, and the figure must hold them all.
    each = [
        distribution.figure(viewport, curves, own, quantity, view, "")
        for own in histograms or [None]
    ]
    figure = max(each, key=lambda own: own["layout"]["xaxis"]["range"][1])
    figure["layout"]["yaxis"]["range"] = min(own["layout"]["yaxis"]["range"] for own in each)
    del figure["data"][len(curves) :]
    for (name, _), histogram, (role, symbol) in zip(runs, histograms, cycle(_MARKERS)):
        points = distribution.simulated_points(viewport, histogram, view, name)
        points["marker"] = style.points(viewport, role, name, 0, 0, symbol, 6.5)["marker"]
        points["error_y"]["color"] = viewport.colour(role)
        points["hovertemplate"] = points["hovertemplate"].replace("Simulated", name)
        figure["data"].append(points)
    return _finished(viewport, figure, showlegend=True)


def cost_against_mu(
    results: object, cost: Cost | None = None, *, of: str = "size", dark: bool = False
) -> go.Figure:
    """Plot a line for each `CostCurve`, with a star at μ*, and a point for each `SimulationResult`.

    Simulations are priced by `cost`, applied to `of`. A hollow point is unreliable.
    """
    viewport, (curves, runs) = Viewport(dark), _sorted(results, CostCurve)
    data, ends = [], []
    for (name, curve), role in zip(curves, cycle(_ROLES)):
        data += cost_figure.curve_traces(viewport, role, curve, name)
        ends += cost_figure.cost_window(curve)
    for (name, run), marker in zip(runs, cycle(_MARKERS)):
        if not isinstance(cost, Cost):
            raise InputError("To price a simulation, give cost a PowerCost or a TippingCost.")
        point = priced(run, cost, of)
        data.append(cost_trace(viewport, name, [point.mu], [point], (*marker, 10)))
        room = max(2 * point.cost.error, 0.1 * abs(point.cost.value), 1e-3)
        ends += [point.cost.value - room, point.cost.value + room]
    figure = cost_figure.against_mu(viewport, data, "", [min(ends), max(ends)])
    return _finished(viewport, figure, showlegend=True)


def phase_diagram(results: object, *, dark: bool = False) -> go.Figure:
    """Plot φ₂₂ against ε, with a point for each `State` and `SimulationResult` of degree 3."""
    viewport, (states, runs) = Viewport(dark), _sorted(results, State)
    if any(own.phi22 is None or (own.psi is not None and len(own.psi) != 3) for _, own in states):
        raise InputError("The phase diagram needs a model of degree 3 that gives φ₂₂.")
    if any(run.phi is None or len(run.phi.value) != 3 for _, run in runs):
        raise InputError("The phase diagram needs a simulation of a 3-regular graph.")
    points = [
        style.points(viewport, own.model, name, own.epsilon, own.phi22, size=14)
        for name, own in states
    ]
    for (name, run), (role, symbol) in zip(runs, cycle(_MARKERS)):
        point = style.points(viewport, role, name, run.epsilon, run.phi.value[2, 2], symbol, 10)
        points.append(point | {"error_y": style.error_bars(viewport, run.phi.error[2, 2])})
    x, y = ([point[axis][0] for point in points] for axis in "xy")
    frame = phase.figure(viewport, max(x), None, None, whole=False)
    axes = {name: dict(frame["layout"][name]) for name in ("xaxis", "yaxis")}  # They are shared.
    for axis, values in zip(axes.values(), (x, y), strict=True):
        low, high = axis["range"]
        room = 0.05 * (high - low)
        axis["range"] = [max(0, min(low, min(values) - room)), max(high, max(values) + room)]
    return _finished(viewport, {"data": frame["data"] + points, "layout": frame["layout"] | axes})


def cost_against_risk(advice: Recommendation, *, dark: bool = False) -> go.Figure:
    """Plot each option's total cost against its risk of a catastrophe. Hollow ones are ruled out.

    The figures are for a year if the `Units` say how long that is, and otherwise for a drop.
    """
    if not isinstance(advice, Recommendation):
        raise InputError(f"Expected a Recommendation, not {type(advice).__name__}.")
    viewport, question = Viewport(dark), question_behind(advice)
    framing = replace(
        FRAMINGS[FramingName.ABSTRACT], units=question.units, drops_per_year=question.drops_per_year
    )
    columns = [
        Column(
            action_name(option, advice),
            trade_off.look_of(option).role,
            question,
            proposal_of(option).intervention,
            option,
            advice.alone,
        )
        for option in advice.options
    ]
    labels = {column.name: column.name for column in columns}
    chart = trade_off.figure(viewport, framing, columns, [], labels, question.ceiling_per_drop)
    return _finished(viewport, chart)


def _sorted(results: object, theory: type) -> tuple[list[tuple[str, Any]], list[tuple[str, Any]]]:
    """Theory's results and the simulated ones, each with a name that is safe to draw."""
    if isinstance(results, Mapping):
        named = [(style.escaped(str(name)), own) for name, own in results.items()]
    else:
        listed = results if isinstance(results, list | tuple) else [results]
        named = [(_name(own), own) for own in listed]
    others = [type(own).__name__ for _, own in named if type(own) not in (theory, SimulationResult)]
    if others or not named:
        given = others[0] if others else "nothing"
        raise InputError(f"Expected a {theory.__name__} or a SimulationResult, not {given}.")
    return (
        [pair for pair in named if isinstance(pair[1], theory)],
        [pair for pair in named if isinstance(pair[1], SimulationResult)],
    )


def _name(result: object) -> str:
    match result:
        case State():
            return f"{result.model.capitalize()}, μ = {number(result.mu, 2)}"
        case SimulationResult():
            return f"Simulated, μ = {number(result.mu.value, 2)}"
    return "Model"


def _finished(viewport: Viewport, figure: Figure, **layout: object) -> go.Figure:
    """Away from the page, a figure needs its own background, and has no slider for a click."""
    paper = {"paper_bgcolor": viewport.colour("paper"), "template": "none"}
    layout |= paper | {"clickanywhere": None, "dragmode": "zoom"}
    return go.Figure([trace | {"uid": None} for trace in figure["data"]], figure["layout"] | layout)
