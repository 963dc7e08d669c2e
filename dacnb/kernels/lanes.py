"""Sixty-four 32-bit integers as one value, so that a kernel treats 64 sites at a time.

LLVM maps each operation to whatever vector instructions the processor has.
An operand may be a plain integer, which stands for 64 copies of itself.
A comparison gives a 64-bit word with one bit per lane.
"""

import operator
from collections.abc import Callable, Iterable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

WIDTH = 64
Lanes = Any
_I32, _I64 = ir.IntType(32), ir.IntType(64)
_VECTOR = ir.VectorType(_I32, WIDTH)
_PAIRS = ir.VectorType(_I64, WIDTH // 2)
_FLAGS = ir.VectorType(ir.IntType(1), WIDTH)


class _LanesType(types.Type):
    def __init__(self) -> None:
        super().__init__(name="Lanes")


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _VECTOR)


_LANES = _LanesType()


def _shuffle(builder: Any, first: Any, second: Any, order: Iterable[int]) -> Any:
    return builder.shuffle_vector(first, second, _VECTOR(list(order)))


def _spread(builder: Any, value: Any) -> Any:
    if value.type == _VECTOR:
        return value
    first = builder.insert_element(_VECTOR(None), builder.trunc(value, _I32), _I32(0))
    return _shuffle(builder, first, first, [0] * WIDTH)


def _lanewise(emit: Callable[..., Any]) -> Callable[..., Any]:
    return lambda _, builder, __, args: emit(builder, *(_spread(builder, a) for a in args))


def _define_operator(symbol: Any, emit: Callable[..., Any]) -> None:
    type_callable(symbol)(lambda _: lambda a, b: _LANES if a == _LANES else None)
    for other in (_LanesType, types.Integer):
        lower_builtin(symbol, _LanesType, other)(_lanewise(emit))


_define_operator(operator.add, ir.IRBuilder.add)
_define_operator(operator.xor, ir.IRBuilder.xor)
_define_operator(operator.and_, ir.IRBuilder.and_)
_define_operator(operator.lshift, ir.IRBuilder.shl)


def _comparison(symbol: str) -> Any:
    emit = _lanewise(lambda builder, a, b: builder.bitcast(builder.icmp_unsigned(symbol, a, b), _I64))
    return intrinsic(lambda _, a, b: (types.uint64(a, b), emit))


below = _comparison("<")
differ = _comparison("!=")


@intrinsic
def spread(_: Any, value: Any) -> Any:
    """`value` in every lane."""
    return _LANES(value), _lanewise(lambda _, lanes: lanes)


@intrinsic
def count_from(_: Any, start: Any) -> Any:
    """start, start + 1, ..., start + 63."""
    return _LANES(start), _lanewise(lambda builder, a: builder.add(a, _VECTOR(list(range(WIDTH)))))


@intrinsic
def minimum(_: Any, a: Any, b: Any) -> Any:
    def emit(builder: Any, a: Any, b: Any) -> Any:
        return builder.select(builder.icmp_unsigned("<", a, b), a, b)

    return _LANES(a, b), _lanewise(emit)


@intrinsic
def where(_: Any, bits: Any, a: Any, b: Any) -> Any:
    """`a` in the lanes whose bit is set, `b` in the others."""

    def emit(_: Any, builder: Any, __: Any, args: Any) -> Any:
        flags = builder.bitcast(args[0], _FLAGS)
        return builder.select(flags, _spread(builder, args[1]), _spread(builder, args[2]))

    return _LANES(types.uint64, a, b), emit


@intrinsic(prefer_literal=True)
def slide(_: Any, lanes: Any, by: Any) -> Any:
    """Lane i takes the value of lane i - by, a constant. Lanes with no source get 0."""

    def emit(_: Any, builder: Any, __: Any, args: Any) -> Any:
        sources = (i - by.literal_value for i in range(WIDTH))
        order = (i if 0 <= i < WIDTH else WIDTH for i in sources)
        return _shuffle(builder, args[0], _VECTOR(None), order)

    return _LANES(lanes, by), emit


@intrinsic
def multiply_swapped(_: Any, lanes: Any, factor: Any) -> Any:
    """High and low halves of the 64-bit products, in the lane order of `swap_middle`.

    Processors multiply even and odd lanes apart; this order is the cheapest to rejoin.
    """

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        low, high = _PAIRS([2**32 - 1] * (WIDTH // 2)), _PAIRS([32] * (WIDTH // 2))
        pairs, factors = (builder.bitcast(_spread(builder, a), _PAIRS) for a in args)
        even, odd = (
            builder.bitcast(builder.mul(half, builder.and_(factors, low)), _VECTOR)
            for half in (builder.and_(pairs, low), builder.lshr(pairs, high))
        )
        lows = [four + i for four in range(0, WIDTH, 4) for i in (0, 2, WIDTH, WIDTH + 2)]
        halves = [_shuffle(builder, even, odd, (i + half for i in lows)) for half in (1, 0)]
        return context.make_tuple(builder, signature.return_type, halves)

    return types.UniTuple(_LANES, 2)(lanes, factor), emit


@intrinsic
def swap_middle(_: Any, lanes: Any) -> Any:
    """Swap the second and third of every four lanes."""
    order = [four + i for four in range(0, WIDTH, 4) for i in (0, 2, 1, 3)]
    return _LANES(lanes), _lanewise(lambda builder, a: _shuffle(builder, a, a, order))


def _address(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, args[0]).data
    return builder.bitcast(builder.gep(data, [args[1]]), _VECTOR.as_pointer())


@intrinsic
def load(_: Any, array: Any, at: Any) -> Any:
    """array[at : at + 64], for a contiguous uint32 array."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load(_address(context, builder, signature, args), align=4)

    return _LANES(array, types.int64), emit


@intrinsic
def store(_: Any, array: Any, at: Any, lanes: Any) -> Any:
    """array[at : at + 64] = lanes, for a contiguous uint32 array."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> None:
        builder.store(args[2], _address(context, builder, signature, args), align=4)

    return types.void(array, types.int64, lanes), emit
