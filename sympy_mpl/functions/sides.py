"""The rule that takes a letter's sign to its side of the path, and back.

A *sign* d belongs to a letter a of G(..., a, ...; y), and stands for a + i d 0. The letter's *side*
is the sign of Im(a/y): 1 above the path and -1 below it. A letter without a sign lies above. Else

    side = d * sign(Re y),    and side = d where Re y = 0.

Scaling the letters and y together keeps each side, but not each sign. The numerical core, which
knows no SymPy, has the same rule on integers in `numeric.word.path_sides`.
"""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import sympy
from sympy import Expr

from ..exact.branches import orientation
from ..exact.positions import is_evidently_zero, is_on_path
from ..exact.signs import is_positive
from .assumptions import meets_path
from .word_form import Letter

# ABOVE or BELOW, or a formula for one of them where symbols leave it open.
Side: TypeAlias = Expr
ABOVE: Side = sympy.S.One
BELOW: Side = sympy.S.NegativeOne

# Gives the sign of Re y: 1, 0, -1, a formula for 1 or -1, or None if it cannot tell.
SignOfRealPart = Callable[[Expr], Expr | int | None]


class SidedLetter(NamedTuple):
    """A letter in units of the path, which then runs from 0 to 1, with its side of that path."""

    point: Expr
    side: Side = ABOVE


def side_of(letter: Letter, y: Expr, sign_of_real_part: SignOfRealPart | None = None) -> Side:
    """The side of the path from 0 to y on which the letter lies, should it lie on that path.

    A caller that knows more than the symbols' assumptions, such as a sample point or a region,
    gives `sign_of_real_part`.
    """
    if letter.sign is None:
        return ABOVE
    if sign_of_real_part is None:
        return _product(letter.sign, default_sign(letter.point, y))
    known = sign_of_real_part(y)
    return _product(letter.sign, orientation(y) if known is None else sympy.S(known or 1))


def known_side(letter: Letter, y: Expr) -> int | None:
    """The side as 1 or -1, with 1 for a letter off the path; None where that is not known."""
    on_path = letter.sign is not None and meets_path(letter.point, y)
    if on_path is False:
        return 1
    side = side_of(letter, y)
    return 1 if side == ABOVE else -1 if side == BELOW and on_path else None


def letter_on_side(point: Expr, side: Side | int, y: Expr = sympy.S.One) -> Letter:
    """The letter of G(...; y) that lies on this side: the inverse of `side_of`."""
    return Letter(point, None if side == 1 else _product(sympy.S(side), default_sign(point, y)))


def default_sign(point: Expr, y: Expr) -> Expr:
    """The sign d at which the letter point + i d 0 of G(...; y) means the same as plain `point`.

    For a letter on the path, that is the sign of Re y.
    """
    if y is sympy.S.One or is_evidently_zero(point) or is_positive(y):
        return sympy.S.One
    # On the path, the real parts of y and of the letter have one sign.
    for candidate in (y, point):
        if (sign := orientation(candidate)).is_Integer:
            return sign
    return sympy.S.One if is_on_path(point / y) is False else orientation(y)


def _product(first: Expr, second: Expr) -> Expr:
    """The product of two signs, in which the square of a formula is 1."""
    product = first * second
    return product if second.is_Integer else product.xreplace({second**2: sympy.S.One})
