"""The live plots of `/watch`. Their first traces, one for each pile, are filled as it plays."""

from btw_app.layouts.figures import style
from btw_app.layouts.figures.distribution import Curve, LawView, law_line
from btw_app.layouts.figures.style import Figure, Part, Viewport

from .settings import WatchedPile


def frames(
    viewport: Viewport, piles: list[WatchedPile], theory: list[Curve], nodes: int, capacity: float
) -> dict[str, Figure]:
    """`capacity` is the most that the mean load can be."""

    def over_time(title: str, **options: object) -> Figure:
        lines = [style.line(viewport, pile.role, pile.name, [], [], 1.6) for pile in piles]
        for line in lines:
            line["line"]["dash"] = "solid"
        axes: Part = {
            "xaxis": style.axis(
                viewport, "Drops", nticks=4, exponentformat="SI", rangemode="nonnegative"
            ),
            "yaxis": style.axis(viewport, title, nticks=5, exponentformat="SI", **options),
        }
        return style.figure(viewport, lines, title, {}, showlegend=False, dragmode=False, **axes)

    right = 4 if nodes > 400 else 3
    points = [style.points(viewport, pile.role, pile.name, [], [], size=5.5) for pile in piles]
    lines = [
        law_line(viewport, curve, LawView.PMF, 10.0**right) | {"uid": f"law{i}"}
        for i, curve in enumerate(theory)
    ]
    note = "Line: N → ∞" if theory else "No theory for this network"
    histogram = style.figure(
        viewport,
        points + lines,
        "histogram",
        {},
        xaxis=style.log_axis(viewport, "Size", -0.1, right),
        yaxis=style.log_axis(viewport, "Chance", -7, 0.2),
        annotations=[style.corner_note(viewport, note, 1, 1)],
        showlegend=False,
        dragmode=False,
    )
    return {
        "load": over_time("Grains a node", range=[0, 1.03 * capacity or 1]),
        "sizes": over_time("Size", rangemode="tozero"),
        "histogram": histogram,
        "earnings": over_time("Cost (< 0: gain)"),
    }
