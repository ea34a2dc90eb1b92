import re
import sys
import warnings
from random import Random

import mpmath
import pytest
import sympy
from sympy import Add, Catalan, E, Float, I, Rational, im, log, oo, pi, sqrt, symbols

from sympy_mpl import Li, identify_constant, reduce_zeta, zeta

half = Rational(1, 2)


@pytest.fixture(params=["lll", "pslq"])
def method(request, monkeypatch):
    if request.param == "pslq":
        monkeypatch.setitem(sys.modules, "flint", None)
    else:
        pytest.importorskip("flint")


@pytest.mark.parametrize(
    ("value", "weight", "roots", "digits"),
    [
        (Rational(3, 4), 2, 2, 15),
        (17 * zeta(7) - 5 * pi**2 * zeta(5) / 3, 7, 1, 50),
        (2 * Li(4, half) - pi**4 / 48 + 7 * log(2) * zeta(3) / 4, 4, 2, 60),
        (3 - log(2) / 7 + 2 * zeta(3) - pi**2 / 9, 3, 2, 60),
        (zeta(3) / 2 + I * pi * log(2) ** 2 - I * pi**3 / 6, 3, 2, 50),
        (Catalan * log(2) - pi**3 / 48 + im(Li(3, half + I / 2)), 3, 4, 60),
        (Catalan - pi / 4 + log(2) ** 2 + 1, 2, 4, 50),
        (im(Li(2, half + sqrt(3) * I / 2)) / 3 - pi * log(3), 2, 6, 50),
        (zeta(3) / 10**20, 3, 1, 90),
        (zeta(3) * 10**20, 3, 1, 120),
    ],
)
def test_floats_are_identified(method, value, weight, roots, digits):
    assert identify_constant(value.evalf(digits), weight, roots) == value


def test_other_kinds_of_number(method):
    with mpmath.workdps(40):
        assert identify_constant(mpmath.polylog(2, 0.5), 2) == pi**2 / 12 - log(2) ** 2 / 2
    assert identify_constant(0.0, 2) == 0
    golden = (sqrt(5) - 1) / 2
    assert identify_constant(Li(2, golden) + log(golden) ** 2, 2) == pi**2 / 10
    assert identify_constant(Li(2, golden) + log(golden) ** 2 - pi**2 / 10, 2) == 0
    assert identify_constant(zeta([2, 1], [-1, 1]), 3) == zeta(3) / 8


def test_no_fit(method):
    assert identify_constant(E, 3) is None
    assert identify_constant(zeta(5), 3) is None
    assert identify_constant(Catalan.evalf(80), 2) is None
    assert identify_constant(log(2).evalf(80), 2, roots=1) is None
    assert identify_constant(zeta(3) + I * E, 3) is None


def test_the_last_digits_are_checked(method):
    assert identify_constant((zeta(3) + Rational(1, 10**95)).evalf(100), 3) is None
    assert identify_constant(zeta(3) + sqrt(2) / 10**120, 3, roots=1) is None


def test_random_digits_never_fit(method):
    rng = Random(0)
    for digits in range(15, 60, 3):
        try:
            fit = identify_constant(Float(f"0.{rng.randrange(10**digits)}", digits), 2)
        except ValueError as error:
            assert "too few digits" in str(error)
        else:
            assert fit is None


@pytest.mark.parametrize(
    ("value", "weight"),
    [(zeta([3, 2, 1], [-1, 1, -1]), 6), (zeta([3, 2, 1, 2], [-1, 1, -1, 1]), 8)],
)
def test_the_digits_that_it_asks_for_are_enough(value, weight):
    pytest.importorskip("flint")
    with pytest.raises(ValueError, match="too few digits") as error:
        identify_constant(value.evalf(20), weight)
    digits = int(re.search(r"need (\d+) digits", str(error.value))[1])
    assert identify_constant(value.evalf(digits), weight) == reduce_zeta(value)


def test_mixed_weights_up_to_six():
    pytest.importorskip("flint")
    value = reduce_zeta(Add(*(zeta([n, 1], [-1, 1]) for n in range(1, 6)), 2))
    assert identify_constant(value.evalf(300), 6) == value


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ((1.5, 9), ValueError, "from 0 to 8"),
        ((1.5, -1), ValueError, "weight"),
        ((1.5, 2.5), ValueError, "weight"),
        ((1.5, 2, 3), ValueError, "1, 2, 4 or 6"),
        (("1.5", 2), TypeError, "str"),
        ((symbols("x"), 2), ValueError, "not a number"),
        ((oo, 2), ValueError, "finite"),
        ((float("nan"), 2), ValueError, "finite"),
    ],
)
def test_bad_input(arguments, error, message):
    with pytest.raises(error, match=message):
        identify_constant(*arguments)


def test_a_tiny_exact_term_is_seen():
    assert identify_constant(pi**2 / 6 + E**-300, 2) is None


def test_a_long_search_without_flint_is_announced(monkeypatch):
    monkeypatch.setitem(sys.modules, "flint", None)
    with warnings.catch_warnings(), pytest.raises(UserWarning, match="pip install python-flint"):
        warnings.simplefilter("error")
        identify_constant(E.evalf(20), 6)


GOLDEN = (1 + sympy.sqrt(5)) / 2
LOG_GOLDEN = sympy.log(GOLDEN)


@pytest.mark.parametrize(
    ("number", "options", "expected"),
    [
        (Li(2, 1 / GOLDEN), {"basis": [pi**2, LOG_GOLDEN**2]}, pi**2 / 10 - LOG_GOLDEN**2),
        (
            Li(3, GOLDEN**-2),
            {"weight": 3, "roots": 1, "basis": [pi**2 * LOG_GOLDEN, LOG_GOLDEN**3]},
            4 * zeta(3) / 5 - 2 * pi**2 * LOG_GOLDEN / 15 + 2 * LOG_GOLDEN**3 / 3,
        ),
        # Constants that depend on earlier ones, and 0, are left out.
        (
            Li(2, GOLDEN**-2) + 2,
            {"basis": [0, pi**2, zeta(2), LOG_GOLDEN**2, sympy.log(GOLDEN - 1) ** 2, 3]},
            pi**2 / 15 - LOG_GOLDEN**2 + 2,
        ),
        (
            Li(2, GOLDEN),
            {"basis": (pi**2, LOG_GOLDEN**2, I * pi * LOG_GOLDEN)},
            7 * pi**2 / 30 + LOG_GOLDEN**2 / 2 - I * pi * LOG_GOLDEN,
        ),
        (sympy.log(3 + 4 * I) + I, {"basis": [sympy.log(2 + I)]}, 2 * sympy.log(2 + I) + I),
        (pi + 3 * sympy.exp(-40), {"basis": [pi, sympy.exp(-40)]}, pi + 3 * sympy.exp(-40)),
        (sympy.E, {"basis": [pi, LOG_GOLDEN]}, None),
        (pi + I * sympy.E, {"basis": [pi, sympy.log(2 + I)]}, None),
    ],
)
def test_own_basis(method, number, options, expected):
    assert identify_constant(number, **options) == expected
    assert identify_constant(number.evalf(90), **options) == expected


def test_own_basis_is_checked():
    with pytest.raises(TypeError, match="a weight, or a basis"):
        identify_constant(pi)
    with pytest.raises(TypeError, match="list of numbers"):
        identify_constant(pi, basis=pi)
    with pytest.raises(ValueError, match="must be exact"):
        identify_constant(pi, basis=[1.5])
    with pytest.raises(ValueError, match="not a number"):
        identify_constant(pi, basis=[sympy.Symbol("x")])
    with pytest.raises(ValueError, match="too few digits: the 3 constants need"):
        identify_constant(sympy.E.evalf(15), basis=[pi, LOG_GOLDEN])
