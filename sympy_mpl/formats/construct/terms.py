"""Long sums of products, collected as plain data and turned into SymPy objects once.

The result is what SymPy's Add and Mul would build. A published result has many terms but few
distinct factors, so all that is slow is done once for each factor.
"""

from collections.abc import Iterable
from math import gcd
from operator import attrgetter, itemgetter
from typing import Any

import sympy
from sympy import Add, Expr, Integer, Mul, Rational, Tuple
from sympy.core.function import AppliedUndef

from .building import check_bits, checked, multiply, power
from .cost import NOT_FINITE, is_cheap
from .ordering import Key, class_key, in_order, sort_key
from .shortcuts import merging_base

_ONE = sympy.S.One
_PRODUCT_KEY, _SUM_KEY = class_key("Mul"), class_key("Add")
# SymPy asks questions about each term of a sum with an infinity. A longer one is left unevaluated,
# as cost.py does with any expression of so many nodes.
_MAX_TERMS_BESIDE_INFINITY = 300


class Factor:
    """A factor of a term, with its sort key and cached inverse. Equal factors are one object."""

    __slots__ = ("value", "key", "base", "inverse")

    def __init__(self, value: Expr, key: Key) -> None:
        self.value, self.key = value, key
        # Factors whose bases are distinct and not None stay apart in a product.
        self.base: Factor | None = None
        self.inverse: ParsedTerm | None = None


# A numerator, a denominator and the other factors.
ParsedTerm = tuple[int, int, tuple[Factor, ...]]
# A number, and factors that are in order and that a product leaves as they are.
_Product = tuple[Factor, tuple[Factor, ...]]
_key, _base, _value = attrgetter("key"), attrgetter("base"), attrgetter("value")


class TermCollector:
    """Adds up the parsed terms of one text into SymPy sums, and interns their factors."""

    def __init__(self) -> None:
        self._factors: dict[Any, Factor] = {}
        self._rationals: dict[tuple[int, int], Factor] = {}
        self._decimals: dict[ParsedTerm, Factor] = {}
        self._one = self._factor(_ONE)

    def term(self, value: Expr) -> ParsedTerm:
        """An expression as a term: a numerator, a denominator and the other factors."""
        if value.is_Rational:
            return value.p, value.q, ()
        if not value.is_Mul:
            return 1, 1, (self._factor(value),)
        first = value.args[0]
        if first.is_Rational:
            return first.p, first.q, tuple(map(self._factor, value.args[1:]))
        return 1, 1, tuple(map(self._factor, value.args))

    def inverse(self, term: ParsedTerm) -> ParsedTerm:
        """The reciprocal of a term."""
        q, p, factors = term
        if not q:
            return self.term(power(self.total([term]), -_ONE))
        inverses: tuple[Factor, ...] = ()
        for factor in factors:
            if factor.inverse is None:
                factor.inverse = self.term(power(factor.value, -_ONE))
            p, q = p * factor.inverse[0], q * factor.inverse[1]
            inverses += factor.inverse[2]
        return p, q, inverses

    def bracketed(self, terms: list[ParsedTerm]) -> ParsedTerm:
        """A sum in brackets as one term, whose only factor is the sum; a lone product stays as it
        is.
        """
        if len(terms) == 1 and not (len(terms[0][2]) == 1 and terms[0][2][0].value.is_Add):
            return terms[0]
        value, key = self._total(terms)
        return (1, 1, (self._factor(value, key),)) if value.is_Add else self.term(value)

    def total(self, terms: list[ParsedTerm]) -> Expr:
        """The SymPy sum of the terms. It may empty the list, to keep the peak of memory low."""
        if len(terms) == 1:
            p, q, factors = terms[0]
            if not factors:
                return self._rational(p, q).value
            if p == q and len(factors) == 1:
                return factors[0].value
        return self._total(terms)[0]

    def _total(self, terms: list[ParsedTerm]) -> tuple[Expr, Key]:
        """The sum with like terms collected, and its sort key, which is empty if not known."""
        collected: dict[tuple[Factor, ...], Factor] = {}
        infinite: list[Expr] = []
        terms.reverse()
        while terms:
            p, q, factors = terms.pop()
            bases = set(map(_base, factors))
            if p and len(bases) == len(factors) and None not in bases:
                products = [(self._rational(p, q), tuple(sorted(factors, key=_key)))]
            else:
                products = self._merged(p, q, factors, infinite)
            for number, factors in products:
                if len(factors) == 1 and factors[0].value.is_Add:
                    products += self._distributed(number, factors[0].value, infinite)
                elif factors in collected:
                    total = checked(collected[factors].value + number.value)
                    collected[factors] = self._factor(total)
                else:
                    collected[factors] = number
        return self._sum(collected, infinite)

    def _sum(
        self, collected: dict[tuple[Factor, ...], Factor], infinite: list[Expr]
    ) -> tuple[Expr, Key]:
        """The SymPy sum and its sort key, from the coefficient of each product and the infinite
        terms.
        """
        constant = collected.pop((), None)
        keyed = []
        while collected:
            factors, number = collected.popitem()
            if number is not self._one:
                if not number.value:
                    continue
                factors = (number, *factors)
            if len(factors) == 1:
                keyed.append((factors[0].key, factors[0].value))
            else:
                product = Mul._from_args(tuple(map(_value, factors)), True)
                keyed.append(((*_PRODUCT_KEY, len(factors), *map(_key, factors)), product))
        keyed.sort(key=itemgetter(0))
        if constant is not None and (constant.value or not keyed):
            keyed.insert(0, (constant.key, constant.value))
        parts = [part for _, part in keyed] + infinite
        if not infinite and len(parts) > 1:
            return Add._from_args(parts, True), (*_SUM_KEY, len(parts), *map(itemgetter(0), keyed))
        # Infinity makes SymPy ask about each other term, so those that are costly stay away.
        if not infinite or len(parts) > _MAX_TERMS_BESIDE_INFINITY:
            return Add._from_args(parts, True), ()
        costly, cheap = sympy.sift(parts, lambda part: not is_cheap(part), binary=True)
        total = Add(*cheap)
        if total is sympy.nan or not costly:
            return total, ()
        first, rest = sympy.sift(Add.make_args(total), _is_coefficient, binary=True)
        return Add._from_args([x for x in first if x] + in_order(rest + costly), True), ()

    def _merged(
        self, p: int, q: int, factors: tuple[Factor, ...], infinite: list[Expr]
    ) -> list[_Product]:
        """The term p/q * factors as pairs (number, other factors), with its decimals multiplied in.

        This is for terms with decimals, or with factors that SymPy has to combine.
        """
        decimals = tuple([factor for factor in factors if factor.value.is_Float])
        others = [factor for factor in factors if not factor.value.is_Float]
        number = self._decimals.get((p, q, decimals))
        if number is None:
            value = self._rational(p, q).value
            for factor in decimals:
                value = factor.value if value is _ONE else checked(value * factor.value)
            number = self._decimals[p, q, decimals] = self._factor(value)
        bases = set(map(_base, others))
        if not others or (number.value and len(bases) == len(others) and None not in bases):
            return [(number, tuple(sorted(others, key=_key)))]
        return self._split([multiply([number.value, *map(_value, others)])], infinite)

    def _distributed(self, number: Factor, total: Expr, infinite: list[Expr]) -> list[_Product]:
        """A number times a sum, multiplied out into pairs (coefficient, other factors).

        Infinite terms are added to `infinite` instead.
        """
        others: list[Expr] = []
        products = self._split(total.args, others)
        infinite += [multiply([number.value, term]) for term in others]
        if number is self._one:
            return products
        return [(self._factor(checked(number.value * c.value)), rest) for c, rest in products]

    def _split(self, values: Iterable[Expr], infinite: list[Expr]) -> list[_Product]:
        """Each value as a number and its other factors.

        Infinite ones are added to `infinite` instead, since they must not cancel.
        """
        products = []
        for value in values:
            parts = Mul.make_args(value)
            if not NOT_FINITE.isdisjoint(parts):
                infinite.append(value)
                continue
            factors = tuple(map(self._factor, parts))
            products.append(
                (factors[0], factors[1:]) if parts[0].is_Number else (self._one, factors)
            )
        return products

    def _rational(self, p: int, q: int) -> Factor:
        """The interned factor for the number p/q."""
        factor = self._rationals.get((p, q))
        if factor is None:
            value = Integer(p) if q == 1 else Rational(p, q)
            factor = Factor(value, sort_key(value, self._key))
            self._rationals[p, q] = factor = self._rationals.setdefault((value.p, value.q), factor)
        return factor

    def _factor(self, value: Expr, key: Key = ()) -> Factor:
        """The interned factor for an expression. `key` is its sort key, if that is known."""
        if value.is_Rational:
            return self._rational(value.p, value.q)
        identity: Any = (value._mpf_, value._prec) if value.is_Float else value
        # Python hashes -1 and -2 alike, so labels made of them collide, and keys compare faster.
        if isinstance(value, AppliedUndef) and Tuple in map(type, value.args):
            key = sort_key(value, self._key)
            identity = type(value), key
        factor = self._factors.setdefault(identity, Factor(value, ()))
        if not factor.key:
            factor.key, base = key or sort_key(value, self._key), merging_base(value)
            if base is not None:
                factor.base = factor if base is value else self._factor(base)
        return factor

    def _key(self, value: Expr) -> Key:
        """The sort key of an expression, cached for all but products and lists."""
        # The terms of sums and the lists of letters are too many to keep.
        if value.is_Mul or not isinstance(value, Expr):
            return sort_key(value, self._key)
        return self._factor(value).key


def _is_coefficient(term: Expr) -> bool:
    return term.is_Number or term is sympy.zoo


def add(values: Iterable[Expr]) -> Expr:
    """The sum of the values, as SymPy's Add would give it, but with a bound on the work."""
    terms = TermCollector()
    return terms.total([terms.term(value) for value in values])


def product(values: Iterable[Expr]) -> Expr:
    """The product of the values, in which a number times a sum is multiplied out, as by SymPy."""
    return add([multiply(values)])


def reduced(p: int, q: int) -> tuple[int, int]:
    """The fraction p/q in lowest terms. Refuses one that is still past the limit on digits."""
    divisor = gcd(p, q)
    p, q = p // divisor, q // divisor
    check_bits(max(p.bit_length(), q.bit_length()) - 1)
    return p, q
