"""How kernels are compiled.

The disk cache notices edits only in a kernel's own folder and in intrinsics.py, so a kernel calls
nothing from further away.
"""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

import numba

from .cache import ForgivingCache

_Function = TypeVar("_Function", bound=Callable[..., Any])

# Reassociation lets sums vectorise; NaN and infinity keep their meaning.
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "fastmath": {"reassoc"}}


def kernel(function: _Function, **options: Any) -> _Function:
    """Compile on first use, without the GIL, and keep the machine code on disk if possible."""
    dispatcher = numba.njit(**_OPTIONS, **options)(function)
    with suppress(RuntimeError, OSError):  # No cache folder is writable.
        dispatcher._cache = ForgivingCache(function)
    return cast(_Function, dispatcher)


def lean_kernel(function: _Function) -> _Function:
    """A kernel that makes no arrays, and so need not count references to those it is given."""
    return kernel(function, _nrt=False)


def inlined(function: _Function) -> _Function:
    """A part of a lean kernel that is compiled into it, so that calling it costs nothing."""
    return cast(_Function, numba.njit(_nrt=False, forceinline=True, **_OPTIONS)(function))
