"""Sums with fractional steps, sines and cosines, against closed forms and mpmath's nsum."""

import pytest
import sympy
from sympy import Catalan, I, Rational, cos, harmonic, log, oo, pi, sin, sqrt, symbols

from sympy_mpl import DivergenceError, Li, TooLargeError, polylog_sum, zeta

from .support import assert_matches_nsum, n

x, y = symbols("x y")


@pytest.mark.parametrize(
    ("term", "lower", "value"),
    [
        (1 / ((4 * n + 1) * (4 * n + 3)), 0, pi / 8),
        (1 / ((3 * n + 1) * (3 * n + 2)), 0, sqrt(3) * pi / 9),
        (1 / ((6 * n + 1) * (6 * n + 5)), 0, sqrt(3) * pi / 24),
        ((-1) ** n / (3 * n + 1), 0, log(2) / 3 + sqrt(3) * pi / 9),
        (1 / (4 * n + 1) ** 2, 0, pi**2 / 16 + Catalan / 2),
        (1 / (3 * n + 1) ** 2, -oo, 4 * pi**2 / 27),
        (1 / (3 * n + 1) ** 5, 0, 121 * zeta(5) / 243 + 2 * sqrt(3) * pi**5 / 2187),
        ((4 / (8 * n + 1) - 2 / (8 * n + 4) - 1 / (8 * n + 5) - 1 / (8 * n + 6)) / 16**n, 0, pi),
        (harmonic(n / 2) / n**2, 1, 11 * zeta(3) / 8),
        (sin(n) / n, 1, pi / 2 - Rational(1, 2)),
        (sin(n) ** 2 / n**2, 1, pi / 2 - Rational(1, 2)),
        (cos(n) / n**2, 1, pi**2 / 6 - pi / 2 + Rational(1, 4)),
        (sin(7 * n) / n, 1, 3 * pi / 2 - Rational(7, 2)),
        (cos(n * pi / 3) / n**2, 1, pi**2 / 36),
        (cos(n * x) / n**2, 1, Li(2, sympy.exp(I * x)) / 2 + Li(2, sympy.exp(-I * x)) / 2),
        (sympy.exp(I * n) / n**3, 1, Li(3, sympy.exp(I))),
    ],
    ids=str,
)
def test_closed_forms(term, lower, value):
    assert polylog_sum(term, (n, lower, oo)) == value


@pytest.mark.parametrize(
    "term",
    [
        (-1) ** n / (4 * n + 1) ** 2,
        (-1) ** n * harmonic(n) / (3 * n - 4),
        1 / ((3 * n + 1) * (4 * n - 5)),
        (-1) ** n / (8 * n + 1),
        n**2 / (2**n * (6 * n + 1)),
        harmonic(n + Rational(1, 3), 2) / 3**n,
        harmonic(n / 3 - Rational(1, 2)) / 4**n,
        sympy.polygamma(1, n + Rational(3, 4)) / 2**n,
        harmonic(n) * sin(2 * n + 1) / (n * 2**n),
        sympy.cosh(n) / (n**2 * 5**n),
    ],
    ids=str,
)
def test_numbers_against_nsum(term):
    assert_matches_nsum(term)


@pytest.mark.parametrize(
    "term",
    [
        x**n / (3 * n + 1) ** 2,
        (-x) ** n * n / (4 * n - 1),
        x**n * harmonic(3 * n + 1) / n,
        x**n * harmonic(2 * n) / (4 * n + 1),
        x**n * harmonic(n / 2, 2) / (n + 1),
        x**n * harmonic((n - 1) / 2),
        x**n * cos(n * y) * harmonic(n) / (2 * n + 1),
        x**n * sin(n * y + 1) ** 2 / n**2,
    ],
    ids=str,
)
@pytest.mark.parametrize("point", [Rational(-1, 3), (1 - I) / 5])
def test_power_series_against_nsum(term, point):
    assert_matches_nsum(term, 1, {x: point, y: 4})


@pytest.mark.parametrize(
    ("term", "message"),
    [
        (sin(n * x), "oscillate"),
        (2**n * cos(n * x) / n, "exponentially"),
        (sin(n) ** 2 / n, "logarithmically"),
        (1 / (3 * n + 1), "logarithmically"),
        (harmonic(n / 2 - 3) / n**2, "at n = 2"),
    ],
    ids=str,
)
def test_divergence(term, message):
    with pytest.raises(DivergenceError, match=message):
        polylog_sum(term, (n, 1, oo))


@pytest.mark.parametrize(("power", "steps"), [(2, 24), (3, 12), (6, 24), (9, 3)])
def test_too_many_sums_at_roots_of_unity_are_refused_early(power, steps):
    with pytest.raises(TooLargeError, match=f"steps of 1/{steps}"):
        polylog_sum(harmonic(n) ** power / (steps * n + 1) ** 2, (n, 1, oo))
