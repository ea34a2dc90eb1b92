"""Sums by mpmath, to compare closed forms with."""

import mpmath
import sympy
from sympy import oo

from sympy_mpl import evalf_many, polylog_sum

n = sympy.Symbol("n")


def _harmonic(z, m=1):
    return mpmath.harmonic(z) if m == 1 else mpmath.zeta(m) - mpmath.zeta(m, z + 1)


def numerical_term(term):
    """The term as a function of an mpmath number."""
    return sympy.lambdify(n, term, [{"harmonic": _harmonic}, "mpmath"])


def assert_matches_nsum(term, lower=1, values=None, tolerance=1e-18, **options):
    values = values or {}
    (ours,) = evalf_many([polylog_sum(term, (n, lower, oo))], 25, subs=values)
    with mpmath.workdps(22):
        theirs = mpmath.nsum(numerical_term(term.subs(values)), [lower, mpmath.inf], **options)
        assert abs(mpmath.mpmathify(ours) - theirs) <= tolerance * abs(theirs), term
