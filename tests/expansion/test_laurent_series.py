"""Lazy Laurent series, against known expansions."""

from fractions import Fraction
from math import comb, factorial

from sympy_mpl.expansion.laurent_series import (
    LaurentSeries,
    exp_series,
    geometric_series,
    in_pairs,
    log_series,
    monomial_series,
)

EPS = monomial_series(1, 1)
EXP_MINUS_ONE = LaurentSeries(1, lambda k: Fraction(1, factorial(k)))


def coefficients(series, orders):
    return [series[k] for k in orders]


def test_a_power_with_poles_is_binomial():
    power = (monomial_series(1, -1) + EPS) ** 5
    assert coefficients(power, range(-5, 6, 2)) == [comb(5, k) for k in range(6)]
    assert coefficients(power, range(-6, 8, 2)) == [0] * 7


def test_the_exponential_gives_the_bell_numbers():
    series = exp_series(EXP_MINUS_ONE.__getitem__, 1)
    assert [series[k] * factorial(k) for k in range(7)] == [1, 1, 2, 5, 15, 52, 203]


def test_the_logarithm_inverts_the_exponential():
    assert coefficients(log_series(EXP_MINUS_ONE), range(7)) == [0, 1, 0, 0, 0, 0, 0]


def test_the_geometric_series_gives_the_fibonacci_numbers():
    series = geometric_series((EPS + EPS * EPS).map(lambda c: -c), 1)
    assert coefficients(series, range(7)) == [1, 1, 2, 3, 5, 8, 13]


def test_a_factor_is_expanded_only_as_far_as_the_poles_require():
    asked = []
    factor = LaurentSeries(0, lambda k: asked.append(k) or k + 1)
    assert coefficients(monomial_series(1, -2) * factor, (1, 0)) == [4, 3]
    assert asked == [0, 1, 2, 3]


def test_a_long_sum_does_not_recurse_deeply():
    assert in_pairs(LaurentSeries.__add__, [EPS] * 5000)[1] == 5000
