"""The two rings under the field of rational functions, on polynomials with known factors."""

from math import prod

import pytest

from sympy_mpl.polys import rings


@pytest.fixture(params=list(dict.fromkeys([rings.SparseRing, rings.Ring])))
def ring(request):
    return request.param(3)


def test_exact_division(ring):
    x, y, z = ring.generators
    p, q = x**2 * y - 3 * z + 1, 2 * x * z + y**2
    assert ring.quotient(p * q, q) == p
    assert ring.quotient(p * q + 1, q) is None
    assert ring.quotient(q, p) is None


def test_coefficients(ring):
    x, y, z = ring.generators
    assert ring.coefficients(x * y**2 + z * y**2 - x, 1) == [-x, 0, x + z]


def test_factors(ring):
    def monic(p):
        return p * (1 / ring.leading_coefficient(p))

    x, y, z = ring.generators
    factors = [x, x * y + z, x * y + z, x**2 + y**2 + 1, y**2 - 2 * z**2]
    found = [monic(f) for f, n in ring.factors(6 * prod(factors)) for _ in range(n)]
    assert sorted(map(str, found)) == sorted(str(monic(f)) for f in factors)
