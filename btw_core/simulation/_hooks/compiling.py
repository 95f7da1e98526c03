"""Compiling a rule into a hook, and laying out its arguments. Importing this imports numba."""

import ctypes
import re
import threading
import warnings
from functools import cache, lru_cache
from pathlib import Path
from types import CellType, FunctionType
from typing import Any

import numba
import numpy as np
from numba import types
from numba.core.ccallback import CFunc
from numba.core.datamodel import default_manager

from btw_core import rules
from btw_core._numba.cache import keep_on_disk
from btw_core.rules.own import OwnRule, globals_used, plain_function
from btw_core.simulation import _kernel
from btw_core.simulation._kernel.memory import SLOT_BITS

from .numba_types import RNG, PileType, as_node

RNG_WORDS = 5  # The whole state of NumPy's SFC64.
_WATCHED = [Path(package.__file__ or "").parent for package in (rules, _kernel)]
_BUILT_IN = {"_nrt": False, "forceinline": True, "error_model": "numpy"}
_lock = threading.Lock()  # So that runs which start together compile once.
choose: Any = None  # Each hook gets a copy of these globals, with its own rule here.


def _built_in_hook(arrival: int, arguments: Any) -> Any:
    pile = arguments[0][0]
    pile._arrival[0] = pile._by_slot[arrival >> SLOT_BITS]
    node = choose(*arguments[0])
    return np.int64(pile._places[node]) if 0 <= node < pile.nodes else -1


def _own_hook(arrival: int, arguments: Any) -> Any:
    pile, rng = arguments[0]
    pile._arrival[0] = pile._by_slot[arrival >> SLOT_BITS]
    for word in range(RNG_WORDS):
        pile._saved_rng[word] = pile._rng[word]
    try:
        node = as_node(choose(pile, rng))
    except Exception:
        return -1
    return np.int64(pile._places[node]) if 0 <= node < pile.nodes else -1


def built_in_hook(name: str, prepared: tuple[Any, ...]) -> Any:
    """The hook of a rule in `RULES`, from the disk cache if it is there."""
    with _lock:
        return _compile_built_in(name, tuple(map(numba.typeof, prepared)))


def own_hook(rule: OwnRule) -> Any:
    """The hook of a user's function, or else a sentence on why numba cannot compile it."""
    with _lock:
        return _compile_own(rule)


@cache
def _compile_built_in(name: str, kinds: tuple[Any, ...]) -> Any:
    function = _copy(_built_in_hook, {"choose": _jitted(rules.RULES[name].choose, _BUILT_IN, {})})
    function.__qualname__ = f"{name}_hook"  # It names the cache's files, and the machine code.
    hook = _c_function(function, (PileType(False), RNG, *kinds), {"_nrt": False})
    keep_on_disk(hook, function, *_WATCHED)
    hook.compile()
    return hook


@lru_cache(maxsize=64)
def _compile_own(rule: OwnRule) -> Any:
    if not isinstance(rule.choose, FunctionType):
        return "It is not a plain function."
    try:
        function = _copy(_own_hook, {"choose": _jitted(rule.choose, {"boundscheck": True}, {})})
        hook = _c_function(function, (PileType(True), RNG), {})
        with warnings.catch_warnings(action="ignore", category=numba.NumbaWarning):
            hook.compile()
    except Exception as error:  # What numba cannot do, it refuses with errors of many kinds.
        return _reason(str(error), rule.choose.__code__.co_filename)
    return hook


def _c_function(function: FunctionType, kinds: tuple[Any, ...], options: dict[str, Any]) -> Any:
    arguments = types.int64, types.CPointer(types.Tuple(kinds))
    return CFunc(function, (arguments, types.int64), locals={}, options=options)


def _jitted(value: Any, options: dict[str, Any], done: dict[Any, Any]) -> Any:
    """A compiled copy of a function and of those that it calls. The originals stay plain Python."""
    function = plain_function(value)
    if not isinstance(function, FunctionType) or _is_known_to_numba(function):
        return value
    if function not in done:
        copy = _copy(function, {})
        done[function] = numba.njit(**options)(copy)
        for name, used in globals_used(function).items():
            copy.__globals__[name] = _jitted(used, options, done)
        for cell in copy.__closure__ or ():
            cell.cell_contents = _jitted(cell.cell_contents, options, done)
    return done[function]


def _is_known_to_numba(function: FunctionType) -> bool:
    return str(function.__module__).partition(".")[0] in ("numpy", "numba", "random")


def _copy(function: Any, replaced: dict[str, Any]) -> FunctionType:
    cells = tuple(CellType(cell.cell_contents) for cell in function.__closure__ or ())
    names = function.__globals__ | replaced
    return FunctionType(function.__code__, names, None, function.__defaults__, cells)


def _reason(message: str, filename: str) -> str:
    """The one line of numba's long message that gives the cause, and the user's line if named."""
    message = re.sub(r"\x1b\[[\d;]*m", "", message)
    lines = [line.strip() for line in message.splitlines()]
    causes = [line for line in lines if line and not line.startswith("Failed in")]
    cause = next((line for line in causes if line.startswith("It returns")), causes[0])
    if cause.startswith("No implementation of") and causes[1].startswith(">>>"):
        cause = f"There is no compiled {causes[1].removeprefix('>>> ')}"
    place = re.search(rf'{re.escape(Path(filename).name)}(?:", line | \()(\d+)', message)
    return (f"Line {place[1]}: " if place else "") + f"{cause[:160].rstrip('.:')}."


def packed(pile: dict[str, int], rng: np.random.Generator, prepared: tuple[Any, ...]) -> list[int]:
    """A hook's arguments as numba holds them in memory, in words. Nothing here keeps them alive."""
    source = rng.bit_generator.ctypes
    bits = {"state_address": source.state_address, "state": source.state_address}
    for name in ("next_uint64", "next_uint32", "next_double"):
        bits[f"fnptr_{name}"] = ctypes.cast(getattr(source, name), ctypes.c_void_p).value
    words = _words(PileType(True), pile) + _words(RNG, {"bit_generator": bits})
    for value in prepared:
        if isinstance(value, np.ndarray):
            size, step = len(value), value.itemsize
            array = {"nitems": size, "itemsize": step, "shape": size, "strides": step}
            words += _words(numba.typeof(value), array | {"data": value.ctypes.data})
        else:
            words.append(int(np.array(value).view(np.int64)))
    return words


def _words(kind: Any, fields: dict[str, Any]) -> list[int]:
    """Fields that are not given are 0: those by which numba would own the memory."""
    model, words = default_manager[kind], list[int]()
    for index in range(model.field_count):
        value = fields.get(model._fields[index], 0)
        words += _words(model.get_type(index), value) if isinstance(value, dict) else [value]
    return words
