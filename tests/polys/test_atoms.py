"""Reading SymPy trees, against SymPy's `expand`."""

from math import prod
from random import Random

import pytest
from sympy import Add, I, Mul, O, Rational, expand, log, nan, oo, pi, sin, sqrt, symbols

from sympy_mpl.errors import TooLargeError
from sympy_mpl.polys.atoms import Atoms, multiplied_out
from sympy_mpl.polys.reader import Operations, read_tree

x, y = symbols("x y")


def tree(random, depth):
    if not depth:
        return random.choice([x, y, I, pi, sqrt(2), log(x), sin(y), 1 / x, Rational(-2, 3)])
    if random.random() < 0.2:
        return tree(random, depth - 1) ** random.randint(2, 3)
    return random.choice([Add, Add, Mul])(*(tree(random, depth - 1) for _ in range(2)))


@pytest.mark.parametrize("seed", range(25))
def test_random_trees(seed):
    expr, atoms = tree(Random(seed), 3), Atoms()
    assert Add(*multiplied_out(expr)) == expand(expr)
    assert expand(atoms.write(atoms.read(expr))) == expand(expr)


def test_denominators_and_arguments_stay_as_they_are():
    f = log(x * (1 + y)) / (1 + x) ** 2
    assert set(multiplied_out(f * (x + y))) == {f * x, f * y}
    assert set(multiplied_out((1 + x) ** 2 * (1 + y), 1)) == {(1 + x) ** 2, (1 + x) ** 2 * y}


def test_coefficients_stay_whole():
    atoms = Atoms()
    polynomial = atoms.read((x + y) * (log(x) + 2) + sqrt(2) * log(x) * (sqrt(2) + pi))
    k = atoms.number(log(x))
    assert x + y in atoms.exprs
    assert atoms.coefficients(polynomial, {k}) == {(k,): x + y + 2 + sqrt(2) * pi, (): 2 * (x + y)}


@pytest.mark.parametrize("power", [log(x) ** 10**9, (pi + 1) ** 101, (pi + x + y + sin(x)) ** 40])
def test_a_high_or_long_power_is_an_atom(power):
    atoms = Atoms()
    assert atoms.read(3 * power) == 3 * atoms.variable(power)


def test_too_large_a_result_is_refused():
    many = symbols("a:60")
    for expr in (Add(*many[:9]) ** 40, Mul(*(1 + a for a in many))):
        with pytest.raises(TooLargeError):
            multiplied_out(expr)


def test_factors_that_do_not_commute_keep_their_order():
    a, b = symbols("a b", commutative=False)
    expr = (a + b) ** 2 + b * a * (x + 1)
    assert expand(Add(*multiplied_out(expr))) == expand(expr)


def test_infinities_and_order_terms_do_not_cancel():
    assert Add(*multiplied_out(pi * (x * (oo + y) - x * (oo + y**2)))) is nan
    expr = pi * (y * (1 + O(x)) - y * (2 + O(x)))
    assert Add(*multiplied_out(expr)) == -pi * y + O(x)


def test_another_ring_and_each_leaf_once():
    asked = []

    def leaf(node):
        asked.append(node)
        return {x: 5, y: 7}.get(node) or int(node)

    integers = Operations(sum, prod, pow, lambda n: 1)
    assert read_tree((x + y) ** 3 * (x - 2) + y, leaf, operations=integers) == 12**3 * 3 + 7
    assert len(asked) == 3
