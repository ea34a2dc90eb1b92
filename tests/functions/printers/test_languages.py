"""Each of SymPy's printers writes right code for the five functions, or says that it cannot."""

from xml.dom.minidom import parseString

import pytest
import sympy
from sympy import Rational, lambdify, maple_code, mathematica_code, mathml, octave_code
from sympy.printing.codeprinter import PrintMethodNotImplementedError
from sympy.printing.lambdarepr import NumExprPrinter
from sympy.printing.numpy import CuPyPrinter
from sympy.printing.pytorch import TorchPrinter
from sympy.printing.tensorflow import TensorflowPrinter

from sympy_mpl import G, H, Li, S, parse, zeta

x, y = sympy.symbols("x y")
FUNCTIONS = [
    Li(2, x),
    Li([2, 1], [x, y]),
    S(2, 3, x),
    H([2, -1, 1], x),
    H([1, -1], x),
    G([y, 0], x),
    zeta([5, 3]),
    zeta([5, 1], [-1, 1]),
]
WITHOUT_POLYLOGARITHMS = [
    sympy.ccode,
    sympy.cxxcode,
    lambda *args, **options: sympy.cxxcode(*args, standard="c++17", **options),
    sympy.fcode,
    sympy.glsl_code,
    sympy.jscode,
    sympy.julia_code,
    sympy.rcode,
    sympy.rust_code,
]


def test_mathematica_maple_and_octave():
    assert mathematica_code(zeta([5, 3])) == "MultipleZeta[{5, 3}]"
    assert mathematica_code(Li(2, x) * S(2, 3, x)) == "PolyLog[2, x]*PolyLog[2, 3, x]"
    assert maple_code(Li(2, x)) == octave_code(Li(2, x)) == "polylog(2, x)"
    assert maple_code(zeta([5, 3])) == "MultiZeta(5, 3)"
    assert maple_code(H([1, -1], x) ** 2) == "(-GeneralizedPolylog([1, -1], x))^2"


@pytest.mark.parametrize("function", FUNCTIONS, ids=str)
@pytest.mark.parametrize(
    ("code", "dialect"), [(mathematica_code, "mathematica"), (maple_code, "maple")]
)
def test_code_reads_back_to_the_same_value(function, code, dialect):
    expr, point = 1 - 3 * function**3, {x: Rational(1, 3), y: Rational(-1, 2)}
    back = parse(code(expr), dialect=dialect)
    assert abs(back.evalf(30, subs=point) - expr.evalf(30, subs=point)) < 1e-28


@pytest.mark.parametrize("function", FUNCTIONS, ids=str)
def test_languages_without_the_function(function):
    for code in WITHOUT_POLYLOGARITHMS + [octave_code] * (function != Li(2, x)):
        with pytest.raises(PrintMethodNotImplementedError):
            code(x + function)
        with pytest.raises(PrintMethodNotImplementedError):
            code(function**2)
    assert "Not supported in C" in sympy.ccode(function, strict=False)
    with pytest.raises(TypeError, match="Unknown type"):
        sympy.smtlib_code(function > x, log_warn=lambda _: None)


@pytest.mark.parametrize("code", [mathematica_code, maple_code])
def test_a_sign_that_a_system_cannot_say(code):
    with pytest.raises(PrintMethodNotImplementedError):
        code(G([1], [-1], x))


@pytest.mark.parametrize("code", [*WITHOUT_POLYLOGARITHMS, mathematica_code, octave_code])
def test_a_function_of_the_users_own(code):
    assert "mine" in code(Li(2, x), user_functions={"Li": "mine"})


@pytest.mark.parametrize("function", [*FUNCTIONS, G([1, 0], Rational(1, 3))], ids=str)
@pytest.mark.parametrize("outer", [lambda f: f**2, lambda f: 1 / f, lambda f: -f])
def test_fortran_writes_a_users_function_alike_inside_arithmetic(function, outer):
    def code(expr):
        return sympy.fcode(expr, user_functions={type(function).__name__: "mine"}).strip()

    assert code(outer(function)) == code(outer(sympy.Symbol("f"))).replace("f", code(function))


def test_fortran_does_not_round_an_argument():
    code = sympy.fcode(y * G([y, 0], x / 3) ** 2, user_functions={"G": "gpl"})
    assert code.strip() == "y*gpl((y, 0), (1.0d0/3.0d0)*x)**2"


@pytest.mark.parametrize("function", FUNCTIONS, ids=str)
def test_python(function):
    names = {}
    exec("from sympy import *\n" + sympy.python(function), names)
    assert names["e"] == function


@pytest.mark.parametrize(
    "printer", [CuPyPrinter, NumExprPrinter, TorchPrinter, TensorflowPrinter]
)
def test_array_libraries_without_the_function(printer):
    with pytest.raises(PrintMethodNotImplementedError):
        printer().doprint(Li(2, x))


@pytest.mark.parametrize("module", ["math", "cmath", "mpmath", "numpy", "scipy", "sympy"])
def test_every_module_that_has_them(module):
    expr = sum(FUNCTIONS)
    want = complex(expr.evalf(subs={x: 0.25, y: -0.5}))
    assert complex(lambdify([x, y], expr, module)(0.25, -0.5)) == pytest.approx(want, rel=1e-13)


def test_mathml():
    assert mathml(Li([2, 1], [x, y])) == (
        "<apply><ci>Li</ci><list><cn>2</cn><cn>1</cn></list><list><ci>x</ci><ci>y</ci></list></apply>"
    )
    for function, text in [
        (Li(2, x), "Li2(x)"),
        (G([y, 2], [1, -1], x), "G(y+i0,2-i0;x)"),
        (zeta([5, 1], [-1, 1]), "ζ(5¯,1)"),
    ]:
        document = parseString(mathml(function, printer="presentation"))
        assert "".join(_texts(document)) == text


def _texts(node):
    return (
        [node.data]
        if node.nodeType == node.TEXT_NODE
        else [t for c in node.childNodes for t in _texts(c)]
    )
