"""The figure and the answer of the open question on how much a controller must see."""

import math

from btw_app.layouts.figures import style
from btw_app.layouts.figures.cost import COST_TITLE
from btw_app.layouts.figures.style import Figure, Part, Viewport
from btw_core.measures.cost import Cost
from btw_core.measures.formatting import noun, number
from btw_core.measures.wording import share
from btw_core.rules import RULES
from btw_core.simulation.result import SimulationResult

from .answer import NO_ANSWER, doubt, invitation, left_out, noise, rule_of, series, with_error

_MARKERS = {
    "choices": ("scenario 1", "circle"),
    "detour": ("scenario 2", "square"),
    "sensors": ("scenario 3", "diamond"),
    "patch": ("scenario 4", "cross"),
}
# As shares of what the paper's controller saves: a gap that is a match, and noise that hides one.
_MATCH, _MOST_NOISE = 0.05, 0.25


def figure(
    viewport: Viewport, results: list[SimulationResult | None], cost: Cost, limit: float, nodes: int
) -> Figure:
    """Cost against the nodes seen. The results are no control's, the paper's, and the rules'."""
    alone, paper, *ruled = results
    levels = [("limit", "The limit of any controller", limit, "top")]
    for role, name, result in (
        ("uncontrolled", "No control", alone),
        ("mechanistic", "The paper's best", paper),
    ):
        if result:
            label = name + (" (not counted)" if doubt(result, cost) else "")
            levels.append((role, label, result.cost(cost).value, "bottom"))
    data, notes = list[Part](), invitation(viewport, results)
    for role, name, level, side in levels:
        data.append(style.line(viewport, role, name, [1, nodes], [level, level]) | style.UNLISTED)
        place = {"xref": "x domain", "xanchor": "right", "yanchor": side}
        notes.append(style.note(viewport, f"{name}: {number(level)}", 1, level, role, **place))
    for name, marker in _MARKERS.items():
        own = [(r, r.cost(cost)) for r in ruled if r and rule_of(r).name == name]
        points = [(_seen(r), c.value, c.error, c.error, doubt(r, cost)) for r, c in own]
        data += series(viewport, RULES[name].label, marker, points, "Sees %{x:,}: %{y:.4g}")
    costs = [y for trace in data for y in trace["y"]]
    span = max(max(costs) - min(costs), 0.4 * abs(limit), 1e-3)
    window = [min(costs) - 0.12 * span, min(costs) + 1.12 * span]
    return style.figure(
        viewport,
        data,
        "sight",
        style.LEGEND_ABOVE,
        rows=1 + viewport.narrow,
        xaxis=style.log_axis(viewport, "Nodes that the controller must see", 0, math.log10(nodes)),
        yaxis=style.axis(viewport, COST_TITLE, range=window),
        annotations=notes,
        showlegend=True,
    )


def answer(results: list[SimulationResult], cost: Cost, limit: float) -> str:
    """Two looks against the paper's controller, and then the cheapest rule."""
    alone, paper, *ruled = results
    two = next(result for result in ruled if str(rule_of(result)) == "choices:k=2")
    doubts = {"no control": doubt(alone, cost), "the paper's controller": doubt(paper, cost)}
    doubts |= {_name(result): doubt(result, cost) for result in ruled}
    if any(doubt(result, cost) for result in (alone, paper, two)):
        text = NO_ANSWER
    else:
        text = (
            f"{_two_looks(alone, paper, two, cost)} They cost {with_error(two.cost(cost))}, "
            f"against {with_error(paper.cost(cost))} for seeing all {paper.nodes:,} nodes and "
            f"{with_error(alone.cost(cost))} for no control (simulated, ± one standard error)."
        )
    if sound := [result for result in ruled if not doubt(result, cost)]:
        best = min(sound, key=lambda result: result.cost(cost).value)
        text += f" The cheapest rule is {_name(best)}, at {with_error(best.cost(cost))}"
        text += "." if doubt(paper, cost) else f"{_progress(best, paper, cost, limit)}."
        if not rule_of(best).is_local:
            text += " It needs all the load to be sent to those nodes."
    return text + left_out(doubts)


def _two_looks(
    alone: SimulationResult, paper: SimulationResult, two: SimulationResult, cost: Cost
) -> str:
    none, all_seeing, looks = (result.cost(cost) for result in (alone, paper, two))
    saved, gap = none.value - all_seeing.value, looks.value - all_seeing.value
    blur = noise(looks, all_seeing)
    if abs(gap) > max(blur, _MATCH * saved):
        verb = "fall short of" if gap > 0 else "beat"
        return f"|Two looks a drop {verb} the paper's all-seeing controller.|"
    if blur >= _MOST_NOISE * saved:
        return "|The noise hides any gap between two looks a drop and the paper's controller.|"
    within = "the noise" if abs(gap) <= blur else f"{share(_MATCH)} of what it saves"
    return f"|Two looks a drop match the paper's all-seeing controller,| to within {within}."


def _progress(best: SimulationResult, paper: SimulationResult, cost: Cost, limit: float) -> str:
    ours, start = best.cost(cost), paper.cost(cost)
    if (gain := start.value - ours.value) <= noise(ours, start) or start.value <= limit:
        return ", which is not measurably below the paper's best"
    closed = min(1, gain / (start.value - limit))
    return f", which is {share(closed)} of the way from the paper's best to the limit"


def _seen(result: SimulationResult) -> int:
    return rule_of(result).nodes_seen(result.nodes)


def _name(result: SimulationResult) -> str:
    seen = _seen(result)
    return {
        "choices": f"{seen} looks a drop",
        "detour": "the detour",
        "sensors": f"{seen:,} {noun('sensor', seen)}",
        "patch": f"a patch of {seen} nodes",
    }[rule_of(result).name]
