"""Numba types for signed integers of a fixed width, with Python's operators and its floors.

Nothing here checks for overflow: the kernels bound their numbers beforehand.
"""

import operator
from collections.abc import Callable
from functools import reduce
from typing import Any

from llvmlite import ir
from numba import types
from numba.core.typeconv import Conversion
from numba.extending import (
    intrinsic,
    lower_builtin,
    lower_cast,
    models,
    overload_method,
    register_model,
    type_callable,
)

LIMB, TWO_LIMBS = ir.IntType(64), ir.IntType(128)
_DIGIT_BITS = 52  # of a long division, whose divisor is then below 2**12
_INLINED_UP_TO_BITS = 192  # wider products and quotients are calls, which compile sooner


class Wide(types.Type):
    """An integer of `width` bits. A machine integer turns into one where they meet."""

    def __init__(self, width: int) -> None:
        self.width = width
        super().__init__(f"Wide{width}")

    def unify(self, context: Any, other: Any) -> Any:
        return self if isinstance(other, types.Integer) else None

    def can_convert_from(self, context: Any, other: Any) -> Any:
        return Conversion.safe if isinstance(other, types.Integer) else None


class Product(types.Type):
    """The exact product of two `Wide`, or a sum of two such. A right shift makes it `Wide`."""

    def __init__(self, width: int) -> None:
        self.width = width
        super().__init__(f"Product{width}")

    def unify(self, context: Any, other: Any) -> Any:
        # While types are inferred, a factor that starts as 0 is at first a machine integer.
        return self if isinstance(other, Wide) else None


class BinaryPoint(types.Opaque):
    """Numba's type for the shift that rescales a fixed-point product: the width less one bit."""


BINARY_POINT = BinaryPoint("BinaryPoint")
register_model(BinaryPoint)(models.OpaqueModel)


@register_model(Wide)
@register_model(Product)
class _IntegerModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, ir.IntType(kind.width))


@lower_cast(types.Integer, Wide)
def _widen(context: Any, builder: Any, source: Any, target: Any, value: Any) -> Any:
    return builder.sext(context.cast(builder, value, source, types.int64), ir.IntType(target.width))


def define(function: Any, kinds: tuple[Any, ...], result: Callable[..., Any], code: Any) -> None:
    """Teach Numba a function on one to three kinds of types.

    `result` gives its type from theirs, and `code` takes the arguments of Numba's `lower_builtin`.
    """

    def typed(*given: Any) -> Any:
        return result(*given) if all(map(isinstance, given, kinds)) else None

    # Numba reads the number of arguments from the signature.
    typers = [lambda a: typed(a), lambda a, b: typed(a, b), lambda a, b, c: typed(a, b, c)]
    type_callable(function)(lambda context: typers[len(kinds) - 1])
    lower_builtin(function, *kinds)(code)


def _operator(name: str, kinds: tuple[Any, ...], result: Any, build: Any) -> None:
    """Define an operator and its form in place. `build` takes a builder and LLVM's values."""

    def code(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        operands = [
            context.cast(builder, value, kind, types.int64)
            if isinstance(kind, types.Integer)
            else value
            for value, kind in zip(values, signature.args)
        ]
        return build(builder, *operands)

    for function in getattr(operator, name), getattr(operator, f"i{name}", None):
        if function:
            define(function, kinds, result, code)


def _wider(*kinds: Any) -> Any:
    return next(kind for kind in kinds if not isinstance(kind, types.Integer))


def _in_one_width(build: Callable[..., Any]) -> Callable[..., Any]:
    def widened(builder: Any, a: Any, b: Any) -> Any:
        kind = ir.IntType(max(a.type.width, b.type.width))
        return build(builder, builder.sext(a, kind), builder.sext(b, kind))

    return widened


def _outlined(build: Callable[..., Any], result: Callable[[int], int]) -> Callable[..., Any]:
    """Wrap the code generator `build`, so that on long integers it emits a call, not inline code.

    `result` gives the width of the result from that of the first operand.
    """

    def call(builder: Any, a: Any, b: Any) -> Any:
        if a.type.width <= _INLINED_UP_TO_BITS:
            return build(builder, a, b)
        name = f"sympy_mpl{build.__name__}_{a.type.width}_{b.type.width}"
        function = builder.module.globals.get(name)
        if function is None:
            kind = ir.FunctionType(ir.IntType(result(a.type.width)), [a.type, b.type])
            function = ir.Function(builder.module, kind, name)
            function.linkage = "linkonce_odr"
            function.attributes.add("noinline")
            inside, (x, y) = ir.IRBuilder(function.append_basic_block()), function.args
            for width in range(128, a.type.width - 64, 128):  # most terms of a series are short
                short = inside.trunc(x, ir.IntType(width))
                with inside.if_then(inside.icmp_signed("==", inside.sext(short, x.type), x)):
                    inside.ret(inside.sext(build(inside, short, y), kind.return_type))
            inside.ret(build(inside, x, y))
        return builder.call(function, [a, b])

    return call


def _signs(builder: Any, a: Any) -> Any:
    """-1 if a is negative, and else 0."""
    return builder.ashr(a, a.type(a.type.width - 1))


def _product(builder: Any, a: Any, b: Any) -> Any:
    """The exact product, by rows of limbs. LLVM's own takes twice the multiplications."""

    def limbs(x: Any) -> list[Any]:
        shifted = [builder.lshr(x, x.type(at)) for at in range(0, x.type.width, 64)]
        return [builder.zext(builder.trunc(part, LIMB), TWO_LIMBS) for part in shifted]

    whole, row_kind = ir.IntType(a.type.width + b.type.width), ir.IntType(a.type.width + 64)
    first, total, upper = limbs(a), whole(0), row_kind(0)
    for i, factor in enumerate(limbs(b)):
        # The products of every other limb do not overlap, so a row is two long additions.
        halves = [row_kind(0), row_kind(0)]
        for j, limb in enumerate(first):
            part = builder.zext(builder.mul(limb, factor), row_kind)
            halves[j % 2] = builder.or_(halves[j % 2], builder.shl(part, row_kind(64 * j)))
        row = reduce(builder.add, halves, upper)
        lowest = builder.zext(builder.trunc(row, LIMB), whole)
        total = builder.or_(total, builder.shl(lowest, whole(64 * i)))
        upper = builder.lshr(row, row_kind(64))
    total = builder.or_(total, builder.shl(builder.zext(upper, whole), whole(b.type.width)))
    for x, y in (a, b), (b, a):  # read without its sign, a negative x is too large by 2**width
        excess = builder.and_(y, builder.sext(builder.icmp_signed("<", x, x.type(0)), y.type))
        total = builder.sub(total, builder.shl(builder.zext(excess, whole), whole(x.type.width)))
    return total


def _multiple(builder: Any, a: Any, b: Any) -> Any:
    """The product of a wide integer and a machine integer, in either order."""
    wide, short = (a, b) if b.type == LIMB else (b, a)
    return builder.trunc(_product(builder, wide, short), wide.type)


def _quotient(builder: Any, a: Any, n: Any) -> Any:
    """The floor of a / n for 0 < n < 2**12. For a negative a that is ~(~a // n)."""
    kind, signs = a.type, _signs(builder, a)
    a, quotient, remainder = builder.xor(a, signs), kind(0), None
    top = -(-(kind.width - 64) // _DIGIT_BITS) * _DIGIT_BITS
    for at in range(top, -1, -_DIGIT_BITS):
        digit = builder.trunc(builder.lshr(a, kind(at)), LIMB)
        if remainder is not None:
            digit = builder.and_(digit, LIMB(2**_DIGIT_BITS - 1))
            digit = builder.or_(digit, builder.shl(remainder, LIMB(_DIGIT_BITS)))
        part, remainder = builder.udiv(digit, n), builder.urem(digit, n)
        quotient = builder.or_(quotient, builder.shl(builder.zext(part, kind), kind(at)))
    return builder.xor(quotient, signs)


def _count(builder: Any, a: Any, count: Any) -> Any:
    """A count for shifting a. LLVM leaves a shift by the width or more undefined."""
    most = LIMB(a.type.width - 1)
    count = builder.select(builder.icmp_unsigned("<", count, most), count, most)
    return builder.zext(count, a.type)


def _half(builder: Any, product: Any, count: Any) -> Any:
    return builder.trunc(builder.ashr(product, count), ir.IntType(product.type.width // 2))


def _modulus(builder: Any, a: Any) -> Any:
    signs = _signs(builder, a)
    return builder.sub(builder.xor(a, signs), signs)


def _halved(product: Any, _: Any) -> Any:
    return Wide(product.width // 2)


def _define_operators() -> None:
    mixed = (Wide, Wide), (Wide, types.Integer), (types.Integer, Wide)
    for kinds in *mixed, (Product, Product):
        _operator("add", kinds, _wider, _in_one_width(ir.IRBuilder.add))
        _operator("sub", kinds, _wider, _in_one_width(ir.IRBuilder.sub))
    for kinds in mixed:
        for name, sign in ("lt", "<"), ("eq", "=="), ("ne", "!="):
            compare = _in_one_width(lambda b, x, y, sign=sign: b.icmp_signed(sign, x, y))
            _operator(name, kinds, lambda *_: types.boolean, compare)
    for kinds in mixed[1:]:
        _operator("mul", kinds, _wider, _multiple)
    product = _outlined(_product, lambda width: 2 * width)
    _operator("mul", (Wide, Wide), lambda a, b: Product(2 * a.width), product)
    by_count = Wide, types.Integer
    _operator("floordiv", by_count, _wider, _outlined(_quotient, lambda width: width))
    _operator("rshift", by_count, _wider, lambda b, x, n: b.ashr(x, _count(b, x, n)))
    _operator("lshift", by_count, _wider, lambda b, x, n: b.shl(x, _count(b, x, n)))
    _operator(
        "rshift", (Product, types.Integer), _halved, lambda b, x, n: _half(b, x, _count(b, x, n))
    )
    _operator(
        "rshift",
        (Product, BinaryPoint),
        _halved,
        lambda b, x, _: _half(b, x, x.type(x.type.width // 2 - 1)),
    )
    _operator("neg", (Wide,), _wider, ir.IRBuilder.neg)
    define(abs, (Wide,), _wider, lambda context, builder, _, values: _modulus(builder, *values))


_define_operators()


@intrinsic
def _bit_length(_: Any, a: Any) -> Any:
    def code(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        zeros = builder.ctlz(_modulus(builder, *values), ir.IntType(1)(0))
        return builder.sub(LIMB(a.width), builder.trunc(zeros, LIMB))

    return types.int64(a), code


overload_method(Wide, "bit_length")(lambda a: lambda a: _bit_length(a))
