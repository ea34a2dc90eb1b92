"""Harmonic numbers, and the polygamma and Hurwitz zeta functions, as finite sums."""

import sympy
from sympy import EulerGamma, Expr, S, Sum, harmonic, polygamma

from ...integration.variables import new_index

HARMONIC_FUNCTIONS = (harmonic, polygamma, sympy.zeta)


def as_finite_sum(function: Expr) -> Expr | None:
    """One of `HARMONIC_FUNCTIONS` as a finite ``Sum`` plus a constant, or None.

    The order must be an integer, and the argument a whole number plus a multiple of 1/2.
    """
    match function, function.args:
        case harmonic(), (z, *order):
            return _harmonic_number(z, order[0] if order else S.One)
        case polygamma(), (m, z) if m.is_nonnegative:
            m, factor = m + 1, -((-1) ** m) * sympy.factorial(m)
        case sympy.zeta(), (m, z) if (m - 1).is_positive:
            factor = S.One
        case _:
            return None
    value = _harmonic_number(z - 1, m)
    return None if value is None else factor * ((EulerGamma if m == 1 else sympy.zeta(m)) - value)


def _harmonic_number(z: Expr, m: Expr) -> Expr | None:
    half = sympy.expand_mul(z).as_coeff_Add()[0] % 1
    if not m.is_Integer or half not in (0, S.Half):
        return None
    k = new_index("k", z)
    total = Sum((k - half) ** -m, (k, 1, z + half))
    if not half:
        return total
    # The value at -1/2, from zeta(m, 1/2) = (2**m - 1) zeta(m).
    return total + (-2 * sympy.log(2) if m == 1 else (2 - 2**m) * sympy.zeta(m))
