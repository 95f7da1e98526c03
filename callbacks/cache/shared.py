"""The Redis that several processes share. If it fails in any way, that costs only time."""

import logging
import time
from collections.abc import Callable
from typing import Any

from flask import Flask
from flask_caching import Cache

from btw_core.errors import InputError

_TIMEOUT = 1.0
_RETRY_AFTER = 5.0


class SharedCache:
    """Each value is stored with its key, so that anything else found there counts as a miss."""

    def __init__(self, server: Flask, url: str, lifetime: int) -> None:
        config = {
            "CACHE_TYPE": "RedisCache",
            "CACHE_REDIS_URL": url,
            "CACHE_KEY_PREFIX": "sandpile:",
            "CACHE_DEFAULT_TIMEOUT": lifetime,
            "CACHE_OPTIONS": {"socket_timeout": _TIMEOUT, "socket_connect_timeout": _TIMEOUT},
        }
        try:
            cache = Cache(server, config=config, with_jinja2_ext=False)
        except (RuntimeError, ValueError) as error:
            raise InputError(
                f"BTW_REDIS_URL needs a redis:// address and the redis extra: {error}."
            ) from error
        with server.app_context():
            self._backend = cache.cache
        self._next_try = 0.0

    def get(self, key: str) -> Any:
        """The value, or `None`."""
        found = self._tried(lambda: self._backend.get(key))
        return found[1] if isinstance(found, tuple) and found[:1] == (key,) else None

    def set(self, key: str, value: object) -> None:
        """Store a value if that can be done."""
        self._tried(lambda: self._backend.set(key, (key, value)))

    def _tried(self, action: Callable[[], object]) -> object:
        if time.monotonic() < self._next_try:
            return None
        try:
            return action()
        except Exception as error:  # Unpickling a damaged entry can raise anything.
            logging.getLogger(__name__).warning("Redis failed, so it is passed over: %r", error)
            self._next_try = time.monotonic() + _RETRY_AFTER
            return None
