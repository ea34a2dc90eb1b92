"""Harmonic sums on Python numbers, mpmath numbers and arrays."""

from functools import lru_cache, partial
from math import nan
from typing import Any

import mpmath
import sympy
from sympy import Expr, Rational

from ..numeric import libmp
from ..numeric.arguments import as_number, as_point
from ..numeric.context import callers_precision
from ..words.harmonic_sums import Indices
from .harmonic_sum import SIGN_ADVICE, HarmonicSum


def _value(indices: Any, N: Any, sign: Any, prec: int) -> Expr:
    """The harmonic sum at exactly this Python or mpmath number N, as a SymPy number."""
    point = as_point(N, "HarmonicSum's argument N")
    if point is None or sign != sign:
        return sympy.nan
    exact = Rational(point.re, point.den) + sympy.I * Rational(point.im, point.den)
    return HarmonicSum(indices, exact, sign, evaluate=False)._value(prec, 0)


def mpmath_sum(indices: Any, N: Any, sign: Any = None) -> Any:
    """The harmonic sum S(indices; N) at ``mpmath.mp.prec``; infinite at a pole."""
    prec = callers_precision()
    value = _value(indices, N, sign, prec)
    if value in (sympy.zoo, sympy.nan):
        return mpmath.inf if value is sympy.zoo else mpmath.nan
    re, im = (part._mpf_ if part else libmp.fzero for part in value.as_real_imag())
    return as_number((re, im))


def scalar_sum(word: Indices, N: Any, sign: Any = None) -> complex:
    """The harmonic sum S(word; N) as a float or a complex number; nan at a pole."""
    value = _value(word, N, sign, 60)
    if value in (sympy.zoo, sympy.nan):
        return nan
    return complex(value) if isinstance(N, complex) else float(value)


def array_sum(word: Indices, *arguments: Any) -> Any:
    """The harmonic sum S(word; N) on an array of N and, if given, one that stands for (-1)**N."""
    from ..fast.blocks import Points
    from ..fast.harmonic_sums import is_doubtful
    from ..fast.labels import apply_by_labels, has_labels

    if has_labels(arguments):
        return apply_by_labels("HarmonicSum", partial(array_sum, word), arguments)
    points, table = Points(arguments), _table(word)
    z, signs = signed_points([word], *points.table(slice(0, points.size)))
    values = table.values(z, signs)
    for i in is_doubtful(z, values, table.errors(z))[0].nonzero()[0]:
        values[0, i] = scalar_sum(word, z[i], int(signs[i]))
    return points.shaped(values[0].real.copy() if points.is_real else values[0])


@lru_cache(maxsize=1024)
def _table(word: Indices) -> Any:
    from ..fast.harmonic_sums import SumTable

    return SumTable([word])


def signed_points(words: list[Indices], z: Any, signs: Any = None) -> tuple[Any, Any]:
    """Arrays of N and of the sign 1 or -1 that stands for (-1)**N, checked for harmonic sums.

    N is `z`, with nan where it or its given sign is not finite.
    """
    import numpy as np

    z = np.where(np.isfinite(z if signs is None else z + signs), z, nan)
    if all(m > 0 for word in words for m in word):
        return z, np.ones(len(z))
    if signs is None:
        wrong = np.isfinite(z) & (z != np.rint(z.real))
        if wrong.any():
            raise ValueError(
                f"a HarmonicSum has a negative index, and N = {z[wrong][0]} is no integer: "
                f"give {SIGN_ADVICE}"
            )
        return z, np.where(z.real % 2 == 1, -1, 1)
    wrong = np.isfinite(z) & (signs != 1) & (signs != -1)
    if wrong.any():
        raise ValueError(f"give {SIGN_ADVICE}, not sign={signs[wrong][0]}")
    return z, signs.real
