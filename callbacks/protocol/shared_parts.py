"""Parts of a reply that are made once for all who see the same, as a class in a lesson does."""

import threading
from collections.abc import Callable

from cachetools import LRUCache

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
        with self._lock:
            own = self._drawn.get(key)
        if own is None:
            show(own := Reply(PageState()))
            with self._lock:
                self._drawn[key] = own
        for name in _SHARED:
            getattr(reply, name).update(getattr(own, name))
