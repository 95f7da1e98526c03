"""The live plots of `/watch`. Their first traces, one for each pile, are filled as it plays."""

from . import style
from .distribution import Curve, law_line
from .style import Figure, Look, Part

_Piles = list[tuple[str, str]]


def frames(
    look: Look, piles: _Piles, theory: list[Curve], nodes: int, capacity: float
) -> dict[str, Figure]:
    """`piles` are names and colours. `capacity` is the most that the mean load can be."""

    def over_time(title: str, **options: object) -> Figure:
        lines = [style.line(look, role, name, [], [], 1.6) for name, role in piles]
        for line in lines:
            line["line"]["dash"] = "solid"
        axes: Part = {
            "xaxis": style.axis(
                look, "Drops", nticks=4, exponentformat="SI", rangemode="nonnegative"
            ),
            "yaxis": style.axis(look, title, nticks=5, exponentformat="SI", **options),
        }
        return style.figure(look, lines, title, {}, showlegend=False, dragmode=False, **axes)

    right = 4 if nodes > 400 else 3
    points = [style.points(look, role, name, [], [], size=5.5) for name, role in piles]
    lines = [
        law_line(look, curve, "pmf", 10.0**right) | {"uid": f"law{i}"}
        for i, curve in enumerate(theory)
    ]
    note = "Line: N → ∞" if theory else "No theory for this network"
    histogram = style.figure(
        look,
        points + lines,
        "histogram",
        {},
        xaxis=style.log_axis(look, "Size", -0.1, right),
        yaxis=style.log_axis(look, "Chance", -7, 0.2),
        annotations=[style.corner_note(look, note, 1, 1)],
        showlegend=False,
        dragmode=False,
    )
    return {
        "load": over_time("Grains a node", range=[0, 1.03 * capacity or 1]),
        "sizes": over_time("Size", rangemode="tozero"),
        "histogram": histogram,
        "earnings": over_time("Cost (< 0: gain)"),
    }
