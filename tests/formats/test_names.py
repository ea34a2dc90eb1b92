"""Names that authors use in different ways: the warnings, and saying what is meant."""

import pytest
import sympy
from sympy import Function, Lambda, Rational, Symbol, log

from sympy_mpl import G, H, Li, S, evalf_many, parse, read, zeta

x, y, N = sympy.symbols("x y N")
pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize(
    ("text", "message", "names"),
    [
        (
            "{x,\n G[1,1,0,1,0], G[1,1,1,-1], G[1,0]}",
            r"line 2: G\[1,1,0,1,0\] .*labels",
            {"G": None},
        ),
        ("G[1,1,1,-1]", "--undefined G", {"G": None}),
        ("G[1,1,1,1,1,1,1,1,1,2]", "--undefined G", {"G": None}),
        ("H(0,1)*x + H(1,0)", r"line 1: H\(0,1\) .*left out", {"H": lambda *m: H(m, x)}),
        ("L F = x +\n H(0,1,1)*H(2);", "line 2: .*left undefined", {"H": lambda *m: H(m, x)}),
        ("H[2,x] + H[1,-3,x]", "HarmonicSums means the letter", {"H": None}),
        ("S[1,N] +\nS[2,1,N]", r"line 2: S\[2,1,N\] stands among harmonic sums", {"S": None}),
        ("S(2,1,N) + S(-2,1,N)", "harmonic sums", {"S": None}),
        ("L F = z1*z2;", "beside z1, z2 is read as a symbol", {"z2": None}),
    ],
)
def test_one_warning_until_the_meaning_is_given(text, message, names):
    with pytest.warns(UserWarning, match=message) as caught:
        parse(text)
    assert len(caught) == 1 and caught[0].filename == __file__
    assert "names=" in str(caught[0].message)
    parse(text, names=names)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("G[0,-1,1] + G[1,-1] G[1,x]", G([0, -1], 1) + G([1], -1) * G([1], x)),
        ("H[0,1,1] + H[{2},x] + HPL[{3},x]", sympy.zeta(2) + Li(2, x) + Li(3, x)),
        ("H(2,x)*S(2,2,x)", Li(2, x) * S(2, 2, x)),
        ("S[1,N]", Function("S")(1, N)),
        ("z2*z3 + den(x)", Symbol("z2") * Symbol("z3") + Function("den")(x)),
        ("y*dlog(x)", y * Function("dlog")(x)),
        ("1/(2d-4)", 1 / (2 * Symbol("d") - 4)),
        ("2d1 + 3d0 x", 2 * Symbol("d1") + 3 * Symbol("d0") * x),
        ("2d-3*x", 0.002 * x),
        ("f[i_] := i", {Function("f")(Symbol("i")): Symbol("i")}),
        ("(* for all\n L F = 1d0;\n! *) Log[x]", log(x)),
    ],
)
def test_no_doubt(text, value):
    assert parse(text) == value


def test_harmonic_sums_are_never_nielsens_function():
    with pytest.warns(UserWarning):
        assert parse("S(2,1,N)*S(1,N)") == Function("S")(2, 1, N) * Function("S")(1, N)
    assert parse("S[2,2,x]*S[1,N]", names={"S": lambda *a: S(*a) if len(a) == 3 else 1}) == S(
        2, 2, x
    )


@pytest.mark.parametrize(
    ("text", "names", "value"),
    [
        ("G[1,0] G[x,y]", {"G": None}, Symbol("G[1,0]") * Function("G")(x, y)),
        ("E^2 I + Log[x]", {"E": None, "I": 2}, 2 * Symbol("E") ** 2 + log(x)),
        ("z3*H(1,0)", {"z3": zeta(3), "H": lambda *m: H(m, x)}, zeta(3) * H([1, 0], x)),
        ("mzv[3] mzv[5,3]", {"mzv": lambda *m: zeta(m)}, zeta(3) * zeta([5, 3])),
        ("mzv[3] Log[x]", {"mzv[3]": 2}, 2 * log(x)),
        ("Li[{1,2},{y,x}]", {"Li": lambda m, x: Li(m[::-1], x[::-1])}, Li([2, 1], [x, y])),
        (r"\[Epsilon] Subscript[\[Mu], 1]", {"epsilon": y, r"Subscript[\[Mu], 1]": 2}, 2 * y),
        ("f(2) + g(x)", {"f": Lambda(y, y * x), "g": log}, 2 * x + log(x)),
        ("1d0*Z2*Sp(x)", {"Z2": 3, "SP": lambda x: Li(2, x)}, 3.0 * Li(2, x)),
        ("L F = [ca-cf]*H(R(1),x);", {"[ca-cf]": 2, "H": lambda m, x: m[0]}, {Symbol("F"): 2}),
        ("zeta[3,5]*ln(x)", {"zeta": lambda *m: zeta(m)}, zeta([3, 5]) * log(x)),
    ],
)
def test_names(text, names, value):
    assert parse(text, names=names) == value


def test_bad_names():
    with pytest.raises(TypeError, match="the value for z3 in names must be .*not str"):
        parse("z3", names={"z3": "zeta(3)"})
    with pytest.raises(TypeError, match="names must be a dict"):
        parse("x", names=["x"])
    with pytest.raises(ValueError, match="line 1, column 5: .*positional argument"):
        parse("1 + f(1, 2)", names={"f": lambda x: x})
    with pytest.raises(ValueError, match="given a value and no function"):
        parse("f(1)", names={"f": 2})


def test_a_subscript_takes_a_value():
    value = parse("Subscript[c, 1] PolyLog[2, x]")
    point = {parse("Subscript[c,1]"): 12, x: -1}
    assert value.subs(point) == -(sympy.pi**2)
    assert evalf_many(value, 15, point) == pytest.approx(-9.869604401089358, rel=1e-14)


def test_li_of_one_variable_is_its_series():
    series = sum(Rational(1, 10**i * i**2 * j) for i in range(25) for j in range(1, i))
    assert abs(parse("Li[{2, 1}, 1/10]").evalf(25) - series) < 1e-24


def test_a_warning_names_the_file(tmp_path):
    path = tmp_path / "labels.m"
    path.write_text("{G[1,1,0]}")
    with pytest.warns(UserWarning, match=r"labels\.m: line 1"):
        read(path)
