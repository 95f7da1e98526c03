"""The scenarios' chances of large cascades, and the cost curve checked by simulation."""

import math

import numpy as np

from btw_app.layouts.figures import style
from btw_app.layouts.figures.cost import HOVER, cost_window
from btw_app.layouts.figures.distribution import Curve, LawView, law_line, reach
from btw_app.layouts.figures.simulated_costs import SimulatedCost, cost_points
from btw_app.layouts.figures.style import Figure, Viewport
from btw_core.decision.advice import Advice
from btw_core.decision.optimum import CostCurve
from btw_core.decision.scenario import Appraisal
from btw_core.parameters import MODEL, Model

from .comparison import Column
from .framings import Framing


def exceedance(
    viewport: Viewport, framing: Framing, columns: list[Column], threshold: float
) -> Figure:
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
        law_line(viewport, c, LawView.TAIL, 10.0**right) | {"uid": c.role.replace(" ", "")}
        for c in curves
    ]
    marked = 1 <= threshold <= 10**right
    place = {"yref": "y domain", "xanchor": "right", "yanchor": "top"}
    return style.figure(
        viewport,
        data,
        "exceedance",
        style.LEGEND_IN_CORNER,
        xaxis=style.log_axis(
            viewport, f"Size of {framing.cascade} ({framing.topplings})", -0.02 * right, right
        ),
        yaxis=style.log_axis(
            viewport, f"Chance of at least this, each {framing.drop}", bottom, -0.02 * bottom
        ),
        shapes=[style.vertical(viewport.colour("critical"), threshold)] if marked else [],
        annotations=[
            style.note(viewport, "Catastrophe", math.log10(threshold), 1, "critical", **place)
        ]
        if marked
        else [],
    )


def cost_check(
    viewport: Viewport,
    framing: Framing,
    model: Model,
    curve: CostCurve,
    advice: Advice,
    checks: list[SimulatedCost],
) -> Figure:
    """The model's cost before any price of force, with the μ that are ruled out in grey."""
    data = [style.line(viewport, model, MODEL.options[model], curve.mu, curve.cost, 2.4) | HOVER]
    shapes = []
    edges = [0.0, *np.ravel(advice.allowed).tolist(), 1.0]
    for low, high in zip(edges[::2], edges[1::2], strict=True):
        if high - low > 2e-4:
            shapes.append(style.band(viewport.colour("uncontrolled", 0.18), low, high))
    notes = []
    if best := advice.best:
        shapes.append(style.band(viewport.colour(model, 0.12), *best.nearly_as_good))
        shapes.append(style.vertical(viewport.colour(model), best.mu))
        side = "left" if best.mu < 0.7 else "right"
        place = {"yref": "y domain", "yanchor": "top", "xanchor": side}
        notes.append(style.note(viewport, "Recommended", best.mu, 1, "ink", **place))

    window = cost_window(curve)
    data += cost_points(viewport, checks, "Tail not seen")
    lowest = min((check.cost.value for check in checks), default=window[1])
    window[0] = min(window[0], lowest - 0.05 * (window[1] - window[0]))
    return style.figure(
        viewport,
        data,
        "check",
        style.LEGEND_ABOVE,
        xaxis=style.axis(viewport, f"{framing.cascade.capitalize()} chance μ", range=[-0.02, 1.02]),
        yaxis=style.axis(viewport, f"Cost of a {framing.drop} (below 0: gain)", range=window),
        shapes=shapes,
        annotations=notes,
        margin=style.margin(viewport, legend_rows=1 + viewport.cramped),
        showlegend=True,
    )
