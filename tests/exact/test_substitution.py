"""Numbers go into an expression unrounded, and SymPy picks no branch from two digits of them."""

import pytest
import sympy
from sympy import Abs, Float, Function, I, Piecewise, Pow, Rational, Sum, log, pi, sin, sqrt

from sympy_mpl.exact.floats import HeldNumber, without_floats
from sympy_mpl.exact.signs import imaginary_sign, real_sign
from sympy_mpl.exact.substitution import applied, exact_substitutions, exactly_at, released

x, y, n = sympy.symbols("x y n")
NEAR_ONE = 1 + Rational(1, 10**40)


def test_floats_are_the_fractions_that_they_are():
    assert without_floats(0.1 * x) == Rational(3602879701896397, 2**55) * x
    assert exact_substitutions({"x": 0.5, y: 0.25j}) == {x: Rational(1, 2), y: I / 4}
    with pytest.raises(TypeError, match="dictionary"):
        exact_substitutions([(x, 1)])


def test_a_long_exponent_is_held_and_released():
    power = exactly_at(24**x * y, exact_substitutions({x: 0.37}))
    assert power.has(HeldNumber)
    assert released(power) == 24 ** Float(0.37) * y


@pytest.mark.parametrize(
    ("expr", "subs"),
    [
        (log(x) + sqrt(x * y), {x: -2, y: 3}),
        (Piecewise((1 / x, x > 0), (sin(x * pi), True)), {x: 0}),
        (Sum(x**n, (n, 0, 3)) + n, {x: 2, n: 5}),
        (sqrt(x + 1) + x, {x + 1: 4, x: 7}),
        (x + 2 * y, {x: y, y: 3}),
        (Function("f")(x).diff(x), {x: 2}),
    ],
)
def test_ordinary_substitutions_are_sympys(expr, subs):
    assert exactly_at(expr, exact_substitutions(subs)) == expr.subs(subs)


@pytest.mark.parametrize("others", [{}, {y: n}])
def test_no_branch_from_two_digits(others):
    below = (-2) ** x - 1  # -3 - i0
    subs = {x: NEAR_ONE} | others
    for expr in (log(below), sqrt(below), sympy.sign(below), below + Abs(below)):
        assert imaginary_sign(exactly_at(expr, subs)) == -1
    assert real_sign(exactly_at(sympy.arg(below), subs)) == -1
    assert exactly_at(Piecewise((1, log(x) > 0), (2, True)), subs) == 1


def test_applied():
    below = (-2) ** (1 + pi / 10**40)
    assert imaginary_sign(applied(log, below)) == -1
    assert imaginary_sign(applied(Pow, below, sympy.S.Half)) == -1
    assert applied(log, 1 - sqrt(2)) == log(sqrt(2) - 1) + I * pi
