"""A G function in the form that every numerical method takes: with its path from 0 to 1."""

from collections.abc import Sequence
from typing import NamedTuple

from ..errors import DivergenceError
from ..words.divergence import is_divergent_at_end
from ..words.limits import check_weight
from .points import ONE, ZERO, GaussianRational, Point


class Word(NamedTuple):
    """G(a, y) scaled to the path from 0 to 1, so that its `letters` are a/y.

    Only trailing zeros depend on `y`; without them it is 1. `sides` holds 1 for a letter just above
    the path, -1 just below it, and 0 off the path.
    """

    letters: tuple[Point, ...]
    sides: tuple[int, ...]
    y: Point


def finite_word(letters: Sequence[Point], sides: Sequence[int], y: Point) -> Word:
    """The word of letters that are already divided by y; `DivergenceError` if it diverges."""
    check_weight(len(letters))
    if not letters or letters[-1] != ZERO:
        y = ONE
    if ONE in letters[:1] and is_divergent_at_end(
        letters, lambda a: a == ONE, lambda a: a == ZERO, lambda: y == ONE
    ):
        raise DivergenceError("the function diverges: its first letter is the end point")
    if -1 in sides:
        for j in range(1, len(letters)):
            if sides[j] * sides[j - 1] < 0 and letters[j] == letters[j - 1]:
                raise DivergenceError(
                    f"the function diverges: letters {j} and {j + 1} pinch the path"
                )
    return Word(tuple(letters), tuple(sides), y)


def path_sides(on_path: Sequence[bool], signs: Sequence[int] | None, y_re: int) -> list[int]:
    """For each letter a/y, 1 if it lies just above the path from 0 to 1, -1 just below, else 0.

    `signs` are those of the letters' infinitesimal imaginary parts, and `y_re` has that of Re y.
    """
    if signs is None:
        return list(map(int, on_path))
    turn = -1 if y_re < 0 else 1
    return [turn * sign if lies else 0 for lies, sign in zip(on_path, signs)]


def exact_word(
    letters: Sequence[GaussianRational], signs: Sequence[int] | None, y: GaussianRational
) -> Word:
    """The word of G(letters, signs, y)."""
    if y == ZERO:
        return word_at_zero([a == ZERO for a in letters])
    if y != ONE:
        letters = [a.over(y) if a != ZERO else a for a in letters]
    return finite_word(letters, path_sides([a.is_on_path() for a in letters], signs, y.re), y)


def word_at_zero(vanishing: Sequence[bool]) -> Word:
    """A word with the value that G has at y = 0; `vanishing` says which of G's letters are zero."""
    if not vanishing:
        return Word((), (), ONE)
    if all(vanishing):
        raise DivergenceError("the function diverges: it is a power of log(0)")
    return Word((ZERO,), (0,), ONE)  # log(1)
