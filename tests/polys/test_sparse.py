"""Sparse polynomials, against SymPy's own ring over the Gaussian rationals."""

from fractions import Fraction
from math import prod
from random import Random

import pytest
from sympy import QQ, QQ_I, nextprime, ring

from sympy_mpl.errors import TooLargeError
from sympy_mpl.polys import dicts
from sympy_mpl.polys.sparse import SparsePolynomial

RING, *GENERATORS = ring("a, b, c", QQ_I)
VARIABLES = [RING(QQ_I(0, 1)), *GENERATORS]
of = SparsePolynomial.of


def in_sympy(terms):
    terms = getattr(terms, "terms", terms)
    assert all(n and list(m) == sorted(m) and m[:2] != (0, 0) for m, n in terms.items())
    return sum(
        (
            prod((VARIABLES[v] for v in m), start=RING(QQ(n.numerator, n.denominator)))
            for m, n in terms.items()
        ),
        RING.zero,
    )


def sample(random, largest_denominator=6, imaginary=True):
    def monomial():
        unit = [0] * (imaginary and random.random() < 0.3)
        return tuple(unit + sorted(random.choices([1, 2, 3], k=random.randrange(3))))

    return SparsePolynomial(
        (monomial(), Fraction(random.randint(-3, 3), random.randint(1, largest_denominator)))
        for _ in range(random.randrange(6))
    )


@pytest.mark.parametrize("largest_denominator", [1, 6, 10**250])
@pytest.mark.parametrize("seed", range(6))
def test_arithmetic(seed, largest_denominator):
    random = Random(seed)
    p, q, r = (sample(random, largest_denominator) for _ in range(3))
    a, b, c = map(in_sympy, (p, q, r))
    assert in_sympy(p + q - r) == a + b - c
    assert in_sympy(SparsePolynomial.product([p, q, r])) == a * b * c
    assert in_sympy(SparsePolynomial.combination([(p, 3), (2, -4), (q, 0)])) == 3 * a - 8
    assert in_sympy(1 + Fraction(2, 3) * -p / -5) == 1 + a * RING(QQ(2, 15))
    assert [in_sympy(p**n) for n in (0, 1, 2, 4)] == [RING.one, a, a * a, a * a * a * a]
    assert in_sympy(p.substituted({1: q, 3: r})) == a.compose([*zip(GENERATORS[::2], (b, c))])
    assert (p + q) * r == r * q + p * r != r * q + p * r + 1
    assert p - p == 0 == len(p * 0)


@pytest.mark.parametrize("seed", range(6))
def test_the_bare_loops(seed):
    random = Random(seed)
    p, q, r = (sample(random, imaginary=False).terms for _ in range(3))
    a, b, c = map(in_sympy, (p, q, r))
    assert in_sympy(dicts.add_product(dict(p), q, r)) == a + b * c
    assert in_sympy(dicts.add_scaled(dicts.times(p, q), dicts.scaled(r, 2), -3)) == a * b - 6 * c
    replaced = dicts.with_variables_replaced(p, {1: q, 2: {}}.get)
    assert in_sympy(replaced) == a.compose([*zip(GENERATORS, (b, RING.zero))])


def test_numerators_are_in_lowest_terms_over_a_positive_denominator():
    p = SparsePolynomial.over({("x",): 4, ("x", "y"): -6, (): 0}, -8)
    assert (p.numerators, p.denominator) == ({("x",): -2, ("x", "y"): 3}, 4)
    assert p.terms == {("x",): Fraction(-1, 2), ("x", "y"): Fraction(3, 4)}
    assert (p.variables(), p.degree(), (p * 4).denominator) == ({"x", "y"}, 2, 1)


def test_unrelated_denominators_are_not_multiplied_together():
    primes = [nextprime(10**9 * k) for k in range(1, 200)]
    total = SparsePolynomial.total(of(Fraction(1, p), p) for p in primes)
    assert total.terms == {(p,): Fraction(1, p) for p in primes}
    assert total.denominator == 1


def test_grouping():
    p = of(2, 1, 2) + of(3, 1, 3) + of(Fraction(1, 2), 1, 1) + 5
    assert p.grouped({1}) == {(1,): of(2, 2) + of(3, 3), (1, 1): Fraction(1, 2), (): 5}


def test_a_large_result_is_refused_before_anything_is_multiplied(monkeypatch):
    def variables(start, stop):
        return SparsePolynomial.total(of(1, k) for k in range(start, stop))

    monkeypatch.setattr("sympy_mpl.polys.sparse.add_product", None)
    for work in (
        lambda: variables(1, 10) ** 40,
        lambda: variables(1, 4) ** 1000,
        lambda: variables(1, 2) ** 10**30,
        lambda: of(3) ** 10**30,
        lambda: variables(1, 2000) * variables(1, 2000),
        lambda: SparsePolynomial.product(variables(k, k + 2) for k in range(1, 200, 2)),
    ):
        with pytest.raises(TooLargeError, match="multiplying out"):
            work()


def test_a_product_whose_terms_merge_is_not_refused():
    product = SparsePolynomial.product(of(1, 1) + k for k in range(1, 41))
    assert len(product) == 41
    assert product.terms[()] == prod(range(1, 41))
    assert (of(1, 0) + 1) ** 400 == 2**200
