"""What each dialect's text means."""

import builtins

import mpmath
import pytest
import sympy
from sympy import (
    Catalan,
    EulerGamma,
    Float,
    Function,
    I,
    Rational,
    Symbol,
    Tuple,
    exp,
    exp_polar,
    log,
    pi,
)

from sympy_mpl import G, H, Li, ParseError, S, parse, zeta
from tests.reference import CASES, assert_digits, expression

a, b, c, x, y, epsilon = sympy.symbols("a b c x y epsilon")
f, Rule = Function("f"), Function("Rule")

MEANINGS = {
    "python": {
        "Li([2, 1], [x, y]) - S(2, 3, x)": Li([2, 1], [x, y]) - S(2, 3, x),
        "G((a, b), (1, -1), y)*pi**2": G([a, b], [1, -1], y) * pi**2,
        "H([1, -1,], x) + zeta([3, 2], [-1, 1])": H([1, -1], x) + zeta([3, 2], [-1, 1]),
        "S(1)/2 + Rational(1, 3) + 2j": Rational(5, 6) + 2 * I,
        "-x**2**3 + 2**-1*y": -(x**8) + y / 2,
        "polylog(3, x)*E**x": sympy.polylog(3, x) * exp(x),
        "Symbol('I')*Function('sin')(x)": Symbol("I") * Function("sin")(x),
        "log(x, 2)*gamma**2": log(x) / log(2) * Symbol("gamma") ** 2,
        "{a: 1, b: [x, (y, 2)]}": {a: 1, b: [x, [y, 2]]},
        "Zeta(3)*x**2": sympy.zeta(3) * x**2,
        "Li(Rational(3, 2), x)**2*exp_polar(I*pi)": Li(Rational(3, 2), x) ** 2 * exp_polar(I * pi),
        "a = 1  # one\nb = (x +\n  y)": {a: 1, b: x + y},
    },
    "ginac": {
        "Li({2,1},{x,y})": Li([2, 1], [x, y]),
        "G({a,b},{1,-1},y)": G([a, b], [1, -1], y),
        "Li2(x)*Pi^2-Li3(x)": Li(2, x) * pi**2 - Li(3, x),
        "H({2,-1,3},87/10);": H([2, -1, 3], Rational(87, 10)),
        "zeta({3,2},{-1,1})+zeta(3)": zeta([3, 2], [-1, 1]) + sympy.zeta(3),
        "Euler*Catalan*tgamma(x)*E": EulerGamma * Catalan * sympy.gamma(x) * Symbol("E"),
        "evalf(S(2,3,x)); // a note": S(2, 3, x),
        "Digits=40;\nLi2(x);": Li(2, x),
        "{x==1/2,y==x^(-1)}": {x: Rational(1, 2), y: 1 / x},
        "Li2(a)\n-b;\nLi2(c):": [Li(2, a) - b, Li(2, c)],
        "/* a\nnote */ Li2(x);\nquit;": Li(2, x),
        "Zeta(2)*Li2(x)": pi**2 / 6 * Li(2, x),
        "E*Li2(x)": Symbol("E") * Li(2, x),
    },
    "mathematica": {
        "PolyLog[3, x] - PolyLog[2, 3, x] Zeta[3]": Li(3, x) - S(2, 3, x) * sympy.zeta(3),
        "G[a, b, x] + 2 G[{a, b}, x]": 3 * G([a, b], x),
        "HPL[{2, -1}, x] + H[0, 1, -1, x]": 2 * H([2, -1], x),
        "MZV[{5, 3}] MZV[{-3, 1}]": zeta([5, 3]) * zeta([3, 1], [-1, 1]),
        "GeneralizedPolyLog[{a, b}, x]": G([a, b], x),
        "HarmonicPolyLog[{1, -1}, x]": H([1, -1], x),
        "MultiplePolyLog[{2, 1}, {x, y}]": Li([2, 1], [x, y]),
        "MultipleZeta[{5, 3}]": zeta([5, 3]),
        "2x y (1 + a)": sympy.Mul(2, x, y, 1 + a),
        "a/b c^-2 x": a * x / (b * c**2),
        "1.5`20*^-3": Float("0.0015", 20),
        "1.5` + 2*^3 x": Float(1.5) + 2000 * x,
        "123.5``20": Float("123.5", 23),
        r"\[Epsilon]^-2 \[CapitalDelta] \[Pi]": Symbol("Delta") * pi / epsilon**2,
        "v[2] m[1, -2] f[x]": Symbol("v[2]") * Symbol("m[1,-2]") * f(x),
        "f[{1, 2}, x] c[1][x]": f(Tuple(1, 2), x) * Function("c[1]")(x),
        "G[x] H[1]": Function("G")(x) * Symbol("H[1]"),
        "{{1/(x (1 - x)), 0}, {0, a/x}}": [[1 / (x * (1 - x)), 0], [0, a / x]],
        "a (b + c)^2": a * (b + c) ** 2,
        "x(1 - x) + y(x + y)": x * (1 - x) + y * (x + y),
        "a[1] (1 + x)": Symbol("a[1]") * (1 + x),
        "{zeta[5, 3], Pi}": [Symbol("zeta[5,3]"), pi],
        "2 x zeta[5, 3]": 2 * x * Symbol("zeta[5,3]"),
        "2E^x + 2.y": 2 * exp(x) + Float(2) * y,
        "HPL`HPL[{2, -1}, Global`x] x$1": H([2, -1], x) * Symbol("x$1"),
        "a[1]b[2]": Symbol("a[1]") * Symbol("b[2]"),
        "Log[2, x] ArcTan[x, y]": log(x) / log(2) * sympy.atan2(y, x),
        "(* a (* nested *)\n note *) Sqrt[x] +\n 12\\\n  34": sympy.sqrt(x) + 1234,
        "{{a, 1}, {Log[x], {}}}": [[a, 1], [log(x), []]],
        "{a -> 1, G[a, x] :> {b}}": {a: 1, G([a], x): [b]},
        "{{a -> 1}, {a -> 2}}": [{a: 1}, {a: 2}],
        "f[1] = Log[x];\nf[2] := a\n- b;": {Symbol("f[1]"): log(x), Symbol("f[2]"): a - b},
        "f[x_] := x^2\nf[x_, y_?NumericQ] = f[2] y;": {f(x): x**2, f(x, y): f(2) * y},
        "H[a_, b_] := a b; c = H[0, x]": {Function("H")(a, b): a * b, c: Function("H")(0, x)},
        "{f[x_] :> Log[x]}": {f(x): log(x)},
        "f[x_] := Module[{a = 2 x, b}, b = a^2; b = b + 1; Return[a b]]": {
            f(x): 2 * x * (4 * x**2 + 1)
        },
        r"Subscript[\[Mu], 2] Subscript[c, x][y]": Symbol("Subscript[mu,2]")
        * Function("Subscript[c,x]")(y),
        "Pkg`a Pkg`Private`f[x] HarmonicSums`H[0, 1, x]": a * f(x) * Li(2, x),
        "A`x - x + FIRE`G[a, b]": Symbol("A`x") - x + Function("FIRE`G")(a, b),
        'f[x, a -> 2, {b -> "c"}]': f(x, Rule(a, 2), Tuple(Rule(b, Symbol('"c"')))),
        "{a -> 1, x, {b -> 2}}": [{a: 1}, x, {b: 2}],
        "a = b -> Sqrt[x]": {a: {b: sympy.sqrt(x)}},
        "<|1 -> a, {1, 2} -> b|>": {1: a, (1, 2): b},
        "Li[{2, 1}, x] + Li[{1, 1}, {y, y}]": Li([2, 1], [x, 1]) + Li([1, 1], [y, y]),
        "{G[0, 1] -> 0, G[1, 1] -> a}": {
            G([0], 1, evaluate=False): 0,
            G([1], 1, evaluate=False): a,
        },
        "{Zeta[2] -> a, H[0, 1, 1] -> b}": {pi**2 / 6: a, H([0, 1], 1, evaluate=False): b},
        r"a \[Minus] PolyLog[-3/2, x] // Simplify": a - Li(Rational(-3, 2), x),
        "Log[x]/(2d-4)": log(x) / (2 * Symbol("d") - 4),
        "Times[Rational[1, 2], Power[x, 2], Plus[a, Complex[0, 1]]]": x**2 * (a + I) / 2,
    },
    "maple": {
        "polylog(3, x)": Li(3, x),
        "dilog(x)": Li(2, 1 - x),
        "GeneralizedPolylog([a, b], x)": G([a, b], x),
        "MultiPolylog([2, 1], [x, y])": Li([2, 1], [x, y]),
        "MultiZeta(5, 3)*Zeta(3)": zeta([5, 3]) * sympy.zeta(3),
        "Hlog(x, [a, b])": G([a, b], x),
        "Mpl([1, 2], [y, x])": Li([2, 1], [x, y]),
        "zeta[3]+zeta[1,-3]": sympy.zeta(3) + zeta([3, 1], [-1, 1]),
        "gamma*ln(x)*GAMMA(v[2])": EulerGamma * log(x) * sympy.gamma(Symbol("v[2]")),
        "a := .5e-1: # note\nb := 12\\\n34;": {a: Float("0.05"), b: 1234},
        "{a = 1, b = x}": {a: 1, b: x},
        "restart;\na := evalf[30](log[2](x)): b := evalf(Pi, 30);": {a: log(x) / log(2), b: pi},
        "[a = Pi, b = ln(2)]": {a: pi, b: log(2)},
        "a := table([(1, 2) = x, b = Complex(1, 2), 3 = Complex(4)]):": {
            a: {(1, 2): x, b: 1 + 2 * I, 3: 4 * I}
        },
        "table([x, ln(y)])": {1: x, 2: log(y)},
        "f := (x, y) -> ln(x)*y;": {f(x, y): log(x) * y},
    },
    "form": {
        "L F = 2*x;": {Symbol("F"): 2 * x},
        "* for x < 1\nSymbols x, [1-x];\nCF H, R;\nLocal a = H(R(1,0),x)*[1-x]^-1;\n.sort\n"
        "id b = z3*ln2;  * a note\nPrint +s;\n.end": {
            a: H([1, 0], x) / (1 - x),
            b: sympy.zeta(3) * log(2),
        },
        "H(1,0,x) - H(R(-2,1),x)*z2": H([1, 0], x) - H([-2, 1], x) * pi**2 / 6,
        "pi_*i_*den(1+x)^2*ln_(x)*sqrt_(y)": pi * I * log(x) * sympy.sqrt(y) / (1 + x) ** 2,
        "l a = [ca-2cf]*[dabc^2/\n  nc]*[1+\n x];": {
            a: Symbol("[ca-2cf]") * Symbol("[dabc^2/nc]") * (1 + x)
        },
        "L a = 12\\\n  34*eps\n  ilon\n* + b\n -H(R(0\n ,1),\nx)\n;": {
            a: 1234 * epsilon - Li(2, x)
        },
        "delta_(1 - x)*S(2,1,y) + S(R(-2,1),y)": Function("delta_")(1 - x) * Function("S")(2, 1, y)
        + Function("S")(Function("R")(-2, 1), y),
        "id f(x?) = G(R(a,0),x)*mzv_(5,3);": {f(x): G([a, 0], x) * zeta([5, 3])},
        "* a result\n   a =\n      z3*x^-2;": {a: sympy.zeta(3) / x**2},
    },
    "fortran": {
        "1d-3*x": 0.001 * x,
        "1.5D0": Float(1.5),
        "A = DLOG(X)*2.5_dp + dSqrt(y)**3": {a: 2.5 * log(x) + y ** Rational(3, 2)},
        "C     Valid for x < 1\n      a = 1.2 5D0*eps\n     &ilon\n* note\n     1  - y\n"
        "      a = a + x\n": {a: 1.25 * epsilon - y + x},
        "      subroutine s(x)\nc---q --> q^2 {g}\n      a = x\n      end": {a: x},
        "      a = x\n     *  + y\n     -  + b": {a: x + y + b},
        "! for x < 1\nc = x + & ! more\n\n  y*eps&\n  &ilon; b = c": {c: x + y * epsilon, b: c},
        "a = 2d0*x\nb = a\na = a*y\na = a - b": {a: 2.0 * x * y - b, b: 2.0 * x},
        "a = Hr2(-1,0) + HPL2(0,1,y)": {a: H([-1, 0], x) + Li(2, y)},
        "call hplog(y,1,U,V,W,-1,1)\na = V(-1)*U(0)": {a: log(1 + y) * log(y)},
        "a = (0d0,2d0)*dcmplx(x,y)*pi": {a: 2.0 * I * (x + I * y) * pi},
        "real(dp), parameter :: pi = 3.0_dp, b = f(1,2)\na = pi": {
            Symbol("pi"): Float(3),
            b: f(1, 2),
            a: Symbol("pi"),
        },
    },
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("dialect", "text"), [(d, t) for d in MEANINGS for t in MEANINGS[d]])
def test_meaning_with_the_dialect_given_and_detected(dialect, text):
    assert parse(text, dialect) == MEANINGS[dialect][text]
    assert parse(text) == MEANINGS[dialect][text]


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("pi^2/6 - Li2(x)", pi**2 / 6 - Li(2, x)),
        ("ln(x)*Li2(x) + Li3(x)", log(x) * Li(2, x) + Li(3, x)),
        ("pi*dilog(x)", pi * Li(2, 1 - x)),
        ("f(1 + x)*x", f(1 + x) * x),
        ("log (1 + x)", log(1 + x)),
        ("f (1 + x)*log(x)", f(1 + x) * log(x)),
        ("{v[1], 1.5e-3}", [Symbol("v[1]"), Float("0.0015")]),
    ],
)
def test_text_of_no_one_dialect(text, value):
    assert parse(text) == value


def test_every_reference_expression_reads_as_python_reads_it():
    for case in CASES[::3]:
        assert parse(case["expr"]) == expression(case["expr"])


@pytest.mark.parametrize(
    ("text", "value"),
    [
        # Closed forms that the packages' own sources and help pages state.
        ("MZV[{-1, 1, 1}]", -(log(2) ** 3) / 6),
        ("MZV[{-2, -2}]", -(pi**4) / 480),
        ("MZV[{4, 2}]", sympy.zeta(3) ** 2 - 4 * pi**6 / 2835),
        ("dilog(1/2)", pi**2 / 12 - log(2) ** 2 / 2),
        (
            "MultiZeta(2, 1, 4)",
            7 * pi**4 * sympy.zeta(3) / 360
            - 11 * pi**2 * sympy.zeta(5) / 12
            + 61 * sympy.zeta(7) / 8,
        ),
        ("zeta[1, 3]", pi**4 / 360),
    ],
)
def test_argument_orders_give_the_published_values(text, value):
    assert_digits(parse(text).evalf(30), value.evalf(40), 30)


@pytest.mark.parametrize("word", ["1", "2", "1, -1", "2, 1, 0", "-1, 0", "0, 0"])
@pytest.mark.parametrize("point", ["3", "-3", "-1/2", "1/2"])
def test_hpl_at_a_number_is_taken_from_above(word, point):
    above = parse(f"H([{word}], {point} + I/10**40)").evalf(30)
    got = parse(f"HPL[{{{word}}}, {point}]").evalf(30)
    assert abs(mpmath.mpmathify(got - above)) < 1e-28


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("a\n\n-b\nc\n", [a, -b, c]),
        ("  a\n  -b", [a, -b]),
        ("a\n  -b", a - b),
        ("a\n- b", a - b),
        ("a\n-b\n+c", a - b + c),
        ("a*\nb\n/c", a * b / c),
        ("a\n(b)\na", [a, b, a]),
        ("a; b;", [a, b]),
    ],
)
@pytest.mark.parametrize("dialect", ["python", "ginac", "mathematica", "maple"])
def test_line_ends(text, value, dialect):
    assert parse(text, dialect) == value


def test_a_decimal_keeps_the_digits_it_shows():
    digits = "0.12345678901234567890123456789"
    assert parse(digits) == Float(digits, 29)
    assert parse("0.30000000000000004") == Float(0.1 + 0.2)
    assert parse("1" + "0" * 5000) == 10**5000


def test_the_dialect_is_found_after_a_long_neutral_start():
    assert parse("1 + " * 15_000 + "Log[x]") == 15_000 + log(x)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a +\n  * b", r"line 2, column 3: expected an expression, found '\*'"),
        ("1 +\nG[1, 2, x", r"line 2, column 2: this '\[' is never closed"),
        ("Li(2, x]", r"line 1, column 8: .* for the '\(' at line 1, column 3, found '\]'"),
        ("Log[x])", r"line 1, column 7: expected an operator, found '\)'"),
        ("(* \n *) 12\\\n34 ? Log[2]", r"line 3, column 4: expected an operator, found '\?'"),
        ("x (* open", "line 1, column 3: this comment is never closed"),
        ("log(x) log(y)", "line 1, column 8: expected an operator"),
        ("7//2", "line 1, column 2: expected an operator"),
        ("x + Li({2,1},{x})", "line 1, column 5: .* equal lengths"),
        ("Li2(1, 2)", r"Li2 takes the arguments \(x\)"),
        ("GeneralizedPolyLog[{a}, x, p]", r"takes the arguments \(\{a\}, y\)"),
        ("Zeta(1, x)", "Zeta takes"),
        ("G[]", "G takes"),
        ("Li[{2, 1}, {x, y}]", "disagree on the order"),
        ("2 {a, b}", "line 1, column 3"),
        ("[a]*2", "a list cannot take part in arithmetic"),
        ("x\u00b2", "cannot hold the character"),
        ("Log[x] 1.5e-3", r"line 1, column 8: Mathematica writes 1.5e-3 as 1.5\*\^-3"),
        (r"mu + \[Mu]", "would both be named mu"),
        (r"a \[Times] b", "is not a letter"),
        (r"1; \[Times][x_] := x", "line 1, column 4: .* is not a letter"),
        ("Log[x] 5!!", "found '!!'"),
        ("a = 1\nb", "line 2, column 1: expressions are mixed with named values"),
        ("a = 1\na = 2", "line 2, column 1: a is given a second, different value"),
        ("Pi = 3", "only a name or a function can be given a value"),
        ("f[x__] := x^2", r"line 1, column 4: '_' \(a pattern.* belongs to a program"),
        ("f[x_Integer] := x", "a pattern"),
        ("Log[x, a -> 1]", "Log takes the arguments"),
        ("a = f[x_]", "line 1, column 7: a pattern belongs to a program"),
        ("Log[x] /. x -> 2", "a replacement"),
        ("Zeta[3] + log(2)", r"column 11: Mathematica takes log\(...\) for a product"),
        ("Sqrt(2) Log[x]", "for a product"),
        ("1.5D-3 Log[x]", "Mathematica writes"),
        ("Pi*zeta(5, 3)", "second argument of zeta for a sign"),
        ("Li2(x) /* open", "line 1, column 8: this comment is never closed"),
        ("", "line 1, column 1: there is no expression"),
        ("# only a note\n", "there is no expression"),
        ("a = 1;\nf[x_] := Module[{y}, y]", "line 2, column 10: 'Module' belongs to a program"),
        ("a := 1;\n\nf := proc(x) x end proc;", "line 3, column 6: 'proc' belongs to a program"),
        ("#include <cmath>\ndouble f(double x) { return x; }", r"line 1, column 1: this is C\+\+"),
        ("// for x < 1\ndouble f(double x)\n{ return HPL2(0,1,x); }", r"line 2, .* this is C\+\+"),
        ("a = std::log(x);", r"this is C\+\+"),
        ("import os", "line 1, column 1: 'import' belongs to a program"),
        ("<< HPL`", "belongs to a program"),
    ],
)
def test_errors_name_their_place_and_cause(text, message):
    with pytest.raises(ParseError, match=message):
        parse(text)


def test_bad_arguments():
    with pytest.raises(ValueError, match="one of python, ginac, .* fortran, not 'reduce'"):
        parse("x", "reduce")
    with pytest.raises(ValueError, match='errors must be "raise" or "skip"'):
        parse("x", errors="ignore")
    with pytest.raises(TypeError, match="parse takes a string"):
        parse(b"x")


def test_no_text_is_executed(monkeypatch, tmp_path):
    for dialect, meanings in MEANINGS.items():  # SymPy's late imports run exec.
        for text in meanings:
            parse(text, dialect)
    executed = []
    for name in ("eval", "exec"):
        monkeypatch.setattr(builtins, name, lambda *args: executed.append(args))
    monkeypatch.setattr("sympy.parsing.sympy_parser.parse_expr", lambda *a, **k: executed.append(a))
    for dialect, meanings in MEANINGS.items():
        for text in meanings:
            parse(text, dialect)
    attack = f"open('{tmp_path / 'made'}', 'w')"
    for text in (attack, f'S("{attack}")', f'Float("{attack}", precision=53)', "x.__class__"):
        with pytest.raises(ValueError):
            parse(text, "python")
    assert parse(f'Symbol("{attack}")').is_Symbol
    assert parse("exit(1)") == Function("exit")(1)
    assert executed == [] and list(tmp_path.iterdir()) == []
