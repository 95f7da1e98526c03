"""numba's disk cache, made so that a damaged, full or read-only one costs only time.

That takes hooks which numba does not promise to keep. If they change, kernels go uncached.
"""

import hashlib
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any


def keep_on_disk(dispatcher: Any, function: Any, *watched: Path) -> None:
    """Give a kernel its cache, unless no folder is writable or the hooks have changed.

    An edit in its own folder, or in one that is `watched`, has it compiled again.
    """
    with suppress(Exception):
        from numba.core.caching import FunctionCache

        own = FunctionCache(function)
        # numba watches only the function's own file, and would keep stale code of its callees.
        if hasattr(own._cache_file, "_source_stamp") and hasattr(dispatcher, "_cache"):
            folders = Path(function.__code__.co_filename).parent, *watched
            own._cache_file._source_stamp = "".join(map(_stamp, folders))
            own._cache_file = _Labelled(own._cache_file)
            dispatcher._cache = _Forgiving(own)


class _Labelled:
    """Stores with each piece of code the source and types that it was compiled for.

    numba writes its index first and reuses file names, so after a failed write the new index
    points at old code.
    """

    def __init__(self, files: Any) -> None:
        self._files = files

    def __getattr__(self, name: str) -> Any:
        return getattr(self._files, name)

    def save(self, key: Any, code: Any) -> None:
        """Write the code with its label."""
        self._files.save(key, ((self._files._source_stamp, key), code))

    def load(self, key: Any) -> Any:
        """The code, or `None` if there is none with the right label."""
        label, code = self._files.load(key) or (None, None)
        return code if label == (self._files._source_stamp, key) else None


class _Forgiving:
    """numba itself raises on a truncated file, and on any error in writing one."""

    def __init__(self, inner: Any) -> None:
        self._inner = inner

    def __getattr__(self, name: str) -> Any:
        return getattr(self._inner, name)

    def load_overload(self, *arguments: Any) -> Any:
        """The compiled function, or `None` to have it compiled again."""
        try:
            return self._inner.load_overload(*arguments)
        except Exception:
            with suppress(Exception):
                self._inner.flush()  # An empty index lets the next save repair it.
            return None

    def save_overload(self, *arguments: Any) -> None:
        """Keep the compiled function if that can be done."""
        with suppress(Exception):
            self._inner.save_overload(*arguments)


@cache
def _stamp(folder: Path) -> str:
    sources = [*sorted(folder.glob("*.py")), *sorted(Path(__file__).parent.glob("*.py"))]
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()
