"""Conjugates, parts and assumptions, against the values of the functions."""

import pytest
import sympy
from sympy import Abs, I, Rational, Symbol, conjugate, im, oo, re, symbols

from sympy_mpl import G, H, Li, S, zeta

from ..comparing import assert_close
from .samples import ARGUMENTS, HALF, random_function, value

x, a = symbols("x a")
p, q = symbols("p q", positive=True)
r = Symbol("r", real=True)


@pytest.mark.parametrize("seed", range(80))
def test_at_numbers(seed):
    function = random_function(seed, ARGUMENTS[seed % len(ARGUMENTS)])
    want = function.evalf(30)
    for operation in (conjugate, re, im, Abs):
        assert_close(value(operation(function)), operation(want))
    assert function.is_finite and function.is_number
    assert function.is_real in (None, want.is_real)
    assert function.is_positive in (None, want.is_positive)


@pytest.mark.parametrize("seed", range(40))
def test_at_symbols(seed):
    for argument, symbol, points in (
        (x, x, ARGUMENTS),
        (r, r, ARGUMENTS[:5]),
        (p, p, ARGUMENTS[:3]),
        (-p, p, ARGUMENTS[:3]),
        (I * p, p, ARGUMENTS[:3]),
        (1 - p, p, (Rational(1, 3), 4)),
    ):
        function = random_function(seed, argument)
        mirror = conjugate(function)
        for point in points:
            want = function.evalf(30, subs={symbol: point})
            assert_close(value(mirror, {symbol: point}), conjugate(want))
            assert function.is_real in (None, want.is_real)


def test_conjugate_in_closed_form():
    assert conjugate(Li(3, 2 + I)) == Li(3, 2 - I)
    assert conjugate(H([1, -1], I * p)) == H([1, -1], -I * p)
    assert conjugate(G([1, 2], 3)) == G([1, 2], [-1, -1], 3)
    assert conjugate(G([-1], -3)) == G([-1], [1], -3)
    assert conjugate(G([a, 1], [1, -1], x)) == G([conjugate(a), 1], [-1, 1], conjugate(x))
    assert conjugate(Li(2, x)).func is conjugate


def test_real():
    for function in (Li(2, -p), Li(2, 1 - p), G([-q, 0], p), G([p + 1], 1), zeta([5, 3])):
        assert function.is_real and re(function) == function and im(function) == 0
    for function in (Li(2, 3), H([1, 0], -HALF), S(2, 2, I)):
        assert function.is_real is False
    for function in (Li(2, r), Li(2, x), G([1, 0], -p), G([-1, -q * r**2], -HALF)):
        assert function.is_real is None


def test_a_tiny_imaginary_part_is_not_taken_for_none():
    function = G([2 + I / 10**300], 1)
    assert not function.is_real and not function.is_negative


def test_finite():
    tamed = G([1, 0], 1)
    for function in (Li(2, r), G([0, 1], r), G([1, 2, 1], [1, 1, -1], 3), tamed):
        assert function.is_finite
    for function in (Li(2, x), H([1, -1], r), G([p, q], [1, -1], p + 1), Li([1, 1], [r, 2])):
        assert function.is_finite is None
    pinched = G([1, 1], [1, -1], 2, evaluate=False)
    for function in (pinched, G([p], p, evaluate=False), zeta([1, 2], evaluate=False)):
        assert function.is_finite is False
    assert Abs(pinched) == oo
    assert pinched.doit() == G([p, p], [-1, 1], 2 * p) == sympy.zoo
    assert G([3, 3], [1, -1], 2).is_finite


def test_parts_of_a_symbolic_function():
    function = G([a, 1], x)
    assert function.as_real_imag() == (re(function), im(function))
    assert not function.is_number and function.is_commutative
    parts = sympy.expand(function * (1 + I), complex=True)
    point = {a: I, x: 3}
    assert_close(value(parts, point), value(function * (1 + I), point))
