"""Polynomials over the rationals: python-flint's where it is installed, else SymPy's sparse ones.

Both kinds have the arithmetic operators, ``len``, ``terms``, ``coeffs``, ``degrees`` and ``gcd``.
What they spell differently is a method of the ring. ``SYMPY_GROUND_TYPES=python`` or ``gmpy``
turns python-flint off here, as it does in SymPy.
"""

import os
from functools import cache
from math import lcm
from operator import gt, sub
from typing import Any

from sympy import QQ, ZZ, Expr, Integer, Mul, Symbol, default_sort_key
from sympy.polys.rings import PolyRing

from ..exact.trees import canonical_sum

RingPolynomial = Any
Number = Any  # an int, or a `rational`


def _names(size: int) -> tuple[str, ...]:
    """The names ..., x1, x0 of a ring's generators; those of a larger ring end in the same."""
    return tuple(f"x{k}" for k in reversed(range(size)))


class SparseRing:
    """The ring of polynomials over Q in `size` generators, on SymPy's ``PolyRing``."""

    def __init__(self, size: int) -> None:
        self._ring = PolyRing(_names(size), QQ)
        self.generators = self._ring.gens
        self.constant, self.from_terms = self._ring.ground_new, self._ring.from_dict
        self._irreducible: list[RingPolynomial] = []

    def embedded(self, p: RingPolynomial) -> RingPolynomial:
        """A polynomial of a smaller ring, whose generators become the last ones of this."""
        return p.set_ring(self._ring)

    def leading_coefficient(self, p: RingPolynomial) -> Number:
        return p.LC

    def fingerprint(self, p: RingPolynomial) -> Any:
        """A hashable key that equal polynomials share, and few others."""
        return frozenset(p.items())

    def coefficients(self, p: RingPolynomial, k: int) -> list[RingPolynomial]:
        """The coefficients of the powers of generator k, from the constant one up."""
        k %= len(self.generators)
        parts: list[dict[Any, Number]] = [{} for _ in range(p.degree(k) + 1)]
        for powers, number in p.items():
            parts[powers[k]][(*powers[:k], 0, *powers[k + 1 :])] = number
        return list(map(p.new, parts))

    def quotient(self, p: RingPolynomial, divisor: RingPolynomial) -> RingPolynomial | None:
        """p / divisor, or None if that leaves a remainder.

        Most trial divisions fail. This stops at the first term that shows it; SymPy's ``div`` goes
        on.
        """
        if any(map(gt, divisor.degrees(), p.degrees())):
            return None
        rest, parts, first, unit = p.copy(), {}, max(divisor), divisor.LC
        times = self._ring.monomial_mul
        while rest:
            highest = max(rest)
            powers = tuple(map(sub, highest, first))
            if min(powers) < 0:
                return None
            number = parts[powers] = rest[highest] / unit
            for monomial, c in divisor.items():
                key = times(monomial, powers)
                rest[key] = rest.get(key, 0) - number * c
                if not rest[key]:
                    del rest[key]
        return p.new(parts)

    def factors(self, p: RingPolynomial) -> list[tuple[RingPolynomial, int]]:
        """The irreducible factors with exponents, up to numbers. A factor may be listed twice."""
        found = []
        for known in (*self.generators, *self._irreducible):
            while (rest := self.quotient(p, known)) is not None:
                p = rest
                found.append(known)
        new = self._split(p)
        self._irreducible += dict.fromkeys(new)
        return [(factor, 1) for factor in found + new]

    def _split(self, p: RingPolynomial) -> list[RingPolynomial]:
        """The irreducible factors, with repeats. SymPy's dense method is the last resort."""
        degrees = p.degrees()
        if not any(degrees):
            return []
        if 1 in degrees:  # a x + b is irreducible once a and b are coprime
            a, b = self.coefficients(p, degrees.index(1))
            common = a.gcd(b)
            return [self.quotient(p, common), *self._split(common)]
        used = [x for x, n in zip(self._ring.symbols, degrees) if n]
        whole = p.clear_denoms()[1].set_ring(PolyRing(used, ZZ))
        repeated = whole.gcd(whole.diff(0))
        if not repeated.is_ground:
            repeated = repeated.set_ring(self._ring)
            return self._split(repeated) + self._split(self.quotient(p, repeated))
        return [f.set_ring(self._ring) for f, n in whole.factor_list()[1] for _ in range(n)]


class FlintRing:
    """The same ring as `SparseRing`, on python-flint's ``fmpq_mpoly``."""

    def __init__(self, size: int) -> None:
        self._context = flint.fmpq_mpoly_ctx.get(_names(size), "lex")
        self.generators, self.constant = self._context.gens(), self._context.constant
        self.from_terms = self._context.from_dict

    def embedded(self, p: RingPolynomial) -> RingPolynomial:
        return p.project_to_context(self._context)

    def leading_coefficient(self, p: RingPolynomial) -> Number:
        return p.leading_coefficient()

    def fingerprint(self, p: RingPolynomial) -> Any:
        size = len(p)
        if not size:
            return 0
        ends = (p.coefficient(0), p.coefficient(size - 1))
        return size, p.monomial(size // 2), *((c.p, c.q) for c in ends)

    def coefficients(self, p: RingPolynomial, k: int) -> list[RingPolynomial]:
        parts = []
        while p:
            p, remainder = divmod(p, self.generators[k])
            parts.append(remainder)
        return parts

    def quotient(self, p: RingPolynomial, divisor: RingPolynomial) -> RingPolynomial | None:
        # A failing p / divisor would be quicker, but may swallow a KeyboardInterrupt.
        if any(map(gt, divisor.degrees(), p.degrees())):
            return None
        whole, remainder = divmod(p, divisor)
        return None if remainder else whole

    def factors(self, p: RingPolynomial) -> list[tuple[RingPolynomial, int]]:
        return [(factor, int(n)) for factor, n in p.factor()[1]]


class PolynomialWriter:
    """Writes polynomials of the ring as SymPy sums, without SymPy's slow evaluation."""

    def __init__(self, symbols: tuple[Symbol, ...]) -> None:
        self._alphabetical = sorted(range(len(symbols)), key=lambda k: default_sort_key(symbols[k]))
        self._factors = cache(lambda powers: Mul.make_args(Mul(*map(pow, symbols, powers))))

    def primitive(self, monic: RingPolynomial) -> tuple[Integer, Expr]:
        """A scale, and the polynomial times that scale, which has coprime whole coefficients.

        The sign is the one from which SymPy would not extract a minus.
        """
        scale = lcm(*(int(c.denominator) for c in monic.coeffs()))
        own = slice(-len(self._alphabetical), None)  # the symbols are the ring's last generators
        terms = {tuple(map(int, n[own])): int((c * scale).numerator) for n, c in monic.terms()}
        first = max(terms, key=lambda powers: [powers[k] for k in self._alphabetical])
        balance = sum(1 if c > 0 else -1 for c in terms.values()) or terms[first]
        sign = -1 if balance < 0 else 1
        constant = terms.pop((0,) * len(first), 0)
        parts = [
            Mul(*[Integer(sign * c)] * (sign * c != 1), *self._factors(powers), evaluate=False)
            for powers, c in terms.items()
        ]
        expr = canonical_sum(Integer(sign * constant), parts)
        if len(parts) == 1 and expr.could_extract_minus_sign():  # 1 - x has an order of its own
            return Integer(-sign * scale), -expr
        return Integer(sign * scale), expr


Ring: type[SparseRing] | type[FlintRing] = SparseRing
rational: Any = QQ.dtype
if os.environ.get("SYMPY_GROUND_TYPES", "auto").lower() in ("auto", "flint"):
    try:
        import flint
    except ImportError:
        pass
    else:
        if hasattr(getattr(flint, "fmpq_mpoly", None), "project_to_context"):  # not in old ones
            Ring, rational = FlintRing, flint.fmpq
