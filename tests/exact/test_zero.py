"""The two tests for zero, the sample points of the second, and the symbolic proofs."""

import pytest
import sympy
from sympy import Abs, I, Rational, cos, exp, log, pi, sin, sqrt

from sympy_mpl.exact.proofs import expands_to_zero, simplifies_to_zero
from sympy_mpl.exact.sampling import sample_point
from sympy_mpl.exact.zero import is_probably_zero, is_zero

x, r = sympy.Symbol("x"), sympy.Symbol("r", real=True)
TINY = Rational(1, 10**150)


@pytest.mark.parametrize(
    "zero",
    [
        1 / (x - 1) - 1 / (x + 1) - 2 / (x**2 - 1),
        sin(x) ** 2 + cos(x) ** 2 - 1,
        x * log(6) - x * log(2) - x * log(3),
        1 + exp(2 * pi * I / 3) + exp(4 * pi * I / 3),
    ],
)
def test_zeros_and_their_neighbours(zero):
    for test in (is_zero, is_probably_zero):
        assert test(zero)
        assert not test(zero + log(1 + TINY))


def test_zero_in_one_region_is_not_zero():
    assert not is_probably_zero(Abs(r) - r)
    assert not is_zero(Abs(r) - r)


def test_a_rewrite_from_two_digits_proves_nothing():
    below = (-2) ** (1 + pi * TINY**2) - 1
    assert not is_zero(log(below, evaluate=False) - log(-below) - I * pi)
    assert not is_zero(sympy.im(below, evaluate=False))


def test_samples_fit_the_assumptions():
    kinds = ("positive", "negative", "odd", "even", "imaginary")
    symbols = [sympy.Symbol("s", **{kind: True}) for kind in kinds]
    for attempt in range(8):
        point = sample_point(symbols, attempt)
        assert all(getattr(point[s], f"is_{kind}") for s, kind in zip(symbols, kinds))


def test_proofs():
    cosines = sum(cos(2 * pi * k / 7) for k in range(7))
    assert expands_to_zero(cosines) and not expands_to_zero(cosines + TINY)
    nested = sqrt(5 + 2 * sqrt(6)) - sqrt(2) - sqrt(3)
    assert simplifies_to_zero(nested) and not simplifies_to_zero(nested + 1)
