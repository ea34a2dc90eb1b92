"""Words of weight 4 at most as log, Li2, Li3, Li4 and Li([2, 2]), near a given point.

That these suffice was shown by Frellesvig, Tommasini and Wever (arXiv:1601.02649). The formulas
are derived here. A *generator* is one of those functions at z(t), where z is a Moebius map that
takes three of the letters to 0, infinity and 1. As t runs along the path, a generator changes by
a sum of words in t. Modulo products these sums span all words, so linear algebra gives a word in
generators and products of shorter words. Each cut that z crosses on the way adds its monodromy.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cache, partial
from itertools import combinations, pairwise, permutations
from math import factorial, prod
from typing import Any, NamedTuple

import sympy
from sympy import Expr

from ...constants.values import inversion_coefficient
from ...exact.positions import written_alike
from ...exact.zero import is_zero
from ...functions.li import Li
from ...functions.signed_words import SignedWord
from ...polys.dicts import add_scaled
from ...polys.span import Span, Vector
from ...polys.sparse import SparsePolynomial
from ...words.lyndon import lyndon_form
from ...words.transformation import Leg, joined, pull_back, short_leg
from .cross_ratios import INFINITY, Configuration, Differences, moebius_value
from .crossings import crossings, polygon

# From weight 5 on, further functions of depth 2 and more are needed.
MAX_REDUCED_WEIGHT = 4

# A word whose letters are positions in the list of points.
Positions = tuple[int, ...]


class MappedWord(NamedTuple):
    """A log, classical Li or Li([2, 2]) at a cross ratio, written as G(word; z(t)): a *generator*.

    z is a Moebius map of the path's variable t, and the letters are indices of points.

    z is 0 at the word's first letter, 1 at its last and infinite at `pole`.
    """

    word: Positions
    pole: int

    def z(self, t: int) -> Differences:
        """The value of z at the point with the index t."""
        return moebius_value(t, self.word[0], self.pole, self.word[-1])


def reduced_word(
    word: SignedWord,
    sides: Sequence[int],
    y: Expr,
    at: Mapping[Expr, Expr],
    arguments: Sequence[Expr] | None = None,
) -> Expr | None:
    """G(word, y) in log, classical Li and Li([2, 2]), valid near the point `at`.

    `sides` holds each letter's side of the path. If `arguments` are given, Li takes no others. The
    result is None where different letters meet at `at`, or one has both sides.
    """
    alike = written_alike([sympy.S.Zero, y, *(letter.point for letter in word)])
    points = [sympy.S.Zero, y, *dict.fromkeys(a for a in alike[2:] if a not in alike[:2])]
    positions = [points.index(a) for a in alike[2:]]
    values = [point.xreplace(at) for point in points]
    if not all(value.is_number and value.is_finite for value in values):
        return None
    side_at = dict(zip(positions, sides))
    if any(is_zero(a - b) for a, b in combinations(values, 2)) or any(
        side_at[i] != side for i, side in zip(positions, sides)
    ):
        return None
    line = _ProjectiveLine(Configuration(points, at), arguments)
    log_y = line.points.logarithm(Differences(((1, 0, 1),)))
    below = frozenset(i for i, side in side_at.items() if side == -1)
    integral = joined(_around(0, log_y), line.path(0, 1, INFINITY, below).value)(tuple(positions))
    return line.points.atoms.write(SparsePolynomial.total([integral]))


def _around(point: int, logarithm: SparsePolynomial) -> Leg[int]:
    """The iterated integral, as a function of the word, along a vanishing piece of path at `point`.

    There the letter `point` integrates to `logarithm`, and any other to 0.
    """
    return short_leg(lambda letter: logarithm if letter == point else 0)


class _ProjectiveLine:
    """The paths between the letters of a G, which give each `MappedWord`'s value and monodromy."""

    def __init__(self, points: Configuration, arguments: Sequence[Expr] | None) -> None:
        self.points, self.arguments = points, arguments
        self.path = cache(partial(_Path, self))

    def principal(self, generator: MappedWord, t: int) -> Leg[int]:
        """The principal value of G(word; z(t)), for each part of the generator's word.

        It is regularised if t is a letter.
        """
        zero = generator.word[0]
        start = _around(zero, self.points.logarithm(generator.z(t)))
        return joined(start, self.path(zero, t, generator.pole).value)

    def monodromy(self, generator: MappedWord, letter: int, turns: int) -> Leg[int]:
        """The integral along the loop from z = 0 to a letter, `turns` times round, and back."""
        angle = self.points.i_pi * (2 * turns)
        if letter == generator.word[0]:
            return _around(letter, angle)
        there = self.principal(generator, letter)

        def loop(word: Positions) -> Any:
            return (not word) + SparsePolynomial.total(
                there(word[:i][::-1])
                * (-1) ** i
                * there(word[j:])
                * angle ** (j - i)
                / factorial(j - i)
                for i, j in combinations(range(len(word) + 1), 2)
                if set(word[i:j]) == {letter}
            )

        return loop

    def near_pole(self, logarithm: SparsePolynomial, word: Positions, zero: int) -> Any:
        """G(0, ..., 0; z) or G(0, ..., 0, 1; z) at large z, as a polynomial in log(-z)."""
        n = len(word)
        if set(word) <= {zero}:
            return (logarithm + self.points.i_pi) ** n / factorial(n)
        return SparsePolynomial.total(
            self.points.atoms.read(-inversion_coefficient(n, k)) * logarithm ** (n - 2 * k)
            for k in range(n // 2 + 1)
        )


class _Path:
    """A path between two of the points, with the iterated integrals along it in log and Li.

    `value(word)` gives one, in terms of the generators (`MappedWord`).

    It is straight in the coordinate that is 0 at `start`, 1 at `end` and infinite at `pole`.

    Logarithms that diverge at either end are set to 0. A letter on the path lies above it, unless
    it is among `below`.
    """

    def __init__(
        self,
        line: _ProjectiveLine,
        start: int,
        end: int,
        pole: int,
        below: frozenset[int] = frozenset(),
    ) -> None:
        self.line, self.points = line, line.points
        self.start, self.end, self.pole, self.below = start, end, pole, below
        inner = [i for i in range(INFINITY, len(self.points.points)) if i not in (start, end, pole)]
        # In this order, Lyndon words converge.
        self.alphabet = [start, *inner, end]
        self.value = cache(self._value)
        self.increment = cache(self._increment)
        self.vertices = cache(self._vertices)

    def _value(self, word: Positions) -> SparsePolynomial:
        """The iterated integral of a word along this path, in log, classical Li and Li([2, 2])."""
        direct = self._as_one_function(word)
        if direct is not None:
            return direct
        products = lyndon_form(self._ranks(word))
        if (self._ranks(word),) not in products:
            return self._value_of_products(products)
        weights = self._in_generators(word)
        products = dict(products)
        for generator, weight in weights.items():
            add_scaled(products, self._lyndon_form_of(generator), -weight)
        changes = (self.increment(generator) * weight for generator, weight in weights.items())
        return SparsePolynomial.total(changes) + self._value_of_products(products)

    def _as_one_function(self, word: Positions) -> SparsePolynomial | None:
        """The value of a word that is itself one log, classical Li or Li([2, 2]); else None."""
        start, end, pole, points = self.start, self.end, self.pole, self.points
        if set(word) <= {start} or set(word) == {end}:
            return SparsePolynomial.of(int(not word))
        if len(word) == 1:
            turn = points.i_pi * (-2 if word[0] in self.below else 0)
            return points.logarithm(moebius_value(end, word[0], pole, start)) + turn
        letters = [letter for letter in word if letter != start]
        if self.below.intersection(word) or word[-1] == start:
            return None
        x = [points.formula(moebius_value(a, start, pole, b)) for a, b in pairwise([end, *letters])]
        if len(letters) == 1:
            return points.atoms.read(-Li(len(word), x[0]))
        if word == (start, letters[0], start, letters[1]) and letters[0] != letters[1]:
            return points.atoms.read(Li([2, 2], x))
        return None

    def _ranks(self, word: Positions) -> Positions:
        """The word with each letter as its rank in the alphabet, for the Lyndon basis."""
        return tuple(map(self.alphabet.index, word))

    def _value_of_products(self, products: Vector) -> SparsePolynomial:
        """The integral of a polynomial in Lyndon words."""
        return SparsePolynomial.total(
            prod((self.value(tuple(self.alphabet[i] for i in w)) for w in factors), start=number)
            for factors, number in products.items()
        )

    def _pulled_back(self, word: Positions, pole: int) -> dict[Positions, int]:
        """A word in a coordinate that is infinite at `pole`, as {word: count} in the path's."""
        return pull_back(word, lambda a: [f for f in ((a, 1), (pole, -1)) if f[0] != self.pole])

    def _lyndon_form_of(self, generator: MappedWord) -> Vector:
        """The generator's word in this path's coordinate, as a polynomial in Lyndon words."""
        products: Vector = {}
        for word, count in self._pulled_back(*generator).items():
            add_scaled(products, lyndon_form(self._ranks(word)), count)
        return products

    def _in_generators(self, word: Positions) -> Vector:
        """A Lyndon word as {`MappedWord`: coefficient}, modulo shuffle products."""
        span = Span()
        for generator in sorted(self._generators(word), key=self._preference):
            products = self._lyndon_form_of(generator).items()
            span.add(generator, {factors: c for factors, c in products if len(factors) == 1})
        weights, rest = span.split({(self._ranks(word),): Fraction(1)})
        if rest:
            raise ArithmeticError(f"the generators do not span the word {word}")
        return span.shortened(weights)

    def _generators(self, word: Positions) -> Iterator[MappedWord]:
        """The logs or Li of cross ratios, of the word's weight, that may serve to express it."""
        points, arguments = sorted({*word, self.pole}), self.line.arguments
        if arguments is not None:
            points = [*self.alphabet, self.pole]
        for zero, pole, one in permutations(points, 3):
            generator = MappedWord((zero,) * (len(word) - 1) + (one,), pole)
            if arguments is None or self._argument(generator) in arguments:
                yield generator
        for zero, pole, p, q in permutations(points, 4) if len(word) == 4 else ():
            if pole not in (self.start, self.end):
                yield MappedWord((zero, p, zero, q), pole)

    def _argument(self, generator: MappedWord) -> Expr | None:
        """The generator's argument at the end of the path; None if it is singular there."""
        if self.end in (generator.pole, *generator.word):
            return None
        return sympy.factor(self.points.formula(generator.z(self.end)))

    def _preference(self, generator: MappedWord) -> tuple[int, ...]:
        """A sort key: classical functions first, then arguments off the cut, small and short."""
        if self.line.arguments is not None:
            return (self.line.arguments.index(self._argument(generator)),)
        (zero, *letters), pole = generator
        values = [
            self.points.value(moebius_value(t, zero, pole, a))
            for t in (self.start, self.end)
            for a in {*letters} - {zero}
            if t not in (zero, pole, a)
        ]
        # Near means within a hundredth of a radian, where the formula would hold in little room.
        near_cut = sum(z.real > 1 and 100 * abs(z.imag) < z.real for z in values)
        large = sum(abs(z) > 1 + self.points.nudge for z in values)
        return len(set(generator.word)), near_cut, large, len(values), pole != INFINITY

    def _increment(self, generator: MappedWord) -> SparsePolynomial:
        """The integral of the generator's word along this path, from its values at both ends."""
        word, pole = generator
        at_start, lead_in = self._at_end(generator, self.start, self.end)
        at_end, lead_out = self._at_end(generator, self.end, self.start)
        image = [*lead_in, *map(self._map(generator), self.vertices()), *lead_out[::-1]]
        letters = {a: self.points.value(generator.z(a)) for a in word if a != word[0]}
        crossed = crossings(self.points, image, word[0], letters)
        loops = (self.line.monodromy(generator, a, -turns) for a, turns in reversed(crossed))
        constant = joined(*loops, at_start)
        # By the composition of paths, at_end(w) is the sum over w = uv of increment(u) constant(v).
        return SparsePolynomial.total([at_end(word)]) - SparsePolynomial.total(
            self._value_of_words(self._pulled_back(word[:k], pole)) * constant(word[k:])
            for k in range(len(word))
        )

    def _value_of_words(self, words: dict[Positions, int]) -> SparsePolynomial:
        """The integral of a linear combination of words."""
        products: Vector = {}
        for word, count in words.items():
            add_scaled(products, lyndon_form(self._ranks(word)), count)
        return self._value_of_products(products)

    def _at_end(self, generator: MappedWord, t: int, other: int) -> tuple[Leg[int], list[Any]]:
        """The generator's regularised value at the end t of this path, and the z that lead there.

        The value is given as a function of the parts of its word.

        If t is singular, a local coordinate of z is `scale` times this path's. The words are then
        continued from where that is positive, on an arc around t.
        """
        points, z, zero = self.points, generator.z(t), generator.word[0]
        local = moebius_value(t, t, self.pole, other)
        radius = self.vertices()[0].real if t == self.start else 1 - self.vertices()[-1].real

        def arc(scale: Differences, size: Any) -> list[Any]:
            value = points.value(scale)
            turns = (points.context.expj(points.angle(value) * k / 4) for k in range(4))
            return [abs(value) * size * turn for turn in turns]

        if t == zero:
            scale = z.times(local, -1)
            return _around(t, points.logarithm(scale)), arc(scale, radius)
        if t == generator.pole:
            scale = z.times(local, 1, sign=-1)
            leg = partial(self.line.near_pole, points.logarithm(scale), zero=zero)
            return leg, [-w for w in arc(scale, 1 / radius)]
        principal = self.line.principal(generator, t)
        if t not in generator.word:
            return principal, [points.value(z)]
        scale = moebius_value(t, t, generator.pole, zero).times(local, -1)
        lead = [points.value(z) * (1 - w) for w in arc(scale, radius)]
        return joined(principal, _around(t, points.logarithm(scale))), lead

    def _vertices(self) -> list[Any]:
        """The vertices of a polygon that follows this path, in its own coordinate."""
        places = {a: moebius_value(a, self.start, self.pole, self.end) for a in self.alphabet[1:-1]}
        letters = [(self.points.value(ratio), a in self.below) for a, ratio in places.items()]
        return polygon(self.points, letters)

    def _map(self, generator: MappedWord) -> Callable[[Any], Any]:
        """The generator's argument z, as a numerical function of the coordinate along this path."""
        gap, zero, pole, one = (
            self.points.gap,
            generator.word[0],
            generator.pole,
            generator.word[-1],
        )
        (a, b), (c, d) = (
            [gap(t, point) / gap(t, self.pole) / gap(one, point) for t in (self.start, self.end)]
            for point in (zero, pole)
        )
        return lambda s: (a + (b - a) * s) / (c + (d - c) * s)
