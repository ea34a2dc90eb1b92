"""Marching: random words stay in their balls, and no bit depends on what else is computed."""

import random
from itertools import product

import mpmath
import pytest
from sympy import I, Rational, sqrt

from sympy_mpl import G, Li
from sympy_mpl.numeric import acceleration, marching
from sympy_mpl.numeric.accuracy import rounded
from sympy_mpl.numeric.alphabets import prepared_word
from sympy_mpl.numeric.marching import march, march_many
from sympy_mpl.numeric.methods import evaluate, evaluate_to_nearest, fastest
from sympy_mpl.numeric.paper.method import vollinga_weinzierl
from sympy_mpl.numeric.points import ONE, ZERO, gaussian
from sympy_mpl.numeric.word import exact_word
from tests.benchmarks.timing import clear_caches
from tests.numeric.random_words import random_words


@pytest.fixture(autouse=True)
def in_python(monkeypatch):
    monkeypatch.setattr(acceleration, "accelerator", acceleration.Accelerator())


def assert_holds(ball, finer, word):
    """The finer ball's centre is in the ball, to within the finer one's error."""
    shift = ball.exponent - finer.exponent
    if shift < 0:
        finer, shift = finer.rescaled(ball.exponent), 0
    re, im = (ball.re << shift) - finer.re, (ball.im << shift) - finer.im
    assert re * re + im * im <= ((ball.error << shift) + finer.error) ** 2, word
    assert not ball.real or abs(finer.im) <= finer.error, word


@pytest.mark.parametrize("count", [40, pytest.param(1000, marks=pytest.mark.slow)])
def test_balls_hold_the_values_of_the_reduction(count):
    for j, word in enumerate(random_words(1, count, longest=4)):
        bits = 22 + 7 * j % 50
        assert_holds(march(word, bits), vollinga_weinzierl(word, bits + 90), word)


@pytest.mark.parametrize("count", [30, pytest.param(1000, marks=pytest.mark.slow)])
def test_balls_of_long_words_hold_finer_values(count):
    for j, word in enumerate(random_words(2, count, longest=12)):
        assert_holds(march(word, 22 + j % 30), march(word, 120), word)


def test_short_ratios_as_exact_fractions():
    for word in random_words(3, 8, longest=3):
        assert_holds(march(word, 400), march(word, 600), word)


def test_a_ball_is_the_same_alone_in_a_list_and_in_any_order(monkeypatch):
    alphabet = ZERO, gaussian(1, 0, 3), gaussian(40), gaussian(1, 3, 2)
    letters = [word for weight in (1, 2, 3) for word in product(alphabet, repeat=weight)]
    rng = random.Random(4)
    words = [(exact_word(word, None, ONE), 30, rng.random() < 0.3) for word in letters]

    def together(some):
        return march_many([prepared_word(*word) for word in some], int)

    alone = [clear_caches(sympys_too=False) or together([word])[0] for word in words]
    order = rng.sample(range(len(words)), len(words))
    assert [together([words[j]])[0] for j in order] == [alone[j] for j in order]
    assert together(words) == alone
    monkeypatch.setattr(marching, "_KEPT_BYTES_OF_A_WORD", 0)
    assert together(words) == alone
    monkeypatch.setattr(marching, "_STEPS_OF_A_LEG", 3)
    assert together(words) == alone


def test_the_method_does_not_depend_on_how_often_its_letters_have_come():
    word = exact_word([gaussian(1, 0, 10**7), gaussian(0, 2)], None, ONE)
    clear_caches(sympys_too=False)
    first = fastest(word, 50)
    assert all(fastest(word, 50) == first for _ in range(20))


def test_a_finer_value_does_not_stand_in_for_a_coarser_one():
    word = exact_word([gaussian(3), gaussian(0, 2)], None, ONE)
    clear_caches(sympys_too=False)
    first = evaluate(word, 50)
    clear_caches(sympys_too=False)
    evaluate(word, 200)
    assert evaluate(word, 50) == first


@pytest.mark.parametrize("order", [1, -1])
def test_shared_values_are_rounded_correctly(order):
    word = exact_word([gaussian(3, 1)], None, ONE)
    clear_caches(sympys_too=False)
    with mpmath.workprec(600):
        truth = mpmath.log(1 - 1 / mpmath.mpc(3, 1))
    for prec in range(20, 400)[::order]:
        with mpmath.workprec(prec):
            assert rounded(evaluate_to_nearest(word, prec, 1), prec) == (+truth)._mpc_


def test_a_negligible_part_is_zero_even_after_a_finer_value():
    word = exact_word([gaussian(2 << 500, 1, 1 << 500), gaussian(3)], None, ONE)
    clear_caches(sympys_too=False)
    first = rounded(evaluate_to_nearest(word, 53, 12), 53)
    assert evaluate_to_nearest(word, 700, 12).im.bit_length() > 700
    assert rounded(evaluate_to_nearest(word, 53, 12), 53) == first and not first[1][1]


def test_digits_do_not_depend_on_earlier_calls():
    alphabet = 0, 2 + I, sqrt(2) / 3
    numbers = [G(word, 1) + 1 for word in product(alphabet, repeat=3)] + [Li(I, Rational(1, 3))]
    alone = [clear_caches() or number.evalf(15) for number in numbers]
    clear_caches()
    for number in numbers:
        number.evalf(40)
    assert [number.evalf(15) for number in reversed(numbers)] == alone[::-1]
