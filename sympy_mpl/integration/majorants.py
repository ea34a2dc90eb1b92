"""Bounds on an integrand, which show that the order of integration may be changed."""

from collections.abc import Iterable
from functools import cache
from math import comb, prod

from sympy import Dummy, Expr, Symbol, oo

from ..errors import UnsupportedError
from ..fibration.combinations import Combination, add_term
from ..fibration.engine import Fibration
from ..fibration.integral_table import END
from ..fibration.regime import Regime
from ..polys.fractions import RationalFunction
from ..polys.polytopes import dot, facet_normals


def converges_by_power_counting(
    coefficients: Iterable[RationalFunction], ends: dict[Symbol, Expr], regime: Regime
) -> bool:
    """Whether these rational functions are seen to converge absolutely from 0 to infinity.

    If no denominator has terms of both signs, they do when each term of the numerator, times all
    the variables, lies inside the Newton polytope of the denominator (Nilsson and Passare,
    arXiv:1010.5060). Then they do so with any polylogarithms beside them.
    """
    if any(end is not oo for end in ends.values()):
        return False
    field, variables = regime.field, list(ends)
    fractions = {c: field.denominator(c, *variables) for c in coefficients}
    factors = {f: field.exponents(f, variables) for below in fractions.values() for f in below}
    if not all(regime.sign_from_coefficients(f, variables) for f in factors):
        return False
    normals = facet_normals([p for p in factors.values() if len(p) > 1], len(variables))
    if normals is None:
        return False
    lowest = {f: [min(dot(r, point) for point in p) for r in normals] for f, p in factors.items()}
    for coefficient, below in fractions.items():
        points = field.exponents(coefficient, variables)
        for k, r in enumerate(normals):
            bound = sum(n * lowest[f][k] for f, n in below.items()) - sum(r)
            if any(dot(r, point) <= bound for point in points):
                return False
    return True


def majorant(integrand: Combination, ends: dict[Symbol, Expr], fibration: Fibration) -> Combination:
    """A bound on the integrand's rational coefficients in a box, as terms of one sign each.

    Polylogarithms grow like logarithms at most, so the integrand converges absolutely if these
    terms converge. The denominators must be real, and have no zero in the box.
    """
    field = fibration.field

    @cache
    def bound(polynomial: RationalFunction) -> RationalFunction:
        t = next((t for t in ends if t in polynomial.symbols), None)
        if t is None:
            return polynomial if polynomial is field.zero else field.one
        terms, x, rest = field.coefficients(polynomial, t), field.value(t), field.one
        degree = len(terms) - 1
        if ends[t] is END:  # in Bernstein's basis x**k (1 - x)**(degree - k)
            rest = field.one - x
            terms = [
                field.combination((comb(degree - j, k - j), terms[j]) for j in range(k + 1))
                for k in range(degree + 1)
            ]
        parts = (bound(c) * x**k * rest ** (degree - k) for k, c in enumerate(terms))
        return field.combination((1, part) for part in parts)

    total: Combination = {}
    for coefficient in integrand:
        denominator = field.denominator(coefficient, *ends)
        if any(fibration.regime.imaginary_part_of(f) is not field.zero for f in denominator):
            raise UnsupportedError("a denominator is complex")
        numerator = prod((f**n for f, n in denominator.items()), start=coefficient)
        bounded = prod((f**-n for f, n in denominator.items()), start=bound(numerator))
        # A symbol of its own keeps each term from cancelling against the others.
        add_term(total, bounded, fibration.constant(Dummy()))
    return total
