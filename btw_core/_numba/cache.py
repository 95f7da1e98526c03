"""numba's disk cache, made so that a damaged, full or read-only one costs only time."""

import hashlib
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from numba.core.caching import FunctionCache


class ForgivingCache(FunctionCache):  # type: ignore[misc]
    """numba itself raises on a truncated file, and on any error in writing one."""

    def __init__(self, function: Any) -> None:
        super().__init__(function)
        # numba watches only the function's own file, and would keep stale code of its callees.
        self._cache_file._source_stamp = _stamp(Path(function.__code__.co_filename).parent)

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


@cache
def _stamp(folder: Path) -> str:
    sources = [*sorted(folder.glob("*.py")), Path(__file__).with_name("intrinsics.py")]
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()
