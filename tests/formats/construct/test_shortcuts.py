"""What is built without SymPy's questions is what SymPy builds."""

import random
from itertools import product

import pytest
import sympy
from sympy import Add, Float, I, Integer, Mul, Rational, Tuple, log, pi, sqrt

from sympy_mpl import G, Li, S
from sympy_mpl.formats.construct.building import apply, power
from sympy_mpl.formats.construct.terms import add
from sympy_mpl.formats.construct.terms import product as multiply

x, y = sympy.symbols("x y")
VALUES = [*map(Integer, (0, 1, -1, 3)), Rational(1, 2), Float(0.25), I, 1 + I, sqrt(2), sqrt(6)]
VALUES += [x, -x, I * x, 1 / x, x**2, 1 - x, 2 / (x + y), -3 * x * (1 - y) ** 2 / 4, x + Float(2)]
VALUES += [sqrt(x), sqrt(1 - x), 1 / sqrt(1 - x), sqrt(x * y), sqrt(x**2), sqrt(3) * I * x]
VALUES += [sympy.cbrt(2) * y, sympy.exp(x), log(x), pi, x**y, (1 + I) * x, x * sqrt(1 + I)]


def test_functions():
    for u in VALUES:
        assert apply(log, u) == log(u)
        assert getattr(apply(log, u), "nargs", None) == getattr(log(u), "nargs", None)
        for n in map(Integer, (1, 2, 3)):
            assert apply(Li, n, u) == Li(n, u)
            assert apply(S, n - 1, Integer(2), u) == S(n - 1, 2, u)
            assert apply(S, Integer(2), n, u) == S(2, n, u)
    for a, u in product(VALUES, repeat=2):
        for letters in (Tuple(), Tuple(a), Tuple(a, 0), Tuple(0, a)):
            assert apply(G, letters, u) == G(letters, u)


@pytest.mark.parametrize("exponent", ["0", "1", "-1", "2", "-2", "3", "1/2", "-1/2", "3/2", "-2/3"])
def test_powers(exponent):
    for base in VALUES:
        assert power(base, Rational(exponent)) == base ** Rational(exponent)


def test_products_and_sums():
    rng = random.Random(1)
    for _ in range(1500):
        parts = rng.choices(VALUES, k=rng.randint(2, 4))
        assert multiply(parts) in (Mul(*parts), Mul(*Mul.make_args(Mul(*parts)))), parts
        assert add(parts) == Add(*parts), parts
