"""The arguments of classical Li as rational functions, and their irreducible factors."""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import cache
from itertools import combinations_with_replacement
from math import comb, gcd, prod
from typing import Any

import sympy
from sympy import ZZ, Expr, Integer, Symbol
from sympy.polys.fields import FracElement, FracField
from sympy.polys.rings import PolyElement

from ...constants import prime_factors
from ...exact.sampling import sample_point
from ...polys.dicts import add_scaled
from ..spelling import written_length

# The exponent of each letter, by its number. The sign of the function is left out.
Exponents = dict[int, int]

# Chosen so that factoring takes a fraction of a second.
_MAX_DEGREE = 200
_MAX_TERMS = 500


def is_rational_argument(expr: Expr) -> bool:
    """Whether it is a rational function over Q of symbols, and small enough to factor."""
    degree, count = _degree_bound(expr), len(expr.free_symbols)
    return 0 < degree <= _MAX_DEGREE and comb(int(degree) + count, count) <= _MAX_TERMS * count


def _degree_bound(expr: Expr) -> float:
    """A bound on the degrees of numerator and denominator; infinite if it is no such quotient."""
    if expr.is_Rational or (expr.is_Symbol and expr.is_commutative):
        return int(not expr.is_Rational)
    if expr.is_Pow and expr.exp.is_Integer:
        return min(abs(int(expr.exp)), _MAX_DEGREE + 1) * _degree_bound(expr.base)
    if not (expr.is_Add or expr.is_Mul):
        return float("inf")
    bounds = [(part, _degree_bound(part)) for part in expr.args]
    if expr.is_Add and expr.is_polynomial():
        return max(bound for _, bound in bounds)
    if expr.is_Mul and all(part.as_base_exp()[0].is_polynomial() for part in expr.args):
        above = sum(bound for part, bound in bounds if part.is_polynomial())
        return max(above, sum(bound for part, bound in bounds if not part.is_polynomial()))
    return sum(bound for _, bound in bounds)


def moebius_images(h: FracElement) -> list[FracElement]:
    """The six functions h, 1/h, 1 - h, ... that permute 0, 1 and infinity."""
    return [g for z in (h, 1 - h, (h - 1) / h) for g in (z, 1 / z)]


class Arguments:
    """Rational functions of some symbols, factored into letters.

    A letter is a prime or an irreducible polynomial over the integers, of any degree.
    """

    def __init__(self, symbols: Sequence[Symbol]) -> None:
        self.symbols, self.field = symbols, FracField(tuple(symbols), ZZ)
        self.letters: list[PolyElement] = []
        self._written: dict[FracElement, Expr] = {}
        self._factors = cache(self._factored)

    def read(self, expr: Expr) -> FracElement | None:
        """An argument of Li as an element of the field of rational functions; None if constant or
        infinite.

        Its written form is kept for the output.
        """
        parts = (self.field.ring(part) for part in expr.as_numer_denom())
        numerator, denominator = parts
        if not denominator or is_constant(h := self.field.new(numerator, denominator)):
            return None
        self._written[h] = min(self._written.get(h, expr), expr, key=written_length)
        return h

    def write(self, h: FracElement) -> Expr:
        if h not in self._written:
            factors = (self.letters[a].as_expr() ** n for a, n in self.exponents(h).items())
            factored = sympy.Mul(self.sign(h), *factors)
            self._written[h] = min(h.as_expr(), factored, key=written_length)
        return self._written[h]

    def exponents(self, h: FracElement) -> Exponents:
        return add_scaled(dict(self._factors(h.numer)), self._factors(h.denom), -1)

    def sign(self, h: FracElement) -> int:
        """The sign, 1 or -1, of a rational function whose factors have positive leading
        coefficients.
        """
        return 1 if h.numer.LC * h.denom.LC > 0 else -1

    def _factored(self, polynomial: PolyElement) -> Exponents:
        content, factors = polynomial.factor_list()
        primes = prime_factors(Integer(content)).items()
        exponents = {}
        for factor, n in (*factors, *((self.field.ring(p), n) for p, n in primes)):
            letter = factor if factor.LC > 0 else -factor
            if letter not in self.letters:
                self.letters.append(letter)
            exponents[self.letters.index(letter)] = n
        return exponents

    def square_root(self, h: FracElement) -> FracElement | None:
        exponents = self.exponents(h)
        if self.sign(h) < 0 or any(n % 2 for n in exponents.values()):
            return None
        numerator, denominator = (
            prod(
                (self.letters[a] ** (sign * n // 2) for a, n in exponents.items() if sign * n > 0),
                start=self.field.ring.one,
            )
            for sign in (1, -1)
        )
        return self.field.new(numerator, denominator)

    def with_images_and_roots(self, given: Iterable[FracElement]) -> list[FracElement]:
        """These functions, then their Moebius images and square roots, theirs, and so on."""
        found = list(dict.fromkeys(given))
        seen, closed = set(found), set()
        for h in found:  # which grows; it ends since a root halves the degree
            new = [] if h in closed else moebius_images(h)
            closed.update(new)
            if root := self.square_root(h):
                new += [root, -root]
            found += [g for g in dict.fromkeys(new) if g not in seen]
            seen.update(new)
        return found

    def products_in_the_alphabet(self, known: Sequence[FracElement]) -> Iterator[FracElement]:
        """New arguments h = -f or f*g, for known f and g, such that 1 - h may factor into known
        letters.

        These are what duplication and the five-term relation bring in. The test is a quick one, at
        one point: the numerator of 1 - h must have no prime that the letters' values lack.
        """
        sample = sample_point([Symbol(f"generic {k}") for k in range(len(self.symbols))])
        point = [int(value.p) for value in sample.values()]

        def value(polynomial: Any) -> int:
            return int(polynomial(*point))

        for h in known:
            self.exponents(h)
        letters = 2 * prod(map(value, self.letters))
        if not letters:
            return
        values = {h: Fraction(value(h.numer), value(h.denom)) for h in known}
        values[-self.field.one] = Fraction(-1)
        seen = {1, *values.values()}
        for (f, a), (g, b) in combinations_with_replacement(values.items(), 2):
            if (c := a * b) not in seen:
                seen.add(c)
                rest = abs(c.denominator - c.numerator)
                while (common := gcd(rest, letters)) > 1:
                    rest //= common
                if rest == 1 and not is_constant(h := f * g):
                    yield h


def is_constant(h: FracElement) -> bool:
    return h.numer.is_ground and h.denom.is_ground
