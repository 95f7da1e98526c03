"""The chances of large cascades, and the cost against μ."""

import math

import numpy as np

from btw_app.layouts.figures import style
from btw_app.layouts.figures.cost import HOVER
from btw_app.layouts.figures.distribution import Curve, LawView, law_line, reach
from btw_app.layouts.figures.style import Figure, Part, Viewport
from btw_core.advice.caveats import doubts
from btw_core.advice.lever import Action
from btw_core.advice.option import Option, measurement_of, proposal_of
from btw_core.advice.search import CostCurve
from btw_core.parameters import MODEL, Model
from btw_core.theory.law import CascadeLaw

from .comparison import Column
from .framings import Framing
from .trade_off import cost_axis, look_of

_FEWEST_BEYOND = 5


def exceedance(
    viewport: Viewport,
    framing: Framing,
    columns: list[tuple[Column, CascadeLaw | None]],
    threshold: float,
) -> Figure:
    """The chance that one drop sets off at least each size: simulated, or until then by a law."""
    data = []
    for column, law in columns:
        if trace := _tail(viewport, framing, column, law):
            data.append(trace | {"uid": column.role.replace(" ", "")})
    ends = [(float(trace["x"][-1]), float(trace["y"][-1])) for trace in data if trace["x"]]
    runs = (measurement_of(column.option) for column, _ in columns if column.option)
    step = min((run.sizes.step for run in runs if run), default=1)
    left, largest = round(math.log10(step)), max([10 * step, *(x for x, _ in ends)])
    right = math.ceil(math.log10(max(largest, min(1.2 * threshold, 100 * largest))))
    top = math.log10(framing.scale)
    bottom = math.floor(math.log10(max(min([10 ** (top - 6), *(y for _, y in ends)]), 1e-20)))
    shapes, notes = [], []
    if step <= threshold <= 10**right:
        place = {"yref": "y domain", "xanchor": "right", "yanchor": "top"}
        shapes = [style.vertical(viewport.colour("critical"), threshold)]
        notes = [style.note(viewport, "Catastrophe", math.log10(threshold), 1, "critical", **place)]
    size, reached = f"Size of {framing.cascade} ({framing.unit})", "at least"
    if framing.value:
        size, reached = f"Damage, in {framing.unit}", "more than"
    often = f"Chance of {reached} this, each {framing.drop}"
    often = f"Events a year of {reached} this" if framing.drops_per_year else often
    return style.figure(
        viewport,
        data,
        "exceedance",
        style.LEGEND_IN_CORNER,
        xaxis=style.log_axis(viewport, style.escaped(size), left - 0.02 * (right - left), right),
        yaxis=style.log_axis(viewport, often, bottom, top + 0.02 * (top - bottom)),
        shapes=shapes,
        annotations=notes,
        showlegend=True,
    )


def _tail(
    viewport: Viewport, framing: Framing, column: Column, law: CascadeLaw | None
) -> Part | None:
    name = style.escaped(column.name) + " (loses nodes)" * bool(column.outage)
    if run := column.option and measurement_of(column.option):
        sizes, last = run.sizes, run.sizes.first_bin_of_largest(_FEWEST_BEYOND)
        bins = np.unique(np.r_[1:10, 10:100:5, 100 : last + 1 : 2, last].clip(max=last))
        # Damage is rounded up to whole steps, so reaching k of them means more than k − 1.
        below = int(bool(framing.value))
        bins = bins[sizes.edges[bins] > below]
        amounts = [sizes.amount(edge - below) for edge in sizes.edges[bins].tolist()]
        chances = framing.scale * sizes.histogram.tail.value[bins]
        trace = style.line(viewport, column.role, name, amounts, chances, 1.8)
        return trace | {"hovertemplate": "%{x:,}: %{y:.2g}<extra>%{fullData.name}</extra>"}
    if law is None or framing.drops_per_year:
        return None
    return law_line(viewport, Curve(f"{name} (theory)", column.role, law), LawView.TAIL, reach(law))


def cost_against_mu(
    viewport: Viewport,
    framing: Framing,
    short_runs: list[list[Option]],
    model: tuple[Model, CostCurve] | None,
    best: Option | None,
) -> Figure:
    """Each kind of control's short runs with their prices, beside the model's cost without any."""
    data, costs = [], []
    if model:
        name, curve = model
        label, own = f"{MODEL.options[name]} model", framing.scale * curve.cost
        data.append(style.line(viewport, "ink", label, curve.mu, own, 1.2) | HOVER)
        costs += np.interp([curve.mu_star, 0.1, 0.9], curve.mu, own).tolist()
    for options in short_runs:
        trusted = [option for option in options if not doubts(option.objections)]
        if not trusted:
            continue
        first, totals = trusted[0], [framing.converted(option.total_cost) for option in trusted]
        mus, values = [option.control.mu for option in trusted], [total.value for total in totals]
        role, symbol = look_of(first)
        symbols = [symbol + "-open" * bool(option.objections) for option in trusted]
        marker = {"color": viewport.colour(role), "size": viewport.em(0.7), "symbol": symbols}
        label = "The paper's control" if first.action == Action.CONTROL else proposal_of(first).name
        trace = style.line(viewport, role, label, np.array(mus), values, 1.2)
        data.append(trace | HOVER | {"mode": "lines+markers", "marker": marker})
        costs += sorted(values)[: max(2, 4 * len(values) // 5)]
    low, high = min(costs, default=-1), max(costs, default=0)
    span = max(high - low, 0.1 * abs(low), 1e-3)
    rows = len(data) if viewport.narrow else 1 + (viewport.cramped or len(data) > 3)
    return style.figure(
        viewport,
        data,
        "check",
        style.LEGEND_ABOVE,
        xaxis=style.axis(viewport, f"{framing.cascade.capitalize()} chance μ", range=[-0.02, 1.02]),
        yaxis=cost_axis(viewport, framing, low - 0.1 * span, high + 0.15 * span),
        shapes=[style.vertical(viewport.colour("muted"), best.mu.value)] if best else [],
        margin=style.margin(viewport, legend_rows=rows),
        showlegend=True,
    )
