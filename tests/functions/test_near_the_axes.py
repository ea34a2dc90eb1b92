"""The five functions at numbers that SymPy's two-digit assumptions put on the real axis."""

import mpmath
import pytest
import sympy
from sympy import Abs, I, Rational, acos, asin, conjugate, exp, log, pi, sqrt

from sympy_mpl import G, H, Li, S, UndecidableError, zeta
from tests.reference import assert_digits

x = sympy.Symbol("x")


@pytest.fixture(autouse=True)
def _many_digits():
    with mpmath.workdps(40):
        yield


def dilogarithm_at_three(side):
    return mpmath.re(mpmath.polylog(2, 3)) + side * 1j * mpmath.pi * mpmath.log(3)


def functions_at_three(z, side):
    """Each function at z = 3 + side*i*0, with its value from logarithms and mpmath's polylog."""
    li2, log_gap = dilogarithm_at_three(side), mpmath.ln2 - side * 1j * mpmath.pi
    log3, li = mpmath.log(3), mpmath.polylog
    nielsen = log3 * log_gap**2 / 2 + log_gap * li(2, -2) - li(3, -2) + mpmath.zeta(3)
    half_order = li(2.5, mpmath.mpc(3, side * 1e-35))
    return [
        (Li(1, z), -log_gap),
        (Li(2, z), li2),
        (Li(Rational(5, 2), z), half_order),
        (Li([1, 1], [z, 1]), log_gap**2 / 2),
        (S(1, 2, z), nielsen),
        (H([-1, 0], -z), (log3 - side * 1j * mpmath.pi) * log_gap + li2),
        (G([0, 1], z), -li2),
        (G([0, 1 / z], [1, -1], 1), -li2),
        (G([0], -z), log3 - side * 1j * mpmath.pi),
    ]


@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize("depth", [20, 200])
def test_a_substitution_keeps_the_side(depth, side):
    at = {x: 1 + side * Rational(1, 10**depth)}
    for function, want in functions_at_three(1 - (-2) ** x, side):
        if isinstance(function, (Li, S, H, G)):  # a logarithm is SymPy's to evaluate
            assert_digits(function.evalf(subs=at), want, 15)
            assert_digits((2 * function).evalf(subs=at), 2 * want, 15)


@pytest.mark.parametrize("side", [1, -1])
def test_a_number_keeps_its_side(side):
    z = 1 - (-2) ** (1 + side * pi / 10**60)
    assert z.is_real  # SymPy's mistake
    for function, want in functions_at_three(z, side):
        assert_digits(function.evalf(), want, 15)
        assert not function.is_real
        assert_digits(conjugate(function).evalf(), mpmath.conj(want), 15)


@pytest.mark.parametrize(("depth", "side"), [(20, -1), (200, 1)])
def test_a_cut_inside_an_argument(depth, side):
    at, negative = {x: 1 + side * Rational(1, 10**depth)}, (-2) ** x - 1  # -3 - side*i*0
    for argument, value in [
        (log(negative), mpmath.log(3) - side * 1j * mpmath.pi),
        (sqrt(negative), -side * 1j * mpmath.sqrt(3)),
        (negative ** Rational(1, 3), mpmath.cbrt(3) * mpmath.expjpi(-side / mpmath.mpf(3))),
        (acos(negative), mpmath.pi + side * 1j * mpmath.acosh(3)),
    ]:
        assert_digits(Li(2, argument).evalf(subs=at), mpmath.polylog(2, value), 15)
        assert_digits(G([argument], 1).evalf(subs=at), mpmath.log(1 - 1 / value), 15)
    tiny = -2 * side * mpmath.pi / 10**depth
    assert_digits(Li(2, sympy.im(negative)).evalf(subs=at), tiny, 15)
    assert_digits(Li(2, -Abs(negative)).evalf(subs=at), mpmath.polylog(2, -3), 15)


def test_a_small_imaginary_part_is_not_dropped():
    z = asin(Rational(1, 3) + I / 10**25)
    want = mpmath.polylog(2, mpmath.asin(mpmath.mpc(mpmath.mpf(1) / 3, mpmath.mpf(10) ** -25)))
    for function in (Li(2, z), -G([0, 1], z), -G([0, 1 / sympy.S(2)], z / 2)):
        assert not function.is_real
        assert_digits(sympy.im(function).evalf(), want.imag, 14)
        assert_digits(sympy.im(conjugate(function)).evalf(), -want.imag, 14)


def test_the_sign_of_an_argument_that_is_nearly_imaginary():
    # The side of a letter is its sign times that of Re y.
    for side in (1, -1):
        y = 3 * exp(I * pi * (1 - side * sqrt(2) / 10**60) / 2)
        function, want = G([y / 3], [1], y), mpmath.ln2 + side * 1j * mpmath.pi
        assert_digits(function.evalf(), want, 15)
        assert_digits(function.rewrite(Li).evalf(), want, 15)


def test_a_sign_must_be_real():
    nearly_negative = (-2) ** (1 + pi / 10**60)
    with pytest.raises(ValueError, match="positive or negative"):
        zeta([2, 1], [nearly_negative, 1])
    with pytest.raises(ValueError, match="positive or negative"):
        G([1], [nearly_negative], 3)


def test_a_side_past_the_limit_is_refused():
    with pytest.raises(UndecidableError):
        Li(2, 1 - (-2) ** x).evalf(subs={x: 1 + Rational(1, 10**11000)})
