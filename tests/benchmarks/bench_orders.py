"""Li of real orders beside mpmath.polylog: ``python -m tests.benchmarks.bench_orders``."""

import mpmath
import numpy as np
import sympy

from sympy_mpl import Li, numeric
from tests.arb import arb_polylog
from tests.benchmarks.timing import timed

POINTS, SAMPLE = 10**6, 100
ORDERS = [sympy.Rational(3, 2), sympy.Rational(-1, 2), sympy.Integer(-15)]


def regions():
    rng = np.random.default_rng(0)
    yield "Bose, 0 < z < 1", rng.uniform(0, 1, POINTS)
    yield "Fermi, -10 < log(-z) < 40", -np.exp(rng.uniform(-10, 40, POINTS))
    yield "plane, |log|z|| < 4", np.exp(rng.uniform(-4, 4, POINTS) + 7j * rng.random(POINTS))


def one_by_one(function, order, points):
    return [function(order, point) for point in points]


def main():
    x = sympy.Symbol("x")
    print("CPU time: of the first call, and then for each point. Errors are against Arb.")
    print(
        f"{'order':<6}{'region':<28}{'first s':>8}{'array ns':>10}{'mpmath us':>11}{'ratio':>8}"
        f"{'worst error':>13}{'numeric.Li us':>15}"
    )
    for order in ORDERS:
        function, s = sympy.lambdify(x, Li(order, x)), float(order)
        for name, points in regions():
            first, _ = timed(function, points)
            array, values = timed(function, points)
            sample = points[:SAMPLE].tolist()
            peer, _ = timed(one_by_one, mpmath.polylog, s, sample)
            ours, _ = timed(one_by_one, numeric.Li, s, sample)
            want = np.array([complex(arb_polylog(s, z, 70)) for z in points[:1000].tolist()])
            print(
                f"{order!s:<6}{name:<28}{first:>8.2f}{array / POINTS * 1e9:>10.0f}"
                f"{peer / SAMPLE * 1e6:>11.0f}{peer / SAMPLE / (array / POINTS):>8.0f}"
                f"{max(abs(values[:1000] / want - 1)):>13.1e}{ours / SAMPLE * 1e6:>15.0f}"
            )


if __name__ == "__main__":
    main()
