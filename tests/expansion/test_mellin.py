"""Mellin transforms and convolutions, against quadrature and closed forms."""

import runpy
from pathlib import Path

import mpmath
import pytest
import sympy
from sympy import DiracDelta, I, Rational, lambdify, log, pi, sqrt

from sympy_mpl import (
    DivergenceError,
    H,
    HarmonicSum,
    Li,
    PlusDistribution,
    TooLargeError,
    UnsupportedError,
    evalf_many,
    mellin_convolve,
    polylog_inverse_mellin,
    polylog_mellin,
)
from tests.comparing import assert_close

x, N = sympy.symbols("x N")
D0, D1, DELTA = PlusDistribution(0, x), PlusDistribution(1, x), DiracDelta(1 - x)
FUNCTIONS = [
    H([-1, 0], x) / (1 + x),
    x**2 * H([1, -1, 0], x) - log(1 - x) * log(1 + x) / x,
    (x * log(x) + 1 - x) / (1 - x) ** 2,
    log(x) ** 2 * log(1 - x) / (1 - x**2) ** 2,
    Li(2, 1 - x) * log(1 + x) / (1 + x) ** 3,
]


@pytest.mark.parametrize("f", [*FUNCTIONS, log(1 + x) / sqrt(x)], ids=str)
def test_against_quadrature(f):
    function = lambdify(x, f, "mpmath")
    with mpmath.workdps(20):
        want = complex(mpmath.quad(lambda t: t ** (2.5 + 1j) * function(t), [0, 1], maxdegree=4))
        third = complex(mpmath.quad(lambda t: t**2 * function(t), [0, 1], maxdegree=4))
    for sign in 1, -1:
        got = evalf_many(polylog_mellin(f, x, N, sign), subs={N: Rational(7, 2) + I})
        assert_close(complex(got), want, 1e-11)
    for moment in polylog_mellin(f, x, 3), polylog_mellin(f, x, N).subs(N, 3):
        assert_close(complex(evalf_many(moment)), third, 1e-11)


@pytest.mark.parametrize("f", FUNCTIONS, ids=str)
@pytest.mark.parametrize("sign", [None, -1])
def test_there_and_back(f, sign):
    back = polylog_inverse_mellin(polylog_mellin(f + D1 + 3 * DELTA, x, N, sign), N, x)
    assert (back.coeff(D1), back.coeff(DELTA)) == (1, 3)
    assert_close(*evalf_many([back - D1 - 3 * DELTA, f], 30, {x: Rational(1, 3)}))


def test_distributions():
    want = 1 / N - HarmonicSum(1, N)
    assert polylog_mellin(D0, x, N) == polylog_mellin(1 / (1 - x), x, N, plus=True) == want
    assert polylog_mellin((1 + x) * Li(2, x) * DELTA, x, N) == pi**2 / 3
    assert polylog_mellin((1 + x**2) * D0 + 3 * DELTA / 2, x, 1) == 0
    assert mellin_convolve(D0, D0, x) == 2 * D1 - log(x) / (1 - x) - pi**2 * DELTA / 6


def test_convolution_against_quadrature():
    f, g = log(1 + x) / (1 + x), x * log(x) * log(1 - x)
    first, second = (lambdify(x, h, "mpmath") for h in (f, g))
    want = mpmath.quad(lambda y: first(y) * second(0.25 / y) / y, [0.25, 1])
    assert_close(float(evalf_many(mellin_convolve(f, g, x), subs={x: 0.25})), float(want))


def test_inverse_of_products_shifts_and_both_signs():
    F = HarmonicSum(-1, N + 1, 1) * HarmonicSum([-2, 1], N - 1, -1) / (N * (N + 2))
    again = polylog_mellin(polylog_inverse_mellin(F, N, x), x, N, -1)
    assert_close(*evalf_many([again, F], 30, {N: 2 + I}))


@pytest.mark.parametrize("f", [1 / (1 - x), Li(2, x) / (1 - x), D0 * log(1 - x), DELTA / (1 - x)])
def test_divergences(f):
    with pytest.raises(DivergenceError, match="x = 1"):
        polylog_mellin(f, x, N)


@pytest.mark.parametrize(
    ("f", "at"),
    [
        (log(1 - x) / x, 1),
        (log(1 - x), Rational(-1, 2) + I),
        (log(1 + x) * log(x) / (1 + x) ** 2, 0),
        (log(1 + x) ** 2 * log(1 - x), -2),
        (log(1 + x) ** 2 / x**4, 3.0),
        (log(1 + x) ** 2 / sqrt(x), Rational(-1, 2)),
        ((sqrt(x) - 1) ** 2 / (1 - x) ** 2, 1),
    ],
    ids=str,
)
def test_poles_of_single_terms_cancel(f, at):
    function, power = lambdify(x, f, "mpmath"), complex(at) - 1
    with mpmath.workdps(40):  # in x = exp(-t), since the powers of x oscillate
        want = mpmath.quad(
            lambda t: mpmath.exp(-t * (power + 1)) * function(mpmath.exp(-t)),
            [1e-16, 1, 10, 30, 60],
            maxdegree=4,
        )
    assert_close(complex(evalf_many(polylog_mellin(f, x, at))), complex(want), 1e-11)


def test_a_factor_is_finite_only_as_a_whole():
    assert polylog_mellin(DELTA * (1 - sqrt(x)) / (1 - x), x, N) == Rational(1, 2)
    assert polylog_mellin(D0 * (1 - sqrt(x)) * log(1 - x), x, N) == polylog_mellin(
        (1 - sqrt(x)) * log(1 - x) / (1 - x), x, N
    )


@pytest.mark.parametrize(("f", "at"), [(1 / x, 1), (1, I), (log(1 - x), -1), (x, -(10**9))])
def test_divergence_at_zero(f, at):
    with pytest.raises(DivergenceError, match="x = 0"):
        polylog_mellin(f, x, at)


def test_matrices():
    matrix, moments = sympy.Matrix([[x, DELTA]]), sympy.Matrix([[1 / (N + 1), 1]])
    assert polylog_mellin(matrix, x, N) == moments
    assert polylog_inverse_mellin([moments], N, x) == [matrix]


def test_refusals():
    for f in sympy.exp(x), 1 / (2 + x), log(2 + x), sqrt(1 - x):
        with pytest.raises(UnsupportedError, match="no harmonic polylogarithm"):
            polylog_mellin(f, x, N)
    for F in N, 1 / (2 * N + 1), HarmonicSum(1, 2 * N):
        with pytest.raises(UnsupportedError):
            polylog_inverse_mellin(F, N, x)
    with pytest.raises(DivergenceError, match="higher order"):
        polylog_mellin(1 / (1 - x) ** 2, x, N, plus=True)
    with pytest.raises(TooLargeError, match="exponent"):
        polylog_mellin((1 - x) ** 1000, x, N)
    with pytest.raises(ValueError, match="sign=1 or sign=-1"):
        polylog_inverse_mellin(HarmonicSum(-2, N), N, x)


def test_the_example_of_evolution():
    """The change for a small step in the coupling is the convolution, here by quadrature."""
    example = runpy.run_path(str(Path(__file__).parents[2] / "examples" / "parton_evolution.py"))
    evolved, density = example["evolved"], lambdify(x, example["density"], "mpmath")
    point, step = 0.3, 1e-4
    assert_close(evolved(point, 1), float(density(point)), 1e-9)
    here = density(point)
    integral = mpmath.quad(
        lambda y: (2 * (1 + y**2) * density(point / y) / y - 4 * here) / (1 - y), [point, 1]
    )
    want = 4 / 25 * (integral + here * (3 + 4 * mpmath.log(1 - point)))
    above, below = (evolved(point, float(mpmath.exp(h))) for h in (step, -step))
    assert_close((above - below) / (2 * step), float(want), 1e-6)
