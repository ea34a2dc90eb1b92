"""The five functions as text."""

import pytest
import sympy
from sympy import Rational, latex, pretty, srepr, symbols, sympify

from sympy_mpl import G, H, Li, S, zeta
from tests.reference import NAMES

x, y, a, n = symbols("x y a n")

# The function, and its str, LaTeX, Unicode and ASCII forms.
FORMS = [
    (Li(2, x), "Li(2, x)", r"\operatorname{Li}_{2}\left(x\right)", "Li₂(x)", "Li[2](x)"),
    (Li(n, x), "Li(n, x)", r"\operatorname{Li}_{n}\left(x\right)", "Li[n](x)", "Li[n](x)"),
    (
        Li([2, 1], [x, y]),
        "Li([2, 1], [x, y])",
        r"\operatorname{Li}_{2,1}\left(x, y\right)",
        "Li₂,₁(x, y)",
        "Li[2,1](x, y)",
    ),
    (S(2, 3, x), "S(2, 3, x)", r"S_{2,3}\left(x\right)", "S₂,₃(x)", "S[2,3](x)"),
    (H([2, -1], x), "H([2, -1], x)", r"H_{2,-1}\left(x\right)", "H₂,₋₁(x)", "H[2,-1](x)"),
    (G([a], y), "G([a], y)", r"G\left(a; y\right)", "G(a; y)", "G(a; y)"),
    (
        G([a, 0, 1], [1, 1, -1], y),
        "G([a, 0, 1], [1, 1, -1], y)",
        r"G\left(a + i 0, 0, 1 - i 0; y\right)",
        "G(a + ⅈ0, 0, 1 - ⅈ0; y)",
        "G(a + I0, 0, 1 - I0; y)",
    ),
    (zeta([5, 3]), "zeta([5, 3])", r"\zeta\left(5, 3\right)", "ζ(5, 3)", "zeta(5, 3)"),
    (
        zeta([5, 1], [-1, 1]),
        "zeta([5, 1], [-1, 1])",
        r"\zeta\left(\overline{5}, 1\right)",
        "ζ(5\u0305, 1)",
        "    /_   \\\nzeta\\5, 1/",
    ),
    (
        zeta([2, 1], [a, 1]),
        "zeta([2, 1], [a, 1])",
        r"\zeta\left(2, 1; a, 1\right)",
        "ζ(2, 1; a, 1)",
        "zeta(2, 1; a, 1)",
    ),
]


@pytest.mark.parametrize(("function", "text", "tex", "unicode", "ascii"), FORMS, ids=str)
def test_forms(function, text, tex, unicode, ascii):
    assert str(function) == repr(function) == text
    assert latex(function) == tex
    assert pretty(function, use_unicode=True) == unicode
    assert pretty(function, use_unicode=False) == ascii


@pytest.mark.parametrize("function", [form[0] for form in FORMS], ids=str)
def test_round_trips(function):
    expr = function**2 + sympy.zeta(3) / function
    assert sympify(str(expr), locals=NAMES) == expr
    assert sympify(srepr(expr)) == expr
    assert eval(srepr(expr), dict(vars(sympy))) == expr


def test_srepr_keeps_sympys_functions_and_held_ones_apart():
    expr = sympy.Li(x) + Li(2, x) + sympy.zeta(x, 2) + H([2], x, evaluate=False)
    assert sympify(srepr(expr)) == expr


def test_powers():
    assert latex(Li(2, x) ** 3) == r"\operatorname{Li}_{2}^{3}\left(x\right)"
    assert latex(zeta([5, 3]) ** 2) == r"\zeta^{2}\left(5, 3\right)"
    assert latex(1 / G([a], y)) == r"\frac{1}{G\left(a; y\right)}"
    assert pretty(G([a], y) ** 2, use_unicode=False) == " 2      \nG (a; y)"


def test_tall_arguments():
    lines = pretty(G([Rational(1, 2), 0], x), use_unicode=True).splitlines()
    assert lines == ["G(1/2, 0; x)"]
    lines = pretty(G([1 / a, 0], x), use_unicode=True).splitlines()
    assert lines == [" ⎛1      ⎞", "G⎜─, 0; x⎟", " ⎝a      ⎠"]
