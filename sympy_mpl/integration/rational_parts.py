"""Primitives of rational functions times words in one variable."""

from collections import Counter
from collections.abc import Callable, Iterator
from functools import cache

from sympy import Symbol

from ..fibration.combinations import (
    Combination,
    add_multiple,
    add_term,
    with_independent_polynomials,
)
from ..fibration.engine import Fibration
from ..fibration.integral_table import PathLetter, PathWord
from ..fibration.regime import Regime
from ..polys.dicts import Polynomial
from ..polys.fractions import RationalFunction
from ..polys.rings import rational
from ..polys.roots import UnsplitPolynomial
from ..words.limits import MAX_TERMS

# (x - point)**n. Where n is not negative, the point is 0.
PointPower = tuple[RationalFunction, int]
# The coefficient of each (x - point)**n G(word, x).
WordTerms = dict[tuple[PathWord, RationalFunction, int], Combination]


def terms_of(
    integrand: Combination, x: Symbol, fibration: Fibration, most: int = MAX_TERMS
) -> WordTerms:
    """The integrand as a sum of terms (x - point)**n G(word, x), at `most` so many."""
    fractions = cache(_PartialFractions(x, fibration.regime).of)
    field, level = fibration.field, fibration.variables.index(x) + 1
    terms: WordTerms = {}

    def add(word: PathWord, coefficient: RationalFunction, part: Polynomial) -> bool:
        """Add the partial fractions of a term; False if its denominator does not split."""
        try:
            for power, c in fractions(coefficient):
                add_term(terms.setdefault((word, *power), {}), c, part)
        except UnsplitPolynomial:
            return False
        return True

    for word, combination in fibration.words(integrand, x, most):
        unsplit: Combination = {}
        for coefficient, part in with_independent_polynomials(combination, field, False).items():
            if not add(word, coefficient, part):
                unsplit[coefficient] = part
        # A factor that does not split must cancel, between the fractions or within a polynomial.
        for coefficient, part in with_independent_polynomials(unsplit, field).items():
            if not add(word, coefficient, part) and not fibration.vanishes(
                {coefficient: part}, level
            ):
                fractions(coefficient)  # raises the error that names the factor
    return terms


class _PartialFractions:
    """The partial fraction decomposition in x, found from Laurent series at each pole."""

    def __init__(self, x: Symbol, regime: Regime) -> None:
        self._x, self._regime, self._field = x, regime, regime.field

    def of(self, value: RationalFunction) -> list[tuple[PointPower, RationalFunction]]:
        """The rational function as terms (x - point)**n, each with its coefficient."""
        field, x = self._field, self._x
        numerator, denominator = field.fraction(value, x)
        orders: Counter[RationalFunction] = Counter()
        for factor, n in denominator.items():
            orders.update({root: m * n for root, m in self._regime.roots(factor, x).items()})
        parts: list[tuple[PointPower, RationalFunction]] = []
        if (degree := field.degree(numerator, x) - orders.total()) >= 0:
            far = [(field.coefficients(factor, x)[::-1], n) for factor, n in denominator.items()]
            series = self._quotient(field.coefficients(numerator, x)[::-1], far, degree + 1)
            parts += [((field.zero, degree - k), c) for k, c in enumerate(series)]
        for point, order in orders.items():
            near = []
            for factor, n in denominator.items():
                zeros = self._regime.roots(factor, x).get(point, 0)
                near.append((field.taylor(factor, x, point, zeros + order)[zeros:], n))
            series = self._quotient(field.taylor(numerator, x, point, order), near, order)
            parts += [((point, k - order), c) for k, c in enumerate(series)]
        return [(power, c) for power, c in parts if c is not field.zero]

    def _quotient(
        self,
        numerator: list[RationalFunction],
        denominator: list[tuple[list[RationalFunction], int]],
        count: int,
    ) -> list[RationalFunction]:
        """The first `count` coefficients of one power series divided by powers of others."""
        field = self._field
        # The constant terms are divided out last: they would lengthen every product.
        series = [field.one] + [field.zero] * (count - 1)
        for factor, n in denominator if count > 1 else ():
            series = self._product(series, self._power([c / factor[0] for c in factor], -n, count))
        series = self._product(series, numerator)
        for factor, n in denominator:
            series = [c * factor[0] ** -n for c in series]
        return series

    def _power(self, series: list[RationalFunction], n: int, count: int) -> list[RationalFunction]:
        """The first `count` coefficients of g = f**n for a series f = 1 + ..., by g' f = n f' g."""
        power = [self._field.one]
        for k in range(1, count):
            steps = range(1, min(k + 1, len(series)))
            terms = ((rational(j * (n + 1) - k, k), series[j] * power[k - j]) for j in steps)
            power.append(self._field.combination(terms))
        return power

    def _product(
        self, left: list[RationalFunction], right: list[RationalFunction]
    ) -> list[RationalFunction]:
        """The product of two power series, to the length of the first."""
        return [
            self._field.combination((1, a * b) for a, b in zip(left[k::-1], right))
            for k in range(len(left))
        ]


def primitive(terms: WordTerms, letter_at: Callable[[RationalFunction], PathLetter]) -> WordTerms:
    """A primitive of the terms. `letter_at` gives the letter, with its side, for a pole.

    A simple pole adds a letter to the word. Any other power goes by parts, which takes one away.
    """
    pending: list[WordTerms] = [
        {} for _ in range(max((len(key[0]) for key in terms), default=0) + 1)
    ]
    for key, combination in terms.items():
        pending[len(key[0])][key] = combination
    divided = cache(lambda *poles: list(_divided(*poles)))
    result: WordTerms = {}
    while pending:
        for (word, point, n), combination in pending.pop().items():
            field = point.field
            if not (combination := with_independent_polynomials(combination, field, False)):
                continue
            if n == -1:
                letter = word[0] if word and word[0].point is point else letter_at(point)
                key, number = ((letter, *word), field.zero, 0), 1
            else:
                key, number = (word, point, n + 1), rational(1, n + 1)
                for (pole, k), factor in divided(point, n + 1, word[0].point) if word else ():
                    lower = pending[-1].setdefault((word[1:], pole, k), {})
                    add_multiple(lower, combination, factor, -number)
            add_multiple(result.setdefault(key, {}), combination, field.one, number)
    return result


def _divided(
    point: RationalFunction, n: int, pole: RationalFunction
) -> Iterator[tuple[PointPower, RationalFunction]]:
    """The partial fractions of (x - point)**n / (x - pole)."""
    if point is pole:
        yield (point, n - 1), point.field.one
        return
    gap = pole - point
    yield (pole, -1), gap**n
    for k in range(n) if n > 0 else range(n, 0):
        yield (point, k), gap ** (n - 1 - k) * (1 if n > 0 else -1)
