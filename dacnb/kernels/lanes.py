"""Thirty-two 32-bit integers as one value, so that a kernel treats 32 sites at a time.

LLVM maps each operation to whatever vector instructions the processor has.
An operand may be a plain integer, which stands for 32 copies of itself.
A comparison gives a mask: -1 (all bits set) in the lanes where it holds, 0 elsewhere.
With more lanes, the loops outgrow the cache of decoded instructions and slow down.
"""

import operator
from collections.abc import Callable, Iterable
from typing import Any

from llvmlite import ir
from llvmlite.ir import IRBuilder, Value
from numba import types
from numba.extending import lower_builtin, models, register_model, type_callable

from dacnb.kernels.jit import Lowering, intrinsic

WIDTH = 32
Lanes = Any
_I32, _I64 = ir.IntType(32), ir.IntType(64)
_VECTOR = ir.VectorType(_I32, WIDTH)
_PAIRS = ir.VectorType(_I64, WIDTH // 2)
_BYTES = ir.IntType(8).as_pointer()


class _LanesType(types.Type):
    def __init__(self) -> None:
        super().__init__(name="Lanes")


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _VECTOR)


_LANES = _LanesType()


def _shuffle(builder: IRBuilder, first: Value, second: Value, order: Iterable[int]) -> Value:
    return builder.shuffle_vector(first, second, _VECTOR(list(order)))


def _spread(builder: IRBuilder, value: Value) -> Value:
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
_define_operator(operator.or_, ir.IRBuilder.or_)
_define_operator(operator.sub, ir.IRBuilder.sub)
_define_operator(operator.and_, ir.IRBuilder.and_)
_define_operator(operator.rshift, ir.IRBuilder.lshr)
_define_operator(operator.lshift, ir.IRBuilder.shl)


def _comparison(symbol: str) -> Any:
    emit = _lanewise(
        lambda builder, a, b: builder.sext(builder.icmp_unsigned(symbol, a, b), _VECTOR)
    )
    return intrinsic(lambda _, a, b: (_LANES(a, b), emit))


at_least = _comparison(">=")
equal = _comparison("==")


@intrinsic
def as_bits(_: object, lanes: types.Type) -> Lowering:
    """The top bit of each lane, as one 32-bit word."""

    def emit(builder: IRBuilder, a: Value) -> Value:
        return builder.bitcast(builder.icmp_signed("<", a, _VECTOR(None)), _I32)

    return types.uint32(lanes), _lanewise(emit)


@intrinsic
def spread(_: object, value: types.Type) -> Lowering:
    """`value` in every lane."""
    return _LANES(value), _lanewise(lambda _, lanes: lanes)


@intrinsic
def count_from(_: object, start: types.Type) -> Lowering:
    """start, start + 1, ..., start + 31."""
    return _LANES(start), _lanewise(lambda builder, a: builder.add(a, _VECTOR(list(range(WIDTH)))))


@intrinsic
def minimum(_: object, a: types.Type, b: types.Type) -> Lowering:
    def emit(builder: IRBuilder, a: Value, b: Value) -> Value:
        return builder.select(builder.icmp_unsigned("<", a, b), a, b)

    return _LANES(a, b), _lanewise(emit)


@intrinsic(prefer_literal=True)
def slide(_: object, lanes: types.Type, by: types.IntegerLiteral, filler: types.Type) -> Lowering:
    """Lane i takes the value of lane i - by, a constant. Lanes with no source get `filler`."""

    def emit(_: object, builder: IRBuilder, __: object, args: list[Value]) -> Value:
        sources = (i - by.literal_value for i in range(WIDTH))
        order = (i if 0 <= i < WIDTH else WIDTH for i in sources)
        return _shuffle(builder, args[0], _spread(builder, args[2]), order)

    return _LANES(lanes, by, filler), emit


@intrinsic
def multiply_swapped(_: object, lanes: types.Type, factor: types.Type) -> Lowering:
    """High and low halves of the 64-bit products, in the lane order of `swap_middle`.

    Processors multiply even and odd lanes apart; this order is the cheapest to rejoin.
    """

    def emit(context: Any, builder: IRBuilder, signature: Any, args: list[Value]) -> Value:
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
def swap_middle(_: object, lanes: types.Type) -> Lowering:
    """Swap the second and third of every four lanes."""
    order = [four + i for four in range(0, WIDTH, 4) for i in (0, 2, 1, 3)]
    return _LANES(lanes), _lanewise(lambda builder, a: _shuffle(builder, a, a, order))


def _address(context: Any, builder: IRBuilder, signature: Any, args: list[Value]) -> Value:
    data = context.make_array(signature.args[0])(context, builder, args[0]).data
    return builder.bitcast(builder.gep(data, [args[1]]), _VECTOR.as_pointer())


@intrinsic
def load(_: object, array: types.Type, at: types.Type) -> Lowering:
    """array[at : at + 32], for a contiguous uint32 array."""

    def emit(context: Any, builder: IRBuilder, signature: Any, args: list[Value]) -> Value:
        return builder.load(_address(context, builder, signature, args), align=4)

    return _LANES(array, types.int64), emit


@intrinsic
def store(_: object, array: types.Type, at: types.Type, lanes: types.Type) -> Lowering:
    """array[at : at + 32] = lanes, for a contiguous uint32 array."""

    def emit(context: Any, builder: IRBuilder, signature: Any, args: list[Value]) -> None:
        builder.store(args[2], _address(context, builder, signature, args), align=4)

    return types.void(array, types.int64, lanes), emit


@intrinsic
def prefetch(_: object, array: types.Type, at: types.Type) -> Lowering:
    """Ask for array[at : at + 32] to be brought into the cache."""

    def emit(context: Any, builder: IRBuilder, signature: Any, args: list[Value]) -> None:
        start = builder.bitcast(_address(context, builder, signature, args), _BYTES)
        kind = ir.FunctionType(ir.VoidType(), [_BYTES, _I32, _I32, _I32])
        call = builder.module.declare_intrinsic("llvm.prefetch", [_BYTES], kind)
        for line in range(0, 4 * WIDTH, 64):
            builder.call(call, [builder.gep(start, [_I32(line)]), _I32(0), _I32(3), _I32(1)])

    return types.void(array, types.int64), emit
