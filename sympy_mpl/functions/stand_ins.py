"""SymPy's functions in double precision, for modules that lack them.

The five functions simplify to some of these, as in zeta(3) and Li(3/2, -1), and SymPy's integrals
hold the others. Written code depends on the names.
"""

import cmath
from functools import lru_cache
from typing import Any

from ..errors import UnsupportedError
from ..numeric.context import mpmath_zeta
from .lambdified import mpl_indexed


def zeta(n: Any, *shift: Any) -> float:
    if shift or not isinstance(n, (int, float)) or n == 1:
        raise UnsupportedError(
            'this module has zeta(n) only for a real number n other than 1; lambdify with "scipy" '
            'or "mpmath"'
        )
    return _zeta_value(n)


@lru_cache(maxsize=256)
def _zeta_value(n: float) -> float:
    return float(mpmath_zeta(n, 80))  # with bits to spare, so that it is rounded once


def dirichlet_eta(s: Any) -> Any:
    return -polylog(s, -1.0)


def exp_polar(exponent: Any) -> complex:
    """exp(exponent) on the principal sheet, and exactly -1 for the exponent i pi."""
    exponent = complex(exponent)
    if not -cmath.pi < exponent.imag <= cmath.pi:
        raise UnsupportedError(f"exp_polar({exponent}) is off the principal sheet of log")
    if exponent.imag in (0, cmath.pi):
        return (-1 if exponent.imag else 1) * cmath.exp(exponent.real).real
    return cmath.exp(exponent)


def polylog(n: Any, x: Any) -> Any:
    is_scalar = {type(n), type(x)} <= {int, float, complex}
    return mpl_indexed("scalar" if is_scalar else "array", "Li", n, x)
