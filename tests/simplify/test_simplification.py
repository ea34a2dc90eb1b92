"""polylog_simplify: identities give 0, values stay, and nothing grows."""

from random import Random

import pytest
import sympy
from sympy import Add, Eq, I, Integral, Matrix, Rational, count_ops, exp, log, pi, polylog, sqrt

from sympy_mpl import (
    G,
    H,
    Li,
    S,
    evalf_many,
    fibration_basis,
    lyndon_basis,
    polylog_simplify,
    shuffle_expand,
    stuffle_expand,
    zeta,
)
from tests.algebra.support import POINTS, assert_equal_at, random_function, seeds

a, b, x, y = sympy.symbols("a b x y")
p, q = sympy.symbols("p q", positive=True)
n, r = sympy.Symbol("n", negative=True), sympy.Symbol("r", real=True)
R = Rational


def euler(z):
    return Li(2, z) + Li(2, 1 - z) + log(z) * log(1 - z) - pi**2 / 6


def landen(z):
    """Zero unless z > 1."""
    return Li(2, z) + Li(2, z / (z - 1)) + log(1 - z) ** 2 / 2


def inversion(z):
    """Zero unless -1 < z < 0."""
    return Li(2, -z) + Li(2, -1 / z) + log(z) ** 2 / 2 + pi**2 / 6


def abel(u, v):
    dilogarithms = Li(2, u / (1 - v)) + Li(2, v / (1 - u)) - Li(2, u) - Li(2, v)
    return Li(2, u * v / (1 - u) / (1 - v)) - dilogarithms + log(1 - u) * log(1 - v)


def expanded_less(product, expand):
    return product - expand(product)


@pytest.mark.parametrize(
    "zero",
    [
        G([0, 1], x) + Li(2, x),
        Li(3, x) - polylog(3, x),
        Li(a, x) - polylog(a, x),
        H([1, -1], x) + G([1, -1], x),
        Li([1, 1], [x / a, a / b]) - G([a, b], x),
        Li(2, x) * (1 / (1 - x) + x / (x - 1) - 1),
        0.5 * Li(2, x) + 0.5 * G([0, 1], x),
        expanded_less(G([a, 0], x) * G([b, 1], x) / (1 + y), shuffle_expand),
        expanded_less(Li(2, x) * Li([1, 2], [y, a]), stuffle_expand),
        expanded_less(Li(2, x) * Li(3, y) * Li(2, a), stuffle_expand),
        expanded_less(Li(2, x) * Li(3, y), stuffle_expand)
        + expanded_less(G([a], x) * G([b, 1], x), shuffle_expand),
        shuffle_expand(Li(2, x) * Li(2, -x)) - stuffle_expand(Li(2, x) * Li(2, -x)),
        Li(3, x * y) + Li(3, -x * y) - Li(3, x**2 * y**2) / 4,
        euler(x) + x * euler(1 / y),
        euler(x * y),
        euler(sqrt(x)),
        euler(x**1000000),
        euler(x) * Li([a, 2], [x, y]),
        Li(R(3, 2), x) + Li(R(3, 2), -x) - Li(R(3, 2), x**2) / sqrt(2),
        Li(-2, x) - x * (1 + x) / (1 - x) ** 3,
        Li(2, 0.3 * x) + G([0, 1], 0.3 * x),
        landen(n),
        inversion(p / q),
        abel(-p, -q),
        S(1, 2, x) - sympy.expand_func(S(1, 2, x)),
        log(1 - x**2) - log(1 - x) - log(1 + x),
        log(p * q) - log(p) - log(q),
        zeta([2, 3]) + zeta([3, 2]) + zeta(5) - zeta(2) * zeta(3),
        euler(R(1, 3)),
        Li(2, R(1, 3)) - Li(2, R(1, 9)) / 6 - pi**2 / 18 + log(3) ** 2 / 6,
        x * log(sqrt(2) - 1) + x * log(sqrt(2) + 1),
    ],
    ids=lambda zero: str(zero)[:40],
)
def test_an_identity_gives_zero(zero):
    assert polylog_simplify(zero) == 0


@pytest.mark.parametrize(
    ("expr", "point"),
    [
        (landen(x), {x: 3}),
        (landen(p), {p: 3}),
        (inversion(x), {x: R(-1, 3)}),
        (inversion(r), {r: R(-1, 3)}),
        (abel(p, q), {p: 2, q: 3}),
        (abel(x, y), {x: 2, y: 3}),
        (log(x * y) - log(x) - log(y), {x: -2, y: -3}),
        (log(x**2) - 2 * log(x), {x: -2 + I}),
        (G([1], [1], p) - G([1], [-1], p), {p: 3}),
        (log(2 + I * r) + log(-2 - I * r) - 2 * log(2 + I * r) - I * pi, {r: 1}),
    ],
)
def test_what_holds_only_in_a_region_is_not_used(expr, point):
    assert abs(expr.subs(point).evalf()) > 0.01
    assert_equal_at(expr, polylog_simplify(expr), point)


@pytest.mark.parametrize(
    ("expr", "simple"),
    [
        (G([0, 1], x), -Li(2, x)),
        (pi**2 / 6 - G([1, 0], x), Li(2, 1 - x)),
        (G([a], x) * G([b], x) - G([a, b], x), G([b, a], x)),
        (stuffle_expand(Li(2, x) * Li(3, y)), Li(2, x) * Li(3, y)),
        (Li(2, x) / (1 - x) + x * G([0, 1], x) / (1 - x), Li(2, x)),
        (euler(x) + Li(2, 1 / x), Li(2, 1 / x)),
        (euler(x) + Li(2, x * y), Li(2, x * y)),
        (euler(x) + Li(2, x**3 + x + 1), Li(2, x**3 + x + 1)),
        (euler(x) + sympy.O(x**3), sympy.O(x**3)),
        (a * Li(3, x) - b * G([0, 0, 1], x), (a + b) * Li(3, x)),
        (exp(euler(x) + y) / (1 + euler(y)), exp(y)),
        (Eq(euler(x) + y, 1), Eq(y, 1)),
        ([euler(x), Matrix([euler(y), y])], [0, Matrix([0, y])]),
        (x + 1, x + 1),
    ],
    ids=str,
)
def test_simple_forms(expr, simple):
    assert polylog_simplify(expr) == simple


@pytest.mark.parametrize("power", [R(-1, 2), R(1, 2), R(3, 2), R(-1, 3), R(2, 3)])
def test_a_common_argument_may_be_any_power(power):
    z = p**power
    expr = Li(2, -z) + Li(2, -1 / z) + log(z)
    simple = polylog_simplify(expr)
    assert not simple.has(Li)
    assert_equal_at(log(z) - log(z) ** 2 / 2 - pi**2 / 6, simple, {p: 4}, {p: R(1, 5)})


@pytest.mark.parametrize("turn", [1, pytest.param(-1, marks=pytest.mark.slow)])
def test_a_number_that_sympy_takes_for_real_keeps_its_side(turn):
    c = (-2) ** (1 + turn * pi / 10**20) - 1  # just below or above -3
    value = -3 - turn * I / 10**19
    for build in (
        lambda c: log(c * p) - log(p),
        lambda c: inversion(c * sqrt(p)) + log(c * sqrt(p)),
        lambda c: G([1, 0], c * p) + G([0, 1], c * p) - G([1], c * p) * log(p),
    ):
        expected = complex(build(value).subs(p, 2))
        for rewrite in (polylog_simplify, lyndon_basis):
            in_G = rewrite(build(c)).replace(log, lambda z: G([0], z, evaluate=False))
            assert abs(complex(evalf_many(in_G, subs={p: 2})) - expected) < 1e-12


LETTERS = sympy.symbols("c:16")


@pytest.mark.parametrize(
    "product",
    [
        G(LETTERS[:8], y) * G(LETTERS[8:], y),
        G(LETTERS[:4], y) * G(LETTERS[4:8], y) * G(LETTERS[8:12], y),
        Li([1] * 8, LETTERS[:8]) * Li([2] * 8, LETTERS[8:]),
        G([*range(2, 10)], 1 - y) * G([*range(10, 18)], 1 / y),
    ],
    ids=["two G", "three G", "Li", "other arguments"],
)
def test_a_huge_product_is_not_multiplied_out(product):
    assert polylog_simplify(product + Li(2, 1 - x)) == product + Li(2, 1 - x)
    assert polylog_simplify(product + euler(x)) == product


def test_a_fibration_basis_is_undone():
    expr = Li(3, 1 - x) + log(x) * Li(2, (1 - x) / (1 + x))
    assert polylog_simplify(fibration_basis(expr, [x])) == expr


def random_sum(rng, z):
    arguments = rng.sample([z, z, -z, 1 - z, 1 / z, z**2, z / (z - 1), (1 - z) / (1 + z)], 3)
    terms = [rng.choice([euler, landen, inversion])(rng.choice(arguments))]
    for _ in range(2):
        u, weight = rng.choice(arguments), rng.choice([1, 2])
        product = random_function(rng, u, weight) * random_function(rng, u, 3 - weight)
        terms += [rng.choice([1, z, R(2, 3)]) * product, -shuffle_expand(product)]
    return Add(*terms)


@seeds(3, 90)
def test_random_sums_keep_their_values_on_and_off_the_cuts(seed):
    z = (x, p, r)[seed % 3]
    expr = random_sum(Random(seed), z)
    simple = polylog_simplify(expr)
    assert count_ops(simple) <= count_ops(expr) + 1 or len(str(simple)) <= len(str(expr))
    places = [v for v in POINTS if z is x or (v.is_positive if z is p else v.is_real)]
    assert_equal_at(expr, simple, *({z: place} for place in places))


@pytest.mark.parametrize(
    ("zero", "at"),
    [
        (landen(x), {x: R(1, 3)}),
        (landen(x), {x: 3 + 1e-20j}),
        (inversion(x), {x: 2}),
        (inversion(x), {x: -3}),
        (abel(x, y), {x: 0.2, y: 0.3}),
        (euler(x + y) + landen(x / y), {x: -2, y: 1 + I}),
        (landen(sqrt(x)), {x: R(1, 3)}),
        (log(x - y) - log(y - x) + I * pi, {x: R(1, 2), y: R(1, 3)}),
    ],
)
def test_an_identity_in_the_region_of_the_point_gives_zero(zero, at):
    assert polylog_simplify(zero, at) == 0


@seeds(4, 60)
def test_random_sums_keep_their_values_around_the_point(seed):
    rng = Random(seed)
    expr, place = random_sum(rng, x), rng.choice(POINTS)
    simple = polylog_simplify(expr, at={x: place})
    assert count_ops(simple) < count_ops(expr)
    assert_equal_at(expr, simple, {x: place}, {x: place * R(98, 97)})


@pytest.mark.parametrize(
    ("function", "at"),
    [
        (y * G([1, 2, 3], x), {x: R(5, 2)}),
        (G([a, b, 0], x), {a: 2, b: -1 + I, x: 3}),
        (H([1, -1, 0, 1], x), {x: R(-5, 2)}),
        (G([2, 3, 5], 1), {}),
    ],
)
def test_one_function_with_a_point_becomes_classical(function, at):
    classical = polylog_simplify(function, at)
    assert not classical.has(G, H, S)
    assert all(f.args[0] in (2, 3, 4, (2, 2)) for f in classical.atoms(Li))
    assert_equal_at(function, classical, {y: 2, **at})
    assert not polylog_simplify(function).has(Li)


def test_sympys_own_verbs():
    assert sympy.simplify(G([0, 1], x) + Li(2, x)) == 0
    assert sympy.simplify(G([0, a], x)) == -Li(2, x / a)
    assert sympy.simplify(zeta([2, 1], [-1, 1]) - zeta(3) / 8) == 0
    assert Li(2, x).equals(polylog(2, x)) is True
    assert Li(2, x).equals(Li(2, x) - euler(x)) is True
    assert Li(2, x).equals(Li(2, x) - landen(x)) is False
    assert Li(2, x).equals(Li(2, y)) is False
    assert Li(2, x).equals(sympy.Function("f")(x)) is None
    assert sympy.im(Li(2, 3)) == -pi * log(3)
    assert sympy.re(Li(2, 2)) == pi**2 / 4
    assert polylog_simplify(sympy.im(polylog(3, 1 + p))) == -pi * log(1 + p) ** 2 / 2


@pytest.mark.parametrize("root", [sympy.exp(2 * pi * sympy.I / 3), (-1) ** sympy.Rational(2, 3)])
def test_distribution_with_any_spelling_of_the_root(root):
    total = Li(3, x) + Li(3, root * x) + Li(3, root**2 * x)
    assert polylog_simplify(total - Li(3, x**3) / 9) == 0
    assert polylog_simplify(total - Li(3, x**3) / 8) != 0
    assert polylog_simplify(Li(2, root * x) - Li(2, x * (sympy.sqrt(3) * sympy.I - 1) / 2)) == 0


def test_an_expanded_number_has_zeta_for_eta():
    expanded = sympy.expand_func(H([-1, 1, 0], -2))
    assert not expanded.has(sympy.dirichlet_eta, H, Li)
    assert abs(complex(expanded) - complex(H([-1, 1, 0], -2))) < 1e-12


def test_a_long_sum_cancels():
    rng = Random(0)
    words = (rng.choices([0, 1, -1, y], k=4) for _ in range(150))
    expr = Add(*(rng.randint(1, 99) * G(w[:2], x) * G(w[2:], x) for w in words))
    assert polylog_simplify(expr - shuffle_expand(expr) + Li(4, y)) == Li(4, y)


def test_the_point_does_not_reach_into_an_integral():
    integral = Integral(landen(x), (x, 0, 5))
    assert polylog_simplify(integral, at={x: R(1, 3)}) == integral


@pytest.mark.parametrize(
    ("at", "error"),
    [([1], TypeError), ({"x": 1}, TypeError), ({x: y}, ValueError), ({p: -1}, ValueError)],
)
def test_a_bad_point_is_refused(at, error):
    with pytest.raises(error, match="at|Symbol"):
        polylog_simplify(Li(2, x), at=at)
