"""The polynomials of the expansion, against SymPy's arithmetic."""

import random
from fractions import Fraction

import pytest
import sympy
from sympy import I, Rational, log, pi, sqrt

from sympy_mpl.expansion.coefficient_ring import CoefficientRing
from sympy_mpl.expansion.coefficients import Coefficient, packed, unpacked

VARIABLES = x, y, z = sympy.symbols("x y z")


def as_expression(c):
    terms = (
        n * sympy.prod(VARIABLES[v] ** e for v, e in unpacked(monomial))
        for monomial, n in c.numerators.items()
    )
    return sympy.Add(*terms) / c.denominator


def random_coefficient(rng):
    monomials = (sum(packed(v, rng.randint(-2, 3)) for v in range(3)) for _ in range(4))
    return Coefficient({m: rng.choice([-6, -1, 2, 3]) for m in monomials}, rng.randint(1, 12))


def test_exponents_of_either_sign_survive_packing():
    exponents = [(0, -1), (1, 10**5), (2, -(10**5)), (40, 1)]
    assert list(unpacked(sum(packed(*pair) for pair in exponents))) == exponents


@pytest.mark.parametrize("seed", range(5))
def test_arithmetic(seed):
    rng = random.Random(seed)
    a, b = random_coefficient(rng), random_coefficient(rng)
    p, q = as_expression(a), as_expression(b)
    ours = as_expression(a * b + -(a**2) * Fraction(2, 3) + 5)
    assert sympy.expand(ours - (p * q - 2 * p**2 / 3 + 5)) == 0
    assert not a + -a
    content, primitive = a.primitive()
    assert sympy.expand(as_expression(primitive) * content - p) == 0
    assert primitive.denominator == 1 == sympy.gcd_list(list(primitive.numerators.values()))


def test_exact_division():
    divisor = Coefficient({packed(0): 2, packed(1): -1, 0: 3})
    quotient = random_coefficient(random.Random(0))
    found = (quotient * divisor).exact_quotient(divisor)
    assert sympy.expand(as_expression(found) - as_expression(quotient)) == 0
    assert (quotient * divisor + 1).exact_quotient(divisor) is None


@pytest.mark.parametrize(
    ("expr", "written"),
    [
        ((x**2 - 1) / (x - 1), x + 1),
        (log(x) / (x - 1) - log(x) / (x + 1), 2 * log(x) / ((x - 1) * (x + 1))),
        ((pi + log(2)) ** 2 - pi * (pi + 2 * log(2)), log(2) ** 2),
        ((1 + sqrt(x)) * (1 - sqrt(x)) + x, 1),
        ((1 + I) ** 2 / (1 + sqrt(2)), 2 * sqrt(2) * I - 2 * I),
        ((1 + x) ** 9 / 3, (1 + x) ** 9 / 3),
        (x**10**9 / y, x**10**9 / y),
    ],
    ids=str,
)
def test_what_is_read_is_written_in_lowest_terms(expr, written):
    ring = CoefficientRing()
    assert ring.written(ring.function_sum(expr)) == written


def test_products_of_functions_combine():
    ring = CoefficientRing()
    a, b = (ring.function_sum(e) for e in (sqrt(pi) + x / pi, sqrt(pi) - x / pi + Rational(1, 2)))
    assert ring.written(a * b) == pi - x**2 / pi**2 + sqrt(pi) / 2 + x / (2 * pi)
