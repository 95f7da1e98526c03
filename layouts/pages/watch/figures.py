"""The live plots of `/watch`. Their first traces, one for each pile, are filled as it plays."""

from btw_app.layouts.figures import style
from btw_app.layouts.figures.distribution import Curve, LawView, law_line
from btw_app.layouts.figures.style import Figure, Part, Viewport
from btw_core.control import is_aimed
from btw_core.theory.state import State

from .settings import WatchedPile

# Shape tells the piles apart where colour cannot.
_MARKERS = ("circle", 6), ("diamond", 7), ("square", 6)
_LOWER_RIGHT = {"x": 1, "xanchor": "right", "y": 0.02, "yanchor": "bottom", "orientation": "h"}
_LARGEST_LINE = 1e6  # The browser widens the axis to hold the largest cascade.
_PLAIN: Part = {"showlegend": False, "dragmode": False}


def frames(
    viewport: Viewport,
    piles: list[WatchedPile],
    curves: list[Curve | None],
    nodes: int,
    capacity: float,
) -> dict[str, Figure]:
    """`curves` is each pile's theory, if any. `capacity` is the most that the mean load can be."""

    def over_time(title: str, **options: object) -> Figure:
        lines = [style.line(viewport, pile.role, pile.name, [], [], 2) for pile in piles]
        for line in lines:
            line["line"]["dash"] = "solid"
        x = style.axis(viewport, "Drops", nticks=4, exponentformat="SI", rangemode="nonnegative")
        y = style.axis(viewport, title, nticks=5, exponentformat="SI", **options)
        return style.figure(viewport, lines, title, {}, xaxis=x, yaxis=y, **_PLAIN)

    right = 4 if nodes > 400 else 3
    points = [
        style.points(viewport, pile.role, pile.name, [], [], symbol, size)
        for pile, (symbol, size) in zip(piles, _MARKERS, strict=False)
    ]
    lines = [
        law_line(viewport, curve, LawView.PMF, _LARGEST_LINE) | {"uid": f"law{i}"}
        for i, curve in enumerate(filter(None, curves))
    ]
    histogram = style.figure(
        viewport,
        points + lines,
        "histogram",
        {},
        xaxis=style.log_axis(viewport, "Size", -0.1, right),
        yaxis=style.log_axis(viewport, "Chance", -7, 0.2),
        annotations=[style.corner_note(viewport, _theory_note(piles, curves), 1, 1)],
        **_PLAIN,
    )
    load = over_time("Grains a node", range=[0, 1.03 * capacity or 1])
    if len(piles) == 1:
        # For the run from the other extreme, which the browser keeps to compare with this one.
        load["data"].append(style.line(viewport, "control", "Earlier run", [], []))
        load["layout"]["legend"] |= _LOWER_RIGHT
    return {
        "load": load,
        "sizes": over_time("Size", rangemode="tozero"),
        "histogram": histogram,
        "earnings": over_time("Cost (< 0: gain)"),
    }


def theory_curves(piles: list[WatchedPile], states: list[State | None]) -> list[Curve | None]:
    """In a duel each line takes its pile's colour, so that it cannot pass for the other's."""
    if len(piles) == 1:
        return [Curve("Theory, N → ∞", s.model, s.law("size")) if s else None for s in states]
    return [
        Curve(f"{pile.name}: theory, N → ∞", pile.role, state.law("size")) if state else None
        for pile, state in zip(piles, states, strict=True)
    ]


def _theory_note(piles: list[WatchedPile], curves: list[Curve | None]) -> str:
    if all(curves):
        return "Line: N → ∞"
    if any(curves):
        return f"Line: {piles[0 if curves[0] else 1].name} only, N → ∞"
    if all(is_aimed(pile.control) for pile in piles):
        return "No theory for aiming"
    if all(pile.control.rule or is_aimed(pile.control) for pile in piles):
        return "No theory for a rule"
    return "No theory for this network"
