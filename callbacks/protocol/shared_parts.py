"""Parts of a reply that are made once for all who see the same, as a class in a lesson does."""

import threading
from collections.abc import Callable

from cachetools import LRUCache

from btw_app.callbacks.cache.store import SingleFlight

from .reply import Reply
from .request import Request
from .state import PageState

_KEPT = 128  # Each takes about 100 kB, or a megabyte with the largest map.
_SHARED = ("figures", "tables", "children", "sheets", "texts", "maps")


class SharedParts:
    """They are not copied, which would take a tenth of a reply's time, so none may be changed."""

    def __init__(self) -> None:
        self._drawn: LRUCache[tuple[str, str], Reply] = LRUCache(_KEPT)
        self._lock = threading.Lock()
        self._flights: SingleFlight[Reply] = SingleFlight()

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
        key = part, reply.state.drawn[part]
        drawn = self._flights.run(key, lambda: self._kept_or_drawn(key, show))
        for name in _SHARED:
            getattr(reply, name).update(getattr(drawn, name))

    def _kept_or_drawn(self, key: tuple[str, str], show: Callable[[Reply], None]) -> Reply:
        with self._lock:
            drawn = self._drawn.get(key)
        if drawn is None:
            show(drawn := Reply(PageState()))
            with self._lock:
                self._drawn[key] = drawn
        return drawn
