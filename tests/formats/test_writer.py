"""What is written for each dialect."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import sympy
from sympy import Catalan, EulerGamma, Float, Function, I, Matrix, Rational, Symbol, log, pi, sqrt

from sympy_mpl import (
    G,
    H,
    Li,
    S,
    UndecidableError,
    UnsupportedError,
    evalf_many,
    export,
    parse,
    zeta,
)
from tests.reference import CASES, assert_digits, expected, expression

a, b, x, y = sympy.symbols("a b x y")
DIALECTS = ["python", "ginac", "mathematica", "maple"]

FROZEN_VALUE = {
    a: [Li(3, x), Li([2, 1], [x, y]), G([a, 0], y), zeta([5, 3]), zeta([3, 1], [-1, 1])],
    b: -3 * pi**2 * log(1 - x) * sympy.zeta(3) / (7 * sqrt(y)),
    x: [EulerGamma * I, Catalan ** Rational(2, 3), Float("1.5e-30", 20), Function("f")(-x)],
}
# Every later release must read these.
FROZEN = {
    "python": "{a: [Li(3, x), Li([2, 1], [x, y]), G([a, 0], y), zeta([5, 3]), zeta([3, 1], "
    "[-1, 1])], b: -3*pi**2*log(1 - x)*zeta(3)/(7*sqrt(y)), x: [I*EulerGamma, "
    "Catalan**(2/3), 1.5000000000000000000e-30, f(-x)]}",
    "ginac": "{a == {Li(3, x), Li({2, 1}, {x, y}), G({a, 0}, y), zeta({5, 3}), zeta({3, "
    "1}, {-1, 1})}, b == -3*Pi^2*log(1 - x)*zeta(3)/(7*sqrt(y)), x == {I*Euler, "
    "Catalan^(2/3), 1.5000000000000000000e-30, f(-x)}}",
    "mathematica": "{a -> {PolyLog[3, x], MultiplePolyLog[{2, 1}, {x, y}], "
    "GeneralizedPolyLog[{a, 0}, y], MultipleZeta[{5, 3}], MultiplePolyLog[{3, 1},"
    " {-1, 1}]}, b -> -3*Pi^2*Log[1 - x]*Zeta[3]/(7*Sqrt[y]), x -> {I*EulerGamma,"
    " Catalan^(2/3), 1.5000000000000000000`20*^-30, f[-x]}}",
    "maple": "[a = [polylog(3, x), MultiPolylog([2, 1], [x, y]), GeneralizedPolylog([a, "
    "0], y), MultiZeta(5, 3), MultiPolylog([3, 1], [-1, 1])], b = -3*Pi^2*ln(1 - "
    "x)*Zeta(3)/(7*sqrt(y)), x = [I*gamma, Catalan^(2/3), "
    "1.5000000000000000000e-30, f(-x)]]",
}


@pytest.mark.parametrize("dialect", DIALECTS)
def test_frozen_text(dialect):
    assert parse(FROZEN[dialect], dialect) == FROZEN_VALUE
    assert parse(FROZEN[dialect]) == FROZEN_VALUE
    assert export(FROZEN_VALUE, dialect) == FROZEN[dialect]


@pytest.mark.parametrize(
    ("value", "dialect", "text"),
    [
        (H([2, -1], x), "mathematica", "HarmonicPolyLog[{2, -1}, x]"),
        (S(2, 3, x), "mathematica", "PolyLog[2, 3, x]"),
        (H([2, -1], x) ** 2, "maple", "(-GeneralizedPolylog([0, 1, -1], x))^2"),
        (1 - S(1, 2, x), "maple", "1 - GeneralizedPolylog([0, 1, 1], x)"),
        (Li([1, 1], [2, 3]), "mathematica", "GeneralizedPolyLog[{1/2, 1/6}, 1]"),
        (G([1, 5], [1, -1], 3), "maple", "GeneralizedPolylog([1, 5], 3)"),
        (G([a], [-1], y), "ginac", "G({a}, {-1}, y)"),
        (Matrix([[1, x], [y, 2]]), "mathematica", "{{1, x}, {y, 2}}"),
        (sympy.E * Symbol("v[2]"), "maple", "exp(1)*v[2]"),
        (Symbol("lambda") * Symbol("I"), "python", "Symbol('I')*Symbol('lambda')"),
        (Function("G")(x), "python", "Function('G')(x)"),
        (Symbol("Subscript[c,1]"), "mathematica", "Subscript[c,1]"),
        (Li(Rational(3, 2), x), "mathematica", "PolyLog[3/2, x]"),
        (Li(-2, x), "python", "Li(-2, x)"),
        (sympy.polylog(2, x * sympy.exp_polar(I * pi)), "maple", "polylog(2, -x)"),
        (y * sympy.exp_polar(I * pi), "ginac", "-y"),
        (H([2, -1], x) * sympy.zeta(3) / pi, "form", "H(R(2, -1), x)*z3/pi_"),
        (sympy.zeta(3) * Symbol("z1") * Symbol("z2"), "form", "z1*z2*zeta(3)"),
        ({a: 0.5 * Symbol("x_1")}, "form", "Symbols [x_1];\nLocal a = (1/2)*[x_1];"),
        (sympy.atan2(y, x), "mathematica", "ArcTan[x, y]"),
        (sympy.Integer(10) ** 5000, "ginac", "1" + "0" * 5000),
    ],
    ids=lambda part: "" if not isinstance(part, str) else part[:20],
)
def test_spelling(value, dialect, text):
    assert export(value, dialect) == text


@pytest.mark.parametrize(
    ("value", "dialect", "message"),
    [
        (G([a, b], [1, -1], y), "mathematica", "signs of the letters"),
        (G([1, 2], [1, -1], 3), "maple", "signs of the letters"),
        (G([-1], [1], -3), "maple", "signs of the letters"),
        (H([a], x), "maple", "indices are symbols"),
        (Symbol("x_1"), "mathematica", "the name 'x_1'"),
        (Symbol("gamma"), "maple", "the name 'gamma'"),
        (Symbol("Pi"), "ginac", "the name 'Pi'"),
        (Symbol("v[2]"), "ginac", "the name"),
        (Symbol("a+b"), "maple", "the name"),
        (Function("Log")(x), "mathematica", "the name 'Log'"),
        (sympy.Dummy("t"), "python", "Dummy"),
        (sympy.zoo, "ginac", "zoo"),
        (sympy.besselj(0, x), "maple", "besselj"),
        (sympy.zeta(3, x), "ginac", "zeta"),
        (sympy.acot(x), "maple", "acot"),
        (sympy.Integral(x, x), "python", "Integral"),
        (sympy.MatrixSymbol("M", 2, 2), "python", "MatrixSymbol"),
        (x > 1, "python", "GreaterThan"),
        ([x, y], "form", "a list"),
        (Symbol("z3"), "form", "the name 'z3'"),
        (Symbol("H") * H([1, -1], x), "form", "both a symbol and a function"),
        (Symbol("[a];#system"), "form", "the name"),
        (x, "fortran", "read, but not written"),
    ],
)
def test_what_a_dialect_cannot_say(value, dialect, message):
    with pytest.raises(UnsupportedError, match=message):
        export(value, dialect)


def test_a_function_off_its_principal_sheet():
    with pytest.raises(UndecidableError, match="principal sheet"):
        export(sympy.polylog(2, 3 * sympy.exp_polar(4 * I * pi)), "ginac")


def test_an_unknown_dialect():
    with pytest.raises(ValueError, match="the dialect must be one of"):
        export(x, "latex")


def test_a_string_is_not_an_expression():
    with pytest.raises(TypeError, match="not str"):
        export("x + 1", "ginac")


@pytest.mark.parametrize("dialect", DIALECTS)
def test_floats_keep_their_digits(dialect):
    for value in (0.0, 0.3, 1 / 3, -0.1 - 0.2, 1e300, 2.5e-10, 1e15, 100.0, Float("0.1", 40)):
        assert parse(export(value, dialect), dialect) == sympy.sympify(value)
    third = Rational(1, 3).evalf(50)
    assert abs(parse(export(third, dialect), dialect) - third) < 1e-50


@pytest.mark.parametrize("dialect", DIALECTS)
def test_exported_text_keeps_the_reference_values(dialect):
    written = 0
    for case in CASES[::9]:
        value = expression(case["expr"])
        try:
            text = export(value, dialect)
        except ValueError:
            assert dialect in ("mathematica", "maple") and len(value.args) == 3
            continue
        written += 1
        assert_digits(parse(text, dialect).evalf(20), expected(case), 20, text)
    assert written > 55


@pytest.mark.skipif(shutil.which("ginsh") is None, reason="ginsh is not installed")
def test_ginsh_evaluates_our_export():
    half, third = Rational(1, 2), Rational(1, 3)
    values = [
        Li([1, 1], [Rational(8, 3), Rational(1, 5)]),
        Li(3, 4) - 2 * S(2, 3, Rational(9, 2)) / 7,
        H([2, -1, 3], Rational(87, 10)),
        H([-1, 1, 0], -3),
        G([1, 2, 0], [-1, 1, 1], 3) * G([half + I, 0], third) ** 2,
        zeta([3, 2], [-1, 1]) / zeta([5, 3]) + sympy.zeta(3),
        -(pi**2) * sqrt(-3) * sympy.E * EulerGamma / Catalan**third + (-2) ** third,
        sympy.gamma(third) * log(-half) * sympy.atanh(2) * sympy.acos(3) * sympy.asin(-2),
        sympy.Abs(Li(2, 3)) * sympy.re(Li(3, 3 + I)) * sympy.atan2(-1, -3),
    ]
    script = "Digits=40:\n" + "".join(f"evalf({export(value, 'ginac')});\n" for value in values)
    done = subprocess.run(["ginsh"], input=script, capture_output=True, text=True, timeout=60)
    assert done.stderr == ""
    for value, theirs in zip(values, parse(done.stdout, "ginac"), strict=True):
        assert_digits(theirs.expand(), value.evalf(35).expand(), 30, value)


def test_form_reads_our_export_and_we_read_its_answer(tmp_path):
    pytest.importorskip("form_bin")
    ep, v = Symbol("ep_1"), Symbol("v[2]")
    values = {
        a: (H([2, -1], x) + sympy.zeta(3) / ep) ** 3 / (1 - x) ** 2 - I * pi * log(1 - x) / 7,
        b: G([y, 0], [1, -1], x) * Li([2, 1], [x, y]) * S(1, 2, x) * zeta([3, 1], [-1, 1]) * v,
        Symbol("c"): sqrt(x) * Li(3, -x) * 10**100 / (x * y**2) + x ** Rational(-2, 3) * EulerGamma,
    }
    (tmp_path / "a.frm").write_text(export(values, "form") + "\nPrint;\n.end\n")
    command = [sys.executable, "-m", "form_bin", "-q", "a.frm"]
    done = subprocess.run(
        command, cwd=tmp_path, stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=60
    )
    assert done.returncode == 0, done.stdout
    point = {x: Rational(1, 3), y: Rational(1, 5), ep: 3, v: 2}
    answer, wanted = (evalf_many(each, 30, point) for each in (parse(done.stdout), values))
    for name in values:
        assert_digits(answer[name], wanted[name], 29)


def test_text_that_the_first_release_exported():
    lines = (Path(__file__).parents[1] / "data" / "exported-text.jsonl").read_text().splitlines()
    for sample in map(json.loads, lines):
        for dialect, meaning in ((sample["dialect"], "read"), (None, "detected")):
            # At other orders than 1, 2, ..., Li used to give SymPy's polylog.
            now, then = parse(sample["text"], dialect), parse(sample[meaning], "python")
            assert now == then or now == then.replace(sympy.polylog, Li), sample


@pytest.mark.parametrize("dialect", [*DIALECTS, "form"])
def test_a_fermi_gas_at_fugacity_one_and_a_series(dialect):
    expr = x / Li(Rational(3, 2), -1) ** 2 - y * Li(Rational(5, 2), -1)
    assert parse(export(expr, dialect), dialect) == expr
    with pytest.raises(UnsupportedError, match=r"order term O\(x\*\*3\); drop it with removeO"):
        export(Li(2, x).series(x, 0, 3), dialect)
