"""Every method's ball must hold the true value: one from Arb, or a reference value."""

import random
from contextlib import suppress
from functools import reduce
from itertools import permutations
from operator import add

import mpmath
import pytest

from sympy_mpl.functions.numerical import numerical_word
from sympy_mpl.numeric import ball as balls
from sympy_mpl.numeric import marching
from sympy_mpl.numeric.ball import from_gaussian, logarithm
from sympy_mpl.numeric.bernoulli import bernoulli_series, even_zetas, power_series
from sympy_mpl.numeric.classical import polylog
from sympy_mpl.numeric.marching import march
from sympy_mpl.numeric.methods import METHODS, evaluate_many
from sympy_mpl.numeric.nested_sum import nested_sum
from sympy_mpl.numeric.points import ONE, ZERO, gaussian
from sympy_mpl.numeric.word import exact_word
from sympy_mpl.numeric.zeta_values import hoelder_zeta
from tests.benchmarks.timing import clear_caches
from tests.random_words import unevaluated
from tests.reference import CASES

flint = pytest.importorskip("flint")
acb, arb = flint.acb, flint.arb


@pytest.fixture(autouse=True)
def arb_precision():
    before, flint.ctx.prec = flint.ctx.prec, 900
    yield
    flint.ctx.prec = before


@pytest.fixture(params=["kept suffixes", "short legs"])
def way_of_marching(request, monkeypatch):
    """A march that takes this way wherever it can."""
    if request.param == "short legs":
        monkeypatch.setattr(marching, "_STEPS_OF_A_LEG", 2)
    return lambda word, bits: clear_caches(sympys_too=False) or march(word, bits)


def to_acb(z):
    return acb(int(z.re), int(z.im)) / int(z.den)


def assert_encloses(ball, truth, context, bits=None):
    unit = arb(2) ** ball.exponent
    gap = abs(acb(int(ball.re), int(ball.im)) * unit - truth)
    assert truth.rad() < unit, context
    assert not gap > int(ball.error) * unit, context
    assert not ball.real or truth.imag.contains(0), context
    if bits:
        assert ball.error << bits - 8 < ball.bound(), context


def reference_words(stride, start=0):
    for case in CASES[start::stride]:
        factor, word = numerical_word(unevaluated(case["expr"]))
        value = factor * acb(case["re"], case["im"])
        yield word, value + abs(value) * acb(arb(0, 1e-50), arb(0, 1e-50)), case["expr"]


def check_marching(march, stride):
    for j, (word, truth, text) in enumerate(reference_words(stride)):
        assert_encloses(march(word, 22 + 7 * j % 60), truth, text)


def test_marching_holds_the_reference_values(way_of_marching):
    check_marching(way_of_marching, 5)


@pytest.mark.slow
def test_marching_holds_all_reference_values(way_of_marching):
    check_marching(way_of_marching, 1)


@pytest.mark.parametrize(("method", "longest"), [("auto", 99), ("vollinga-weinzierl", 4)])
def test_the_other_methods_hold_the_reference_values(method, longest):
    for word, truth, text in reference_words(7, 1):
        if len(word.letters) <= longest:
            assert_encloses(METHODS[method](word, 40), truth, text)


def test_an_imaginary_part_alone_holds_the_reference_values():
    for j, (word, truth, text) in enumerate(reference_words(5, 2)):
        clear_caches(sympys_too=False)
        (ball,) = evaluate_many([word], 22 + 7 * j % 60, "auto", int, {word})
        unit = arb(2) ** ball.exponent
        assert not abs(int(ball.im) * unit - truth.imag) > int(ball.error) * unit, text
        assert not ball.real or truth.imag.contains(0), text


def hard_letter(rng, earlier):
    base = rng.choice([ZERO, ONE, gaussian(rng.randint(-9, 15), 0, 7), *earlier])
    nudge = gaussian(rng.randint(-3, 3), rng.randint(-3, 3), 10 ** rng.randint(0, 6))
    huge = gaussian(rng.randint(1, 9) * 10 ** rng.randint(1, 30), rng.randint(-1, 1))
    return rng.choice([base, base, base.plus(nudge), base.plus(nudge), huge])


def test_marching_all_orders_of_hard_letters_gives_a_product_of_logarithms(way_of_marching):
    rng = random.Random(0)
    for _ in range(25):
        letters, y = [], rng.choice([ONE, gaussian(3, 4, 5), gaussian(1, 0, 10**9)])
        while len(letters) < 3:
            letters += {hard_letter(rng, letters)} - {ONE}
        words = [exact_word([a.times(y) for a in w], None, y) for w in permutations(letters)]
        bits = rng.randint(22, 150)
        truth = acb(1)
        for a in letters:
            truth *= to_acb(y if a == ZERO else ONE.minus(ONE.over(a))).log()
        assert_encloses(reduce(add, (way_of_marching(w, bits) for w in words)), truth, letters)


def summed(indices, letters, terms):
    """G(word, 1) by its defining series, where the terms left out are negligible."""
    series = [acb(1)] + [acb(0)] * terms
    for index, a in zip(indices[::-1], letters[::-1]):
        g, x, integrated = acb(0), 1 / to_acb(a), [acb(0)]
        for n, p in enumerate(series[:-1], 1):
            g = x * (g - p)
            integrated.append(g / n**index)
        series = integrated
    return sum(series)


def test_nested_sum():
    rng = random.Random(1)
    for _ in range(40):
        indices = [rng.randint(1, 6) for _ in range(rng.randint(1, 4))]
        letters = [
            gaussian(rng.choice([-1, 1]) * rng.choice([23, 30, 90, 10**20]), rng.randint(-9, 9), 20)
            for _ in indices
        ]
        truth = summed(indices, letters, 900).mid()
        assert_encloses(nested_sum(indices, letters, 50), truth, (indices, letters), 50)


@pytest.mark.parametrize("bits", [22, 60, 200, 600])
def test_classical_in_every_region(bits):
    rng = random.Random(bits)
    for _ in range(60 if bits < 500 else 20):
        n = rng.choice([1, 2, 2, 3, 4, 7, 11, 12, 30])
        den = rng.choice([10, 10, 3**60])
        x = gaussian(
            rng.randint(-25, 25) * den // 10,
            rng.randint(-15, 15) * rng.randint(0, 1) * den // 10,
            den,
        )
        x = rng.choice([x, x, x, ONE.plus(x.over(gaussian(10**12))), x.times(gaussian(10**9))])
        if x not in (ZERO, ONE):
            # Arb's ball for a real x past 1 would meet the cut, so go just below it.
            below = to_acb(x) - acb(0, 1) / 2**800 * (not x.im and x.re > x.den)
            flint.ctx.prec = 1400
            assert_encloses(polylog(n, x, bits), below.mid().polylog(n), (n, x), bits)


def test_hoelder_convolution_of_zeta_values():
    rng = random.Random(2)

    def at_one_half(word):
        indices = [len(run) + 1 for run in "".join("1" if a else "0" for a in word).split("1")[:-1]]
        return summed(indices, [gaussian(2 * a) for a in word if a], 260)

    for trial in range(16):
        alphabet = [0, 1, -1][: 2 + trial % 2]
        middle = [rng.choice(alphabet) for _ in range(rng.randint(0, 12))]
        word = [rng.choice(alphabet[::2]), *middle, rng.choice(alphabet[1:])]
        truth = sum(
            (-1) ** j * at_one_half([1 - a for a in word[:j]][::-1]) * at_one_half(word[j:])
            for j in range(len(word) + 1)
        )
        assert_encloses(hoelder_zeta(word, 60), truth, word, 60)


@pytest.mark.parametrize("indices", [(2,), (5,), (2, 1), (1, 3, 1)])
def test_bernoulli_series(indices):
    for x in (gaussian(-9, 0, 10), gaussian(1, 0, 2), gaussian(4, 8, 10)):
        value = bernoulli_series(indices, -logarithm(ONE.minus(x), 100), 80)
        truth = summed(indices, [ONE.over(x)] * len(indices), 1400)
        assert_encloses(value * (-1) ** len(indices), truth, x, 80)


def test_the_bound_of_a_power_series_at_the_edge_of_its_disc():
    for z in (gaussian(59, 0, 100), gaussian(-59, 0, 100), gaussian(59, 1, 100), gaussian(0, 4, 7)):
        for count, z_bits in ((200, 80), (30, 80), (200, 30)):
            value = power_series([5 << 64] * count, from_gaussian(z, z_bits), 64)
            assert_encloses(value, 5 / (1 - to_acb(z)), (z, count))


def test_even_zeta_values():
    table = even_zetas(640)
    with mpmath.workprec(700):
        for k, value in enumerate(table, 1):
            assert abs(mpmath.ldexp(mpmath.zeta(2 * k), 640) - int(value)) < 2
    assert table[-1] - 2**640 < 2


def test_ball_arithmetic():
    rng = random.Random(3)
    for _ in range(200):
        a, b, c = (
            gaussian(
                rng.randint(1, 10**6),
                rng.randint(-99, 99),
                rng.randint(1, 10 ** rng.randint(1, 20)),
            )
            for _ in range(3)
        )
        ball = from_gaussian(a, 30) * from_gaussian(b, 50) - from_gaussian(c, 40).over(7)
        assert_encloses(ball, to_acb(a) * to_acb(b) - to_acb(c) / 7, (a, b, c))
        assert_encloses(logarithm(a, 40), to_acb(a).log(), a)


def test_balls_with_integer_operands():
    z = gaussian(-7, 5, 3)
    ball, truth = from_gaussian(z, 60), to_acb(z)
    assert_encloses(sum([3 * ball**5, -4, ball]) / 7 - 2, (3 * truth**5 - 4 + truth) / 7 - 2, z, 55)


@pytest.mark.parametrize(
    "function, reference",
    [
        (balls.exp, acb.exp),
        (balls.log_above, acb.log),
        (balls.reciprocal, lambda z: 1 / z),
        (balls.gamma, acb.gamma),
    ],
)
def test_a_function_of_a_ball_holds_its_values_on_the_rim(function, reference):
    rng, answered = random.Random(5), 0
    for _ in range(300):
        error = 5 << rng.randrange(36)
        re = (rng.randint(-9, 9) << 40) + rng.randint(-9, 9) * 2 ** rng.randrange(40)
        im = error + rng.randint(0, 9) * 2 ** rng.randrange(42)
        with suppress(balls.TooWide):
            value = function(balls.Ball(re, im, error, -40, False), 60)
            answered += 1
            for x, y in (5, 0), (-5, 0), (0, 5), (0, -5), (3, 4), (-4, -3):
                point = acb(re + x * error // 5, im + y * error // 5) / 2**40
                assert_encloses(value, reference(point), (re, im, error))
    assert answered > 150
