"""Evaluator against evalf on the same doubles."""

import pickle
import sys
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import mpmath
import numpy as np
import pytest
import sympy
from sympy import I, Rational, log, sqrt

from sympy_mpl import Evaluator, G, H, Li, S, evalf_many, zeta
from tests.comparing import assert_close
from tests.fast.checks import ROOT, compile_kernels

setup_module = compile_kernels
x, y = sympy.symbols("x y")
ROOTS = [(1 - sqrt(1 - y**2)) / y, y + sqrt(y**2 - 1), y - sqrt(y**2 - 1)]
AMPLITUDE = [
    *(G([a, b, 0], x) for a in (*ROOTS, y**2) for b in (1, 1 / y, ROOTS[0])),
    *(G([0, y, 1 / y], y), G([1, 0, 0, 0], x), G([x, 1, x], [1, 1, -1], 2)),
    log(y - x) * Li(2, x / y) + sqrt(x - 2) * H([1, -1], x) ** 2 / (1 + x) - zeta([5, 3]),
    S(2, 2, 1 - x * y) + sympy.polylog(3, y) + Li([1, 2], [x, y]) * Li(1, x),
]


def exact(exprs, *arrays):
    points = [
        {s: Rational(z.real) + I * Rational(z.imag) for s, z in zip((x, y), map(complex, p))}
        for p in zip(*arrays)
    ]
    return np.array([list(map(complex, evalf_many(exprs, 20, subs))) for subs in points]).T


def check(exprs, xs, ys, tolerance=1e-12):
    evaluator, want = Evaluator([x, y], exprs), exact(exprs, xs, ys)
    values, errors = evaluator.with_errors(xs, ys)
    assert_close(values, want, tolerance)
    assert np.array_equal(values, evaluator(xs, ys), equal_nan=True)
    finite = np.isfinite(want)
    assert np.all(abs(values - want)[finite] <= errors[finite])
    assert np.all(errors[finite] <= 100 * tolerance * abs(want[finite]) + 1e-300)
    assert np.all(errors[~finite] == np.inf)
    return values, want


def test_random_points():
    values, want = check(AMPLITUDE, *np.random.default_rng(0).random((2, 12)))
    assert np.median(abs(values / want - 1)) < 1e-15
    check(AMPLITUDE, [-2.5, 3, 0.3 + 2j, 1.5 - 1e-30j], [0.4, -1.7, 1 - 1j, 0.8 + 1e-30j])


def test_letters_that_doubles_would_spoil():
    check(AMPLITUDE[:15], [0.3, 0.49, 0.7**2, 0.3], [1e-7, 0.7, 0.7, 1 - 1e-13])
    check([G([y**2], x), G([x / 2 - I * y**2], x)], [1], [1e-200])
    third = Rational(1, 3)
    check([G([third, 2], x), G([1 / y, 2], x), G([2, 1 / y], x)], [1 / 3, 2, 0.1], [3, 0.5, 10])
    # Which side of the path a letter is on, or whether it pinches, is lost in rounding.
    exprs = [
        G([third - I * (sqrt(1 + y**2) - 1), 2], x),
        G([x / 3, 2], x),
        G([third, y / 3], [1, -1], 1),
    ]
    check(exprs, [1, 0.3 + 0.7j, 2], [1e-12, 1, 1 + 1e-15])
    check(
        [G([2, sqrt(x**2)], x), Li([1, 1], [y, x]), G([2, G([3, 3], x)], y)], [0.3, 0.7], [0, 0.4]
    )


@pytest.mark.parametrize(
    "name",
    [
        "exp",
        "log",
        "sin",
        "cos",
        "tan",
        "sinh",
        "cosh",
        "tanh",
        "asin",
        "acos",
        "atan",
        "asinh",
        "acosh",
        "atanh",
        "re",
        "im",
        "conjugate",
        "Abs",
        "sqrt",
        "cbrt",
        "gamma",
    ],
)
def test_surrounding_functions_keep_sympys_branches(name):
    function = getattr(sympy, name)
    xs = [0.3, -0.3, 2.5, -2.5, 2.5j, -2.5j, 1 + 2j, -1 - 2j]
    check([function(x), function(x / 3 * y), G([function(x)], 7), x**y], xs, [2.5] * len(xs))
    evaluator = Evaluator(x, function(x))
    assert evaluator(complex(-2.5, -0.0)) == evaluator(-2.5)


def test_algebraic_expressions_redone():
    exprs = [
        sqrt(x),
        sqrt(x / 3 - y) ** -3,
        (1 - sqrt(1 - x**2 / 10**20)) / y,
        1 / (x - 1),
        sqrt(x**2) - x,
    ]
    xs = [2, -2, 1, 3j, -3j, 1 + 2j, -1 + 1e-40j, -1 - 2j, 3 - 1e-40j]
    values = Evaluator([x, y], exprs, rtol=1e-30)(xs, 0.75)
    want = exact(exprs, xs, [0.75] * len(xs))
    resolved = ~(abs(want) < 1e-90)
    assert_close(values[resolved], want[resolved], 3e-16)
    assert np.all(abs(values[~resolved]) < 1e-90)


def test_log_of_one_plus_a_small_number():
    assert_close(Evaluator(x, Li(1, x))([1e-30, 1e-9j]), [1e-30, 1e-9j - 5e-19], 1e-15)


def test_shapes():
    one, many = Evaluator([x, y], G([y, 2], x)), Evaluator([x, y], [G([y, 2], x), 3, y])
    assert type(one(0.5, 3)) is np.complex128
    assert one(np.ones((2, 1)), [3, 4, 5]).shape == (2, 3)
    values = many(np.ones((2, 1)), [3, 4, 5])
    assert values.shape == (3, 2, 3) and values.dtype == np.complex128
    assert np.all(values[1] == 3) and np.all(values[2] == [3, 4, 5])
    assert many([], 1).shape == (3, 0)
    assert Evaluator(x, [])([1, 2]).shape == (0, 2)
    assert Evaluator(x, sympy.Matrix([x, 2 * x]))(1).tolist() == [1, 2]
    assert_close(Evaluator([], zeta([3, 1]))(), np.pi**4 / 360)


def test_a_function_may_stand_alone_twice_and_inside_others():
    f, g = G([y, 2], x), Li(2, x)
    check([f * g, f, g, f, sympy.polylog(2, x)], [0.3, 4], [3, 3])
    check([f, f * g, f], [0.3, 4], [3, 3])


def test_bad_points_leave_the_rest_alone():
    evaluator = Evaluator([x, y], [G([y, 2], x), G([-1, 2], x), sympy.exp(-y)])
    values = evaluator([0.5, np.nan, 0.5, 0.5, 0.5], [3, 3, np.inf, 0.5, 3])
    assert np.isfinite(values).tolist() == [[1, 0, 0, 0, 1], [1, 0, 1, 1, 1], [1, 1, 0, 1, 1]]
    assert np.array_equal(values[:, 0], evaluator(0.5, 3)) and np.array_equal(
        values[:, 0], values[:, 4]
    )


def test_rtol_redoes_just_what_cancels():
    expr, xs = Li(2, x) - x - x**2 / 4, np.array([0.5, 1e-7, 0.9, np.nan])
    want = exact([expr], xs[:3])[0]
    rough, errors = Evaluator(x, expr).with_errors(xs)
    assert np.all(abs(rough[:3] - want) <= errors[:3]) and errors[1] > 1e-3 * abs(want[1])
    careful = Evaluator(x, expr, rtol=1e-10)
    values, errors = careful.with_errors(xs)
    assert_close(values, [*want, np.nan], 1e-13)
    assert errors[1] < 1e-15 * abs(want[1])
    assert values[0] == rough[0] and values[2] == rough[2]
    assert np.array_equal(careful(xs), values, equal_nan=True)


def test_rtol_on_an_identity():
    zero = G([2], x) * G([3], x) - G([2, 3], x) - G([3, 2], x)
    value, error = Evaluator(x, zero, rtol=1e-10).with_errors(0.7)
    assert abs(value) <= error < 1e-50


def test_an_undecided_branch_has_no_finite_estimate():
    expr = log(-1 - I * (sqrt(1 + x**2) - 1))
    assert Evaluator(x, expr).with_errors(1e-12)[1] == np.inf
    assert_close(Evaluator(x, expr, rtol=1e-10)(1e-12), -np.pi * 1j)


def test_memory_does_not_grow_with_the_points():
    evaluator, extra = Evaluator([x, y], x * G([2 + y, 3], x)), []
    evaluator(0.5, 0.5)
    for side in (300, 900):
        grid = np.linspace(0.1, 1, side)
        tracemalloc.start()
        size = evaluator(grid[:, None], grid).nbytes
        extra.append(tracemalloc.get_traced_memory()[1] - size)
        tracemalloc.stop()
    assert extra[1] < 2 * extra[0]


def test_threads_and_blocks_change_no_value():
    evaluator = Evaluator([x, y], AMPLITUDE)
    xs, ys = np.random.default_rng(1).random((2, 6000))
    with mpmath.workprec(77), ThreadPoolExecutor(3) as pool:
        pieces = list(pool.map(evaluator, np.split(xs, 12), np.split(ys, 12)))
        assert mpmath.mp.prec == 77
    assert np.array_equal(np.hstack(pieces), evaluator(xs, ys))


def test_pickle():
    for exprs in (Li(2, x) - x, [Li(2, x) - x]):
        evaluator = Evaluator(x, exprs, rtol=1e-12)
        copy = pickle.loads(pickle.dumps(evaluator))
        assert np.array_equal(copy([1e-9, 3]), evaluator([1e-9, 3]))


def test_progress(capsys, monkeypatch):
    Evaluator(x, Li(2, x), progress=True)(np.zeros(25))
    assert "25/25" in capsys.readouterr().err
    monkeypatch.setitem(sys.modules, "tqdm", None)
    with pytest.raises(ImportError, match="pip install tqdm"):
        Evaluator(x, x, progress=True)


@pytest.mark.parametrize(
    "call, error, message",
    [
        (lambda: Evaluator(x, G([y], x)), ValueError, "not in args: y"),
        (lambda: Evaluator(sympy.Symbol("x", real=True), x), ValueError, "assumptions"),
        (lambda: Evaluator(x, sympy.Function("f")(x)), ValueError, "undefined.*: f"),
        (lambda: Evaluator([x, x], x), ValueError, "repeat"),
        (lambda: Evaluator("x", x), TypeError, "list of Symbols"),
        (lambda: Evaluator({x, y}, x), TypeError, "list of Symbols"),
        (lambda: Evaluator(x, "x + 1"), TypeError, "SymPy expressions.* str"),
        (lambda: Evaluator(x, {x, 2}), TypeError, "order"),
        (lambda: Evaluator(x, x, rtol=0), ValueError, "rtol"),
        (lambda: Evaluator(x, x, rtol=float("nan")), ValueError, "rtol"),
        (lambda: Evaluator([x, y], x)(1), TypeError, "2 in all, not 1"),
        (lambda: Evaluator([x, y], x)([1, 2], [1, 2, 3]), ValueError, "cannot be broadcast"),
        (lambda: Evaluator(x, x)(None), TypeError, "must be a number"),
        (lambda: Evaluator(x, x)(y), TypeError, "must be a number"),
    ],
)
def test_bad_input(call, error, message):
    with pytest.raises(error, match=message):
        call()


def test_monte_carlo_example(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "examples")
    from monte_carlo import EXACT, integrate

    mean, error = integrate(50_000)
    assert abs(mean - EXACT) < 4 * error < 0.01


def test_dask_example(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "examples")
    import dask_cluster

    evaluator = Evaluator([x, y], dask_cluster.FUNCTIONS)
    xs, ys = np.random.default_rng(0).random((2, 100))
    here = evaluator(xs, ys)
    with dask_cluster.local_cluster() as cluster, dask_cluster.Client(cluster) as client:
        values = dask_cluster.evaluate_on_cluster(client, evaluator, xs, ys)
    assert np.array_equal(values, here)
    assert_close(values[:, :2], exact(dask_cluster.FUNCTIONS, xs[:2], ys[:2]))


@pytest.mark.parametrize(
    ("expr", "points"),
    [
        (sympy.exp(-x) * x**100 * Li(2, -x), [740, 800]),
        (10**200 * x**2 * Li(2, x), [1e-160, 1e-165]),
        (sympy.exp(y) / (x**2 - y * x), [1.2e154, 1e-300]),
        (10**200 * Li(2, x) / x**3, [1e105, 1e110]),
    ],
)
def test_the_estimate_covers_underflow(expr, points):
    want = exact([expr], points, [3, 3])[0]
    values, errors = Evaluator([x, y], expr).with_errors(points, 3)
    assert np.all(abs(values - want) <= errors)
    assert_close(Evaluator([x, y], expr, rtol=1e-10)(points, 3), want, 1e-10)


def test_an_imaginary_part_that_rounds_to_zero_picks_no_side():
    # G([1, 2], 3) is negative, but the imaginary parts of its steps only cancel.
    exprs = [log(G([1, 2], [sign, sign], x)) for sign in (1, -1)]
    points = [3 + 1e-18j, 3 - 1e-18j]
    values, errors = Evaluator(x, exprs).with_errors(points)
    assert np.all(abs(values - exact(exprs, points, points)) <= errors)
    assert 0 < Evaluator(x, log(Li(2, x))).with_errors(-2)[1] < 1e-13


def test_a_letter_stays_equal_to_itself_when_it_is_refined():
    # The neighbour 1 makes only the copy of 1 + y on the other side too coarse.
    pinched = G([1, 1 + y, 1 + y], [-1, 1, -1], x)
    at_the_end = G([1 + y, 1], [1, 1], 1 + y, evaluate=False)
    assert not np.isfinite(Evaluator([x, y], [pinched, at_the_end])(2, 1e-9)).any()
    check([G([1, 1 + y, 0, 1 + y], [-1, 1, 1, -1], x), G([0, 1 + y, 1], 1 + y)], [2], [1e-9])


def test_an_infinite_argument_of_a_multiple_li_is_no_zero_letter():
    exprs = [Li([2, 1], [1 / x, y]), Li([1, 1], [y, 1 / x]), Li([1, 2], [1 / x, x * y])]
    assert not np.isfinite(Evaluator([x, y], exprs)(0, 0.25)).any()
    check([*exprs, G([x, 3], y)], [0, 0.5], [0.25, 0.25])


def test_an_end_point_that_rounds_to_one():
    assert not np.isfinite(Evaluator(x, G([1 + x, 0], 1 + x))(1e-30))
    assert_close(Evaluator(x, G([1 + x, 0], 1 + x))(0), float(sympy.pi**2 / 6), 1e-15)
    check([G([x, x], 1 / y), G([x], 1 + (1 - y) ** 2)], [0, 0], [1 - 1e-12, 1 + 1e-7])


def test_a_real_constant_stays_real_and_a_tiny_part_still_picks_the_branch():
    t = sympy.Symbol("t")
    real = G([I, 2], 1) + G([-I, 2], 1) - 5
    below = real - I / 10**60
    plain, logarithm, root = Evaluator([t], [real, log(t * below), sqrt(below)])(1.0)
    assert plain.imag == 0
    assert plain.real == pytest.approx(2 * complex(G([I, 2], 1).evalf()).real - 5, rel=1e-15)
    assert logarithm.imag == pytest.approx(-np.pi, rel=1e-15)
    assert root.imag == pytest.approx(-np.sqrt(-plain.real), rel=1e-15)


def test_an_order_term_is_refused():
    with pytest.raises(ValueError, match=r"order term O\(x\*\*3\) has no value"):
        Evaluator(x, Li(2, x).series(x, 0, 3))


def test_a_value_whose_side_of_a_jump_stays_open_is_nan():
    zero = Li(2, x) + Li(2, 1 - x) + log(x) * log(1 - x) - sympy.pi**2 / 6
    exprs = [5 + sympy.floor(zero) / 1000, sympy.asin(2 + I * zero), sympy.erf(zero)]
    values = Evaluator(x, exprs, rtol=1e-10)(0.25)
    assert np.isnan(values[:2]).all() and values[2] == 0


@pytest.mark.parametrize("count", [1, 100])
def test_a_rounded_constant_makes_no_pole_and_no_branch_point(count):
    gap = -1.2246467991473532e-16  # of the double from pi
    f = Evaluator(x, [sqrt(x - sympy.pi), 1 / (x - sympy.pi), log(x - sympy.pi)])
    want = [1j * (-gap) ** 0.5, 1 / gap, np.log(gap + 0j)]
    assert f(np.full(count, np.pi))[:, -1] == pytest.approx(want, rel=1e-12, abs=0)


def test_huge_arguments():
    points = np.array([1e10, 1e16, 1e20, 1e200])
    f = Evaluator(x, [G([-3], sympy.cos(x)), log(x**2)])
    want = [np.log1p(np.cos(points) / 3), 2 * np.log(points)]
    assert f(points) == pytest.approx(np.array(want), rel=1e-12, abs=0)
