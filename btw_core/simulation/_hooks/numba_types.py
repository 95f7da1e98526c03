"""`Pile` and NumPy's `Generator` as compiled rules see them. Importing this imports numba."""

# numba has no annotations, so neither have its classes and decorators.
# mypy: allow-subclassing-any, allow-untyped-decorators

import operator
from typing import Any

import numpy as np
from numba import types
from numba.core.errors import TypingError
from numba.extending import (
    intrinsic,
    make_attribute_wrapper,
    models,
    overload,
    overload_attribute,
    overload_method,
    register_model,
)
from numba.np.random.generator_core import NumPyRandomGeneratorTypeModel, next_uint32

from btw_core.simulation._kernel.memory import GRAIN, SLOT_BITS

# Not strict, or numba would want the same annotations on an overload as on what it returns.
_INLINED = {"strict": False, "jit_options": {"_nrt": False, "forceinline": True}}
_WITH_ARRAYS = {"strict": False, "jit_options": {"_nrt": True, "forceinline": True}}
_INT32S, _INT64S = types.CPointer(types.int32), types.CPointer(types.int64)
# Bare pointers, since numba would count references to arrays at every call.
_FIELDS = {
    "nodes": types.int64,
    "cells": types.CPointer(types.uint8),
    "width": types.int64,  # Of a cell, in bytes,
    "mask": types.int64,  # and its bits.
    "places": types.CPointer(types.uint32),
    "by_slot": _INT32S,
    "offsets": _INT32S,
    "neighbours": _INT32S,
    "degrees": _INT32S,
    "rows": types.int64,
    "by_load": types.CPointer(types.uint32),
    "fallbacks": _INT64S,
    "arrival": _INT64S,
    "rng": _INT64S,
    "saved_rng": _INT64S,
}


class PileType(types.Type):
    """A user's pile checks every node that it is asked about."""

    def __init__(self, is_checked: bool) -> None:
        self.is_checked = is_checked
        super().__init__("pile" if is_checked else "unchecked pile")


class RoomType(types.Type):
    """A pile under another type, which can be indexed."""

    def __init__(self, pile: PileType) -> None:
        self.pile = pile
        super().__init__(f"{pile}.room")


class RngType(types.NumPyRandomGeneratorType):
    """numba's own lacks `integers(n)` and `choice`, and makes an array for each integer."""


@register_model(PileType)
@register_model(RoomType)
class _PileModel(models.StructModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, list(_FIELDS.items()))


register_model(RngType)(NumPyRandomGeneratorTypeModel)
for _name in _FIELDS:
    make_attribute_wrapper(PileType, _name, _name if _name == "nodes" else f"_{_name}")

RNG, _PLAIN_RNG = RngType("rng"), types.NumPyRandomGeneratorType("NumPyRandomGeneratorType")
_READ_ONLY = types.Array(types.int32, 1, "C", readonly=True)


@intrinsic
def _retyped(_context: Any, value: Any, kind: Any) -> Any:
    """The same bits. None of these values owns any memory."""
    return kind.instance_type(value, kind), lambda _context, _builder, _signature, own: own[0]


@intrinsic
def _word_at(_context: Any, pointer: Any, first: Any) -> Any:
    """Four bytes from there, lowest first. A mask then gives a cell of any width, unbranching."""

    def emit(context: Any, builder: Any, _signature: Any, own: Any) -> Any:
        address = builder.bitcast(builder.gep(own[0], own[1:]), context.get_value_type(_INT32S))
        return builder.zext(builder.load(address, align=1), context.get_value_type(types.int64))

    return types.int64(pointer, types.int64), emit


@intrinsic
def _array(_context: Any, pointer: Any, first: Any, length: Any) -> Any:
    """A read-only array of what is at `pointer[first:]`."""

    def emit(context: Any, builder: Any, _signature: Any, own: Any) -> Any:
        array = context.make_array(_READ_ONLY)(context, builder)
        step, data = context.get_constant(types.intp, 4), builder.gep(own[0], own[1:2])
        context.populate_array(
            array, data=data, shape=own[2:], strides=[step], itemsize=step, meminfo=None
        )
        return array._getvalue()

    return _READ_ONLY(pointer, types.int64, types.int64), emit


@overload_method(PileType, "_check", **_INLINED)
def _check(pile: Any, node: Any) -> Any:
    is_checked = pile.is_checked

    def check(pile: Any, node: Any) -> None:
        if is_checked and not 0 <= node < pile.nodes:
            raise IndexError

    return check if isinstance(node, types.Integer) else None


@overload_attribute(PileType, "arrival", **_INLINED)
def _arrival(pile: Any) -> Any:
    return lambda pile: pile._arrival[0]


@overload_attribute(PileType, "degrees", **_WITH_ARRAYS)
def _degrees(pile: Any) -> Any:
    return lambda pile: _array(pile._degrees, 0, pile.nodes)


@overload_attribute(PileType, "room", **_INLINED)
def _room(pile: Any) -> Any:
    kind = RoomType(pile)
    return lambda pile: _retyped(pile, kind)


@overload(len, **_INLINED)
def _length(room: Any) -> Any:
    if not isinstance(room, RoomType):
        return None
    kind = room.pile
    return lambda room: _retyped(room, kind).nodes


@overload(operator.getitem, **_INLINED)
def _room_of_node(room: Any, node: Any) -> Any:
    if not (isinstance(room, RoomType) and isinstance(node, types.Integer)):
        return None
    kind = room.pile

    def read(room: Any, node: Any) -> Any:
        pile = _retyped(room, kind)
        pile._check(node)
        word = _word_at(pile._cells, pile._places[node] * pile._width)
        return ((word & pile._mask) >> 1) - 1

    return read


@overload(operator.getitem, strict=False)
def _room_of_nodes(room: Any, nodes: Any) -> Any:
    if isinstance(room, RoomType) and isinstance(nodes, types.SliceType):
        return lambda room, nodes: room[np.arange(len(room))[nodes]]
    if not (isinstance(room, RoomType) and isinstance(nodes, types.Array | types.List)):
        return None

    def read(room: Any, nodes: Any) -> Any:
        found = np.empty(len(nodes), np.int64)
        for index, node in enumerate(nodes):
            found[index] = room[node]
        return found

    return read


@overload_method(PileType, "neighbours", **_WITH_ARRAYS)
def _neighbours(pile: Any, node: Any) -> Any:
    def neighbours(pile: Any, node: Any) -> Any:
        pile._check(node)
        return _array(pile._neighbours, pile._offsets[node], pile._degrees[node])

    return neighbours


@overload_method(PileType, "draw", **_INLINED)
def _draw(pile: Any, rng: Any) -> Any:
    def draw(pile: Any, rng: Any) -> Any:
        if not pile._rows:
            return rng.integers(pile.nodes)
        row = 4 * rng.integers(pile._rows)
        start = pile._by_load[row + 1 + (rng.random() * 2.0**32 >= pile._by_load[row])]
        return np.int64(pile._by_slot[start >> SLOT_BITS])

    return draw


@overload_method(PileType, "_add", **_INLINED)
def _add(pile: Any, node: Any, grains: Any) -> Any:
    def add(pile: Any, node: Any, grains: Any) -> None:
        first = pile._places[node] * pile._width
        cell = (_word_at(pile._cells, first) & pile._mask) - GRAIN * grains
        for byte in range(pile._width):
            pile._cells[first + byte] = cell >> 8 * byte

    return add


@overload_method(PileType, "move", **_INLINED)
def _move(pile: Any, giver: Any, taker: Any) -> Any:
    def move(pile: Any, giver: Any, taker: Any) -> None:
        if pile.room[giver] >= pile._degrees[giver] - 1 or not pile.room[taker]:
            raise ValueError
        pile._add(giver, -1)
        pile._add(taker, 1)

    return move


@overload_method(PileType, "note_fallback", **_INLINED)
def _note_fallback(pile: Any) -> Any:
    def note_fallback(pile: Any) -> None:
        pile._fallbacks[0] += 1

    return note_fallback


@overload_method(RngType, "_below", **_INLINED)
def _below(rng: Any, limit: Any) -> Any:
    def below(rng: Any, limit: Any) -> Any:
        """Lemire's method, drawing just what NumPy does, so that Python can repeat a choice."""
        if not 0 < limit <= 2**32:
            raise ValueError
        if limit == 1:
            return 0
        while True:
            product = np.uint64(next_uint32(rng.bit_generator)) * np.uint64(limit)
            low = np.int64(product & np.uint64(2**32 - 1))
            if low >= limit or low >= (2**32 - limit) % limit:
                return np.int64(product >> np.uint64(32))

    return below if isinstance(limit, types.Integer) else None


@overload_method(RngType, "integers", **_WITH_ARRAYS)
def _integers(rng: Any, low: Any, high: Any = None, size: Any = None) -> Any:
    def is_absent(kind: Any) -> bool:
        return kind is None or isinstance(kind, types.NoneType | types.Omitted)

    if is_absent(size) and is_absent(high):
        return lambda rng, low, high=None, size=None: rng._below(low)
    if is_absent(size):
        return lambda rng, low, high=None, size=None: low + rng._below(high - low)
    if is_absent(high):
        return lambda rng, low, high=None, size=None: rng.integers(0, low, size)
    return lambda rng, low, high=None, size=None: _retyped(rng, _PLAIN_RNG).integers(
        low, high, size
    )


@overload_method(RngType, "choice", strict=False)
def _choice(rng: Any, a: Any) -> Any:
    if isinstance(a, types.Integer):
        return lambda rng, a: rng._below(a)
    return lambda rng, a: a[rng._below(len(a))]


def as_node(chosen: Any) -> int:
    """For compiled code only: what a rule has returned, with -1 for `None`."""
    raise NotImplementedError


@overload(as_node, **_INLINED)
def _as_node(chosen: Any) -> Any:
    if isinstance(chosen, types.Integer):
        return lambda chosen: np.int64(chosen)
    if isinstance(chosen, types.Optional) and isinstance(chosen.type, types.Integer):
        return lambda chosen: -1 if chosen is None else np.int64(chosen + 0)
    raise TypingError(f"It returns {chosen}, and not a whole number.")
