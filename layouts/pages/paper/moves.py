"""The figure, table and answer of the open question on more control between cascades."""

from btw_app.layouts.figures import style
from btw_app.layouts.figures.style import Figure, Viewport
from btw_core.measures.cost import Cost
from btw_core.measures.formatting import Cell, noun
from btw_core.simulation.rare_size import RareSize, rare_size
from btw_core.simulation.result import SimulationResult

from .answer import NO_ANSWER, doubt, invitation, left_out, noise, rule_of, series, with_error

_MARKERS = {
    0: ("uncontrolled", "diamond"),
    8: ("scenario 1", "circle"),
    16: ("scenario 2", "square"),
}
_SLIGHT = 0.05  # A relative change in the cost.


def figure(viewport: Viewport, results: list[SimulationResult | None], cost: Cost) -> Figure:
    """The rare size against the moves a drop, for each K."""
    tails = [(r, *_moves(r), tail) for r in results if r and (tail := rare_size(r))]
    data = []
    for inspect, marker in _MARKERS.items():
        points = [
            (count, tail.size, tail.high - tail.size, tail.size - tail.low, _doubt(result, cost))
            for result, count, k, tail in tails
            if k == inspect
        ]
        name = f"K = {inspect}" if inspect else "No control"
        data += series(viewport, name, marker, points, "%{x} a drop: %{y:,}")
    for trace in data:  # The bars are not standard errors, and the table has their ends.
        trace["meta"] = {"export": {"columns": {}}}
    top = 1.08 * max((tail.high for *_, tail in tails), default=300)
    return style.figure(
        viewport,
        data,
        "moves",
        style.LEGEND_ABOVE,
        rows=1,
        xaxis=style.axis(viewport, "Grains moved before each drop", range=[-0.4, 10.4], dtick=1),
        yaxis=style.axis(viewport, "Size exceeded by 1 drop in 10⁴", range=[0, top]),
        annotations=invitation(viewport, results),
        showlegend=True,
    )


def table(
    results: list[SimulationResult | None], cost: Cost
) -> tuple[list[list[str]], list[list[Cell]]]:
    """The rows to show, and those to download."""
    rows = [["Moves a drop", "That size (95% interval)", "Cost a drop"]]
    sheet: list[list[Cell]] = [
        ["moves", "inspect", "size", "low", "high", "cost", "cost_error", "doubt"]
    ]
    for result in results:
        if result and (tail := rare_size(result)):
            (count, k), priced, why = _moves(result), result.cost(cost), _doubt(result, cost)
            name = (f"{count}, K = {k}" if count else "None") + (" (not counted)" if why else "")
            rows.append([name, _ranged(tail), with_error(priced)])
            sheet.append(
                [count, k, tail.size, tail.low, tail.high, priced.value, priced.error, why]
            )
    return rows, sheet


def answer(results: list[SimulationResult], cost: Cost) -> str:
    """The run with the most moves that counts, against no control."""
    alone, *moving = results
    unsure = left_out({_name(result): _doubt(result, cost) for result in results})
    if _doubt(alone, cost) or not (sound := [r for r in moving if not _doubt(r, cost)]):
        return NO_ANSWER + unsure
    most = max(sound, key=_moves)
    before, after = rare_size(alone), rare_size(most)
    assert before
    assert after
    tail = "does not measurably change"
    if after.high < before.low or after.low > before.high:
        tail = "shortens" if after.size < before.size else "lengthens"
    start, end = alone.cost(cost), most.cost(cost)
    change = end.value - start.value
    if abs(change) <= noise(start, end):
        price = "any change in the cost is within the noise"
    elif abs(change) < _SLIGHT * abs(start.value):
        price = "it hardly changes the cost"
    else:
        price = f"it {'raises' if change > 0 else 'lowers'} the cost"
    return (
        f"|Moving grains {tail} the tail, and {price}.| On {alone.nodes:,} nodes, the size that 1 "
        f"drop in 10,000 exceeds goes from {_ranged(before)} with no control to {_ranged(after)} "
        f"with {_name(most)}. The cost goes from {with_error(start)} to {with_error(end)}, with "
        f"nothing charged for a move.{unsure}"
    )


def _moves(result: SimulationResult) -> tuple[int, int]:
    """The moves a drop and K, which are both 0 without control."""
    count, inspect = rule_of(result).values if result.control.rule else (0, 0)
    return int(count), int(inspect)


def _doubt(result: SimulationResult, cost: Cost) -> str:
    return doubt(result, cost) or ("" if rare_size(result) else "there are too few drops")


def _name(result: SimulationResult) -> str:
    count, inspect = _moves(result)
    return f"{count} {noun('move', count)} a drop at K\xa0=\xa0{inspect}" if count else "no control"


def _ranged(tail: RareSize) -> str:
    return f"{tail.size:,} ({tail.low:,}\xa0to\xa0{tail.high:,})"
