"""The rule for sides, against logarithms of letters that are moved off the path by hand."""

import mpmath
import pytest
from sympy import I, Rational, S, Symbol, expand_func, log

from sympy_mpl import G, hoelder, lyndon_basis, polylog_simplify, to_convergent
from sympy_mpl.functions.sides import (
    ABOVE,
    BELOW,
    default_sign,
    known_side,
    letter_on_side,
    side_of,
)
from sympy_mpl.functions.signed_words import write_word
from sympy_mpl.functions.word_form import Letter, log_as_word, log_one_minus_as_word

QUADRANTS = [2 + I, -2 + I, -1 - 3 * I, 1 - 3 * I]
ARGUMENTS = [*QUADRANTS, S(2), S(-2), 2 * I, -2 * I]
SIGNS = [None, S.One, S.NegativeOne]
TINY = Rational(1, 10**10)
RULES = [expand_func, hoelder, lyndon_basis, polylog_simplify, to_convergent]


def moved(a, sign, y):
    """The letter a little off the path, as the manual defines its sign."""
    if sign is None or y.is_imaginary:
        return a + (sign or 1) * I * TINY * y
    return a + sign * I * TINY


def weight_one(a, y):
    return mpmath.log(1 - complex((y / a).expand(complex=True)))


@pytest.mark.parametrize("y", ARGUMENTS)
@pytest.mark.parametrize("sign", SIGNS)
def test_the_side_is_that_of_the_moved_letter(y, sign):
    letter = Letter(y / 3, sign)
    side = 1 if complex(moved(*letter, y) / y).imag > 0 else -1
    assert side_of(letter, y) == known_side(letter, y) == side
    assert side_of(letter_on_side(y / 3, side, y), y) == side
    unknown = Symbol("y")
    assert side_of(Letter(unknown / 3, sign), unknown).subs(unknown, y) == side
    assert side_of(Letter(unknown / 3, sign), unknown, lambda _: None).subs(unknown, y) == side


@pytest.mark.parametrize("y", ARGUMENTS)
@pytest.mark.parametrize("ratio", [Rational(1, 3), S(3), Rational(-1, 3), (1 + I) / 3])
def test_scaling_to_one_keeps_the_value_on_and_off_the_path(y, ratio):
    a = (ratio * y).expand()
    for sign in SIGNS:
        expected = weight_one(moved(a, sign, y), y)
        scaled = letter_on_side(ratio, side_of(Letter(a, sign), y))
        for function in (write_word((Letter(a, sign),), y), write_word((scaled,), S.One)):
            assert abs(complex(function) - expected) < 1e-8
    assert complex(G([a], [default_sign(a, y)], y)) == complex(G([a], y))


@pytest.mark.parametrize("rule", RULES, ids=lambda rule: rule.__name__)
@pytest.mark.parametrize("y", ARGUMENTS)
def test_the_rewrites_agree_on_sides(rule, y):
    a, b = (y / 3).expand(), (3 * y / 4).expand()
    for d, e in [(1, -1), (-1, -1)]:
        expected = G([moved(a, d, y), moved(b, e, y)], y)
        assert abs(complex(rule(G([a, b], [d, e], y))) - complex(expected)) < 1e-7


def test_a_callers_knowledge_decides_the_side():
    y = Symbol("y")
    letter = Letter(y / 2, S.One)
    assert known_side(letter, y) is None
    assert [side_of(letter, y, lambda _, s=s: s) for s in (1, 0, -1)] == [ABOVE, ABOVE, BELOW]
    assert side_of(letter_on_side(y / 2, BELOW, y), y) == BELOW


def test_a_letter_off_the_path_counts_as_above():
    assert known_side(Letter(S(3), S.NegativeOne), S(2)) == 1


@pytest.mark.parametrize("y", ARGUMENTS)
def test_the_two_readings_of_a_logarithm(y):
    for form, value in [(log_as_word(y), log(y)), (log_one_minus_as_word(y, y / 3), log(-2))]:
        assert abs(complex(form.factor * write_word(form.word, form.y)) - complex(value)) < 1e-14
