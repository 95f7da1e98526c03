"""Bounded caches in which simultaneous requests for one thing compute it once."""

import hashlib
import json
import threading
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import fields, is_dataclass
from functools import cache
from typing import Any, Generic, TypeVar, cast

import numpy as np
from flask import Flask
from flask_caching import Cache

from btw_core import __version__

from .bounded import BoundedCache
from .shared import SharedCache

_Result = TypeVar("_Result")
LIFETIME = 24 * 3600


def key_of(*parts: object) -> str:
    """A key from the whole content of frozen values."""
    return hashlib.sha256(_ENCODER.encode([__version__, parts]).encode()).hexdigest()[:32]


def _content(value: Any) -> object:
    """What stands for a value that JSON lacks. An unknown kind is refused, and never guessed at."""
    if is_dataclass(value):
        kind: type = type(value)
        return [kind.__name__, *[getattr(value, name) for name in _compared(kind)]]
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, set | frozenset):
        return sorted(value)
    if isinstance(value, Exception):
        return str(value)
    raise TypeError(f"A {type(value).__name__} cannot be part of a key.")


@cache
def _compared(kind: type) -> list[str]:
    return [own.name for own in fields(kind) if own.compare]


_ENCODER = json.JSONEncoder(default=_content, check_circular=False, sort_keys=True)


class SingleFlight(Generic[_Result]):
    """Callers that arrive while a key is being computed wait for that one answer."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._flights: dict[object, Future[_Result]] = {}

    def run(self, key: object, compute: Callable[[], _Result]) -> _Result:
        """The result of `compute`, ours or that of whoever asked first."""
        mine: Future[_Result] = Future()
        with self._lock:
            flight = self._flights.setdefault(key, mine)
        if flight is mine:
            try:
                mine.set_result(compute())
            except BaseException as error:
                mine.set_exception(error)
            with self._lock:
                del self._flights[key]
        return flight.result()


class Store:
    """At most so many megabytes of results, kept by Flask-Caching for a day.

    With a `shared` cache, what one process stores the others find.
    """

    def __init__(self, server: Flask, megabytes: float, shared: SharedCache | None = None) -> None:
        config = {
            "CACHE_TYPE": f"{BoundedCache.__module__}.BoundedCache",
            "CACHE_MOST_BYTES": int(megabytes * 1e6),
            "CACHE_DEFAULT_TIMEOUT": LIFETIME,
        }
        cache = Cache(server, config=config, with_jinja2_ext=False)
        with server.app_context():
            self._local = cache.cache
        self._shared = shared
        self._flights: SingleFlight[Any] = SingleFlight()

    @property
    def is_incomplete(self) -> bool:
        """Whether what other processes have stored is out of reach just now."""
        return bool(self._shared and self._shared.is_unreachable)

    def has(self, key: str) -> bool:
        """Whether anything is stored under the key."""
        return self._local.has(key) or self.get(key) is not None

    def get(self, key: str) -> Any:
        """The stored value, or `None`."""
        value = self._local.get(key)
        if value is None and self._shared and (value := self._shared.get(key)) is not None:
            self._local.set(key, value)
        return value

    def set(self, key: str, value: object) -> bool:
        """Store a value, dropping the least used if there is no room. Say whether it was kept."""
        if self._shared:
            self._shared.set(key, value)
        return bool(self._local.set(key, value))

    def keep(self, key: str, value: object) -> bool:
        """`set` for what cannot be computed again. If Redis does not take it now, it will later."""
        if not self._local.set(key, value):
            return False
        if self._shared and not self._shared.set(key, value):
            self._shared.set_later(key, lambda: self._local.get(key))
        return True

    def call(
        self, function: Callable[..., _Result], *arguments: object, **options: object
    ) -> _Result:
        """`function(*arguments)`, computed at most once while it stays in the cache."""
        key = key_of(function.__module__, function.__qualname__, arguments, options)

        def look_up() -> Any:
            if (value := self.get(key)) is None:
                self.set(key, value := function(*arguments, **options))
            return value

        return cast(_Result, self._flights.run(key, look_up))
