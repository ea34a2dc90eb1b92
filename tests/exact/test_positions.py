"""Where letters lie, and which of them are equal."""

import sympy
from sympy import I, Rational, cos, log, pi, sin, sqrt

from sympy_mpl.exact.positions import (
    coincide,
    is_evidently_zero,
    is_on_path,
    short_form,
    written_alike,
)

x, p = sympy.Symbol("x"), sympy.Symbol("p", positive=True)
TINY = Rational(1, 10**40)


def test_coincidence():
    assert coincide(sqrt(3 + 2 * sqrt(2)), 1 + sqrt(2))
    assert coincide(log(1 + TINY), 0) is coincide(p, -1) is False
    assert coincide(x, 1) is None
    assert is_evidently_zero(sympy.Symbol("z", zero=True)) and not is_evidently_zero(x)


def test_the_path_is_open_and_has_no_width():
    assert is_on_path(cos(TINY)) and is_on_path(sin(TINY))
    off = [sympy.S.One, sympy.S.Zero, 1 / cos(TINY), (1 + I * TINY) / 2, -p, 1 + p]
    off.append(-((-2) ** (1 + pi * TINY)) / 4)
    assert [is_on_path(ratio) for ratio in off] == [False] * len(off)
    assert is_on_path(p) is None


def test_equal_points_are_written_alike():
    first, second = (x**2 - 1) / (x - 1), x + 1
    assert written_alike([first, x, second, first + TINY]) == [first, x, first, first + TINY]


def test_short_forms():
    assert short_form(sin(x) ** 2 + cos(x) ** 2) == 1
    assert short_form((x**2 - 1) / (x - 1)) == x + 1
    assert short_form((1 + x) ** 5) == (1 + x) ** 5
