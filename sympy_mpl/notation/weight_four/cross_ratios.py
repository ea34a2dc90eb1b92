"""Cross ratios of points on the projective line, as formulas and as numbers."""

from collections import Counter
from collections.abc import Mapping, Sequence
from functools import cache
from math import prod
from typing import Any, NamedTuple

import mpmath
import sympy
from sympy import Expr, I, Mul, Rational, log, pi

from ...constants import logarithm
from ...exact.positions import short_form
from ...polys.atoms import Atoms
from ...polys.sparse import SparsePolynomial

INFINITY = -1  # the index that stands for the point at infinity


class Differences(NamedTuple):
    """A product of powers of differences of points, each point known by its index.

    It is sign * prod (p_i - p_j)**n over the triples (i, j, n). A factor with i = j counts as 1.
    """

    differences: tuple[tuple[int, int, int], ...]
    sign: int = 1

    def times(self, other: "Differences", power: int, sign: int = 1) -> "Differences":
        """sign * self * other**power, for a power of 1 or -1."""
        more = tuple((i, j, n * power) for i, j, n in other.differences)
        return Differences(self.differences + more, self.sign * other.sign * sign)


def moebius_value(t: int, zero: int, pole: int, one: int) -> Differences:
    """The cross ratio z(t), where the Moebius map z takes the other points to 0, infinity and 1."""
    return Differences(((t, zero, 1), (one, pole, 1), (t, pole, -1), (one, zero, -1)))


class Configuration:
    """A list of different points that hold symbols, with their numerical values at `at`.

    It turns a `Differences` into a number (`value`), a formula (`formula`) or a sum of logarithms
    (`logarithm`). The numbers choose the branches, so the formulas hold near `at`.
    """

    def __init__(self, points: Sequence[Expr], at: Mapping[Expr, Expr]) -> None:
        self.points, self.at, self.atoms = points, at, Atoms()
        rationals = (r for point in points for r in point.xreplace(at).atoms(Rational))
        bits = max((abs(r.p).bit_length() + r.q.bit_length() for r in rationals), default=0)
        # Directions are compared by forms of degree 12 at most in the differences, so an angle
        # that is not 0 is far above `nudge`. Rounding is far below its square.
        resolved_bits = 64 + 12 * bits
        self.context = mpmath.MPContext()
        self.context.prec = 4 * resolved_bits
        self.nudge = self.context.ldexp(1, -resolved_bits)
        self.i_pi = self.atoms.read(I * pi)
        self.gap = cache(self._gap)
        self.formula = cache(self._formula)
        self.logarithm = cache(self._logarithm)
        self._factors = cache(self._factor)
        self._factor_logarithm = cache(self._logarithm_of_factor)
        self._number = cache(self._evaluated)

    def _evaluated(self, expr: Expr) -> Any:
        """The value of an expression at `at`, as an mpmath number."""
        parts = expr.xreplace(self.at).evalf(self.context.dps).as_real_imag()
        return self.context.mpc(*(sympy.Float(part, self.context.dps)._mpf_ for part in parts))

    def _difference(self, i: int, j: int) -> Expr:
        """The difference of two points. Infinity drops out of a cross ratio, but for its sign."""
        if i == j or j == INFINITY:
            return sympy.S.One
        return sympy.S.NegativeOne if i == INFINITY else self.points[i] - self.points[j]

    def _gap(self, i: int, j: int) -> Any:
        """The difference of two points, as a number."""
        return self._number(self._difference(i, j)) if i != j else 0

    def value(self, ratio: Differences) -> Any:
        """The numerical value of a product of differences of the points, such as a cross ratio."""
        gaps = (self.gap(i, j) ** n for i, j, n in ratio.differences if i != j)
        return prod(gaps, start=self.context.mpc(ratio.sign))

    def nudged(self, z: Any) -> Any:
        """z turned clockwise by a tiny angle: off a cut, to the side of the principal value."""
        return z * self.context.mpc(1, -self.nudge)

    def angle(self, z: Any) -> Any:
        """The principal argument of z, which is pi on the negative axis whatever the rounding."""
        return self.context.arg(self.nudged(z))

    def _factor(self, difference: Expr) -> tuple[int, dict[Expr, int]]:
        """A difference as a sign and {factor: power}, with each factor in the right half-plane."""
        sign, powers = 1, {}
        if difference.is_number:
            factored = short_form(difference)
        else:
            # Factoring over the complex rationals is slow, and gains little without powers.
            is_linear = difference.has(I) and not difference.has(sympy.Pow)
            factored = difference if is_linear else sympy.factor(difference)
        for factor in Mul.make_args(factored):
            base, n = factor.args if factor.is_Pow and factor.exp.is_Integer else (factor, 1)
            if self.nudged(self._number(base)).real < 0:
                base, sign = -base, -sign if n % 2 else sign
            powers[base] = int(n)
        return sign, powers

    def _factored(self, ratio: Differences) -> tuple[int, dict[Expr, int]]:
        """A product of differences as (sign, {factor: power}), with Re factor >= 0."""
        sign, powers = ratio.sign, Counter[Expr]()
        for i, j, n in ratio.differences:
            factor_sign, factors = self._factors(self._difference(i, j))
            sign *= factor_sign
            powers.update({base: n * k for base, k in factors.items()})
        return sign, powers

    def _formula(self, ratio: Differences) -> Expr:
        """A product of differences of the points as a SymPy expression, in lowest terms."""
        sign, powers = self._factored(ratio)
        odd_sum = next((base for base, n in powers.items() if base.is_Add and n % 2), None)
        if sign == -1 and odd_sum is not None:
            sign, powers[-odd_sum] = 1, powers.get(-odd_sum, 0) + powers.pop(odd_sum)
        formula = Mul(sign, *(base**n for base, n in powers.items()))
        return short_form(formula) if formula.is_number else formula

    def _logarithm(self, ratio: Differences) -> SparsePolynomial:
        """The principal log of a product of differences: its factors' logs, plus n i pi."""
        powers = self._factored(ratio)[1].items()
        angle = self.angle(self.value(ratio))
        angle -= sum(n * self.angle(self._number(base)) for base, n in powers)
        logarithms = (self._factor_logarithm(base) * n for base, n in powers)
        return SparsePolynomial.total(logarithms) + self.i_pi * round(angle / self.context.pi)

    def _logarithm_of_factor(self, factor: Expr) -> SparsePolynomial:
        return self.atoms.read(logarithm(factor) if factor.is_number else log(factor))
