"""numba's disk cache, made so that a damaged, full or read-only one costs only time."""

from contextlib import suppress
from typing import Any

from numba.core.caching import FunctionCache


class ForgivingCache(FunctionCache):  # type: ignore[misc]
    """numba itself raises on a truncated file, and on any error in writing one."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        """The compiled function, or `None` to have it compiled again."""
        try:
            return super().load_overload(signature, context)
        except Exception:
            with suppress(OSError):
                self.flush()  # An empty index lets the next save repair it.
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        """Keep the compiled function if that can be done."""
        with suppress(Exception):
            super().save_overload(signature, compiled)
