"""Integrands that are in the class only on a real range, among them our own results."""

import mpmath
import pytest
from sympy import (
    Float,
    I,
    Piecewise,
    Rational,
    arg,
    conjugate,
    cot,
    exp,
    im,
    log,
    pi,
    re,
    sqrt,
    symbols,
)

from sympy_mpl import (
    DivergenceError,
    G,
    Li,
    UndecidableError,
    UnsupportedError,
    polylog_integrate,
    zeta,
)
from tests.comparing import assert_close

x, a, c, n = symbols("x a c n")
r, p = symbols("r", real=True), symbols("p", positive=True)
CLAUSEN = im(Li(2, exp(I * x)))


@pytest.mark.parametrize(
    ("integrand", "lower", "upper", "value"),
    [
        # By Fourier series, and by the imaginary part -pi log(x)**(n - 1)/(n - 1)! on the cut.
        (CLAUSEN, 0, pi, 7 * zeta(3) / 4),
        (CLAUSEN**2, 0, 2 * pi, pi**5 / 90),
        (CLAUSEN * cot(x / 2), 0, pi, pi**3 / 6),
        (im(Li(3, x)) / x, 0, 2, -pi * log(2) ** 3 / 6),
        (im(Li(2, I * x)) / x, 0, 1, pi**3 / 32),
        (re(G([1], x)) / x, 0, 2, -(pi**2) / 4),
        (conjugate(Li(2, x)) / x - Li(2, x) / x, 0, 2, I * pi * log(2) ** 2),
        (arg(x), -1, 2, pi),
        (log(x**p) / (1 + x), 0, 1, -(pi**2) * p / 12),
        (log((1 - x) ** r) / x, 0, 1, -(pi**2) * r / 6),
        (log(c * (2 * x**r) ** p), 0, 1, log(c) + p * log(2) - p * r),
    ],
    ids=str,
)
def test_definite_integrals(integrand, lower, upper, value):
    assert (polylog_integrate(integrand, (x, lower, upper)) - value).expand(force=True) == 0


def test_a_word_with_a_trailing_zero_on_both_sides_of_zero():
    value = polylog_integrate(im(G([I, 0], x)), (x, -1, 1))

    def word(t):
        return mpmath.log(t) * mpmath.log(1 + 1j * t) + mpmath.polylog(2, -1j * t)

    assert_close(value.evalf(15), mpmath.quad(lambda t: word(t).imag, [-1, 0, 1]), 12)


ARCSINE = polylog_integrate(1 / sqrt(x * (4 - x)), x)


@pytest.mark.parametrize(
    "integrand",
    [
        CLAUSEN,
        re(Li(2, x)),
        ARCSINE,
        Piecewise((x, x < 1), (log(x), True)),
        log(x**p) / (1 + x),
        (a + log(c * x**n)) ** 2 / (1 + a * x),
        log(c * (a + x) ** n) / x,
        log(c * (a * x**n) ** p),
    ],
    ids=lambda f: str(f)[:40],
)
def test_primitives_by_their_difference_quotients(integrand):
    # This exponent takes the logarithms of powers off their principal sheet.
    values = {a: Rational(1, 3), c: -2, n: 1 + 7 * I, p: Rational(5, 3)}
    primitive, step = polylog_integrate(integrand, x).subs(values), Rational(1, 10**8)
    for point in (Rational(1, 2), 5):
        quotient = (primitive.subs(x, point + step) - primitive.subs(x, point - step)) / (2 * step)
        assert_close(quotient.evalf(15), integrand.subs(values).subs(x, point).evalf(15), 12)


def test_an_exponent_that_may_be_complex_is_warned_of():
    with pytest.warns(UserWarning, match="real values of the exponent n"):
        assert polylog_integrate(log(x**n), (x, 0, 1)) == -n


@pytest.mark.parametrize(
    ("integrand", "lower", "upper", "error"),
    [
        (re(Li(2, a * x)), 0, 1, UndecidableError),
        (re(Li(2, x)), 0, I, UnsupportedError),
        (log(x**p), -1, 1, UnsupportedError),
        (log(x**I), 0, 1, UnsupportedError),
    ],
    ids=str,
)
def test_refusals(integrand, lower, upper, error):
    with pytest.raises(error):
        polylog_integrate(integrand, (x, lower, upper))


@pytest.mark.parametrize(
    ("numerator", "ending"),
    [
        (Li(2, x) - 1.644934066848226, r"decimal.*write pi\*\*2/6 for 1.6449"),
        (2 * Li(3, x) - 2.4041138, r"write 2\*zeta\(3\) for 2.404"),
        (Li(2, x / 2) - 0.5822405, "write such a value exactly$"),
        (Float(1.5), "at the end point x = 1$"),
    ],
    ids=str,
)
def test_a_divergence_names_the_decimal_that_fails_to_cancel_it(numerator, ending):
    with pytest.raises(DivergenceError, match=ending):
        polylog_integrate(numerator / (1 - x), (x, 0, 1))
