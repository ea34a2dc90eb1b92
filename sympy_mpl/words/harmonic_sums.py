"""The algebra of harmonic sums: exact values, products, shifts and the series at large N.

S(m, rest; N) is the sum over i = 1..N of sign(m)**i / i**|m| * S(rest; i). Away from the integers
a `sign`, 1 or -1, stands for (-1)**N, and flips with each unit shift of N.

At large N a sum splits as S(word; N) = sum over word = u v of t(u; N) C(v). The tail t(u; N) is a
series in 1/N and L = log(N) + EulerGamma without a constant term, times the sign if u is
alternating. The constant C(v) is the sum to infinity, with L set to 0 in it.
"""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import lru_cache
from math import factorial, lcm
from operator import floordiv, truediv
from typing import Any

from ..errors import TooLargeError
from .collecting import accumulated
from .partial_fractions import UNIT, PartialFraction, fraction_product
from .products import stuffle_all

Indices = tuple[int, ...]
# A combination of partial fractions in N, each times a sum at N.
SumTerms = dict[tuple[PartialFraction, Indices], Any]

MAX_SHIFT = 100  # the work grows faster than its square


def is_alternating(word: Indices) -> bool:
    """Whether the word has an odd number of negative indices."""
    return sum(m < 0 for m in word) % 2 == 1


def sum_weight(word: Indices) -> int:
    return sum(map(abs, word))


def suffixes(words: Iterable[Indices]) -> list[Indices]:
    """All the suffixes of the words, the empty one too, from the shortest to the longest."""
    found = {word[i:] for word in words for i in range(len(word) + 1)}
    return sorted(found, key=lambda word: (len(word), word))


def joined(a: int, b: int) -> int:
    """The index into which two indices of harmonic sums merge in the stuffle product."""
    return (abs(a) + abs(b)) * (1 if a * b > 0 else -1)


def harmonic_product(words: Sequence[Indices]) -> dict[Indices, int]:
    """The product of harmonic sums at one N, as {indices of a sum: coefficient}."""
    depth = sum(map(len, words))
    return {w: n * (-1) ** (depth - len(w)) for w, n in stuffle_all(words, joined).items()}


def exact_sum(word: Indices, n: int) -> Fraction:
    """The harmonic sum S(word; n), exactly, for an integer n >= 0."""
    unit = lcm(*range(1, n + 1)) ** sum_weight(word)  # which makes every division exact
    return Fraction(scaled_sums(word, n, unit)[0], unit)


def scaled_sums(word: Indices, n: int, unit: int) -> list[int]:
    """unit times the harmonic sum S(word[j:]; n), for each j, with every division rounded down."""
    values = [0] * len(word) + [unit]
    levels = list(enumerate(word))[::-1]
    for i in range(1, n + 1):
        for j, m in levels:
            term = values[j + 1] // i ** abs(m)
            values[j] += -term if m < 0 and i % 2 else term
    return values


@lru_cache(maxsize=1 << 15)
def shifted(word: Indices, steps: int, sign: int) -> SumTerms:
    """The harmonic sum S(word; N + steps) in terms of sums at N; `sign` stands for (-1)**N.

    The result maps (partial fraction in N, indices of a sum) to a coefficient.
    """
    if not word or not steps:
        return {(UNIT, word): 1}
    if abs(steps) > MAX_SHIFT:
        raise TooLargeError(f"a shift of N by {steps} is past the limit of {MAX_SHIFT}")
    direction = 1 if steps > 0 else -1
    top = max(steps, steps - direction)  # the sums at N + top and N + top - 1 differ by one term
    factor = direction * (1 if word[0] > 0 else -sign if top % 2 else sign)
    last_term = (
        ((new, rest), factor * c * share)
        for (fraction, rest), c in shifted(word[1:], top, sign).items()
        for new, share in fraction_product(fraction, (-top, abs(word[0]))).items()
    )
    return accumulated([*shifted(word, steps - direction, sign).items(), *last_term])


@lru_cache(maxsize=1 << 12)
def tail(word: Indices, order: int, bits: int | None = None) -> list[list[Any]]:
    """The large-N series of the harmonic sum S(word; N), if all sums' constant terms are set to 0.

    Entry [j][k] is the coefficient of (log(N) + EulerGamma)**j / N**k. A factor (-1)**N is left
    out.

    The entries reach k = order. They are Fractions, or with `bits` integers in units of 2**-bits.
    """
    unit, divided = (Fraction(1), truediv) if bits is None else (1 << bits, floordiv)
    zero, length = unit * 0, order + 2
    if not word:
        return [[unit] + [zero] * order]
    padding = [zero] * min(abs(word[0]), length)
    term = [(padding + row)[:length] for row in tail(word[1:], order, bits)]
    # The formula of Euler and Maclaurin sums the term; Boole's, without an integral, alternates.
    total = [[divided(c, 2) for c in row] for row in term] + [[zero] * length]
    if not is_alternating(word):
        for j, row in enumerate(term, 1):
            total[j][0] += divided(row[1], j)
        for k in range(2, length):
            integral = zero
            for j in reversed(range(len(term))):
                integral = divided((j + 1) * integral - term[j][k], k - 1)
                total[j][k - 1] += integral
    start = min(sum_weight(word) - len(word) + 1, length)  # lower powers of 1/N do not occur
    derivative = _derivative([row[start:] for row in term], start)
    for n, weight in enumerate(_bernoulli_weights(order // 2), 1):
        start += 1
        p, q = weight.numerator * (4**n - 1 if is_alternating(word) else 1), weight.denominator
        for row, part in zip(total, derivative):
            row[start:] = [a + divided(b * p, q) for a, b in zip(row[start:], part)]
        derivative = _derivative(_derivative(derivative, start), start + 1)
        start += 1
    total = [row[:-1] for row in total]
    while len(total) > 1 and not any(total[-1]):
        total.pop()
    return total


def _derivative(rows: list[list[Any]], start: int) -> list[list[Any]]:
    """d/dN of a series whose rows begin at 1/N**start. The result begins one power later."""
    powers = range(start, start + len(rows[0]) - 1)
    lower = [
        [j * b - k * a for k, a, b in zip(powers, row, above)]
        for j, (row, above) in enumerate(zip(rows, rows[1:]), 1)
    ]
    return [*lower, [-k * a for k, a in zip(powers, rows[-1])]]


@lru_cache(maxsize=64)
def _bernoulli_weights(count: int) -> list[Fraction]:
    """B(2n) / (2n)! for n = 1..count, from the tangent numbers (Brent and Harvey, 2011)."""
    tangents = [factorial(k) for k in range(count)]
    for k in range(1, count):
        for j in range(k, count):
            tangents[j] = (j - k) * tangents[j - 1] + (j - k + 2) * tangents[j]
    return [
        Fraction(-((-1) ** n) * tangent, 4**n * (4**n - 1) * factorial(2 * n - 1))
        for n, tangent in enumerate(tangents, 1)
    ]
