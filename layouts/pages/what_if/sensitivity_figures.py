"""How far the optimum depends on the assumptions."""

import numpy as np

from btw_app.layouts.figures import style
from btw_app.layouts.figures.style import Figure, Viewport
from btw_core._arrays import Floats
from btw_core.advice.search import CostCurve
from btw_core.advice.sensitivity import CHANGE, MAP_ALPHAS, MAP_EPSILONS, Shift
from btw_core.measures.formatting import number
from btw_core.parameters import Number

_BAR_HOVER = "%{y} = %{customdata[0]:.4~g}: %{customdata[1]:.4g}<extra></extra>"


def shifts(
    viewport: Viewport, model: str, curve: CostCurve, rows: list[tuple[Number, Shift, Shift]]
) -> Figure:
    """μ* on the left and its cost on the right, as each parameter is lowered and raised."""
    names = [style.subscripted(parameter.symbol) for parameter, _, _ in rows]
    lowered, raised = [row[1] for row in rows], [row[2] for row in rows]
    data, shapes = [], []
    for axis, measure, base in (
        ("x", "mu_star", curve.mu_star),
        ("x2", "cost", curve.cost_at_mu_star),
    ):
        shapes.append(style.vertical(viewport.colour("muted"), base) | {"xref": axis})
        for moved, word, opacity in ((lowered, "lower", 0.4), (raised, "higher", 1)):
            values = [getattr(shift, measure) for shift in moved]
            data.append(
                {
                    "type": "bar",
                    "orientation": "h",
                    "name": f"{CHANGE:.0%} {word}",
                    "xaxis": axis,
                    "y": names,
                    "base": base,
                    "x": [value - base for value in values],
                    "customdata": [[s.value, v] for s, v in zip(moved, values, strict=True)],
                    "meta": {"export": {"x": values, "input": [shift.value for shift in moved]}},
                    "marker": {"color": viewport.colour(model, opacity), "line": {"width": 0}},
                    "legendgroup": word,
                    "showlegend": axis == "x",
                    "hovertemplate": _BAR_HOVER,
                }
            )
    notes = []
    if all(down.mu_star == up.mu_star == curve.mu_star for _, down, up in rows):
        notes.append(style.corner_note(viewport, f"μ* stays at {number(curve.mu_star)}", 0, 1))
    return style.figure(
        viewport,
        data,
        "sensitivity",
        style.LEGEND_ABOVE,
        xaxis=style.axis(viewport, "Best μ", domain=[0, 0.46], nticks=4),
        xaxis2=style.axis(viewport, "Cost at the best μ", domain=[0.54, 1], anchor="y", nticks=4),
        yaxis=style.axis(
            viewport,
            "Parameter",
            autorange="reversed",
            showgrid=False,
            tickfont=viewport.font("ink", 1.15),
        ),
        shapes=shapes,
        annotations=notes,
        bargap=0.4,
        margin=style.margin(viewport, legend_rows=1),
    )


def optimum_map(viewport: Viewport, mu_star: Floats, here: tuple[float, float] | None) -> Figure:
    """μ* by α and ε. `here` is the selected scenario's (ε, α), if its cost is a power law."""
    cells = {
        "type": "heatmap",
        "name": "Best μ",
        "x": style.numbers(MAP_EPSILONS),
        "y": style.numbers(MAP_ALPHAS.round(2)),
        "z": mu_star.round(3).tolist(),
        "zmin": 0,
        "zmax": 1,
        "colorscale": "Cividis",
        "colorbar": {
            "title": {"text": "Best μ"},
            "thickness": viewport.em(0.9),
            "outlinewidth": 0,
            "xpad": 6,
        },
        "hovertemplate": "ε = %{x}, α = %{y}: best μ = %{z:.2f}<extra></extra>",
    }
    data = [cells]
    if here:
        marker = {
            "color": "#ffffff",
            "size": viewport.em(1),
            "line": {"color": "#000000", "width": 2},
        }
        data.append(
            style.points(viewport, "ink", "This scenario", *here)
            | {"marker": marker, "showlegend": False}
        )
    ticks = [0.001, 0.003, 0.01, 0.03, 0.1, 0.3]
    span = np.log10([0.0008, 0.36]).tolist()
    return style.figure(
        viewport,
        data,
        "map",
        {},
        xaxis=style.axis(
            viewport, "Dissipation ε", type="log", tickvals=ticks, range=span, showgrid=False
        ),
        yaxis=style.axis(viewport, "Cost exponent α", range=[0.95, 2.05], showgrid=False),
        margin=style.margin(viewport, right=5.5),
    )
