"""The asymptotic expansion of nested sums for large N, and their limits.

With L = log(N) + EulerGamma, a sum splits as Z(N; word) = sum over word = u v of t(N; u) C(v).
The tail t(N; u) is a formal series in 1/N and L without a constant term, times the N-th power of
the product of the bases in u. The constant C(v) is the sum to infinity, with L set to 0 in it.
"""

from collections import defaultdict
from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple

from .collecting import accumulated
from .nested_sums import Base, NestedSums, SumWord, sum_product

# (k, j) stands for N**-k L**j.
Tail = dict[tuple[int, int], Any]
# A linear combination of the constants C(word).
Constants = dict[SumWord, Any]


class Asymptotics(NamedTuple):
    """The terms of a sequence of nested sums that do not tend to 0 as N grows.

    Each coefficient is a combination of regularised sums to infinity.
    """

    # (b, k, j) stands for b**N N**k L**j with |b| = 1. The limit, if there is one, is (1, 0, 0).
    powers: dict[tuple[Base, int, int], Constants]
    # The coefficients of linearly independent sequences that grow exponentially.
    exponentials: list[Constants]


def asymptotics(sequence: NestedSums, size: Callable[[Base], int]) -> Asymptotics:
    """The parts of the sequence that survive as N grows. `size(b)` is the sign of |b| - 1."""
    powers, exponentials = defaultdict(list), defaultdict(list)
    for (base, shift, power, word), c in sequence.terms.items():
        for i in range(len(word) + 1):
            if i:
                base = base * word[i - 1][1]
            if size(base) > 0:
                exponentials[base, shift, power, word[:i]].append((word[i:], c))
            elif size(base) == 0 and power <= 0:
                for (k, j), factor in _tail(word[:i], -power).items():
                    powers[base, -power - k, j].append((word[i:], c * factor))
    return Asymptotics(
        {key: accumulated(pairs) for key, pairs in powers.items()},
        [accumulated(pairs) for pairs in exponentials.values()],
    )


def convergent(constants: Constants) -> Constants:
    """A combination of regularised nested sums to infinity, rewritten in convergent ones.

    Those are the words that do not begin with the letter (1, 1).
    """
    return accumulated(
        (new, c * factor) for word, c in constants.items() for new, factor in _finite(word).items()
    )


@lru_cache(maxsize=1 << 12)
def _finite(word: SumWord) -> Constants:
    """One regularised sum to infinity as a combination of convergent ones."""
    if not word or word[0][0] > 1 or not word[0][1].is_one:
        return {word: 1}
    # C of the first letter is 0, and so is its product with the rest, which holds the word.
    product = sum_product(word[:1], word[1:])
    return convergent({w: Fraction(-n, product[word]) for w, n in product.items() if w != word})


@lru_cache(maxsize=1 << 12)
def _tail(word: SumWord, order: int) -> Tail:
    """The large-N series t(N; word) of a nested sum through N**-order, with all constants 0.

    The key (k, j) stands for N**-k (log(N) + EulerGamma)**j.

    It is solved term by term from t(N + 1) - t(N) = x**N N**-m t(N; rest).
    """
    if not word:
        return {(0, 0): 1}
    m, base = word[0]
    for _, x in word[1:]:
        base = base * x
    last = order + base.is_one
    rest = {(k + m, j): c for (k, j), c in _tail(word[1:], order).items() if k + m <= last}
    tail: Tail = {}
    while rest:
        k, j = leading = min(rest, key=lambda key: (key[0], -key[1]))
        if not base.is_one:
            part, factor = (k, j), base.geometric_factor()
        elif k == 1:
            part, factor = (0, j + 1), Fraction(1, j + 1)
        else:
            part, factor = (k - 1, j), Fraction(1, 1 - k)
        tail[part] = c = rest[leading] * factor
        later = [(key, c * base.power(1) * -step) for key, step in _increment(part, last).items()]
        rest = accumulated(pair for pair in (*rest.items(), *later) if pair[0] != leading)
    return tail


def _increment(monomial: tuple[int, int], order: int) -> Tail:
    """f(N + 1) - f(N) through N**-order, for the monomial (k, j): f = N**-k L**j.

    L is log(N) + EulerGamma. The difference is found by Taylor's series.
    """
    derivative: Tail = {monomial: 1}
    increment: Tail = {}
    for n in range(1, order - monomial[0] + 1):
        derivative = accumulated(
            pair
            for (k, j), c in derivative.items()
            for pair in (((k + 1, j), c * Fraction(-k, n)), ((k + 1, j - 1), c * Fraction(j, n)))
        )
        increment |= derivative
    return increment
