"""Hypergeometric functions, by way of their series."""

from collections.abc import Callable, Sequence

import sympy
from sympy import Add, Dummy, Expr, Mul, S, Sum, factorial, gamma, rf

from ...errors import DivergenceError, UnsupportedError
from ...exact.positions import short_form
from ...integration.variables import new_index
from ..context import Context, outside_the_class
from ..gammas import half_integer_parts
from ..laurent_series import LaurentSeries
from .infinite_sums import finite_sum, infinite_sum
from .terms import TaylorCoefficient


def hyper_series(context: Context, function: Expr) -> LaurentSeries:
    return _Hypergeometric(context, function).hyper(function.ap, function.bq, function.argument)


def appell_series(context: Context, function: Expr) -> LaurentSeries:
    return _Hypergeometric(context, function).appell(*function.args)


class _Hypergeometric:
    """The expansion in eps of one pFq or Appell function, which is the one that errors name."""

    def __init__(self, context: Context, function: Expr) -> None:
        self.context, self.function = context, function
        self.n = new_index("n", function, integer=True)

    def hyper(
        self, upper: Sequence[Expr], lower: Sequence[Expr], x: Expr, from_above: bool = False
    ) -> LaurentSeries:
        """The series in eps of pFq(upper; lower; x). `from_above` picks that side of the cut."""
        n, series = self.n, self.context.series
        if x == 0:
            return series(S.One)
        ratio = Mul(*(rf(a, n) for a in upper), *(1 / rf(b, n) for b in lower)) / factorial(n)
        if (last := self._last_term(upper, lower)) is not None:
            return finite_sum(self.context, ratio * x**n, n, 0, last)
        if len(upper) != len(lower) + 1:
            raise self._outside("it is not of type (p + 1, p)")
        x = self._argument(x)
        if not lower and x != 1:
            return series((1 - x) ** -upper[0])
        halves = [sum(not self._parts(a)[0].is_Integer for a in side) for side in (upper, lower)]
        if halves[0] == halves[1]:
            return infinite_sum(self.context, ratio * x**n, n, 0, self.function, True, from_above)
        if len(upper) != 2:
            raise self._outside("its half-integer parameters do not cancel in pairs")
        (a, b), (c,) = upper, lower
        s = sympy.expand(c - a - b)
        gauss = gamma(c) * gamma(s) / (gamma(c - a) * gamma(c - b))
        if x == 1:
            if s.is_Rational and s <= 0:
                raise DivergenceError(f"{self.function} diverges")
            return series(gauss)
        if halves[1]:
            # Pfaff's transformation (DLMF 15.8.1) pairs them, and swaps the sides of the cut.
            return series((1 - x) ** -a) * self.hyper([a, c - b], [c], x / (x - 1), True)
        if halves[0] == 2:
            raise self._outside("it is an elliptic integral at the lowest order")
        # They are paired in both solutions about 1 (DLMF 15.10.21).
        other = gamma(c) * gamma(-s) / (gamma(a) * gamma(b)) * (1 - x) ** s
        regular = series(gauss) * self.hyper([a, b], [1 - s], 1 - x)
        return regular + series(other) * self.hyper([c - a, c - b], [1 + s], 1 - x)

    def appell(self, a: Expr, b1: Expr, b2: Expr, c: Expr, x: Expr, y: Expr) -> LaurentSeries:
        """The series in eps of Appell's F1(a; b1, b2; c; x, y).

        F1 is the sum of (a)_n/(c)_n times the coefficient of t**n in (1 - x t)**-b1 (1 - y t)**-b2.
        """
        n, eps = self.n, self.context.eps
        if (last := self._last_term([a], [c])) is not None:
            term = rf(a, n) / rf(c, n) * TaylorCoefficient(n, x, b1, y, b2)
            return finite_sum(self.context, term, n, 0, last)
        x, y = self._argument(x), self._argument(y)
        if x == 0 or y == 0 or short_form(x - y) == 0:
            b = (b1 if x != 0 else 0) + (b2 if y != 0 else 0)
            return self.hyper([a, S(b)], [c], y if x == 0 else x)
        if not all(self._parts(p)[0].is_Integer for p in (a, b1, b2, c)):
            raise self._outside("its parameters must be integers at the lowest order")
        (whole1, slope1), (whole2, slope2) = self._parts(b1), self._parts(b2)

        def coefficient(m: Expr) -> Expr:
            t = Dummy("t")
            numerator = (1 - x * t) ** max(-whole1, 0) * (1 - y * t) ** max(-whole2, 0)
            return Add(
                *(
                    factor * TaylorCoefficient(m - k, x, slope1 * eps, y, slope2 * eps)
                    for (k,), factor in sympy.Poly(numerator, t).terms()
                )
            )

        inner: Callable[[Expr], Expr] = coefficient
        for j, z in enumerate([x] * whole1 + [y] * whole2):
            inner = _over_linear_factor(inner, z, new_index(f"k{j}", self.function, integer=True))
        term = rf(a, n) / rf(c, n) * inner(n)
        return infinite_sum(self.context, term, n, 0, self.function, True)

    def _parts(self, parameter: Expr) -> tuple[Expr, Expr]:
        return half_integer_parts(parameter, self.context.eps, self.function)

    def _last_term(self, upper: Sequence[Expr], lower: Sequence[Expr]) -> int | None:
        """The index of the last term of a terminating series; None if it does not terminate."""
        last, pole = (
            min((-int(a) for a in map(sympy.expand, side) if a.is_Integer and a <= 0), default=None)
            for side in (upper, lower)
        )
        if pole is not None and (last is None or last > pole):
            raise DivergenceError(
                f"{self.function} is infinite: it has the lower parameter {-pole}"
            )
        return last

    def _argument(self, x: Expr) -> Expr:
        if x.has(self.context.eps):
            raise self._outside(f"its argument depends on {self.context.eps}")
        return short_form(x)

    def _outside(self, cause: str) -> UnsupportedError:
        return outside_the_class(self.function, cause)


def _over_linear_factor(
    coefficient: Callable[[Expr], Expr], z: Expr, k: Expr
) -> Callable[[Expr], Expr]:
    """The coefficients of a power series in t after it is divided by 1 - z*t."""
    return lambda m: z**m * Sum(z**-k * coefficient(k), (k, 0, m))
