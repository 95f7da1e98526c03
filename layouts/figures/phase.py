"""The phase diagram of Fig. 2: φ₂₂ against ε."""

import math
from functools import lru_cache
from textwrap import wrap
from typing import NamedTuple

import numpy as np

from btw_core._arrays import Floats
from btw_core.measures.estimate import Estimate
from btw_core.measures.formatting import number
from btw_core.parameters import MODEL, Model
from btw_core.theory.branching import phi22_of
from btw_core.theory.intermediate import attractor
from btw_core.theory.state import State

from . import style
from .style import Figure, Part, Viewport

# The near view moves in steps, so that the point travels and the frame does not.
_WIDTHS = (0.002, 0.004, 0.008, 0.02, 0.04, 0.08, 0.16, 0.3, 0.56)
_ATTRACTORS = (0.05, 0.25, 0.5, 0.75, 1)
_SHADES = np.array([0.06, 0.15, 0.28, 0.45, 0.68])
_NO_HOVER = {"hoverinfo": "skip"}
_HOVER = {
    "hovertemplate": "φ<sub>22</sub> = %{y:.5f}<extra>%{fullData.name}</extra>",
    "cliponaxis": False,
}


class _Words(NamedTuple):
    critical: str
    attractors: str
    above: str
    below: str


_WORDS = _Words(
    "Critical line",
    "Attractors",
    "Beyond models that take neighbours as independent; real ones are correlated",
    "Out of reach: needs μ > 1",
)
_AIMED_WORDS = _Words(
    "Paper's critical line",
    "Paper's attractors",
    # The legend has no room to name the line.
    "Paper's critical line. A real pile can pass it: neighbours are correlated",
    "Out of reach for the paper's control",
)


def figure(
    viewport: Viewport,
    epsilon: float,
    state: State | None,
    simulated: Estimate[float] | None,
    whole: bool,
    *,
    aimed: bool = False,
) -> Figure:
    """The attractors are the intermediate model's, as in the paper.

    If the simulated pile is `aimed`, all the theory is labelled as the paper's.
    """
    width = _WIDTHS[-1] if whole else next((w for w in _WIDTHS if w >= 1.25 * epsilon), _WIDTHS[-1])
    frame = _frame(viewport, width, *_range(width, simulated), aimed)
    data = list(frame["data"])
    if state and state.phi22 is not None:
        name = "Paper's control" if aimed else MODEL.options[Model(state.model)]
        data.append(
            style.points(viewport, state.model, name, epsilon, state.phi22, size=14) | _HOVER
        )
    if simulated:
        data.append(_simulated(viewport, epsilon, simulated))
    return {"data": data, "layout": dict(frame["layout"])}


def _range(width: float, simulated: Estimate[float] | None) -> tuple[float, float]:
    """The theory's range of φ₂₂, stretched if need be to hold the simulated point."""
    top, bottom = phi22_of(width, 0), attractor(width, 1)
    low, high = bottom - 0.04 * (top - bottom), top + 0.14 * (top - bottom)
    if simulated:
        # The notes in the corners need room. Steps keep the frame still while the point settles.
        value, step = simulated.value, (high - low) / 8
        above, below = value + 0.3 * (value - low) - high, low - value + 0.15 * (high - value)
        if value > phi22_of(0, 0) and above > 0:
            high += step * math.ceil(above / step)
            low = min(low, top - 0.2 * (high - top))
        if value < low:
            low -= step * math.ceil(below / step)
    return max(low, 0), min(high, 1)


@lru_cache(maxsize=128)
def _frame(viewport: Viewport, width: float, low: float, high: float, aimed: bool) -> Figure:
    """All but the points. It is shared, and must not be changed."""
    x = np.linspace(0, width, 29)
    critical, lowest = _level(x, 0), _attractor(x, 1)
    words = _AIMED_WORDS if aimed else _WORDS
    data = [
        style.line(viewport, "critical", words.critical, x, critical, 2.4)
        | _NO_HOVER
        | {"showlegend": not aimed},
        _attractors(viewport, words.attractors, x),
        _attractor_labels(viewport, width, low, high),
    ]
    is_tight = viewport.narrow and high == 1  # The critical line then runs into the top edge.
    above = "<br>".join(wrap(words.above, 27 if is_tight else 40))
    notes = [
        style.corner_note(viewport, above, 0, 1, "critical") | {"name": style.ASIDE},
        style.corner_note(viewport, words.below, 0, 0),
    ]
    return style.figure(
        viewport,
        data,
        str(width),
        style.LEGEND_ABOVE,
        xaxis=style.axis(viewport, "Dissipation ε", range=[0, width], showgrid=False),
        yaxis=style.axis(
            viewport, "Full neighbours φ<sub>22</sub>", range=[low, high], showgrid=False
        ),
        shapes=_regions(viewport, x, critical, lowest),
        annotations=notes,
        meta={"still": [trace["uid"] for trace in data]},  # During a drag only the points move.
        margin=style.margin(
            viewport, 4.8, legend_rows=1 + viewport.cramped + (aimed and viewport.narrow)
        ),
    )


def _level(epsilons: Floats, gap: float) -> Floats:
    """The line on which the branching factor is 1 − `gap`."""
    return np.array([phi22_of(epsilon, gap) for epsilon in epsilons.tolist()])


def _attractor(epsilons: Floats, mu: float) -> Floats:
    return np.array([attractor(epsilon, mu) for epsilon in epsilons.tolist()])


def _attractors(viewport: Viewport, name: str, x: Floats) -> Part:
    """One trace, broken by gaps: each trace costs the browser time on every repaint."""
    xs = np.tile(np.append(x, np.nan), len(_ATTRACTORS))
    ys = np.concatenate([np.append(_attractor(x, mu), np.nan) for mu in _ATTRACTORS])
    meta = {"export": {"mu": np.repeat(_ATTRACTORS, len(x) + 1).tolist()}, style.ANSWER: True}
    return style.line(viewport, "intermediate", name, xs, ys, 1.3) | _NO_HOVER | {"meta": meta}


def _attractor_labels(viewport: Viewport, width: float, low: float, high: float) -> Part:
    ends: dict[float, float] = {}
    for mu in _ATTRACTORS:  # On a stretched axis there is no room for them all.
        y = attractor(width, mu)
        if low <= y <= high and all(abs(y - own) > 0.06 * (high - low) for own in ends.values()):
            ends[mu] = y
    texts = [f" μ = {number(mu)}" for mu in ends]
    labels = style.labels(viewport, texts, [width] * len(ends), list(ends.values()), "middle right")
    return labels | {"meta": {style.ANSWER: True}}


def _regions(viewport: Viewport, x: Floats, critical: Floats, lowest: Floats) -> list[Part]:
    """Translucent bands pile up towards the critical line, so darker means closer."""
    gaps = min(1.0, 1 - lowest[-1] / critical[-1]) * _SHADES
    bands = [_outline(x, np.maximum(_level(x, gap), lowest), critical) for gap in gaps.tolist()]
    barred = _outline(x, critical, x * 0 + 2) + _outline(x, x * 0 - 1, lowest)
    fills = dict.fromkeys(bands, viewport.colour("critical", 0.07))
    fills[barred] = viewport.colour("uncontrolled", 0.16)
    return [
        {"type": "path", "path": path, "fillcolor": fill, "line": {"width": 0}, "layer": "below"}
        for path, fill in fills.items()
    ]


def _outline(x: Floats, lower: Floats, upper: Floats) -> str:
    xs, ys = np.append(x[::2], x[::-2]).tolist(), np.append(lower[::2], upper[::-2]).tolist()
    return "M" + "L".join(f"{a:.6f},{b:.6f}" for a, b in zip(xs, ys, strict=True)) + "Z"


def _simulated(viewport: Viewport, epsilon: float, phi22: Estimate[float]) -> Part:
    trace = style.points(viewport, "simulated", "Simulated", epsilon, phi22.value, "diamond", 10)
    hover = f"φ<sub>22</sub> = {phi22.value:.5f} ± {phi22.error:.5f}<extra>Simulated</extra>"
    bars = style.error_bars(viewport, phi22.error)
    return trace | {"hovertemplate": hover, "error_y": bars, "cliponaxis": False}
