"""The estimate of each operation in doubles must cover its error, as Arb measures it."""

import numpy as np
import pytest
import sympy
from sympy.abc import x, y

from sympy_mpl import Evaluator
from tests.arb import as_acb, flint
from tests.fast.checks import compile_kernels

acb = flint.acb
# Each acts on x y / 3 - 1, which already has an error, and a large one where it cancels.
OPERATIONS = {
    "square": (lambda z: z**2, lambda z: z * z),
    "reciprocal": (lambda z: 1 / z, lambda z: 1 / z),
    "Abs": (sympy.Abs, abs),
    **{
        name: (getattr(sympy, name), getattr(acb, name))
        for name in ("sqrt", "log", "exp", "sin", "tanh", "asin", "atan", "gamma")
    },
}


@pytest.mark.parametrize("function, reference", OPERATIONS.values(), ids=OPERATIONS)
def test_the_estimate_covers_the_error(function, reference):
    compile_kernels()
    rng, count = np.random.default_rng(0), 300
    xs = rng.normal(size=count) + 1j * rng.normal(size=count)
    offsets = (rng.normal(size=count) + 1j * rng.normal(size=count)) * 10 ** rng.uniform(
        -12, 1, count
    )
    ys = 3 * (1 + offsets) / xs
    values, estimates = Evaluator([x, y], function(x * y / 3 - 1)).with_errors(xs, ys)
    with flint.ctx.workprec(300):
        truths = [reference(as_acb(a) * as_acb(b) / 3 - 1) for a, b in zip(xs, ys)]
        errors = np.array([float(abs(as_acb(v) - truth)) for v, truth in zip(values, truths)])
    assert np.all(errors <= estimates)
    assert np.median(estimates / errors) < 1000


@pytest.mark.parametrize("count", [2, 7, 64, 65, 300])
@pytest.mark.parametrize("scale", [1, 1e-160])
def test_the_estimate_covers_the_error_of_a_sum(count, scale):
    compile_kernels()
    rng = np.random.default_rng(count)
    xs = (rng.normal(size=70) + 1j * rng.normal(size=70)) * scale
    ratios = [(int(p), int(q)) for p, q in rng.integers([-9, 1], 10, (count, 2))]
    total = sympy.Add(*(sympy.Rational(p, q) * x * y * (y + k) for k, (p, q) in enumerate(ratios)))
    values, estimates = Evaluator([x, y], total).with_errors(xs, 0.3 * scale)
    with flint.ctx.workprec(1200):
        b = as_acb(0.3 * scale)
        factor = sum(b * (b + k) * p / q for k, (p, q) in enumerate(ratios))
        for value, estimate, a in zip(values, estimates, xs):
            assert abs(as_acb(value) - as_acb(a) * factor) <= estimate
    assert np.all(estimates < 1e-12 * abs(values) + 1e-315)


@pytest.mark.parametrize(
    "expr, point, value",
    [
        (sympy.sqrt(x**2), (1e200, 1), 1e200),
        (sympy.sqrt(x**2 + y**2), (3e200, 4e200), 5e200),
        (sympy.sqrt(x + 3 * y), (1e308, 1e308), 2e154),
        (sympy.sqrt(1 / x), (2.0**-1060, 1), 2.0**530),
        (sympy.Abs(x) * y, (1.2e308 + 1.6e308j, 0.25), 5e307),
        (x**3 * y**2, (1e150, 1e-150), 1e150),
        (x**2 - y**2 + 1, (1e200, 1e200), 1),
        (sympy.exp(x) * y, (720, 1e-300), 4.920700930263816e12),
    ],
)
def test_an_overflow_on_the_way_is_redone(expr, point, value):
    compile_kernels()
    function = Evaluator([x, y], expr)
    assert function(np.full(9, point[0]), point[1]) == pytest.approx(value, rel=1e-14)
    assert function.with_errors(*point)[0] == pytest.approx(value, rel=1e-14)
