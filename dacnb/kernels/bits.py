"""Rows of sites as bits: site x is bit x % 64 of word x // 64."""

from typing import Any

import numpy as np
from numba import types
from numpy.typing import NDArray

from dacnb.kernels.jit import inline, intrinsic

Words = NDArray[np.uint64]
Uint32s = NDArray[np.uint32]
Int64s = NDArray[np.int64]
# numba turns a mix of uint64 and int64 into floats, so bit words meet only these constants.
NONE, ONE, ALL = np.uint64(0), np.uint64(1), np.uint64(2**64 - 1)
# An unsigned index spares the test for negative ones.
u64: Any = np.uint64
SLACK = 64
"""How far `list_bits` may write past the positions that it finds."""


def pack(flags: NDArray[np.bool_]) -> Words:
    """Pack the last axis into words."""
    padding = [(0, 0)] * (flags.ndim - 1) + [(0, -flags.shape[-1] % 64)]
    packed = np.packbits(np.pad(flags, padding), axis=-1, bitorder="little")
    return np.ascontiguousarray(packed).view("<u8")


@intrinsic
def popcount(_: Any, word: Any) -> Any:
    return types.int64(types.uint64), lambda _, builder, __, args: builder.ctpop(args[0])


@intrinsic
def lowest(_: Any, word: Any) -> Any:
    """The position of the lowest set bit, or 64."""

    def emit(context: Any, builder: Any, _: Any, args: Any) -> Any:
        return builder.cttz(args[0], context.get_constant(types.boolean, False))

    return types.int64(types.uint64), emit


@intrinsic
def choose(_: Any, condition: Any, yes: Any, no: Any) -> Any:
    """`yes if condition else no`, for a condition so random that a branch would be slower."""

    def emit(_: Any, builder: Any, __: Any, args: Any) -> Any:
        chosen = builder.select(builder.icmp_signed("!=", args[0], args[0].type(0)), *args[1:])
        chosen.set_metadata("unpredictable", builder.module.add_metadata([]))
        return chosen

    return types.int64(types.int64, types.int64, types.int64), emit


@inline
def shifted(row: Words, w: int) -> Any:
    """Word w of a row that has moved one site to the right."""
    return row[u64(w)] << ONE | (row[u64(w - 1)] >> u64(63) if w else NONE)


@inline
def list_bits(row: Words, positions: Uint32s, at_once: int) -> int:
    """Write the positions of the set bits and return their number.

    `at_once` are written at a time, needed or not. If few words have more, the loop's
    branch is predictable.
    """
    count = 0
    for w in range(len(row)):
        word = row[w]
        end = count + popcount(word)
        while True:
            for k in range(at_once):
                positions[u64(count) + u64(k)] = 64 * w + lowest(word)
                word &= word - ONE
            count += at_once
            if word == NONE:
                break
        count = end
    return count
