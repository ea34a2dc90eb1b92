"""The five functions on Python and mpmath numbers."""

from collections.abc import Sequence
from itertools import accumulate
from typing import Any

import mpmath

from ..errors import DivergenceError, UnsupportedError
from ..words.limits import check_weight
from ..words.notation import expand, expand_harmonic, harmonic_sign, harmonic_weight, zeta_word
from .accuracy import rounded
from .any_order import polylog_of_order
from .arguments import (
    as_index,
    as_indices,
    as_number,
    as_point,
    as_points,
    as_signs,
    check_same_length,
    is_list,
)
from .context import callers_precision, mpmath_zeta
from .methods import check_method, evaluate
from .points import ONE, ZERO, GaussianRational, gaussian
from .word import exact_word


def Li(m: Any, x: Any, *, method: str = "auto") -> Any:
    """The classical polylogarithm ``Li(n, x)`` or the multiple one ``Li([m1, ...], [x1, ...])``.

    The order ``n`` may be any complex number.

    >>> from fractions import Fraction
    >>> from sympy_mpl import numeric
    >>> print(numeric.Li([1, 1], [Fraction(8, 3), Fraction(1, 5)]))
    (-0.820592021084204 - 0.701026141504658j)
    """
    check_method(method)
    if is_list(m):
        indices, arguments = as_indices(m, "Li's indices m", 1), as_points(x, "Li's arguments x")
        check_same_length(indices, arguments, "Li's indices m and arguments x")
    else:
        n, z = as_point(m, "Li's index n"), as_point(x, "Li's argument x")
        if n is None or z is None:
            return mpmath.nan
        if n.im or n.den != 1 or n.re < 1:
            _check_is_auto(method, "Li's index n is a positive integer")
            prec = callers_precision()
            return as_number(rounded(polylog_of_order(n, z, prec + 4), prec))
        indices, arguments = [n.re], [z]
    check_weight(sum(indices))
    finite = [point for point in arguments if point is not None]
    if len(finite) < len(arguments):
        return mpmath.nan
    if ZERO in finite:
        return mpmath.mp.zero
    letters = [ONE.over(product) for product in accumulate(finite, GaussianRational.times)]
    return _value((-1) ** len(indices), expand(indices, letters, ZERO), None, ONE, method)


def S(n: Any, p: Any, x: Any, *, method: str = "auto") -> Any:
    """Nielsen's polylogarithm.

    >>> from sympy_mpl import numeric
    >>> print(numeric.S(2, 3, 4.5))
    (-1.52140580215076 + 1.70137768922893j)
    """
    check_method(method)
    n, p = as_index(n, "S's index n", 0), as_index(p, "S's index p", 1)
    check_weight(n + p)
    return _value((-1) ** p, [ZERO] * n + [ONE] * p, None, as_point(x, "S's argument x"), method)


def H(m: Any, x: Any, *, method: str = "auto") -> Any:
    """The harmonic polylogarithm, with expanded, compressed or mixed indices.

    >>> from sympy_mpl import numeric
    >>> print(numeric.H([2, -1, 3], 8.7))
    (-5.65207410697322 - 1.05486293307539j)
    """
    check_method(method)
    indices = as_indices(m if is_list(m) else [m], "H's indices m", None)
    check_weight(harmonic_weight(indices))
    word = expand_harmonic(indices)
    y = as_point(x, "H's argument x")
    return _value(harmonic_sign(word), list(map(gaussian, word)), None, y, method)


def G(a: Any, *rest: Any, method: str = "auto") -> Any:
    """The iterated integral ``G(a, y)``, or ``G(a, d, y)`` with a sign for each letter.

    >>> from sympy_mpl import numeric
    >>> print(numeric.G([1], [-1], 3))
    (0.693147180559945 - 3.14159265358979j)
    >>> print(numeric.G([1], [-1], 3, method="vollinga-weinzierl"))
    (0.693147180559945 - 3.14159265358979j)
    """
    check_method(method)
    if len(rest) not in (1, 2):
        raise TypeError(f"G takes (a, y) or (a, d, y), not {len(rest) + 1} arguments")
    letters, signs = as_points(a, "G's letters a"), None
    check_weight(len(letters))
    if len(rest) == 2:
        signs = as_signs(rest[0], "G's signs d")
        check_same_length(letters, signs, "G's letters a and signs d")
    return _value(1, letters, signs, as_point(rest[-1], "G's argument y"), method)


def zeta(m: Any, s: Any = None, *, method: str = "auto") -> Any:
    """The multiple zeta value, alternating where `s` holds a -1.

    A single number goes to :func:`mpmath.zeta`.

    >>> from sympy_mpl import numeric
    >>> print(numeric.zeta([5, 3]))
    0.0377076729848475
    >>> print(numeric.zeta([5, 3], method="crandall"))
    0.0377076729848475
    """
    check_method(method)
    if not is_list(m):
        if s is not None:
            raise TypeError(
                "this zeta takes a list of indices and perhaps a list of signs; "
                "for the Hurwitz function write mpmath.zeta or sympy.zeta"
            )
        n = as_point(m, "zeta's argument")
        if n == ONE:
            raise DivergenceError("the function diverges: zeta has a pole at 1")
        if method != "auto" and n is not None and not n.im and n.den == 1 and n.re > 1:
            return zeta([n.re], method=method)
        _check_is_auto(method, "zeta's argument is an integer above 1")
        return mpmath_zeta(m, callers_precision())
    indices = as_indices(m, "zeta's indices m", 1)
    check_weight(sum(indices))
    signs = [1] * len(indices) if s is None else as_signs(s, "zeta's signs s")
    check_same_length(indices, signs, "zeta's indices m and signs s")
    return _value(
        (-1) ** len(indices), list(map(gaussian, zeta_word(indices, signs))), None, ONE, method
    )


def _check_is_auto(method: str, condition: str) -> None:
    if method != "auto":
        raise UnsupportedError(f'the method "{method}" applies only where {condition}; use "auto"')


def _value(
    factor: int,
    letters: Sequence[GaussianRational | None],
    signs: Sequence[int] | None,
    y: GaussianRational | None,
    method: str,
) -> Any:
    """factor * G(letters, signs, y) as an mpmath number; nan if a letter or y is None."""
    finite = [letter for letter in letters if letter is not None]
    if y is None or len(finite) < len(letters):
        return mpmath.nan
    prec = callers_precision()
    ball = evaluate(exact_word(finite, signs, y), prec + 4, method=method)
    return as_number(rounded(ball if factor > 0 else -ball, prec))
