"""A function of a box or a ball must hold Arb's value at every point of its argument."""

import random
from contextlib import suppress

import pytest

from sympy_mpl.numeric import ball
from sympy_mpl.numeric.ball import Ball, TooWide
from sympy_mpl.numeric.box import Box, box_power, box_product, box_sum
from sympy_mpl.numeric.elementary import ELEMENTARY
from tests.arb_functions import FUNCTIONS, acb, arb, arb_precision, flint  # noqa: F401


def draw(rng):
    """A box, often on an axis, tiny or beside a branch point, and one of its corners."""
    exponent = rng.choice([-40, -40, -42, -37, -60, -90, -300])
    parts = [
        rng.choice([0, 1, 1, 1]) * rng.randint(-(2**40), 2**40) >> rng.choice([0, 0, 35])
        for _ in "ri"
    ]
    errors = [
        rng.choice([0, 1, 2 ** rng.randint(0, 30)]) * (rng.random() < 0.1 or bool(part))
        for part in parts
    ]
    if rng.random() < 0.3:
        parts[rng.randrange(2)] += rng.choice([-2, -1, 1, 2]) << -exponent
    corner = (part + rng.choice([-1, 1]) * error for part, error in zip(parts, errors))
    return Box(*parts, *errors, exponent), acb(*corner) * arb(2) ** exponent


def holds(function, arguments, truth):
    """False if the function refuses or Arb has no value; else the box is checked."""
    try:
        box = function(*arguments)
    except TooWide:
        return False
    truth *= arb(2) ** -box.exponent
    if not truth.rad() < 1e-20:
        return False
    assert not abs(truth.real - box.re) > box.re_error, (arguments, box)
    assert not abs(truth.imag - box.im) > box.im_error, (arguments, box)
    return True


def test_arithmetic():
    rng, checked = random.Random(4), 0
    for _ in range(1500):
        (x, a), (y, b), bits = draw(rng), draw(rng), rng.choice([20, 40, 70])
        p, q = rng.choice([(-1, 1), (5, 1), (-3, 1), (1, 2), (-3, 2), (2, 3)])
        checked += holds(box_product, ([x, y, x], bits), a * b * a)
        checked += holds(box_sum, ([x, y], [(p, 7), (1, q)], bits), a * p / 7 + b / q)
        checked += holds(box_power, (x, p, q, bits), a.root(q) ** p)
        checked += holds(ELEMENTARY["Pow"], (x, y, bits), a**b)
        if x.is_real() and y.is_real():
            angle = acb(arb.atan2(a.real, b.real))
        else:
            angle = -1j * ((b + 1j * a) / (a * a + b * b).sqrt()).log()
        checked += holds(ELEMENTARY["atan2"], (x, y, bits), angle)
    assert checked > 6000


@pytest.mark.parametrize("name", FUNCTIONS)
def test_elementary_functions(name):
    rng, checked, flint.ctx.prec = random.Random(name), 0, 1500
    for _ in range(300):
        box, corner = draw(rng)
        checked += holds(ELEMENTARY[name], (box, rng.choice([20, 70])), FUNCTIONS[name](corner))
    assert checked > 100


def test_heaviside():
    half = Box(1, 0, 0, 0, -1)
    steps = [ELEMENTARY["Heaviside"](Box(re, 0, abs(re) // 2, 0, 0), half, 53) for re in (-4, 0, 4)]
    assert steps == [Box(0, 0, 0, 0, 0), half, Box(1, 0, 0, 0, 0)]
    for doubtful in Box(1, 0, 1, 0, 0), Box(4, 0, 0, 1, 0):
        with pytest.raises(TooWide):
            ELEMENTARY["Heaviside"](doubtful, half, 53)


def test_every_elementary_function_has_a_reference():
    assert set(ELEMENTARY) == {*FUNCTIONS, "Pow", "atan2", "Heaviside"}


@pytest.mark.parametrize("name", ["sin", "tan", "sinh", "tanh", "asin", "atan", "asinh", "atanh"])
@pytest.mark.parametrize("exponent", [-1, -20, -40, -100, -(10**12)])
def test_a_small_value_keeps_its_digits_and_its_axis(name, exponent):
    real, imaginary = (ELEMENTARY[name](Box(*z, 0, 0, exponent), 70) for z in [(1, 0), (0, 1)])
    assert real.is_real() and real.has_bits(60)
    assert imaginary.is_imaginary() and imaginary.has_bits(60)


@pytest.mark.parametrize(
    ("function", "reference"),
    [
        (ball.exp, acb.exp),
        (ball.gamma, acb.gamma),
        (ball.reciprocal, lambda z: 1 / z),
        (ball.log_above, acb.log),
    ],
)
def test_functions_of_a_ball(function, reference):
    rng, checked, flint.ctx.prec = random.Random(5), 0, 400
    for _ in range(300):
        error, is_real = 2 ** rng.randint(0, 30), rng.random() < 0.3
        re, im = rng.randint(-(2**43), 2**43), 0 if is_real else rng.randint(error, 2**42)
        edge = acb(re, im) + error * rng.choice([1, -1] if is_real else [1, -1, 1j, -1j])
        with suppress(TooWide):
            value = function(Ball(re, im, error, -40, is_real), rng.choice([20, 70]))
            truth = reference(edge / 2**40) * arb(2) ** -value.exponent
            assert abs(truth - acb(int(value.re), int(value.im))) <= int(value.error), (re, im)
            assert not value.real or truth.imag.is_zero()
            checked += 1
    assert checked > 250


def test_a_long_sum():
    rng = random.Random(5)
    for _ in range(40):
        boxes, corners = zip(*(draw(rng) for _ in range(rng.choice([64, 200]))))
        ratios = [(rng.randint(-50, 50), rng.randint(1, 3)) for _ in boxes]
        truth = sum(corner * p / q for corner, (p, q) in zip(corners, ratios))
        assert holds(box_sum, (boxes, ratios, rng.choice([20, 70, 400])), truth)
    real = box_sum([Box(3, 0, 1, 0, -1)] * 64, [(-1, 3)] * 64, 30)
    assert real.is_real() and real.re * 2.0**real.exponent == -32
