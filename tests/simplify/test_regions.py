"""The points that stand for the regions between cuts."""

from itertools import pairwise, product

import pytest
from sympy import I, Poly, Rational, Symbol, im, log, oo, pi, re, sign, sqrt, symbols

from sympy_mpl import G, Li
from sympy_mpl.simplify.regions import _between_roots, region_points

x, y = symbols("x y")
r, s = symbols("r s", real=True)
p, q = symbols("p q", positive=True)
n = Symbol("n", negative=True)
TINY = Rational(1, 10**30)


def assert_each_interval_has_a_value(values, ends):
    for low, high in pairwise(ends):
        assert any(low < value < high for value in values), (low, high, values)
    assert all(ends[0] < value < ends[-1] and value not in ends for value in values)


@pytest.mark.parametrize(
    ("functions", "symbol", "ends"),
    [
        ([Li(2, r)], r, [-oo, 0, 1, oo]),
        ([Li(2, p), log(3 - p)], p, [0, 1, 3, oo]),
        ([Li(2, -n / 2)], n, [-oo, -2, 0]),
        ([G([2, -3], r)], r, [-oo, -3, 0, 2, oo]),
        ([Li(2, r**2 / 2)], r, [-oo, -sqrt(2), 0, sqrt(2), oo]),
        ([Li(2, pi * p)], p, [0, 1 / pi, oo]),
        ([Li(2, p), Li(2, p - TINY)], p, [0, TINY, 1, 1 + TINY, oo]),
        ([log((p - 1) ** 2 - 2 * TINY**2)], p, [0, 1 - sqrt(2) * TINY, 1 + sqrt(2) * TINY, oo]),
        ([log(p**2 - 2 * sqrt(2) * p + 2)], p, [0, sqrt(2), oo]),
    ],
    ids=str,
)
def test_one_real_symbol(functions, symbol, ends):
    values = [point[symbol] for point in region_points(functions, [symbol])]
    assert_each_interval_has_a_value(values, ends)


def test_complex_roots_next_to_the_axis_divide_nothing():
    assert len(_between_roots([Poly(r, r), Poly((r - 1) ** 2 + TINY**2, r)])) == 2


def test_two_symbols_reach_every_possible_choice_of_signs():
    points = region_points([Li(2, p), Li(2, q), Li(2, p + q), log(p - q)], [p, q])

    def signs(a, b):
        return tuple(sign(gap) for gap in (a - 1, b - 1, a + b - 1, a - b))

    grid = product(*([Rational(k, 7) + shift for k in range(15)] for shift in (TINY, 3 * TINY)))
    assert {signs(point[p], point[q]) for point in points} == {signs(a, b) for a, b in grid}


def test_a_complex_symbol_has_the_quadrants_and_the_cuts():
    values = [point[x] for point in region_points([Li(2, x), log(1 + x**2)], [x])]
    assert {(sign(re(z)), sign(im(z))) for z in values} == set(product((-1, 0, 1), repeat=2)) - {
        (0, 0)
    }
    assert_each_interval_has_a_value([z for z in values if z.is_real], [-oo, 0, 1, oo])
    assert_each_interval_has_a_value([im(z) for z in values if not re(z)], [-oo, -1, 0, 1, oo])


def test_the_place_where_a_complex_argument_crosses_its_cut_is_a_region():
    assert {r: 2} in region_points([Li(2, 3 + I * (r - 2))], [r])


@pytest.mark.parametrize(
    ("functions", "variables"),
    [
        ([Li(2, x * y)], [x, y]),
        ([Li(2, x + I)], [x]),
        ([Li(2, sqrt(p))], [p]),
        ([Li(2, r + I * s)], [r, s]),
        ([Li(2, p**30 + p)], [p]),
    ],
    ids=str,
)
def test_regions_that_cannot_be_listed(functions, variables):
    assert region_points(functions, variables) is None
