"""Combinations of infinite nested sums as functions, with the constants among them reduced."""

from collections import defaultdict
from functools import cache, lru_cache
from itertools import accumulate
from math import lcm
from operator import mul
from typing import Any

import sympy
from sympy import Expr, I, pi

from ...constants import reduce_constants
from ...constants.basis import product_value
from ...constants.multiplying import constants_multiplied_out
from ...constants.zeta_table import TABLE_WEIGHTS, level_table
from ...exact.signs import (
    is_positive,
    is_real,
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
        phases = {_phases(word, 1) for word in combination} - {None}
        for word, c in combination.items():
            if (entry := _tabulated(word)) is None:
                value = self._value(word, _phases(word, -1) in phases)
                pairs += [(f, factor * c) for f, factor in value.terms.items()]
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

    def _single_value(self, word: ArgumentWord, with_conjugate: bool) -> FunctionSum:
        if with_conjugate and (value := _in_parts(word)) is not None:
            return self._ring.function_sum(value)
        sign, function = _polylogarithm(word, self._from_above)
        if all(x.value.is_number for _, x in word):
            function = reduce_constants(function)
        return self._ring.function_sum(function) * sign


def _phases(word: ArgumentWord, sign: int) -> tuple[Any, ...] | None:
    """A hashable form of a nested sum whose bases are all exponentials, or None for any other.

    With `sign` = -1 it is that of the sum with the inverse bases.
    """
    if not all(x.rest == 1 or x.rest.func is sympy.exp for _, x in word):
        return None
    return tuple((m, sign * x.turn % 1, x.rest**sign) for m, x in word)


def _in_parts(word: ArgumentWord) -> Expr | None:
    """The value of an infinite nested sum that is a classical Li or a power of log at exp(I*angle).

    It is None for any other sum, or unless the angle is a real number.

    It is written in real and imaginary parts, so that those of its conjugate cancel.
    """
    if not word or not all(m == word[0][0] == 1 and x.is_one for m, x in word[1:]):
        return None
    value = _on_unit_circle(*word[0])
    if value is None:
        return None
    return constants_multiplied_out(value ** len(word) / sympy.factorial(len(word)))


def _on_unit_circle(m: int, x: Any) -> Expr | None:
    """Li(m, x) as a Bernoulli polynomial and a Clausen function, where nothing better is known."""
    angle = 2 * pi * x.turn + (0 if x.rest == 1 else x.rest.as_base_exp()[1] / I)
    if (x.rest == 1 and 4 % x.turn.q == 0) or not (angle.is_number and is_real(angle)):
        return None
    angle -= 2 * pi * sympy.floor(angle / (2 * pi) + sympy.S.Half)
    side = 1 if is_positive(angle) else -1
    angle *= side
    known = -((2 * pi) ** m) * sympy.bernoulli(m, angle / (2 * pi)) / (2 * sympy.factorial(m))
    known = sympy.expand(known * (side * I) ** m)
    function = Li(m, sympy.exp(I * angle))
    if m == 1:
        return known - sympy.log(2 * sympy.sin(angle / 2))
    if m % 2 and x.rest == 1 and 6 % x.turn.q == 0:  # by the distribution relations
        third = (sympy.S(3) ** (1 - m) - 1) * sympy.zeta(m) / 2
        return known + third * (1 if x.turn.q == 3 else sympy.S(2) ** (1 - m) - 1)
    if m % 2:
        return known + sympy.re(function, evaluate=False)
    return known + side * I * sympy.im(function, evaluate=False)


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
    """The tabulated G(...; 1) for a nested sum at roots of unity; None if no table has it."""
    if not all(x.rest == 1 for _, x in word):
        return None
    order = lcm(*(x.turn.q for _, x in word))
    level = 6 if order == 3 else order
    indices = [m for m, _ in word]
    if sum(indices) > TABLE_WEIGHTS.get(level, 0):
        return None
    turns = (x.turn.p * level // x.turn.q for _, x in word)
    letters = (-total % level or level for total in accumulate(turns))
    return level_table(level)(expand(indices, letters, 0))
