"""A point in each region into which the cuts of some functions divide the domain of their symbols.

An identity between the functions is analytic in each region, so it holds everywhere if it holds
near each of these points. Real symbols are treated by cylindrical decomposition (Collins, 1975),
and one complex symbol if all cuts lie on the axes.
"""

from collections.abc import Iterable, Sequence, Set
from functools import lru_cache
from itertools import combinations, pairwise

import sympy
from sympy import Dummy, Expr, I, Poly, Rational, Symbol, log
from sympy.polys.polyerrors import BasePolynomialError

from ..algebra.scaled_letters import has_low_degree, lowest_terms
from ..errors import TooLargeError, UnsupportedError
from ..exact.sampling import sample_point
from ..exact.signs import is_misjudged, sign_of
from ..exact.values import is_real_by_structure, settled
from ..functions.signed_words import ZERO, WordForm, read_word
from ..functions.word_form import log_as_word
from .spelling import POLYLOGARITHMS

SymbolValues = dict[Expr, Expr]

INVERSE_TANGENTS = (sympy.atan, sympy.atanh, sympy.acot, sympy.acoth)
# The cost of a cylindrical decomposition grows doubly exponentially with the number of symbols.
# These limits are chosen, not derived: they keep it and the values at its points near a second.
_MAX_REAL_SYMBOLS = 3
_MAX_POLYNOMIALS = 40
_MAX_DEGREE = 24
_MAX_REGIONS = 150
# Points have denominators of about this size: long enough to be generic, short enough to be quick.
_DENOMINATOR = 1000
# A transcendental coefficient is rounded to these digits, far below what a point resolves.
_COEFFICIENT_DIGITS = 40


def generic_fraction(symbol: Expr) -> Rational:
    """A short fraction between 0.1 and 1 that is special for no simple formula; one per name."""
    (value,) = sample_point([Symbol(str(symbol))]).values()
    return value.limit_denominator(_DENOMINATOR)


# How far a point lies along its interval.
_SHARE = generic_fraction(Symbol("share"))


@lru_cache(maxsize=4096)
def rational_words(function: Expr) -> tuple[WordForm, ...]:
    """The G functions that have the same cuts as this function.

    There are none unless its letters and argument are rational functions with exact coefficients,
    and its signs are numbers.
    """
    if isinstance(function, (log, *INVERSE_TANGENTS)):
        logarithms = function.rewrite(log).atoms(log)
        forms = [log_as_word(part.args[0]) for part in logarithms]
    else:
        forms = [form] if (form := read_word(function)) and form.word else []
    letters = [letter for form in forms for letter in form.word]
    parts = {*(form.y for form in forms), *(letter.point for letter in letters)}
    has_numerical_signs = all(a.sign is None or a.sign.is_Integer for a in letters)
    return tuple(forms) if has_numerical_signs and all(map(_is_rational, parts)) else ()


@lru_cache(maxsize=4096)
def _is_rational(part: Expr) -> bool:
    """Whether it is a rational function of real or complex symbols, with exact coefficients."""
    symbols = part.free_symbols
    are_scalars = all(x.is_Symbol and x.is_commutative and not x.is_imaginary for x in symbols)
    is_exact = not part.has(sympy.Float, *POLYLOGARITHMS) and has_low_degree(part)
    return are_scalars and is_exact and (not symbols or bool(part.is_rational_function(*symbols)))


def can_list_regions(symbols: Sequence[Symbol]) -> bool:
    """Whether these are few real symbols, or one complex symbol."""
    if all(x.is_real for x in symbols):
        return len(symbols) <= _MAX_REAL_SYMBOLS
    return len(symbols) == 1


def region_points(
    functions: Sequence[Expr], symbols: Sequence[Symbol]
) -> list[SymbolValues] | None:
    """A point in each region into which the functions' branch cuts divide the symbols' range.

    It is None if the regions cannot be listed.
    """
    if not can_list_regions(symbols) or not all(map(rational_words, functions)):
        return None
    forms = [form for function in functions for form in rational_words(function)]
    # A function has a cut where one of these is between 0 and 1, and is singular at both ends.
    ratios = {1 / (1 - form.y) for form in forms if form.word[-1] == ZERO}
    # It is singular, or changes its formula, where one of these is 0.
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
    return _points(frozenset(ratios), frozenset(gaps), tuple(symbols))


@lru_cache(maxsize=256)
def _points(
    ratios: Set[Expr], gaps: Set[Expr], symbols: Sequence[Symbol]
) -> list[SymbolValues] | None:
    """A point in each region bounded by the cuts 0 < ratio < 1 and the surfaces gap = 0; or None.
    """
    try:
        if all(x.is_real for x in symbols):
            return _real_points(ratios, gaps, symbols)
        return _complex_points(ratios, gaps, *symbols)
    except (TooLargeError, UnsupportedError, BasePolynomialError):
        return None


def _complex_points(ratios: Set[Expr], gaps: Set[Expr], x: Symbol) -> list[SymbolValues]:
    """Points in the four quadrants and along the cuts, which must lie on the axes."""
    u, v = Dummy(real=True), Dummy(real=True)
    for ratio in ratios:
        if not Poly(_real_and_imaginary(ratio.xreplace({x: u + I * v}))[1], u, v).is_monomial:
            raise UnsupportedError("a cut lies off the axes")
    points = [{x: (a * _SHARE + b * I * _SHARE**2)} for a in (1, -1) for b in (1, -1)]
    for unit in (1, I):
        along = [{part.xreplace({x: unit * u}) for part in parts} for parts in (ratios, gaps)]
        if real := {ratio for ratio in along[0] if _real_and_imaginary(ratio)[1] == 0}:
            points += [{x: unit * point[u]} for point in _real_points(real, along[1], [u])]
    return points[::-1]


def _constants(value: Expr) -> set[Expr]:
    """The powers, functions and imaginary units in it that are numbers."""
    return {part for part in value.atoms(sympy.Pow, type(I), sympy.Function) if part.is_number}


def _real_and_imaginary(value: Expr) -> tuple[Expr, Expr]:
    """The real and imaginary parts of a rational function, times its denominator's norm."""
    # SymPy takes a number that is real to two digits for real, and would drop its imaginary part.
    if is_misjudged(value):
        raise UnsupportedError("a coefficient is not known to be real")
    numerator, denominator = value.as_numer_denom()
    real, imaginary = sympy.expand(
        numerator * sympy.conjugate(denominator), complex=True
    ).as_real_imag()
    return real, imaginary


def _real_points(
    ratios: Set[Expr], gaps: Set[Expr], symbols: Sequence[Symbol]
) -> list[SymbolValues]:
    """A point in each cell of real symbols, and each place where a complex ratio is real."""
    boundaries: list[Expr] = list(symbols)
    on_cuts = []
    for value in {*ratios, *(1 - ratio for ratio in ratios), *gaps}:
        numerator, denominator = value.as_numer_denom()
        if all(map(is_real_by_structure, _constants(value))):
            boundaries += [numerator, denominator]
            continue
        real, imaginary = _real_and_imaginary(value)
        boundaries += [real, imaginary]
        if value in ratios and imaginary != 0:
            # The ratio crosses the real axis: such a place is a region of its own.
            if len(symbols) > 1 or not Poly(imaginary, *symbols).domain.is_Numerical:
                raise UnsupportedError("a ratio crosses the real axis at places that are unknown")
            on_cuts += [{symbols[0]: root} for root in Poly(imaginary, *symbols).real_roots()]
    points = _cells(_irreducible_factors(boundaries, symbols), symbols)
    return points + [p for p in on_cuts if all(_is_allowed(*pair) for pair in p.items())]


def _irreducible_factors(boundaries: Iterable[Expr], symbols: Sequence[Symbol]) -> set[Expr]:
    """The distinct irreducible factors of these polynomials."""
    factors = set()
    for boundary in {boundary for boundary in boundaries if not boundary.is_number}:
        if (polynomial := Poly(boundary, *symbols)).total_degree() > _MAX_DEGREE:
            raise TooLargeError("a boundary has too high a degree")
        factors |= {factor.as_expr() for factor, _ in polynomial.factor_list()[1]}
    if len(factors) > _MAX_POLYNOMIALS:
        raise TooLargeError("the regions have too many boundaries")
    return factors


def _cells(boundaries: set[Expr], symbols: Sequence[Symbol]) -> list[SymbolValues]:
    """A point in each open cell on which none of the polynomials `boundaries` changes its sign.

    Over a cell of the other symbols, the roots in the last symbol keep their number and order.
    """
    if not symbols:
        return [{}]
    *others, x = symbols
    moving = [boundary for boundary in boundaries if x in boundary.free_symbols]
    projections = [boundary for boundary in boundaries if x not in boundary.free_symbols]
    if others:
        projections += [
            f(boundary, x) for boundary in moving for f in (sympy.LC, sympy.discriminant)
        ]
        projections += [sympy.resultant(a, b, x) for a, b in combinations(moving, 2)]
    points = [
        {**point, x: value}
        for point in _cells(_irreducible_factors(projections, others), others)
        for value in _between_roots([Poly(boundary.xreplace(point), x) for boundary in moving])
        if _is_allowed(x, value)
    ]
    if len(points) > _MAX_REGIONS:
        raise TooLargeError("there are too many regions")
    return points


def _is_allowed(x: Expr, value: Expr) -> bool:
    """Whether a real value is inside the range that the assumptions give the symbol."""
    return sign_of(value) == (1 if x.is_nonnegative else -1) or not (
        x.is_nonnegative or x.is_nonpositive
    )


def _between_roots(polynomials: list[Poly]) -> list[Expr]:
    """A rational number in each interval into which their real roots divide the line."""
    rational = [_over_rationals(p) for p in polynomials if p.degree() > 0]
    isolated = sympy.intervals(rational, eps=Rational(1, _DENOMINATOR), strict=True)
    roots = sorted(interval for interval, _ in isolated)
    # The two unbounded intervals count as having a length of 3, which is as good as any.
    lowest, highest = roots[0][0] - 3, roots[-1][1] + 3
    ends = [(lowest, lowest), *roots, (highest, highest)]
    return [
        (a + (b - a) * _SHARE).limit_denominator(_DENOMINATOR * int(1 + 1 / (b - a)))
        for (_, a), (b, _) in pairwise(ends)
    ]


def _over_rationals(polynomial: Poly) -> Poly:
    """A polynomial over the rationals that has these real roots, and perhaps more."""
    if polynomial.domain.is_ZZ or polynomial.domain.is_QQ:
        return polynomial
    if polynomial.degree() > 1:
        # The norm is exact, so that a double root cannot be rounded away.
        algebraic = Poly(polynomial.as_expr(), polynomial.gen, extension=True)
        if algebraic.domain.is_Algebraic:
            return algebraic.norm()
    monic = (c / polynomial.LC() for c in polynomial.all_coeffs())
    rounded = (c if c.is_Rational else Rational(settled(c, _COEFFICIENT_DIGITS)) for c in monic)
    return Poly(list(rounded), polynomial.gen)
