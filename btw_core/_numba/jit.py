"""How kernels are compiled.

numba is slow to import, so that waits for the first call of any kernel. Until then each kernel is a
stand-in. The disk cache notices edits only in a kernel's own folder and in this one, so a kernel
calls nothing from further away.
"""

import threading
from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar, cast

_Function = TypeVar("_Function", bound=Callable[..., Any])

# Reassociation lets sums vectorise; NaN and infinity keep their meaning.
_OPTIONS: dict[str, Any] = {
    "nogil": True,
    "error_model": "numpy",
    "fastmath": {"reassoc"},
    "no_cfunc_wrapper": True,  # No kernel is called from C.
}
_lock = threading.RLock()
_namespaces: dict[int, dict[str, Any]] = {}  # Of the modules that hold kernels.


class Deferred:
    """Stands in for one of numba's objects, which `make` returns."""

    def __init__(self, make: Callable[[], Any]) -> None:
        self._make, self._made = make, None
        self._callable: Any = None

    def __call__(self, *arguments: Any) -> Any:
        if self._callable is None:
            with _lock:
                _replace_stand_ins()
                self._callable = self.made()
        return self._callable(*arguments)

    def made(self) -> Any:
        """The object itself."""
        self._made = self._made or self._make()
        return self._made


def kernel(function: _Function, **options: Any) -> _Function:
    """Compile on first use, without the GIL, and keep the machine code on disk if possible."""
    return _deferred(_dispatcher, function, **options)


def brief_kernel(function: _Function) -> _Function:
    """A kernel that keeps the GIL. On a busy server, winning it back takes longer than the call."""
    return kernel(function, nogil=False)


def lean_kernel(function: _Function) -> _Function:
    """A kernel that makes no arrays, and so need not count references to those it is given."""
    return kernel(function, _nrt=False)


def subroutine(function: _Function, **options: Any) -> _Function:
    """A part of a lean kernel. Called from Python, it runs as plain Python.

    Code to take a whole pile from Python would be slower to compile than most parts themselves.
    """
    return _deferred(_part, function, _nrt=False, **options)


def inlined(function: _Function) -> _Function:
    """A subroutine that is copied into its callers, so that calling it costs nothing."""
    return subroutine(function, forceinline=True)


def _deferred(make: Callable[..., Any], function: _Function, **options: Any) -> _Function:
    with _lock:
        _namespaces[id(function.__globals__)] = function.__globals__
    return cast(_Function, Deferred(partial(make, function, **_OPTIONS | options)))


def _dispatcher(function: Any, **options: Any) -> Any:
    import numba

    from .cache import keep_on_disk

    dispatcher = numba.njit(**options)(function)
    keep_on_disk(dispatcher, function)
    return dispatcher


def _part(function: Any, **options: Any) -> Any:
    from numba.extending import register_jitable

    return register_jitable(**options)(function)


def _replace_stand_ins() -> None:
    """Compiled code finds what it calls among its module's globals, so those must be numba's."""
    for namespace in _namespaces.values():
        for name, value in list(namespace.items()):
            if isinstance(value, Deferred):
                namespace[name] = value.made()
