"""Roots, exponentials and other irrational expressions as elements of a field.

Powers of one base share a generator. Roots of rationals are products of roots of primes, which
obey no hidden relation with each other or with I. Anything else is a generator of its own.
"""

from collections.abc import Callable
from math import lcm, prod
from typing import Any

import sympy
from sympy import Add, CRootOf, E, Expr, I, Integer, Pow, Rational, pi

from ..exact.primes import prime_factors
from .fractions import FractionField, RationalFunction, sympy_rational

# A higher power or root is opaque, and is refused in a variable: each root is followed on its own,
# and SymPy's factoring is dense.
MAX_DEGREE = 200
# exp(I*pi/n) is written with square roots if n divides this.
_SHORT_ANGLES = 12
# A longer number is not tested for being prime.
_PRIME_BITS = 64


class Irrationals:
    """Turns roots and other irrational expressions into field elements, by adjoining generators.

    `read` gives the element for any expression.
    """

    def __init__(self, field: FractionField, read: Callable[[Expr], RationalFunction]) -> None:
        self._field, self._read = field, read
        # For each base, the n and the element of the finest root base**(1/n) that is known.
        self._finest: dict[Any, tuple[int, RationalFunction]] = {}
        self._radicands: dict[tuple[bool, RationalFunction], Expr] = {}
        self._unit_roots: dict[int, RationalFunction] = {}
        self._under_roots: set[RationalFunction] = set()

    def value(self, expr: Expr) -> RationalFunction:
        """The element for an expression that is no sum, product or small whole power."""
        field = self._field
        if expr is I:
            return field.adjoined(I, True, {0: field.one}, 2)
        if isinstance(expr, CRootOf):
            return self._root_of(expr, expr.poly)
        if expr.is_Pow or expr is E or isinstance(expr, sympy.exp):
            base, exponent = expr.args if expr.is_Pow else (E, expr.as_base_exp()[1])
            parts = Add.make_args(sympy.expand_mul(exponent))
            terms = [part.as_coeff_Mul(rational=True) for part in parts]
            is_small = all(r.q <= MAX_DEGREE and abs(r) <= MAX_DEGREE for r, _ in terms)
            if is_small and (value := self._product([self._power(base, u, r) for r, u in terms])):
                return value
        return field.adjoined(expr, expr.is_Symbol)

    def _root_of(self, expr: Expr, polynomial: sympy.Poly) -> RationalFunction:
        """A new generator, which is a root of a polynomial over the rationals."""
        *terms, _ = reversed(polynomial.monic().all_coeffs())
        lower = {k: self._field.coerced(c) for k, c in enumerate(terms)}
        return self._field.adjoined(expr, False, lower, len(terms))

    def _power(self, base: Expr, unit: Expr, r: Rational) -> RationalFunction | None:
        """base**(r * unit), or None if that needs a root of too high a degree."""
        if (base, unit) in ((E, I * pi), (-1, 1)):
            return self._root_of_unity(base, unit, r.q) ** (r.p % (2 * r.q))
        if base is E or unit != 1:
            return self._shared_power((base, unit), lambda n: Pow(base, unit / n), r)
        if r.is_Integer:
            return self._read(base) ** r.p
        value = self._read(base)
        if value is self._field.zero:
            return value**r.p
        number, rest = self._field.split(value)
        if rest is self._field.one:
            return self._power_of_rational(sympy_rational(number), r)
        # Radicands that differ by a positive rational share their root.
        known = self._radicands.setdefault((number > 0, rest), base)
        ratio = sympy_rational(number) / sympy_rational(self._field.split(self._read(known))[0])
        return self._product([self._power_of_rational(ratio, r), self._radical(known, r)])

    def _product(self, parts: list[RationalFunction | None]) -> RationalFunction | None:
        """The product, or None if a part is missing."""
        return prod(filter(None, parts), start=self._field.one) if all(parts) else None

    def _power_of_rational(self, number: Rational, r: Rational) -> RationalFunction | None:
        parts = [self._power(sympy.S.NegativeOne, sympy.S.One, r)] if number < 0 else []
        parts += [self._radical(Integer(p), n * r) for p, n in prime_factors(number).items()]
        return self._product(parts)

    def _radical(self, base: Expr, r: Rational) -> RationalFunction | None:
        self._finest.setdefault(base, (1, self._read(base)))
        return self._shared_power(base, lambda n: Pow(base, Rational(1, n)), r)

    def _shared_power(
        self, key: Any, root: Callable[[int], Expr], r: Rational
    ) -> RationalFunction | None:
        """b**r as a field element, where `key` names the base b and root(n) gives b**(1/n).

        All powers of b are powers of one root, which is replaced by a higher one if need be. The
        result is None if that root or power would be too high.
        """
        if key not in self._finest:
            self._finest[key] = r.q, self._field.adjoined(root(r.q))
        known, value = self._finest[key]
        if (n := lcm(known, r.q)) > MAX_DEGREE or abs(r * n) > MAX_DEGREE**2:
            return None
        if n != known:
            is_prime = isinstance(key, Integer) and key.p >> _PRIME_BITS == 0 and key.is_prime
            value = self._new_root(root(n), value, n // known, is_prime)
            self._finest[key] = n, value
        return value ** int(r * n)

    def _new_root(
        self, expr: Expr, power: RationalFunction, degree: int, is_prime: bool
    ) -> RationalFunction:
        """The element for `expr`, which is a root of this degree of `power`."""
        field = self._field
        # The generator is the root times a scale that clears the denominator of its equation.
        parts = (f ** -(-n // degree) for f, n in power.denominator.items())
        scale = prod(parts, start=field.one)
        # By Eisenstein's criterion, a simple factor that no earlier root holds makes it new.
        factors = field.factors(power)
        is_new = power.is_over_rationals and any(
            abs(n) == 1 and f not in self._under_roots for f, n in factors.items()
        )
        self._under_roots.update(factors)
        lower = {0: -power * scale**degree}
        return field.adjoined(expr * scale.expr, is_prime or is_new, lower, degree) / scale

    def _root_of_unity(self, base: Expr, unit: Expr, n: int) -> RationalFunction:
        """exp(I*pi/n). Its powers will be written as this one is, as powers of `base`."""
        if n not in self._unit_roots:
            finer = next((m for m in self._unit_roots if m % n == 0), None)
            if _SHORT_ANGLES % n == 0:
                root = self._read(sympy.cos(pi / n) + I * sympy.sin(pi / n))
            elif finer:
                root = self._unit_roots[finer] ** (finer // n)
            else:
                root = self._root_of(Pow(base, unit / n), sympy.cyclotomic_poly(2 * n, polys=True))
            self._unit_roots[n], power = root, root
            for k in range(1, 2 * n):
                if power.spelling is None:
                    power.spelling = Pow(base, unit * Rational(k - 2 * n * (k > n), n))
                power *= root
        return self._unit_roots[n]
