"""Sequences made of nested sums: their products, shifts and partial sums.

A word is a tuple of letters (m, x), and stands for the sequence

    Z(N; word) = sum over N > i1 > ... > ik > 0 of x1**i1 / i1**m1 ... xk**ik / ik**mk.

A term (b, c, p, word) is b**N (N + c)**-p Z(N; word), with c = 0 unless p > 0. Their linear
combinations are closed under the three operations: Moch, Uwer and Weinzierl, J. Math. Phys. 43
(2002) 3363. The coefficients may be numbers or formulas.
"""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import lru_cache
from heapq import heappop, heappush
from itertools import count
from math import comb
from typing import Any, Protocol

from ..errors import TooLargeError
from .collecting import accumulated
from .limits import check_terms
from .partial_fractions import fraction_product, power_of_linear
from .stuffle import stuffle

# Two sums of depth 8 give up to 265,729 words; two of depth 9 would pass `MAX_TERMS`.
MAX_DEPTH = 16


class Base(Protocol):
    """The base x of a power x**N in a nested sum. Equal bases must be one object."""

    is_one: bool

    def __hash__(self) -> int: ...

    def __mul__(self, other: Any) -> Any: ...

    def power(self, exponent: int) -> Any:
        """x**exponent, as a coefficient."""

    def geometric_factor(self) -> Any:
        """1/(x - 1), as a coefficient."""


SumWord = tuple[tuple[int, Base], ...]
# (b, c, p, word) stands for b**N (N + c)**-p Z(N; word).
SequenceTerm = tuple[Base, int, int, SumWord]


def check_depth(depth: int) -> None:
    """Raise `TooLargeError` for a product of nested sums deeper than `MAX_DEPTH`."""
    if depth > MAX_DEPTH:
        raise TooLargeError(f"a product of sums has the depth {depth}; the limit is {MAX_DEPTH}")


class LinearCombination:
    """A linear combination of basis elements, the keys, whose product a subclass defines.

    The integer 0 may stand for the empty combination.
    """

    __slots__ = ("terms",)

    def __init__(self, pairs: Iterable[tuple[Any, Any]] = ()) -> None:
        self.terms = accumulated(pairs)

    @staticmethod
    def key_product(left: Any, right: Any) -> Iterable[tuple[Any, Any]]:
        """The product of two keys, as pairs (key, coefficient). A subclass defines it."""
        raise NotImplementedError

    def __bool__(self) -> bool:
        return bool(self.terms)

    def __add__(self, other: Any) -> Any:
        return type(self)([*self.terms.items(), *other.terms.items()]) if other else self

    def __mul__(self, other: Any) -> Any:
        if not isinstance(other, LinearCombination):
            return type(self)((key, c * other) for key, c in self.terms.items())
        check_terms(len(self.terms) * len(other.terms), "a product")
        return type(self)(
            (key, product * factor)
            for left, a in self.terms.items()
            for right, b in other.terms.items()
            for product in [a * b]
            for key, factor in self.key_product(left, right)
        )

    __radd__, __rmul__ = __add__, __mul__


class NestedSums(LinearCombination):
    """A sequence in N: a linear combination of terms b**N (N + c)**-p Z(N; word).

    It holds for those N > 0 that lie beyond all its poles.
    """

    @staticmethod
    def key_product(left: SequenceTerm, right: SequenceTerm) -> Iterator[tuple[SequenceTerm, Any]]:
        base = left[0] * right[0]
        for shift, power, factor in _partial_fractions(*left[1:3], *right[1:3]):
            for word, times in sum_product(left[3], right[3]).items():
                yield (base, shift, power, word), factor * times

    def shifted(self, steps: int) -> "NestedSums":
        """The sequence at N + steps."""
        result, step = self, _at_next if steps > 0 else _at_previous
        for _ in range(abs(steps)):
            result = NestedSums(
                (new, c * factor) for term, c in result.terms.items() for new, factor in step(term)
            )
        return result

    def antidifference(self, one: Base) -> "NestedSums":
        """A sequence T with T(N + 1) - T(N) equal to this one.

        Summation by parts removes one term at a time. It leaves shorter words, poles nearer to 0
        and lower powers of N, so in that order each term comes up once.
        """
        pending: dict[SequenceTerm, Any] = {}
        queue: list[tuple[int, int, int, int, SequenceTerm]] = []
        ties, found = count(), []

        def add(term: SequenceTerm, coefficient: Any) -> None:
            if term in pending:
                pending[term] += coefficient
            else:
                pending[term] = coefficient
                heappush(queue, (-len(term[3]), -abs(term[1]), term[2], next(ties), term))

        for item in self.terms.items():
            add(*item)
        while queue:
            term = heappop(queue)[-1]
            base, shift, power, word = term
            if not (coefficient := pending.pop(term)):
                continue
            if shift == 0 and power > 0:
                found.append(((one, 0, 0, ((power, base), *word)), coefficient))
                continue
            part, factor = _leading_antidifference(term)
            coefficient *= factor
            found.append((part, coefficient))
            # What the difference of that part has besides the term itself is still to be summed.
            for other, weight in accumulated([(part, -1), *_at_next(part)]).items():
                if other != term:
                    add(other, coefficient * -weight)
        return NestedSums(found)

    def at(self, point: int) -> Any:
        """The value at N = point."""
        values = _word_values({term[3] for term in self.terms}, point)
        by_word = accumulated(
            ((base, word), c * Fraction(point + shift) ** -power)
            for (base, shift, power, word), c in self.terms.items()
            if values[word]
        )
        return sum(c * (base.power(point) * values[word]) for (base, word), c in by_word.items())


@lru_cache(maxsize=1 << 14)
def sum_product(left: SumWord, right: SumWord) -> dict[SumWord, int]:
    """The stuffle product Z(N; left) Z(N; right), as a combination of words."""
    if not left or not right:
        return {left or right: 1}
    check_depth(len(left) + len(right))
    return stuffle(left, right, lambda a, b: (a[0] + b[0], a[1] * b[1]))


def _leading_antidifference(term: SequenceTerm) -> tuple[SequenceTerm, Any]:
    """A term T and a factor f such that f (T(N + 1) - T(N)) is `term` plus simpler terms."""
    base, shift, power, word = term
    if shift > 0:
        return (base, shift - 1, power, word), base.power(-1)
    if shift < 0:
        return term, -1
    if base.is_one:
        return (base, 0, power - 1, word), Fraction(1, 1 - power)
    return term, base.geometric_factor()


def _at_next(term: SequenceTerm) -> Iterator[tuple[SequenceTerm, Any]]:
    """The term at N + 1, by Z(N + 1; (m, x) rest) = Z(N; (m, x) rest) + x**N N**-m Z(N; rest)."""
    base, shift, power, word = term
    value = base.power(1)
    for c, p, factor in _monomials(shift + 1, power):
        yield (base, c, p, word), value * factor
    if word:
        m, x = word[0]
        for c, p, factor in _partial_fractions(shift + 1, power, 0, m):
            yield (base * x, c, p, word[1:]), value * factor


def _at_previous(term: SequenceTerm) -> Iterator[tuple[SequenceTerm, Any]]:
    """The term at N - 1, as pairs (term at N, coefficient).

    The rule of `_at_next` is applied to each letter in turn.
    """
    base, shift, power, word = term
    weight = 0
    for i in range(len(word) + 1):
        if i:
            weight, base = weight + word[i - 1][0], base * word[i - 1][1]
        for c, p, factor in _partial_fractions(shift - 1, power, -1, weight):
            yield (base, c, p, word[i:]), base.power(-1) * (factor * (-1) ** i)


def _monomials(shift: int, power: int) -> list[tuple[int, int, Any]]:
    """(N + shift)**-power as a sum of k (N + c)**-p, in triples (c, p, k).

    A polynomial is multiplied out.
    """
    if power > 0 or shift == 0:
        return [(shift, power, 1)]
    return [(0, -k, comb(-power, k) * shift ** (-power - k)) for k in range(1 - power)]


@lru_cache(maxsize=1 << 14)
def _partial_fractions(a: int, p: int, b: int, q: int) -> list[tuple[int, int, Any]]:
    """(N + a)**-p (N + b)**-q in partial fractions k (N + c)**-m, as triples (c, m, k)."""
    return [
        (-pole, order, m * n * share)
        for left, m in power_of_linear(-a, -p).items()
        for right, n in power_of_linear(-b, -q).items()
        for (pole, order), share in fraction_product(left, right).items()
    ]


def _word_values(words: Iterable[SumWord], point: int) -> dict[SumWord, Any]:
    """The values Z(point; word) of these words and of all their suffixes."""
    suffixes = sorted({word[i:] for word in words for i in range(len(word))}, key=len, reverse=True)
    values: dict[SumWord, Any] = {(): 1} | dict.fromkeys(suffixes, 0)
    for i in range(1, point):
        for word in suffixes:
            if rest := values[word[1:]]:
                m, x = word[0]
                values[word] += rest * (x.power(i) * Fraction(1, i**m))
    return values
