"""Numerical derivatives of ``Li(s, x)`` in its order s, which have no formula."""

from math import comb

import sympy
from sympy import Add, Expr, Function, Rational, Symbol

from ..errors import UnsupportedError
from ..exact.floats import without_floats
from ..numeric import libmp
from .base import Polylogarithm
from .li import Li

_GUARD_DIGITS = 10
# A part that stays unresolved so many digits below the modulus is 0, as everywhere in evalf.
_DIGITS_TO_ZERO = 100


def derivative_for_evalf(function: Polylogarithm, x: Symbol) -> Expr:
    """The derivative of a function whose index depends on x, in a form that evalf can finish."""
    if not isinstance(function, Li) or isinstance(function.args[0], sympy.Tuple):
        raise UnsupportedError(f"{function} has no derivative in {x}: its indices are integers")
    return OrderDerivative(0, *function.args).diff(x)


class OrderDerivative(Function):
    """``OrderDerivative(k, s, x)`` is the k-th derivative of ``Li(s, x)`` in s."""

    def fdiff(self, argindex: int = 2) -> Expr:
        k, s, x = self.args
        return self.func(k + 1, s, x) if argindex == 2 else self.func(k, s - 1, x) / x

    @classmethod
    def _should_evalf(cls, arg: Expr) -> int:
        return -1  # a Float argument must not lower the precision that evalf was asked for

    def _eval_evalf(self, prec: int) -> Expr:
        k, s, x = self.args
        if not self.is_number:
            raise UnsupportedError(
                f"the derivative of {Li(s, x, evaluate=False)} in its order has no formula; "
                "give each symbol a value to evaluate it"
            )
        digits = libmp.prec_to_dps(prec)
        for places in (digits + _GUARD_DIGITS, digits + _GUARD_DIGITS + _DIGITS_TO_ZERO):
            # The error falls with the square of the step, so the coarse value's bounds the other's.
            coarse, fine = (self._difference_quotient(places + more) for more in (0, _GUARD_DIGITS))
            if not (coarse.is_finite and fine.is_finite):
                break
            errors = map(abs, (fine - coarse).as_real_imag())
            parts = list(zip(fine.as_real_imag(), errors))
            unit = abs(fine) / 10**_DIGITS_TO_ZERO
            if all(error * 10 ** (digits + 3) <= max(abs(part), unit) for part, error in parts):
                re, im = (part if abs(part) > unit else sympy.S.Zero for part, _ in parts)
                return Add(*(c * part._evalf(prec) for c, part in ((1, re), (sympy.I, im)) if part))
        raise UnsupportedError(f"Li(s, {x}) has no finite derivative of order {k} at s = {s}")

    def _difference_quotient(self, places: int) -> Expr:
        """The central difference quotient whose error is of the order of ``10**-places``."""
        k, s, x = self.args[0].p, *map(without_floats, self.args[1:])
        step = Rational(1, 4**places)
        digits = (k + 1) * places + _GUARD_DIGITS
        values = (Li(s + (k - 2 * j) * step, x, evaluate=False).evalf(digits) for j in range(k + 1))
        total = Add(*((-1) ** j * comb(k, j) * value for j, value in enumerate(values)))
        return (total / (2 * step) ** k).expand()
