"""Instructions that numba does not offer, written in LLVM's portable form. For kernels only."""

from collections.abc import Callable
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba.extending import intrinsic


def _prefetch(_context: Any, array: Any, index: Any) -> Any:
    def emit(context: Any, builder: Any, _signature: Any, arguments: Any) -> None:
        start = context.make_array(array)(context, builder, arguments[0]).data
        address, whole = builder.gep(start, [arguments[1]]), ir.IntType(32)
        address = builder.bitcast(address, ir.IntType(8).as_pointer())
        signature = ir.FunctionType(ir.VoidType(), [address.type, whole, whole, whole])
        instruction = builder.module.declare_intrinsic("llvm.prefetch.p0", fnty=signature)
        builder.call(instruction, [address, whole(0), whole(3), whole(1)])  # Read, keep, data.

    return numba.void(array, numba.int64), emit


def _seldom(_context: Any, condition: Any) -> Any:
    def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        bit = ir.IntType(1)
        signature = ir.FunctionType(bit, [bit, bit])
        hint = builder.module.declare_intrinsic("llvm.expect.i1", fnty=signature)
        return builder.call(hint, [arguments[0], bit(0)])

    return numba.boolean(numba.boolean), emit


def _lowest_bit(_context: Any, value: Any) -> Any:
    def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], ir.IntType(1)(1))

    return numba.int64(numba.int64), emit


def _wide_product(_context: Any, first: Any, second: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        word, double = ir.IntType(64), ir.IntType(128)
        product = builder.mul(*(builder.zext(argument, double) for argument in arguments))
        halves = [
            builder.trunc(half, word) for half in (product, builder.lshr(product, double(64)))
        ]
        return context.make_tuple(builder, signature.return_type, halves)

    return numba.types.UniTuple(numba.uint64, 2)(numba.uint64, numba.uint64), emit


def _item_size(_context: Any, array: Any) -> Any:
    return numba.int64(array), lambda *_: ir.IntType(64)(array.dtype.bitwidth // 8)


def _copy_8_plus(_context: Any, target: Any, to: Any, source: Any, start: Any, amount: Any) -> Any:
    def emit(context: Any, builder: Any, _signature: Any, arguments: Any) -> None:
        word = ir.IntType(32)
        vector = ir.VectorType(word, 8)

        def address(kind: Any, array: Any, index: Any) -> Any:
            data = context.make_array(kind)(context, builder, array).data
            return builder.bitcast(builder.gep(data, [index]), vector.as_pointer())

        one = builder.insert_element(vector(None), builder.trunc(arguments[4], word), word(0))
        words = builder.load(address(source, *arguments[2:4]), align=4, typ=vector)
        words = builder.add(words, builder.shuffle_vector(one, one, vector(None)))
        builder.store(words, address(target, *arguments[:2]), align=4)

    return numba.void(target, numba.int64, source, numba.int64, numba.int64), emit


# An unsigned index spares numba its check for negative ones.
at = np.uint64
# In a kernel `int` keeps a narrow type narrow, and mixing in an unsigned one makes a float.
whole: Callable[[Any], int] = np.int64  # type: ignore[assignment]
# (target, to, source, start, amount): copy eight 32-bit words at once, adding `amount` to each.
copy_8_plus: Callable[[Any, int, Any, int, int], None] = intrinsic(_copy_8_plus)
# The position of the lowest set bit of a number that is not 0.
lowest_bit: Callable[[int], int] = intrinsic(_lowest_bit)
# An array's `itemsize`, as a constant that the compiler can fold.
item_size: Callable[[Any], int] = intrinsic(_item_size)
# The low and high halves of a 128-bit product.
wide_product: Callable[[Any, Any], Any] = intrinsic(_wide_product)
# Ask for `array[index]` to be brought into the cache, without waiting for it.
prefetch: Callable[[Any, int], None] = intrinsic(_prefetch)
# The condition, with a hint that it is usually false, so that registers go to the usual path.
seldom: Callable[[Any], bool] = intrinsic(_seldom)
