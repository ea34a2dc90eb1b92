"""Constants of a number just off the negative axis, which SymPy calls negative."""

import cmath

import pytest
from sympy import I, Symbol, sqrt

from sympy_mpl import G, UndecidableError, fibration_basis, reduce_zeta
from sympy_mpl.constants import logarithm, real_part
from sympy_mpl.fibration.regime import Regime

x, p = Symbol("x"), Symbol("p", positive=True)


@pytest.fixture(params=[1, -1], ids=["below", "above"])
def w_and_its_logarithm(request):
    w = (-2) ** (1 + request.param * sqrt(2) / 10**20) - 1
    return w, cmath.log(3) - request.param * cmath.pi * 1j


def value(expr):
    return complex(expr.evalf(subs={x: 0.125, p: 2}))


def test_logarithms(w_and_its_logarithm):
    w, log_w = w_and_its_logarithm
    assert value(logarithm(w)) == pytest.approx(log_w)
    assert value(logarithm(p * w)) == pytest.approx(log_w + cmath.log(2))
    assert value(real_part(I * G([0], w))) == pytest.approx(-log_w.imag)


def test_a_trailing_zero(w_and_its_logarithm):
    w, log_w = w_and_its_logarithm
    # G(-y, 0; y) = log(y) log(2) + Li(2, -1)
    expected = log_w * cmath.log(2) - cmath.pi**2 / 12
    assert value(reduce_zeta(G([-w, 0], w))) == pytest.approx(expected)


def test_a_root_of_it_is_not_conjugated(w_and_its_logarithm):
    letter = sqrt(w_and_its_logarithm[0], evaluate=False) + x
    with pytest.raises(UndecidableError, match="too near a cut"):
        Regime((x,), letter).imaginary_part(letter)


def test_a_letter_beside_the_path(w_and_its_logarithm):
    w, log_w = w_and_its_logarithm
    # log(1 + w/x), where w/x is near -24
    expected = cmath.log(23) + log_w.imag * 1j
    assert value(fibration_basis(G([-x / w], 1), [x])) == pytest.approx(expected)
