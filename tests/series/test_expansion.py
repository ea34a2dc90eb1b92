"""Series and limits, against closed forms and against values beside the point."""

import random

import pytest
import sympy
from sympy import (
    I,
    O,
    PoleError,
    Rational,
    Symbol,
    exp,
    limit,
    log,
    oo,
    pi,
    polylog,
    sin,
    sqrt,
    symbols,
)

from sympy_mpl import G, H, Li, S, zeta

from ..comparing import assert_close
from ..functions.samples import HALF, LETTERS, random_function, value

x, y, a, b, n = symbols("x y a b n")
THIRD = Rational(1, 3)
STEP = Rational(1, 10**12)


def assert_expands(function, centre=0, side="+", point=None):
    """The series to order 3 is off by less than any of its terms could be."""
    series = function.series(x, centre, 3, side)
    assert series.getO() is not None
    centre = sympy.S(centre).subs(point or {})
    if centre.is_infinite:
        near = sympy.sign(centre) / STEP
    else:
        near = centre + (STEP if side == "+" else -STEP)
    near = {**(point or {}), x: near}
    assert_close(value(series.removeO(), near, 45), value(function, near, 45), 1e-29)


def test_known_series():
    assert Li(2, x).series(x, 0, 4) == x + x**2 / 4 + x**3 / 9 + O(x**4)
    assert Li(n, x).series(x, 0, 4) == x + x**2 / 2**n + x**3 / 3**n + O(x**4)
    assert S(1, 2, x).series(x, 0, 4) == x**2 / 4 + x**3 / 6 + O(x**4)
    assert Li([2, 1], [x, y]).series(x, 0, 3) == x**2 * y / 4 + O(x**3)
    assert G([a, b], x).series(x, 0, 3) == x**2 / (2 * a * b) + O(x**3)
    assert H([1, 0], x).series(x, 0, 2) == x * (log(x) - 1) + O(x**2 * log(x))
    assert Li(2, 1 - x).series(x, 0, 2) == pi**2 / 6 + x * (log(x) - 1) + O(x**2 * log(x))
    assert Li(2, -x).series(x, oo, 2) == -(pi**2) / 6 - log(1 / x) ** 2 / 2 + 1 / x + O(
        x**-2, (x, oo)
    )


def test_order_50_against_the_nested_sum():
    indices, signs = (1, 2, 1, 2), (1, 1, -1, 1)
    sums = [1] * 50
    for index, sign in zip(indices[::-1], signs[::-1]):
        terms = [0] + [Rational(sign**k, k**index) * sums[k] for k in range(1, 50)]
        sums = [sum(terms[:k]) for k in range(50)]
    series = H([1, 2, -1, -2], x).series(x, 0, 50)
    assert series == sympy.Add(*(c * x**k for k, c in enumerate(terms))) + O(x**50)


def check_argument(seed):
    rng = random.Random(-seed)
    centre = rng.choice([*LETTERS, 3, -2, 2 * I, oo, oo, -oo])
    if centre in (oo, -oo):
        argument = rng.choice((x, 2 * x + 1, I * x, x + I, x - I, (1 + I) * x))
        assert_expands(random_function(seed, argument), centre)
    else:
        step = rng.choice((x, x, I * x, 2 * x + I * x**2, x - I * x**2, (1 + I) * x))
        assert_expands(random_function(seed, centre + step), 0, rng.choice("+-"))


@pytest.mark.parametrize("seed", range(80))
def test_series_in_the_argument(seed):
    check_argument(seed)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(80, 800))
def test_series_in_the_argument_at_length(seed):
    check_argument(seed)


def check_letters(seed):
    rng = random.Random(seed)
    steps = (0, 0, x, -x, 2 * x, I * x, -I * x, x**2)
    letters = [rng.choice(LETTERS) + rng.choice(steps) for _ in range(rng.randint(1, 3))]
    if seed % 4 == 0:
        letters[rng.randrange(len(letters))] = rng.choice((1, -2, I)) / x
    end = rng.choice((1, 1, 2, -1, 3, I)) + rng.choice(steps[:4]) + (3 * x if seed % 3 else 0)
    if letters[0] == end or not sympy.Tuple(*letters, end).has(x):
        end += 5 * x
    signs = [[rng.choice((1, -1))] * len(letters)] if seed % 2 else []
    assert_expands(G(letters, *signs, end, evaluate=False), 0, rng.choice("+-"))


@pytest.mark.parametrize("seed", range(50))
def test_series_in_the_letters(seed):
    check_letters(seed)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(50, 600))
def test_series_in_the_letters_at_length(seed):
    check_letters(seed)


@pytest.mark.parametrize("side", "+-")
@pytest.mark.parametrize(
    ("function", "centre"),
    [
        (H([1, -1, 0], x), 1),
        (H([-1, 1, 0], x), -1),
        (G([1, 0, 1], [1, 1, -1], x), 1),
        (G([1, 2, 1], [-1, 1, 1], x), 3),
        (G([I, 2 * I], [-1, -1], 3 * I + x), 0),
        (G([I + x * I**2], [-1], 2 * I - 2 * x), 0),
        (Li(3, exp(x)), 0),
        (Li(2, 3 * exp(I * x)), 0),
        (Li(2, 3 * exp(x)), 0),
        (Li(2, Li(2, x)), 0),
        (H([1, 0], sin(x)), 0),
        (S(2, 2, sqrt(1 - x)), 0),
        (Li(2, 1 - sqrt(x)), 0),
        (Li(2, x * log(x)), 0),
        (Li([1, 2], [3, x]), Rational(1, 3)),
        (Li([1, 1], [HALF, x]), 1),
        (Li([2, 1], [x, 1 / x]), 2),
        (G([1 - x, 1 - 2 * x], 1), 0),
        (G([3, x, 2 * x], 1), 0),
        (G([x, x**2], 1), 0),
        (Li([1, 1], [1 - x, 1 - 2 * x]), 0),
        (H([1, -1, 1, 0], x), oo),
        (G([sqrt(x), x], 1), 0),
        (G([sin(x), x, 0], [-1, 1, 1], 2), 0),
        (G([exp(-x), sqrt(1 - x)], 1), 0),
        (G([I * x, 0], 1 + x), 0),
        (G([x, 1, 0], -2), 0),
        (G([HALF + I * x, HALF - I * x], 1), 0),
    ],
    ids=str,
)
def test_chosen_points(function, centre, side):
    assert_expands(function, centre, side)


@pytest.mark.parametrize("point", [{a: 2, b: 3}, {a: HALF, b: -2}, {a: I, b: 1 - I}], ids=str)
@pytest.mark.parametrize(
    ("function", "centre"),
    [
        (G([a, b], x), 0),
        (G([a, b], x), 5),
        (G([a, b], x), a),
        (G([a, b], x), oo),
        (G([a, b], [-1, 1], x), -oo),
        (G([a, 0], [-1, 1], x), a),
        (G([0, a], x), oo),
        (G([a, x], 4), a),
        (G([1, x], b), 0),
        (Li([2, 1], [a, x]), 0),
    ],
    ids=str,
)
def test_parameters(function, centre, point):
    assert_expands(function, centre, "+", point)


def test_symbolic_order_about_a_regular_point():
    assert_expands(Li(n, x), HALF, "-", {n: 3})


@pytest.mark.parametrize(
    "expr",
    [
        H([1, 0], x) / x,
        Li(2, 1 - x) / (1 - x),
        Li(2, x) * H([-1, 1], x) / x**3,
        1 / H([1, -1], x),
        exp(Li(2, x)),
        sqrt(1 + S(1, 2, x)),
    ],
    ids=str,
)
def test_inside_expressions(expr):
    series = expr.series(x, 0, 3).removeO()
    assert_close(value(series, {x: STEP}, 80) - value(expr, {x: STEP}, 80), 0, 1e-30)


def test_leading_terms():
    assert S(2, 3, x).leadterm(x) == (Rational(1, 54), 3)
    assert H([1, 0], x).leadterm(x) == (log(x) - 1, 1)
    assert Li(2, 1 - x).leadterm(x) == (pi**2 / 6, 0)
    assert (Li(2, x) - x).as_leading_term(x) == x**2 / 4
    assert Li([1, 1], [x**3, x]).leadterm(x) == (HALF, 7)
    assert next(Li(2, x).lseries(x)) == x


@pytest.mark.parametrize(
    ("expr", "point", "side", "want"),
    [
        (Li(2, x), 1, "+-", pi**2 / 6),
        (Li(2, x), oo, "-", -oo),
        (Li(3, x), -oo, "+", -oo),
        (Li(2, -x) + log(x) ** 2 / 2, oo, "-", -(pi**2) / 6),
        (Li(4, -exp(x)) / x**4, oo, "-", -Rational(1, 24)),
        (Li(2, exp(-x)) * exp(x), oo, "-", 1),
        ((Li(2, x) - x) / x**2, 0, "+-", Rational(1, 4)),
        ((Li(2, x) - pi**2 / 6) / ((1 - x) * log(1 - x)), 1, "-", 1),
        (H([1, -1], x), 1, "-", oo),
        (H([1, -1], x) / log(1 - x), 1, "-", -log(2)),
        (H([1, 0], x) / x, 0, "+", -oo),
        (G([a, b], x), y, "+", G([a, b], y)),
        (G([x, 2 * x], 1) / log(x) ** 2, 0, "+", HALF),
        (Li([2, 1], [x, y]) / x**2, 0, "+", y / 4),
        (Li([5, 3], [x, 1]), 1, "-", zeta([5, 3])),
        (Li(n, x), HALF, "+", Li(n, HALF)),
    ],
    ids=str,
)
def test_limits(expr, point, side, want):
    assert limit(expr, x, point, side) == want


@pytest.mark.parametrize(
    ("expr", "point", "want"),
    [
        ((G([2], x) + log(2)) / (x - 1), 1, -1),
        ((G([1, 0], x) - pi**2 / 6) / (x - 1), 1, 1),
        (G([1, 2], x) + log(2) * log(1 - x), 1, -(pi**2) / 12),
        ((H([3, 2], x) + 11 * zeta(5) / 2 - 3 * zeta(2) * zeta(3)) / (x - 1), 1, pi**4 / 120),
        ((G([0, 1], x) + Li(2, THIRD)) / (x - THIRD), THIRD, 3 * log(2 * THIRD)),
        (Li(2, x) - polylog(2, THIRD), THIRD, 0),
    ],
    ids=str,
)
def test_limit_where_two_spellings_of_a_constant_cancel(expr, point, want):
    assert_close(value(limit(expr, x, point, "-")), value(sympy.S(want)))


HIDDEN = Li(2, THIRD + x) - polylog(2, THIRD)
DUPLICATION = Li(2, x) + Li(2, -x) - Li(2, x**2) / 2


SLOPE = 3 * log(Rational(3, 2))


@pytest.mark.parametrize(
    "hidden",
    [
        HIDDEN,
        -G([0, 1], THIRD + x) - Li(2, THIRD),
        Li(2, THIRD + x) + G([0, 3], 1),
        Li(2, THIRD + x) + polylog(2, 2 * THIRD) - pi**2 / 6 + log(3) * (log(3) - log(2)),
    ],
    ids=str,
)
@pytest.mark.parametrize(
    ("outer", "want"),
    [
        (lambda h: h / x, SLOPE),
        (lambda h: (h / x).expand(), SLOPE),
        (lambda h: x / h, 1 / SLOPE),
        (lambda h: sin(h) / x, SLOPE),
        (lambda h: x / sympy.tan(h), 1 / SLOPE),
        (lambda h: log(1 + h) / x, SLOPE),
        (lambda h: (exp(h) - 1) / x, SLOPE),
        (lambda h: (1 - sympy.cos(h)) / x**2, SLOPE**2 / 2),
        (lambda h: exp(h / x), exp(SLOPE)),
        (lambda h: log(h) - log(x), log(SLOPE)),
        (lambda h: (x * h + Li(2, x) - x - x**2 / 4).expand() / x**2, SLOPE),
    ],
)
def test_limit_where_a_constant_is_written_in_another_way(hidden, outer, want):
    assert_close(value(limit(outer(hidden), x, 0)), value(want))


def test_an_outer_function_that_sympy_turns_into_logarithms():
    assert_close(value(limit(sympy.atan(HIDDEN) / x, x, 0)), value(SLOPE))


@pytest.mark.slow
def test_a_zero_that_sympy_hides_again():
    # It does not multiply I into a constant of several terms.
    hidden = Li(2, THIRD + x) + polylog(2, 2 * THIRD) - pi**2 / 6 + log(3) * (log(3) - log(2))
    with pytest.raises(NotImplementedError, match="appears to be zero"):
        limit(sympy.atan(hidden) / x, x, 0)


def test_infinite_limits_where_a_constant_is_written_in_another_way():
    assert limit((Li(2, THIRD + x) + 1) / HIDDEN, x, 0) == oo
    assert limit(log(HIDDEN), x, 0) == -oo


SHUFFLE = G([a, b], 1 + x) + G([b, a], 1 + x) - G([a], 1) * G([b], 1)


@pytest.mark.parametrize("expr", [SHUFFLE / x, sin(SHUFFLE) / x, DUPLICATION / x], ids=str)
def test_limit_does_not_rely_on_a_hidden_zero(expr):
    with pytest.raises(NotImplementedError, match="appears to be zero"):
        limit(expr, x, 0)


def test_series_with_a_hidden_zero():
    assert (DUPLICATION / x).series(x, 0, 4) == O(x**4)
    assert_close(value((HIDDEN / x).series(x, 0, 1).coeff(x, 0)), value(SLOPE))
    assert_close(value((1 / HIDDEN).series(x, 0, 1).coeff(x, -1)), value(1 / SLOPE))
    coefficient, power = HIDDEN.leadterm(x)
    assert power == 1
    assert_close(value(coefficient), value(SLOPE))
    with pytest.raises(PoleError, match="appears to be zero"):
        (1 / SHUFFLE).series(x, 0, 1)
    with pytest.raises(PoleError, match="appears to be zero"):
        SHUFFLE.leadterm(x)


def test_letters_that_are_equal_in_two_spellings():
    c = Symbol("c", positive=True)
    p, q = sqrt(2) + sqrt(3), sqrt(5 + 2 * sqrt(6))
    want = log(1 - 1 / p) / (p - 1)
    assert_close(value(G([c * p, c * q], x).diff(c), {c: 1, x: 1}), value(want))
    same = G([c * p, 0], c * p - x).series(x, 0, 1).removeO()
    found = G([c * p, 0], c * q - x).series(x, 0, 1).removeO()
    assert found.has(log(x))
    assert_close(value(found, {c: 2, x: STEP}), value(same, {c: 2, x: STEP}))
    slope = G([sin(c) ** 2, 1 - sympy.cos(c) ** 2], x).diff(c)
    assert_close(
        value(slope, {c: 1, x: HALF}),
        value((log(1 - x / sin(c) ** 2) ** 2 / 2).diff(c), {c: 1, x: HALF}),
    )


@pytest.mark.parametrize("part", [sympy.re, sympy.im])
@pytest.mark.parametrize(("step", "centre"), [(1, HALF), (1, 3), (1, 1), (I, 2), (-I, 0)], ids=str)
def test_series_of_a_real_or_imaginary_part(part, step, centre):
    t = Symbol("t", real=True)
    function = Li(2, t) if step == 1 else H([1, -1], 3 + step * t)
    series = part(function).series(t, centre, 3).removeO()
    assert not series.has(sympy.Subs, sympy.Derivative)
    near = {t: centre + STEP}
    assert_close(value(series, near, 45) - part(value(function, near, 45)), 0, 1e-29)


def test_a_small_coefficient_is_not_zero():
    assert (HIDDEN + Rational(1, 10**150)).leadterm(x)[1] == 0


@pytest.mark.slow
def test_limit_of_a_difference_at_infinity():
    # Both grow as log(x)**5 / 120.
    difference = H([-1, -1, 1, 0, 1], -x) - H([-1, 1, -1, 0, 1], -x)
    assert limit(difference / log(x) ** 5, x, oo) == 0


@pytest.mark.parametrize(("side", "sign"), [("+", 1), ("-", -1)])
def test_limits_onto_a_cut(side, sign):
    found = limit(Li(2, 3 + I * x), x, 0, side)
    assert_close(sympy.im(value(found)), sign * pi * log(3))
    assert_close(value(limit(sympy.im(Li(2, 3 + I * x)), x, 0, side)), sign * pi * log(3))
    found = limit(H([1, 0], -HALF + I * x), x, 0, side)
    assert_close(sympy.im(value(found)), -sign * pi * log(Rational(3, 2)))


@pytest.mark.parametrize(
    ("function", "cause"),
    [
        (H([2, 1], exp(1 / x)), "rational powers"),
        (Li(2, 3 + a * x), "side"),
        (Li(2, Symbol("r", real=True) + a * x), "side"),
        (G([1, 1], [1, -1], 1 + x), "pinch"),
        (G([1, 1], [1, -1], 2 + x), "pinch"),
        (H([n, 1], x), "index"),
        (Li(n, 1 - x), "index"),
        (Li(x + 2, HALF), "index"),
    ],
    ids=str,
)
def test_no_expansion(function, cause):
    with pytest.raises(PoleError, match=cause):
        function.series(x, 0, 2)


@pytest.mark.parametrize("argument", [3 + a * x, 3 + I * x**pi], ids=str)
def test_limit_does_not_guess_a_side(argument):
    with pytest.raises(NotImplementedError):
        limit(Li(2, argument), x, 0)


def test_order_limit():
    with pytest.raises(ValueError, match="order"):
        Li(2, x).series(x, 0, 10**9)
