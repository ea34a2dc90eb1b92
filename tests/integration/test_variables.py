"""The variables that the integration introduces, and what errors and warnings say of them."""

import warnings

import pytest
import sympy
from sympy import Integral, exp, log, oo, sqrt, tan

from sympy_mpl import DivergenceError, UndecidableError, UnsupportedError, polylog_integrate
from sympy_mpl.integration.variables import new_index, value_and_slope

x, y, t, a = sympy.symbols("x y t a")
p, q = sympy.symbols("p q", positive=True)


@pytest.mark.parametrize(
    ("expr", "parts"),
    [
        (a * (x - 2), (-2 * a, a)),
        (a, (a, 0)),
        ((x + 1) ** 2 - x**2, (1, 2)),
        (x**2, None),
        (x + log(x), None),
    ],
    ids=str,
)
def test_value_and_slope(expr, parts):
    assert value_and_slope(expr, x) == parts


def test_a_new_index_takes_no_name_that_is_in_use():
    assert [str(new_index(name, x + t)) for name in "nt"] == ["n", "t'"]


@pytest.mark.parametrize(
    ("expr", "limits", "error", "text"),
    [
        (sqrt(t) / (t - 1), [(t, 0, 2)], DivergenceError, "at sqrt(t) = 1"),
        (t / (exp(x) - 1), [(x, 0, 1)], DivergenceError, "exp(-x) = 1"),
        (tan(x), [(x, 0, 2)], DivergenceError, "tan(x) = oo"),
        (
            1 / (x**5 + a * x + 1),
            [(x, 0, 1)],
            UnsupportedError,
            "+ 1 into factors linear in x",
        ),
        (log(a * (x - 2) - 1), [(x, 2, 3)], UndecidableError, "as (x - 2) -> 0"),
        (1 / (x**2 + y**2 + 1), [(x, 1, 2), (y, 0, 1)], UnsupportedError, "(x - 1)**2"),
        (Integral(1 / (x + y) ** 2, (x, 0, 1)), [(y, 0, 1)], DivergenceError, "point y = 0"),
    ],
    ids=str,
)
def test_errors_speak_of_the_users_variables(expr, limits, error, text):
    with pytest.raises(error) as caught:
        polylog_integrate(expr, *limits)
    assert text in str(caught.value)
    assert "_" not in str(caught.value)


@pytest.mark.parametrize(
    ("expr", "limit", "value"),
    [
        (x / sqrt(p**2 + x**2), (x, 0, 1), sqrt(p**2 + 1) - p),
        (1 / sqrt(p**2 + x**2), (x, 0, 1), sympy.asinh(1 / p)),
        (p / (exp(p * x) - 1), (x, 1, 2), log(1 + exp(-p))),
        (p * exp(-p * x), (x, 1, oo), exp(-p)),
    ],
    ids=str,
)
def test_no_warning_of_a_pole_that_the_new_variable_cannot_reach(expr, limit, value):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        result = polylog_integrate(expr, limit)
    for point in (sympy.Rational(1, 3), 4):
        assert complex(result.subs(p, point)) == pytest.approx(complex(value.subs(p, point)))


@pytest.mark.filterwarnings("error")
def test_no_such_warning_in_a_multiple_integral():
    result = polylog_integrate(2 * x * y / sqrt(p**2 + x**2), (x, 0, 1), (y, 0, 1))
    assert complex(result.subs(p, 2)) == pytest.approx(5**0.5 - 2)


def test_a_pole_that_the_new_variable_can_reach_is_warned_of():
    with pytest.warns(
        UserWarning, match=r"can move a pole, at (sqrt\(x\) - p|-p \+ sqrt\(x\)) = 0"
    ):
        polylog_integrate(1 / (sqrt(x) - p), (x, 0, 1))
