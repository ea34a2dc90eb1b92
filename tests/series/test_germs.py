from fractions import Fraction

import pytest
from sympy import I, PoleError, Rational, Symbol, exp, log, pi, sin, sqrt, zoo

from sympy_mpl.series.germs import LOG_T, T, germ, limit_of, phase_drift, sign_of_real_part
from sympy_mpl.series.powers import log_of_leading_term, log_of_unit_part, power_of


def test_leading_terms():
    assert germ(3 * sqrt(T) / (2 * T**2 + T**3))[:2] == (Rational(3, 2), Fraction(-3, 2))
    assert germ(sin(T) - T)[:2] == (Rational(-1, 6), 3)
    assert [limit_of(z) for z in (sin(T) / T, T + T**2, 1 / T)] == [1, 0, zoo]
    with pytest.raises(PoleError, match="no series"):
        germ(exp(1 / T))


def test_logarithms_and_powers():
    assert log_of_unit_part(germ(2 * T * (1 + T), 3)) == {
        n: Fraction(-((-1) ** n), n) for n in (1, 2, 3)
    }
    root = power_of(germ(4 * T**2 * (1 + T), 2), Rational(1, 2), 3)
    assert root == {1: 2, 2: 1, 3: Fraction(-1, 4)}


@pytest.mark.parametrize("side", [1, -1])
def test_the_side_from_which_a_cut_is_approached(side):
    z = T * (-2 + T + side * I * T**2)
    assert phase_drift(z) == -side
    assert log_of_leading_term(z, germ(z)).expand() == LOG_T + log(2) + side * I * pi
    assert sign_of_real_part(I + side * T) == side


def test_a_phase_that_stays_or_is_unknown():
    assert phase_drift(I * (1 + T) / (2 - T)) == 0
    assert phase_drift(1 + Symbol("a") * T) is None
