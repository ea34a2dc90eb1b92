"""What an Evaluator does around its functions: shapes, masks, given values, rescues and cfunc."""

import ctypes
import gc
import itertools
import warnings
from concurrent.futures import ThreadPoolExecutor

import mpmath
import numpy as np
import pytest
import sympy
from sympy import Eq, I, Piecewise, Rational, besselj, exp, gamma, log, sqrt

from sympy_mpl import Evaluator, G, H, Li, parse
from sympy_mpl.evaluation.arrays import blockwise, given, precise
from tests.comparing import assert_close
from tests.evaluation.test_evaluator import AMPLITUDE, check, exact, x, y
from tests.fast.checks import compile_kernels

setup_module = compile_kernels
pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture
def slow_calls(monkeypatch):
    """The point of each call of arbitrary precision."""
    calls = []

    def counted(program, nodes, point, bits):
        calls.append(point)
        return precise.precise_values(program, nodes, point, bits)

    for module in blockwise, given:
        monkeypatch.setattr(module, "precise_values", counted)
    return calls


def test_dicts_and_nested_lists_give_a_row_for_each_entry():
    exprs = parse("{a -> {x, {2 x, 3}}, b -> PolyLog[2, x]}", "mathematica")
    assert_close(Evaluator(x, exprs)(1), [1, 2, 3, np.pi**2 / 6], 1e-15)
    assert Evaluator(x, [[x], [x, 2]])([1, 2]).shape == (3, 2)


def test_masks_are_kept():
    xs = np.ma.array([0.5, 1e300, -1, 7], mask=[0, 1, 0, 1])
    ys = np.ma.array([[3], [4]], mask=[[0], [1]])
    for expr in Li(2, x), G([y, 2], x), Li([1, 2], [x, 1 / y]), x * H([1, -1], x):
        for function in sympy.lambdify([x, y], expr), Evaluator([x, y], expr):
            values = function(xs, 3)
            assert values.mask.tolist() == [0, 1, 0, 1]
            assert_close(values.mean(), exact([expr], [0.5, -1], [3, 3]).mean())
            assert function(np.ma.masked, 3) is np.ma.masked
    assert sympy.lambdify(x, Li(2, x))(xs).dtype == float
    assert Evaluator(x, Li(2, x))([xs, xs]).mask.tolist() == [[0, 1, 0, 1]] * 2
    values, errors = Evaluator([x, y], [G([y, 2], x), y]).with_errors(xs, ys)
    assert values.mask.tolist() == errors.mask.tolist() == [[[0, 1, 0, 1], [1, 1, 1, 1]]] * 2


def test_gamma_runs_on_arrays(slow_calls):
    xs = [0.5, 1, 7.25, 170.5, -0.5, -3 + 1e-9, -100.3, 1e-100, 2 + 3j, -2.5 - 40j, 0.5 + 100j]
    check([gamma(x), gamma(1 + x / 3) * y, sympy.factorial(x)], xs, [2] * len(xs), 1e-15)
    assert slow_calls == []
    values = Evaluator(x, gamma(x))([0, -3, 172, -200.5, -0.5 + 300j, 1e8])
    assert_close(values, [np.nan, np.nan, np.nan, 0, complex(mpmath.gamma(-0.5 + 300j)), np.nan])


def test_piecewise_runs_on_arrays(slow_calls):
    exprs = [
        Piecewise((log(x), x > 0), (Li(2, x), x >= -y), (1, True)),
        Piecewise((1 / x, sympy.Ne(x, 0) & (x < y)), (y, Eq(x, y) | (x**2 <= y / 4)), (x, True)),
        G([Piecewise((2, x < 1), (3 + y, True)), 1], x),
    ]
    check(exprs, [0, 0.5, -0.25, -0.5, -3, 2, 0.25], [0.5, 0.5, 0.5, 0.5, 1, 3, 0.25])
    assert slow_calls == []
    # Doubles would take the wrong piece at the first two points, and double-doubles at the third.
    step = Evaluator([x, y], Piecewise((1, x / 3 + y**2 > Rational(1, 3)), (0, x > -1)))
    assert_close(step([1, 1, 1, -2, 1j], [0, 1e-9, 1e-30, 0, 0]), [0, 1, 1, np.nan, np.nan])


def test_a_condition_may_guard_another():
    guarded = Piecewise((1, (x > 0) & (log(x) > 1)), (2, (x < 0) | (log(x) > 0)), (3, True))
    assert_close(Evaluator(x, guarded)([-1, 0.5, 2, 5]), [2, 3, 2, 1])


def test_an_open_branch_and_a_huge_constant_are_redone():
    evaluator = Evaluator([x, y], log((x * y) ** y))
    for xs in 0.5, 0.5, [0.5] * 3:
        assert np.all(abs(evaluator(xs, -1) - complex(np.log(2), np.pi)) < 1e-15)
    for huge in 10**400, exp(1000):
        want = exact([huge * Li(2, -x) / x**2], [1e200], [0])[0]
        assert_close(Evaluator(x, huge * Li(2, -x) / x**2)([1e200]), want)


def test_an_overflow_on_the_way_does_no_harm():
    values = Evaluator(x, [1 / (exp(x) + 1), sympy.tanh(x), x ** Rational(1, 3)])([0, 720, 1000])
    assert_close(values[0], [0.5, float(mpmath.exp(-720)), 0], 1e-9)
    assert_close(values[1:], [[0, 1, 1], [0, 720 ** (1 / 3), 10]], 1e-15)


def test_what_does_not_vary_is_computed_once(slow_calls):
    exprs = [besselj(1, y) ** 2 * H([2, 1, -1], x), gamma(1 + y) * G([2, 3], y) * x + y, y**2]
    exprs += [G([G([2, 3], y), sqrt(y)], x), G([y / 3], y + I), G([y, 1], x)]
    evaluator, xs = Evaluator([x, y], exprs), np.linspace(0.01, 0.9, 2500)
    values = evaluator(xs, 0.1)
    assert len(slow_calls) == 1
    assert_close(values[:, ::800], exact(exprs, xs[::800], [0.1] * 4))
    assert np.array_equal(values[:, -3:], evaluator(xs[-3:], 0.1))
    # A steady value that needs a rescue gets it at every point.
    check([x * G([y / 3, 2], y)], [1, 2], [1 + 3j] * 2)
    steady = Evaluator([x, y], x * G([y / 3, 2], y))(np.ones(70), 1 + 3j)
    assert_close(steady, np.full(70, exact([G([y / 3, 2], y)], [1], [1 + 3j])[0, 0]))


def test_functions_that_are_only_outputs():
    exprs = [G([y / 3, 2], y), G([2, 3], y), G([y, 1], x), G([y, 1], x), G([x * 1e-300, 2], x), x]
    evaluator, xs = Evaluator([x, y], exprs), np.linspace(0.5, 1.5, 70)
    want = exact(exprs, xs[::23], [1 + 3j] * 4)
    values, errors = evaluator.with_errors(xs, 1 + 3j)
    assert_close(values[:, ::23], want)
    assert np.all(abs(values[:, ::23] - want) <= errors[:, ::23]) and np.all(errors < 1e-10)
    assert np.array_equal(evaluator(xs, 1 + 3j), values)


def test_what_goes_point_by_point_warns_once_by_name():
    evaluator = Evaluator([x, y], besselj(0, x) * G([sympy.erf(x), 2], y))
    with pytest.warns(RuntimeWarning, match="besselj, erf point by point") as caught:
        values = evaluator([0.5, np.nan, 1], 3)
        evaluator([0.5, 2], 3)
    assert len(caught) == 1 and caught[0].filename == __file__
    want = exact([besselj(0, x) * G([sympy.erf(x), 2], y)], [0.5, 1], [3, 3])[0]
    assert_close(values, [want[0], np.nan, want[1]])


def test_a_failing_point_ends_no_call():
    class fragile(sympy.Function):
        def _eval_evalf(self, prec):
            if not self.args[0].is_positive:
                raise RuntimeError
            return (5000 / self.args[0])._eval_evalf(prec)

    evaluator = Evaluator(x, [fragile(x), Li(2, exp(I * sympy.pi * x)), sympy.Max(x, 1)])
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        values = evaluator([1, 0, 4097, 1j])
    assert_close(values[0], [5000, np.nan, 5000 / 4097, np.nan])
    assert_close(values[1, :3], np.array([-1, 2, -1]) * np.pi**2 / 12)
    assert_close(values[2], [1, 1, 4097, np.nan])


def test_li_of_any_order(slow_calls):
    half = Rational(1, 2)
    exprs = [
        Li(3 * half, -exp(x)),
        sympy.polylog(half, exp(-(x**2))),
        Li(-2, x / 3) * y,
        Li(2.5, x),
    ]
    evaluator, xs = Evaluator([x, y], exprs), [0.3, -2, 1e-5, 2.5, 0.5 + 1j]
    slow_calls.clear()
    values, errors = evaluator.with_errors(xs, 2)
    assert slow_calls == []
    want = exact(exprs, xs, [2] * 5)
    assert_close(values, want)
    assert np.all(abs(values - want) <= errors)
    assert_close(Evaluator(x, Li(-5, x))([-1e15, 1]), [-9.99999999999968e-16, np.nan])
    assert_close(
        Evaluator(x, Li(half, x / 3))([3, 3 + 1e-15]),
        [np.nan, exact([Li(half, x / 3)], [3 + 1e-15], [0])[0, 0]],
    )


def test_exp_polar():
    primitive = sympy.integrate(log(1 + x) / x, x)
    assert primitive.has(sympy.exp_polar)
    assert_close(Evaluator(x, primitive)([1, 1 / 3]), [np.pi**2 / 12, 0.309033126487808], 1e-14)


def test_rescues_stop_at_double_doubles(slow_calls):
    xs, ys = np.random.default_rng(0).random((2, 9))
    values, errors = Evaluator([x, y], AMPLITUDE, rtol=1e-20).with_errors(xs, ys)
    want = exact(AMPLITUDE, xs, ys)
    assert np.all(abs(values - want) <= 2.3e-16 * abs(want)) and np.all(errors < 2e-16 * abs(want))
    assert slow_calls == []
    remainder = Li(2, x) - x - x**2 / 4
    assert_close(
        Evaluator(x, remainder, rtol=1e-10)([1e-6, 1e-30]), exact([remainder], [1e-6, 1e-30])[0]
    )
    assert slow_calls == [[1e-30]]


def test_one_point_gives_the_bits_of_an_array():
    letters = [0, 1, -1, y, 1 / y, I * y, -I * y, 2, y / 2, 1 + y]
    exprs = [G([*pair, a], x) for pair in itertools.product(letters, repeat=2) for a in (0, y)]
    xs, ys = np.array([[0.3, 1, 2.5, -3, 1 + 1j, np.nan], [0.7, 0.5, 0.25, 2, 0.5, 1]])
    for rtol in None, 1e-20:
        evaluator = Evaluator([x, y], exprs[: 200 if rtol is None else 60], rtol=rtol)
        alone = np.array([evaluator(*point) for point in zip(xs, ys)]).T
        assert np.array_equal(alone, evaluator(xs, ys), equal_nan=True)


def test_a_long_sum():
    functions = [G(word, x) for word in itertools.product([0, -1, y], [1, -y], [2, 1 / y])]
    products = itertools.product(functions, range(-8, 8), range(16))
    total = sympy.Add(*(Rational(i + 9, j + 7) * x**j * (1 + y) ** i * f for f, i, j in products))
    check([total], [0.3, -2.5], [0.7, 1 + 1j])


def test_a_deep_nest():
    nest = x
    for k in range(200):
        nest = nest * x + k
    assert_close(Evaluator(x, nest)(0.5), np.polyval([1, 0, *range(200)], 0.5))


def call(function, *arguments, outputs=1):
    arguments, values = np.array(arguments, complex), np.empty(outputs, complex)
    pointers = (
        array.ctypes.data_as(ctypes.POINTER(ctypes.c_double)) for array in (arguments, values)
    )
    return function.ctypes(*pointers), values


def test_cfunc_from_threads():
    evaluator = Evaluator([x, y], AMPLITUDE)
    xs, ys = np.random.default_rng(0).random((2, 200))
    want, function = evaluator(xs, ys), evaluator.cfunc()
    del evaluator
    gc.collect()
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(lambda *p: call(function, *p, outputs=len(AMPLITUDE)), xs, ys))
    assert {status for status, _ in found} == {0}
    assert np.array_equal(np.array([values for _, values in found]).T, want)
    assert call(function, 0.5, 0.5, outputs=len(AMPLITUDE))[0] == 1


def test_cfunc_says_what_it_misses():
    remainder = Li(2, x) - x - x**2 / 4
    function = Evaluator(x, remainder, rtol=1e-10).cfunc()
    assert [call(function, z)[0] for z in (0.5, 1e-6j, 1e-30, np.nan)] == [0, 0, 2, 1]
    assert_close(call(function, 1e-6j)[1], exact([remainder], [1e-6j])[0], 1e-15)
    with pytest.raises(ValueError, match="without Python: besselj"):
        Evaluator(x, besselj(0, x)).cfunc()
