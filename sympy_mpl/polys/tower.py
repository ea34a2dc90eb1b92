"""A ring of polynomials to which roots, and other irrational quantities, are added one by one.

A root comes with a monic equation over the earlier generators, and polynomials are kept reduced by
these equations. An equation need not be irreducible: sqrt(3 + 2*sqrt(2)) is a root like any other.
So a reduced polynomial may be zero in disguise, unless all its generators are `is_independent`.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import prod
from typing import Any

from sympy import Expr, Symbol

from .rings import RingPolynomial

# In a field of higher degree, an inverse is far longer than the fraction that it would replace.
_MAX_NORM_DEGREE = 16


@dataclass(eq=False)
class Generator:
    """An irrational quantity that the ring holds as a generator."""

    expr: Expr
    symbols: frozenset[Expr]
    # Counted from the end of the ring's generators, so that it lasts when the ring grows.
    position: int
    # Whether it is known to obey no relation with other such generators, beyond its equation.
    is_independent: bool
    # A root's monic equation and its degree; None and 0 for an opaque quantity, such as pi.
    equation: RingPolynomial = None
    degree: int = 0
    # Whether the equation only gives the value of a power.
    is_radical: bool = False


class Tower:
    """The polynomials in some symbols, and in the generators that have been added so far.

    Later generators stand first in the ring's order, so division by an equation reduces by it.
    """

    def __init__(self, symbols: Sequence[Symbol], ring_type: Any) -> None:
        self.ring = ring_type(len(symbols) or 1)
        # What each generator of the ring stands for: a symbol, a `Generator` or, if spare, None.
        self.meanings: list[Any] = list(symbols) or [None]
        self.generators: list[Generator] = []
        self._first = len(self.meanings)

    @property
    def is_full(self) -> bool:
        return self._first + len(self.generators) == len(self.meanings)

    def widen(self) -> Callable[[RingPolynomial], RingPolynomial]:
        """Make room for more generators, and return the map from the old ring to the new."""
        self.meanings[:0] = [None] * max(4, 2 * len(self.generators))
        self.ring = type(self.ring)(len(self.meanings))
        for generator in self.generators:
            if generator.degree:
                generator.equation = self.ring.embedded(generator.equation)
        return self.ring.embedded

    def add(
        self, expr: Expr, is_independent: bool, lower: dict[int, RingPolynomial], degree: int
    ) -> RingPolynomial:
        """Add a generator z with z**degree + sum of lower[k] * z**k = 0, or none for degree 0."""
        position = -1 - self._first - len(self.generators)
        generator = Generator(expr, frozenset(expr.free_symbols), position, is_independent)
        z = self.ring.generators[position]
        if degree:
            generator.equation = sum((c * z**k for k, c in lower.items()), z**degree)
            generator.degree, generator.is_radical = degree, list(lower) == [0]
        self.meanings[position] = generator
        self.generators.append(generator)
        return z

    def reduced(self, p: RingPolynomial) -> RingPolynomial:
        """The polynomial with each root to a power below its degree."""
        degrees = p.degrees()
        for generator in reversed(self.generators):
            if 0 < generator.degree <= degrees[generator.position]:
                p %= generator.equation
                degrees = p.degrees()
        return p

    def power(self, p: RingPolynomial, n: int) -> RingPolynomial:
        """p**n for n > 0, reduced after each product."""
        if n == 1:
            return p
        square = self.reduced(self.power(p, n // 2) ** 2)
        return self.reduced(square * p) if n % 2 else square

    def roots_in(self, p: RingPolynomial) -> list[Generator]:
        """The generators of the polynomial that have an equation, the latest first."""
        degrees = p.degrees()
        return [g for g in reversed(self.generators) if g.degree and degrees[g.position] > 0]

    def cofactor(self, p: RingPolynomial) -> RingPolynomial | None:
        """A polynomial whose product with p is free of roots, and not zero.

        None if p divides zero, or if the cofactor would be too long.
        """
        cofactor, degrees = self.ring.constant(1), []
        while roots := self.roots_in(p):
            root = roots[0]
            if len(p) == 1 and root.is_radical:
                part = self._complement(p, root)
            else:
                degrees.append(root.degree)
                if prod(degrees) * prod(g.degree for g in roots[1:]) > _MAX_NORM_DEGREE:
                    return None
                part = self._adjugate(p, root)
            p, cofactor = self.reduced(p * part), self.reduced(cofactor * part)
        return cofactor if p else None

    def _complement(self, monomial: RingPolynomial, root: Generator) -> RingPolynomial:
        """The power of a root that raises its power in the monomial to its degree."""
        missing = root.degree - monomial.degrees()[root.position]
        return self.ring.generators[root.position] ** missing

    def _adjugate(self, p: RingPolynomial, root: Generator) -> RingPolynomial:
        """The product of the conjugates of p other than p itself, over the equation of `root`.

        It is right up to its sign, and is found by the method of Faddeev and LeVerrier.
        """
        ring, degree = self.ring, root.degree
        terms = ring.coefficients(root.equation, root.position)[::-1]
        traces = [ring.constant(degree)]  # of the powers of the root, by Newton's identities
        for k in range(1, degree):
            traces.append(-sum((terms[j] * traces[k - j] for j in range(1, k)), terms[k] * k))
        adjugate = ring.constant(1)
        for k in range(1, degree):
            product = self.reduced(p * adjugate)
            parts = ring.coefficients(product, root.position) if product else []
            trace = sum((c * t for c, t in zip(parts, traces)), ring.constant(0))
            adjugate = self.reduced(product - trace / k)
        return adjugate

    def pseudo_quotient(
        self, p: RingPolynomial, divisor: RingPolynomial, position: int
    ) -> tuple[RingPolynomial, RingPolynomial, int] | None:
        """(q, c, n) with p * c**n = q * divisor, or None if there is a remainder.

        c is the divisor's leading coefficient in the generator at this position.
        """
        rest, (*lower, c) = (self.ring.coefficients(f, position) for f in (p, divisor))
        x, quotient, count = self.ring.generators[position], self.ring.constant(0), 0
        while len(rest) > len(lower):
            top = rest.pop()
            shift = len(rest) - len(lower)
            rest = [term * c for term in rest]
            for k, term in enumerate(lower, shift):
                rest[k] = self.reduced(rest[k] - top * term)
            quotient, count = quotient * c + top * x**shift, count + 1
        return None if any(rest) else (self.reduced(quotient), c, count)
