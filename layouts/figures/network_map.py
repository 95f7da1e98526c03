"""A network as a map. Its drawing is sent once, and assets/core/network-maps.js fills it in."""

import math
from collections.abc import Sequence
from typing import TypedDict

import numpy as np

from btw_core._arrays import Counts, Floats
from btw_core.measures.formatting import number
from btw_core.networks.data import Regions
from btw_core.networks.portrait import Portrait

from . import style
from .style import Figure, Part, Viewport

_HIDDEN = {"visible": False}
_REGION_COLOURS = (
    "mechanistic",
    "intermediate",
    "exact",
    "ansatz",
    "scenario 1",
    "limit",
    "scenario 2",
)
_LONGEST_LABEL = 12  # Letters that fit in the legend.


class Drawing(TypedDict):
    """The nodes that are shown, and the two ends of each link by their places in that order."""

    x: list[float]
    y: list[float]
    names: list[str]
    details: list[str]  # What a hover adds to each name. It is empty if there is no data.
    numbers: list[int]  # In the whole network, for a click.
    links: list[int]


def drawing(portrait: Portrait) -> Drawing:
    """All of a map that no setting changes."""
    x, y = portrait.positions.round(4).T.tolist()
    names, links = list(map(style.escaped, portrait.names)), portrait.links.ravel().tolist()
    details, numbers = _details(portrait), portrait.shown.tolist()
    return Drawing(x=x, y=y, names=names, details=details, numbers=numbers, links=links)


def _details(portrait: Portrait) -> list[str]:
    data = portrait.data
    lines = [
        [f"<br>{role}: {number(amount, 6)}" for amount in amounts.tolist()]
        for role, amounts in (("Load", data.load), ("Value", data.value))
        if amounts is not None
    ]
    if data.regions:
        labels = [f"<br>Region: {style.escaped(label[:40])}" for label in data.regions.labels]
        lines.append([labels[region] for region in data.regions.of_node.tolist()])
    return list(map("".join, zip(*lines, strict=True)))


def _by_region(viewport: Viewport, regions: Regions, size: float) -> list[Part]:
    """The largest regions get a colour each, and any others share grey."""
    order = np.argsort(-np.bincount(regions.of_node), kind="stable")
    largest = np.intersect1d(order[: len(_REGION_COLOURS)], regions.of_node).tolist()
    groups = [
        (role, regions.labels[region], regions.of_node == region)
        for role, region in zip(_REGION_COLOURS, largest, strict=False)
    ]
    groups.insert(0, ("uncontrolled", "Others", ~np.isin(regions.of_node, largest)))
    traces = []
    for index, (role, label, is_in) in enumerate(groups):
        name = label if len(label) <= _LONGEST_LABEL else f"{label[: _LONGEST_LABEL - 1]}…"
        trace = _nodes(viewport, role, style.escaped(name), np.flatnonzero(is_in), "circle", size)
        trace["legendrank"] = index or len(groups)  # The others lie beneath, and are listed last.
        traces += [trace | {"uid": f"region-{index}", "showlegend": True}] * bool(is_in.any())
    return traces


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
    *,
    by_region: bool = False,
) -> Figure:
    """Nodes are coloured by `values`, written in d3's `form`, the highest on top. NaN is grey."""
    count = len(portrait.names)
    values = np.full(count, np.nan) if values is None else values
    links = style.line(viewport, "axis", "Links", [], [], 0.6) | {
        "hoverinfo": "skip",
        "meta": {"isLinks": True, "export": False},
    }
    size = min(16, max(4, 210 / math.sqrt(count)))
    size = max(4, 0.7 * size) if portrait.is_geographic else size  # Real places crowd together.
    ranked = np.argsort(values)[: np.isfinite(values).sum()]
    grey, coloured = (
        _nodes(viewport, "uncontrolled", name, nodes, "circle", size)
        for name, nodes in (("Not known", np.flatnonzero(np.isnan(values))), (title, ranked))
    )
    own = portrait.data
    regions = _by_region(viewport, own.regions, size) if by_region and own.regions else []
    has_details = own.regions or own.load is not None or own.value is not None
    end = f"{'%{hovertext}' if has_details else ''}<extra></extra>"
    for trace in (grey, coloured, *regions):
        trace["marker"]["line"]["width"] = 0.5 if count < 1000 else 0
        trace["hovertemplate"] = f"%{{text}}{end}"
    if span := colour_range(portrait, protected, values):
        coloured["marker"] |= _colours(viewport, values[ranked], *span)
        coloured["marker"]["colorbar"]["tickformat"] = form
        coloured["hovertemplate"] = f"%{{text}}: %{{marker.color:{form}}}{end}"
    data = [links, *(regions or (grey, coloured))]
    for marked, name, role, symbol, grown in (
        (planned, "In the plan", "gain", "circle-open", 9),
        (protected, "Protected", "ink", "square-open", 5),
    ):
        nodes = np.flatnonzero(np.isin(portrait.shown, marked))
        mark = _nodes(viewport, role, name, nodes, symbol, size + grown)
        mark["marker"]["line"]["width"] = 2
        mark["meta"]["export"] = False
        data += [mark | {"hoverinfo": "skip", "showlegend": True}] * bool(len(nodes))
    x, y = ("longitude", "latitude") if portrait.is_geographic else ("x", "y")
    beside = {"x": 1, "xanchor": "left", "y": 1, "yanchor": "top", "itemsizing": "constant"}
    return style.figure(
        viewport,
        [{"showlegend": False} | trace for trace in data],
        f"{portrait.nodes} {portrait.edges} {count} {portrait.positions[0]}",
        beside if regions else style.LEGEND_IN_CORNER,
        xaxis=_HIDDEN | {"title": {"text": x}},
        yaxis=_HIDDEN
        | {"title": {"text": y}, "scaleanchor": "x", "scaleratio": 1 / portrait.narrowing},
        showlegend=True,
        margin={
            "l": 4,
            "t": 4,
            "b": 4,
            "r": viewport.em(9.5 if regions else 7.5),
            "autoexpand": False,
        },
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
