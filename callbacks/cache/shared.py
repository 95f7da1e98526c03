"""The Redis that several processes share. If it fails in any way, that costs only time."""

import logging
import threading
import time
from collections.abc import Callable
from typing import Any

from flask import Flask
from flask_caching import Cache

from btw_core.errors import InputError

_TIMEOUT = 1.0
_BACKGROUND_TIMEOUT = 60.0  # Long enough to send the largest upload.
_RETRY_AFTER = 5.0


class SharedCache:
    """Each value is stored with its key, so that anything else found there counts as a miss."""

    def __init__(self, server: Flask, url: str, lifetime: int) -> None:
        self._backend = _backend(server, url, lifetime, _TIMEOUT)
        self._background_backend = _backend(server, url, lifetime, _BACKGROUND_TIMEOUT)
        # Apart, because a Redis that is full refuses writes and still answers reads.
        self._next_read = self._next_write = 0.0
        self._unsent: dict[str, Callable[[], object]] = {}
        self._lock = threading.Lock()

    @property
    def is_unreachable(self) -> bool:
        """Whether reads are failing, so that a miss does not show that the value is gone."""
        return time.monotonic() < self._next_read

    def get(self, key: str) -> Any:
        """The value, or `None`."""
        from redis import RedisError

        if self.is_unreachable:
            return None
        try:
            found = self._backend.get(key)
        except RedisError as error:
            self._next_read = self._next_write = _retry_time(error)
            return None
        except Exception:  # Unpickling a damaged entry can raise anything.
            return None
        return found[1] if isinstance(found, tuple) and found[:1] == (key,) else None

    def set(self, key: str, value: object) -> bool:
        """Store a value if that can be done now, and say whether it was."""
        if time.monotonic() < self._next_write:
            return False
        try:
            return bool(self._backend.set(key, (key, value)))
        except Exception as error:
            self._next_write = _retry_time(error)
            return False

    def set_later(self, key: str, fetch: Callable[[], object]) -> None:
        """Keep trying to store what `fetch` returns, until that succeeds or it returns `None`."""
        with self._lock:
            if not self._unsent:
                threading.Thread(target=self._resend, daemon=True).start()
            self._unsent[key] = fetch

    def _resend(self) -> None:
        while True:
            with self._lock:
                key, fetch = next(iter(self._unsent.items()))
            try:
                if (value := fetch()) is not None:
                    self._background_backend.set(key, (key, value))
            except Exception:
                with self._lock:  # To the back, in case only this one is too large.
                    self._unsent[key] = self._unsent.pop(key)
                time.sleep(_RETRY_AFTER)
                continue
            with self._lock:
                del self._unsent[key]
                if not self._unsent:
                    return


def _backend(server: Flask, url: str, lifetime: int, timeout: float) -> Any:
    config = {
        "CACHE_TYPE": "RedisCache",
        "CACHE_REDIS_URL": url,
        "CACHE_KEY_PREFIX": "sandpile:",
        "CACHE_DEFAULT_TIMEOUT": lifetime,
        "CACHE_OPTIONS": {"socket_timeout": timeout, "socket_connect_timeout": _TIMEOUT},
    }
    try:
        cache = Cache(server, config=config, with_jinja2_ext=False)
    except (RuntimeError, ValueError) as error:
        raise InputError(
            f"BTW_REDIS_URL needs a redis:// address and the redis extra: {error}."
        ) from error
    with server.app_context():
        return cache.cache


def _retry_time(error: Exception) -> float:
    logging.getLogger(__name__).warning("Redis failed, so it is passed over: %r", error)
    return time.monotonic() + _RETRY_AFTER
