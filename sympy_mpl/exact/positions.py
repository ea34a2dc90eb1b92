"""Where a letter lies. None means that it depends on the value of a symbol."""

from collections.abc import Iterable
from functools import lru_cache

from sympy import Expr, Integer, cancel, count_ops, expand

from .signs import is_positive, with_decided_numbers
from .zero import is_zero


def coincide(a: Expr, b: Expr | int) -> bool | None:
    """Whether two points are equal, as numbers or by the assumptions on their symbols."""
    gap = a - b if b != 0 else a
    return is_zero(gap) if gap.is_number else with_decided_numbers(gap).is_zero


def is_evidently_zero(point: Expr) -> bool:
    """Whether SymPy's assumptions call the point zero, and an exact test agrees.

    This is cheap enough for ``eval``.
    """
    return bool(point.is_zero and coincide(point, 0))


def written_alike(points: Iterable[Expr]) -> list[Expr]:
    """The points, each replaced by the first one that is equal to it."""
    points = list(points)
    distinct = list(dict.fromkeys(points))
    first = {a: next(b for b in distinct if _are_equal(a, b)) for a in distinct}
    return [first[a] for a in points]


@lru_cache(maxsize=4096)
def _are_equal(a: Expr, b: Expr) -> bool:
    return a == b or is_zero(a - b)


def is_on_path(ratio: Expr) -> bool | None:
    """Whether a letter a, given as a/y, is strictly between 0 and y."""
    ahead = is_positive(ratio)
    short = ahead is not False and is_positive(1 - ratio)
    return short and ahead if short is not None else None


@lru_cache(maxsize=4096, typed=True)
def short_form(letter: Expr) -> Expr:
    """A short form of a computed letter, in which 0, 1 and -1 are plain to see."""
    if letter.is_Rational or letter.is_Symbol:
        return letter
    for plain in (0, 1, -1):
        if is_zero(letter - plain):
            return Integer(plain)
    return min(letter, expand(letter) if letter.is_number else cancel(letter), key=count_ops)
