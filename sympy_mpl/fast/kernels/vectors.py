"""Arithmetic that writes LLVM instructions: on vectors of doubles, and of double-doubles.

A double-double is the unrounded sum high + low, with |low| at most half an ulp of high. The
algorithms and their bounds, in units of u = 2**-53, are those of Joldes, Muller and Popescu,
ACM Transactions on Mathematical Software 44 (2017) 15.
"""

from dataclasses import dataclass
from typing import Any

from llvmlite import ir

LANES = 8  # one register of AVX-512, or two of AVX2
VECTOR = ir.VectorType(ir.DoubleType(), LANES)


def llvm_function(builder: Any, name: str, *values: Any) -> Any:
    """A call of one of LLVM's functions on doubles, or on vectors of them."""
    kind = values[0].type
    name = f"llvm.{name}.{f'v{LANES}' * (kind == VECTOR)}f64"
    function = builder.module.globals.get(name) or ir.Function(
        builder.module, ir.FunctionType(kind, [kind] * len(values)), name
    )
    return builder.call(function, values)


@dataclass
class Vector:
    """LANES doubles in LLVM code, whose operators write instructions.

    A float stands for itself in every lane.
    """

    builder: Any
    value: Any

    @property
    def high(self) -> "Vector":
        return self

    @property
    def low(self) -> "Vector":
        return self.constant(0.0)

    def constant(self, number: float) -> "Vector":
        return Vector(self.builder, VECTOR([number] * LANES))

    def apply(self, name: str, *others: "Vector") -> "Vector":
        """A call of LLVM's function of this name, such as sqrt, on this vector and the others."""
        values = (x.value for x in (self, *others))
        return Vector(self.builder, llvm_function(self.builder, name, *values))

    def compared(self, relation: str, other: "Vector") -> Any:
        """A mask of the lanes in which the relation holds; it holds for no nan."""
        return self.builder.fcmp_ordered(relation, self.value, other.value)

    def where(self, mask: Any, otherwise: "Vector") -> "Vector":
        """This vector in the lanes of the mask, and `otherwise` in the rest."""
        return Vector(self.builder, self.builder.select(mask, self.value, otherwise.value))

    def _combined(self, instruction: str, other: Any) -> Any:
        if isinstance(other, WideVector):
            return NotImplemented
        other = self.constant(other) if isinstance(other, float) else other
        return Vector(self.builder, getattr(self.builder, instruction)(self.value, other.value))

    def __neg__(self) -> "Vector":
        return Vector(self.builder, self.builder.fneg(self.value))

    def __add__(self, other: Any) -> Any:
        return self._combined("fadd", other)

    def __sub__(self, other: Any) -> Any:
        return self._combined("fsub", other)

    def __mul__(self, other: Any) -> Any:
        return self._combined("fmul", other)

    def __truediv__(self, other: Any) -> Any:
        return self._combined("fdiv", other)


@dataclass
class WideVector:
    """LANES double-doubles in LLVM code. The other operand may be a Vector."""

    high: Vector
    low: Vector

    def __neg__(self) -> "WideVector":
        return WideVector(-self.high, -self.low)

    def __add__(self, other: Any) -> "WideVector":
        """The sum, off by at most 2 u (|low| + |other.low|) + u**2 |sum|; exact without lows."""
        total = self.high + other.high
        share = total - self.high
        rounding = (self.high - (total - share)) + (other.high - share)
        lows = self.low + other.low if isinstance(other, WideVector) else self.low
        return _normalised(total, rounding + lows)

    __radd__ = __add__

    def __sub__(self, other: Any) -> "WideVector":
        return self + -other

    def __rsub__(self, other: Any) -> "WideVector":
        return -self + other

    def __mul__(self, other: Any) -> "WideVector":
        """The product, with a relative error of at most 5 u**2; exact if both lows are 0."""
        product = loose_product(self, other)
        return _normalised(product.high, product.low)

    __rmul__ = __mul__

    def __truediv__(self, other: Any) -> "WideVector":
        """The quotient, with a relative error of at most 15 u**2."""
        first = self.high / other.high
        back = loose_product(other, first)
        return _normalised(first, ((self.high - back.high) + (self.low - back.low)) / other.high)

    def __rtruediv__(self, other: Vector) -> "WideVector":
        return WideVector(other, other.low) / self

    def square_root(self) -> "WideVector":
        """The root, by one step of Newton's method from that of `high`; off by at most 4 u**2."""
        root = self.high.apply("sqrt")
        step = ((-root).apply("fma", root, self.high) + self.low) / (root + root)
        return _normalised(root, root.where(root.compared("==", root.low), step))


def loose_product(a: Any, b: Any) -> WideVector:
    """a * b as a double-double that is not normalised, which is enough for a term of a sum."""
    high = a.high * b.high
    low = a.high.apply("fma", b.high, -high)
    for first, second in (a, b), (b, a):
        if isinstance(second, WideVector):
            low = first.high.apply("fma", second.low, low)
    return WideVector(high, low)


def _normalised(large: Vector, small: Vector) -> WideVector:
    """large + small as a double-double whose low part is at most half an ulp (Dekker)."""
    high = large + small
    return WideVector(high, small - (high - large))
