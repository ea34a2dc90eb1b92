import pytest
from sympy import I, Rational, Symbol, atan, exp, im, log, pi, sqrt

from sympy_mpl import G, Li, polylog_integrate, polylog_simplify
from tests.comparing import assert_close

x, p, z = Symbol("x", real=True), Symbol("p", positive=True), Symbol("z")


@pytest.mark.parametrize(
    ("integrand", "primitive"),
    [
        (1 / (1 + x**2), atan(x)),
        (x / (1 + x**2), log(1 + x**2) / 2),
        (1 / (x**2 + p**2), atan(x / p) / p),
        (atan(x), x * atan(x) - log(1 + x**2) / 2),
        (atan(x) / (1 + x**2), atan(x) ** 2 / 2),
        (atan(x) / x, im(Li(2, I * x))),
    ],
    ids=str,
)
def test_primitives(integrand, primitive):
    in_words = polylog_integrate(integrand, x)
    assert in_words.has(G)
    assert polylog_simplify(in_words) == primitive


@pytest.mark.parametrize("denominator", [1 + x + x**2, 5 - 4 * x + x**2], ids=str)
def test_the_arctangent_has_no_jump_on_the_whole_axis(denominator):
    primitive = polylog_integrate(1 / denominator, x)
    real = polylog_simplify(primitive)
    assert not real.has(I)
    for value in (-40, Rational(-1, 3), 3, 40):
        assert_close(real.subs(x, value).evalf(20), primitive.subs(x, value).evalf(20), 17)


def test_clausens_function():
    clausen = (Li(2, exp(I * x)) - Li(2, exp(-I * x))) / (2 * I)
    assert polylog_simplify(clausen) == im(Li(2, exp(I * x)))


@pytest.mark.parametrize(
    "expr",
    [
        I * G([-I], z) - I * G([I], z),
        I * G([-I, 0], x) - I * G([I, 0], x),
        log(I * x - 1) + log(-I * x - 1),
        Li(2, 2 + I * x) - Li(2, 2 - I * x),
    ],
    ids=str,
)
def test_functions_that_are_conjugate_for_some_values_only_are_no_pair(expr):
    result = polylog_simplify(expr)
    for point in ({x: -sqrt(2), z: 1 + 2 * I}, {x: 0, z: -pi}):
        assert_close(1 + result.subs(point).evalf(20), 1 + expr.subs(point).evalf(20), 17)
