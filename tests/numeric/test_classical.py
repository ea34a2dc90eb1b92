"""The sums for the classical Li, and their error bounds, against Arb."""

import random

import pytest
from sympy import I, Rational, sqrt

from sympy_mpl import Li
from sympy_mpl.numeric import splitting
from sympy_mpl.numeric.ball import from_gaussian
from sympy_mpl.numeric.bernoulli import power_series
from sympy_mpl.numeric.chebyshev import chebyshev_sum
from sympy_mpl.numeric.classical import polylog
from sympy_mpl.numeric.points import ONE, ZERO, gaussian
from tests.arb import flint

acb, arb = flint.acb, flint.arb


def to_acb(x):
    return acb(int(x.re), int(x.im)) / int(x.den)


def assert_encloses(ball, n, x, bits):
    """The ball holds Li(n, x), and has the bits that were asked for."""
    with flint.ctx.workprec(bits + 600):
        truth, unit = to_acb(x).polylog(n), arb(2) ** ball.exponent
        assert abs(acb(int(ball.re), int(ball.im)) * unit - truth) <= int(ball.error) * unit, (n, x)
    assert ball.real == (not x.im and x.re < x.den), (n, x)
    assert ball.error << bits < ball.bound(), (n, x)


def random_points(rng, count, radius):
    while count:
        den = rng.choice([7, 97, 2**20, 3**200])
        x = gaussian(rng.randint(-den, den), rng.randint(-den, den) * rng.randint(0, 1), den)
        if x not in (ZERO, ONE) and abs(x.rough()) <= radius:
            count -= 1
            yield x


@pytest.mark.parametrize("binary_from", [0, 10**9], ids=["binary", "rectangular"])
def test_splitting(binary_from, monkeypatch):
    monkeypatch.setattr(splitting, "_BINARY_FROM", binary_from)
    rng = random.Random(1)
    edges = [gaussian(24, 0, 25), gaussian(-24, 0, 25), gaussian(0, 24, 25), gaussian(1, 1, 10**40)]
    for x in [*edges, *random_points(rng, 30, 0.96)]:
        n, bits = rng.choice([2, 2, 3, 7, 60]), rng.choice([8, 60, 400])
        assert_encloses(splitting.split_sum(n, x, bits), n, x, bits)


def test_the_chebyshev_sum():
    rng = random.Random(2)
    edges = [gaussian(-1), gaussian(0, 1), gaussian(3, -4, 5), gaussian(99, 0, 100)]
    for x in [*edges, gaussian(99, 20, 101), *random_points(rng, 30, 1)]:
        n, bits = rng.choice([2, 2, 3, 7, 31]), rng.choice([8, 60, 400])
        assert_encloses(chebyshev_sum(n, x, bits), n, x, bits)


def test_a_power_series_that_drops_places():
    for z in gaussian(59, 0, 100), gaussian(-59, 1, 100), gaussian(1, 1, 50):
        ball = power_series([5 << 1500] * 2500, from_gaussian(z, 1520), 1500)
        with flint.ctx.workprec(1600):
            truth = 5 / (1 - to_acb(z)) * 2**1500
            assert abs(acb(int(ball.re), int(ball.im)) - truth) <= ball.error < 1000


@pytest.mark.parametrize("n", [2, pytest.param(3, marks=pytest.mark.slow)])
def test_every_region_at_a_thousand_digits(n):
    inside = [(1, 0, 3), (9, 0, 10), (-9, 0, 10), (50, 83, 97), (0, 1, 1), (99, -5, 100)]
    points = [gaussian(*x) for x in inside]
    points += [x.times(gaussian(3**700 - 1, 0, 3**700)) for x in points]
    for x in points + [ONE.over(x) for x in points]:
        assert_encloses(polylog(n, x, 3330), n, x, 3330)


@pytest.mark.parametrize("x", [3, 3 + I / 10**60, Rational(1, 3) - I / 10**60, 1 + sqrt(2) * I])
def test_each_part_has_a_thousand_digits_on_and_beside_the_cut(x):
    value = Li(2, x).evalf(1000)
    with flint.ctx.workprec(4000):
        parts = (arb(str(part.evalf(1150))) for part in (x + I * 0).as_real_imag())
        truth = acb(*parts).mid().polylog(2)
        for part, wanted in zip(value.as_real_imag(), (truth.real, truth.imag)):
            assert abs(arb(str(part)) / wanted - 1) < arb(10) ** -998


def test_the_dilogarithm_at_ten_thousand_digits():
    for x in gaussian(7, 0, 10), gaussian(-150, 80, 97):
        assert_encloses(polylog(2, x, 33_300), 2, x, 33_300)
