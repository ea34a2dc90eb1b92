"""polylog_sum against published Euler sums and against adding up the terms."""

import random
from functools import cache

import mpmath
import pytest
import sympy
from sympy import (
    Catalan,
    I,
    Matrix,
    Rational,
    Sum,
    binomial,
    factorial,
    ff,
    harmonic,
    log,
    oo,
    pi,
    rf,
    symbols,
)

from sympy_mpl import (
    DivergenceError,
    HarmonicSum,
    Li,
    TooLargeError,
    UnsupportedError,
    evalf_many,
    polylog_sum,
    zeta,
)

n, k, j, x, y = symbols("n k j x y")
HALF = Rational(1, 2)
ALTERNATING = Sum((-1) ** (k + 1) / k, (k, 1, n))


@cache
def exactly(expr):
    """An expression at integer indices, with its finite sums written out."""
    if isinstance(expr, Sum):
        *deeper, (index, lower, upper) = expr.limits
        body = Sum(expr.function, *deeper) if deeper else expr.function
        if upper < lower:
            return -sum(exactly(body.subs(index, i)) for i in range(upper + 1, lower))
        return exactly(Sum(expr.function, *deeper, (index, lower, upper - 1))) + exactly(
            body.subs(index, upper)
        )
    return expr.func(*map(exactly, expr.args)) if expr.has(Sum) else expr


def assert_adds_up(term, lower, values):
    """For terms that fall as 25**-n at least."""
    ours = evalf_many([polylog_sum(term, (n, lower, oo))], 25, subs=values)[0]
    term = term.subs(values)
    direct = sum(exactly(term.subs(n, i)).evalf(30) for i in range(lower, lower + 20))
    assert abs(ours - direct) <= 1e-17 * abs(direct), term


@pytest.mark.parametrize(
    ("term", "value"),
    [
        (harmonic(n) / n**2, 2 * zeta(3)),
        (harmonic(n) / n**3, pi**4 / 72),
        (harmonic(n) ** 2 / n**2, 17 * zeta(4) / 4),
        (harmonic(n) ** 2 / (n + 1) ** 2, 11 * zeta(4) / 4),
        (harmonic(n, 2) / n**4, zeta(3) ** 2 - zeta(6) / 3),
        (harmonic(n) ** 3 / (n + 1) ** 3, 2 * zeta(3) ** 2 - 33 * zeta(6) / 16),
        (harmonic(n) ** 2 / n**5, 6 * zeta(7) - zeta(2) * zeta(5) - 5 * zeta(3) * zeta(4) / 2),
        (harmonic(n) / n**7, 9 * zeta(8) / 4 - zeta(3) * zeta(5)),
        ((-1) ** (n + 1) * harmonic(n) / n**2, 5 * zeta(3) / 8),
        ((-1) ** (n + 1) * harmonic(n) / n, pi**2 / 12 - log(2) ** 2 / 2),
        (ALTERNATING / n**2, pi**2 * log(2) / 4 - zeta(3) / 4),
        (harmonic(n) / (2**n * n**2), zeta(3) - pi**2 * log(2) / 12),
        (harmonic(2 * n) / n**2, 11 * zeta(3) / 4),
        (harmonic(n) / (2 * n + 1) ** 2, 7 * zeta(3) / 4 - pi**2 * log(2) / 4),
        ((-1) ** n / (2 * n + 1) ** 2, Catalan - 1),
        (1 / (4 * n**2 - 1), HALF),
        (harmonic(n) / (n * (n + 1)), zeta(2)),
        (1 / n - 1 / (n + HALF), 2 - 2 * log(2)),
        (harmonic(n - 3 * HALF) / n**2 - harmonic(n - HALF) / n**2, 2 * zeta(2) - 8 * log(2)),
        # Tails, whose parts diverge one by one.
        ((zeta(2) - harmonic(n, 2)) / n, zeta(3)),
        ((zeta(2) - harmonic(n, 2)) ** 2, 3 * zeta(3) - 5 * zeta(4) / 2),
        (Sum(1 / k**2, (k, n, oo)) - 1 / n, 1),
        (sympy.polygamma(1, n) ** 2, 3 * zeta(3)),
        (n * sympy.zeta(4, n), (zeta(2) + zeta(3)) / 2),
        ((log(2) - ALTERNATING) ** 2, log(2) - log(2) ** 2),
        (2**n / n * (log(2) - Sum(1 / (k * 2**k), (k, 1, n))), pi**2 / 12),
    ],
    ids=str,
)
def test_known_sums(term, value):
    assert sympy.expand(polylog_sum(term, (n, 1, oo)) - value) == 0


def random_term(rng):
    def pole(index, halves):
        return (index + Rational(rng.randint(0, 4), rng.choice([1, 1 + halves]))) ** -rng.randint(
            1, 2
        )

    shift = rng.randint(-1, 2)
    sums = [
        harmonic(n + shift, rng.randint(1, 2)),
        harmonic(2 * n + shift),
        ALTERNATING,
        Sum(y**k * pole(k, True), (k, rng.randint(1, 2), n + shift)),
        Sum((-1) ** k * harmonic(k + 1) * pole(k, False), (k, 1, 2 * n - 1)),
        Sum(k * y ** (n - k) * Sum(1 / j**2, (j, 1, k)), (k, 1, n)),
        Sum(1 / k, (k, n, 2 * n)),
    ]
    rational = (n + rng.randint(0, 2)) ** rng.randint(0, 2) * pole(n - 1, True) * pole(n, False)
    return x**n * rational * sympy.prod(rng.sample(sums, rng.randint(1, 2)))


@pytest.mark.parametrize(
    "seed", [*range(10), *(pytest.param(s, marks=pytest.mark.slow) for s in range(10, 100))]
)
def test_random_sums(seed):
    rng = random.Random(seed)
    point = {x: rng.choice([1, -1, I]) * Rational(1, 49), y: Rational(rng.choice([-2, 2]), 3)}
    assert_adds_up(random_term(rng), rng.randint(2, 4), point)


@pytest.mark.parametrize(
    ("term", "lower"),
    [
        (n**3 * x**n * harmonic(n), 0),
        (x**n * harmonic(n + 3) / (2 * n + 1), -3),
        (x ** (2 * n + 1) * harmonic(n + HALF, 2) / (2 * n + 1), 0),
        (x**n * sympy.polygamma(0, n + HALF) / (y * n + y), 0),
        (x**n * binomial(n + 2, 2) * harmonic(n, -1) / (1 + 1 / n), 1),
        (x**n * harmonic(n - 20) / (n + 15), 30),
    ],
    ids=str,
)
def test_other_forms_of_a_term(term, lower):
    assert_adds_up(term, lower, {x: Rational(-1, 25), y: 3})


@pytest.mark.parametrize(
    "term",
    [
        harmonic(n + 2, 2) / ((2 * n + 3) * (n + 1)),
        (-1) ** n * harmonic(2 * n, 2) / (2 * n - 1),
        n * (zeta(3) - harmonic(n, 3)) / (n + 2),
    ],
    ids=str,
)
def test_slow_sums_against_extrapolation(term):
    with mpmath.workdps(25):
        known = mpmath.nsum(
            lambda i: mpmath.mpf(term.subs(n, int(i)).evalf(mpmath.mp.dps + 10)), [1, mpmath.inf]
        )
        assert abs(polylog_sum(term, (n, 1, oo)).evalf(25) - known) < 1e-20


def test_a_real_sum_is_a_real_number():
    term = harmonic(n) / ((2 * n + 1) * (-20) ** n)
    direct = sum(term.subs(n, i) for i in range(1, 14))
    assert float(polylog_sum(term, (n, 1, oo))) == pytest.approx(float(direct), rel=1e-13)


def test_sums_inside_expressions_and_containers():
    euler = Sum(harmonic(n) / n**2, (n, 1, oo))
    assert polylog_sum(sympy.exp(euler) + y * euler) == sympy.exp(2 * zeta(3)) + 2 * y * zeta(3)
    assert polylog_sum(Matrix([x**n / n**2, 0]), (n, 1, oo)) == Matrix([Li(2, x), 0])
    assert polylog_sum(1 / (k * n**2), (k, 1, n), (n, 1, oo)) == 2 * zeta(3)
    nested = Sum(x ** (n - k) / (j * k), (j, 1, k - 1), (k, 1, n))
    total = polylog_sum(y**n * nested, (n, 1, oo))
    assert sympy.cancel(sympy.expand_func(total) - log(1 - y) ** 2 / (2 - 2 * x * y)) == 0
    assert polylog_sum(1 / (2 * n + 1) ** 2, (n, -oo, oo)) == pi**2 / 4
    assert polylog_sum(Sum(1 / k, (k, 1, n))) == HarmonicSum([1], n)
    assert polylog_sum(0.5**n / n, (n, 1, oo)) == pytest.approx(0.6931471805599453, rel=1e-15)


@pytest.mark.parametrize(
    ("term", "error", "message"),
    [
        (harmonic(n) / n, DivergenceError, "diverges.*logarithmically"),
        (1 / (2 * n + 1), DivergenceError, "diverges"),
        (harmonic(n, 2), DivergenceError, "diverges.*power"),
        ((-1) ** n * n / (n + 1), DivergenceError, "diverges.*oscillate"),
        (2**n / n**9, DivergenceError, "diverges.*exponentially"),
        (Sum(3**k / k, (k, 1, n)) / 2**n, DivergenceError, "diverges"),
        (Sum(y**k / k, (k, 1, n)) / n, DivergenceError, "diverges"),
        (1 / (n - 3) ** 2, DivergenceError, "pole inside the range, at n = 3"),
        (Sum(1 / (k - 2), (k, 1, n)) / n**2, DivergenceError, "pole inside the range, at k = 2"),
        (factorial(n) / rf(-2, n) / 2**n, DivergenceError, "pole inside the range, at n = 3"),
        (x**n / binomial(4, n), DivergenceError, "pole inside the range, at n = 5"),
        (rf(-2, n) / (n - 10), DivergenceError, "pole inside the range, at n = 10"),
        (rf(-2, n) * factorial(n - 7), DivergenceError, "pole inside the range, at n = 1"),
        (x**n * sympy.gamma(n + y), UnsupportedError, "y is not an integer or half-integer$"),
        (2 ** (-(10**9) * n), TooLargeError, "100000 digits"),
        (1 / (n**2 + 1), UnsupportedError, "poles are not at integers"),
        (1 / (5 * n + 1) ** 2, UnsupportedError, "pole at n = -1/5"),
        (1 / (n + y) ** 2, UnsupportedError, "pole at n = -y"),
        (log(n) / n**2, UnsupportedError, r"outside the class at log\(n\)"),
        (n ** -Rational(3, 2), UnsupportedError, "exponent is not an integer"),
        (x ** (n**2), UnsupportedError, "outside the class"),
        (x**n / harmonic(n), UnsupportedError, "denominator"),
        (x**n * harmonic(5 * n), UnsupportedError, "no multiple of 1/24"),
        (x**n * Sum(1 / k, (k, 1, n**2)), UnsupportedError, "limit must be"),
        (x**n / factorial(n), UnsupportedError, "do not cancel in pairs"),
        (x**n * Sum(1 / (k * (n + k)), (k, 1, n)), UnsupportedError, "does not factor"),
        (1 / (n + 10**9) ** 2, TooLargeError, "limit is 1000"),
        (harmonic(n) ** 40 / n**2, TooLargeError, "limit"),
    ],
    ids=str,
)
def test_refusals_name_the_cause(term, error, message):
    with pytest.raises(error, match=message):
        polylog_sum(term, (n, 1, oo))


@pytest.mark.parametrize("limit", [n, (n, 1), (n, HALF, oo), (n, oo, y), (n, HALF, y)], ids=str)
def test_bad_ranges(limit):
    with pytest.raises(ValueError, match="range|limits"):
        polylog_sum(1 / n**2, limit)


def test_a_pole_is_named_inside_the_range():
    with pytest.raises(DivergenceError, match="at n = 5 and beyond"):
        polylog_sum(sympy.gamma(3 - n) / sympy.gamma(5 - n) / 2**n, (n, 5, oo))


def test_an_infinite_sum_inside_a_finite_one_is_done():
    m = sympy.Symbol("m")
    inner = Sum(1 / n**3, (n, 1, oo))
    assert polylog_sum(Sum(k * inner, (k, 1, m))) == m * (m + 1) * zeta(3) / 2
    assert polylog_sum(Sum(log(k) * inner, (k, 1, m))) == Sum(log(k) * zeta(3), (k, 1, m))


@pytest.mark.parametrize("lower", [0, 2, 9])
@pytest.mark.parametrize(
    "term",
    [
        rf(-2, n) / factorial(n) / 2**n,
        rf(-5, 2 * n) * factorial(n) * x**n,
        rf(-4, n + 1) / (2 * n + 1),
        binomial(5, n) * harmonic(n) * x**n,
        ff(3, n) * rf(y, n),
        x**n / factorial(3 - n),
        binomial(n + 3, 2 * n),
    ],
    ids=str,
)
def test_a_series_that_a_gamma_function_ends(term, lower):
    direct = sum(term.subs(n, i) for i in range(lower, 20))
    assert sympy.expand(polylog_sum(term, (n, lower, oo)) - direct) == 0


def test_a_terminating_term_beside_and_inside_others():
    binomials = rf(-2, n) / factorial(n)
    assert polylog_sum((binomials + 1) / 2**n, (n, 0, oo)) == Rational(1, 4) + 2
    assert polylog_sum(Sum(binomials.subs(n, k), (k, 0, n)) / 2**n, (n, 0, oo)) == HALF
