"""The bases x of the powers x**N in a sum."""

from fractions import Fraction
from functools import cache, cached_property
from typing import Any

import sympy
from sympy import Expr, Mul

from ...exact.positions import short_form
from ...exact.signs import (
    real_sign,
    sign_of,
)
from ..coefficient_ring import CoefficientRing


class Bases:
    """The table of the bases x of powers x**N, in which equal values are one object."""

    def __init__(self, ring: CoefficientRing) -> None:
        self.ring = ring
        self._known: dict[Expr, SumBase] = {}
        self.one, self.minus_one = self[sympy.S.One], self[sympy.S.NegativeOne]

    def __getitem__(self, value: Expr) -> "SumBase":
        if value not in self._known:
            short = short_form(value)
            if short not in self._known:
                self._known[short] = SumBase(short, self)
            self._known[value] = self._known[short]
        return self._known[value]


class SumBase:
    """The base x of a power x**N, with the arithmetic that `words.nested_sums` needs."""

    def __init__(self, value: Expr, bases: Bases) -> None:
        self.value, self.is_one, self._bases = value, value == 1, bases
        self._products: dict[SumBase, SumBase] = {}
        self.power = cache(lambda exponent: self._coefficient(value**exponent))
        self.geometric_factor = cache(self._geometric_factor)

    def __mul__(self, other: "SumBase") -> "SumBase":
        if other not in self._products:
            self._products[other] = self._bases[self.value * other.value]
        return self._products[other]

    @cached_property
    def size(self) -> int:
        """The sign of |x| - 1. A base of unknown size is taken to be small."""
        x = self.value
        if x.is_number:  # |x| < 1 just where (x - 1)/(x + 1) lies in the left half-plane
            sign = 0 if x == -1 else real_sign((x - 1) / (x + 1))
        else:
            sign = sign_of(abs(x) - 1)
        return -1 if sign is None else sign

    def _geometric_factor(self) -> Any:
        """1/(x - 1) as a coefficient, with no square root left in its denominator."""
        x = self.value
        if x.is_rational_function() or not (x**2).is_rational_function():
            return self._coefficient(1 / (x - 1))
        return self._coefficient(x + 1) * self._coefficient(1 / (x**2 - 1))

    def _coefficient(self, value: Expr) -> Any:
        if value.is_Rational:
            return value.p if value.q == 1 else Fraction(value.p, value.q)
        return self._bases.ring.coefficient(value)


def any_square_root(value: Expr) -> Expr:
    """A square root of either sign, with even powers taken out from under it."""
    outside, inside = [], []
    for factor in Mul.make_args(value):
        base, exponent = factor.as_base_exp()
        if exponent.is_Integer and exponent % 2 == 0:
            outside.append(base ** (exponent // 2))
        else:
            inside.append(factor)
    return Mul(*outside) * sympy.sqrt(Mul(*inside))
