"""Time sums and expansions in eps, and two Feynman integrals beside HyperFORM.

    python -m tests.benchmarks.bench_sums [--hyperform PATH]

PATH is a checkout of HyperFORM, which needs `form` on the path. Each row runs in a new process, so
every cache is cold; the time is CPU time after the imports. "To eps**k" includes that order.
"""

import argparse
import subprocess
import sys
from pathlib import Path

from sympy import Integral, Matrix, Rational, Sum, expand, gamma, harmonic, hyper, oo, symbols, zeta

from sympy_mpl import epsilon_expand, polylog_sum
from tests.benchmarks.peers import hyperform_seconds
from tests.benchmarks.timing import timed

eps, x, n, k, a, b, c, d, e, f, g = symbols("eps x n k a b c d e f g")
HALF = Rational(1, 2)
ALTERNATING = Sum((-1) ** k / k, (k, 1, n))


def expansion(upper, lower, argument, highest):
    return lambda: epsilon_expand(hyper(upper, lower, argument), eps, highest + 1)


def euler_sum(term):
    return lambda: polylog_sum(term, (n, 1, oo))


def ladder(loops, order, known, highest):
    """The massless ladder propagator, with the external momentum on the lines p and none on q."""
    p, q, r = (symbols(f"{name}:{loops}") for name in "pqr")
    rungs = [0, *r[: loops - 2], 1, 0]

    def entry(i, j):
        own = p[i] + q[i] + rungs[i] + rungs[i + 1]
        return own if i == j else -rungs[max(i, j)] if abs(i - j) == 1 else 0

    matrix, flow = Matrix(loops, loops, entry), Matrix(p)
    u = expand(matrix.det())
    second = expand(u * sum(p) - flow.dot(matrix.adjugate() * flow))
    power = loops - 1 + loops * eps
    integrand = u ** (power - 2 + eps) * second**-power
    integral = Integral(integrand, *((variable, 0, oo) for variable in symbols(order)))
    bubble = gamma(1 + eps) * gamma(1 - eps) ** 2 / gamma(2 - 2 * eps)

    def work():
        result = epsilon_expand(gamma(power) * integral / bubble**loops, eps, highest + 1)
        assert expand(result - (1 - 2 * eps) ** (loops - 1) * known).removeO() == 0

    return work


HYPERFORM_EXAMPLES = {
    "two-loop propagator T1 to eps**2": "master-integrals/two-loop/T1.frm",
    "three-loop ladder LA to eps**1": "master-integrals/three-loop/LA.frm",
}

# The name of a row, and what prepares its work.
ROWS = {
    "2F1 to eps**6": lambda: expansion([1 + eps, 2 - 3 * eps], [3 + 2 * eps], x, 6),
    "2F1 to eps**6, symbolic multiples": (
        lambda: expansion([1 + a * eps, 1 + b * eps], [2 + c * eps], x, 6)
    ),
    "2F1 to eps**6, half-integers": (
        lambda: expansion([HALF + eps, 1 - 3 * eps], [3 * HALF + 2 * eps], x, 6)
    ),
    "4F3 to eps**5": (
        lambda: expansion(
            [1 + eps, 2 - 3 * eps, 1 + 5 * eps, -eps], [3 + 2 * eps, 2 - eps, 1 + 7 * eps], x, 5
        )
    ),
    "4F3 to eps**5, seven symbolic multiples": (
        lambda: expansion(
            [1 + s * eps for s in (a, b, c, d)], [2 + s * eps for s in (e, f, g)], x, 5
        )
    ),
    "Euler sum of weight 8, depth 7": lambda: euler_sum(harmonic(n) ** 6 / n**2),
    "alternating Euler sum of weight 8, depth 4": (
        lambda: euler_sum((-1) ** n * harmonic(n, 3) * harmonic(n, 2) * ALTERNATING / n**2)
    ),
    "alternating Euler sum of weight 8, depth 8": (
        lambda: euler_sum((-1) ** n * harmonic(n) ** 3 * ALTERNATING**4 / n)
    ),
    "two-loop propagator T1 to eps**2": (
        lambda: ladder(2, "p0 p1 q0 q1", 6 * zeta(3) + 9 * zeta(4) * eps + 42 * zeta(5) * eps**2, 2)
    ),
    "three-loop ladder LA to eps**1": (
        lambda: ladder(
            3, "p0 q0 r0 p1 p2 q1 q2", 20 * zeta(5) + (50 * zeta(6) + 44 * zeta(3) ** 2) * eps, 1
        )
    ),
}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--hyperform", type=Path, metavar="PATH")
    parser.add_argument("--row", choices=ROWS, help="time one row in this process")
    options = parser.parse_args()
    if options.row:
        print(timed(ROWS[options.row]())[0])
        return
    print(f"{'workload':46} {'measured':>10}")
    for name in ROWS:
        command = [sys.executable, "-m", __spec__.name, "--row", name]
        seconds = float(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)
        line = f"{name:46} {seconds:8.2f} s"
        if options.hyperform and name in HYPERFORM_EXAMPLES:
            peer = hyperform_seconds(options.hyperform, HYPERFORM_EXAMPLES[name])
            line += f"   HyperFORM {peer:.2f} s, {peer / seconds:.1f} times as long"
        print(line, flush=True)


if __name__ == "__main__":
    main()
