"""The cost panel under an aim or a rule: simulated costs, the paper's curve and the limit."""

from dataclasses import dataclass

from btw_app.layouts.figures import cost, style
from btw_app.layouts.figures.simulated_costs import SimulatedCost, cost_points
from btw_app.layouts.figures.style import Figure, Part, Viewport
from btw_core.advice.simulated_costs import SimulatedOptimum
from btw_core.measures.formatting import number

from .aimed_headline import Baselines


@dataclass(frozen=True)
class AimedCosts:
    """The short runs on so many `nodes` with their μ*, then the main run and its μ."""

    points: list[SimulatedCost]
    nodes: int
    optimum: SimulatedOptimum | None
    now: SimulatedCost | None
    mu: float | None


def figure(
    viewport: Viewport, baselines: Baselines, aimed: AimedCosts, *, is_rule: bool = False
) -> Figure:
    """Only the chosen cost function is drawn, which leaves room for the points. A rule has one."""
    paper, limit = baselines.paper, baselines.limit
    lowest = [point.cost.value for point in (*aimed.points, aimed.now) if point and point.trusted]
    lowest += [limit.cost_at_mu_star] if limit else []
    window = cost.widened(cost.cost_window(paper), min(lowest, default=paper.cost_at_mu_star))

    model, alone = baselines.model, baselines.alone
    line, star = cost.curve_traces(viewport, model, paper, "Paper's control")
    data = [
        line | _exported_as(f"Paper's control, {model} model"),
        star | {"name": "Paper's best"} | _exported_as(f"Paper's best, {model} model"),
        *([cost.limit_line(viewport, limit, "Limit of any controller")] if limit else []),
        *_short_runs(viewport, aimed),
        cost.mark(viewport, "No control", (alone.mu, alone.cost))
        | _exported_as("No control, exact"),
    ]
    notes = [cost.limit_note(viewport, limit), *([] if is_rule else [_runs_note(viewport, aimed)])]
    shapes = [cost.below_limit(viewport, limit, window)] if limit else []
    if aimed.mu is not None:
        between_notes = cost.ABOVE_NOTE | {"y1": 0.8}
        shapes.append(style.vertical(viewport.colour("ink"), aimed.mu) | between_notes)
    if now := aimed.now:
        point = now.mu, now.cost.value
        mark = cost.mark(viewport, "Now", point)
        bars = {"error_y": style.error_bars(viewport, now.cost.error)} if now.trusted else {}
        mark |= {"name": "This rule"} if is_rule else {}
        series = "This rule, simulated" if is_rule else "Now, aimed and simulated"
        data.append(mark | bars | _exported_as(series))
        notes += cost.off_the_top(viewport, point, window)
    return cost.against_mu(viewport, data, "aimed", window, annotations=notes, shapes=shapes)


def _short_runs(viewport: Viewport, aimed: AimedCosts) -> list[Part]:
    """Hollow points are explained by `_runs_note`, since the legend has no room for them."""
    traces = cost_points(viewport, aimed.points, "Unreliable")
    for trace in traces:
        trusted = "error_y" in trace
        name = "Aimed" if trusted else "Aimed, unreliable"
        trace |= {"name": name, "uid": f"aimed-{trusted}", "showlegend": trusted}
        trace |= _exported_as(f"{name}, simulated on {aimed.nodes:,} nodes")
        if trusted:
            hover = "μ = %{x:.3g}: %{y:.4g} ± %{error_y.array:.1g}<extra>Aimed, simulated</extra>"
            trace |= style.joined(viewport.colour("simulated", 0.4)) | {"hovertemplate": hover}
    return traces


def _runs_note(viewport: Viewport, aimed: AimedCosts) -> Part:
    lines = [f"Aimed: short runs, N = {aimed.nodes:,}"]
    if best := aimed.optimum:
        relation = "≈" if best.end is None or best.mu == 1 else "≤" if best.end == "lower" else "≥"
        lines.append(f"Aimed μ* {relation} {number(best.mu)}")
    if not all(point.trusted for point in aimed.points):
        lines.append("Small hollow points are unreliable")
    # The curves rise on both sides, so the top is emptiest in the middle.
    text = "<br>".join(lines)
    return style.fixed_note(viewport, text, 0.55, 1, "ink", yanchor="top", xanchor="center")


def _exported_as(series: str) -> Part:
    return {"meta": {"export": {"series": series}}}
