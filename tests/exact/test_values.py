"""Exact and approximate values of SymPy numbers, against mpmath at far more digits."""

from fractions import Fraction

import mpmath
import pytest
import sympy
from sympy import Abs, CRootOf, Float, I, Pow, Rational, acos, asin, cos, exp, log, pi, sin, sqrt

from sympy_mpl import Li, TooLargeError, UnsupportedError
from sympy_mpl.exact import values
from sympy_mpl.numeric.points import ZERO

x = sympy.Symbol("x")
TINY = Rational(1, 10**60)
ABOVE_THE_CUT = -3 + I * sin(TINY)


@pytest.fixture(autouse=True)
def _many_digits():
    with mpmath.workdps(400):
        yield


def as_mpc(value):
    return mpmath.mpc(value.re, value.im) / value.den


def tiny():
    return mpmath.mpf(10) ** -60


def test_exact_values():
    assert values.exact_value((1 + 2 * I) ** -2 * Rational(5, 3)) == (-3, -4, 15)
    tenth = Fraction(0.1)
    assert values.exact_value(Float(0.1)) == (tenth.numerator, 0, tenth.denominator)
    assert values.exact_value(sqrt(2)) is None
    assert values.exact_value((1 + 2 * I) ** 10**9) is None


@pytest.mark.parametrize(
    ("number", "reference"),
    [
        (log(1 + TINY), lambda t: mpmath.log1p(t)),
        (acos(1 - TINY), lambda t: mpmath.acos(1 - t)),
        (sin(TINY) - TINY, lambda t: mpmath.sin(t) - t),
        (1 - cos(TINY), lambda t: 1 - mpmath.cos(t)),
        (
            log((1 + I) * (I - 1 - TINY) / 3, evaluate=False),
            lambda t: mpmath.log((1 + 1j) * (1j - 1 - t) / 3),
        ),
        (CRootOf(x**3 - 2, 0) - 1, lambda t: mpmath.cbrt(2) - 1),
        (
            log((-2) ** (1 + pi * TINY) - 1, evaluate=False),
            lambda t: mpmath.log(mpmath.power(-2, 1 + mpmath.pi * t) - 1),
        ),
        (
            Pow((-2) ** (1 + pi * TINY) - 1, Rational(1, 3), evaluate=False),
            lambda t: mpmath.cbrt(mpmath.power(-2, 1 + mpmath.pi * t) - 1),
        ),
    ],
)
def test_approximations_have_the_bits_asked_for(number, reference):
    want = reference(tiny())
    for approximate in (values.nonzero_value, values.visible_value):
        assert abs(as_mpc(approximate(number, 80)) / want - 1) < 2**-80


def test_each_part_has_its_own_digits():
    number = (-2) ** (1 + pi * TINY)
    want = mpmath.power(-2, 1 + mpmath.pi * tiny())
    assert abs(as_mpc(values.visible_part(number, True, 50)) / want.imag - 1) < 2**-50
    assert values.visible_part(exp(I) + exp(-I), True, 50) == ZERO
    assert values.visible_value(sin(1) ** 2 + cos(1) ** 2 - 1, 50) == ZERO
    assert values.settled(exp(I) + exp(-I), 10) == (2 * cos(1)).evalf(10)


def test_a_number_without_a_value():
    with pytest.raises(UnsupportedError, match="no finite value"):
        values.nonzero_value(sympy.DiracDelta(0), 10)


def test_lost_digits_are_noticed():
    assert 195 <= values.hidden_bits(3 + log(1 + TINY)) <= 201
    assert values.hidden_bits(log(3)) == 0
    assert values.loses_digits(log(1 + TINY))
    assert not values.loses_digits(1 - 1 / sqrt(2))


def test_real_by_structure():
    real = [log(sqrt(2) - 1), asin(1 - TINY), Abs(exp(I) + 2, evaluate=False)]
    real += [Li(3, -pi), sympy.zeta(3) ** pi]
    not_real = [sqrt(1 - sqrt(2)), asin(1 + TINY), Li(2, 1 + TINY), (-2) ** (1 + pi * TINY), I]
    assert all(map(values.is_real_by_structure, real))
    assert not any(map(values.is_real_by_structure, not_real))


def test_misleading_numbers():
    assert values.is_misleading(sqrt(sympy.cot(sin(1) ** 2 + cos(1) ** 2 - 1)))
    assert all(map(values.is_misleading, [ABOVE_THE_CUT, log(1 + TINY), asin(TINY * I + pi / 9)]))
    assert not any(map(values.is_misleading, [sqrt(2) - 1, exp(I), I * pi, 1 + I * TINY, x + pi]))


INVERSES = [
    "asin",
    "acos",
    "atan",
    "acsc",
    "asec",
    "acot",
    "asinh",
    "acosh",
    "atanh",
    "acsch",
    "asech",
    "acoth",
]


@pytest.mark.parametrize("name", INVERSES)
@pytest.mark.parametrize("side", [1, -1])
def test_an_inverse_function_keeps_the_side_of_its_cut(name, side):
    """mpmath at 400 digits sees the offset, which at 15 digits it may pass over."""
    for along in Rational(1, 3), -Rational(1, 3), 3, -3:
        for z in along + side * I / 10**130, I * along + side * Rational(1, 10**130):
            want = getattr(mpmath, name)(as_mpc(values.exact_value(z)))
            got = values.nonzero_value(getattr(sympy, name)(z, evaluate=False), 50)
            assert abs(as_mpc(got) / want - 1) < 2**-50, z


def test_an_inverse_function_as_the_argument_of_a_polylogarithm():
    want = mpmath.polylog(2, -1j * mpmath.acos(mpmath.mpf(1) / 3))
    got = Li(2, sympy.acosh(Rational(1, 3) - I / 10**90)).evalf()
    assert complex(got) == pytest.approx(complex(want), rel=1e-14)


def test_a_tangent_at_a_pole_in_disguise_has_no_value():
    pole = sympy.tan(pi / 2 * (sin(1) ** 2 + cos(1) ** 2))
    assert values.confirmed_value(1 + 1 / pole + pole, 16, 64) is None


def test_the_tangent_of_a_huge_number_is_refused():
    with pytest.raises(TooLargeError, match="size"):
        values.nonzero_value(sympy.tan(exp(10**7 + I)), 50)
