"""Sums of classical Li that come apart. Values are compared by mpmath's own polylog."""

from random import Random

import mpmath
import pytest
import sympy
from sympy import Add, I, Rational, Symbol, cancel, count_ops, log, oo, pi, symbols

from sympy_mpl import Li, polylog_simplify
from tests.algebra.support import seeds

x, y, a, b = symbols("x y a b")
EVERYWHERE = [Rational(n, 43) for n in (-211, -59, -13, 7, 31, 67, 199)] + [1 + I / 3, -2 - I]


def value(expr, point):
    """With each argument exact before it is rounded, so that a real one stays real."""

    def of_function(f):
        z = sympy.expand_complex(f.args[-1].subs(point)).evalf(40)._to_mpmath(130)
        number = mpmath.log(z) if isinstance(f, log) else mpmath.polylog(int(f.args[0]), z)
        return sympy.sympify(number)

    with mpmath.workdps(25):
        known = {f: of_function(f) for f in expr.atoms(Li, log)}
        return expr.xreplace(known).subs(point).evalf(25)


def assert_equal_at(result, expr, points):
    for point in points:
        assert abs(value(result - expr, point)) < 1e-16, (result, point)


def hidden_sum(rng, n):
    """At most two Li(n, ...) behind inversions, duplications and, at weight 2, reflections."""

    def argument():
        h = (rng.choice([1, -2, 3]) * x**2 + rng.randint(-2, 2) * x + 1) / (x + rng.choice([2, -3]))
        return cancel(h)

    needed, extra = rng.randint(0, 2), (rng.randint(1, 5), argument())
    terms = [extra, *((rng.choice([-3, 1, 2]), argument()) for _ in range(needed))]
    for _ in range(4):
        c, h = terms.pop(rng.randrange(len(terms)))
        moves = [[(-((-1) ** n) * c, 1 / h)], [(-c, -h), (c * Rational(2) ** (1 - n), h**2)]]
        terms += rng.choice(moves + [[(-c, 1 - h)]] * (n == 2))
    return Add(*(c * Li(n, cancel(h)) for c, h in terms)) - extra[0] * Li(n, extra[1]), needed


@seeds(2, 30)
@pytest.mark.parametrize("n", [2, 3, 4])
def test_hidden_sums_everywhere(seed, n):
    expr, needed = hidden_sum(Random(seed), n)
    result = polylog_simplify(expr, ratio=oo)
    assert len(result.atoms(Li)) <= needed
    assert_equal_at(result, expr, [{x: point} for point in EVERYWHERE])


@seeds(2, 30)
@pytest.mark.parametrize("n", [2, 3, 4])
def test_hidden_sums_near_a_point(seed, n):
    rng = Random(seed + 100)
    (expr, needed), centre = hidden_sum(rng, n), rng.choice(EVERYWHERE)
    result = polylog_simplify(expr, {x: centre}, ratio=oo)
    assert len(result.atoms(Li)) <= needed
    assert_equal_at(result, expr, [{x: centre + Rational(k, 5000)} for k in (-1, 1)])


def test_four_terms_of_the_five_term_relation_give_the_fifth():
    u, v = x**3 + x, (y**3 + 1) / 5
    expr = Li(2, u / (1 - v)) + Li(2, v / (1 - u)) - Li(2, u) - Li(2, v)
    result = polylog_simplify(expr, {x: Rational(1, 7), y: Rational(1, 3)}, ratio=oo)
    assert len(result.atoms(Li)) == 1
    assert_equal_at(result, expr, [{x: Rational(1, 6) + I / 50, y: Rational(1, 4)}])


def test_landens_equation_at_weight_three_with_a_cubic_argument():
    z = x**3 + x
    expr = Li(3, z) + Li(3, 1 - z) + Li(3, 1 - 1 / z)
    result = polylog_simplify(expr, {x: Rational(1, 3)}, ratio=oo)
    assert not result.has(Li) and result.has(sympy.zeta(3))
    assert_equal_at(result, expr, [{x: Rational(1, 4)}, {x: Rational(1, 3) + I / 20}])


def test_an_identity_with_its_logarithms_vanishes_at_the_default_ratio():
    z = (x**3 + x + 1) / 5
    landen = Li(2, z) + Li(2, z / (z - 1)) + log(1 - z) ** 2 / 2
    assert polylog_simplify(landen, {x: Rational(1, 2)}) == 0
    p = Symbol("p", positive=True)
    z = p**3 + p + 1
    assert polylog_simplify(Li(2, -z) + Li(2, -1 / z) + log(z) ** 2 / 2) == -(pi**2) / 6


def test_each_symbolic_coefficient_has_its_own_sum():
    z = x**3 + x + 1
    expr = (a + b) * Li(2, z) + a * Li(2, 1 - z) + 2 * b * Li(2, 1 / z)
    result = polylog_simplify(expr, ratio=oo)
    assert len(result.atoms(Li)) == 1
    assert_equal_at(result, expr, [{x: point, a: 2, b: 7} for point in EVERYWHERE])


def test_the_ratio_limits_the_length():
    expr = Li(4, x) + Li(4, 1 / x)
    assert polylog_simplify(expr) == polylog_simplify(expr, ratio=2) == expr
    fewest = polylog_simplify(expr, ratio=oo)
    assert not fewest.has(Li) and count_ops(fewest) > 2 * count_ops(expr)
    assert polylog_simplify(expr, ratio=float("inf")) == fewest
    assert polylog_simplify(expr, ratio=count_ops(fewest) / count_ops(expr) + 0.1) == fewest


def test_a_point_where_an_argument_is_singular():
    expr = Li(2, x**3 + x) + Li(2, (x**3 + x) / (x**3 + x - 1))
    result = polylog_simplify(expr, {x: 0}, ratio=oo)
    assert_equal_at(result, expr, [{x: Rational(k, 9)} for k in (-1, 1)])


@pytest.mark.parametrize("ratio", [0, -1, x, "2", I, sympy.nan])
def test_a_ratio_must_be_a_positive_number(ratio):
    with pytest.raises(ValueError, match="ratio must be"):
        polylog_simplify(Li(2, x), ratio=ratio)
