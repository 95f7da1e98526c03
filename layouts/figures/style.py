"""One visual language for every figure."""

import html
import re
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

Figure = dict[str, Any]
Part = dict[str, Any]  # A trace, an axis or any other piece of a figure.

FONT = 'Inter, -apple-system, "Segoe UI", Roboto, "Helvetica Neue", Arial, sans-serif'
_NOT_IN_UID = re.compile("[^A-Za-z0-9]")
CLEAR = "rgba(0,0,0,0)"
# While a class predicts, assets/core/teaching.js hides whatever has this meta or name.
ANSWER = "answer"
ASIDE = "aside"  # It hides notes with this name from small plots in a presentation's large type.
UNLISTED = {"showlegend": False, "hoverinfo": "skip"}  # For a trace that only guides the eye.

# Light, then dark. The models' hues are Okabe and Ito's, which colour-blind eyes can tell apart.
_COLOURS = {
    "mechanistic": ("#0072b2", "#56b4e9"),
    "intermediate": ("#c98200", "#e69f00"),
    "exact": ("#009e73", "#2fc79b"),
    "ansatz": ("#b8578c", "#e08fbd"),
    "empirical": ("#d55e00", "#ff8a47"),
    "simulated": ("#1b2230", "#f1f3f7"),
    "uncontrolled": ("#7d8694", "#8f99a8"),
    "limit": ("#b3261e", "#ff8a80"),
    # Scenarios keep clear of the models' hues, and differ in dash too.
    "scenario 1": ("#4b3fb5", "#a59cff"),
    "scenario 2": ("#8a7f00", "#d8cc55"),
    "scenario 3": ("#882255", "#f2779f"),
    "scenario 4": ("#17808c", "#7fdbe0"),
    # What if's actions, which also differ in the shape of their markers.
    "control": ("#0072b2", "#56b4e9"),
    "protect": ("#00805e", "#2fc79b"),
    "aim": ("#b86e00", "#e69f00"),
    "combined": ("#a8457c", "#e08fbd"),
    "gain": ("#2f6fdb", "#7aa7ff"),
    "loss": ("#e8710a", "#ffa159"),
    "critical": ("#b3261e", "#ff8a80"),
    "ink": ("#1b2230", "#e6e9ef"),
    "muted": ("#5a6372", "#a5aebc"),
    "grid": ("#eceef2", "#2a303b"),
    "axis": ("#c3c9d3", "#4a5261"),
    "paper": ("#ffffff", "#1b1f27"),
}
LEGEND_ABOVE = {
    "orientation": "h",
    "x": 0.01,
    "xref": "container",
    "xanchor": "left",
    "y": 1,
    "yref": "container",
    "yanchor": "top",
}
LEGEND_IN_CORNER = {"x": 0.005, "xanchor": "left", "y": 0.01, "yanchor": "bottom"}
DASHES = {
    "mechanistic": "solid",
    "intermediate": "7px,4px",
    "exact": "solid",
    "ansatz": "8px,3px,2px,3px",
    "empirical": "12px,4px",
    "uncontrolled": "2px,3px",
    "scenario 2": "9px,3px",
    "scenario 3": "10px,3px,2px,3px",
    "scenario 4": "4px,2px",
}
_NARROW, _CRAMPED = 62, 81  # The widest windows that are so, in rem.


@dataclass(frozen=True)
class Viewport:
    """How the visitor's browser shows the page: its colour scheme, type size and width."""

    dark: bool = False
    font_size: float = 12
    width: float = 85  # Of the window, in rem.

    @classmethod
    def nearest(cls, dark: bool, font_size: float, width: float) -> Self:
        """Windows whose figures would be alike get one viewport, and so can share them."""
        own = cls(dark, font_size, width)
        return cls(dark, font_size, _NARROW if own.narrow else _CRAMPED if own.cramped else 85)

    @property
    def narrow(self) -> bool:
        """Whether the page is a single column, as on a phone."""
        return self.width <= _NARROW

    @property
    def cramped(self) -> bool:
        """Whether a legend needs a second row."""
        return self.width <= _CRAMPED

    def colour(self, name: str, opacity: float = 1) -> str:
        """A model's or a role's colour."""
        code = _COLOURS[name][self.dark]
        return code if opacity == 1 else _translucent(code, opacity)

    def em(self, multiple: float) -> float:
        """A length that grows with the type."""
        return round(multiple * self.font_size, 1)

    def font(self, colour: str = "muted", scale: float = 1) -> Part:
        """Type in one of the colours."""
        return {"color": self.colour(colour), "size": self.em(scale)}


@lru_cache(maxsize=256)
def _translucent(code: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(code[1:])
    return f"rgba({red},{green},{blue},{opacity})"


def palette(dark: bool) -> dict[str, str]:
    """Every role's colour."""
    return {name: codes[dark] for name, codes in _COLOURS.items()}


def css_colours(dark: bool) -> str:
    """The figures' colours as CSS variables, for swatches and drawings outside them."""
    names = (name for name in _COLOURS if name not in ("ink", "muted", "paper"))
    return "".join(f"--{name.replace(' ', '-')}:{_COLOURS[name][dark]};" for name in names)


def escaped(text: str) -> str:
    """A user's text, safe from Plotly's markup and templates."""
    return html.escape(text, quote=False).replace("%", "&#37;")


def subscripted(symbol: str) -> str:
    """`m_OK` with its subscript lowered."""
    letter, _, subscript = symbol.partition("_")
    return f"{letter}<sub>{subscript}</sub>" if subscript else letter


def numbers(values: ArrayLike) -> list[float]:
    """Plain lists serialise quickest and can be read back in the browser."""
    if isinstance(values, float):
        return [float(values)]
    listed: list[float] = np.asarray(values, dtype=float).ravel().tolist()
    return listed


def line(
    viewport: Viewport, role: str, name: str, x: ArrayLike, y: ArrayLike, width: float = 2
) -> Part:
    """A curve in its model's colour and dash."""
    style = {
        "color": viewport.colour(role),
        "width": viewport.em(width / 12),
        "dash": DASHES.get(role, "solid"),
    }
    return _trace(name, x, y) | {"mode": "lines", "line": style}


def points(
    viewport: Viewport,
    role: str,
    name: str,
    x: ArrayLike,
    y: ArrayLike,
    symbol: str = "circle",
    size: float = 6,
) -> Part:
    """Markers, ringed so that they stand off any line beneath."""
    colour = viewport.colour(role)
    ring = {
        "color": colour if symbol.endswith("open") else viewport.colour("paper"),
        "width": size / 7,
    }
    marker = {"color": colour, "size": viewport.em(size / 12), "symbol": symbol, "line": ring}
    return _trace(name, x, y) | {"mode": "markers", "marker": marker}


def joined(colour: str, width: float = 1) -> Part:
    """What a trace of `points` needs to have a thin line through them."""
    return {"mode": "lines+markers", "line": {"color": colour, "width": width}}


def error_bars(viewport: Viewport, above: ArrayLike, below: ArrayLike | None = None) -> Part:
    """Bars of these lengths, which are one standard error unless a caption says otherwise."""
    colour = viewport.colour("simulated")
    bars = {"array": numbers(above), "color": colour, "thickness": 1, "width": 0}
    return bars if below is None else bars | {"arrayminus": numbers(below), "symmetric": False}


def axis(viewport: Viewport, title: str, **options: Any) -> Part:
    """A quiet axis."""
    return {
        "title": {"text": title, "standoff": viewport.em(0.4), "font": viewport.font()},
        "gridcolor": viewport.colour("grid"),
        "linecolor": viewport.colour("axis"),
        "showline": True,
        "zeroline": False,
        "tickfont": viewport.font(scale=0.95),
        "exponentformat": "power",
        # Both spare Plotly measuring every label on every repaint.
        "tickangle": 0,
        "ticklabeloverflow": "allow",
        **options,
    }


def log_axis(viewport: Viewport, title: str, low: float, high: float) -> Part:
    """An axis from 10^low to 10^high, labelled at whole powers only."""
    step = max(1, int(np.ceil((high - low) / 6)))
    # Plotly sets powers of ten a quarter larger than the size it is given.
    ticks = {"dtick": step, "tick0": 0, "minexponent": 2, "tickfont": viewport.font(scale=0.82)}
    return axis(viewport, title, type="log", range=[low, high], **ticks)


def note(
    viewport: Viewport, text: str, x: float, y: float, colour: str = "muted", **options: Any
) -> Part:
    """Words on a plot."""
    font = viewport.font(colour, 0.95)
    return {"text": text, "x": x, "y": y, "showarrow": False, "font": font, **options}


def labels(viewport: Viewport, texts: list[str], x: ArrayLike, y: ArrayLike, position: str) -> Part:
    """Several words as one trace, which Plotly draws far quicker than as notes."""
    font = viewport.font(scale=0.95)
    words = {"mode": "text", "text": texts, "textposition": position, "textfont": font}
    return _trace("Labels", x, y) | words | UNLISTED | {"cliponaxis": False}


def fixed_note(
    viewport: Viewport, text: str, x: float, y: float, colour: str = "muted", **options: Any
) -> Part:
    """Words at these shares of the plotting area's width and height, whatever its axes show."""
    return note(viewport, text, x, y, colour, xref="x domain", yref="y domain", **options)


def corner_note(viewport: Viewport, text: str, x: int, y: int, colour: str = "muted") -> Part:
    """Words in a corner of the plotting area: (0, 1) is top left."""
    side, edge = "right" if x else "left", "top" if y else "bottom"
    return fixed_note(viewport, text, x, y, colour, xanchor=side, align=side, yanchor=edge)


def vertical(colour: str, x: float) -> Part:
    """A dotted line up the whole plot."""
    ends = {"x0": x, "x1": x, "y0": 0, "y1": 1, "yref": "y domain", "layer": "below"}
    return {"type": "line", "line": {"color": colour, "width": 1, "dash": "2px,3px"}, **ends}


def band(colour: str, low: float, high: float) -> Part:
    """A tinted stretch of the x axis."""
    return vertical(colour, low) | {
        "type": "rect",
        "x1": high,
        "fillcolor": colour,
        "line": {"width": 0},
    }


def margin(viewport: Viewport, right: float = 1.2, legend_rows: int = 0) -> Part:
    """Fixed margins: fitting them to the labels would take a second pass on every repaint."""
    sides = {"l": 4.9, "r": right, "t": 0.8 + 1.6 * legend_rows, "b": 3.3}
    return {side: viewport.em(ems) for side, ems in sides.items()} | {"autoexpand": False}


def figure(
    viewport: Viewport, data: list[Part], revision: str, legend: Part, rows: int = 0, **layout: Any
) -> Figure:
    """Traces on the shared background, with room above for so many `rows` of legend.

    A visitor's zoom lasts until `revision` changes.
    """
    base = {
        "font": {"family": FONT, **viewport.font("ink")},
        "paper_bgcolor": CLEAR,
        "plot_bgcolor": CLEAR,
        "margin": margin(viewport, legend_rows=rows),
        "legend": {
            "font": viewport.font("ink", 0.95),
            "bgcolor": CLEAR,
            "uirevision": "kept",
            **legend,
        },
        "hoverlabel": {
            "bgcolor": viewport.colour("paper"),
            "bordercolor": viewport.colour("axis"),
            "font": {"family": FONT, **viewport.font("ink")},
        },
        "uirevision": revision,
        # On a phone a swipe over a plot has to scroll the page.
        "dragmode": False if viewport.narrow else "zoom",
    }
    return {"data": data, "layout": base | layout}


def _trace(name: str, x: ArrayLike, y: ArrayLike) -> Part:
    uid = _NOT_IN_UID.sub("-", name)
    return {"type": "scatter", "name": name, "uid": uid, "x": numbers(x), "y": numbers(y)}
