"""Work that is too slow for a reply and cannot be sliced, such as laying out a large network."""

from collections import OrderedDict
from collections.abc import Callable
from typing import NamedTuple, TypeVar, cast

from btw_app.callbacks.cache.store import Store, key_of
from btw_core.errors import SandpileError

from .scheduler import Scheduler, cause_of

_Result = TypeVar("_Result")
_QUICK = 0.15  # Seconds that a reply waits, so that a quick task needs no second request.


class _Chore(NamedTuple):
    """How to compute a result, and its key in the cache."""

    key: str
    compute: Callable[[], object]


class Tasks(Scheduler[_Chore, _Chore]):
    """Oldest first, on a thread of their own, so that a long one cannot hold up the simulations."""

    def __init__(self, results: Store) -> None:
        super().__init__(workers=1)
        self._results = results
        self._finished: OrderedDict[str, object] = OrderedDict()  # In case caching fails.
        self._working = False

    def request(
        self, holder: str, compute: Callable[[], _Result], *settings: object
    ) -> _Result | SandpileError | None:
        """The result for these settings, or `None` while it is being worked on.

        `holder` names a visitor and a kind of task, whose earlier request this one replaces.
        """
        key = key_of(*settings)
        if (result := self._finished.get(key) or self._results.get(key)) is None:
            with self._lock:
                # Behind other work, waiting here would only keep a thread from other visitors.
                patience = 0 if self._working or self._leases else _QUICK
                self._renew(holder, _Chore(key, compute))
                self._wake_workers()
                result = self._lock.wait_for(lambda: self._finished.get(key), patience)
        return cast("_Result | SandpileError | None", result)

    def _next_turn(self) -> _Chore | None:
        self._working = bool(self._leases)
        return self._leases.popitem(last=False)[1].wanted if self._working else None

    def _take_turn(self, turn: _Chore) -> None:
        if turn.key in self._finished or self._results.has(turn.key):
            return
        result = self._computed(turn)
        with self._lock:
            self._finished[turn.key] = result
            if len(self._finished) > 2:
                self._finished.popitem(last=False)
            self._lock.notify_all()

    def _computed(self, task: _Chore) -> object:
        try:
            result = task.compute()
        except SandpileError as error:
            result = error
        except Exception as error:  # It may not recur, so it is not cached.
            return SandpileError(cause_of(error, "A background task"))
        self._results.set(task.key, result)
        return result
