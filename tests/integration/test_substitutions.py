"""Integrals that need a change of variable, against known values and quadrature."""

import mpmath
import pytest
import sympy
from sympy import (
    Catalan,
    I,
    Rational,
    acos,
    acosh,
    asin,
    asinh,
    atan,
    cbrt,
    cos,
    cosh,
    cot,
    exp,
    log,
    oo,
    pi,
    sin,
    sinh,
    sqrt,
    tan,
    tanh,
)

from sympy_mpl import (
    DivergenceError,
    Li,
    TooLargeError,
    UndecidableError,
    UnsupportedError,
    evalf_many,
    polylog_integrate,
    zeta,
)

x, y = sympy.symbols("x y")
a = sympy.Symbol("a", positive=True)
HALF = Rational(1, 2)


def quadrature(integrand, points):
    function = sympy.lambdify(x, integrand.replace(Li, sympy.polylog), "mpmath")
    with mpmath.workdps(25):
        ends = [
            sympy.S(p)._to_mpmath(90) if sympy.S(p).is_finite else mpmath.mpf(float(p))
            for p in points
        ]
        return complex(mpmath.quad(function, ends))


@pytest.mark.parametrize(
    ("integrand", "lower", "upper", "want"),
    [
        (x**3 / (exp(x) - 1), 0, oo, pi**4 / 15),
        (x**3 / (exp(a * x) - 1), 0, oo, pi**4 / (15 * a**4)),
        (x**2 / (exp(x) + 1), 0, oo, 3 * zeta(3) / 2),
        (Li(2, exp(-x)), 0, oo, zeta(3)),
        (x / sinh(x), -oo, oo, pi**2 / 2),
        (x / cosh(x), 0, oo, 2 * Catalan),
        (x**2 / cosh(x) ** 2, 0, oo, pi**2 / 12),
        (log(sin(x)), 0, pi / 2, -pi * log(2) / 2),
        (log(tan(x)), 0, pi / 4, -Catalan),
        (x * cot(x), 0, pi / 2, pi * log(2) / 2),
        (x * log(sin(x)), 0, pi, -(pi**2) * log(2) / 2),
        (log(x) / sqrt(1 - x**2), 0, 1, -pi * log(2) / 2),
        (asin(x) / x, 0, 1, pi * log(2) / 2),
        (log(1 + x) / sqrt(x), 0, 1, 2 * log(2) + pi - 4),
        (log(x) / sqrt(x * (1 - x)), 0, 1, -2 * pi * log(2)),
    ],
    ids=str,
)
def test_known_values(integrand, lower, upper, want):
    assert sympy.expand(polylog_integrate(integrand, (x, lower, upper)) - want) == 0


@pytest.mark.parametrize(
    ("integrand", "points"),
    [
        (x / (2**x + 1), [0, oo]),
        (x * log(1 + exp(x)), [-oo, 1]),
        (x * (1 - tanh(x / 2)) + exp(-x / 3), [0, oo]),
        (log(2 - exp(x)), [0, log(2), 1]),
        (x / sqrt(exp(x) - 1), [0, 1, oo]),
        (x / (2 + cos(x)), [-1, pi, 7]),
        (x / (2 + cos(x)), [2 * pi, pi, 0]),
        (x * sin(x) / (1 + cos(x) ** 2), [0, pi]),
        (log(cos(x)), [0, pi / 2, pi]),
        (x * sin(2 * x + pi / 4) / (3 + cos(4 * x)), [0, pi / 2]),
        (Li(2, exp(I * x) / 2), [0, 1]),
        (sqrt(tan(x)), [0, pi / 4]),
        (log(x) / (1 + cbrt(x)), [0, 1]),
        (log(x) / (sqrt(x) + cbrt(x)), [0, 1]),
        (log(2 + x) * sqrt(x), [-1, 0, 1]),
        (cbrt(x / (1 - x)) * log(x), [0, 1]),
        (log(x) * sqrt((1 - x) / (1 + x)), [0, 1]),
        (log(x) / sqrt(1 + x**2), [0, 1]),
        (1 / ((1 + x**2) * sqrt(x**2 + 2 * x + 2)), [-oo, 0, oo]),
        (log(x) / (x * sqrt(x**2 - 1)), [1, 2, oo]),
        (sqrt(2 - x**2) * x, [0, sqrt(2), 2]),
        (sqrt((x - 1) ** 2) * log(x), [0, 1, 2]),
        (asin(sqrt(x)) / x, [0, 1]),
        (asin(x), [-2, -1, 1, 2]),
        (acos(x) ** 2, [-1, 1]),
        (asinh(x) / x, [0, HALF]),
        (acosh(x) / x**2, [1, 2, oo]),
        (atan(x) / sqrt(x), [0, 1]),
        (asin(x) + x / (exp(x) + 1), [0, 1]),
    ],
    ids=str,
)
def test_against_quadrature(integrand, points):
    result = polylog_integrate(integrand, (x, points[0], points[-1]))
    assert complex(evalf_many(result)) == pytest.approx(quadrature(integrand, points), rel=1e-8)


@pytest.mark.parametrize(
    "integrand",
    [x / (exp(x) - 1), x / (2 + cos(x)), log(sin(x)), log(1 + x) / sqrt(x), asin(x) / x],
    ids=str,
)
def test_primitives(integrand):
    primitive = polylog_integrate(integrand, x)
    for start in (Rational(1, 3), 2, 4, 7):
        ends = [start, start + Rational(1, 5)]
        before, after = (complex(evalf_many(primitive.subs(x, end))) for end in ends)
        assert after - before == pytest.approx(quadrature(integrand, ends), rel=1e-10)


@pytest.mark.parametrize(("integrand", "outside"), [(x / sin(x), 4), (log(x) / sqrt(1 - x**2), 2)])
def test_a_symbolic_limit_comes_with_its_range(integrand, outside):
    result = polylog_integrate(integrand, (x, 0, a))
    value = complex(evalf_many(result.subs(a, HALF)))
    assert value == pytest.approx(quadrature(integrand, [0, HALF]), rel=1e-10)
    assert isinstance(result.subs(a, outside), sympy.Integral)


@pytest.mark.parametrize(
    ("integrand", "upper", "error", "cause"),
    [
        (1 / (exp(x) - 1), 1, DivergenceError, "diverge"),
        (tan(x), 2, DivergenceError, "pole|diverge"),
        (x / (exp(y * x) + 1), oo, UndecidableError, "sign of y"),
        (sin(x) / (1 + x**2), oo, UnsupportedError, "finite range"),
        (sin(x), 10**9, TooLargeError, "periods"),
        (x / (1 + 2**x), 10**9, TooLargeError, "100000 digits"),
        (x / (1 + 2 ** (x + 10**9)), 1, TooLargeError, "100000 digits"),
        (x / (1 + (1 + a) ** x), 10**9, TooLargeError, "degree"),
        (1 / sqrt(1 - x**4), 1, UnsupportedError, "outside the class"),
        (exp(x) * sin(x), 1, UnsupportedError, "outside the class"),
        (exp(-(x**2)), 1, UnsupportedError, "outside the class"),
        (sqrt(x) / (exp(x) - 1), oo, UnsupportedError, "outside the class"),
    ],
    ids=str,
)
def test_refusals(integrand, upper, error, cause):
    with pytest.raises(error, match=cause):
        polylog_integrate(integrand, (x, 0, upper))


@pytest.mark.parametrize("limit", [y, sympy.Symbol("r", real=True)])
def test_a_branch_point_inside_a_range_with_a_symbolic_limit(limit):
    integrand, end = log(1 + x) / sqrt(x), Rational(-7, 5)
    got = polylog_integrate(integrand, (x, limit, 0)).subs(limit, end)
    assert complex(got.evalf()) == pytest.approx(quadrature(integrand, [end, -1, 0]), rel=1e-10)


@pytest.mark.parametrize(
    ("integrand", "points"),
    [
        (x**2 * exp(-abs(x)), [-oo, 0, oo]),
        (abs(x) / (exp(abs(x)) + 1), [oo, 0, -oo]),
        (sympy.Max(x, 1) * sin(x), [0, 1, pi]),
        (x**2 / cosh(x) ** 2, [-1, 2]),
    ],
)
def test_cases_and_finite_limits(integrand, points):
    got = polylog_integrate(integrand, (x, points[0], points[-1]))
    assert float(got) == pytest.approx(quadrature(integrand, points).real, rel=1e-12)


def test_a_debye_integral_has_its_textbook_form():
    want = pi**2 / 6 + log(1 - exp(-1)) - Li(2, exp(-1))
    assert polylog_integrate(x / (exp(x) - 1), (x, 0, 1)) == want


@pytest.mark.parametrize(
    ("integrand", "lower", "upper"),
    [(1 / sqrt(1 + 4 * a * x * (1 - x)), 0, 1), (sqrt(2 - x**2), -1, HALF)],
)
def test_a_quadratic_with_irrational_roots(integrand, lower, upper):
    got = polylog_integrate(integrand, (x, lower, upper)).subs(a, 3).evalf()
    want = quadrature(integrand.subs(a, 3), [lower, upper])
    assert complex(got) == pytest.approx(want, rel=1e-12)


def test_a_limit_with_more_digits_than_python_prints():
    got = polylog_integrate(2**-x, (x, 0, 10**5))
    assert sympy.expand(got * log(2)) == 1 - Rational(1, 2 ** (10**5))


@pytest.mark.parametrize(
    ("nested", "plain"),
    [
        (sqrt(a + 1 + 2 * sqrt(a)), 1 + sqrt(a)),
        (sqrt(2 * a + 1 + 2 * sqrt(a**2 + a)), sqrt(a) + sqrt(a + 1)),
    ],
)
def test_a_nested_root_of_a_parameter_meets_its_plain_form(nested, plain):
    result = polylog_integrate(1 / ((x + nested) * (x + plain)), (x, 0, oo))
    assert complex(result.subs(a, 3)) == pytest.approx(complex(1 / plain.subs(a, 3)), rel=1e-12)


def test_letters_that_are_equal_without_a_proof_are_refused():
    with pytest.raises(UndecidableError, match="cannot decide whether the denominator"):
        polylog_integrate(1 / ((x + atan(a) + atan(1 / a)) * (x + pi / 2)), (x, 0, 1))


def test_the_case_that_stays_an_integral_is_done_with_numbers():
    cases = polylog_integrate(sqrt(x**2 - a**2), (x, 0, 1))
    expected = sqrt(3) / 4 - log(2 + sqrt(3)) / 8 + I * pi / 16
    result = polylog_integrate(cases.subs(a, HALF))
    assert complex(result) == pytest.approx(complex(expected), rel=1e-12)
