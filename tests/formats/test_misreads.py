"""A text means what it means to its own system, or the reader says that it may not."""

import re

import pytest
import sympy
from sympy import Function, I, Rational, Symbol, log, oo, pi

from sympy_mpl import (
    G,
    Li,
    ParseError,
    S,
    UnsupportedError,
    epsilon_expand,
    export,
    fibration_basis,
    parse,
    polylog_sum,
)
from sympy_mpl.cli import main

a, b, f, k, n, x, y, eps = sympy.symbols("a b f k n x y eps")
pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize(
    ("argv", "last_line"),
    [
        (["f[x_,x_]:=1; f[x_,y_]:=Log[x y]; r=f[2,2]"], "r = 1.00000000000000"),
        (["f[x_,y_]:=Log[x y]; f[x_,x_]:=1; r=f[2,2]"], "r = 1.00000000000000"),
        (["f[x_,x_]:=1; f[x_,y_]:=x y; r=f[2,3]"], "r = 6.00000000000000"),
        (["f[1,y_]:=1; f[x_,2]:=2; r=f[1,2]"], "r = 1.00000000000000"),
        (["f[x_]:=1; f[y_]:=2; r=f[0]"], "r = 2.00000000000000"),
        (["f[{u_,v_}]:=u-v; r=f[{5,2}]"], "r = 3.00000000000000"),
        (["f[1]:=1; f[x_]:=Log[x]/(x-1)", "--at", "x=1"], "f(x) = 1.00000000000000"),
        (["b=Log[1]; a:=b; b=2; r=a"], "r = 2.00000000000000"),
        (["N[PolyLog[2,1/3],40]"], "0.3662132299770634876167462976642627638021"),
        (["N[Pi,40]", "--digits", "3"], "3.14"),
        (["N[Pi,40]", "1/4"], "0.250000000000000"),
        (["n=5; Sum[1/n,{n,1,2}]"], "1.50000000000000"),
        (["z=1.5; r=Log[z]", "--define", "z=1"], "r = 0"),
        (["HPL[{plus,0},1/2]"], "-1.79215474380747"),
        (["Hlog[1,{0,2}]"], "-0.582240526465012"),
        (["real*8 w(2)\ndata w /2d0, 3d0/\nf = w(1)*w(2)"], "f = 6.00000000000000"),
        (["f = ddilog(x)*1d0", "--at", "x=2"], "f = 2.46740110027234"),
        (["x = 1d0 - x; f = 2d0*x", "--at", "x=0.3"], "f = 1.40000000000000"),
        (["g = x*1d0; x = 5; f = g + x", "--at", "x=0.3"], "f = 5.30000000000000"),
        (["x = 0.5d0; f = 2d0*x", "--at", "x=0.3"], "f = 0.600000000000000"),
        (
            ["function f(x)\nx=1d0-x\nf=2*x\nend\nfunction g(x)\ng=2*x\nend", "--at", "x=0.3"],
            "g = 0.600000000000000",
        ),
        (["x = 1d0; x = x + 3d0; f = Hr1(0)"], "f = 1.38629436111989"),
        (["Sum[i j,{i,1,3},{j,1,i}]"], "25.0000000000000"),
        (["Sum[1/j,{i,1,3},{j,i+2,3}]"], "0.333333333333333"),
        (["Sum(n, (n, 5, 1))"], "-9.00000000000000"),
        (["f[n_]:=Sum[k n,{k,1,n}]; Sum[f[k],{k,1,3}]"], "25.0000000000000"),
        (["x=5; y:=x^2; Sum[y,{x,1,2}]", "--dialect", "mathematica"], "5.00000000000000"),
        (["x=5; g[n_]:=n x; Sum[g[1],{x,1,2}]"], "3.00000000000000"),
        # log(2) - 1/2000 + 1/4000000 - 1/(8 10^12); 17 pi^4/360; zeta(3)
        (["Sum[-(-1)^n/n,{n,1,1000}]"], "0.692647430559820"),
        (["Sum[HarmonicNumber[n]^2/n^2,{n,1,Infinity}]"], "4.59987374327234"),
        (["Integrate[PolyLog[2,x]/x,{x,0,1}]"], "1.20205690315959"),
        (["Integrate[x y,{x,0,1},{y,0,x}]"], "0.125000000000000"),
    ],
)
def test_the_command_line(argv, last_line, capsys):
    assert main(argv) == 0
    assert capsys.readouterr().out.splitlines()[-1] == last_line


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (
            "function g(y)\ng = 2d0*y\nend\nfunction f()\nf = g(1d0)\nend",
            "line 5.* g is a function",
        ),
        ("f[1]=0; f[n_]:=1/n; Sum[f[n],{n,1,3}]", "f has special cases"),
        ("Sum[1/n^n,{n,1,Infinity}]", "outside the class"),
        ("Sum[1/Sqrt[n],{n,1,Infinity}]", "outside the class"),
        ("Integrate[Exp[-10^6 (x-1/3)^2],{x,0,1}]", "outside the class"),
        ("Sum[n,{n,1,Pi}]", "unknown function Sum"),
        ("Integrate[Sin[x],{x,0,Infinity}]", "needs a finite range"),
        ("Integrate[1/x,{x,0,1}]", "diverge"),
        ("Integrate[1/(x-1/3),{x,0,1}]", "pole|diverge"),
        ("Sum[HarmonicNumber[n]/n,{n,1,Infinity}]", "diverge"),
    ],
)
def test_the_command_line_names_the_cause(text, cause, capsys):
    assert main([text]) == 1
    assert re.search(cause, capsys.readouterr().err)


@pytest.mark.parametrize(
    ("argv", "doubt"),
    [
        (["x=2; f[x_]=x^2; r=f[3]"], "puts in the value that x already has"),
        (["s=1; r=Module[{},s=2;s]; q=s"], "s is not local"),
        (["x = 1d0 - x; f = 2d0*x", "--define", "x=0.3"], "changes its input x"),
    ],
)
def test_the_command_line_warns(argv, doubt, capsys):
    assert main(argv) == 0
    assert doubt in capsys.readouterr().err


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("PolyGamma[-1,x] Sin[30 Degree]", sympy.loggamma(x) / 2),
        ("Binomial[-3,-5] + HPL[{minus},x]", 6 - log(1 - x) - log(1 + x)),
        ("SparseArray[{{1,2}->a, {2,1}->3}, {2,3}]", [[0, a, 0], [3, 0, 0]]),
        (
            "SparseArray[Automatic,{3,2},1,{1,{{0,1,1,2},{{2},{1}}},{a,b}}]",
            [[1, a], [1, 1], [b, 1]],
        ),
        ("SparseArray[Automatic,{3},0,{1,{{0,1},{{2}}},{a}}]", [0, a, 0]),
        ("Sum[n,{n,5,1}]", sympy.Sum(n, (n, 5, 4))),
        ("a = Log[x]\n  b = 2", {a: log(x), b: 2}),
        ("L a = PI_*exp_(x,2)*exp_(y);\n.end\nL b = 2;", {a: pi * x**2 * sympy.exp(y)}),
        ("    #include a.h\n    Print;\n    .end\n\n   a =\n      x;\n", {a: x}),
        ("Functions A, H;\nL a = 2*A(x) + H(R(0),x)^2;", {a: 2 * Function("A")(x) + log(x) ** 2}),
        ("f = wgplg(1,2,x)\nreturn\nf = 2d0*x", {f: S(1, 2, x)}),
        ("complex*16 y\nreal*8 f\nf = x*dble(y)", {f: x * sympy.re(y)}),
        ("real*8 gamma(3)\nf = gamma(2)", {f: Function("gamma")(2)}),
        ("real*8 f\nf = (1d0,2d0)", {f: 1.0}),
    ],
)
def test_meaning(text, value):
    assert parse(text) == value


@pytest.mark.parametrize(
    ("dialect", "text", "value", "doubt"),
    [
        (None, "f = (1/x)\n   Log[x]\nb = 2", log(x) / x, "line 2: .* a factor"),
        ("fortran", "parameter (nf=5)\nf=11-(2*nf)/3", 8, "rounds a quotient"),
        ("fortran", "f = 2**(-1)*x + abs(-3)/2", 1, "rounds a quotient"),
        ("fortran", "integer f\nf = 3.7d0", 3, "f is an integer"),
        ("fortran", "m = x/2\nf = m/2", Symbol("m") / 2, "m is an integer"),
        ("fortran", "data (w(i),i=1,2) /1,2/\nf = x", x, "initial values"),
        ("form", "Functions A,B; L f = A(x)*B(y)-B(y)*A(x);", 0, "do not commute"),
        ("form", "Auto F A; L a = A1; L b = A2; L f = a*(1+b);", a * (1 + b), "do not commute"),
        ("fortran", "real*8 a /2d0/\nf = a", a, "initial values"),
        ("form", "Symbols x(:2);\nL f = x^3;", x**3, "line 1: FORM drops"),
        ("form", "L f = x;\n#include rules.h\n", x, "line 2: #include"),
    ],
)
def test_a_warning(dialect, text, value, doubt):
    with pytest.warns(UserWarning, match=doubt):
        assert parse(text, dialect)[f] == value


@pytest.mark.parametrize(
    ("dialect", "text", "cause"),
    [
        ("mathematica", "a!=b", "found '!='"),
        ("mathematica", r"a\[CircleTimes]b", "is not a letter"),
        ("mathematica", "PolyGamma[-2,x]", "another function at this order"),
        ("mathematica", "SparseArray[{{3}->1},{2}]", "outside an array"),
        ("mathematica", "SparseArray[{{1,1}->1},{10^5,10^5}]", "past the limit"),
        ("form", "L f = x\n#include more.h\n + y;", "line 2, column 1: '#include'"),
        ("fortran", "w(1)=1d0\nw(j)=5d0\nf=w(1)", "line 2.* which elements"),
        ("fortran", "w(1)=1d0\nw=5d0\nf=w(1)", "line 2.* which elements"),
        ("fortran", "f=1d0\ninclude 'more.f'", "line 2.* an include"),
        ("fortran", "f=1d0\nrealpart(1:2)=0", "line 2"),
    ],
)
def test_a_refusal(dialect, text, cause):
    with pytest.raises(ParseError, match=cause):
        parse(text, dialect)


def test_the_users_value_overrides_a_parameter():
    unit = "function {0}(x)\nPARAMETER (Z2 = 1.644934D0)\n{0} = Z2*x\nend\n"
    values = parse(unit.format("a") + unit.format("b"), names={"z2": pi**2 / 6})
    assert values == {Symbol("z2"): pi**2 / 6, a: pi**2 * x / 6, b: pi**2 * x / 6}


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("Hypergeometric2F1[1, eps, 1 + eps, x]", sympy.hyper([1, eps], [1 + eps], x)),
        ("HypergeometricPFQ[{1, 1, a}, {2, 2}, x]", sympy.hyper([1, 1, a], [2, 2], x)),
        ("AppellF1[1, a, b, 3, x, y]", sympy.appellf1(1, a, b, 3, x, y)),
        ("Pochhammer[a, n]", sympy.rf(a, n)),
        ("HarmonicNumber[n, 2]", sympy.harmonic(n, 2)),
        ("Sum[k/n^4, {n, 1, Infinity}, {k, 1, n}]", sympy.Sum(k / n**4, (k, 1, n), (n, 1, oo))),
        ("Integrate[Log[x], {x, 0, y}]", sympy.Integral(log(x), (x, 0, y))),
    ],
)
def test_mathematicas_own_functions(text, value):
    assert parse(text) == value == parse(export(value, "python"))
    head = text.partition("[")[0]
    undefined = parse(text, names={head: None})
    assert undefined.func == Function(head)
    assert export(value, "mathematica") == export(undefined, "mathematica") == text


def test_what_is_read_can_be_used():
    series = epsilon_expand(parse("Hypergeometric2F1[1,eps,1+eps,x]"), eps, 2)
    assert series.removeO() == 1 - eps * log(1 - x)
    assert polylog_sum(parse("Sum[1/n^2,{n,1,Infinity}]")) == pi**2 / 6


@pytest.mark.parametrize(
    "text",
    [
        "f[x_] := x^2 /; x > 0;\ng[x_] := 1 /; (Not[$a] || $b) &&\n $c\n",
        "f[x_] /; x >= 0 := x^2\ng[x_ /; x == 0] := 1",
        "{f[x_] :> x^2 /; x > 0, g[x_] :> 1 /; $a}",
    ],
)
def test_a_table_of_conditional_rules(text):
    with pytest.raises(ParseError, match='a condition.*errors="skip"'):
        parse(text)
    with pytest.warns(UserWarning, match="conditions .* were dropped") as caught:
        assert parse(text, errors="skip") == {Function("f")(x): x**2, Function("g")(x): 1}
    assert len(caught) == 1


@pytest.mark.parametrize(
    ("text", "has_more"),
    [
        ("from sympy import *\ndef f(x):\n    y = 2; z = 3\n    return x*y\n", False),
        ("def f(x):\n    y = 2; z = 3\n    return x*y\n\na = x**2\n", True),
        ("#procedure p(u)\n id x = 1;\n .sort\n#endprocedure\n", False),
        ("#procedure p(u)\n id x = 1;\n#endprocedure\nL a = x^2;\n#call p(1)\n.end\n", True),
        ("f[x_] := 1 /; x > 0\nf[x_] := 2 /; x < 0", False),
        ("f[x_] := 1 /; x > 0\na = x^2", True),
    ],
)
def test_skipping_is_suggested_only_where_it_works(text, has_more):
    with pytest.raises(ParseError) as caught:
        parse(text)
    assert ('errors="skip"' in str(caught.value)) == has_more
    if has_more:
        with pytest.warns(UserWarning, match="skipped"):
            assert parse(text, errors="skip") == {a: x**2}
    else:
        with pytest.raises(ParseError, match="No other statement can be read"):
            parse(text, errors="skip")


@pytest.mark.parametrize(
    ("expr", "point"),
    [
        (Li(2, x) * log(1 - x), {x: 3}),
        (Li(3, -x), {x: -3}),
        (G([1, y], x), {x: 3, y: Rational(3, 2)}),
        (G([y, 0, -1], x), {x: -3, y: Rational(-1, 2)}),
    ],
)
@pytest.mark.parametrize("side", [1, -1])
def test_the_call_that_the_export_names_removes_signs(expr, point, side):
    variables = list(point)
    signed = fibration_basis(expr, variables, at={**point, x: point[x] + side * I / 1000})
    if (side > 0) == (point[x] > 0):
        with pytest.raises(UnsupportedError, match=r"fibration_basis\(expr, \[x"):
            export(signed, "mathematica")
    back = parse(export(fibration_basis(signed, variables, at=point), "mathematica"))
    near = expr.subs({**point, x: point[x] + side * I / 10**20})
    assert complex(back.subs(point)) == pytest.approx(complex(near), rel=1e-12)
