"""A Flask-Caching backend in memory that is bounded by bytes; the stock one counts entries."""

import pickle
import threading
import time
from collections import OrderedDict
from typing import Any

from flask import Flask
from flask_caching.backends.base import BaseCache


class BoundedCache(BaseCache):
    """Drops whatever was used longest ago. Values are copied, so no caller can change another's."""

    def __init__(self, default_timeout: int, most_bytes: int) -> None:
        super().__init__(default_timeout=default_timeout)
        self._lifetime = default_timeout
        self._most_bytes = self._room = most_bytes
        self._entries: OrderedDict[str, tuple[float, bytes]] = OrderedDict()
        self._lock = threading.Lock()

    @classmethod
    def factory(
        cls, app: Flask, config: dict[str, Any], args: list[Any], kwargs: dict[str, Any]
    ) -> "BoundedCache":
        """How Flask-Caching builds a backend."""
        return cls(config["CACHE_DEFAULT_TIMEOUT"], config["CACHE_MOST_BYTES"])

    def has(self, key: str) -> bool:
        """Whether the key is there, without the cost of copying its value."""
        return self._packed(key) is not None

    def get(self, key: str) -> Any:
        """The value, or `None`."""
        packed = self._packed(key)
        return None if packed is None else pickle.loads(packed)

    def set(self, key: str, value: Any, timeout: Any = None) -> bool:
        """Store a value, and say whether it fitted."""
        packed = pickle.dumps(value, pickle.HIGHEST_PROTOCOL)
        if len(packed) > self._most_bytes:
            return False
        with self._lock:
            self._remove(key)
            while len(packed) > self._room:
                self._remove(next(iter(self._entries)))
            self._entries[key] = time.monotonic() + self._lifetime, packed
            self._room -= len(packed)
        return True

    def _packed(self, key: str) -> bytes | None:
        with self._lock:
            expires, packed = self._entries.get(key, (0.0, b""))
            if expires < time.monotonic():
                self._remove(key)
                return None
            self._entries.move_to_end(key)
        return packed

    def _remove(self, key: str) -> None:
        self._room += len(self._entries.pop(key, (0.0, b""))[1])
