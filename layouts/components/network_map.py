"""A network as a map to pan, zoom, search and edit. assets/core/map/ is the other half.

Its `Drawing` is sent once a network, and each `MapState` then says how to colour and mark it.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import NotRequired, TypedDict

import numpy as np
from dash import html
from dash.development.base_component import Component

from btw_app.layouts.figures.style import palette
from btw_core._arrays import Floats
from btw_core.networks.portrait import Portrait

from .controls import attributes, error_line

MAP_EDIT = "map"  # Its value is `[action, a, b]`, with each node as a number or a typed name.
_LONGEST_LABEL, _LEAST_CONTRAST = 40, 8


class MarkKind(StrEnum):
    """What a mark says of its nodes or links. Each kind has its own shape."""

    PROTECTED = "protected"
    REMOVED = "removed"
    CUT_OFF = "cut-off"
    ADDED = "added"
    OPENED = "opened"


@dataclass(frozen=True)
class Mark:
    """One entry of the legend, in the colour `role`, with nodes numbered as in the whole network.

    The user's own marks differ in shape too, and the map offers to stop protecting their nodes.
    """

    kind: MarkKind
    role: str
    label: str
    nodes: Sequence[int] = ()
    links: Sequence[tuple[int, int]] = ()
    is_own: bool = False


class Drawing(TypedDict):
    """The nodes that are shown. A list that would say nothing is `None`."""

    x: list[float]
    y: list[float]
    narrowing: float
    is_geographic: bool
    is_excerpt: bool
    numbers: list[int] | None  # In the whole network, unless they count up from 0.
    names: list[str] | None  # Unless they are the numbers.
    links: list[int]  # Two a link: its first end less that of the last, and its second end.
    load: list[float | None] | None
    value: list[float | None] | None
    regions: list[str] | None
    region_of: list[int] | None
    palettes: list[dict[str, str]]  # Light and dark, since a report is light on any screen.


class Colouring(TypedDict):
    """`values` are those of the nodes shown, and `span` has the ends of their scale."""

    title: str
    values: list[float | None] | None
    span: tuple[float, float] | None
    is_widened: bool  # The nodes differ so little that the scale runs beyond them.
    is_share: bool
    by_region: bool


class MapState(TypedDict):
    """The browser keeps whatever is left out, until it gets another drawing."""

    marks: list[dict[str, object]]
    colouring: NotRequired[Colouring]
    about: NotRequired[str]  # The line under a saved picture.


def network_map(id: str, description: str, *, editable: bool = False) -> Component:
    """The map's box, whose height the page sets. A page can have one editable map."""
    named = attributes(aria_label=description, data_editable=str(editable).lower())
    parts = [html.Div(className="map-stage"), html.Div(className="map-legend")]
    errors = [error_line(MAP_EDIT)] if editable else []
    return html.Div([*parts, *errors], id=id, className="network-map", role="group", **named)


def drawing(portrait: Portrait) -> Drawing:
    """All of a map that no setting changes."""
    data, numbers = portrait.data, portrait.shown.tolist()
    extent = float(np.ptp(portrait.positions, axis=0).max()) or 1
    x, y = portrait.positions.round(5 - math.floor(math.log10(extent))).T.tolist()
    links = portrait.links[np.argsort(portrait.links[:, 0], kind="stable")]
    links[:, 0] = np.diff(links[:, 0], prepend=0)
    return Drawing(
        x=x,
        y=y,
        narrowing=portrait.narrowing,
        is_geographic=portrait.is_geographic,
        is_excerpt=portrait.is_excerpt,
        numbers=None if numbers == list(range(len(numbers))) else numbers,
        names=None if portrait.names == list(map(str, numbers)) else portrait.names,
        links=links.ravel().tolist(),
        load=_listed(data.load),
        value=_listed(data.value),
        regions=[own[:_LONGEST_LABEL] for own in data.regions.labels] if data.regions else None,
        region_of=data.regions.of_node.tolist() if data.regions else None,
        palettes=[palette(dark=False), palette(dark=True)],
    )


def map_state(
    portrait: Portrait,
    values: Floats | None = None,
    title: str = "",
    marks: Sequence[Mark] = (),
    *,
    is_share: bool = False,
    by_region: bool = False,
    about: str = "",
) -> MapState:
    """Colour the nodes shown by `values`, in which NaN is grey, or by region, and mark them."""
    usual = None if values is None else _usual_range(portrait, marks, values)
    span = _widened(*usual, is_share) if usual else None
    colouring = Colouring(
        title=title,
        values=_listed(values),
        span=span,
        is_widened=span != usual,
        is_share=is_share,
        by_region=by_region,
    )
    return MapState(marks=marks_only(portrait, marks)["marks"], colouring=colouring, about=about)


def marks_only(portrait: Portrait, marks: Sequence[Mark]) -> MapState:
    """Replace the marks and keep the colours. Whatever is off an excerpt is left out."""
    shown, drawn = set(portrait.shown.tolist()), []
    for mark in marks:
        nodes = [int(node) for node in mark.nodes if node in shown]
        links = [[int(a), int(b)] for a, b in mark.links if a in shown and b in shown]
        if nodes or links:
            drawn.append(vars(mark) | {"nodes": nodes, "links": links})
    return MapState(marks=drawn)


def _usual_range(
    portrait: Portrait, marks: Sequence[Mark], values: Floats
) -> tuple[float, float] | None:
    """The ends of the colour scale, or `None` if no value is known.

    Extreme nodes would wash out the rest, so it leaves out stray ones, those that the user
    protects, and the top 1%.
    """
    protected = [n for m in marks if m.is_own and m.kind is MarkKind.PROTECTED for n in m.nodes]
    known, is_apart = np.isfinite(values), portrait.is_stray | np.isin(portrait.shown, protected)
    usual = values[known & ~is_apart] if (known & ~is_apart).any() else values[known]
    if not len(usual):
        return None
    low, high = float(usual.min()), float(np.quantile(usual, 0.99, method="higher"))
    return low, high if high > low else float(usual.max())


def _widened(low: float, high: float, is_share: bool) -> tuple[float, float]:
    if high - low <= 1e-6 * high:  # All alike but for rounding.
        low, high = 0.5 * low, 1.5 * high or 1
    # Shares are sampled, and a narrow scale would show only their noise.
    return low, max(high, _LEAST_CONTRAST * low) if is_share else high


def _listed(values: Floats | None) -> list[float | None] | None:
    if values is None:
        return None
    return [float(f"{own:.7g}") if math.isfinite(own) else None for own in values.tolist()]
