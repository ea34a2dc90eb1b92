"""The formulas for harmonic sums that hold zeta values: limits, derivatives and series.

The notation is that of `words.harmonic_sums`. A result is a dict from the indices of a sum at N to
its coefficient, whose zeta values are not yet reduced to a basis.
"""

from collections.abc import Iterator
from functools import lru_cache
from math import comb

import sympy
from sympy import Add, EulerGamma, Expr, Rational

from ..words.collecting import accumulated
from ..words.harmonic_sums import Indices, is_alternating, joined, shifted, tail
from ..words.limits import check_terms
from ..words.stuffle import stuffle
from .zeta import zeta


@lru_cache(maxsize=1 << 12)
def _zeta_value(word: Indices) -> Expr:
    """The alternating zeta value with these signed indices, regularised so that zeta(1) is 0."""
    if not word:
        return sympy.S.One
    if word[0] != 1:
        return zeta([abs(m) for m in word], [1 if m > 0 else -1 for m in word])
    product = stuffle((1,), word[1:], joined)
    own = product.pop(word)
    return Add(*(Rational(-n, own) * _zeta_value(other) for other, n in product.items()))


def _contractions(word: Indices) -> Iterator[Indices]:
    """All index lists made from `word` by merging any adjacent indices, `word` itself included."""
    if len(word) < 2:
        yield word
        return
    for rest in _contractions(word[1:]):
        yield word[0], *rest
        yield joined(word[0], rest[0]), *rest[1:]


@lru_cache(maxsize=1 << 12)
def sum_constant(word: Indices) -> Expr:
    """The harmonic sum S(word; N) at N = oo, with its powers of log(N) + EulerGamma set to 0."""
    check_terms(2 ** len(word), "the sum to infinity")
    return Add(*map(_zeta_value, _contractions(word)))


def _tail_at_zero(word: Indices, power: int = 0, raised: Indices = ()) -> Expr:
    """The Taylor coefficient of N**power at N = 0 in the tail of a harmonic sum, for (-1)**N = 1.

    The tail is (-1)**depth times the strict sum over i > N, with the indices in reverse order.
    """
    if not word:
        return sympy.S.Zero if power else _zeta_value(raised)
    m = word[0]
    return Add(
        *(
            (-1) ** (k + 1)
            * comb(abs(m) + k - 1, k)
            * _tail_at_zero(word[1:], power - k, (m + k if m > 0 else m - k, *raised))
            for k in range(power + 1)
        )
    )


@lru_cache(maxsize=1 << 12)
def coefficient_at_zero(word: Indices, sign: int, power: int) -> Expr:
    """The coefficient of N**power in the Taylor series of the harmonic sum S(word; N) at 0."""
    if not power and word and (sign == 1 or min(word) > 0):
        return sympy.S.Zero
    return Add(
        *(
            sign ** is_alternating(word[:i])
            * _tail_at_zero(word[:i], power)
            * sum_constant(word[i:])
            for i in range(len(word) + 1)
        )
    )


def with_other_sign(word: Indices) -> dict[Indices, Expr]:
    """A harmonic sum continued from even N in terms of sums continued from odd N, or the reverse.

    The result maps the indices of each sum to its coefficient.
    """
    return accumulated(
        (word[:i], (-1) ** is_alternating(word[:i]) * coefficient_at_zero(word[i:], -1, 0))
        for i in range(len(word) + 1)
    )


def derivative(word: Indices) -> dict[Indices, Expr]:
    """The derivative of the harmonic sum S(word; N) in N, as {indices of a sum: coefficient}.

    The sign that stands for (-1)**N is fixed. The derivative of a tail is a sum of tails of higher
    weight.
    """
    terms = []
    for end in range(1, len(word) + 1):
        for j, m in enumerate(word[:end]):
            raised = (*word[:j], m + 1 if m > 0 else m - 1, *word[j + 1 : end])
            factor = -abs(m) * sum_constant(word[end:])
            terms += [(raised[:i], factor * _tail_at_zero(raised[i:])) for i in range(end + 1)]
    return accumulated(terms)


def laurent_series(word: Indices, n: int, sign: int, order: int) -> dict[int, Expr]:
    """The Laurent series of the harmonic sum S(word; N) at an integer n, as {power: coefficient}.

    It has the powers of N - n below `order`.
    """
    sign = -sign if n % 2 else sign  # at 0, to where the sum is shifted
    terms = []
    for ((pole, degree), rest), c in shifted(word, n, sign).items():
        factor = {-degree: Rational(c)}
        if pole:
            first = Rational(c) / (-pole) ** degree
            factor = {k: first * comb(degree + k - 1, k) / pole**k for k in range(order)}
        terms += [
            (k + power, share * coefficient_at_zero(rest, sign, power))
            for k, share in factor.items()
            for power in range(order - k)
        ]
    return accumulated(terms)


def large_argument_terms(word: Indices, order: int) -> dict[tuple[bool, int, int], Expr]:
    """The large-N series of the harmonic sum S(word; N) through N**-order, as a dict.

    The key (a, j, k) stands for sign**a log(N)**j / N**k, where the sign stands for (-1)**N.
    """
    return accumulated(
        (
            (is_alternating(word[:i]), power, k),
            Rational(c) * comb(j, power) * EulerGamma ** (j - power) * sum_constant(word[i:]),
        )
        for i in range(len(word) + 1)
        for j, row in enumerate(tail(word[:i], order))
        for k, c in enumerate(row)
        if c
        for power in range(j + 1)
    )
