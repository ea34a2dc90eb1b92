"""Constants in the textbooks' short forms (Lewin 1981; Borwein and Straub 2011; Ahmed 2002)."""

import pytest
from sympy import (
    Catalan,
    I,
    Piecewise,
    Rational,
    Symbol,
    asin,
    asinh,
    atan,
    cos,
    exp,
    im,
    log,
    oo,
    pi,
    sin,
    sqrt,
    tan,
)

from sympy_mpl import G, Li, polylog_integrate, polylog_simplify, zeta
from tests.comparing import assert_close

x, y = Symbol("x", real=True), Symbol("y", real=True)
HALF, GOLDEN = Rational(1, 2), (1 + sqrt(5)) / 2
LOG_SINE = log(2 * sin(x / 2))
CLAUSEN = im(Li(2, HALF + sqrt(3) * I / 2))
SEVENTHS = Li(2, Rational(1, 7)) + Li(2, Rational(6, 7))


@pytest.mark.parametrize(
    ("integrand", "upper", "value"),
    [
        (LOG_SINE**2, pi / 3, 7 * pi**3 / 108),
        (x * LOG_SINE**2, pi / 3, 17 * pi**4 / 6480),
        (LOG_SINE, pi / 3, -CLAUSEN),
        (x**2 * log(2 * cos(x / 2)) ** 2, pi, 11 * pi**5 / 180),
        (log(abs(sin(x))), 3 * pi, -3 * pi * log(2)),
        (log(sin(x)), 2 * pi, -2 * pi * log(2) + I * pi**2),
        (log(sin(x) + cos(x)), pi / 2, Catalan - pi * log(2) / 4),
    ],
    ids=str,
)
def test_log_sine_integrals_need_no_fit(integrand, upper, value):
    assert polylog_integrate(integrand, (x, 0, upper)) == value


def test_a_power_of_log_sine_past_the_table_of_fourth_roots():
    value = polylog_integrate(log(sin(x)) ** 5, (x, 0, pi / 2))
    a = log(2)  # the fifth derivative of the beta function
    inner = a**5 + 5 * pi**2 * a**3 / 6 + 15 * zeta(3) * a**2 + 19 * pi**4 * a / 48
    assert value == (-pi / 2 * (inner + 5 * pi**2 * zeta(3) / 4 + 45 * zeta(5) / 2)).expand()


@pytest.mark.parametrize(
    ("integrand", "lower", "upper", "value"),
    [
        (log(1 + 4 * sin(x) / 5), -pi, pi, 2 * pi * log(Rational(4, 5))),
        (log(tan(x)), 0, pi / 12, -2 * Catalan / 3),
        (x * sin(x) / (1 + cos(x) ** 2), 0, pi, pi**2 / 4),
        (asinh(x) ** 2 / x, 0, HALF, zeta(3) / 10),
        (atan(x) / (1 + x + x**2), 0, oo, sqrt(3) * pi**2 / 18),
        (atan(x) / (x * sqrt(1 - x**2)), 0, 1, pi * log(1 + sqrt(2)) / 2),
        (atan(x) / x, 0, 2 - sqrt(3), 2 * Catalan / 3 - pi * log(2 + sqrt(3)) / 12),
        (log(1 + x - x**2) / x, 0, 1, 2 * log(GOLDEN) ** 2),
        (LOG_SINE, 0, 1, -im(Li(2, exp(I)))),
        (log(sin(x)), 0, HALF, -log(2) / 2 - im(Li(2, exp(I))) / 2),
        (log(cos(x)), 0, 1, -log(2) - im(Li(2, -exp(2 * I))) / 2),
        *(
            pytest.param(*case, marks=pytest.mark.slow)
            for case in [
                (asin(x) / x, 0, HALF, CLAUSEN / 2),
                (LOG_SINE, 0, pi / 5, -im(Li(2, exp(I * pi / 5)))),
                (
                    LOG_SINE**4,
                    0,
                    pi / 3,
                    1543 * pi**5 / 19440 - 6 * im(Li([4, 1], [exp(I * pi / 3), 1])),
                ),
                (atan(sqrt(2 + x**2)) / ((1 + x**2) * sqrt(2 + x**2)), 0, 1, 5 * pi**2 / 96),
            ]
        ),
    ],
    ids=str,
)
def test_integrals_in_their_printed_forms(integrand, lower, upper, value):
    assert polylog_simplify(polylog_integrate(integrand, (x, lower, upper))) == value


@pytest.mark.slow
def test_smyths_mahler_measure():
    integrand = log(abs(1 + exp(I * x) + exp(I * y))) / (4 * pi**2)
    measure = polylog_integrate(integrand, (x, 0, 2 * pi), (y, 0, 2 * pi))
    assert polylog_simplify(measure) == CLAUSEN / pi


@pytest.mark.parametrize(
    ("constant", "value"),
    [
        (SEVENTHS, pi**2 / 6 + log(7) * log(Rational(6, 7))),
        (Li(2, GOLDEN - 1), pi**2 / 10 - log(GOLDEN) ** 2),
        (
            Li(3, 2 - GOLDEN),
            4 * zeta(3) / 5 + 2 * log(GOLDEN) ** 3 / 3 - 2 * pi**2 * log(GOLDEN) / 15,
        ),
        (Li(2, Rational(1, 3)) - Li(2, Rational(1, 9)) / 6, pi**2 / 18 - log(3) ** 2 / 6),
        (Li(2, sqrt(2) - 1) - Li(2, 1 - sqrt(2)), pi**2 / 8 - log(1 + sqrt(2)) ** 2 / 2),
        (Li(2, GOLDEN), 7 * pi**2 / 30 + log(GOLDEN) ** 2 / 2 - I * pi * log(GOLDEN)),
        (Li(2, GOLDEN - 1) / pi**2, Rational(1, 10) - log(GOLDEN) ** 2 / pi**2),
    ],
    ids=str,
)
def test_known_values(constant, value):
    assert_close(constant.evalf(30), value.evalf(30), 28)
    assert polylog_simplify(constant) == value


def test_constants_are_fitted_beside_symbols_and_inside_other_functions():
    value = pi**2 / 10 - log(GOLDEN) ** 2
    assert polylog_simplify(x + y * Li(2, GOLDEN - 1)).expand() == x + (y * value).expand()
    cases = polylog_simplify(Piecewise((Li(2, GOLDEN - 1), x > 0), (0, True)))
    assert cases == Piecewise((value, x > 0), (0, True))


@pytest.mark.parametrize(
    "constant",
    [
        Li(2, Rational(1, 3)),
        G([2, 3 + I, 5], 1),
        Li(3, Rational(1, 10**150)),
        Li(3, HALF + Rational(1, 2**400)),
        Li(3, (sqrt(2) - 1) ** 150),
    ],
    ids=range(5),
)
def test_a_constant_that_is_only_near_a_short_form_keeps_its_polylogarithm(constant):
    assert polylog_simplify(constant).has(Li, G)


def test_functions_of_high_weight_do_not_cancel_though_they_share_their_first_term():
    difference = Li(900, Rational(1, 3)) - Li(901, Rational(1, 3))
    second_term = Rational(1, 9 * 2**901)
    assert abs(polylog_simplify(difference).evalf(20, maxn=400) / second_term - 1) < 1e-15


def test_the_ratio_is_spent_on_constants_too():
    mixed = y * SEVENTHS + Li(2, y)
    assert polylog_simplify(mixed).has(Li(2, Rational(1, 7)))
    assert polylog_simplify(mixed, ratio=oo).atoms(Li) == {Li(2, y)}
    assert polylog_simplify(SEVENTHS, ratio=0.5) == SEVENTHS


def test_an_infinite_logarithm_stays_infinite():
    assert polylog_simplify(log(0, evaluate=False) + log(1 + sqrt(2))).is_infinite
