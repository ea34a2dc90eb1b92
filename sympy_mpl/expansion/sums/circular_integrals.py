"""Iterated integrals in an angle, times powers of its sine and cosine, with their calculus.

A word of `AngleForm`s stands for their iterated integral from 0 to the angle, the outermost first.
A divergent one is regularised by log(sin) = 0 at 0, and by log(cos) = 0 at pi/2.
"""

from collections import defaultdict
from collections.abc import Iterable
from enum import IntEnum
from fractions import Fraction
from functools import lru_cache
from typing import Any

from ...words.collecting import accumulated
from ...words.shuffle import extract_leading, extract_trailing


class AngleForm(IntEnum):
    """A letter of an iterated integral in an angle: d(angle), or a trigonometric d log."""

    ANGLE = 0
    COT = 1  # log(sin)
    TAN = 2  # -log(cos)
    CSC_MINUS_COT = 3  # -log(1 + cos)
    SEC_MINUS_TAN = 4  # log(1 + sin)


FormWord = tuple[AngleForm, ...]
# (a, b) stands for sin**a cos**b.
Monomial = tuple[int, int]
# (a, b, word) stands for sin**a cos**b times the integral of the word.
CircularFunction = dict[tuple[int, int, FormWord], Any]

_DENSITIES: dict[AngleForm, dict[Monomial, int]] = {
    AngleForm.ANGLE: {(0, 0): 1},
    AngleForm.COT: {(-1, 1): 1},
    AngleForm.TAN: {(1, -1): 1},
    AngleForm.CSC_MINUS_COT: {(-1, 0): 1, (-1, 1): -1},
    AngleForm.SEC_MINUS_TAN: {(0, -1): 1, (1, -1): -1},
}
# The monomials that have no rational primitive, as sums of forms.
_AS_FORMS = {
    (0, 0): [AngleForm.ANGLE],
    (-1, 1): [AngleForm.COT],
    (1, -1): [AngleForm.TAN],
    (-1, 0): [AngleForm.CSC_MINUS_COT, AngleForm.COT],
    (0, -1): [AngleForm.SEC_MINUS_TAN, AngleForm.TAN],
}
# Each form in the angle pi/2 - theta, apart from a minus sign.
_MIRRORED = (
    AngleForm.ANGLE,
    AngleForm.TAN,
    AngleForm.COT,
    AngleForm.SEC_MINUS_TAN,
    AngleForm.CSC_MINUS_COT,
)


def combined(*parts: tuple[CircularFunction, Any]) -> CircularFunction:
    """The sum of functions, each times its coefficient."""
    return accumulated((key, factor * c) for f, factor in parts for key, c in f.items())


def times(f: CircularFunction, a: int, b: int) -> CircularFunction:
    """The function times sin**a cos**b."""
    return _collected(((p + a, q + b, word), c) for (p, q, word), c in f.items())


def derivative(f: CircularFunction) -> CircularFunction:
    """The derivative by the angle."""
    pairs = []
    for (a, b, word), c in f.items():
        pairs += [((a - 1, b + 1, word), a * c), ((a + 1, b - 1, word), -b * c)]
        if word:
            pairs += [
                ((a + p, b + q, word[1:]), n * c) for (p, q), n in _DENSITIES[word[0]].items()
            ]
    return _collected(pairs)


def primitive(f: CircularFunction) -> CircularFunction:
    """The primitive by the angle whose Laurent series in the sine has no constant term."""
    by_length: dict[int, list[Any]] = defaultdict(list)
    for key, c in f.items():
        by_length[len(key[2])].append((key, c))
    pairs = []
    for length in range(max(by_length, default=0), -1, -1):
        for (a, b, word), c in _collected(by_length[length]).items():
            for (p, q, form), n in _monomial_primitive(a, b).items():
                pairs.append(((p, q, form + word), n * c))
                if word and not form:  # by parts
                    by_length[length - 1] += [
                        ((p + r, q + s, word[1:]), -m * n * c)
                        for (r, s), m in _DENSITIES[word[0]].items()
                    ]
    result = accumulated(pairs)
    constant = sum(c * _constant_term(*key) for key, c in result.items())
    return accumulated([*result.items(), ((0, 0, ()), -constant)])


def at_right_angle(f: CircularFunction) -> dict[FormWord, Any]:
    """The finite part at pi/2, as a combination of words that converge there."""
    pairs = []
    for (a, b, word), c in f.items():
        for k in range(len(word) + 1):  # the first k forms are integrated from pi/2 on
            if factor := (-1) ** k * _constant_term(b, a, tuple(_MIRRORED[w] for w in word[:k])):
                finite = extract_leading(word[k:], AngleForm.TAN).get(0, {})
                pairs += [(part, c * (factor * n)) for part, n in finite.items()]
    return accumulated(pairs)


def _collected(pairs: Iterable[tuple[tuple[int, int, FormWord], Any]]) -> CircularFunction:
    return accumulated(
        ((p, q, word), n * c)
        for (a, b, word), c in pairs
        if c
        for (p, q), n in _in_basis(a, b).items()
    )


@lru_cache(maxsize=1 << 14)
def _in_basis(a: int, b: int) -> dict[Monomial, int]:
    """sin**a cos**b in the independent monomials: b is 0 or 1, or else b < 0 and a is 0 or 1."""
    if b > 1:
        parts = [(a, b - 2, 1), (a + 2, b - 2, -1)]
    elif b < 0 and a > 1:
        parts = [(a - 2, b, 1), (a - 2, b + 2, -1)]
    elif b < 0 and a < 0:
        parts = [(a + 2, b, 1), (a, b + 2, 1)]
    else:
        return {(a, b): 1}
    return accumulated((m, sign * n) for p, q, sign in parts for m, n in _in_basis(p, q).items())


@lru_cache(maxsize=1 << 10)
def _monomial_primitive(a: int, b: int) -> CircularFunction:
    """A primitive of one independent monomial, by the reduction formulas."""
    if (a, b) in _AS_FORMS:
        return {(0, 0, (form,)): 1 for form in _AS_FORMS[a, b]}
    if b < 0:
        lead = (1 - a, b + 1)
    elif b == 1:
        lead = (a + 1, 0)
    else:
        lead = (a + 1 if a < 0 else a - 1, 1)
    rest = derivative({(*lead, ()): 1})
    scale = Fraction(1, rest.pop((a, b, ())))
    simpler = ((_monomial_primitive(p, q), -c * scale) for (p, q, _), c in rest.items())
    return combined(({(*lead, ()): 1}, scale), *simpler)


@lru_cache(maxsize=1 << 14)
def _constant_term(a: int, b: int, word: FormWord) -> Any:
    """The term of sin**a cos**b times the integral that is free of the sine and its logarithm."""
    if a > 0:
        return 0
    cosine = _cosine_series(b, -a)
    return sum(
        n * _product_coefficient(cosine, _word_series(part, -a), -a)
        for part, n in extract_trailing(word, AngleForm.COT).get(0, {}).items()
    )


@lru_cache(maxsize=1 << 14)
def _word_series(word: FormWord, order: int) -> tuple[Fraction, ...]:
    """The Taylor coefficients in the sine, through this order, of a word that is regular at 0."""
    if not word:
        return _cosine_series(0, order)
    inner, series = _word_series(word[1:], order), [Fraction(0)] * (order + 1)
    for (a, b), n in _DENSITIES[word[0]].items():  # the angle's differential is d(sin)/cos
        cosine = _cosine_series(b - 1, order)
        for k in range(max(1, a + 1), order + 1):
            series[k] += Fraction(n, k) * _product_coefficient(cosine, inner, k - a - 1)
    return tuple(series)


@lru_cache(maxsize=1 << 10)
def _cosine_series(power: int, order: int) -> tuple[Fraction, ...]:
    """The Taylor coefficients in the sine of cos**power, through this order."""
    series = [Fraction(1), Fraction(0)]
    for k in range(2, order + 1):
        series.append(series[k - 2] * Fraction(k - 2 - power, k))
    return tuple(series[: order + 1])


def _product_coefficient(left: tuple[Fraction, ...], right: tuple[Fraction, ...], k: int) -> Any:
    return sum(left[i] * right[k - i] for i in range(k + 1) if left[i])
