"""From a G with SymPy numbers to the word that the numerical core takes.

Which letters are 0, the end point, on the path or equal is decided exactly, here and only here.
"""

from collections.abc import Callable, Hashable, Sequence
from functools import lru_cache
from typing import Any

import sympy
from sympy import Expr

from ..exact.floats import without_floats
from ..exact.signs import sign_of_part
from ..exact.values import HeldArgument, exact_value, nonzero_value
from ..exact.zero import is_zero
from ..numeric.ball import TooWide
from ..numeric.box import Box, box_of_gaussian, box_power, box_product, box_sum
from ..numeric.limits import check_exponent
from ..numeric.points import ONE, ZERO, GaussianRational, Point, gaussian
from ..numeric.word import Word, exact_word, finite_word, path_sides, word_at_zero
from .arguments import quotient

_LOOK_BITS = 64  # letters that differ at this precision need no closer look
_GUARD_BITS = 32  # for the rounding in a box; a letter that loses more goes the slow way


class Irrational:
    """A point that is no Gaussian rational, given by a SymPy number. `real` is decided exactly.

    Points compare by identity, which is quick; `point_of` returns one for each recent number.
    """

    __slots__ = ("number", "real")

    def __init__(self, number: Expr, real: bool) -> None:
        self.number, self.real = number, real

    def approximate(self, bits: int) -> GaussianRational:
        return _approximation(self, (bits + 31) // 32 * 32)


@lru_cache(maxsize=1024)
def _approximation(point: Irrational, bits: int) -> GaussianRational:
    value = _value_of_radicals(point.number, bits + 2) or nonzero_value(point.number, bits + 2)
    if point.real:
        return gaussian(value.re, 0, value.den)
    # A point a hair off the real line must keep its side.
    while not value.im or value.im.bit_length() < value.re.bit_length() - bits + 8:
        bits *= 2
        value = nonzero_value(point.number, bits + 2)
    return value


class Alphabet:
    """Turns lists of letters into `Word` objects for numerical G(letters, y), at one fixed y.

    Where a letter lies relative to the path is decided only once.

    A letter is a number, or a key for which `number_of` gives one.
    """

    def __init__(self, y: Expr, number_of: Callable[[Any], Expr] = lambda letter: letter) -> None:
        self._y, self._number_of = _without_floats(y), number_of
        self._is_empty_path = _is_zero(self._y)
        self._points: dict[Hashable, Point] = {}
        self._sides: dict[Hashable, int] = {}  # of the letters without a sign
        self._on_path: dict[Point, Expr] = {}
        self._end: Point | None = None

    def word(self, letters: Sequence[Hashable], signs: Sequence[int] | None) -> Word:
        """The word of G(letters, signs, y)."""
        if self._is_empty_path:
            return word_at_zero([_is_zero(_without_floats(self._number_of(a))) for a in letters])
        try:
            points = tuple(map(self._points.__getitem__, letters))
        except KeyError:
            points = tuple([self._points.get(a) or self._point(a) for a in letters])
        sides: Sequence[Any] = tuple(map(self._sides.__getitem__, letters))
        if signs is not None and any(sides):
            sides = path_sides(sides, signs, sign_of_part(self._y, False))
        if not points or points[-1] != ZERO:
            return finite_word(points, sides, ONE)
        self._end = self._end or point_of(self._y)
        return finite_word(points, sides, self._end)

    def has_placed(self, letters: Sequence[Hashable]) -> bool:
        """Whether earlier calls found all that `word` needs for these letters without signs."""
        return all(map(self._points.__contains__, letters)) and (
            self._end is not None or self._points[letters[-1]] != ZERO
        )

    def _point(self, letter: Hashable) -> Point:
        point, ratio, lies = _place(self._number_of(letter), self._y)
        if lies and point not in self._on_path:
            for known, earlier in self._on_path.items():
                if _are_close(known, point) and is_zero(ratio - earlier):
                    point = known
                    break
            else:
                self._on_path[point] = ratio
        self._points[letter], self._sides[letter] = point, int(point in self._on_path)
        return point


def word_of(letters: Sequence[Expr], signs: Sequence[int] | None, y: Expr) -> Word:
    """The word of G(letters, signs, y), all of them numbers."""
    end = exact_value(y)
    exact: list[Any] = [] if end is None else list(map(exact_value, letters))
    if end is not None and None not in exact:
        return exact_word(exact, signs, end)
    return Alphabet(y).word(letters, signs)


@lru_cache(maxsize=4096)
def _place(letter: Expr, y: Expr) -> tuple[Point, Expr, bool]:
    """letter / y as a point and as an expression, and whether it lies on the path."""
    letter = _without_floats(letter)
    if _is_zero(letter):
        return ZERO, sympy.S.Zero, False
    ratio = quotient(letter, y)
    point = point_of(ratio)
    if isinstance(point, GaussianRational):
        return point, ratio, point.is_on_path()
    if not (isinstance(point, Irrational) and point.real):
        return point, ratio, False
    if _are_close(point, ONE):
        return point, ratio, sign_of_part(ratio - 1, False) < 0
    return point, ratio, point.approximate(_LOOK_BITS).is_on_path()


@lru_cache(maxsize=4096)
def point_of(number: Expr) -> Point:
    """A non-zero SymPy number as a `Point`, which the numerical code can have to any precision."""
    value = exact_value(number)
    if value is not None:
        return value
    value = _value_of_radicals(number, _LOOK_BITS)
    point = Irrational(number, not (value.im if value else sign_of_part(number, True)))
    return ONE if point.real and _are_close(point, ONE) and is_zero(number - 1) else point


def _are_close(first: Point, second: Point) -> bool:
    """Whether two points agree so far that only an exact test can tell them apart."""
    a, b = first.approximate(_LOOK_BITS), second.approximate(_LOOK_BITS)
    return a == b or a.minus(b).size() < a.size() - _LOOK_BITS + 8


_without_floats = lru_cache(maxsize=4096, typed=True)(without_floats)


@lru_cache(maxsize=4096)
def _is_zero(number: Expr) -> bool:
    return _value_of_radicals(number, _LOOK_BITS) is None and is_zero(number)


def _value_of_radicals(number: Expr, bits: int) -> GaussianRational | None:
    """A non-zero number with `bits` right bits in each part, where boxes find them at once.

    That is the usual letter, and many times faster than SymPy's evalf.
    """
    box = _enclosure(number, bits + _GUARD_BITS)
    if box is None or box.is_zero() or box.has_open_sign() or box.missing_bits(bits) != (0, 0):
        return None
    check_exponent(box.size())
    up, down = max(0, box.exponent), max(0, -box.exponent)
    return gaussian(box.re << up, box.im << up, 1 << down)


def _enclosure(number: Expr, bits: int) -> Box | None:
    """A box around a number built from rationals, I and roots; None for any other."""
    value = exact_value(number)
    if value is not None:
        return box_of_gaussian(value, bits)
    if isinstance(number, HeldArgument):
        return _enclosure(number.args[0], bits)
    if number.is_Pow and number.exp.is_Rational and number.exp:
        base = _enclosure(number.base, bits)
        if base is None or base.may_be_zero():
            return None
        try:
            return box_power(base, number.exp.p, number.exp.q, bits)
        except TooWide:
            return None
    if not (number.is_Add or number.is_Mul):
        return None
    parts: list[Any] = [_enclosure(part, bits) for part in number.args]
    if None in parts:
        return None
    return (
        box_product(parts, bits) if number.is_Mul else box_sum(parts, [(1, 1)] * len(parts), bits)
    )
