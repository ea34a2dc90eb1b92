"""Derivatives, against closed forms and against difference quotients."""

import random

import pytest
from sympy import Derivative, Function, I, Rational, Symbol, log, symbols, zoo
from sympy.core.function import ArgumentIndexError

from sympy_mpl import G, H, Li, S, zeta

from ..comparing import assert_close
from .samples import ARGUMENTS, HALF, random_function, value

x, y, a, b, n = symbols("x y a b n")
STEP = Rational(1, 10**14)


def assert_differentiates(function, point):
    above, below = (value(function, {x: point + step}, 45) for step in (STEP, -STEP))
    assert_close(value(function.diff(x), {x: point}), (above - below) / (2 * STEP))


def test_each_keeps_its_notation():
    assert Li(3, x).diff(x) == Li(2, x) / x
    assert Li(2, x).diff(x) == -log(1 - x) / x
    assert Li([2, 1], [x, y]).diff(x) == Li([1, 1], [x, y]) / x
    assert S(2, 3, x).diff(x) == S(1, 3, x) / x
    assert H([-2, 1, 0], x).diff(x) == H([-1, 1, 0], x) / x
    assert H([-1, 1, 0], x).diff(x) == H([1, 0], x) / (1 + x)
    assert G([a, b, 1], [1, -1, 1], y).diff(y) == G([b, 1], [-1, 1], y) / (y - a)
    assert zeta([5, 3]).diff(x) == 0


@pytest.mark.parametrize("seed", range(40))
def test_in_the_argument(seed):
    point = random.Random(seed).choice(ARGUMENTS)
    assert_differentiates(random_function(seed, point * x, 4), 1)


@pytest.mark.parametrize("seed", range(40))
def test_in_several_letters(seed):
    rng = random.Random(seed)
    end = rng.choice((3 * x, -x, 2, 1 + I * x))
    letters = [rng.choice((0, x, x**2, 1, I * x, x - 1))]
    letters += rng.choices([0, x, x, 1, 1 - x, I, end, letters[0]], k=rng.randint(0, 3))
    signs = [[rng.choice((1, -1))] * len(letters)] if seed % 2 else []
    assert_differentiates(G(letters, *signs, end), Rational(3, 5))


@pytest.mark.parametrize("seed", range(30))
def test_in_several_arguments_of_li(seed):
    rng = random.Random(seed)
    depth = rng.randint(2, 3)
    arguments = [rng.choice((x, 1 / x, Rational(3), I * x))]
    arguments += rng.choices((x, 1 / x, 1, -1, 2 * x, 1 / arguments[0]), k=depth - 1)
    assert_differentiates(Li(rng.choices((1, 1, 2), k=depth), arguments), Rational(3, 5))


def test_both_signs_on_one_letter():
    assert_differentiates(G([x, 2 * x, x], [1, 1, -1], 3), HALF)


def test_equal_letters_written_differently():
    function = G([2, x * (x + 1), x**2 + x], (x + 1) ** 2 - x - 1)
    assert not function.diff(x).has(zoo)
    assert_differentiates(function, HALF)


def test_mixed_derivatives_commute():
    function, point = G([a, b, 0], y), {a: HALF, b: I, y: 2}
    assert_close(value(function.diff(a).diff(y), point), value(function.diff(y).diff(a), point))


def test_symbolic_indices():
    k = Symbol("k", positive=True, integer=True)
    assert Li(n, x).diff(x) == Li(n - 1, x) / x
    assert S(k, 2, x).diff(x) == S(k - 1, 2, x) / x
    assert H([k + 1, 1], x).diff(x) == H([k, 1], x) / x
    assert Li([k + 1, 1], [x, y]).diff(x) == Li([k, 1], [x, y]) / x
    for function in (S(n, 2, x), H([n, 1], x), Li([n, 1], [x, y])):
        assert function.diff(x) == Derivative(function, x)
        assert function.diff(n) == Derivative(function, n)


def test_chain_rule_and_fdiff():
    f = Function("f")(x)
    assert G([f], 1).diff(f).equals(1 / (f * (f - 1)))
    assert Li(3, f).diff(x) == Li(2, f) * f.diff(x) / f
    assert G([a, b], 2 * y).fdiff(2) == G([b], 2 * y) / (2 * y - a)
    with pytest.raises(ArgumentIndexError):
        G([a, b], y).fdiff(1)
