"""Work that is too slow for a reply, such as building and drawing a large network."""

import logging
import threading
import time
from collections import OrderedDict
from collections.abc import Callable
from typing import TypeVar, cast

from btw_core.errors import SandpileError

from .cache import Store, key_of
from .priority import yield_to_replies

_Result = TypeVar("_Result")
_PATIENCE = 0.15
_FORGOTTEN_AFTER = 3.0


class Tasks:
    """One thread works through what visitors are still asking for, oldest first."""

    def __init__(self, results: Store) -> None:
        self._results = results
        self._changed = threading.Condition()
        self._waiting: OrderedDict[str, tuple[str, float, Callable[[], object]]] = OrderedDict()
        self._finished: OrderedDict[str, object] = OrderedDict()  # In case caching fails.
        self._working = False
        self._worker = threading.Thread(target=self._work, daemon=True)

    def poll(
        self, slot: str, compute: Callable[[], _Result], *settings: object
    ) -> _Result | SandpileError | None:
        """The result for these settings, or `None` while it is being worked on.

        A visitor has one `slot` for each kind of task, so a new wish replaces their last.
        """
        key = key_of(*settings)
        if (result := self._finished.get(key) or self._results.get(key)) is None:
            with self._changed:
                if self._worker.ident is None:
                    self._worker.start()
                # Behind other work, waiting here would only keep a thread from other visitors.
                patience = 0 if self._working or self._waiting else _PATIENCE
                self._waiting[slot] = key, time.monotonic() + _FORGOTTEN_AFTER, compute
                self._changed.notify_all()
                result = self._changed.wait_for(lambda: self._finished.get(key), patience)
        return cast("_Result | SandpileError | None", result)

    @property
    def waiting(self) -> int:
        """How many tasks have yet to start."""
        return len(self._waiting)

    def _work(self) -> None:
        yield_to_replies()
        while True:
            with self._changed:
                self._working = False
                self._changed.wait_for(lambda: self._waiting)
                self._working = True
                _, (key, deadline, compute) = self._waiting.popitem(last=False)
            if time.monotonic() > deadline or key in self._finished or self._results.has(key):
                continue
            result = self._computed(key, compute)
            with self._changed:
                self._finished[key] = result
                if len(self._finished) > 2:
                    self._finished.popitem(last=False)
                self._changed.notify_all()

    def _computed(self, key: str, compute: Callable[[], object]) -> object:
        try:
            result = compute()
        except SandpileError as error:
            result = error
        except Exception:
            logging.getLogger(__name__).exception("A background task failed.")
            return SandpileError("The server could not do this. Try a smaller network.")
        self._results.set(key, result)
        return result
