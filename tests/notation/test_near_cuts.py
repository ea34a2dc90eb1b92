"""Rewrites and series at a number that SymPy takes for real, though it is just off a cut."""

import pytest
from sympy import I, Rational, Symbol, expand_func, pi

from sympy_mpl import G, H, Li, evalf_many, transform_argument

x = Symbol("x", positive=True)
HALF = Rational(1, 2)


def coefficient(function):
    return function.series(x, 0, 2).removeO().subs(x, Rational(1, 10))


RULES = {
    "log": lambda z: expand_func(G([1], z)),
    "log of y": lambda z: expand_func(G([1, 0], -z)),
    "dilogarithm": lambda z: expand_func(G([0, 1], z)),
    "signed": lambda z: expand_func(G([1], [-1], z)),
    "weight two": lambda z: expand_func(G([1, 2], z)),
    "weight two, reversed": lambda z: expand_func(G([2, 1], z)),
    "weight three": lambda z: expand_func(H([1, -1, 1], z)),
    "imaginary part": lambda z: Li(2, z).as_real_imag()[1],
    "moebius": lambda z: transform_argument(G([1, 0], z / x), x).subs(x, Rational(1, 10)),
    "slope": lambda z: transform_argument(G([1], 1 + z * x), x).subs(x, Rational(1, 10)),
    "series": lambda z: coefficient(Li(2, z + x)),
    "series at the branch point": lambda z: coefficient(Li(2, 1 + z * x)),
    "series at infinity": lambda z: coefficient(G([0, 1], z / x)),
    "series of any order": lambda z: coefficient(Li(HALF, 1 + z * x)),
    "series of any order on the cut": lambda z: coefficient(Li(3 * HALF, z + x)),
    "series of any order at infinity": lambda z: coefficient(Li(HALF, z / x)),
}


@pytest.mark.parametrize("name", RULES)
@pytest.mark.parametrize("side", [1, -1])
def test_the_side_does_not_rest_on_two_digits(name, side):
    misjudged = 1 - (-2) ** (1 + side * pi / 10**20)  # 3 + side * 2e-19 * I
    plain = 3 + side * I / 10**5
    found, expected = evalf_many([RULES[name](misjudged), RULES[name](plain)])
    assert abs(found - expected) < 1e-3 * abs(expected)
