"""Harmonic sums in lambdify and Evaluator, against their values in arbitrary precision."""

import mpmath
import numpy as np
import pytest
import sympy
from sympy import lambdify

from sympy_mpl import Evaluator, HarmonicSum
from tests.comparing import assert_close

N, s = sympy.symbols("N s")
WORDS = [(1,), (1, 1), (-2, 1), (1, 1, -3), (-1, 1, -1, 1, 1), (5,)]
POINTS = np.array([0.5, 3, 2 + 30j, -7.25 + 0.5j, -300.5, -60 - 2j, -1 + 1e-7, 1e-9, 1e12 + 1j])


@pytest.mark.parametrize("sign", [1, -1])
def test_values_and_errors(sign):
    sums = [HarmonicSum(word, N, sign) for word in WORDS]
    want = np.array([[complex(f.evalf(20, subs={N: z})) for z in POINTS] for f in sums])
    assert_close(np.array(lambdify(N, sums, "numpy")(POINTS)), want)
    padded = np.append(POINTS, np.ones(500))  # a few points alone would not start the kernels
    got, errors = (x[:, : len(POINTS)] for x in Evaluator(N, sums).with_errors(padded))
    assert_close(got, want)
    assert np.all(abs(got - want) <= errors + 2e-16 * abs(want))


def test_integers_poles_and_signs():
    f, points = HarmonicSum([-2, 1], N), np.array([0, 3, -2, np.nan])
    want = np.array([0, -179 / 216, np.nan, np.nan])
    for function in lambdify(N, f, "numpy"), Evaluator(N, f):
        assert_close(function(points), want)
        with pytest.raises(ValueError, match="sign=1 or sign=-1"):
            function(np.array([2.5, 3]))
    shifted = HarmonicSum([-2, 1], N + 1, s)
    for function in lambdify([N, s], shifted, "numpy"), Evaluator([N, s], shifted):
        assert_close(function(np.array([2, 1]), np.array([-1, 1])), np.array([-179 / 216, -5 / 8]))


@pytest.mark.parametrize("module", ["math", "mpmath", "sympy"])
def test_other_modules(module):
    got = lambdify(N, HarmonicSum(1, N), module)(0.5)
    assert_close(float(got), float(2 - 2 * mpmath.log(2)))
