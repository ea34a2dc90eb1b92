import random

import pytest
import sympy
from sympy import I, Rational, log, pi, symbols

from sympy_mpl import G, Li, evalf_many, fibration_basis
from tests.algebra.test_fibration_basis import POOLS, random_function

x, y, a = symbols("x y a")
half, third = Rational(1, 2), Rational(1, 3)


def check(expr, variables, at, *nearby):
    result = fibration_basis(expr, variables, at=at)
    for point in (at, *nearby):
        want, got = evalf_many([expr, result], 20, subs=point)
        assert abs(got - want) <= (1 + abs(want)) / 10**17, (expr, at, result)
    return result


@pytest.mark.parametrize("name", POOLS)
@pytest.mark.parametrize("count", [3, pytest.param(100, marks=pytest.mark.slow)])
def test_random_functions_keep_their_values_anywhere(name, count):
    rng = random.Random(f"{name} {count}")
    variables, pool = POOLS[name]
    for k in range(count):
        height = [0, Rational(1, 10**9), Rational(1, 97)][k % 3]
        at = {
            v: Rational(rng.randint(-600, 800), 211 + 12 * j) + I * height * rng.randint(-99, 99)
            for j, v in enumerate(variables)
        }
        check(random_function(rng, pool, rng.randint(1, 3)), variables, at)


@pytest.mark.parametrize(
    ("expr", "variables", "at"),
    [
        (log(x - y + 3), [x, y], {x: 1, y: 3}),
        (log(x - y + 3), [x], {x: 1, y: 3}),
        (Li(2, x + y + 1), [x, y], {x: 3, y: -1}),
        (log(x + y - x * y), [x], {x: 3, y: 1}),
        (G([y, 1], 1 / x), [x], {x: -3, y: 1}),
    ],
)
def test_a_point_where_only_the_basis_is_singular_is_refused(expr, variables, at):
    with pytest.raises(ValueError, match="singular point"):
        fibration_basis(expr, variables, at=at)
    for step in third, -third:
        check(expr, variables, {**at, y: at[y] + step})


def test_a_parameter_may_be_one_where_nothing_is_singular():
    check(log(x + a) * Li(2, -x / a), [x], {x: 3, a: 1}, {x: 3, a: 2}, {x: 3, a: half})


def test_the_result_holds_in_the_whole_region():
    result = check(log(x - y), [x, y], {x: half, y: third}, {x: 7, y: 2}, {x: half, y: 0.01})
    assert result == log(y) + G([y], x) - I * pi
    expr = Li([2, 1], [x, y / x]) * Li(2, 1 - x)
    assert fibration_basis(expr, [x, y], at={x: 1e-3, y: 0.1}) == fibration_basis(expr, [x, y])


def test_an_identity_holds_only_in_its_own_region():
    inversion = Li(2, x) + Li(2, 1 / x) + log(-x) ** 2 / 2 + pi**2 / 6
    assert fibration_basis(inversion, [x], at={x: 3}) == 0
    assert fibration_basis(inversion, [x], at={x: -2}) == 0
    assert check(inversion, [x], {x: half}) != 0


@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize(
    ("expr", "real"),
    [(Li(2, x), {x: 3}), (log(x) * Li(3, 1 - x), {x: -2}), (Li(2, a * x) * log(-a), {x: 1, a: 2})],
    ids=str,
)
def test_a_small_imaginary_part_picks_the_side(expr, real, side):
    last = list(real)[-1]
    at = real | {last: real[last] + side * I / 10**20}
    result = check(expr, [x], at)
    if last == x:
        want, got = evalf_many([expr], subs=at) + evalf_many([result], subs=real)
        assert complex(got) == pytest.approx(complex(want), rel=1e-13)


def test_regular_points_with_special_values():
    check(log(a - x), [x, a], {x: 1, a: 2}, {x: 1, a: 3})
    check(log(x - 1) * log(x), [x], {x: 2})
    check(G([x, 2, x], [1, 1, -1], 1), [x], {x: half})


@pytest.mark.parametrize(
    ("at", "error", "message"),
    [
        ({x: half}, ValueError, "must give the variable y a value"),
        ({x: 0, y: 1}, ValueError, "other than 0"),
        ({x: half, y: third}, ValueError, "must give a value to a"),
        ({x: half, y: half, a: 1}, ValueError, "singular point"),
        ({x: a, y: 1}, ValueError, "finite number"),
        ([half, third], TypeError, "give the point"),
    ],
)
def test_bad_points(at, error, message):
    with pytest.raises(error, match=message):
        fibration_basis(log(x - a * y), [x, y], at=at)


@pytest.mark.parametrize("n", [7, 8, 12])
def test_a_high_power_winds_as_its_variable_passes_by_zero(n):
    t = sympy.Symbol("t")
    point = {t: sympy.Rational(-3, 7)}
    result = fibration_basis(sympy.log(t**n), [t], point)
    assert result == n * sympy.log(t) - 2 * (n // 2) * sympy.I * sympy.pi
