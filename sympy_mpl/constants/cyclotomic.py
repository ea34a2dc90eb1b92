"""G(word; 1) from the tables, where a Moebius map takes the letters to 0 and roots of unity.

The *vertices* of the level N are 0, infinity and the N-th roots of unity, numbered as the letters
of the tables. A *chart* is a Moebius map that takes 0, 1, infinity and the letters to vertices. It
turns the path into an arc of a circle. Between two neighbouring vertices that arc is, up to a
symmetry of the vertices, the path from 0 to 1, or one from a root of unity through 0 to another.

K. C. Au, Iterated integrals and multiple polylogarithm at algebraic arguments, arXiv:2201.01676,
treats these values.
"""

from cmath import exp, pi
from collections.abc import Iterable
from functools import cache, lru_cache
from itertools import pairwise, permutations
from math import sqrt
from typing import NamedTuple

import sympy
from sympy import Expr, I, Rational

from ..exact.zero import is_zero
from ..functions.sides import side_of
from ..functions.signed_words import SignedWord
from ..numeric.context import sympy_lock
from ..polys.sparse import SparsePolynomial
from ..words.transformation import Leg, finite_part, joined, pull_back, short_leg
from .logarithms import prime_factors
from .zeta_table import TABLE_WEIGHTS, CyclotomicWord, level_table

_INFINITY = -1
_I_PI = SparsePolynomial.of(1, "ipi")
# Every cross ratio of vertices is (a + b i)/12 or (a + b i sqrt(3))/12, with a modulus up to 4.
_DENOMINATOR = 12
_LARGEST_MODULUS = 4
# Far above the rounding of a few doubles, and far below the distance between such numbers.
_TOLERANCE = 1e-9

# A letter on the path is a vertex with the side, 1 or -1, on which it lies.
Sided = tuple[int, int]


class Chart(NamedTuple):
    """A Moebius map that takes 0, 1, infinity and some letters of a G to vertices.

    The vertices are 0, infinity and the `level`-th roots of unity, at which G is tabulated.
    """

    level: int
    vertices: dict[Expr, int]  # of the finite points
    at_infinity: int
    stops: tuple[Rational, ...]  # the points from 0 to 1 that go to vertices


def find_chart(points: Iterable[Expr], weight: int) -> Chart | None:
    """A Moebius map of these letters to 0, infinity and roots of unity of the lowest order.

    It is None if there is no such map, or if its table of constants does not reach the weight.
    """
    letters = frozenset(map(cross_ratio, points))
    chart = None if None in letters else _lowest_chart(letters)
    return chart if chart is not None and weight <= TABLE_WEIGHTS[chart.level] else None


@lru_cache(maxsize=4096)
def cross_ratio(point: Expr) -> Expr | None:
    """A letter in the standard exact form by which a `Chart` looks it up; None if it has none."""
    if point.is_Rational:
        return point
    if not point.is_number or point.has(sympy.Float):
        return None
    try:
        with sympy_lock:
            z = complex(point.evalf(15))
    except TypeError:
        return None
    spelled = _spelled(z) if abs(z) < _LARGEST_MODULUS + 1 else None
    return spelled if spelled is not None and is_zero(point - spelled) else None


def _spelled(z: complex) -> Expr | None:
    """The exact (a + b i)/12 or (a + b i sqrt(3))/12 that a double approximates, or None."""
    for square in (1, 3):
        a, b = (round(_DENOMINATOR * part) for part in (z.real, z.imag / sqrt(square)))
        if abs(complex(a, b * sqrt(square)) / _DENOMINATOR - z) < _TOLERANCE:
            return Rational(a, _DENOMINATOR) + Rational(b, _DENOMINATOR) * sympy.sqrt(square) * I
    return None


@lru_cache(maxsize=1024)
def _lowest_chart(letters: frozenset[Expr]) -> Chart | None:
    charts = (chart for level in TABLE_WEIGHTS for chart in _charts(level))
    return next((chart for chart in charts if letters <= chart.vertices.keys()), None)


@cache
def _charts(level: int) -> list[Chart]:
    """The Moebius maps to 0, infinity and the `level`-th roots of unity, one per set of letters.

    Those that split the path from 0 to 1 at the fewest points come first.
    """
    # In homogeneous coordinates. Infinity comes first: a chart that fixes it splits no letter.
    places = {_INFINITY: (1, 0), 0: (0, 1)}
    places |= {k: (exp(2j * pi * k / level), 1) for k in range(level, 0, -1)}  # type: ignore[misc]

    def gap(u: int, v: int) -> complex:
        return places[u][0] * places[v][1] - places[u][1] * places[v][0]

    charts: dict[frozenset[Expr], Chart] = {}
    for far, start, end in permutations(places, 3):
        if far in (_INFINITY, level):  # the symmetries take every vertex to one of these
            unit = gap(end, start) / gap(end, far)
            vertices = {_spelled(gap(v, start) / gap(v, far) / unit): v for v in places if v != far}
            stops = sorted(x for x in vertices if x is not None and x.is_Rational and 0 <= x <= 1)
            charts.setdefault(frozenset(vertices), Chart(level, vertices, far, tuple(stops)))
    return sorted(charts.values(), key=lambda chart: len(chart.stops))


def tabulated_value(word: SignedWord, chart: Chart) -> SparsePolynomial:
    """G(word; 1) for a convergent word, as a polynomial in the basis constants of the tables."""
    level, vertices, far, stops = chart

    def piece(start: Rational, end: Rational) -> Leg[Sided]:
        ends = vertices[start], vertices[end]
        return lambda part: _arc(tuple(vertex for vertex, _ in part), *ends, far, level)

    def turn(before: Rational, stop: Rational, after: Rational) -> Leg[Sided]:
        """The half circle by which the path avoids the point `stop`, between two straight pieces.

        It includes the logarithm of the ratio of their lengths.
        """
        factors = prime_factors((after - stop) / (stop - before))
        scale = SparsePolynomial.over({(f"log{prime}",): power for prime, power in factors.items()})
        return short_leg(lambda a: scale + _I_PI * a[1] if a[0] == vertices[stop] else 0)

    legs = [piece(*stops[:2])]
    for (before, stop), after in zip(pairwise(stops), stops[2:]):
        legs += [turn(before, stop, after), piece(stop, after)]
    sided = tuple((vertices[cross_ratio(a.point)], int(side_of(a, sympy.S.One))) for a in word)
    return SparsePolynomial() + joined(*legs)(sided)


@lru_cache(maxsize=1 << 14)
def _arc(word: CyclotomicWord, start: int, end: int, far: int, level: int) -> SparsePolynomial:
    """The regularised iterated integral of a word between two neighbouring vertices.

    A vertex is 0, infinity or a root of unity. The path is on the circle through both and `far`.
    """
    # In the variable 1/z, an arc outside the unit circle lies inside it.
    inverted = _INFINITY in (start, end) or far == 0
    first, last = (_inverse(v, level) if inverted else v for v in (start, end))

    def image(letter: int) -> list[tuple[int, int]]:
        poles = [_inverse(v, level) if inverted else v for v in (letter, far)]
        return [(pole, residue) for pole, residue in zip(poles, (1, -1)) if pole != _INFINITY]

    return SparsePolynomial.combination(
        (_chord(pulled, first, last, level), count * multiple)
        for part, count in finite_part(word, end, start).items()
        for pulled, multiple in pull_back(part, image).items()
    )


def _inverse(vertex: int, level: int) -> int:
    """The index of the point 1/z, given that of z, which is 0, infinity or a root of unity."""
    if vertex in (0, _INFINITY):
        return _INFINITY - vertex
    return level - vertex % level


@lru_cache(maxsize=1 << 14)
def _chord(word: CyclotomicWord, start: int, end: int, level: int) -> SparsePolynomial:
    """The iterated integral of a word along the line between two points, each 0 or a root of unity.
    """
    if start == 0:
        return level_table(level)(tuple(a and (a - end - 1) % level + 1 for a in word))
    if end == 0:
        return _chord(word[::-1], 0, start, level) * (-1) ** len(word)
    steps = (end - start + level // 2) % level - level // 2
    angle = _I_PI * (2 * steps) / level
    path = joined(
        lambda part: _chord(part, start, 0, level),
        short_leg(lambda a: 0 if a else angle),
        lambda part: _chord(part, 0, end, level),
    )
    return SparsePolynomial() + path(word)
