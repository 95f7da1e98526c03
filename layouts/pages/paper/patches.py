"""The figure and the answer of the open question on confining area."""

from collections.abc import Sequence
from typing import TypeVar

from btw_app.layouts.figures import style
from btw_app.layouts.figures.style import Figure, Viewport
from btw_core.measures.formatting import number
from btw_core.simulation.result import SimulationResult

from .answer import NO_ANSWER, doubt, invitation, left_out, noise, rule_of, series

_Item = TypeVar("_Item")
# Each network's name in the legend and its marker, which is the one that it has in Sec. SM7.
_NETWORKS = {
    "the honeycomb": ("Honeycomb lattice", ("scenario 2", "square")),
    "the random graph": ("Random 3-regular graph", ("scenario 1", "circle")),
}
_SLIGHT = 0.1  # A relative fall in area ÷ size.


def figure(viewport: Viewport, results: list[SimulationResult | None]) -> Figure:
    """Area ÷ size against the patch's size."""
    data = []
    for network, own in _by_network(results).items():
        ratios = [(result, result.area_to_size) for result in own if result]
        points = [(_patch(r), a.value, a.error, a.error, doubt(r)) for r, a in ratios]
        data += series(viewport, *_NETWORKS[network], points, "Patch of %{x:,}: %{y:.3f}")
    return style.figure(
        viewport,
        data,
        "patches",
        style.LEGEND_IN_CORNER,
        xaxis=style.log_axis(viewport, "Nodes in the patch", -0.1, 3.1),
        yaxis=style.axis(viewport, "Mean area ÷ mean size", range=[0, 1.06]),
        annotations=invitation(viewport, results),
        showlegend=True,
    )


def answer(results: list[SimulationResult]) -> str:
    """How far the ratio falls on each network, from a patch of one node to the best."""
    effects, evidence, doubts = list[str](), list[str](), dict[str, str]()
    for network, (single, *larger) in _by_network(results).items():
        doubts |= {f"a patch of {_patch(r):,} on {network}": doubt(r) for r in (single, *larger)}
        if doubt(single) or not (sound := [result for result in larger if not doubt(result)]):
            continue
        best = min(sound, key=lambda result: result.area_to_size.value)
        start, end = single.area_to_size, best.area_to_size
        fall = start.value - end.value
        effect = "hardly confines" if fall < _SLIGHT * start.value else "confines"
        effect = effect if fall > noise(start, end) else "does not measurably confine"
        effects.append(f"on {network} {'it' if effects else 'a patch'} {effect} area")
        evidence.append(
            f"On {network}, area ÷ size goes from {start.value:.2f} with a one-node patch to "
            f"{end.value:.2f} at best, with {_patch(best):,} nodes, and the mean cascade from "
            f"{_mean_cascade(single)} topplings to {_mean_cascade(best)}."
        )
    headline = f"|{'; '.join(effects).capitalize()}.|" if effects else NO_ANSWER
    return " ".join([headline, *evidence]) + left_out(doubts)


def _by_network(results: Sequence[_Item]) -> dict[str, Sequence[_Item]]:
    half = len(results) // 2
    return dict(zip(_NETWORKS, (results[:half], results[half:]), strict=True))


def _patch(result: SimulationResult) -> int:
    return int(rule_of(result).settings["nodes"])


def _mean_cascade(result: SimulationResult) -> str:
    return number(result.mean().value / result.mu.value, 2)
