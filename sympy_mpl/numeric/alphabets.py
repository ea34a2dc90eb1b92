"""What marching needs to know of a letter or of an alphabet, found once for all their words."""

from collections.abc import Callable
from functools import lru_cache
from itertools import repeat
from typing import NamedTuple

from .cache import BoundedCache
from .path import Step, is_near, plan
from .points import ONE, ZERO, GaussianRational, Point, approximate_letters, closeness
from .word import Word

# An irrational letter is first taken to this many more bits than the word. That will do if the
# letters keep half as many bits away from each other and from the path.
_SPARE_BITS = 32
_ENDS = {ZERO, ONE}


class PlacedLetter:
    """A letter of a G function, with its side of the path and a complex rational `value` for it.

    Compared by identity.
    """

    __slots__ = ("is_exact", "is_near", "side", "size", "value")

    def __init__(self, point: Point, side: int, bits: int) -> None:
        self.value = value = point.approximate(bits + _SPARE_BITS)
        self.side, self.is_exact, self.is_near = side, value is point, is_near(value)
        self.size = None if value == ZERO else value.size()


_letter: Callable[..., PlacedLetter] = lru_cache(maxsize=2048)(PlacedLetter)


class NearLetters:
    """The letters of a word that are near the path, and so decide its steps.

    `closeness` is minus log2 of the least room that one of them has; see `points.closeness`.
    """

    __slots__ = ("_letters", "_route", "_steps", "closeness", "is_precise")

    def __init__(self, letters: frozenset[PlacedLetter]) -> None:
        self._letters = [(letter.value, letter.side) for letter in letters]
        self._steps: list[Step] = []
        self._route: frozenset[Step] = frozenset()
        values = {letter.value for letter in letters}
        self.closeness = max([0] + [closeness(a, values) for a in values - _ENDS])
        inexact = [letter for letter in letters if not letter.is_exact]
        self.is_precise = not inexact or (
            self.closeness < _SPARE_BITS // 2
            and all(letter.value != ONE for letter in inexact)
            and len(values) == len(letters)
        )

    def steps(self) -> list[Step]:
        self._steps = self._steps or plan(self._letters, self.closeness)
        return self._steps

    def route(self) -> frozenset[Step]:
        """The steps of the path as a frozenset, a cache key whose hash is computed only once."""
        self._route = self._route or frozenset(self.steps())
        return self._route


class PreparedWord(NamedTuple):
    """A G function as series marching takes it: rational letters, the innermost first."""

    letters: list[PlacedLetter]
    y: GaussianRational
    near: NearLetters
    bits: int  # to work with
    is_imaginary: bool  # whether only that part is wanted; the real part may then be anything


_alphabets: BoundedCache[frozenset[PlacedLetter], NearLetters] = BoundedCache(1 << 22)  # bytes


def prepared_word(word: Word, wanted: int, is_imaginary: bool = False) -> PreparedWord:
    """The word with exact letters and a working precision, for a value of `wanted` bits."""
    # 15 bits for the rounding errors, and 1.5 for each letter's loss to them and to a small value;
    # rounded up, so that nearby requests share their suffixes.
    bits = (wanted + 15 + max(len(word.letters), 4) * 3 // 2 + 5) // 6 * 6
    letters = list(map(_letter, word.letters, word.sides, repeat(bits)))
    near = _near_letters(letters, bits)
    if not near.is_precise:
        points = approximate_letters(word.letters, bits)
        letters = list(map(_letter, points, word.sides, repeat(bits)))
        near = _near_letters(letters, bits)
    letters.reverse()
    return PreparedWord(letters, word.y.approximate(bits + 16), near, bits, is_imaginary)


def _near_letters(letters: list[PlacedLetter], bits: int) -> NearLetters:
    """The `NearLetters` among these letters, shared between all words that have them."""
    key = frozenset([letter for letter in letters if letter.is_near])
    near = _alphabets.get(key)
    if near is None:
        near = NearLetters(key)
        # A step for each bit of closeness, with positions of that many bits.
        size = (len(key) + 1) * (near.closeness + 4) * (250 + near.closeness // 4) + len(key) * bits
        _alphabets.put(key, near, size)
    return near
