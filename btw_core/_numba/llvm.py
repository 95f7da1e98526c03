"""The instructions of intrinsics.py, written in LLVM's portable form."""

from typing import Any

import numba
from llvmlite import ir


def prefetch(_context: Any, array: Any, index: Any) -> Any:
    def emit(context: Any, builder: Any, _signature: Any, arguments: Any) -> None:
        start = context.make_array(array)(context, builder, arguments[0]).data
        address, whole = builder.gep(start, [arguments[1]]), ir.IntType(32)
        address = builder.bitcast(address, ir.IntType(8).as_pointer())
        signature = ir.FunctionType(ir.VoidType(), [address.type, whole, whole, whole])
        instruction = builder.module.declare_intrinsic("llvm.prefetch.p0", fnty=signature)
        builder.call(instruction, [address, whole(0), whole(3), whole(1)])  # Read, keep, data.

    return numba.void(array, numba.int64), emit


def call(_context: Any, address: Any, first: Any, second: Any) -> Any:
    def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        word = ir.IntType(64)
        kind = ir.FunctionType(word, [word, word]).as_pointer()
        return builder.call(builder.inttoptr(arguments[0], kind), arguments[1:])

    return numba.int64(numba.int64, numba.int64, numba.int64), emit


def seldom(_context: Any, condition: Any) -> Any:
    def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        bit = ir.IntType(1)
        signature = ir.FunctionType(bit, [bit, bit])
        hint = builder.module.declare_intrinsic("llvm.expect.i1", fnty=signature)
        return builder.call(hint, [arguments[0], bit(0)])

    return numba.boolean(numba.boolean), emit


def lowest_bit(_context: Any, value: Any) -> Any:
    def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], ir.IntType(1)(1))

    return numba.int64(numba.int64), emit


def wide_product(_context: Any, first: Any, second: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        word, double = ir.IntType(64), ir.IntType(128)
        product = builder.mul(*(builder.zext(argument, double) for argument in arguments))
        halves = [
            builder.trunc(half, word) for half in (product, builder.lshr(product, double(64)))
        ]
        return context.make_tuple(builder, signature.return_type, halves)

    return numba.types.UniTuple(numba.uint64, 2)(numba.uint64, numba.uint64), emit


def item_size(_context: Any, array: Any) -> Any:
    return numba.int64(array), lambda *_: ir.IntType(64)(array.dtype.bitwidth // 8)


def copy_8_plus(_context: Any, target: Any, to: Any, source: Any, start: Any, amount: Any) -> Any:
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
