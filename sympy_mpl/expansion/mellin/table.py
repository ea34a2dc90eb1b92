"""Mellin transforms of harmonic polylogarithms times partial fractions, and their inverses.

In x, the key (fraction, word) stands for a partial fraction times H(word, x). In N it stands for a
partial fraction times a harmonic sum. A pole at x = 1 is integrated up to 1 - y, and the powers of
1/y and log(y) are dropped; for log(1 - x)**k/(1 - x) that is the plus distribution.

The transforms go by parts, letter by letter. Each has one sum of the highest weight, so that the
inverse is a triangular elimination.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import cache
from math import perm, prod
from typing import Any

from ...constants import reduce_constants
from ...constants.basis import product_value
from ...constants.zeta_table import TABLE_WEIGHTS, level_table
from ...errors import TooLargeError, UnsupportedError
from ...functions.sum_constants import laurent_series
from ...polys.atoms import Atoms
from ...polys.sparse import SparsePolynomial
from ...words.collecting import accumulated
from ...words.harmonic_sums import Indices, shifted, sum_weight
from ...words.notation import harmonic_sign
from ...words.partial_fractions import UNIT, PartialFraction, fraction_product, power_of_linear

Key = tuple[PartialFraction, Any]
Terms = dict[Key, SparsePolynomial]
DELTA: Key = (UNIT, None)  # DiracDelta(1 - x)
ONE = SparsePolynomial.of(1)


def collected(pairs: Iterable[tuple[Any, SparsePolynomial]]) -> dict[Any, SparsePolynomial]:
    """The pairs (key, polynomial) as a dictionary, with equal keys added and zeros dropped."""
    return accumulated(pairs, lambda ps: ps[0] if len(ps) == 1 else SparsePolynomial.total(ps))


def times(terms: Terms, factor: dict[PartialFraction, Any]) -> Iterator[tuple[Key, Any]]:
    """The terms of the product with a rational function."""
    for (fraction, word), c in terms.items():
        for other, number in factor.items():
            for new, share in fraction_product(fraction, other).items():
                yield (new, word), c * (number * share)


class MellinTable:
    """Mellin transforms between harmonic polylogarithms of x and harmonic sums of N, with a cache.

    The coefficients are polynomials in `atoms`. `sign` stands for (-1)**N.
    """

    def __init__(self, atoms: Atoms, sign: int) -> None:
        self.atoms, self.sign = atoms, sign
        self._constant = cache(lambda product: atoms.read(product_value(product)))
        self._at_one, self._germ = cache(self._new_at_one), cache(self._new_germ)
        self._plain, self._of_key = cache(self._new_plain), cache(self._new_transform)

    def transform(self, terms: Terms) -> Terms:
        """The Mellin transform of terms in harmonic polylogarithms of x, as terms in harmonic sums
        of N.
        """
        return collected(
            (new, c * share) for key, c in terms.items() for new, share in self._of_key(key).items()
        )

    def inverse(self, terms: Terms) -> Terms:
        """The inverse Mellin transform of terms in harmonic sums of N, as terms in polylogarithms
        of x.
        """
        levels: dict[tuple[int, int], list[tuple[Key, SparsePolynomial]]] = defaultdict(list)
        for key, c in terms.items():
            levels[_level(key)].append((key, c))
        result = []
        while levels:
            for key, c in collected(levels.pop(max(levels))).items():
                source = _source(key)
                image = self._of_key(source)
                c = c / image[key].terms[()]
                result.append((source, c))
                for other, share in image.items():
                    if other != key:
                        levels[_level(other)].append((other, -c * share))
        return collected(result)

    def near_one(self, terms: Terms, last: int) -> dict[tuple[int, int], SparsePolynomial]:
        """The series in y = 1 - x through y**last. The key (n, j) stands for y**n log(y)**j."""
        pairs = []
        for ((pole, order), word), c in terms.items():
            for n, share in _fraction_series((pole, order), 1, last).items():
                if word is not None:
                    germ, in_y = self._germ(word, last - n).items(), -share if n % 2 else share
                    pairs += [((n + k, j), c * h * in_y) for (k, j), h in germ]
        return collected(pairs)

    def near_integer(self, terms: Terms, n: int) -> dict[int, SparsePolynomial]:
        """The poles and the constant term of a function of N at n, by the power of N - n."""
        pairs = []
        for ((pole, order), word), c in terms.items():
            needed = 1 + max(order, 0) if pole == n else 1
            for k, of_sum in laurent_series(word, n, self.sign, needed).items():
                value = c * self.atoms.read(reduce_constants(of_sum))
                factor = _fraction_series((pole, order), n, -k)
                pairs += [(k + j, value * share) for j, share in factor.items()]
        return collected(pairs)

    def _new_at_one(self, word: Indices) -> SparsePolynomial:
        """H(word, 1), with log(1 - x) set to 0."""
        level = 2 if -1 in word else 1
        if not any(word):
            return SparsePolynomial.of(int(not word))
        if len(word) > TABLE_WEIGHTS[level]:
            raise TooLargeError(
                f"the transform needs constants of weight {len(word)}, past the limit of "
                f"{TABLE_WEIGHTS[level]}"
            )
        value = level_table(level)(tuple({0: 0, 1: level, -1: 1}[a] for a in word))
        parts = ((self._constant(product), n) for product, n in value.numerators.items())
        return SparsePolynomial.combination(parts) / (harmonic_sign(word) * value.denominator)

    def _new_germ(self, word: Indices, last: int) -> dict[tuple[int, int], SparsePolynomial]:
        """The series of H(word, 1 - y), as in `near_one`."""
        pairs = [((0, 0), self._at_one(word))]
        for (k, j), c in self._germ(word[1:], last).items() if word else ():
            # The kernel is 1/y or a geometric series; n is the power of y after integrating.
            for n in [k] if word[0] == 1 else range(k + 1, last + 1):
                share = -c / (2 ** (n - k) if word[0] == -1 else 1)
                if not n:
                    pairs.append(((0, j + 1), share / (j + 1)))
                    continue
                pairs += [
                    ((n, j - i), share * Fraction((-1) ** i * perm(j, i), n ** (i + 1)))
                    for i in range(j + 1)
                ]
        return collected(pairs)

    def _new_plain(self, word: Indices) -> dict[tuple[int, int, Indices], SparsePolynomial]:
        """The transform of H(word, x). The key (e, k, v) stands for e**N S(v; N) / N**k."""
        if not word:
            return {(1, 1, ()): ONE}
        a, rest = word[0], self._plain(word[1:]).items()
        if a == 1:
            return {(1, 1, (e * k, *v)): c for (e, k, v), c in rest}
        end = self._at_one(word)
        if a == 0:
            return collected([((1, 1, ()), end), *(((e, k + 1, v), -c) for (e, k, v), c in rest)])
        sums = (((-1, 1, (-e * k, *v)), -c) for (e, k, v), c in rest)
        return collected([((1, 1, ()), end), ((-1, 1, ()), -end), *sums])

    def _new_transform(self, key: Key) -> Terms:
        (pole, order), word = key
        if key == DELTA:
            return {(UNIT, ()): ONE}
        if not pole:  # a power of x shifts N
            sign = -self.sign if order % 2 else self.sign
            return collected(
                ((new, rest), c * (number * share * (sign if e < 0 else 1)))
                for (e, k, v), c in self._plain(word).items()
                for (fraction, rest), number in shifted(v, -order, self.sign).items()
                for new, share in fraction_product(fraction, (order, k)).items()
            )
        if order > 1:
            return self._by_parts(pole, order - 1, word)
        sign = self.sign if pole < 0 else 1
        pairs = [(new, c * -pole) for new, c in self._of_key((UNIT, word)).items()]
        pairs.append(((UNIT, ()), self._at_one((pole, *word)) * -sign))
        for (e, k, v), c in self._plain(word).items():
            pairs.append(((UNIT, (pole * e * k, *v)), c * (pole * sign)))
        return collected(pairs)

    def _by_parts(self, pole: int, k: int, word: Indices) -> Terms:
        """The Mellin transform of H(word, x)/(x - pole)**(k + 1), by parts from that with the power
        k.
        """
        pairs = list(times(self._of_key(((pole, k), word)), power_of_linear(k, 1)))
        if word:
            kernel = {UNIT: -word[0], (word[0], 1): -1} if word[0] else {UNIT: 1}
            lower = collected(times({((pole, k), word[1:]): ONE}, kernel))
            pairs += self.transform(lower).items()
        if pole < 0:
            pairs.append(((UNIT, ()), -self._at_one(word) / 2**k))
        else:  # the constant term of x**N H(word, x) / (x - 1)**k at 1
            binomial: Terms = {(UNIT, ()): ONE * (-1) ** (k + 1)}
            for i in range(k + 1):
                h = self._germ(word, k).get((k - i, 0), 0)
                pairs += [(new, c * h) for new, c in binomial.items()]
                step = {(0, -1): Fraction(-1, i + 1), UNIT: Fraction(i, i + 1)}
                binomial = collected(times(binomial, step))
        return {new: c * Fraction(pole, k) for new, c in collected(pairs).items()}


def _fraction_series(fraction: PartialFraction, centre: int, last: int) -> dict[int, Fraction]:
    """The series of a partial fraction in t through (t - centre)**last, by the power."""
    pole, order = fraction
    if pole == centre:
        return {-order: Fraction(1)} if -order <= last else {}
    series, share = {}, Fraction(centre - pole) ** -order
    for n in range(last + 1):
        series[n], share = share, share * (order + n) / ((n + 1) * (pole - centre))
    return series


def _level(key: Key) -> tuple[int, int]:
    """The sort key of a term in N: the weight of its harmonic sum, and minus the order of its pole.

    In the transform of one term in x, a single term has the highest key.
    """
    (_, order), word = key
    return sum_weight(word), -order


def _source(key: Key) -> Key:
    """The term in x whose transform has this leading term."""
    (pole, order), sums = key
    if order <= 0 and not sums:
        if order:
            raise UnsupportedError(
                "F grows as a power of N, so its inverse holds a derivative of DiracDelta"
            )
        return DELTA
    # Each index gives a letter, by the signs of the indices from there on, and then zeros.
    word = [0] * (order - 1)
    for i, m in enumerate(sums):
        word += [prod(1 if n > 0 else -1 for n in sums[i:]), *[0] * (abs(m) - 1)]
    if order > 0:
        return (0, pole), tuple(word)
    return (word[0], 1 - order), tuple(word[1:])
