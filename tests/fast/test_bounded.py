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
