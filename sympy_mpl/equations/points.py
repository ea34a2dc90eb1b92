"""Exact points of a path, whose coordinates are sums of rationals times square roots."""

from fractions import Fraction
from functools import lru_cache
from typing import Any

import sympy
from sympy import Add, Expr, I, Rational

from ..evaluation.many import evalf_many

# Pairs (n, c), sorted, for the sum of c * sqrt(n). Each n is free of squares, and no c is 0.
Surd = tuple[tuple[int, Fraction], ...]
Point = tuple[Surd, ...]

_LARGEST_RADICAND = 10**18  # a larger one may take long to factor


def gaussian(real: Any, imaginary: Any = 0) -> Surd:
    """The number with these parts, which are ints, floats or fractions."""
    return tuple((n, Fraction(c)) for n, c in ((-1, imaginary), (1, real)) if c)


def combined(a: Surd, b: Surd, factor: Fraction | int) -> Surd:
    """a + factor * b."""
    terms = dict(a)
    for n, c in b:
        terms[n] = terms.get(n, 0) + factor * c
    return tuple(sorted(term for term in terms.items() if term[1]))


def difference(a: Point, b: Point) -> Point:
    """a - b."""
    return tuple(combined(x, y, -1) for x, y in zip(a, b))


def height(*points: Point) -> int:
    """The bits of the longest numerator or denominator."""
    numbers = (c for point in points for x in point for _, c in x)
    return max((max(abs(c.numerator), c.denominator).bit_length() for c in numbers), default=1)


def surd_value(mp: Any, number: Surd) -> Any:
    """The number in an mpmath context."""
    parts = ((n, mp.mpf(c.numerator) / c.denominator) for n, c in number)
    return sum((c if n == 1 else c * mp.sqrt(n) for n, c in parts), mp.zero)


def surd_expr(number: Surd) -> Expr:
    return Add(*(Rational(c.numerator, c.denominator) * sympy.sqrt(n) for n, c in number))


@lru_cache(maxsize=1024)
def exact_surd(number: Expr) -> Surd | None:
    """A SymPy number as a surd, or None if it is not written as one."""
    if number.has(sympy.exp):
        number = number.replace(sympy.exp, lambda z: sympy.exp(z).expand(complex=True))
    if not number.is_Rational and not number.has(sympy.Function, sympy.CRootOf):
        number = sympy.expand(sympy.radsimp(number))
    total: Surd = ()
    for term in Add.make_args(number):
        c, rest = term.as_coeff_Mul(rational=True)
        sign, size = (-1, rest / I) if rest.has(I) else (1, rest)
        is_root = size.is_Pow and size.exp is sympy.S.Half and size.base.is_Integer
        if size != 1 and not (is_root and 0 < size.base < _LARGEST_RADICAND):
            return None
        total = combined(total, ((sign * int(size**2), Fraction(c.p, c.q)),), 1)
    return total


@lru_cache(maxsize=1024)
def as_surd(number: Expr, digits: int) -> Surd:
    """A SymPy number as a surd; rounded to `digits` if it is none."""
    if (exact := exact_surd(number)) is not None:
        return exact
    parts = map(Rational, evalf_many(number, digits).as_real_imag())
    return gaussian(*(Fraction(part.p, part.q) for part in parts))
