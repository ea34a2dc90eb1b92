"""The derivative of a whole sum in one variable, and its limit at 0: the engine's inner loops."""

from collections import Counter
from collections.abc import Callable
from math import factorial, prod
from random import Random
from typing import Any

from sympy import Symbol

from ..errors import TooLargeError
from ..polys.dicts import ONE, Monomial, Polynomial, add_scaled, times
from ..polys.fractions import RationalFunction
from .combinations import Combination, size
from .integral_table import IntegralTable, PathLetter

# Terms of a derivative: count * product * dlog(x - letter), or dlog(polynomial) if it has no roots.
DerivativeTerms = list[tuple[PathLetter | RationalFunction, Monomial, int]]

# Below this weight, the words of a product are too few to be worth an estimate.
_PROBED_WEIGHT = 10
# The number of random descents. The estimate need only have the right order of magnitude.
_PROBES = 48


class Differentiator:
    """Differentiates polynomials in integrals by x, and takes their limits at x = 0.

    The derivative and the limit of each monomial are found once.
    """

    def __init__(
        self,
        table: IntegralTable,
        x: Symbol,
        derivative_terms: Callable[[int, Symbol], DerivativeTerms],
        limit: Callable[[int, Symbol], Polynomial],
    ) -> None:
        """`derivative_terms` and `limit` are the two operations on a single integral."""
        self._indeterminates, self._one, self._x = table.indeterminates, table.field.one, x
        self._derivative_of_integral, self._limit_of_integral = derivative_terms, limit
        self._derivative_terms = _Memo(self._derivative_of_product)
        self._limits = _Memo(self._limit_of_product)

    def _derivative_of_product(self, product: Monomial) -> DerivativeTerms:
        if len(product) == 1:
            moves = self._x in self._indeterminates[product[0]].symbols
            return self._derivative_of_integral(product[0], self._x) if moves else []
        return [
            (letter, tuple(sorted(product[:k] + product[k + 1 :] + rest)), n * product.count(index))
            for k, index in enumerate(product)
            if k == product.index(index)
            for letter, rest, n in self._derivative_terms[index,]
        ]

    def _limit_of_product(self, product: Monomial) -> Polynomial:
        if len(product) == 1:
            moves = self._x in self._indeterminates[product[0]].symbols
            return self._limit_of_integral(product[0], self._x) if moves else {product: 1}
        value = ONE
        for index in product:
            value = times(value, self._limits[index,])
        return value

    def derivative(self, node: Combination) -> dict[Any, Combination]:
        """The derivative, as the coefficient of 1/(x - a) for each letter a."""
        children: dict[Any, Combination] = {}
        for coefficient, part in node.items():
            sums: dict[Any, Polynomial] = _Memo(lambda _: {})
            for product, n in part.items():
                for letter, rest, count in self._derivative_terms[product]:
                    child = sums[letter]
                    child[rest] = child.get(rest, 0) + n * count
            for letter, child in sums.items():
                if child := {product: n for product, n in child.items() if n}:
                    children.setdefault(letter, {})[coefficient] = child
        return children

    def limit(self, part: Polynomial) -> Polynomial:
        """The limit at x = 0, with log(x) set to 0."""
        total: Polynomial = {}
        for product, n in part.items():
            add_scaled(total, self._limits[product], n)
        return total

    def check_estimate(self, combination: Combination, most: int) -> None:
        """Refuse a product of high weight whose words are too many to write.

        Their number is estimated from random descents through its derivatives, as in D. Knuth,
        *Estimating the efficiency of backtrack programs*, Math. Comp. 29 (1975) 121.
        """
        weights = {
            product: sum(
                len(p.word) for k in product if self._x in (p := self._indeterminates[k]).symbols
            )
            for part in combination.values()
            for product in part
        }
        if max(weights.values(), default=0) < _PROBED_WEIGHT:
            return
        heaviest = max(weights, key=lambda product: (weights[product], self._shuffles(product)))
        # One product is quick to probe. The whole sum is probed if all of them might be too many.
        words = self._probe({self._one: {heaviest: 1}}, most)
        if words * len(weights) > most:
            self._probe(combination, most)

    def _shuffles(self, product: Monomial) -> int:
        """The number of ways to interleave the factors' words, where equal factors count once."""
        lengths = [len(self._indeterminates[k].word) for k in product]
        symmetries = prod(map(factorial, [*lengths, *Counter(product).values()]))
        return factorial(sum(lengths)) // symmetries

    def _probe(self, combination: Combination, most: int) -> int:
        """A random estimate of how many words a sum has in the fibration basis; refuses over
        `most`.
        """
        random, total = Random(0), 0
        for _ in range(_PROBES):
            node, words = combination, 1
            while size(node) < _PROBES**2 and (children := list(self.derivative(node).values())):
                node, words = random.choice(children), words * len(children)
            total += words
            check_word_count(total // _PROBES, most)
        return total // _PROBES


class _Memo(dict[Any, Any]):
    """A dictionary that computes a missing value: a cache that is quicker than a call."""

    def __init__(self, compute: Callable[[Any], Any]) -> None:
        self._compute = compute

    def __missing__(self, key: Any) -> Any:
        value = self[key] = self._compute(key)
        return value


def check_word_count(count: int, most: int) -> None:
    """Refuse a result with more than `most` words."""
    if count > most:
        raise TooLargeError(
            f"the change to a fibration basis would have at least {count} terms; "
            f"the limit is {most}"
        )
