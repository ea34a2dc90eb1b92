"""Texts that look like one thing and mean another."""

import warnings

import pytest
import sympy
from sympy import Function, Symbol, symbols

from sympy_mpl import H, Li, export, parse
from sympy_mpl.cli import main

a, f, x, y, z3 = symbols("a f x y z3")
pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize("dialect", ["python", "ginac", "maple"])
@pytest.mark.parametrize("name", ["dsqrt", "DLOG", "dble", "Hr2", "HPL2"])
def test_an_exported_function_is_not_fortrans(name, dialect):
    value = Function(name)(1, 0) * y**2 + Li(2, x)
    for exported in (value, {y: value}, [value, x]):
        assert parse(export(exported, dialect)) == exported


@pytest.mark.parametrize(
    "text, value",
    [
        ("{y: z3 + delta_(x)}", {y: z3 + Function("delta_")(x)}),
        ("[y = z3 + delta_(x)]", {y: z3 + Function("delta_")(x)}),
        ("{y == i_*z3}", {y: Symbol("i_") * z3}),
        ("pi_**2*z3", Symbol("pi_") ** 2 * z3),
        ("i_*H([1, 0], x)", Symbol("i_") * H([1, 0], x)),
        ("y^2*On[x] + z3", y**2 * Function("On")(x) + z3),
        ("y^2*interface(x)", y**2 * Function("interface")(x)),
        ("H(1, 0, x)*y**2", H([1, 0], x) * y**2),
        ("End[x]*y", y * Function("End")(x)),
        ("pi_^2*H(R(1, 0), x)", sympy.pi**2 * H([1, 0], x)),
        ("Hr2(1,0)", H([1, 0], x)),
        ("f = Dlog(X)", {f: sympy.log(x)}),
        ("2*Log [1-x]/x", 2 * sympy.log(1 - x) / x),
        ("(3d-8)*(d-3)", (3 * Symbol("d") - 8) * (Symbol("d") - 3)),
        ("f = 1.5_8*x", {f: 1.5 * x}),
        ("L f = y*H(R,x);", {f: y}),
    ],
)
def test_names_that_several_dialects_have(text, value):
    assert parse(text) == value


@pytest.mark.parametrize(
    "text, doubt",
    [
        ("H[0,1] x + H[1,-1]", "argument x is left out"),
        ("{G[1,1,2,1], G[2,1,1,1]}", "labels an integral"),
        ("(2d-4)*x", "Fortran's 2e-4"),
        ("1d-3*x^2", "power of ten"),
        ("      implicit real*8 (a-h,o-z)\n      f = nf/2*x", "quotient of integers"),
    ],
)
def test_doubts(text, doubt):
    with pytest.warns(UserWarning, match=doubt):
        parse(text)


@pytest.mark.parametrize(
    "text",
    [
        "H[0,1,1] H[1,x]",
        "      implicit real*8 (a-h,o-z)\n      real*8 nf\n      f = nf/2*x",
        "      implicit real*8 (a-z)\n      f = nf/2*x",
    ],
)
def test_no_doubt(text):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        parse(text)
    assert not caught


@pytest.mark.parametrize("dialect", [None, "fortran"])
@pytest.mark.parametrize("text", ["1_000*x", "f = 0.123_456"])
def test_groups_of_digits_are_no_fortran_kind(text, dialect):
    with pytest.raises(ValueError, match="line 1"):
        parse(text, dialect)


def test_a_refused_h_of_integers_names_the_remedy():
    with pytest.raises(ValueError, match="argument x is left out"):
        parse("x*H(0)")


def test_a_fortran_name_that_is_used_before_it_is_set():
    assert parse("a = 2*x\nx = y\nf = a + x", "fortran") == {a: 2 * x, x: y, f: a + y}


def test_a_sequence_number_on_one_line_alone():
    text = "      f = 1 + x".ljust(72) + "00000010\n      a = 2*".ljust(81) + "12"
    assert parse(text, "fortran") == {f: 1 + x, a: 24}


@pytest.mark.parametrize("operator, value", [("=", "3.0"), (":=", "6.0")])
def test_immediate_and_delayed_definitions(operator, value, capsys):
    assert main([f"a = 1; f[x_] {operator} a x; a = 2; g = f[3]", "--digits", "2"]) == 0
    assert capsys.readouterr().out.splitlines()[-1] == f"g = {value}"


def test_a_definition_with_patterns_on_the_command_line(capsys):
    assert main(["H[0,0]", "--define", "H[m__]:=H(m,x)", "--to", "python"]) == 0
    assert capsys.readouterr().out == "log(x)**2/2\n"
