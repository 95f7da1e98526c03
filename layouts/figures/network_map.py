"""A network as a map. Its drawing is sent once, and assets/core/network-maps.js fills it in."""

import math
from collections.abc import Sequence
from typing import TypedDict

import numpy as np

from btw_core._arrays import Counts, Floats
from btw_core.networks.portrait import Portrait

from . import style
from .style import Figure, Part, Viewport

_HIDDEN = {"visible": False}


class Drawing(TypedDict):
    """The nodes that are shown, and the two ends of each link by their places in that order."""

    x: list[float]
    y: list[float]
    names: list[str]
    numbers: list[int]  # In the whole network, for a click.
    links: list[int]


def drawing(portrait: Portrait) -> Drawing:
    """All of a map that no setting changes."""
    x, y = portrait.positions.round(4).T.tolist()
    names, links = list(map(style.escaped, portrait.names)), portrait.links.ravel().tolist()
    return Drawing(x=x, y=y, names=names, numbers=portrait.shown.tolist(), links=links)


def _nodes(
    viewport: Viewport, role: str, name: str, nodes: Counts, symbol: str, size: float
) -> Part:
    trace = style.points(viewport, role, name, [], [], symbol, size)
    return trace | {"meta": {"nodes": nodes.tolist(), "export": {"labelled": True}}}


def picture(
    viewport: Viewport,
    portrait: Portrait,
    protected: Sequence[int],
    planned: Sequence[int],
    values: Floats | None = None,
    title: str = "",
    form: str = "",
) -> Figure:
    """Nodes are coloured by `values`, written in d3's `form`, the highest on top. NaN is grey."""
    count = len(portrait.names)
    values = np.full(count, np.nan) if values is None else values
    links = style.line(viewport, "axis", "Links", [], [], 0.6) | {
        "hoverinfo": "skip",
        "meta": {"isLinks": True, "export": False},
    }
    size = min(16, max(4, 210 / math.sqrt(count)))
    ranked = np.argsort(values)[: np.isfinite(values).sum()]
    grey, coloured = (
        _nodes(viewport, "uncontrolled", name, nodes, "circle", size)
        for name, nodes in (("Not known", np.flatnonzero(np.isnan(values))), (title, ranked))
    )
    for trace in (grey, coloured):
        trace["marker"]["line"]["width"] = 0.5 if count < 1000 else 0
        trace["hovertemplate"] = "%{text}<extra></extra>"
    if span := colour_range(portrait, protected, values):
        coloured["marker"] |= _colours(viewport, values[ranked], *span)
        coloured["marker"]["colorbar"]["tickformat"] = form
        coloured["hovertemplate"] = f"%{{text}}: %{{marker.color:{form}}}<extra></extra>"
    data = [links, grey, coloured]
    for own, name, role, symbol, grown in (
        (planned, "In the plan", "gain", "circle-open", 9),
        (protected, "Protected", "ink", "square-open", 5),
    ):
        nodes = np.flatnonzero(np.isin(portrait.shown, own))
        mark = _nodes(viewport, role, name, nodes, symbol, size + grown)
        mark["marker"]["line"]["width"] = 2
        mark["meta"]["export"] = False
        data += [mark | {"hoverinfo": "skip", "showlegend": True}] * bool(len(nodes))
    return style.figure(
        viewport,
        [{"showlegend": False} | trace for trace in data],
        f"{portrait.nodes} {portrait.edges} {count}",
        style.LEGEND_IN_CORNER,
        xaxis=_HIDDEN | {"title": {"text": "x"}},
        yaxis=_HIDDEN | {"title": {"text": "y"}, "scaleanchor": "x"},
        showlegend=True,
        margin={"l": 4, "t": 4, "b": 4, "r": viewport.em(7.5), "autoexpand": False},
    )


def colour_range(
    portrait: Portrait, protected: Sequence[int], values: Floats
) -> tuple[float, float] | None:
    """The ends of the colour scale, or `None` if no value is known.

    Extreme nodes would wash out the rest, so it leaves out stray and protected ones and the top 1%.
    """
    known, is_apart = np.isfinite(values), portrait.is_stray | np.isin(portrait.shown, protected)
    usual = values[known & ~is_apart] if (known & ~is_apart).any() else values[known]
    if not len(usual):
        return None
    low, high = float(usual.min()), float(np.quantile(usual, 0.99, method="higher"))
    return low, high if high > low else float(usual.max())


def _colours(viewport: Viewport, values: Floats, low: float, high: float) -> Part:
    if high - low <= 1e-6 * high:  # All alike but for rounding.
        low, high = 0.5 * low, 1.5 * high or 1
    bar = {"thickness": viewport.em(0.8), "outlinewidth": 0, "exponentformat": "power", "len": 0.9}
    scale = (
        ["#39537d", "#d9730d", "#fff1a8"] if viewport.dark else ["#a9c4e4", "#e08214", "#5c0a1e"]
    )
    stops = [[index / 2, colour] for index, colour in enumerate(scale)]
    return {
        "color": [float(f"{value:.7g}") for value in values.tolist()],
        "colorscale": stops,
        "cmin": low,
        "cmax": high,
        "colorbar": bar,
    }
