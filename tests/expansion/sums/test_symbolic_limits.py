"""Sums up to a symbolic limit, against adding up their terms exactly."""

import pytest
import sympy
from sympy import Rational, Sum, binomial, cos, harmonic, oo, pi, symbols

from sympy_mpl import DivergenceError, HarmonicSum, UnsupportedError, polylog_sum, zeta

j, k, n, x = symbols("j k n x")


def assert_equal(ours, theirs):
    difference = sympy.expand((ours - theirs).doit().subs(x, Rational(2, 3)))
    assert difference == 0 or abs(difference.evalf(30, maxn=60)) < 1e-25


@pytest.mark.parametrize(
    ("term", "lower"),
    [
        (k**3, 0),
        (k * x**k, 1),
        (k * harmonic(k) ** 2, 1),
        (harmonic(k) * harmonic(k, 2) / (k + 2), 0),
        ((-1) ** k * harmonic(k + 1) / (k - 1) ** 2, 2),
        (Sum((-1) ** j / j, (j, 1, k)) ** 2 / k, 3),
        (HarmonicSum([-2, 1], k) / (k + 1), 1),
        (HarmonicSum([-1, 1], 2 * k, sign=1) * k, 1),
        (harmonic(2 * k) / (2 * k - 5), 1),
        (harmonic(k / 2), 1),
        (1 / (2 * k + 1) ** 2, -3),
        (1 / ((3 * k + 1) * (3 * k + 4)), 0),
        (1 / (4 * k + 1) ** 2, 0),
        (cos(k * x), 1),
        ((n - k) * harmonic(k), 1),
        (binomial(4, k) / (k + 1), 0),
        (zeta(2) - harmonic(k, 2), 1),
        (Sum(1 / j, (j, 1, n)) / k, 1),
    ],
    ids=str,
)
def test_partial_sums(term, lower):
    result = polylog_sum(term, (k, lower, n))
    assert not result.has(Sum, sympy.Dummy)
    for top in range(lower, lower + 7):
        terms = (term.subs(n, top).subs(k, i).doit() for i in range(lower, top + 1))
        assert_equal(result.subs(n, top), sum(terms))


def test_closed_forms():
    assert polylog_sum(harmonic(k), (k, 1, n)) == (n + 1) * HarmonicSum([1], n) - n
    assert polylog_sum(1 / k, (k, n + 1, 2 * n)) == HarmonicSum([1], 2 * n) - HarmonicSum([1], n)
    assert polylog_sum(1 / (j * k**2), (j, 1, k), (k, 1, n)) == HarmonicSum([2, 1], n)
    assert polylog_sum(1 + Sum((-1) ** k / k, (k, 1, n - 1))) == 1 + HarmonicSum([-1], n - 1)


def test_a_harmonic_sum_in_an_infinite_sum():
    assert polylog_sum(HarmonicSum([1, 1], k) / k**2, (k, 1, oo)) == pi**4 / 30


@pytest.mark.parametrize(
    ("term", "error", "message"),
    [
        (x**k / k, UnsupportedError, "other powers"),
        (binomial(2 * k, k), UnsupportedError, "cancel in pairs"),
        (1 / (n + k), UnsupportedError, "pole at k = -n"),
        (HarmonicSum([-1], k, sign=1), UnsupportedError, "for its sign"),
        (1 / (k - 3), DivergenceError, "at k = 3"),
    ],
    ids=str,
)
def test_outside_the_class(term, error, message):
    with pytest.raises(error, match=message):
        polylog_sum(term, (k, 1, n))
    assert polylog_sum(Sum(term, (k, 1, n))) == Sum(term, (k, 1, n))
