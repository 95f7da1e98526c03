"""The figure and the finding of the section on aimed control."""

import math
from dataclasses import dataclass

from btw_app.layouts.figures import style
from btw_app.layouts.figures.cost import COST_TITLE
from btw_app.layouts.figures.simulated_costs import SimulatedCost, cost_trace
from btw_app.layouts.figures.style import Figure, Part, Viewport
from btw_core.control import AIM, Aim
from btw_core.measures.estimate import Estimate
from btw_core.measures.formatting import estimate, number

INSPECTED = (1, 2, 4, 8, 16, 32, 64)
# The colour, symbol and size of each aim's markers.
AIMS = {
    Aim.NEIGHBOURS: ("scenario 2", "square", 9),
    Aim.CLUSTER: ("scenario 1", "circle", 9),
    Aim.CENTRE: ("scenario 3", "diamond", 9),
}
_LARGEST_ERROR = 0.1  # Of the share closed.


@dataclass(frozen=True)
class Comparison:
    """The two costs that bound the gap, and each aim's best run so far by K, on so many nodes."""

    paper: float
    limit: float
    nodes: int
    best: dict[Aim, dict[int, SimulatedCost]]


def figure(viewport: Viewport, comparison: Comparison) -> Figure:
    """Cost against K."""
    paper, limit = comparison.paper, comparison.limit
    points = [point for by_k in comparison.best.values() for point in by_k.values()]
    costs = [paper, limit, *(point.cost.value for point in points)]
    span = max(max(costs) - min(costs), 0.01 * abs(paper), 1e-3)
    data = [
        _horizontal(viewport, "mechanistic", "Paper's best (mechanistic model)", paper),
        _horizontal(viewport, "limit", "Limit of any controller (exact)", limit),
        *(trace for aim in AIMS for trace in _aim(viewport, aim, comparison)),
    ]
    ends = {"xref": "x domain", "xanchor": "right"}
    notes = [
        style.note(viewport, text, 1, cost, colour, yanchor=anchor, **ends)
        for text, cost, colour, anchor in (
            (f"The paper's best (model): {number(paper)}", paper, "mechanistic", "bottom"),
            (f"The limit of any controller: {number(limit)}", limit, "limit", "top"),
        )
    ]
    if not points:
        notes.append(style.fixed_note(viewport, "Press Simulate to add the aims.", 0.5, 0.6))
    across = [-0.08, math.log10(INSPECTED[-1]) + 0.08]
    window = [min(costs) - 0.12 * span, max(costs) + 0.12 * span]
    return style.figure(
        viewport,
        data,
        "aimed",
        style.LEGEND_ABOVE | {"tracegroupgap": 0},
        rows=1 + viewport.narrow,
        xaxis=style.axis(
            viewport, "Nodes inspected K", type="log", range=across, tickvals=list(INSPECTED)
        ),
        yaxis=style.axis(viewport, COST_TITLE, range=window),
        annotations=notes,
        showlegend=True,
    )


def finding(comparison: Comparison) -> str:
    """The share of the gap that each aim closes, at its best reliable point."""
    paper, limit = comparison.paper, comparison.limit
    if number(paper) == number(limit):
        return f"The paper's best and the limit are both {number(paper)}: there is no gap to close."
    start, source = _papers_best(comparison)
    gap = (
        f"The gap runs from the paper's best, {number(start.value)} ({source}), to the limit, "
        f"{number(limit)}."
    )
    if not any(comparison.best.values()):
        return gap
    shares = [share for aim in AIMS if (share := _share_closed(aim, comparison))]
    is_complete = all(len(by_k) == len(INSPECTED) for by_k in comparison.best.values())
    if not shares:
        yet = "" if is_complete else " yet"
        return f"{gap} No aimed run is reliable and sharp enough{yet} to say how much it closes."
    so_far = "" if is_complete else " so far"
    return f"{gap} The share closed{so_far}, on {comparison.nodes:,} nodes: {'; '.join(shares)}."


def _papers_best(comparison: Comparison) -> tuple[Estimate[float], str]:
    """Simulated if possible, so that the model's error is not credited to the aims."""
    unaimed = comparison.best[Aim.CLUSTER].get(1)
    if unaimed and unaimed.trusted:
        return unaimed.cost, "simulated"
    return Estimate(comparison.paper, 0.0), "model"


def _share_closed(aim: Aim, comparison: Comparison) -> str | None:
    start, _ = _papers_best(comparison)
    gap = start.value - comparison.limit
    costs = {
        k: point.cost
        for k, point in comparison.best[aim].items()
        if k > 1 and point.trusted and max(point.cost.error, start.error) < _LARGEST_ERROR * gap
    }
    if not costs:
        return None
    k = min(costs, key=lambda k: costs[k].value)
    share = (start.value - costs[k].value) / gap
    error = math.hypot(costs[k].error, (1 - share) * start.error) / gap
    unbroken = f"{estimate(100 * share, 100 * error)}% (K = {k})".replace(" ", "\xa0")
    return f"{AIM.options[aim].lower()} {unbroken}"


def _horizontal(viewport: Viewport, role: str, name: str, cost: float) -> Part:
    line = style.line(viewport, role, name, [INSPECTED[0], INSPECTED[-1]], [cost, cost])
    return line | style.UNLISTED


def _aim(viewport: Viewport, aim: Aim, comparison: Comparison) -> list[Part]:
    """A trace of the aim's reliable points, which are joined, and another of the rest."""
    traces: list[Part] = []
    for trusted in (True, False):
        own = {k: point for k, point in comparison.best[aim].items() if point.trusted == trusted}
        if not own:
            continue
        name = AIM.options[aim] + ("" if trusted else ", unreliable")
        mus = [point.mu for point in own.values()]
        error = " ± %{error_y.array:.1g}" if trusted else ""
        hover = "K = %{x}, μ = %{customdata:.3g}: %{y:.4g}" + error
        series = f"{name}, simulated on {comparison.nodes:,} nodes"
        trace: Part = cost_trace(viewport, name, list(own), list(own.values()), AIMS[aim]) | {
            "customdata": mus,
            "hovertemplate": hover + "<extra>%{fullData.name}</extra>",
            "meta": {"export": {"mu": mus, "series": series}},
            "legendgroup": aim.value,
            "showlegend": not traces,
        }
        traces.append(trace | style.joined(trace["marker"]["color"], 1.2) if trusted else trace)
    return traces
