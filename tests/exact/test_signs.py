"""Signs of numbers that two digits misjudge, and of expressions that hold them."""

import pytest
import sympy
from sympy import I, Rational, asin, cos, exp, log, oo, pi, sign, sin, sqrt

from sympy_mpl import G, UndecidableError
from sympy_mpl.exact import signs

x, p = sympy.Symbol("x"), sympy.Symbol("p", positive=True)
r = sympy.Symbol("r", real=True)
TINY = Rational(1, 10**40)
# -2 exp(i pi t) 2**t for a small t > 0, so just below the negative axis.
BELOW = (-2) ** (1 + pi * TINY)

# Each with the signs of its real and its imaginary part.
NUMBERS = [
    (BELOW, -1, -1),
    (1 - BELOW, 1, 1),
    (I * BELOW, 1, -1),
    (asin(Rational(1, 3) + I * TINY), 1, 1),
    (asin(1 + TINY), 1, -1),
    (log(1 - TINY), -1, 0),
    (sin(TINY) - TINY, -1, 0),
    ((1 + I) * (1 - I + TINY * I), 1, 1),
    (exp(I) + exp(-I), 1, 0),
    (exp(I) - exp(-I), 0, 1),
    (sin(1) ** 2 + cos(1) ** 2 - 1, 0, 0),
    (sympy.besselj(0, 3), -1, 0),
    (sympy.Float(-0.5), -1, 0),
]


@pytest.mark.parametrize(("number", "re", "im"), NUMBERS)
def test_numbers(number, re, im):
    assert (signs.real_sign(number), signs.imaginary_sign(number)) == (re, im)
    assert signs.is_real(number) is (im == 0)
    assert signs.is_positive(number) is (im == 0 and re > 0)
    assert signs.is_negative(number) is (im == 0 and re < 0)
    assert signs.is_nonnegative(number) is (im == 0 and re >= 0)
    assert signs.is_nonpositive(number) is (im == 0 and re <= 0)


@pytest.mark.parametrize(("number", "re", "im"), NUMBERS)
def test_numbers_beside_symbols(number, re, im):
    assert (signs.real_sign(p * number), signs.imaginary_sign(r + p * number)) == (re, im)
    assert bool(signs.is_real(r + number)) is (im == 0)
    assert bool(signs.is_negative(number - p)) is (im == 0 and re <= 0)


def test_symbols_and_infinities():
    assert signs.is_positive(p + sqrt(2) - 1) and signs.is_nonnegative(r**2 * log(3))
    assert signs.is_positive(p - log(3)) is signs.is_real(x) is signs.sign_of(r) is None
    assert signs.is_positive(oo) is signs.is_real(oo) is False


def test_first_sign():
    assert signs.first_sign(log(4) - 2 * log(2), -p, otherwise=1) == -1
    formula = signs.first_sign(r, otherwise=-sign(p))
    assert [formula.subs(r, value) for value in (-3, 0, 3)] == [-1, -1, 1]


def test_misjudged_numbers():
    assert signs.is_misjudged(x / (1 - BELOW))
    assert not signs.is_misjudged(x / (1 - sqrt(2)) + exp(I) + exp(-I) + sqrt(-3 + I * TINY))


def test_what_cannot_be_decided():
    zero = G([pi, 5], 1) + G([5, pi], 1) - G([pi], 1) * G([5], 1)
    with pytest.raises(UndecidableError, match="cannot decide"):
        signs.is_positive(zero)
    assert signs.is_positive(p + zero) is None
