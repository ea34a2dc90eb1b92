"""Harmonic numbers, and the polygamma and Hurwitz zeta functions, as finite sums."""

import sympy
from sympy import EulerGamma, Expr, Rational, S, Sum, harmonic, polygamma

from ...constants import real_part, reduce_constants
from ...functions.harmonic_sum import HarmonicSum
from ...functions.li import Li
from ...integration.variables import new_index
from .bases import FINEST_SCALE, root_of_unity

HARMONIC_FUNCTIONS = (harmonic, polygamma, sympy.zeta)


def as_finite_sum(function: Expr) -> Expr | None:
    """One of `HARMONIC_FUNCTIONS` in finite ``Sum``\\ s, powers and constants, or None.

    The order must be an integer, and the argument linear in whole numbers, with coefficients whose
    denominators divide `FINEST_SCALE`.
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


def as_nested_sum(function: HarmonicSum, n: Expr) -> Expr | None:
    """A harmonic sum at whole n as a ``Sum``; None if it is symbolic or has the other sign."""
    indices, top = function.args[:2]
    if not all(m.is_Integer for m in indices):
        return None
    if len(indices) == 1 and indices[0] > 0:
        return harmonic(top, indices[0])
    if any(function.sign.subs(n, i) != (-1) ** top.subs(n, i) for i in (0, 1)):
        return None
    k, m = new_index("k", function), indices[0]
    return Sum(sympy.sign(m) ** k / k ** abs(m) * HarmonicSum(indices[1:], k), (k, 1, top))


def _harmonic_number(z: Expr, m: Expr) -> Expr | None:
    shift, rest = sympy.expand_mul(z).as_coeff_Add()
    slope = rest.as_coeff_Mul()[0]
    if not (m.is_Integer and (FINEST_SCALE * shift).is_Integer):
        return None
    k = new_index("k", z)
    if slope.is_Integer:
        gap = -shift % 1
        return Sum((k - gap) ** -m, (k, 1, z + gap)) + harmonic_below_zero(gap, m)
    if not (FINEST_SCALE * slope).is_Integer:
        return None
    # With z = top/q, the roots of unity pick out the k that differ from top by a multiple of q.
    q = sympy.ilcm(shift.q, slope.q)
    top = sympy.expand_mul(q * z)
    return sympy.Add(
        *(
            root**-top * (S(q) ** (m - 1) * Sum(root**k / k**m, (k, 1, top)) + constant)
            for root, constant in _fourier_constants(q, m)
        )
    )


def harmonic_below_zero(gap: Rational, m: Expr) -> Expr:
    """The harmonic number of the order m at -gap, for 0 <= gap < 1."""
    terms = (root**gap.p * constant for root, constant in _fourier_constants(gap.q, m))
    value = sympy.expand(sympy.Add(*terms).replace(sympy.exp, _in_radicals), log=False)
    return real_part(reduce_constants(value))


def _in_radicals(exponent: Expr) -> Expr:
    return sympy.expand_complex(sympy.exp(exponent))


def _fourier_constants(q: int, m: Expr) -> list[tuple[Expr, Expr]]:
    """Each q-th root of unity w, with the multiple of w**-r in the harmonic number at r/q - 1.

    That number is zeta(m) - zeta(m, r/q), for 0 < r <= q.
    """
    factor = S(q) ** (m - 1)
    at_one = -sympy.log(q) if m == 1 else (1 - factor) * sympy.zeta(m)
    roots = (root_of_unity(Rational(j, q)) for j in range(1, q))
    return [(S.One, at_one), *((root, reduce_constants(-factor * Li(m, root))) for root in roots)]
