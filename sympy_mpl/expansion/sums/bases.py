"""The bases x of the powers x**N in a sum."""

from fractions import Fraction
from functools import cache, cached_property
from typing import Any

import sympy
from sympy import Dummy, Expr, I, Mul, Rational, S, Symbol, pi

from ...exact.positions import short_form
from ...exact.signs import (
    real_sign,
    sign_of,
)
from ..coefficient_ring import CoefficientRing

# The steps of a sum divide this number, so that a term may have poles at its fractions.
FINEST_SCALE = 24
# The roots of unity whose order divides this have short forms in radicals.
_RADICAL_ORDER = 24


class Bases:
    """The table of the bases x of powers x**N, in which equal values are one object."""

    def __init__(self, ring: CoefficientRing) -> None:
        self.ring = ring
        self._known: dict[Expr, SumBase] = {}
        self.one = self[S.One]
        # The symbols in sines and cosines, which count as real where convergence is judged.
        self.angles: set[Symbol] = set()

    def __getitem__(self, value: Expr) -> "SumBase":
        if value not in self._known:
            turn, rest = _turn_and_rest(value)
            short = short_form(root_of_unity(turn) * rest)
            if _is_fine(turn) and short not in (1, -1):
                short = root_of_unity(turn) * short_form(rest)
            if short not in self._known:
                self._known[short] = SumBase(short, self)
            self._known[value] = self._known[short]
        return self._known[value]

    def roots_of_unity(self, order: int) -> list["SumBase"]:
        """The powers 0, 1, ... of exp(2*pi*I/order)."""
        return [self[root_of_unity(Rational(j, order))] for j in range(order)]


class SumBase:
    """The base x of a power x**N, with the arithmetic that `words.nested_sums` needs."""

    def __init__(self, value: Expr, bases: Bases) -> None:
        self.value, self.is_one, self._bases = value, value == 1, bases
        self._products: dict[SumBase, SumBase] = {}
        # The value is exp(2*pi*I*turn) times the rest.
        self.turn, self.rest = _turn_and_rest(value)
        self.power = cache(self._power)
        self.geometric_factor = cache(self._geometric_factor)

    def __mul__(self, other: "SumBase") -> "SumBase":
        if other not in self._products:
            self._products[other] = self._bases[self.value * other.value]
        return self._products[other]

    @cached_property
    def size(self) -> int:
        """The sign of |x| - 1. A base of unknown size is taken to be small."""
        x = self.rest.xreplace({angle: Dummy(real=True) for angle in self._bases.angles})
        if x.is_number:  # |x| < 1 just where (x - 1)/(x + 1) lies in the left half-plane
            sign = 0 if x == -1 else real_sign((x - 1) / (x + 1))
        else:
            sign = sign_of(abs(x) - 1)
        return -1 if sign is None else sign

    def _power(self, exponent: int) -> Any:
        if not _is_fine(self.turn):
            return self._coefficient(self.value**exponent)
        phase = sympy.expand(sympy.expand_complex(root_of_unity(self.turn * exponent)))
        return self._coefficient(phase) * self._coefficient(self.rest**exponent)

    def _geometric_factor(self) -> Any:
        """1/(x - 1) as a coefficient, with no root left in its denominator."""
        x, is_fine = self.value, _is_fine(self.turn)
        if is_fine and self.rest == 1:
            return self._coefficient(sympy.expand(-(1 + I * sympy.cot(pi * self.turn)) / 2))
        if is_fine or not x.is_rational_function():
            for k in sympy.divisors(_RADICAL_ORDER)[1:]:
                power = root_of_unity(self.turn * k) * self.rest**k
                is_plain = not _is_fine(self.turn * k) and power.is_rational_function()
                if is_plain and short_form(power) != 1:
                    return sum(map(self.power, range(k))) * self._coefficient(1 / (power - 1))
        return self._coefficient(1 / (x - 1))

    def _coefficient(self, value: Expr) -> Any:
        if value.is_Rational:
            return value.p if value.q == 1 else Fraction(value.p, value.q)
        return self._bases.ring.coefficient(value)


def root_of_unity(turn: Expr) -> Expr:
    return sympy.exp(2 * pi * I * (turn % 1))


def any_root(value: Expr, degree: int) -> Expr:
    """A simple one of the roots of this degree, with whole powers taken out from under it."""
    outside, inside = [], []
    turn, rest = _turn_and_rest(value)
    if degree > 2 or _is_fine(turn):
        turns = ((turn + j) / degree for j in range(degree))
        value = rest
        outside.append(root_of_unity(min(turns, key=lambda turn: turn.q)))
    for factor in Mul.make_args(value):
        base, exponent = factor.as_base_exp()
        if base is S.Exp1 or (exponent / degree).is_Integer:
            outside.append(base ** (exponent / degree))
        else:
            inside.append(factor)
    return Mul(*outside) * Mul(*inside) ** Rational(1, degree)


def _turn_and_rest(value: Expr) -> tuple[Rational, Expr]:
    """The t and r of value = exp(2*pi*I*t) r, where r has no factor that is a root of unity."""
    turn, rest = S.Zero, []
    for factor in Mul.make_args(value):
        base, exponent = factor.as_base_exp()
        if factor.is_Rational and factor < 0:
            turn += S.Half
            rest.append(-factor)
        elif base == -1 and exponent.is_Rational:
            turn += exponent / 2
        elif base is S.Exp1 and (exponent / (pi * I)).is_Rational:
            turn += exponent / (2 * pi * I)
        else:
            rest.append(factor)
    return turn % 1, Mul(*rest)


def _is_fine(turn: Rational) -> bool:
    """Whether exp(2*pi*I*turn) is a root of unity in radicals, other than a power of I."""
    return bool(4 % turn.q and _RADICAL_ORDER % turn.q == 0)
