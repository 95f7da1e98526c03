"""What the server answers: the page's new state, and what to show."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NotRequired, TypedDict

import numpy as np
import orjson

from btw_app.callbacks.cache.store import key_of
from btw_app.layouts.components.controls import Positions
from btw_app.layouts.components.emphasis import Words
from btw_app.layouts.components.network_map import MapState
from btw_app.layouts.figures.style import Figure

from .request import Request
from .state import PageState

_POLL_PER_VISITOR, _SLOWEST_POLL = 40, 1500  # Milliseconds.
_MANY_RUNS = 8  # A reply about so many takes twice as long, so a hall asks half as often.


class Download(TypedDict):
    """A file to save: a `sheet`, or `text`, which is a report if it has `figures` or `maps`.

    Those fill its `img[data-chart]`. Each map is a state for the page's own map of that id.
    """

    name: str
    text: NotRequired[str]
    figures: NotRequired[dict[str, Figure]]
    maps: NotRequired[dict[str, MapState]]
    sheet: NotRequired[str]


@dataclass
class Reply:
    """Whatever is left out stays on the page as it is. The scripts named are in assets/core/."""

    state: PageState
    query: str | None = None  # Every setting. The address bar gets it shortened, as `link`.
    remarks: list[str] = field(default_factory=list)  # For the notice at the bottom.
    retracted: list[str] = field(default_factory=list)  # Earlier remarks that are no longer true.
    flags: dict[str, str] = field(default_factory=dict)  # The page's `data-` attributes, for CSS.
    # For controls.js, by the name of an edit. An empty error clears an earlier one.
    controls: Positions = field(default_factory=dict)
    errors: dict[str, str] = field(default_factory=dict)
    # For draw.js, by element id. A command is the value that a button is to send from now on.
    figures: dict[str, Figure] = field(default_factory=dict)
    tables: dict[str, list[list[str]]] = field(default_factory=dict)
    texts: dict[str, str] = field(default_factory=dict)
    children: dict[str, Words] = field(default_factory=dict)
    commands: dict[str, str] = field(default_factory=dict)
    stale: list[str] = field(default_factory=list)  # Plots that wait for a rest, or to be seen.
    # For map/maps.js, by element id. A new drawing needs a whole new state with it.
    drawings: dict[str, orjson.Fragment] = field(default_factory=dict)  # Each is a `Drawing`.
    maps: dict[str, MapState] = field(default_factory=dict)
    # For export.js: the unrounded rows of tables, by id, and what a CSV holds besides the link.
    sheets: dict[str, list[list[Any]]] = field(default_factory=dict)
    facts: dict[str, object] = field(default_factory=dict)
    csv_settings: Mapping[str, str] | None = None  # In place of the link's, if only some apply.
    download: Download | None = None
    # For live.js: ask again after so many milliseconds, and once the slider has stopped.
    poll: int | None = None
    awaits_rest: bool = False
    system: str | None = None  # For address.js: the query of the current system.
    script: Mapping[str, object] | None = None  # For the page's own script.

    def show_in_boxes(self, texts: Mapping[str, str]) -> None:
        """Overwrite the text in the boxes of these settings."""
        for key, text in texts.items():
            self.controls[key]["box"] = text

    def ask_again(self, milliseconds: int, crowd: int, runs: int = 1) -> None:
        """Poll after that long, or later in a crowd, whose work asking often would only slow."""
        slowest = _SLOWEST_POLL * (2 if runs >= _MANY_RUNS else 1)
        self.poll = min(max(milliseconds, _POLL_PER_VISITOR * (crowd - 1)), slowest)

    def needs_drawing(self, request: Request, part: str, *contents: object) -> bool:
        """Whether the browser has yet to draw this part of the page with these contents."""
        self.state.drawn[part] = key_of(*contents)
        return bool(request.state.drawn.get(part) != self.state.drawn[part])


def as_json(content: object) -> bytes:
    """JSON for the browser, in which NaN and infinity are null."""
    return orjson.dumps(content, _plain, orjson.OPT_SERIALIZE_NUMPY | orjson.OPT_NON_STR_KEYS)


def _plain(value: object) -> object:
    """What orjson cannot write by itself, such as an array with gaps in memory."""
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, tuple):
        return list(value)
    raise TypeError(f"A {type(value).__name__} cannot be part of a reply.")
