"""Objects of pandas and xarray are aligned and labelled, as SciPy's ufuncs do it."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy.special import betainc, xlogy
from sympy import Rational, lambdify, symbols

from sympy_mpl import Evaluator, G, H, Li, S, numeric
from tests.fast.checks import exactly

a, b, x = symbols("a b x")
ALONG_A = xr.DataArray([2, 3], coords={"a": ["u", "d"]})
ALONG_X = xr.DataArray([0.1, 0.2], dims="x")
LETTERS = pd.Series({"u": 2, "d": 3, "s": 4}, name="m")
ENDS = pd.Series({"d": 0.1, "u": 0.2, "c": 0.3}, name="m")
FRAME = pd.DataFrame({"p": ENDS, "q": ENDS / 2, "r": 1})
PAIRS = {
    "series": (LETTERS, ENDS),
    "number and series": (2, ENDS),
    "series and number": (LETTERS, 0.25),
    "list and series": ([2, 3, 4], ENDS),
    "frames": (pd.DataFrame({"q": LETTERS, "p": LETTERS + 1}), FRAME),
    "number and frame": (2, FRAME),
    "two dimensions": (ALONG_A, ALONG_X),
    "one dimension": (ALONG_A, ENDS.rename_axis("a").to_xarray()),
    "transposed": (ALONG_A + xr.zeros_like(ALONG_X), ALONG_X / ALONG_A),
    "array and DataArray": (np.array([2, 3]), ALONG_X),
    "chunks": (ALONG_A.chunk(1), ALONG_X),
}
FUNCTIONS = {
    G([a, 0, a, 1], x): lambda a, x: numeric.G([a, 0, a, 1], x),
    Li([2, 1], [x, a]): lambda a, x: numeric.Li([2, 1], [x, a]),
    Li(a, x): numeric.Li,
    S(a, 2, x): lambda a, x: numeric.S(a, 2, x),
}


def assert_like(got, model, values):
    """`got` has the type and the labels of `model`, and these values."""
    assert type(got) is type(model)
    if isinstance(model, xr.DataArray):
        assert got.dims == model.dims and got.coords.equals(model.coords)
    else:
        assert all(own.equals(other) for own, other in zip(got.axes, model.axes))
    np.testing.assert_allclose(np.asarray(got), values, rtol=1e-13)


def pointwise(function, *aligned):
    def at(*point):
        return np.nan if np.isnan(point).any() else exactly(function, *point)

    return np.vectorize(at, [complex])(*(np.asarray(array, float) for array in aligned))


@pytest.mark.parametrize("pair", PAIRS.values(), ids=PAIRS)
def test_labels_are_those_of_a_ufunc(pair):
    model = xlogy(*pair)
    aligned = pair[0] + 0 * model, pair[1] + 0 * model
    aligned = [xr.zeros_like(model) + y for y in aligned] if hasattr(model, "dims") else aligned
    for expr, function in FUNCTIONS.items():
        want = pointwise(function, *aligned)
        got = lambdify([a, x], expr)(*pair)
        if hasattr(model, "dims"):  # the order follows that of the function's own arguments
            assert sorted(got.dims) == sorted(model.dims) and got.size == model.size
            got = got.transpose(*model.dims).reindex_like(model)
        assert_like(got, model, want)
    first = next(iter(FUNCTIONS))
    assert_like(Evaluator([a, x], first)(*pair), model, pointwise(FUNCTIONS[first], *aligned))


def test_the_arithmetic_around_a_function_agrees_with_it():
    got = lambdify([a, x], (a + x) * G([a, 1], x))(ALONG_A, ALONG_X)
    assert got.round(6).values[[0, 1], [1, 0]].tolist() == [0.025354, 0.005470]


@pytest.mark.parametrize("order", [2, Rational(5, 2)])
@pytest.mark.parametrize(
    "z", [ENDS, FRAME, ALONG_X, ENDS.astype("Float64"), FRAME.convert_dtypes()]
)
def test_one_argument(order, z):
    want = pointwise(lambda z: numeric.Li(float(order), z), z)
    assert_like(lambdify(x, Li(order, x))(z), z, want)


def test_three_series_a_missing_value_and_a_dataset():
    others = LETTERS[::-1] + 1
    model = betainc(LETTERS, others, ENDS)
    aligned = [series.reindex(model.index) for series in (LETTERS, others, ENDS)]
    got = lambdify([a, b, x], G([a, b], x))(LETTERS, others, ENDS)
    assert_like(got, model, pointwise(lambda a, b, x: numeric.G([a, b], x), *aligned))
    assert got.name == "m"
    harmonic = lambdify(x, H([1, -1], x))
    assert harmonic(pd.Series([0.5, None], dtype="Float64")).isna().tolist() == [False, True]
    assert harmonic(xr.Dataset({"v": ALONG_X})).v.values.tolist() == harmonic([0.1, 0.2]).tolist()


@pytest.mark.parametrize("count", [0, 1, 3])
@pytest.mark.parametrize("name", ["series", "number and frame", "two dimensions"])
def test_an_evaluator_of_a_list_labels_each_expression(count, name):
    letters, ends = PAIRS[name]
    evaluator = Evaluator([a, x], [a * x**k for k in range(1, count + 1)])
    values, errors = evaluator.with_errors(letters, ends)
    assert len(values) == len(errors) == count
    for k, (plain, value, error) in enumerate(zip(evaluator(letters, ends), values, errors), 1):
        want = letters * ends**k
        assert_like(plain, want, want)
        assert_like(value, want, want)
        assert type(error) is type(want) and np.asarray(error).dtype == float
    value, error = Evaluator([a, x], a * x).with_errors(letters, ends)
    assert_like(value, letters * ends, letters * ends)
    assert np.asarray(error)[np.isfinite(np.asarray(value))].max() < 1e-14


def test_what_cannot_be_aligned_is_refused():
    for function in lambdify([a, x], G([a, 1], x)), Evaluator([a, x], G([a, 1], x)):
        with pytest.raises(TypeError, match="labels of Series and DataArray"):
            function(LETTERS[:2], ALONG_X)
        with pytest.raises(NotImplementedError, match="mixed DataFrame and Series"):
            function(LETTERS, FRAME)
