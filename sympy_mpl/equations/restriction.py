"""The letters on a curve, exactly: products of powers of polynomials in the time and in roots."""

from collections.abc import Callable, Iterable, Sequence
from functools import cache, reduce
from math import lcm
from typing import Any, NamedTuple

from sympy import primefactors

from ..polys.rings import Ring, RingPolynomial, rational
from .alphabet import Operation, RootAlphabet
from .points import Surd, as_surd

# A sum of polynomials, each times a product of generators. Bit k of a key stands for generator k.
Element = dict[int, RingPolynomial]
# For each variable, its terms: a number and a monomial in the ring.
Curve = Sequence[Iterable[tuple[Surd, RingPolynomial]]]

ring_of: Callable[[int], Any] = cache(Ring)


class FactorProduct(NamedTuple):
    """A rational number times powers of factors, which are given by their indices."""

    number: Any
    powers: dict[int, int]


class FactorRoot(NamedTuple):
    """The square root of a factor. If that is a number, the root is principal.

    Otherwise the alphabet's `root` is a positive multiple of this one times the `outside` powers.
    """

    radicand: Element
    root: int | None
    outside: dict[int, int]


class Restriction:
    """The letters and their subexpressions on a curve, as products of factors in its parameter.

    Each is computed on demand, and is None after a division by zero.

    The factors have whole coefficients, and are not split further than the letters show.
    """

    def __init__(self, alphabet: RootAlphabet, ring: Any, curve: Curve, digits: int) -> None:
        self._alphabet, self._ring, self._curve, self._digits = alphabet, ring, curve, digits
        self._one = ring.constant(1)
        self.factors: list[Element] = []
        self.generators: list[FactorRoot] = []
        self._alike: dict[Any, list[int]] = {}
        self._known: dict[int, FactorProduct | None] = {}
        self._masks: dict[int, int] = {}

    def __getitem__(self, node: int) -> FactorProduct | None:
        if node not in self._known:
            operation, operands, detail = self._alphabet.nodes[node]
            values: list[Any] = [self[k] for k in operands]
            self._known[node] = None if None in values else self._value(operation, values, detail)
        return self._known[node]

    def norms(self, element: Element) -> list[RingPolynomial]:
        """Polynomials free of square roots whose zeros include those of `element`, on any sheet."""
        return self._norms(element)[0]

    def _norms(self, element: Element) -> tuple[list[RingPolynomial], bool]:
        """The norms, and whether the element vanishes identically for some signs."""
        if not any(element):
            return list(element.values()), not element
        k = max(element).bit_length() - 1
        even = {mask: p for mask, p in element.items() if not mask >> k}
        odd = {mask ^ 1 << k: p for mask, p in element.items() if mask >> k}
        if not even:
            found, may_vanish = self._norms(odd)
            return found + self.norms(self.generators[k].radicand), may_vanish
        conjugate = {mask: -p if mask >> k else p for mask, p in element.items()}
        found, may_vanish = self._norms(self._times(element, conjugate))
        # Where the conjugate is 0, the element is twice its even part.
        return found + self.norms(even) if may_vanish else found, may_vanish

    def _value(
        self, operation: Operation, operands: list[FactorProduct], detail: Any
    ) -> FactorProduct | None:
        if operation is Operation.VARIABLE:
            return self._factored(_total(self._number(*term) for term in self._curve[detail]))
        if operation is Operation.NUMBER:
            if detail.is_Rational:
                return FactorProduct(rational(detail.p, detail.q), {})
            return self._factored(self._number(as_surd(detail, self._digits), self._one))
        if operation is Operation.SUM:
            return self._sum([term for term in operands if term.number])
        if operation is Operation.PRODUCT:
            number, powers = operands[0].number, dict(operands[0].powers)
            for factor in operands[1:]:
                number = number * factor.number
                for k, n in factor.powers.items():
                    powers[k] = powers.get(k, 0) + n
            return FactorProduct(number, {k: n for k, n in powers.items() if n and number})
        (base,) = operands
        if not base.number:
            return None if operation is Operation.POWER and detail < 0 else base
        if operation is Operation.POWER:
            return FactorProduct(
                base.number**detail, {k: n * detail for k, n in base.powers.items()}
            )
        p, q = int(base.number.numerator), int(base.number.denominator)
        radicand = self._expanded(rational(p * q), {k: n % 2 for k, n in base.powers.items()})
        outside = {k: n // 2 for k, n in base.powers.items() if n // 2}
        self.generators.append(FactorRoot(radicand, detail, outside))
        root = self._factored({1 << len(self.generators) - 1: self._one})
        return FactorProduct(rational(1, q), outside | root.powers)

    def _sum(self, terms: list[FactorProduct]) -> FactorProduct:
        shared = {k for term in terms for k, n in term.powers.items() if n < 0}
        shared.update(terms[0].powers if terms else ())
        common = {k: n for k in shared if (n := min([term.powers.get(k, 0) for term in terms]))}
        parts = []
        for number, powers in terms:
            if common:
                powers = powers | {k: powers.get(k, 0) - n for k, n in common.items()}
            parts.append(self._expanded(number, powers))
        total = self._factored(_total(parts))
        for k, n in total.powers.items():
            common[k] = common.get(k, 0) + n
        return FactorProduct(total.number, {k: n for k, n in common.items() if n and total.number})

    def _expanded(self, number: Any, powers: dict[int, int]) -> Element:
        plain, with_roots = self._one * number, []
        for k, n in powers.items():
            factor = self.factors[k]
            if any(factor):
                with_roots += [factor] * n
            elif n:
                plain = plain * (factor[0] if n == 1 else factor[0] ** n)
        return reduce(self._times, with_roots, {0: plain})

    def _factored(self, element: Element) -> FactorProduct:
        """An element as a number times one factor, which is added if it is new."""
        if not element:
            return FactorProduct(rational(0), {})
        last = max(element)
        lead = self._ring.leading_coefficient(element[last])
        if not last and not any(element[0].degrees()):
            return FactorProduct(lead, {})
        scale = lcm(*[int((c / lead).denominator) for p in element.values() for c in p.coeffs()])
        unit = lead / scale
        element = {mask: p * (1 / unit) for mask, p in element.items()}
        alike = self._alike.setdefault((last, scale), [])
        index = next((k for k in alike if self.factors[k] == element), len(self.factors))
        if index == len(self.factors):
            alike.append(index)
            self.factors.append(element)
        return FactorProduct(unit, {index: 1})

    def _number(self, number: Surd, monomial: RingPolynomial) -> Element:
        """number * monomial. The generators are i and roots of primes, which are independent."""
        element = {}
        for n, c in number:
            primes = [] if n == 1 else [-1] * (n < 0) + primefactors(n)
            for prime in primes:
                if prime not in self._masks:
                    self._masks[prime] = 1 << len(self.generators)
                    self.generators.append(FactorRoot({0: self._one * prime}, None, {}))
            mask = sum(self._masks[prime] for prime in primes)
            element[mask] = monomial * rational(c.numerator, c.denominator)
        return element

    def _times(self, a: Element, b: Element) -> Element:
        if len(a) == len(b) == 1 and 0 in a and 0 in b:
            return {0: a[0] * b[0]}
        terms = []
        for left, p in a.items():
            for right, q in b.items():
                term = {left ^ right: p * q}
                for k in bits_of(left & right):
                    term = self._times(term, self.generators[k].radicand)
                terms.append(term)
        return _total(terms)


@cache
def bits_of(mask: int) -> list[int]:
    """The positions of the set bits of `mask`, which index the square roots in a product."""
    return [k for k in range(mask.bit_length()) if mask >> k & 1]


def coefficients(polynomial: RingPolynomial) -> list[int]:
    """The whole coefficients of a polynomial in one variable, from the constant one up."""
    found = [0] * (polynomial.degrees()[0] + 1)
    for (n,), c in polynomial.terms():
        found[n] = int(c.numerator)
    return found


def _total(elements: Iterable[Element]) -> Element:
    total: Element = {}
    for element in elements:
        for mask, p in element.items():
            total[mask] = total[mask] + p if mask in total else p
    return {mask: p for mask, p in total.items() if p}
