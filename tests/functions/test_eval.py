"""Construction: simplifications, and errors for bad input."""

from itertools import product

import numpy
import pytest
import sympy
from sympy import Catalan, Float, I, Rational, Tuple, log, nan, oo, pi, symbols, zoo

from sympy_mpl import G, H, Li, S, zeta
from tests.reference import assert_digits

x, n = symbols("x n")
half = Rational(1, 2)

RULES = [
    (G, ([], x), 1),
    (H, ([], x), 1),
    (Li, ([], []), 1),
    (zeta, ([],), 1),
    (G, ([2, 0], 0), 0),
    (H, ([1, 0], 0), 0),
    (S, (2, 2, 0), 0),
    (Li, ([2, 1], [x, 0]), 0),
    (Li, (1, x), -log(1 - x)),
    (Li, ([3], [x]), Li(3, x)),
    (Li, (3, 1), sympy.zeta(3)),
    (Li, (3, -1), -3 * sympy.zeta(3) / 4),
    (Li, (2, half), pi**2 / 12 - log(2) ** 2 / 2),
    (Li, (3, half), 7 * sympy.zeta(3) / 8 - pi**2 * log(2) / 12 + log(2) ** 3 / 6),
    (Li, (2, I), -(pi**2) / 48 + I * Catalan),
    (Li, (2, -I), -(pi**2) / 48 - I * Catalan),
    (Li, ([3, 2], [-1, 1]), zeta([3, 2], [-1, 1])),
    (S, (2, 1, x), Li(3, x)),
    (S, (2, 2, 1), pi**4 / 360),
    (S, (0, 2, x), log(1 - x) ** 2 / 2),
    (H, (-1, x), log(1 + x)),
    (H, ([-1, -1, -1], x), log(1 + x) ** 3 / 6),
    (H, ([0, 0], x), log(x) ** 2 / 2),
    (H, ([0, 0, 1], x), Li(3, x)),
    (H, (-2, x), -Li(2, -x)),
    (H, ([3, 1, 1], x), S(2, 3, x)),
    (H, ([-2, -1, -1], x), -S(1, 3, -x)),
    (H, ([1, 0], 1), -(pi**2) / 6),
    (G, ([0, 0, 0], x), log(x) ** 3 / 6),
    (zeta, ([2, 1],), sympy.zeta(3)),
    (zeta, ([2, 1, 1, 1],), sympy.zeta(5)),
    (zeta, ([2, 2, 2],), pi**6 / 5040),
    (zeta, ([3, 1, 3, 1],), pi**8 / 1814400),
    (zeta, ([1], [-1]), -log(2)),
    (zeta, ([5, 3], [1, 2]), zeta([5, 3])),
]


@pytest.mark.parametrize(("function", "arguments", "value"), RULES, ids=str)
def test_rule_applies_and_holds_numerically(function, arguments, value):
    assert function(*arguments) == value
    held = function(*arguments, evaluate=False)
    assert type(held) is function
    for point in (Rational(2, 7), Rational(9, 2), Rational(-9, 2), 2 - 3 * I):
        want = sympy.sympify(value).subs(x, point).evalf(40)
        assert_digits(held.evalf(25, subs={x: point}), want, 25, point)


@pytest.mark.parametrize("point", [1, -1])
def test_every_harmonic_word_at_one(point):
    for weight in range(1, 5):
        for word in product((-1, 0, 1), repeat=weight):
            value, direct = H(word, point), H(word, point, evaluate=False).evalf(20)
            assert not value.has(H)
            assert (value is zoo) == (direct is zoo), word
            assert value is zoo or abs(value.evalf(25) - direct) < 1e-18, word


def test_what_goes_to_sympy():
    assert zeta(3) == sympy.zeta(3)
    assert zeta(x) == sympy.zeta(x)
    assert isinstance(Li(half, x), sympy.polylog) and isinstance(Li(-2, x), sympy.polylog)


def test_what_stays():
    for function, arguments in [
        (G, ([1], x)),
        (G, ([1, 0], 1)),
        (G, ([x, 0], x)),
        (Li, (n, x)),
        (Li, ([n, 1], [half, half])),
        (S, (n, 2, half)),
        (H, ([n, 1], half)),
        (zeta, ([n, 1],)),
    ]:
        assert type(function(*arguments)) is function
    assert Li(n, 0.5).evalf() == Li(n, 0.5)
    assert Li(n, x).subs(n, 1) == -log(1 - x)


def test_equal_words_and_kinds_of_list():
    assert H([0, 1, 0, 0, -1, 0], x) == H([2, -3, 0], x) == H([0, 1, 0, -2, 0], x)
    assert G([1, 2], x) == G((1, 2), x) == G(Tuple(1, 2), x) == G(numpy.array([1, 2]), x)
    assert G([1, 2], [0.1, -7], x) == G([1, 2], [1, -1], x)


def test_floats_evaluate_at_once_at_their_precision():
    value = G([2, -1], Float("0.25", 40))
    assert value._prec == Float(1, 40)._prec
    assert_digits(value, G([2, -1], Rational(1, 4)).evalf(50), 40)
    assert_digits(Li(1, 1e-30), 1e-30, 15)
    assert Li([2, 1], [0.5j, pi]).as_real_imag()[1].is_Float
    assert type(G([x], 0.5)) is G
    assert type(G([2], 0.5, evaluate=False)) is G


def test_divergent_values():
    for value in (G([x], x), G([2, 0], 2), G([0], 0), Li(1, 1), Li([1, 2], [1, x]), zeta([1, 2])):
        assert value is zoo
    assert H([-1, 0], -1) is S(0, 2, 1) is G([1, 1], [1, -1], 2).evalf() is zoo


def test_nan_and_infinity():
    for bad in (nan, oo, zoo, oo * I, float("nan")):
        assert G([bad], 1) is Li(2, bad) is S(1, 2, bad) is H([1, -1], bad) is nan
        assert G([2, 3], x).evalf(subs={x: bad}) is nan
    assert Li(2, -oo) == -oo


@pytest.mark.parametrize(
    ("function", "arguments", "message"),
    [
        (Li, ([1, 2], [x]), "indices m and arguments x"),
        (Li, ([0, 2], [x, x]), "indices m"),
        (Li, ([half], [x]), "indices m"),
        (Li, ([2], x), "arguments x"),
        (Li, (2, [x]), "argument x"),
        (Li, (2, "x"), "argument x"),
        (Li, (x,), "sympy.Li"),
        (Li, ([10**9, 1], [x, x]), "weight"),
        (S, (1, 2), "sympy.S"),
        (S, (-1, 2, x), "index n"),
        (S, (1, 0, x), "index p"),
        (S, (10**9, 2, x), "weight"),
        (H, ([half], x), "indices m"),
        (H, ([-(10**9)], x), "weight"),
        (G, ([1], [0], x), "signs d"),
        (G, ([1], [I], x), "signs d"),
        (G, ([1, 2], [1], x), "letters a and signs d"),
        (G, (1, x), "letters a"),
        (G, ([[1]], x), "letters a"),
        (zeta, (2, 3), "sympy.zeta"),
        (zeta, ([2, 0],), "indices m"),
        (zeta, ([2, 1], [1, 0]), "signs s"),
    ],
    ids=str,
)
def test_bad_input(function, arguments, message):
    with pytest.raises((ValueError, TypeError), match=message):
        function(*arguments)
