"""Every public function at a number that SymPy takes for real, against a clear neighbour of it.

SymPy's assumptions come from two digits. Code that rests a side of a cut on them, or on a rewrite
that SymPy made from them, gives the complex conjugate for one of the two sides, and fails here.
"""

import pytest
import sympy
from sympy import I, Rational, expand_func, hyper, limit, log, oo, pi

from sympy_mpl import (
    G,
    H,
    Li,
    S,
    epsilon_expand,
    evalf_many,
    export,
    extract_logs,
    fibration_basis,
    hoelder,
    lyndon_basis,
    parse,
    polylog_integrate,
    polylog_simplify,
    polylog_sum,
    reduce_zeta,
    regularize,
    shuffle_expand,
    stuffle_expand,
    to_convergent,
    to_G,
    transform_argument,
)

x, eps = sympy.symbols("x eps")
p = sympy.Symbol("p", positive=True)
n = sympy.Symbol("n", integer=True, positive=True)


def twice_imaginary(function):
    re, im = function.as_real_imag()
    return re + 2 * I * im


CASES = {
    "evalf_many": lambda z: G([0], -z) + Li(2, z),
    "as_real_imag": lambda z: twice_imaginary(Li(3, z)),
    "conjugate": lambda z: sympy.conjugate(S(2, 2, z)),
    "diff": lambda z: Li(2, z * x).diff(x),
    "expand_func": lambda z: expand_func(G([1, 0], z) + G([0, 0, 1, 0], -z)),
    "expand_func of weight 2": lambda z: expand_func(G([1, 2], z) + G([z, 5], 4)),
    "rewrite": lambda z: H([-1, 0], -z).rewrite(Li) + G([1, 2, 0], z).rewrite(Li),
    "rewrite as polylog": lambda z: (H([-1, 1, 0], -z) + S(1, 2, z)).rewrite(sympy.polylog),
    "simplify": lambda z: sympy.simplify(G([1], z)),
    "series": lambda z: Li(2, z + x).series(x, 0, 2).removeO(),
    "series at infinity": lambda z: Li(2, z / p).series(p, 0, 1).removeO(),
    "series of a logarithm": lambda z: G([1, 0], -z * p).series(p, 0, 2).removeO(),
    "series of any order": lambda z: Li(Rational(3, 2), z + p).series(p, 0, 2).removeO(),
    "limit": lambda z: limit(Li(2, z + p), p, 0),
    "to_G": lambda z: to_G(Li([2, 1], [z, 2]) + H([1, 0], -z)),
    "extract_logs": lambda z: extract_logs(G([1, 0], -z)),
    "shuffle_expand": lambda z: shuffle_expand(G([0], -z) * G([-1], -z)),
    "stuffle_expand": lambda z: stuffle_expand(Li(2, z) * Li(2, -2)),
    "regularize": lambda z: regularize(G([-z, 0], -z, evaluate=False) + G([1, 0], z)),
    "lyndon_basis": lambda z: lyndon_basis(G([1, 0], -z) * G([1], z)),
    "hoelder": lambda z: hoelder(G([0, 1], z)),
    "to_convergent": lambda z: to_convergent(G([1, 0], z) + G([1, 0], -z)),
    "transform_argument": lambda z: transform_argument(G([1 - z, 0], 1 - x), x),
    "reduce_zeta": lambda z: reduce_zeta(G([0, 0], -z) + G([1, 0], -z)),
    "polylog_simplify": lambda z: polylog_simplify(Li(2, z) + Li(2, 1 / z)),
    "polylog_simplify by reflection": lambda z: polylog_simplify(Li(2, z) + Li(2, 1 - z)),
    "fibration_basis": lambda z: fibration_basis(Li(2, z + x) + Li(2, z / x), [x]),
    "polylog_integrate": lambda z: polylog_integrate(log(x) / (x - 1 / z), (x, 0, 1)),
    "polylog_integrate a logarithm": lambda z: polylog_integrate(log(1 - z * x), (x, 0, 1)),
    "polylog_integrate to a limit": lambda z: polylog_integrate(1 / (x - 1), (x, 0, z)),
    "polylog_integrate past a pole": lambda z: polylog_integrate(1 / (x - z), (x, 0, 5)),
    "polylog_sum": lambda z: polylog_sum(z**-n / n**2, (n, 1, oo)),
    "epsilon_expand": lambda z: epsilon_expand(hyper([1, eps], [1 + eps], z), eps, 3).removeO(),
    "epsilon_expand a power": lambda z: epsilon_expand((eps - z) ** eps, eps, 2).removeO(),
    "export": lambda z: parse(export(Li(2, z), "mathematica"), "mathematica"),
}


def value(expr):
    return complex(evalf_many(expr, 12, dict.fromkeys((x, p, eps), Rational(1, 10))))


@pytest.mark.parametrize("side", [1, pytest.param(-1, marks=pytest.mark.slow)])
@pytest.mark.parametrize("name", CASES)
def test_the_side_is_kept(name, side):
    hidden = 1 - (-2) ** (1 + side * pi / 10**30)
    assert hidden.is_real  # SymPy's mistake: this is 3 + side*i*0
    want = value(CASES[name](3 + side * I / 10**12))
    assert value(CASES[name](hidden)) == pytest.approx(want, rel=1e-9)


@pytest.mark.parametrize("name", ["expand_func", "rewrite", "conjugate", "series of a logarithm"])
def test_a_gaussian_rational_that_is_not_multiplied_out(name):
    hidden = 2 + (1 + I) ** 4 / (1 + Rational(1, 10**20) + I) ** 4  # 3 + 2e-20*I
    want = value(CASES[name](3 + I / 10**12))
    assert value(CASES[name](hidden)) == pytest.approx(want, rel=1e-9)
