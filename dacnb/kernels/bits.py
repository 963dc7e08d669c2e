"""Rows of sites as bits: site x is bit x % 64 of chunk x // 64."""

from typing import Any

import numpy as np
from llvmlite import ir
from llvmlite.ir import IRBuilder, Value
from numba import types
from numpy.typing import NDArray

from dacnb.kernels.jit import Lowering, inline, intrinsic

Bits = NDArray[np.uint64]
Uint32s = NDArray[np.uint32]
Int64s = NDArray[np.int64]
# numba turns a mix of uint64 and int64 into floats, so chunks meet only these constants.
NONE, ONE = np.uint64(0), np.uint64(1)
# An unsigned index spares the test for negative ones.
u64: Any = np.uint64
i64: Any = np.int64
SLACK = 64
"""How far `list_bits` may write past the positions that it finds."""


def pack(flags: NDArray[np.bool_]) -> Bits:
    """Pack the last axis into chunks."""
    padding = [(0, 0)] * (flags.ndim - 1) + [(0, -flags.shape[-1] % 64)]
    packed = np.packbits(np.pad(flags, padding), axis=-1, bitorder="little")
    return np.ascontiguousarray(packed).view("<u8")


@intrinsic
def popcount(_: object, chunk: types.Type) -> Lowering:
    return types.int64(types.uint64), lambda _, builder, __, args: builder.ctpop(args[0])


@intrinsic
def lowest(_: object, chunk: types.Type) -> Lowering:
    """The position of the lowest set bit, or 64."""

    def emit(context: Any, builder: IRBuilder, _: object, args: list[Value]) -> Value:
        return builder.cttz(args[0], context.get_constant(types.boolean, False))

    return types.int64(types.uint64), emit


@intrinsic
def highest(_: object, bits: types.Type) -> Lowering:
    """The position of the highest set bit, or -1."""

    def emit(context: Any, builder: IRBuilder, _: object, args: list[Value]) -> Value:
        zeros = builder.ctlz(args[0], context.get_constant(types.boolean, False))
        return builder.sub(zeros.type(63), zeros)

    return types.int64(types.uint64), emit


@intrinsic
def rotated(_: object, bits: types.Type, by: types.Type) -> Lowering:
    """`bits >> by` for either sign of `by`, except that the bits which fall off come round."""

    def emit(_: object, builder: IRBuilder, __: object, args: list[Value]) -> Value:
        word = args[0].type
        call = builder.module.declare_intrinsic(
            "llvm.fshr", [word], ir.FunctionType(word, [word] * 3)
        )
        return builder.call(call, [args[0], *args])

    return types.int64(types.int64, types.int64), emit


@intrinsic
def choose(_: object, condition: types.Type, yes: types.Type, no: types.Type) -> Lowering:
    """`yes if condition else no`, for a condition so random that a branch would be slower."""

    def emit(_: object, builder: IRBuilder, __: object, args: list[Value]) -> Value:
        chosen = builder.select(builder.icmp_signed("!=", args[0], args[0].type(0)), *args[1:])
        chosen.set_metadata("unpredictable", builder.module.add_metadata([]))
        return chosen

    return types.int64(types.int64, types.int64, types.int64), emit


@inline
def shifted(row: Bits, c: int) -> np.uint64:
    """Chunk c of a row that has moved one site to the right."""
    return (row[u64(c)] << ONE) | (row[u64(c - 1)] >> u64(63) if c else NONE)


@inline
def list_bits(row: Bits, positions: Uint32s, at_once: int) -> int:
    """Write the positions of the set bits and return their number.

    `at_once` are written at a time, needed or not. If few chunks have more, the loop's
    branch is predictable.
    """
    count = 0
    for c in range(len(row)):
        chunk = row[c]
        end = count + popcount(chunk)
        while True:
            for k in range(at_once):
                positions[u64(count) + u64(k)] = 64 * c + lowest(chunk)
                chunk &= chunk - ONE
            count += at_once
            if chunk == NONE:
                break
        count = end
    return count


@inline
def tally(once: Any, twice: Any, sites: Any) -> tuple[Any, Any]:
    """Count to two, bit by bit: the sites seen at least once and at least twice."""
    return once | sites, twice | (once & sites)
