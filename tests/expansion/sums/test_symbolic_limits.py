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


@pytest.mark.parametrize(
    ("term", "lower", "upper", "values"),
    [
        (1 / k, -n, -1, range(5)),
        (1 / (2 * k + 1) ** 2, -n, n, range(5)),
        ((-1) ** k / (k - 3), 1 - n, 2, range(5)),
        (1 / k**2, -2 * n, -n, range(1, 5)),
        (1 / (k - 3), n, 2, range(-3, 3)),
        (1 / (k - 3), n, 9, range(4, 10)),
        (1 / (2 * k + 1), n, -2, range(-6, -1)),
        (binomial(4, k), 1, n, range(7)),
        (binomial(4, k), n, 10, range(1, 8)),
        (binomial(4, k), n, 2, range(1, 4)),
        (binomial(4, k) / k, n, 2 * n, range(1, 7)),
        (harmonic(k - 3) / k, n, 2 * n, range(3, 7)),
    ],
    ids=str,
)
def test_ranges_that_are_negative_or_begin_before_the_formula(term, lower, upper, values):
    result = polylog_sum(term, (k, lower, upper))
    for value in values:
        a, b = sympy.Tuple(lower, upper).subs(n, value)
        assert_equal(result.subs(n, value), sum(term.subs(k, i) for i in range(a, b + 1)))


def test_a_range_through_zero_meets_its_pole():
    with pytest.raises(DivergenceError, match="at k = 0"):
        polylog_sum(1 / k**2, (k, -n, n))


def test_tails():
    tail = pi**2 / 6 - HarmonicSum([2], n)
    assert polylog_sum(1 / k**2, (k, n + 1, oo)) == tail
    assert polylog_sum(1 / k**2, (k, -oo, -n - 1)) == tail
    assert polylog_sum(1 / (2 * k + 1) ** 2, (k, -n, oo)).subs(n, 1).doit() == 1 + pi**2 / 8
    with pytest.raises(DivergenceError, match="logarithmically"):
        polylog_sum(1 / k, (k, n, oo))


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
