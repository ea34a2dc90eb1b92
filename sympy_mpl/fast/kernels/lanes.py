"""Numba types for LANES numbers side by side, which LLVM maps to the CPU's vector registers.

Numba vectorises no recurrence by itself. The numbers are doubles or, in the *wide* type,
double-doubles. A result is wide if an operand is, so one source serves both precisions. A plain
number stands for itself in every lane.

In memory the lanes are the last axis of an array. An array of the dtype WIDE holds there the high
parts of all lanes and then their low parts.
"""

import operator
from collections.abc import Callable
from functools import wraps
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import (
    intrinsic,
    lower_builtin,
    lower_cast,
    models,
    register_model,
    type_callable,
)

from .compiling import allocating_subroutine
from .vectors import LANES, VECTOR, Vector, WideVector, llvm_function, loose_product

WIDE = np.dtype([("first", np.float64), ("second", np.float64)])
Lanes = Any
PI_LOW = 1.2246467991473532e-16  # pi - math.pi


class _LanesType(types.Type):
    """Numba's type for LANES doubles or, if it is wide, for LANES double-doubles."""

    def __init__(self, is_wide: bool) -> None:
        self.llvm = ir.ArrayType(VECTOR, 2) if is_wide else VECTOR
        super().__init__(name=f"sympy_mpl.{'Wide' * is_wide}Lanes")

    def unify(self, context: Any, other: Any) -> Any:
        return _widest(self, other) if isinstance(other, _LanesType) else None


_narrow, _wide = _LanesType(False), _LanesType(True)


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _LanesType) -> None:
        super().__init__(manager, kind, kind.llvm)


def _widest(*kinds: Any) -> _LanesType:
    return _wide if _wide in kinds else _narrow


def _unpacked(context: Any, builder: Any, value: Any, kind: Any) -> Any:
    """An LLVM value of a Numba type as a `Vector` or a `WideVector`."""
    if kind == _wide:
        return WideVector(*(Vector(builder, builder.extract_value(value, i)) for i in (0, 1)))
    if kind != _narrow:
        number = context.cast(builder, value, kind, types.float64)
        first = builder.insert_element(VECTOR(ir.Undefined), number, ir.IntType(32)(0))
        value = builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), LANES)(None))
    return Vector(builder, value)


def _packed(builder: Any, vector: Any, kind: _LanesType) -> Any:
    """A `Vector` or a `WideVector` as an LLVM value of this Numba type."""
    if kind == _narrow:
        return vector.high.value
    pair = builder.insert_value(kind.llvm(ir.Undefined), vector.high.value, 0)
    return builder.insert_value(pair, vector.low.value, 1)


@lower_cast(_LanesType, _LanesType)
def _converted(context: Any, builder: Any, source: Any, target: Any, value: Any) -> Any:
    return _packed(builder, _unpacked(context, builder, value, source), target)


def _lowering(function: Callable[..., Any]) -> Callable[..., Any]:
    """Numba's code generator for a function of vectors."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        result = function(*(_unpacked(context, builder, *x) for x in zip(values, signature.args)))
        kind = signature.return_type
        return _packed(builder, result, kind) if isinstance(kind, _LanesType) else result

    return generate


def _lanewise(result: Any) -> Callable[[Callable[..., Any]], Any]:
    """Let compiled code call a function of vectors. `result` is a type, or a function of types."""

    def define(function: Callable[..., Any]) -> Any:
        @wraps(function)
        def result_type(*kinds: Any) -> Any:
            return result if isinstance(result, types.Type) else result(*kinds)

        type_callable(function)(lambda context: result_type)
        lower_builtin(function, types.VarArg(types.Any))(_lowering(function))
        return function

    return define


def _type_of_operation(a: Any, b: Any) -> Any:
    return _widest(a, b) if isinstance(a, _LanesType) or isinstance(b, _LanesType) else None


for _name in "add", "sub", "mul", "truediv":
    for _operator in getattr(operator, _name), getattr(operator, "i" + _name):
        type_callable(_operator)(lambda context: _type_of_operation)
        _generate = _lowering(getattr(operator, _name))
        lower_builtin(_operator, _LanesType, _LanesType)(_generate)
        for _plain in types.Number, types.Boolean:
            lower_builtin(_operator, _LanesType, _plain)(_generate)
            lower_builtin(_operator, _plain, _LanesType)(_generate)


@_lanewise(_narrow)
def high(a: Any) -> Any:
    """The high part of a double-double, which is the nearest double."""
    return a


@_lanewise(_narrow)
def spread(number: Any) -> Any:
    """The number in every lane."""
    return number


@_lanewise(_narrow)
def low(a: Any) -> Any:
    """The low part of a double-double; 0 for a double."""
    return a.low


@_lanewise(_wide)
def wide(high: Any, low: Any) -> Any:
    """The double-double high + low."""
    return WideVector(high, low)


@_lanewise(lambda model, a: _widest(model))
def as_precise_as(model: Any, a: Any) -> Any:
    """`a` converted to the precision of `model`."""
    return a


@_lanewise(types.boolean)
def is_wide(a: Any) -> Any:
    return ir.IntType(1)(isinstance(a, WideVector))


@_lanewise(_widest)
def add_product(total: Any, a: Any, b: Any) -> Any:
    """total + a * b, fused where the CPU can."""
    if any(isinstance(x, WideVector) for x in (total, a, b)):
        return total + loose_product(a, b)
    return a.apply("fmuladd", b, total)


@_lanewise(_widest)
def subtract_product(total: Any, a: Any, b: Any) -> Any:
    return add_product(total, -a, b)


@_lanewise(_widest)
def square_root(a: Any) -> Any:
    return a.square_root() if isinstance(a, WideVector) else a.apply("sqrt")


@_lanewise(_narrow)
def absolute(a: Any) -> Any:
    return a.high.apply("fabs")


@_lanewise(_narrow)
def smaller(a: Any, b: Any) -> Any:
    return a.where(a.compared("<", b), b)


@_lanewise(_narrow)
def larger(a: Any, b: Any) -> Any:
    return a.where(a.compared(">", b), b)


@_lanewise(_narrow)
def nearest_integer(a: Any) -> Any:
    return a.high.apply("rint")


@_lanewise(_narrow)
def power_of_two(n: Any) -> Any:
    """2**n for an integer n from -1022 to 1023."""
    integers, builder = ir.VectorType(ir.IntType(64), LANES), n.builder
    # The sum holds the biased exponent in the last bits of its mantissa.
    bits = builder.bitcast((n + (2.0**52 + 1023)).value, integers)
    return Vector(builder, builder.bitcast(builder.shl(bits, integers([52] * LANES)), VECTOR))


@_lanewise(_narrow)
def leading_bit(a: Any) -> Any:
    """The largest power of two that is at most |a|, but not below the least normal double."""
    integers, builder = ir.VectorType(ir.IntType(64), LANES), a.builder
    bits = builder.and_(builder.bitcast(a.value, integers), integers([2047 << 52] * LANES))
    return larger(Vector(builder, builder.bitcast(bits, VECTOR)), a.constant(2.0**-1022))


def _where(relation: str, test: Any, then: Any, otherwise: Any) -> WideVector:
    mask = test.high.compared(relation, test.high.constant(0.0))
    return WideVector(then.high.where(mask, otherwise.high), then.low.where(mask, otherwise.low))


@_lanewise(lambda test, *choices: _widest(*choices))
def where_positive(test: Any, then: Any, otherwise: Any) -> Any:
    return _where(">", test, then, otherwise)


@_lanewise(lambda test, *choices: _widest(*choices))
def where_zero(test: Any, then: Any, otherwise: Any) -> Any:
    return _where("==", test, then, otherwise)


@_lanewise(types.boolean)
def any_nonzero(a: Any) -> Any:
    """Whether a lane is neither 0 nor nan."""
    bits, builder = ir.IntType(LANES), a.high.builder
    nonzero = a.high.compared("!=", a.high.constant(0.0))
    return builder.icmp_unsigned("!=", builder.bitcast(nonzero, bits), bits(0))


@intrinsic
def in_lane(_: Any, a: Any, lane: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.extract_element(*values)

    return types.float64(_narrow, types.int64), generate


@intrinsic
def with_lane(_: Any, a: Any, lane: Any, number: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.insert_element(values[0], values[2], values[1])

    return _narrow(_narrow, types.int64, types.float64), generate


@intrinsic
def fused(_: Any, a: Any, b: Any, c: Any) -> Any:
    """a * b + c for plain doubles, rounded once on every CPU."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return llvm_function(builder, "fma", *values)

    return types.float64(types.float64, types.float64, types.float64), generate


def _held_in(array: Any) -> _LanesType:
    return _narrow if array.dtype == types.float64 else _wide


def _address(context: Any, builder: Any, signature: Any, values: Any, target: Any) -> Any:
    """A pointer of the type `target` to the vector array[index]."""
    array_type, index_type = signature.args[:2]
    array = context.make_array(array_type)(context, builder, values[0])
    pairs = [(values[1], index_type)]
    if isinstance(index_type, types.BaseTuple):
        pairs = [(builder.extract_value(values[1], i), kind) for i, kind in enumerate(index_type)]
    offset, *indices = (context.cast(builder, index, kind, types.intp) for index, kind in pairs)
    assert array_type.layout == "C" and len(pairs) == array_type.ndim - 1
    for axis, index in enumerate(indices, 1):
        offset = builder.add(builder.mul(offset, builder.extract_value(array.shape, axis)), index)
    vectors = builder.bitcast(array.data, _held_in(array_type).llvm.as_pointer())
    return builder.bitcast(builder.gep(vectors, [offset]), target.as_pointer())


def _loaded(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    address = _address(context, builder, signature, values, signature.return_type.llvm)
    return builder.load(address, align=8)


@intrinsic
def load(_: Any, array: Any, index: Any) -> Any:
    """array[index], where `index` covers every axis but the last."""
    return _held_in(array)(array, index), _loaded


@intrinsic
def load_high(_: Any, array: Any, index: Any) -> Any:
    """As `load`, but only the high part."""
    return _narrow(array, index), _loaded


@intrinsic
def store(_: Any, array: Any, index: Any, value: Any) -> Any:
    """array[index] = value, where `index` covers every axis but the last."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        kind = _held_in(array)
        vector = _converted(context, builder, signature.args[2], kind, values[2])
        builder.store(vector, _address(context, builder, signature, values, kind.llvm), align=8)
        return context.get_dummy_value()

    return types.none(array, index, value), generate


@intrinsic
def load_lane(_: Any, array: Any, index: Any, lane: Any) -> Any:
    """The high part of array[index] in one lane.

    Its low part counts as the lane LANES further on.
    """

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        first = _address(context, builder, signature, values, ir.DoubleType())
        return builder.load(builder.gep(first, [values[2]]))

    return types.float64(array, index, types.int64), generate


@intrinsic
def store_lane(_: Any, array: Any, index: Any, lane: Any, number: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        first = _address(context, builder, signature, values, ir.DoubleType())
        builder.store(values[3], builder.gep(first, [values[2]]))
        return context.get_dummy_value()

    return types.none(array, index, types.int64, types.float64), generate


@allocating_subroutine
def new_vectors(count: int, dtype: Any) -> np.ndarray:
    """A flat array for `count` vectors, none of which straddles two cache lines."""
    room = np.empty((count + 1) * LANES, dtype)
    start = (-np.int64(room.ctypes.data) % 64) // room.itemsize
    return room[start : start + count * LANES]
