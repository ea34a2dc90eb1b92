"""The one comparison of a computed value with the expected one."""

import numpy as np
import sympy


def assert_close(got, want, tolerance=None):
    """Doubles agree to 1e-12 of each value, and other numbers to 1e-22 of 1 + abs(want).

    Doubles may come in arrays, and must then be non-finite in the same places.
    """
    if all(np.asarray(side).dtype != object for side in (got, want)):
        got, want = np.asarray(got), np.asarray(want)
        assert got.shape == want.shape
        finite = np.isfinite(want)
        assert np.array_equal(np.isfinite(got), finite), (got, want)
        allowed = (1e-12 if tolerance is None else tolerance) * abs(want)
        assert np.all(abs(got - want)[finite] <= allowed[finite]), (got, want)
    else:
        error = abs(sympy.N(got - want, 30))
        allowed = (1e-22 if tolerance is None else tolerance) * (1 + abs(sympy.N(want)))
        assert error.is_finite and error <= allowed, (got, want)
