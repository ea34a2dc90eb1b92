"""Letters divided by their argument, so that no notation or scaling tells equal words apart."""

from collections import defaultdict
from collections.abc import Mapping
from functools import cache, lru_cache

import sympy
from sympy import Expr, Rational, cancel

from ..exact.positions import is_on_path, short_form
from ..exact.values import exact_value
from ..exact.zero import is_zero
from ..functions.sides import (
    letter_on_side,
    side_of,
)
from ..functions.signed_words import ZERO, Letter, SignedWord

# Polynomials are dense, so cancel must not be given x**10**9.
_MAX_EXPONENT = 200


class ScaledLetters:
    """Turns the word of G(word, y) into that of the equal G(..., 1), with one form for each value.

    A side that depends on symbols is taken at the point `at`.
    """

    def __init__(self, at: Mapping[Expr, Expr] | None = None) -> None:
        self.at = at or {}
        self._numbers: dict[complex, list[Expr]] = defaultdict(list)
        self.letter = cache(self._letter)

    def word(self, word: SignedWord, y: Expr) -> SignedWord:
        """The word of the G at the argument 1 that equals G(word, y), but for trailing zeros."""
        return tuple(self.letter(letter, y) for letter in word)

    def value(self, value: Expr) -> Expr:
        """The one form in which this value, and every equal one, is written."""
        value = lowest_terms(value)
        if _is_complex_rational(value):
            return value
        if not value.is_number:
            value = lowest_terms(short_form(value)) if value.has(sympy.Function) else value
            return self._with_one_form_of_its_factor(value)
        try:
            rough = complex(value)
        except TypeError:
            return value
        whole = round(rough.real) if abs(rough) < 2 else 0
        if is_zero(value - whole):
            return sympy.Integer(whole)
        # Only numbers that agree to nine decimals are compared exactly.
        alike = self._numbers[complex(round(rough.real, 9), round(rough.imag, 9))]
        alike.append(value)
        return next(number for number in alike if is_zero(number - value))

    def _with_one_form_of_its_factor(self, value: Expr) -> Expr:
        """The value with its numerical factor in its one form.

        That makes x*exp(2*pi*I/3) and x*(sqrt(3)*I - 1)/2 one letter.
        """
        if not any(part.is_number for part in value.atoms(sympy.exp, sympy.Pow)):
            return value
        factor, rest = sympy.factor_terms(value).as_independent(*value.free_symbols, as_Add=False)
        return self.value(factor) * rest if factor.is_number and factor != 1 else value

    def _letter(self, letter: Letter, y: Expr) -> Letter:
        if letter == ZERO:
            return ZERO
        ratio = self.value(letter.point / y)
        if letter.sign is None or is_on_path(ratio) is False:
            return Letter(ratio)
        return letter_on_side(ratio, side_of(letter, y).xreplace(self.at))


def has_both_sides(word: SignedWord) -> bool:
    """Whether one point occurs in the word with two different signs."""
    return len(set(word)) > len({letter.point for letter in word})


def _is_complex_rational(value: Expr) -> bool:
    return bool(value.is_number) and not value.has(sympy.Float) and exact_value(value) is not None


def short_letter(value: Expr) -> Expr:
    """A short form of a letter: `short_form`, with a quick path for complex rationals."""
    return lowest_terms(value) if _is_complex_rational(value) else short_form(value)


def has_low_degree(expr: Expr) -> bool:
    """Whether its exponents are small enough for SymPy's dense polynomials."""
    powers = (power.exp for power in expr.atoms(sympy.Pow))
    return all(not n.is_Rational or abs(n.p) <= _MAX_EXPONENT for n in powers)


@lru_cache(maxsize=4096, typed=True)
def lowest_terms(value: Expr) -> Expr:
    """A rational function in lowest terms, or a number multiplied out."""
    if value.is_Rational or not value.has(sympy.Add) or not has_low_degree(value):
        return value
    if _is_complex_rational(value) and (z := exact_value(value)):
        return Rational(z.re, z.den) + Rational(z.im, z.den) * sympy.I
    return sympy.expand(value) if value.is_number else cancel(value)
