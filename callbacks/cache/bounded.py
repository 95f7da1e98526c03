"""A Flask-Caching backend in memory that is bounded by bytes; the stock one counts entries."""

import pickle
import threading
from contextlib import suppress
from typing import Any

from cachetools import TTLCache
from flask import Flask
from flask_caching.backends.base import BaseCache


class BoundedCache(BaseCache):
    """Drops whatever was used longest ago. Values are copied, so no caller can change another's."""

    def __init__(self, default_timeout: int, most_bytes: int) -> None:
        super().__init__(default_timeout=default_timeout)
        self._entries: TTLCache[str, Any] = TTLCache(most_bytes, default_timeout, getsizeof=len)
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
        with self._lock, suppress(ValueError):  # It is larger than the whole cache.
            self._entries[key] = packed
            return True
        return False

    def _packed(self, key: str) -> Any:
        with self._lock:
            return self._entries.get(key)
