"""Regularised iterated integrals, interned, and their values once no variable is left in them.

An *integral* is G(word; end) with the logarithms that diverge at either end set to 0. Its end is 1,
infinity, or a variable that its letters do not hold.
"""

from collections.abc import Callable, Sequence
from functools import cache
from math import factorial
from typing import Any, NamedTuple

import sympy
from sympy import Add, Expr, I, Mul, oo, pi

from ..constants import convergent_constant
from ..constants.cyclotomic import find_chart
from ..constants.zeta_table import TABLE_WEIGHTS
from ..errors import TooLargeError
from ..exact.number_fields import has_complex_roots
from ..exact.signs import is_real
from ..functions.sides import letter_on_side
from ..functions.signed_words import Letter, SignedWord, write_word
from ..polys.dicts import (
    ONE,
    Polynomial,
    add_product,
    add_scaled,
    scaled,
    times,
    with_variables_replaced,
)
from ..polys.fractions import RationalFunction, as_rational
from ..polys.rings import rational
from ..words.transformation import finite_part, pull_back
from .regime import Regime

# The engine recurses along a word, several calls for each letter, on a stack of about a thousand.
MAX_WEIGHT = 100
# The end of the path from 0 to 1.
END = sympy.S.One

# Up to this weight the table of zeta values cancels the powers of I*pi that a detour brings.
_DETOUR_WEIGHT = TABLE_WEIGHTS[1]


class PathLetter:
    """A letter ``point + side * i0`` of the engine's words. Equal letters are one object."""

    __slots__ = ("point", "side")

    def __init__(self, point: RationalFunction, side: int) -> None:
        self.point, self.side = point, side

    @property
    def letter(self) -> Letter:
        """This letter as the `Letter` of a G with a positive argument."""
        return letter_on_side(self.point.expr, self.side)


PathWord = tuple[PathLetter, ...]
# The integral of a word along one piece of a path.
Piece = Callable[[PathWord], Polynomial]
# What each letter becomes on one piece; None where it is too far away to count.
View = dict[PathLetter, Any]


class Indeterminate(NamedTuple):
    """A variable of the engine's polynomials: the integral G(word; end), or an opaque constant.

    A constant has an empty word, and its SymPy expression as `end`. `symbols` are those on which an
    integral depends.
    """

    word: PathWord
    end: Expr
    symbols: frozenset[Expr]


class IntegralTable:
    """Table of regularised iterated integrals, each with an integer index.

    Values are polynomials in those indices. A method such as `_constant` is called as `constant`,
    through a cache that lasts for one call of a public function.
    """

    def __init__(self, regime: Regime) -> None:
        self.regime, self.field, self.variables = regime, regime.field, regime.variables
        self.indeterminates: list[Indeterminate] = []
        self._indices: dict[tuple[PathWord, Expr], Polynomial] = {}
        self.sided = cache(PathLetter)
        self.zero, self.one = self.sided(self.field.zero, 1), self.sided(self.field.one, 1)
        self.constant, self.evaluated = cache(self._constant), cache(self._evaluated)

    def letter(self, point: RationalFunction, side: int, end: Expr) -> PathLetter:
        """The letter at a point, for a path to `end`. Off that path its side becomes +1."""
        point = self.field.canonical(point)
        is_below = side == -1 and self.regime.is_on_path(point, end) is not False
        return self.sided(point, -1 if is_below else 1)

    def integral(self, word: PathWord, end: Expr) -> Polynomial:
        """G(word; end) as a polynomial, which is shared and must not be changed."""
        found = self._indices.get((word, end))
        if found is None:
            letters = set(word)
            if not word:
                found = ONE
            elif end.is_Symbol:
                found = self._added(word, end, end.free_symbols)
            elif letters == {self.zero} or (end is END and letters == {self.one}):
                found = {}
            else:
                found = self._added(word, end, frozenset())
            self._indices[word, end] = found
        return found

    def _added(self, word: PathWord, end: Expr, symbols: Any) -> Polynomial:
        """A new variable of the table, as a polynomial."""
        symbols = frozenset(symbols).union(*(a.point.symbols for a in word))
        self.indeterminates.append(Indeterminate(word, end, symbols))
        return {(len(self.indeterminates) - 1,): 1}

    def _constant(self, expr: Expr) -> Polynomial:
        """An expression that the engine does not look into, as a polynomial in its factors."""
        total: Polynomial = {}
        for term in Add.make_args(expr):
            number, rest = term.as_coeff_Mul(rational=True)
            factors = []
            for part in Mul.make_args(rest) if rest.is_commutative else [rest]:
                is_power = part.is_Pow and part.exp.is_Integer and 0 < part.exp.p <= MAX_WEIGHT
                factors += [part.base] * part.exp.p if is_power else [part] * (part != 1)
            # I*pi is one variable, so that its square cancels against pi**2.
            if turns := factors.count(pi):
                units = (factors.count(I) - turns) % 4
                number *= -1 if units > 1 else 1
                factors = [f for f in factors if f not in (I, pi)]
                factors += [I * pi] * turns + [I] * (units % 2)
            add_scaled(
                total, {tuple(sorted(map(self._index_of_constant, factors))): as_rational(number)}
            )
        return total

    def _index_of_constant(self, expr: Expr) -> int:
        if ((), expr) not in self._indices:
            self._indices[(), expr] = self._added((), expr, ())
        return next(iter(self._indices[(), expr]))[0]

    def logarithm(self, z: RationalFunction, side: int = 1) -> Polynomial:
        """log(z + side * i0)."""
        if self.field.canonical(z) is self.field.one:
            return {}
        return self.integral((self.letter((self.field.one - z) ** -1, side, END),), END)

    def along(self, word: PathWord, *pieces: Piece) -> Polynomial:
        """The iterated integral of a word along a path made of pieces; the first takes the last
        letters.
        """
        reached = {len(word): ONE}
        for k, piece in enumerate(pieces, 1):
            before, reached = reached, {}
            for stop, value in before.items():
                for start in range(stop + 1) if k < len(pieces) else [0]:
                    if value and (part := piece(word[start:stop]) if start < stop else ONE):
                        add_product(reached.setdefault(start, {}), part, value)
        return reached.get(0, {})

    def leg(self, view: View, end: Expr, reverse: bool = False) -> Piece:
        """A function that gives a word's iterated integral along a straight path from 0 to `end`.

        Each letter is first replaced by its image in `view`. With `reverse`, the path runs
        backwards.
        """

        def piece(word: PathWord) -> Polynomial:
            letters = tuple(map(view.__getitem__, word))
            if None in letters:
                return {}
            if reverse:
                return scaled(self.integral(letters[::-1], end), (-1) ** len(word))
            return self.integral(letters, end)

        return piece

    def turn(self, logarithms: dict[PathLetter, Polynomial]) -> Piece:
        """A vanishingly short piece of a path, on which each letter has the given integral.

        A letter that is not in `logarithms` has the integral 0.
        """

        def piece(word: PathWord) -> Polynomial:
            value = ONE
            for a in word:
                value = times(value, logarithms.get(a, {}))
            return scaled(value, rational(1, factorial(len(word)))) if word[1:] else value

        return piece

    def split(self, word: PathWord, end: Expr, point: RationalFunction) -> Polynomial:
        """G(word; end) with the path cut in two at a point on it.

        Neighbouring letters at that point must have the same side.
        """
        point = self.field.canonical(point)
        met = {a for a in word if a.point is point}
        rest = self.field.one - point if end is END else self.field.one
        before, after = self.logarithm(point), self.logarithm(rest)
        passing = {
            a: add_scaled(add_scaled(dict(after), before, -1), self.constant(I * pi), a.side)
            for a in met
        }
        return self.along(
            word,
            self.turn({self.zero: before}),
            self._rescaled(word, self.field.zero, point, END),
            self.turn(passing),
            self._rescaled(word, point, rest, end),
            self.turn({self.one: scaled(after, -1)}),
        )

    def _rescaled(
        self, word: PathWord, origin: RationalFunction, unit: RationalFunction, end: Expr
    ) -> Piece:
        """A function that integrates words from 0 to `end` in the variable (t - origin)/unit."""
        return self.leg({a: self.letter((a.point - origin) / unit, a.side, end) for a in word}, end)

    def with_values(self, part: Polynomial, numbers_only: bool = False) -> Polynomial:
        """The polynomial with its integrals, or only those of numbers, replaced by constants."""

        def image(index: int) -> Polynomial | None:
            word, _, symbols = self.indeterminates[index]
            return self.evaluated(index) if word and not (numbers_only and symbols) else None

        return with_variables_replaced(part, image)

    def _evaluated(self, index: int) -> Polynomial:
        """An integral that holds no variable, as a polynomial in constants."""
        word, end, _ = self.indeterminates[index]
        return self.with_values(self._to_one(word) if end is END else self._to_infinity(word))

    def _total(self, words: dict[PathWord, int]) -> Polynomial:
        """The sum of count * G(word; 1)."""
        total: Polynomial = {}
        for word, count in words.items():
            add_scaled(total, self.integral(word, END), count)
        return total

    def _to_one(self, word: PathWord) -> Polynomial:
        """G(word; 1) in terms of constants and simpler integrals."""
        if word[0] is self.one or word[-1] is self.zero:
            return self._total(finite_part(word, self.one, self.zero))
        if len(word) > 1:
            others = set(word) - {self.zero, self.one}
            if len(set(word)) == 1:
                power = times(self.integral(word[1:], END), self.integral(word[:1], END))
                return scaled(power, rational(1, len(word)))
            points = [a.point.expr for a in others]
            if points == [sympy.S.Half] and not find_chart([a.point.expr for a in word], len(word)):
                return self.split(word, END, others.pop().point)
        if any(has_complex_roots(a.point.expr) for a in word):
            return self.constant(write_word(signed_word(word), END))
        return self.constant(convergent_constant(signed_word(word)))

    def _to_infinity(self, word: PathWord) -> Polynomial:
        """G(word; oo) in terms of integrals to 1 and simpler ones to infinity."""
        field, regime = self.field, self.regime
        letters = [a for a in dict.fromkeys(word) if a is not self.zero]
        points = [a.point for a in letters]
        if len(letters) == 1 and points != [field.minus_one]:
            return self._rotated(word, letters[0], None)
        # The detour is the shorter way once the zeros outnumber the other letters by four.
        if len(letters) == 1 and len(word) + 3 < 2 * word.count(self.zero) <= 2 * _DETOUR_WEIGHT:
            return self._by_way_of_minus_one(word)
        for point in points:
            if regime.is_on_path(point, oo) and points.count(point) == 1:
                return self.split(word, oo, point)
        if field.minus_one not in points:
            for letter in letters:
                if regime.is_on_path(-letter.point, oo):
                    return self._rotated(word, letter, None)
            side = regime.sign(regime.imaginary_part(points[0].expr))
            if side and all(is_real(field.canonical(p / points[0]).expr) for p in points):
                return self._rotated(word, letters[0], -side)

        # The variable t/(1 + t) takes infinity to 1, and -1 to infinity.
        def image(a: PathLetter) -> list[tuple[PathLetter, int]]:
            if a.point is field.minus_one:
                return [(self.one, -1)]
            moved = self.letter(a.point / (a.point - field.minus_one), a.side, END)
            return [(moved, 1), (self.one, -1)]

        return self._total(pull_back(word, image))

    def _by_way_of_minus_one(self, word: PathWord) -> Polynomial:
        """G(word; oo) for the letters 0 and -1, along the negative axis.

        On the direct way each 0 would double the terms; past -1 the two letters change roles.
        """
        view = {a: self.zero if a is self.zero else self.one for a in word}
        i_pi = self.constant(I * pi)
        return self.along(
            word,
            self.turn({self.zero: i_pi}),
            lambda part: self._past_one(tuple(view[a] for a in part)),
            self.turn(dict.fromkeys(word, scaled(i_pi, -1))),
        )

    def _past_one(self, word: PathWord) -> Polynomial:
        """G(word; oo) for the letters 0 and 1."""
        return self.split(word, oo, self.field.one) if self.one in word else {}

    def _rotated(self, word: PathWord, pivot: PathLetter, side: int | None) -> Polynomial:
        """G(word; oo) along the ray through -pivot. Turning the path there must cross no letter.

        A letter that the path is turned against takes the given side.
        """
        angle = self.logarithm(-pivot.point, -pivot.side)
        view = {a: self.letter(-a.point / pivot.point, side or a.side, oo) for a in word}
        return self.along(
            word,
            self.turn({self.zero: angle}),
            self.leg(view, oo),
            self.turn(dict.fromkeys(word, scaled(angle, -1))),
        )


def signed_word(word: Sequence[PathLetter]) -> SignedWord:
    """A word of `PathLetter`s as the letters of a G, with their i0 signs."""
    return tuple(a.letter for a in word)


def check_fibration_weight(weight: int) -> None:
    if weight > MAX_WEIGHT:
        raise TooLargeError(f"the weight, {weight}, is past the limit of {MAX_WEIGHT}")
