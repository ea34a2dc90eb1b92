"""A point in each region into which the cuts of some functions divide the domain of their symbols.

An identity between the functions is analytic in each region, so it holds everywhere if it holds
near each of these points. Real symbols are treated by cylindrical decomposition (Collins, 1975),
and one complex symbol if all cuts lie on the axes.
"""

from collections.abc import Iterable, Sequence
from itertools import combinations, pairwise

import mpmath
import sympy
from sympy import Dummy, Expr, I, Poly, Rational, Symbol
from sympy.polys.polyerrors import BasePolynomialError

from ..algebra.scaled_letters import lowest_terms
from ..functions.signed_words import ZERO, WordForm

SymbolValues = dict[Expr, Expr]

_MAX_REAL_SYMBOLS = 3
_MAX_POLYNOMIALS = 40
_MAX_DEGREE = 24
_MAX_REGIONS = 150
# Where a point lies between two walls: at no place that is special for simple formulas.
_SHARE = Rational(389, 907)


class _TooIntricate(Exception):
    pass


def may_be_divided(symbols: Sequence[Symbol]) -> bool:
    if all(x.is_real for x in symbols):
        return len(symbols) <= _MAX_REAL_SYMBOLS
    return len(symbols) == 1


def region_points(
    forms: Sequence[WordForm], symbols: Sequence[Symbol]
) -> list[SymbolValues] | None:
    """None if the regions are too many or too intricate to list."""
    # A function has a cut where one of these is between 0 and 1, and is singular at both ends.
    ratios = {1 / (1 - form.y) for form in forms if form.word[-1] == ZERO}
    gaps: set[Expr] = set()
    for word, y in {(frozenset(form.word), form.y) for form in forms}:
        letters = {letter.point for letter in word if letter != ZERO}
        ratios.update(a / y for a in letters)
        gaps.update(a - b for a, b in combinations(letters, 2))
        # A sign means one side of the path or the other, as Re y is positive or negative.
        if signed := [letter.point for letter in word if letter.sign is not None]:
            gaps.add(y)
            is_fixed = any(lowest_terms(a / y).is_number for a in signed)
            if is_fixed and not y.is_number and not all(x.is_real for x in symbols):
                return None
    ratios = {lowest_terms(ratio) for ratio in ratios if not ratio.is_number}
    try:
        if all(x.is_real for x in symbols):
            return _real_points(ratios, gaps, symbols)
        return _complex_points(ratios, gaps, *symbols)
    except (_TooIntricate, BasePolynomialError, mpmath.mp.NoConvergence):
        return None


def _complex_points(ratios: set[Expr], gaps: set[Expr], x: Symbol) -> list[SymbolValues]:
    u, v = Dummy(real=True), Dummy(real=True)
    for ratio in ratios:
        if not Poly(_parts(ratio.xreplace({x: u + I * v}))[1], u, v).is_monomial:
            raise _TooIntricate
    points = [{x: (a * _SHARE + b * I * _SHARE**2)} for a in (1, -1) for b in (1, -1)]
    for unit in (1, I):
        along = [{part.xreplace({x: unit * u}) for part in parts} for parts in (ratios, gaps)]
        if real := {ratio for ratio in along[0] if _parts(ratio)[1] == 0}:
            points += [{x: unit * point[u]} for point in _real_points(real, along[1], [u])]
    return points[::-1]


def _parts(value: Expr) -> tuple[Expr, Expr]:
    """The real and imaginary parts of a rational function, times its denominator's norm."""
    top, bottom = value.as_numer_denom()
    real, imaginary = sympy.expand(top * sympy.conjugate(bottom), complex=True).as_real_imag()
    return real, imaginary


def _real_points(
    ratios: set[Expr], gaps: set[Expr], symbols: Sequence[Symbol]
) -> list[SymbolValues]:
    walls: list[Expr] = list(symbols)
    on_cuts = []
    for value in {*ratios, *(1 - ratio for ratio in ratios), *gaps}:
        top, bottom = value.as_numer_denom()
        if all(n.is_real for n in value.atoms(sympy.Pow, type(I), sympy.Function) if n.is_number):
            walls += [top, bottom]
            continue
        real, imaginary = _parts(value)
        walls += [real, imaginary]
        if value in ratios and imaginary != 0:
            # The ratio crosses the real axis: such a place is a region of its own.
            if len(symbols) > 1 or not Poly(imaginary, *symbols).domain.is_Numerical:
                raise _TooIntricate
            on_cuts += [{symbols[0]: root} for root in Poly(imaginary, *symbols).real_roots()]
    points = _cells(_irreducible(walls, symbols), symbols)
    return points + [p for p in on_cuts if all(_is_allowed(*pair) for pair in p.items())]


def _irreducible(walls: Iterable[Expr], symbols: Sequence[Symbol]) -> set[Expr]:
    factors = set()
    for wall in {wall for wall in walls if not wall.is_number}:
        if (polynomial := Poly(wall, *symbols)).total_degree() > _MAX_DEGREE:
            raise _TooIntricate
        factors |= {factor.as_expr() for factor, _ in polynomial.factor_list()[1]}
    if len(factors) > _MAX_POLYNOMIALS:
        raise _TooIntricate
    return factors


def _cells(walls: set[Expr], symbols: Sequence[Symbol]) -> list[SymbolValues]:
    """Over a cell of the other symbols, the roots in the last keep their number and order."""
    if not symbols:
        return [{}]
    *others, x = symbols
    moving = [wall for wall in walls if x in wall.free_symbols]
    shadows = [wall for wall in walls if x not in wall.free_symbols]
    if others:
        shadows += [f(wall, x) for wall in moving for f in (sympy.LC, sympy.discriminant)]
        shadows += [sympy.resultant(a, b, x) for a, b in combinations(moving, 2)]
    points = [
        {**point, x: value}
        for point in _cells(_irreducible(shadows, others), others)
        for value in _between_roots([Poly(wall.xreplace(point), x) for wall in moving])
        if _is_allowed(x, value)
    ]
    if len(points) > _MAX_REGIONS:
        raise _TooIntricate
    return points


def _is_allowed(x: Expr, value: Expr) -> bool:
    return not (x.is_nonnegative and value <= 0) and not (x.is_nonpositive and value >= 0)


def _between_roots(polynomials: list[Poly]) -> list[Expr]:
    roots: list[Expr] = []
    for polynomial in polynomials:
        if polynomial.degree() == 1:
            roots.append(-polynomial.TC() / polynomial.LC())
        else:
            roots += [sympy.re(z) for z in polynomial.nroots(50) if abs(sympy.im(z)) < 1e-20]
    walls = sorted({r if r.is_Rational else Rational(r.evalf(40)) for r in roots})
    walls = [walls[0] - 3, *walls, walls[-1] + 3]
    values = []
    for a, b in pairwise(walls):
        place = a + (b - a) * _SHARE
        values.append(place.limit_denominator(1000 * int(1 + 1 / (b - a))))
    return values
