"""Divergences of an integral at the ends of its range, turned into explicit poles in eps.

The range is mapped to t1, t2, ... > 0, where the integrand is a sum of terms F dt/t, each F a
monomial times prod P**e for polynomials P. Under t -> l**r t a term goes as l**w for small l, and
converges if w > 0 for each facet r of the Newton polytope of prod P. Where w <= 0 at eps = 0,
integration by parts replaces F by (w - sum of r t d/dt) F/w, whose terms have a higher w for this r
and no lower one for any other: Panzer, arXiv:1401.4361. Terms that converge are left alone, which
keeps the powers of the P low.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import sympy
from sympy import Dummy, Expr, Mul, S, Symbol

from ...polys.polytopes import Vector, dot, facet_normals
from ...words.limits import check_terms

Limits = Sequence[tuple[Symbol, Expr, Expr]]


class Regulated(NamedTuple):
    """An integrand after integration by parts has turned its divergences into poles in eps.

    It is the original powers times the sum of `fractions`, divided by `poles`.
    """

    # Each is a polynomial, which may hold eps, and a factor that does not.
    fractions: list[tuple[Expr, Expr]]
    poles: Expr
    # Whether power counting leaves a divergence that eps does not regulate.
    may_diverge: bool


def regulated(
    numerator: Expr, powers: Mapping[Expr, Expr], limits: Limits, eps: Symbol
) -> Regulated | None:
    """The integral of numerator * prod(base**exponent) with its divergences as poles in eps.

    The bases in `powers` are rational functions, with exponents a + b*eps. None if the integral is
    scaleless.
    """
    forward, backward = _maps_of_the_range(limits)
    ts = list(backward)
    mapped, denominator = sympy.fraction(sympy.together(numerator.xreplace(forward)))
    jacobian = [(t * forward[x].diff(t), S.One) for (x, _, _), t in zip(limits[::-1], ts)]
    exponents: dict[Expr, Expr] = defaultdict(int)
    for base, exponent in (*powers.items(), *jacobian, (denominator, S.NegativeOne)):
        for factor, times in _polynomial_factors(base.xreplace(forward), ts):
            exponents[factor] += times * exponent
    exponents = {base: exponent for base, exponent in exponents.items() if exponent != 0}
    integrand = _MappedIntegrand(mapped, exponents, ts, eps)
    normals = integrand.scalings()
    if normals is None:
        return None
    may_diverge = False
    for r in normals:
        may_diverge |= not integrand.make_convergent(r)
    if integrand.poles == 1:
        return Regulated([(numerator, S.One)], S.One, may_diverge)
    fractions = [
        (
            polynomial.as_expr().xreplace(backward),
            Mul(1 / denominator, *(base**-k for base, k in zip(exponents, lowered))).xreplace(
                backward
            ),
        )
        for lowered, polynomial in integrand.numerators.items()
    ]
    return Regulated(fractions, integrand.poles, may_diverge)


class _MappedIntegrand:
    """A product of powers of polynomials P[i] in variables t > 0, as integration by parts
    transforms it.

    It is the sum over k of numerators[k] times the product of P[i]**(e[i] - k[i]), over `poles`.
    The e[i] are the original exponents, and k lists the shift of each.
    """

    def __init__(
        self, numerator: Expr, exponents: dict[Expr, Expr], ts: list[Symbol], eps: Symbol
    ) -> None:
        count = len(exponents)
        parts = [numerator, *exponents, *exponents.values(), *ts]
        self._ring, (polynomial, *elements) = sympy.sring(parts, field=True)
        self._bases, self._exponents = elements[:count], elements[count : 2 * count]
        if not all(self._bases):
            raise ValueError("a base in the integrand vanishes on the whole range")
        self._at_zero = [exponent.subs(eps, 0) for exponent in exponents.values()]
        self._places, self._eps = [self._ring.symbols.index(t) for t in ts], eps
        self.numerators: dict[Vector, Any] = {(0,) * count: polynomial}
        self.poles = S.One

    def scalings(self) -> list[Vector] | None:
        """The facet normals r of the Newton polytope, the cheapest first; None if it is flat."""
        polytopes = [list(map(self._point, base)) for base in self._bases if len(base) > 1]

        def higher_terms(r: Vector) -> int:
            degrees = [[dot(r, point) for point in points] for points in polytopes]
            return sum(len(each) - each.count(min(each)) for each in degrees)

        normals = facet_normals(polytopes, len(self._places))
        return normals and sorted(normals, key=lambda r: (higher_terms(r), r))

    def make_convergent(self, r: Vector) -> bool:
        """Integrate by parts until each term converges under the scaling r; False if one cannot."""
        degrees = [min(dot(r, self._point(monomial)) for monomial in p) for p in self._bases]
        derivatives = [
            self._ring({m: c * (dot(r, self._point(m)) - degree) for m, c in p.items()})
            for p, degree in zip(self._bases, degrees)
        ]
        while True:
            # The part of w in which the terms differ.
            levels = {
                (k, monomial): dot(r, self._point(monomial)) - dot(k, degrees)
                for k, polynomial in self.numerators.items()
                for monomial in polynomial
            }
            lowest = min(levels.values(), default=None)
            if lowest is None or lowest + dot(self._at_zero, degrees) > 0:
                return True
            w = self._ring(lowest + dot(self._exponents, degrees))
            if not w.as_expr().has(self._eps):
                return False
            new: dict[Vector, Any] = defaultdict(lambda: self._ring.zero)
            for k, polynomial in self.numerators.items():
                worst = self._ring({m: c for m, c in polynomial.items() if levels[k, m] == lowest})
                new[k] += (polynomial - worst) * w
                for i, derivative in enumerate(derivatives):
                    lowered = (*k[:i], k[i] + 1, *k[i + 1 :])
                    new[lowered] -= worst * derivative * (self._exponents[i] - k[i])
            self.numerators = {k: polynomial for k, polynomial in new.items() if polynomial}
            self.poles *= w.as_expr()
            check_terms(sum(map(len, self.numerators.values())), "the convergent integrand")

    def _point(self, monomial: Vector) -> Vector:
        """The exponents of the variables t in a monomial of the ring."""
        return tuple(monomial[i] for i in self._places)


def _maps_of_the_range(limits: Limits) -> tuple[dict[Symbol, Expr], dict[Symbol, Expr]]:
    """The substitution to new variables from 0 to infinity, and its inverse, outermost first."""
    forward: dict[Symbol, Expr] = {}
    backward = {}
    for x, lower, upper in reversed(limits):
        t = Dummy("t")
        if lower.is_infinite or upper.is_infinite:
            start, end = (upper, lower) if lower.is_infinite else (lower, upper)
            image, backward[t] = start + sympy.sign(end) * t, sympy.sign(end) * (x - start)
        else:
            image, backward[t] = (lower + upper * t) / (1 + t), (x - lower) / (upper - x)
        forward[x] = image.xreplace(forward)
    return forward, backward


def _polynomial_factors(function: Expr, ts: list[Symbol]) -> Iterator[tuple[Expr, int]]:
    """Polynomials with exponents whose product is this rational function, up to a constant."""
    if not function.is_polynomial(*ts):
        function = sympy.together(function, deep=True)
    for factor in Mul.make_args(function):
        base, exponent = factor.as_base_exp()
        if base.has(*ts):
            yield sympy.expand(base), int(exponent)
