"""The arithmetic of rational functions, interned so that every result can be cached.

Each is a polynomial of a `Tower` over powers of irreducible polynomials. A root is moved out of a
denominator, unless the factor that holds it also holds a variable.
"""

from collections import Counter
from collections.abc import Container, Iterable
from functools import cache
from math import prod
from typing import Any

from sympy import CRootOf, Expr, Rational, Symbol

from ..errors import DivergenceError
from ..words.limits import check_terms
from .rings import Number, RingPolynomial, rational
from .sparse import terms_of_power
from .tower import Generator, Tower

# Irreducible factors with their exponents.
FactorPowers = dict["RationalFunction", int]

_NONE: frozenset[Generator] = frozenset()


class RationalFunction:
    """An element of a field: `numerator` over the product of the powers in `denominator`.

    That fraction is in lowest terms, and its factors are monic and irreducible if the `generators`,
    its irrational parts, are read as symbols. Equal functions without generators are one object.
    """

    __slots__ = ("denominator", "field", "generators", "numerator", "spelling", "symbols")

    def __init__(
        self, field: "FractionField", numerator: RingPolynomial, denominator: FactorPowers
    ) -> None:
        self.field, self.numerator, self.denominator = field, numerator, denominator
        self.spelling: Expr | None = None
        used = frozenset(x for x, n in zip(field.tower.meanings, numerator.degrees()) if n > 0)
        self.generators = _NONE
        if field.tower.generators:
            own = used.intersection(field.tower.generators)
            self.generators = own.union(*(factor.generators for factor in denominator)) or _NONE
            used = (used - own).union(*(generator.symbols for generator in own))
        self.symbols: frozenset[Expr] = used.union(*(factor.symbols for factor in denominator))

    @property
    def is_over_rationals(self) -> bool:
        """Whether all its coefficients are rational numbers."""
        return not self.generators

    @property
    def expr(self) -> Expr:
        """The function as a factored SymPy expression."""
        if self.spelling is None:
            self.spelling = self.field.written(self)
        return self.spelling

    def __add__(self, other: "RationalFunction") -> "RationalFunction":
        return self.field.combination([(1, self), (1, other)])

    def __sub__(self, other: "RationalFunction") -> "RationalFunction":
        return self.field.difference(self, other)

    def __neg__(self) -> "RationalFunction":
        return self.field.difference(self.field.zero, self)

    def __mul__(self, other: Any) -> "RationalFunction":
        return self.field.product(self, self.field.coerced(other))

    __rmul__ = __mul__

    def __truediv__(self, other: "RationalFunction") -> "RationalFunction":
        return self.field.product(self, self.field.power(other, -1))

    def __pow__(self, n: int) -> "RationalFunction":
        return self.field.power(self, n)


def as_rational(number: Any) -> Number:
    """Any fraction as a `Number`. A whole one becomes an int, which is the fastest."""
    p, q = int(number.numerator), int(number.denominator)
    return p if q == 1 else rational(p, q)


def sympy_rational(number: Number) -> Rational:
    """A `Number` as SymPy's ``Rational``."""
    return Rational(int(number.numerator), int(number.denominator))


class FractionField:
    """The fractions of the polynomials of a `Tower`, with one object for each.

    The first `variable_count` symbols are variables, and the others parameters. A method such as
    `_product` is called as `product`, through a cache.
    """

    def __init__(self, symbols: Iterable[Symbol], variable_count: int, ring_type: Any) -> None:
        self.symbols = tuple(symbols)
        self.variables = self.symbols[:variable_count]
        self.tower = Tower(self.symbols, ring_type)
        self.ring = self.tower.ring
        self._positions = {x: k - len(self.symbols) for k, x in enumerate(self.symbols)}
        self._interned: dict[Any, list[RationalFunction]] = {}
        # The polynomials with roots that have been moved out of denominators, and their norms.
        self._norms: dict[RationalFunction, RationalFunction] = {}
        self.product, self.power = cache(self._product), cache(self._power)
        self.difference = cache(lambda a, b: self.combination([(1, a), (-1, b)]))
        self.split, self.factors = cache(self._split), cache(self._factors)
        self.all_factors, self._inverse = cache(self._all_factors), cache(self._inverse_of_factor)
        self.zero, self.one, self.minus_one = map(self.coerced, (0, 1, -1))

    def written(self, value: RationalFunction) -> Expr:
        """The element as a SymPy expression."""
        raise NotImplementedError

    def is_zero(self, value: RationalFunction) -> bool:
        """Whether the element is zero, perhaps by a relation that the tower does not know."""
        raise NotImplementedError

    def coerced(self, number: Any) -> RationalFunction:
        """A rational number as an element of the field; an element is returned as it is."""
        if isinstance(number, RationalFunction):
            return number
        return self.interned(self.ring.constant(as_rational(number)), {})

    def interned(self, numerator: RingPolynomial, denominator: FactorPowers) -> RationalFunction:
        """The one object for a fraction that is in lowest terms."""
        denominator = {factor: n for factor, n in denominator.items() if n} if numerator else {}
        key = self.ring.fingerprint(numerator), frozenset(denominator.items())
        known = self._interned.setdefault(key, [])
        for value in known:
            if value.numerator == numerator:
                return value
        known.append(RationalFunction(self, numerator, denominator))
        return known[-1]

    def adjoined(
        self,
        expr: Expr,
        is_independent: bool = False,
        lower: dict[int, RationalFunction] | None = None,
        degree: int = 0,
    ) -> RationalFunction:
        """Adjoin the irrational `expr` to the field as a new generator, and return that.

        `Tower.add` explains the other arguments.
        """
        if self.tower.is_full:
            embedded = self.tower.widen()
            self.ring, known, self._interned = self.tower.ring, self._interned, {}
            for (_, denominator), values in known.items():
                for value in values:
                    value.numerator = embedded(value.numerator)
                    key = self.ring.fingerprint(value.numerator), denominator
                    self._interned.setdefault(key, []).append(value)
        terms = {k: c.numerator for k, c in (lower or {}).items()}
        return self.interned(self.tower.add(expr, is_independent, terms, degree), {})

    def combination(self, terms: Iterable[tuple[Number, RationalFunction]]) -> RationalFunction:
        """The sum of number * value over the pairs."""
        numerators: dict[frozenset[tuple[RationalFunction, int]], RingPolynomial] = {}
        powers: list[tuple[RationalFunction, int]] = []
        for number, value in terms:
            if number:
                key = frozenset(value.denominator.items())
                term = value.numerator * number
                numerators[key] = numerators[key] + term if key in numerators else term
                powers += key
        parts = [(numerator, dict(key)) for key, numerator in numerators.items() if numerator]
        while len(parts) > 1:  # in pairs, so that the denominators grow slowly
            parts = [_sum(*parts[k : k + 2]) for k in range(0, len(parts), 2)]
        if not parts:
            return self.zero
        numerator, denominator = parts[0]
        # A factor cannot cancel if one term alone has its highest power.
        lasting = {f for f, n in denominator.items() if powers.count((f, n)) == 1}
        return self.in_lowest_terms(numerator, denominator, lasting)

    def in_lowest_terms(
        self, numerator: RingPolynomial, denominator: FactorPowers, lasting: Container[Any] = ()
    ) -> RationalFunction:
        """The element for any fraction. The dictionary of its denominator is used up.

        The `lasting` factors are known not to divide the numerator.
        """
        numerator = self._cancelled(numerator, denominator, lasting)
        if not self.tower.generators:
            return self.interned(numerator, denominator)
        if (reduced := self.tower.reduced(numerator)) is not numerator:
            numerator = self._cancelled(reduced, denominator)
        # A factor with roots may divide the numerator only by virtue of their equations.
        for factor, n in denominator.items() if numerator else ():
            x = next((x for x in self.variables if x in factor.symbols), None)
            if n and factor.generators and x is not None:
                found = self.tower.pseudo_quotient(numerator, factor.numerator, self._positions[x])
                if found:
                    rest = self.in_lowest_terms(found[0], denominator | {factor: n - 1})
                    return rest * self.interned(found[1], {}) ** -found[2]
        return self.interned(numerator, denominator)

    def _cancelled(
        self, numerator: RingPolynomial, denominator: FactorPowers, lasting: Container[Any] = ()
    ) -> RingPolynomial:
        """The numerator after cancelling against the denominator, which is changed to match."""
        if numerator and not any(numerator.degrees()):
            return numerator
        for factor in denominator if numerator else ():
            while denominator[factor] and factor not in lasting:
                if (rest := self.ring.quotient(numerator, factor.numerator)) is None:
                    break
                numerator = rest
                denominator[factor] -= 1
        return numerator

    def _product(self, a: RationalFunction, b: RationalFunction) -> RationalFunction:
        if a is self.one or b is self.one:
            return b if a is self.one else a
        left, right = dict(a.denominator), dict(b.denominator)
        numerator = self._cancelled(a.numerator, right) * self._cancelled(b.numerator, left)
        denominator = left | {f: n + left.get(f, 0) for f, n in right.items()}
        if a.generators or b.generators:
            return self.in_lowest_terms(numerator, denominator, denominator)
        return self.interned(numerator, denominator)

    def _power(self, value: RationalFunction, n: int) -> RationalFunction:
        if n == 0:
            return self.one
        below = value.denominator.items()
        if n > 0:
            check_power(self.tower, value.numerator, n)
            denominator = {f: m * n for f, m in below}
            if value.generators:
                return self.in_lowest_terms(self.tower.power(value.numerator, n), denominator)
            return self.interned(value.numerator**n, denominator)
        if not value.numerator:
            raise DivergenceError("a denominator is zero")
        number = self.ring.constant(self.ring.leading_coefficient(value.numerator) ** n)
        if value.generators:
            powers = self.all_factors(value).items()
            parts = (self._inverse(f) ** (-m * n) if m > 0 else f ** (m * n) for f, m in powers)
            return prod(parts, start=self.interned(number, {}))
        denominator = {f: -m * n for f, m in self.all_factors(value).items() if m > 0}
        parts = (raised(self.tower, f.numerator, -m * n) for f, m in below)
        return self.interned(prod(parts, start=number), denominator)

    def _inverse_of_factor(self, factor: RationalFunction) -> RationalFunction:
        """1/factor, with no root in its denominator if that can be had."""
        if factor.symbols.isdisjoint(self.variables) and self.tower.roots_in(factor.numerator):
            polynomial = self.tower.cofactor(factor.numerator)
            # Roots of one polynomial are related, which their equations do not tell.
            roots = [g for g in factor.generators if isinstance(g.expr, CRootOf)]
            if polynomial is not None and len(roots) < 2:
                cofactor = self.interned(polynomial, {})
                if not self.is_zero(norm := cofactor * factor):
                    if norm.symbols or norm.generators:
                        self._norms[factor] = norm
                    return cofactor / norm
        return self.interned(self.one.numerator, {factor: 1})

    def as_multiple_of_square(
        self, polynomial: RationalFunction
    ) -> tuple[RationalFunction, RationalFunction] | None:
        """The polynomial as c * s**2, where c lacks one of its symbols or opaque parts; or None.

        Factoring misses a square whose roots have been reduced by their equations.
        """
        degrees, meanings = polynomial.numerator.degrees(), enumerate(self.tower.meanings)
        free = (
            k for k, x in meanings if degrees[k] > 0 and not (isinstance(x, Generator) and x.degree)
        )
        if (position := next(free, None)) is None or degrees[position] % 2:
            return None
        parts = self.ring.coefficients(polynomial.numerator, position)
        first, *terms = (self.interned(part, {}) for part in reversed(parts))
        if self.is_zero(first):
            return None
        z, root = self.interned(self.ring.generators[position], {}), self.one
        found: list[RationalFunction] = []
        for term in terms[: len(terms) // 2]:
            crossed = self.combination((1, a * b) for a, b in zip(found, reversed(found)))
            found.append((term / first - crossed) * rational(1, 2))
            root = root * z + found[-1]
        return (first, root) if first * root**2 - polynomial is self.zero else None

    def _split(self, value: RationalFunction) -> tuple[Number, RationalFunction]:
        """The value as (c, value / c), for the leading coefficient c of its numerator."""
        if not value.numerator:
            return 0, self.one
        number = self.ring.leading_coefficient(value.numerator)
        return as_rational(number), self.interned(value.numerator * (1 / number), value.denominator)

    def _factors(self, value: RationalFunction) -> FactorPowers:
        """The factors that hold symbols, with exponents. Those over Q are irreducible."""
        powers = self.all_factors(value) if value.symbols else {}
        return {f: n for f, n in powers.items() if f.symbols} if value.generators else powers

    def _all_factors(self, value: RationalFunction) -> FactorPowers:
        """The monic factors with exponents, where generators are read as symbols."""
        powers: Counter[RationalFunction] = Counter()
        if value.symbols or value.generators:
            monic = self.split(self.interned(value.numerator, {}))[1]
            if monic is not value:
                return self.all_factors(monic) | {f: -n for f, n in value.denominator.items()}
            for polynomial, n in self.ring.factors(value.numerator):
                powers[self.split(self.interned(polynomial, {}))[1]] += n
        return dict(powers)


def raised(tower: Tower, base: RingPolynomial, n: int) -> RingPolynomial:
    """base**n, refused beforehand if it could be too long."""
    check_power(tower, base, n)
    return base**n


def check_power(tower: Tower, base: RingPolynomial, n: int) -> None:
    """Refuse base**n if it could be too long."""
    if n > 2 and len(base) > 1:
        roots = {g.position % len(tower.meanings): g.degree for g in tower.roots_in(base)}
        dense = prod(roots.get(k, n * int(d) + 1) for k, d in enumerate(base.degrees()))
        check_terms(min(dense, terms_of_power(len(base), n)), "a power of a polynomial")


def _sum(*fractions: tuple[RingPolynomial, FactorPowers]) -> tuple[RingPolynomial, FactorPowers]:
    """The sum of fractions over their least common denominator, with nothing cancelled."""
    common: FactorPowers = {}
    for _, denominator in fractions:
        common |= {f: n for f, n in denominator.items() if n > common.get(f, 0)}
    numerators = []
    for numerator, own in fractions:
        missing = (f.numerator ** (n - m) for f, n in common.items() if n > (m := own.get(f, 0)))
        numerators.append(prod(missing, start=numerator))
    return sum(numerators[1:], numerators[0]), common
