"""Floats as the exact binary fractions that they are, and long exponents kept unevaluated."""

from collections.abc import Mapping
from typing import Any

import sympy
from sympy import Expr, Float, Rational, UnevaluatedExpr

from ..numeric.limits import check_exponent

_LONGEST_PLAIN_EXPONENT = 1 << 12  # SymPy writes out a power up to this in about a millisecond


class HeldNumber(UnevaluatedExpr):
    """A number hidden from SymPy, which would write out 24**(p/q) with integers of p digits."""

    is_commutative = True

    def _eval_evalf(self, prec: int) -> Expr | None:
        return self.args[0]._eval_evalf(prec)

    def _eval_is_real(self) -> bool | None:
        return self.args[0].is_real


def without_floats(expr: Expr) -> Expr:
    """The expression with each float replaced by the rational that it is."""
    floats = expr.atoms(Float)
    if not floats:
        return expr
    for number in floats:
        check_exponent(number._mpf_[2] + number._mpf_[3])
    rationals = {number: Rational(number) for number in floats}
    return with_held_exponents(expr, rationals).xreplace(rationals)


def with_held_exponents(expr: Expr, values: Mapping[Any, Expr]) -> Expr:
    """The expression with long rational exponents wrapped, so that SymPy leaves the powers alone.

    The wrapper is `HeldNumber`. It also goes round what becomes long once `values` are put in.
    """
    held = {old: HeldNumber(old) for old, new in values.items() if _is_long(new)}
    if not held:
        return expr

    def hold(power: Expr) -> Expr:
        # These cost nothing, and a root of unity must stay plain to see.
        base = power.base.xreplace(values)
        if base in (1, -1, sympy.I, -sympy.I) or (base is sympy.E and not power.has(sympy.log)):
            return power
        exponent = HeldNumber(power.exp) if _is_long(power.exp) else power.exp.xreplace(held)
        return power if exponent == power.exp else power.base**exponent

    return expr.replace(lambda part: part.is_Pow or isinstance(part, sympy.exp), hold)


def _is_long(number: Expr) -> bool:
    return bool(number.is_Rational and max(abs(number.p), number.q) > _LONGEST_PLAIN_EXPONENT)
