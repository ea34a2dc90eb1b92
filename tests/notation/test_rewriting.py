"""Each rewritten form has the value of the function it came from."""

import random
from functools import cache
from itertools import product

import mpmath
import pytest
import sympy
from sympy import I, Integral, Piecewise, Rational, Sum, expand_func, log, pi, polylog, symbols

from sympy_mpl import G, H, Li, S, zeta

from ..comparing import assert_close
from ..functions.samples import ARGUMENTS, HALF, random_function, value

x, y, a, b, n = symbols("x y a b n")
OURS = {G, H, Li, S, zeta}


def kinds(expr):
    return {type(f) for f in expr.atoms(sympy.Function)} & OURS


@pytest.mark.parametrize("seed", range(50))
def test_between_notations(seed):
    function = random_function(seed, x)
    for point in random.Random(seed).sample(ARGUMENTS, 2):
        want = function.evalf(30, subs={x: point})
        held = random_function(seed, point)
        for rule in (G, Li, H, S, polylog):
            assert_close(value(function.rewrite(rule), {x: point}), want)
            assert_close(value(held.rewrite(rule)), want)


def test_forms():
    assert Li(2, x).rewrite(G) == -G([0, 1], x)
    assert Li([2, 1], [x, y]).rewrite(G) == G([0, 1 / x, 1 / (x * y)], 1)
    assert G([0, a, b], x).rewrite(Li) == Li([2, 1], [x / a, a / b])
    assert H([2, 0], x).rewrite(Li) == log(x) * Li(2, x) - 2 * Li(3, x)
    assert G([0, a, -a], x).rewrite(H) == -H([2, -1], x / a)
    assert Li([3, 1], [x, 1]).rewrite(S) == S(2, 2, x)
    assert S(2, 2, x).rewrite(H) == H([3, 1], x, evaluate=False)
    assert zeta([5, 3]).rewrite(Li) == Li([5, 3], [1, 1], evaluate=False)
    assert Li(n, x).rewrite(polylog) == polylog(n, x)
    assert polylog(3, x).replace(polylog, Li) == Li(3, x)


def test_no_form():
    below = G([1, 2], [-1, 1], x)
    for function, rule in ((G([1, 2], x), H), (H([1, -1], x), S), (below, Li), (below, polylog)):
        assert function.rewrite(rule) == function
    assert H([1, -1], x).rewrite(sympy.Li) == H([1, -1], x)
    assert expand_func(G([1, 2, 3], x)) == G([1, 2, 3], x)


@cache
def generic_weight_two():
    return sympy.lambdify((a, b, y), expand_func(G([a, b], y)), "mpmath")


def check_weight_two(letters, end):
    for signs in ([], [[1, -1]], [[-1, 1]], [[-1, -1]]):
        function = G(letters, *signs, end)
        if function.is_finite:
            lowered = expand_func(function)
            assert not kinds(lowered)
            assert_close(value(lowered), function.evalf(30))
            if not signs and 0 not in letters and letters[0] != letters[1] != end:
                with mpmath.workdps(30):
                    numbers = [mpmath.mpmathify(sympy.N(z, 30)) for z in (*letters, end)]
                    assert_close(sympy.sympify(generic_weight_two()(*numbers)), value(function))


POINTS = [0, 1, 2, -1, I, 1 + I, HALF - I]
WEIGHT_TWO = list(product(product(POINTS, repeat=2), (3, 2, Rational(3, 2), -2, 2 * I, 2 + 2 * I)))


@pytest.mark.parametrize(("letters", "end"), WEIGHT_TWO[6::17], ids=str)
def test_weight_two(letters, end):
    check_weight_two(letters, end)


@pytest.mark.slow
@pytest.mark.parametrize(("letters", "end"), WEIGHT_TWO, ids=str)
def test_weight_two_at_length(letters, end):
    check_weight_two(letters, end)


@pytest.mark.parametrize(
    "function",
    [
        H([1, -1], x),
        H([-1, 1], x),
        H([-3, 0, 0], x),
        G([1, 2], x),
        Li([1, 1], [x, 2]),
        G([I] * 3, x),
    ],
    ids=str,
)
def test_expand_func_holds_everywhere(function):
    lowered = expand_func(function)
    assert not kinds(lowered)
    for point in ARGUMENTS:
        assert_close(value(lowered, {x: point}), value(function, {x: point}))


def test_expand_func_of_constants():
    assert expand_func(G([1, 0], 1)) == pi**2 / 6
    assert expand_func(zeta([1, 1], [-1, 1])) == log(2) ** 2 / 2
    above = G([0, 0, 1], [1, 1, -1], 3)
    assert_close(value(expand_func(above)), -sympy.conjugate(value(Li(3, 3))))


@pytest.mark.parametrize(
    "function", [Li(3, x), S(1, 2, x), H([-1, 1, 0], x), Li([1, 2], [x, 2]), G([2, I], x)], ids=str
)
def test_sum(function):
    rewritten = function.rewrite(Sum)
    assert isinstance(rewritten, Piecewise)
    inside = rewritten.subs(x, Rational(1, 50))
    assert inside.has(Sum) and not kinds(inside)

    def truncated(term, *limits):
        *inner, (k, first, last) = limits
        body = Sum(term, *inner) if inner else term
        indices = range(first, min(last, 18) + 1)
        return sympy.Add(*(body.subs(k, j).replace(Sum, truncated) for j in indices))

    assert_close(value(inside.replace(Sum, truncated)), value(function, {x: Rational(1, 50)}))
    assert not rewritten.subs(x, 3).has(Sum)


def test_sum_of_constants():
    assert isinstance(zeta([5, 3], [-1, 1]).rewrite(Sum), Sum)
    assert Li(2, 3).rewrite(Sum) == Li(2, 3)


@pytest.mark.parametrize(
    "function",
    [Li(3, I), S(2, 2, -3), H([-1, 1, 0], HALF), G([I, 2], -1), G([0, -1], 2), zeta([3, 2])],
    ids=str,
)
def test_integral(function):
    factor, integral = function.rewrite(Integral).as_coeff_Mul()
    t, start, stop = integral.limits[0]
    found = mpmath.quad(lambda s: integral.function.evalf(subs={t: s}), [start, stop])
    assert_close(factor * found, function, 1e-12)


def test_no_integral_through_a_pole():
    assert G([1, 2], 3).rewrite(Integral) == G([1, 2], 3)
    rewritten = G([1, 2], x).rewrite(Integral)
    assert rewritten.subs(x, 3) == G([1, 2], 3)
    assert isinstance(rewritten.subs(x, HALF), Integral)


N = sympy.Symbol("n", integer=True, positive=True)


@pytest.mark.parametrize(
    ("function", "target"),
    [
        (Li(N, x), H),
        (Li(N + 1, x), S),
        (Li([N + 1, 1], [x, 1]), S),
        (Li([N, 2], [x, 1]), H),
        (S(N, 2, x), Li),
        (S(N, 3, x), H),
        (H([2, N], x), Li),
        (zeta([N + 1, 2], [-1, 1]), Li),
        (zeta([N + 1, 2], [-1, 1]), H),
    ],
    ids=str,
)
def test_symbolic_indices_change_notation(function, target):
    rewritten = function.rewrite(target)
    assert isinstance(rewritten, target)
    for point in (HALF, 3, -3):
        assert_close(
            value(rewritten.subs(N, 2), {x: point}), value(function.subs(N, 2), {x: point})
        )


def test_symbolic_indices_without_such_a_form():
    assert Li(N, x).rewrite(S) == Li(N, x)
    assert Li([N, 1], [x, 2]).rewrite(H) == Li([N, 1], [x, 2])
    assert H([-N, 1], x).rewrite(S) == H([-N, 1], x)
