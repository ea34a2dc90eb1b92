"""A wrong result of the search is caught before it reaches the user."""

import pytest
from sympy import Function, Integral, Rational, exp, log, pi, sqrt, symbols

from sympy_mpl import G, Li, polylog_simplify
from sympy_mpl.simplify import simplification

x, y = symbols("x y")
p, q = symbols("p q", positive=True)
k = symbols("k", integer=True, positive=True)


def landen(z):
    """Zero unless z > 1."""
    return Li(2, z) + Li(2, z / (z - 1)) + log(1 - z) ** 2 / 2


@pytest.mark.parametrize(
    ("expr", "wrong", "at"),
    [
        (Li(2, x) + Li(2, -x), Li(2, x**2), None),
        (landen(x), 0, None),
        (landen(p), 0, None),
        (landen(p / q), 0, None),
        (landen(p / 10**6), 0, None),
        (landen(sqrt(p)), 0, None),
        (landen(exp(p) / 2), 0, None),
        (landen(x * y), 0, None),
        (landen(x), 0, {x: 3}),
        (landen(x) + landen(y), 0, {x: Rational(1, 3)}),
        (log(x) + log(y), log(x * y), None),
        (Function("f")(x) * landen(x), 0, None),
        (Integral(exp(-(y**4)), (y, 0, x)) * landen(x), 0, None),
        (Li(k, x) + Li(k, -x), Li(k, x**2), None),
        (0.5 * G([0, 1], x), -0.5000001 * Li(2, x), None),
        (Li(2, Rational(1, 3)) + Li(2, Rational(1, 7)), pi**2 / 6, None),
    ],
    ids=str,
)
def test_a_wrong_result_is_discarded(expr, wrong, at, monkeypatch):
    monkeypatch.setattr(simplification, "_shorter_form", lambda *_: wrong + 0 * x)
    with pytest.warns(RuntimeWarning, match="polylog_simplify discarded"):
        assert polylog_simplify(expr, at) == expr


def test_a_wrong_classical_form_is_discarded(monkeypatch):
    monkeypatch.setattr(simplification, "near_point", lambda *_: Li(2, x))
    with pytest.warns(RuntimeWarning, match="polylog_simplify discarded"):
        assert polylog_simplify(G([1, 0], x), {x: 2}) == G([1, 0], x)


def test_the_warning_is_an_error_in_these_tests(monkeypatch):
    monkeypatch.setattr(simplification, "_shorter_form", lambda *_: x)
    with pytest.raises(RuntimeWarning):
        polylog_simplify(Li(2, x))
