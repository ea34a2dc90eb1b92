"""SymPy's general tools, on functions whose arguments are tuples."""

import copy
import pickle

import mpmath
import pytest
import sympy
from sympy import Integral, Matrix, Rational, Wild, collect, cse, nsolve, pi, simplify, symbols

from sympy_mpl import G, H, Li, S, zeta
from tests.reference import DATA

from ..comparing import assert_close
from .samples import HALF

x, y, a, b = symbols("x y a b")

# What the stored files hold. They stand for what users have saved: never write them again.
STORED = [
    Li(2, x),
    Li([2, 1], [x, HALF]),
    S(2, 3, x),
    H([2, -1, 0], x),
    H([2], x, evaluate=False),
    G([a, 0], y),
    G([a, b], [1, -1], y),
    zeta([5, 3]),
    zeta([5, 1], [-1, 1]),
]
FUNCTIONS = [function for function in STORED if function != H([2], x, evaluate=False)]


def test_stored_pickle_and_srepr_open():
    assert pickle.loads((DATA / "functions.pickle").read_bytes()) == STORED
    lines = (DATA / "functions-srepr.txt").read_text().splitlines()
    assert [sympy.sympify(line) for line in lines] == STORED


@pytest.mark.parametrize("function", STORED, ids=str)
def test_copies(function):
    for protocol in range(2, pickle.HIGHEST_PROTOCOL + 1):
        assert pickle.loads(pickle.dumps(function, protocol)) == function
    assert copy.copy(function) == copy.deepcopy(function) == function
    assert hash(copy.deepcopy(function)) == hash(function)


@pytest.mark.parametrize("f", FUNCTIONS, ids=str)
def test_as_an_unknown_of_algebra(f):
    assert f.func(*f.args) == f.doit() == f
    assert collect(a * f + 2 * f + 1, f) == (a + 2) * f + 1
    assert simplify((f**2 - 1) / (f - 1)) == f + 1
    assert sympy.expand((f + 1) ** 2) == f**2 + 2 * f + 1
    assert sympy.factor(f**2 - 1) == (f - 1) * (f + 1)
    assert sympy.solve(2 * f - 1, f) == [HALF]
    assert sympy.Poly(f**2 + 3, f).all_coeffs() == [1, 0, 3]
    assert Matrix([[f, 1], [1, f]]).det() == f**2 - 1
    for tool in (sympy.trigsimp, sympy.powsimp, sympy.together, sympy.cancel, sympy.radsimp):
        assert tool(f + 1) == f + 1


def test_substitution():
    function = G([a, b], x)
    assert function.subs({a: 0, b: 0}) == sympy.log(x) ** 2 / 2
    assert function.xreplace({a: x}) == sympy.zoo
    assert function.subs({a: b, b: a}, simultaneous=True) == G([b, a], x)
    assert Li([2, 1], [x, y]).subs({x: 1, y: 1}) == sympy.zeta(3)
    assert function.free_symbols == {a, b, x}


def test_match():
    u, v = Wild("u"), Wild("v")
    assert G([a, 0], 2 * x).match(G([u, 0], v)) == {u: a, v: 2 * x}
    assert G([a, b], x).match(G([u, u], v)) is None
    assert G([a], x).match(G([u, 0], v)) is None
    assert Li(3, x).match(Li(u, v)) == {u: 3, v: x}
    assert (3 * H([2, -1], x)).match(v * H([u, -1], x)) == {u: 2, v: 3}
    assert (1 + G([a, 0], x)).replace(G([u, 0], v), u * v) == 1 + a * x


def test_letters_are_simplified_and_expanded():
    assert simplify(G([(a**2 - 1) / (a - 1)], [-1], x)) == G([a + 1], [-1], x)
    assert sympy.expand(G([a * (a + 1)], x)) == G([a**2 + a], x)


def test_cse():
    exprs = [G([a + 1, b], x) + G([a + 1, b], y) * Li([2, 1], [a + 1, x]), G([a + 1, b], x) ** 2]
    replacements, reduced = cse(exprs)
    assert all(isinstance(part, sympy.Expr) for _, part in replacements)
    assert [expr.subs(replacements[::-1]) for expr in reduced] == exprs
    assert len(replacements) == 2


def test_jacobian():
    found = Matrix([Li(3, x * y), G([0, 1], x)]).jacobian([x, y])
    assert found == Matrix([[Li(2, x * y) / x, Li(2, x * y) / y], [G([1], x) / x, 0]])


def test_nsolve():
    root = nsolve(G([0, 1], x) + pi**2 / 12 - sympy.log(2) ** 2 / 2, x, 0.4, prec=30)
    assert_close(root, HALF)
    root = nsolve(G([x], 1) + sympy.log(2), x, 2.2, prec=30)
    assert_close(root, 2)


def test_quadrature():
    assert_close(Integral(G([0, 1], x) / x, (x, 0, 1)).evalf(), -sympy.zeta(3), 1e-14)
    assert_close(Integral(H([1, -1], x) / x, (x, 0, HALF)).evalf(), H([2, -1], HALF), 1e-14)


def test_plot():
    pytest.importorskip("matplotlib")
    figure = sympy.plot(G([0, 1], x), (x, -2, Rational(9, 10)), n=7, adaptive=False, show=False)
    for point, height in zip(*figure[0].get_points(), strict=True):
        assert height == pytest.approx(-float(mpmath.polylog(2, point).real), rel=1e-12)
