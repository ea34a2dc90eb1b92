"""Sums with a central binomial coefficient, against published values and mpmath's nsum."""

import random

import mpmath
import pytest
import sympy
from sympy import Catalan, I, Rational, Sum, binomial, harmonic, log, oo, pi, sqrt, symbols

from sympy_mpl import DivergenceError, Li, TooLargeError, UnsupportedError, polylog_sum, zeta

from .support import assert_matches_nsum, n, numerical_term

k, x = symbols("k x")
C = binomial(2 * n, n)
ALTERNATING = Sum((-1) ** (k + 1) / k, (k, 1, n))
GOLDEN = (1 + sqrt(5)) / 2


@pytest.mark.parametrize(
    ("term", "lower", "value"),
    [
        (1 / (n**2 * C), 1, pi**2 / 18),
        ((-1) ** (n + 1) / (n**3 * C), 1, 2 * zeta(3) / 5),
        (harmonic(n) ** 2 * C / (n * 4**n), 1, 21 * zeta(3) / 2),
        (1 / (n**4 * C), 1, 17 * pi**4 / 3240),
        (1 / C, 0, Rational(4, 3) + 2 * sqrt(3) * pi / 27),
        (n * 2**n / C, 1, pi + 3),
        (4**n / (n**3 * C), 1, pi**2 * log(2) - 7 * zeta(3) / 2),
        (C / (16**n * (2 * n + 1) ** 3), 0, 7 * pi**3 / 216),
        ((-1) ** n * C / (16**n * (2 * n + 1) ** 2), 0, pi**2 / 10),
        ((-1) ** n / ((2 * n + 1) ** 2 * C), 0, pi**2 / 6 - 3 * log(GOLDEN) ** 2),
        (1 / ((2 * n + 1) ** 2 * C), 0, 8 * Catalan / 3 + pi * log(2 - sqrt(3)) / 3),
        (harmonic(n - 1, 2) / (n**2 * C), 1, pi**4 / 1944),
        (sympy.catalan(n) / 4**n, 0, 2),
        (sympy.factorial2(2 * n - 1) / (sympy.factorial2(2 * n) * n), 1, 2 * log(2)),
        (sympy.factorial(n) ** 2 / sympy.factorial(2 * n + 1) * 2**n, 0, pi / 2),
        (x**n * C, 0, 1 / sqrt(1 - 4 * x)),
        (x**n * binomial(Rational(1, 2), n), 0, sqrt(1 + x)),
        (x**n / (n**2 * C), 1, 2 * sympy.asin(sqrt(x) / 2) ** 2),
    ],
    ids=str,
)
def test_published_values(term, lower, value):
    assert polylog_sum(term, (n, lower, oo)) == value


def test_beyond_the_tables():
    """Zucker's value, with the Dirichlet series of the character modulo 3."""
    clausen = sympy.im(Li(4, (1 + sqrt(3) * I) / 2).expand())
    result = polylog_sum(1 / (n**5 * C), (n, 1, oo))
    assert result == 2 * pi * clausen - 19 * zeta(5) / 3 + pi**2 * zeta(3) / 9


@pytest.mark.parametrize(
    "term",
    [
        ALTERNATING * C / 16**n,
        ALTERNATING / (n * C),
        harmonic(n / 2) / C,
        Sum(2**k / k, (k, 1, n)) * C / ((n + 1) * 32**n),
    ],
    ids=str,
)
def test_inner_sums_with_powers(term):
    direct = sum(term.subs(n, i).doit().evalf(30) for i in range(1, 36))
    assert abs(polylog_sum(term, (n, 1, oo)).evalf(20) / direct - 1) < 1e-18


def test_an_alternating_sum_at_the_radius_of_convergence():
    """ALTERNATING is log(2) less a tail that alternates, and the sum of C/(n*4**n) is log(4)."""

    def tail_term(i):
        tail = (mpmath.psi(0, i / 2 + 1) - mpmath.psi(0, (i + 1) / 2)) / 2
        return (-1) ** int(i) * tail * mpmath.binomial(2 * i, i) / (i * 4**i)

    with mpmath.workdps(25):
        expected = 2 * mpmath.ln2**2 - mpmath.nsum(tail_term, [1, mpmath.inf])
        assert (
            abs(polylog_sum(ALTERNATING * C / (n * 4**n), (n, 1, oo)).evalf(25) - expected) < 1e-20
        )


def random_term(rng):
    poles = [n, n + 1, n + 3, 2 * n + 1, 2 * n - 1, 2 * n - 5, 1 / n, 1]
    sums = [harmonic(n), harmonic(2 * n), harmonic(n + 1, 2), harmonic(2 * n - 1, 2), 1, 1]
    binomial_factor = (C / 4**n) ** rng.choice([1, -1])
    return binomial_factor * rng.choice(sums) / (rng.choice(poles) * rng.choice(poles))


@pytest.mark.parametrize(
    "seed", [*range(6), *(pytest.param(s, marks=pytest.mark.slow) for s in range(6, 60))]
)
def test_power_series_in_every_direction(seed):
    rng = random.Random(seed)
    term, lower = random_term(rng), rng.choice([1, 1, 4])
    point = rng.choice([1, -1, I, -1 - I, 1 - I]) * rng.choice([Rational(1, 4), Rational(1, 2)])
    assert_matches_nsum(term * x**n, lower, {x: point})
    assert_matches_nsum(term * point**n, lower)


@pytest.mark.parametrize(
    "term",
    [
        C / 4**n * harmonic(n) / (2 * n + 1) ** 2,
        C / 4**n * harmonic(2 * n) * (1 / (n + 2) + 1 / (2 * n - 3)),
        4**n / C * harmonic(2 * n) / n**2,
        4**n / C * harmonic(n, 2) * (1 / n - 1 / (n + 1)),
        4**n / C * harmonic(n) / (2 * n - 1) ** 2,
    ],
    ids=str,
)
def test_at_the_radius_of_convergence(term):
    """The partial sums are fitted to their expansion in N**(-1/2 - j), with and without log(N)."""
    with mpmath.workdps(60):
        function, sums = numerical_term(term), [0]
        for i in range(1, 191):
            sums.append(sums[-1] + function(mpmath.mpf(i)))
        points = [mpmath.mpf(i) for i in range(30, 191, 10)]
        rows = [
            [1, *(p ** (-0.5 - j) * mpmath.log(p) ** m for j in range(8) for m in (0, 1))]
            for p in points
        ]
        limit = mpmath.lu_solve(rows, [sums[int(p)] for p in points])[0]
    assert abs(polylog_sum(term, (n, 1, oo)).evalf(20) / limit - 1) < 1e-12


@pytest.mark.parametrize(
    "term",
    [
        (-1) ** n * C / 4**n * harmonic(n) / n,
        (-1) ** n * 4**n / (C * (2 * n + 1)),
        (C / 4**n + 1) * (4**n / C + n) / (n * 3**n),
        1 / (9**n * n**3 * C),
    ],
    ids=str,
)
def test_against_nsum(term):
    assert_matches_nsum(term)


@pytest.mark.parametrize(
    ("term", "error", "message"),
    [
        (C / 4**n, DivergenceError, "grow like a power"),
        (4**n / (n * C), DivergenceError, "grow like a power"),
        ((-4) ** n / C, DivergenceError, "oscillate"),
        (C / 3**n, DivergenceError, "exponentially"),
        (1 / (C * (n - 2)), DivergenceError, "at n = 2"),
        (C**2 / 32**n, UnsupportedError, "one central binomial"),
        ((C + 1) ** 2 / 32**n, UnsupportedError, "power of a central binomial"),
        (4**n / (n * C) - pi * C / 4**n, UnsupportedError, "must each converge"),
        (1 / (C * (3 * n + 1)), UnsupportedError, "halves"),
        (x**n * ALTERNATING / C, UnsupportedError, "free of other symbols"),
        (ALTERNATING * C / 4**n, DivergenceError, "grow like a power"),
        (Sum(5**k / k, (k, 1, n)) / C, DivergenceError, "exponentially"),
        (Sum(1 / binomial(2 * k, k), (k, 1, n)) / n**2, UnsupportedError, "inner sum"),
        (1 / (C * (n + 500)), TooLargeError, "limit is 50"),
    ],
    ids=str,
)
def test_refusals_name_the_cause(term, error, message):
    with pytest.raises(error, match=message):
        polylog_sum(term, (n, 1, oo))
