"""A function or a logarithm as ``factor * G(word, y)``, with SymPy expressions for letters."""

from typing import Literal, NamedTuple

import sympy
from sympy import Expr


class Letter(NamedTuple):
    """The letter ``point + i sign 0`` of a G. The sign is None where none is given.

    A sign is not a side of the path, which depends on the argument too: see `sides`.
    """

    point: Expr
    sign: Expr | None = None


SignedWord = tuple[Letter, ...]
Notation = Literal["G", "H", "Li"]

ZERO = Letter(sympy.S.Zero)
ONE = Letter(sympy.S.One)
HARMONIC_LETTERS = {-1: Letter(sympy.S.NegativeOne), 0: ZERO, 1: ONE}


class WordForm(NamedTuple):
    """A function as ``factor * G(word, y)``, and the notation in which to write results from it."""

    factor: int
    word: SignedWord
    y: Expr
    notation: Notation

    @property
    def letters(self) -> tuple[Expr, ...]:
        """The letters without their signs."""
        return tuple([letter.point for letter in self.word])

    @property
    def signs(self) -> tuple[int, ...] | None:
        """The signs, which must be numbers; None if none is given."""
        for letter in self.word:
            if letter.sign is not None:
                return tuple([int(sign or 1) for _, sign in self.word])
        return None


def log_as_word(y: Expr) -> WordForm:
    """log(y) as G([0], y)."""
    return WordForm(1, (ZERO,), y, "H")


def log_one_minus_as_word(y: Expr, a: Expr = ONE.point) -> WordForm:
    """log(1 - y/a) as G([a], y)."""
    return WordForm(1, (Letter(a),), y, "H")
