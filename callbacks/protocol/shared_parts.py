"""Parts of a reply that are made once for all who see the same, as a class in a lesson does."""

import threading
from collections.abc import Callable
from typing import TypeVar, cast

import orjson
from cachetools import LRUCache

from btw_app.callbacks.cache.store import SingleFlight
from btw_app.layouts.components.network_map import drawing
from btw_core.networks.portrait import Portrait

from .reply import Reply, as_json
from .request import Request
from .state import PageState

_Key = TypeVar("_Key")
_Part = TypeVar("_Part")
_KEPT = 128  # Each takes about 100 kB, or a megabyte with the largest map.
_DRAWINGS_KEPT = 8  # As JSON, of which the largest takes a few megabytes.
_SHARED = ("figures", "tables", "children", "sheets", "texts", "maps")


class SharedParts:
    """They are not copied, which would take a tenth of a reply's time, so none may be changed."""

    def __init__(self) -> None:
        self._drawn: LRUCache[tuple[str, str], Reply] = LRUCache(_KEPT)
        self._drawings: LRUCache[str, bytes] = LRUCache(_DRAWINGS_KEPT)
        self._lock = threading.Lock()
        self._flights: SingleFlight[object] = SingleFlight()

    def draw(
        self,
        request: Request,
        reply: Reply,
        part: str,
        contents: object,
        show: Callable[[Reply], None],
    ) -> None:
        """Add what `show` draws, unless the browser has it. It depends on `contents` alone."""
        if not reply.needs_drawing(request, part, contents):
            return

        def alone() -> Reply:
            show(own := Reply(PageState()))
            return own

        drawn = self._once(self._drawn, (part, reply.state.drawn[part]), alone)
        for name in _SHARED:
            getattr(reply, name).update(getattr(drawn, name))

    def draw_network(
        self,
        request: Request,
        reply: Reply,
        id: str,
        contents: object,
        portrait: Callable[[], Portrait],
    ) -> None:
        """Add the drawing of the map with that id, likewise."""
        if not reply.needs_drawing(request, "drawing", contents):
            return
        key = reply.state.drawn["drawing"]
        encoded = self._once(self._drawings, key, lambda: as_json(drawing(portrait())))
        reply.drawings[id] = orjson.Fragment(encoded)

    def _once(self, kept: LRUCache[_Key, _Part], key: _Key, make: Callable[[], _Part]) -> _Part:
        def look_up() -> _Part:
            with self._lock:
                part = kept.get(key)
            if part is None:
                part = make()
                with self._lock:
                    kept[key] = part
            return part

        return cast(_Part, self._flights.run(key, look_up))
