"""Combinations of infinite nested sums as functions, with the constants among them reduced."""

from collections import defaultdict
from functools import cache, lru_cache
from itertools import accumulate
from math import gcd, lcm
from operator import mul
from typing import Any

from sympy import Expr, I

from ...constants import reduce_constants
from ...constants.basis import product_value
from ...constants.zeta_table import TABLE_WEIGHTS, level_table
from ...exact.signs import (
    is_positive,
)
from ...functions.goncharov import G
from ...functions.harmonic import H
from ...functions.li import Li
from ...polys.sparse import SparsePolynomial
from ...words.notation import compress_harmonic, expand, harmonic_sign
from ..coefficient_ring import ONE, CoefficientRing, FunctionSum
from ..coefficients import Coefficient

# A letter is an index and a `SumBase`.
ArgumentWord = tuple[tuple[int, Any], ...]

_QUARTER_TURNS = {1: 0, I: 1, -1: 2, -I: 3}


class SumValues:
    """The values of infinite nested sums, as polylogarithms and reduced constants.

    On a cut they are continuous from below, as `Li` is. `from_above` asks for the other side, and
    is for words whose inner bases are 1 and -1.
    """

    def __init__(self, ring: CoefficientRing, from_above: bool) -> None:
        self._ring, self._from_above = ring, from_above
        self._value = cache(self._single_value)

    def __call__(self, combination: dict[ArgumentWord, Any]) -> FunctionSum:
        """The value of a combination of words that converge, or do so after continuation."""
        pairs, tabulated = [], []
        for word, c in combination.items():
            if (entry := _tabulated(word)) is None:
                pairs += [(f, factor * c) for f, factor in self._value(word).terms.items()]
            else:
                tabulated.append((entry, ONE * c * (-1) ** len(word)))
        denominator = lcm(*(c.denominator for _, c in tabulated))
        by_monomial = defaultdict(list)
        for entry, c in tabulated:
            for monomial, n in c.numerators.items():
                by_monomial[monomial].append((entry, n * (denominator // c.denominator)))
        for monomial, parts in by_monomial.items():
            total = SparsePolynomial.combination(parts) / denominator
            for product, n in total.numerators.items():
                c = Coefficient({monomial: n}, total.denominator)
                value = self._ring.function_sum(product_value(product))
                pairs += [(f, factor * c) for f, factor in value.terms.items()]
        return FunctionSum(pairs)

    def _single_value(self, word: ArgumentWord) -> FunctionSum:
        sign, function = _polylogarithm(word, self._from_above)
        if all(x.value.is_number for _, x in word):
            function = reduce_constants(function)
        return self._ring.function_sum(function) * sign


def _polylogarithm(word: ArgumentWord, from_above: bool) -> tuple[int, Expr]:
    """The infinite sum of a word, as a sign and an Li, H or G."""
    indices, arguments = [m for m, _ in word], [x.value for _, x in word]
    y, *inner = arguments
    if y in (1, -1) or not all(x in (1, -1) for x in inner):
        return 1, Li(indices, arguments)
    sign, y = _without_sign(y)
    letters = expand(indices, accumulate(map(int, inner), mul, initial=sign), 0)
    if from_above and _may_be_on_cut(y):
        return (-1) ** len(word), G(letters, [-a or 1 for a in letters], y)
    return (-1) ** len(word) * harmonic_sign(letters), H(compress_harmonic(letters), y)


@lru_cache(maxsize=64)
def _without_sign(y: Expr) -> tuple[int, Expr]:
    return (-1, -y) if y.could_extract_minus_sign() else (1, y)


@lru_cache(maxsize=64)
def _may_be_on_cut(y: Expr) -> bool:
    return is_positive(y**2 - 1) is not False


def _tabulated(word: ArgumentWord) -> SparsePolynomial | None:
    """The word's G at 1 from the tables, if its bases are fourth roots of unity."""
    if not all(x.value in _QUARTER_TURNS for _, x in word):
        return None
    turns = [_QUARTER_TURNS[x.value] for _, x in word]
    level = 4 // gcd(4, *turns)
    indices = [m for m, _ in word]
    if sum(indices) > TABLE_WEIGHTS[level]:
        return None
    letters = (-total * level // 4 % level or level for total in accumulate(turns))
    return level_table(level)(expand(indices, letters, 0))
