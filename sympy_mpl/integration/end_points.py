"""An integrand and its primitive at an end of the range: 0, 1 or infinity.

Series are in s, which is x, 1 - x or 1/x.
"""

from collections.abc import Callable
from functools import cache
from typing import Any

from sympy import Expr, Symbol, binomial, oo

from ..fibration.combinations import (
    Combination,
    add_multiple,
    add_term,
    with_independent_polynomials,
)
from ..fibration.engine import Fibration
from ..fibration.integral_table import PathWord
from ..polys.dicts import ONE, Polynomial, times
from ..polys.fractions import RationalFunction
from ..words.series import Series, expand_word
from .rational_parts import WordTerms


class EndPoint:
    """Series at one limit of integration, which test convergence and give a primitive's limit.

    They are in s and log(s), where s is x, 1 - x or 1/x for the limit 0, 1 or infinity.

    `constant` gives the regularised G(word, end), if that is to differ from the engine's own.
    """

    def __init__(
        self,
        fibration: Fibration,
        x: Symbol,
        end: Expr,
        constant: Callable[[PathWord], Polynomial] | None = None,
    ) -> None:
        self._fibration, self._field, self._x, self._end = fibration, fibration.field, x, end
        self._point = None if end is oo else self._field.value(end)
        self._constant = constant or (lambda word: fibration.integral(word, end))
        self._heads: dict[tuple[tuple[RationalFunction, ...], int], Series] = {}

    def is_integrable(self, integrand: WordTerms) -> bool:
        """Whether every term of the integrand that would diverge at this end cancels."""
        series = self._series(integrand, 1 if self._end is oo else -1, lambda *_: True)
        level = self._fibration.variables.index(self._x) + 1
        return all(self._fibration.vanishes(c, level) for c in series.values())

    def value(self, primitive: WordTerms) -> Combination:
        """The limit of the primitive of an integrand that `is_integrable`."""
        return self._series(primitive, 0, lambda *key: key == (0, 0)).get((0, 0), {})

    def _series(
        self, terms: WordTerms, highest: int, is_wanted: Callable[[int, int], bool]
    ) -> dict[tuple[int, int], Combination]:
        """The expansion of the terms at the end point, as {(n, k): coefficient of s**n log(s)**k}.

        s is the variable that vanishes there, and n goes up to `highest`.
        """
        powers = cache(lambda point, n: self._power_series(point, n, highest))
        by_word: dict[tuple[PathWord, int], Combination] = {}
        for (word, point, n), combination in terms.items():
            for order, c in powers(point, n):
                add_multiple(by_word.setdefault((word, order), {}), combination, c)
        series: dict[tuple[int, int], Combination] = {}
        while by_word:
            (word, lowest), combination = by_word.popitem()
            combination = with_independent_polynomials(combination, self._field, False)
            # The head of a word is taken from the end point on, and has no constant term.
            has_heads = lowest < highest or is_wanted(highest, 1)
            splits = range(len(word) + 1 if has_heads else 1) if self._end else [len(word)]
            for split in splits if combination else ():
                head = self._head(tuple(a.point for a in word[:split]), highest - lowest)
                if not head:
                    break
                for (power, logs), c in head.items():
                    if is_wanted(lowest + int(power), logs):
                        total = series.setdefault((lowest + int(power), logs), {})
                        tail = self._constant(word[split:]) if word[split:] else ONE
                        for coefficient, part in combination.items():
                            add_term(total, coefficient * c, times(part, tail))
        return series

    def _power_series(
        self, point: RationalFunction, n: int, highest: int
    ) -> list[tuple[int, RationalFunction]]:
        """The terms (order, coefficient) of (x - point)**n, up to the highest order."""
        if self._point is None:
            terms = [(k - n, (-point) ** k * binomial(n, k)) for k in range(n + highest + 1)]
        elif point is self._point:
            terms = [(n, self._field.minus_one**n if self._end else self._field.one)]
        else:
            terms = [(0, (self._point - point) ** n)]
        return [(k, c) for k, c in terms if k <= highest and c is not self._field.zero]

    def _head(self, word: tuple[RationalFunction, ...], order: int) -> Series:
        """The series of the iterated integral of a word from the end point to x, up to s**order."""
        field = self._field

        def rate(a: Any, b: Any) -> dict[Any, Any]:
            """s d/ds log(a - b), where None stands for x."""
            if b is not None:
                return {}
            powers = range(1, order + 1)
            if self._point is None:
                return {0: -1} | {n: -(a**n) for n in powers}
            gap = self._point - a if self._end else a
            return {0: 1} if a is self._point else {n: -(gap**-n) for n in powers}

        def total(terms: list[Any]) -> Any:
            value = field.combination((1, field.coerced(term)) for term in terms)
            return 0 if value is field.zero else value

        if (word, order) not in self._heads:
            series = expand_word(word, (self._end, None), rate, lambda _: 0, order, total)
            self._heads[word, order] = series
        return self._heads[word, order]
