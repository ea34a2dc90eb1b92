"""Time the symbolic side: integration, fibration bases, the symbol and zeta values.

    python -m tests.benchmarks.bench_integration [--hyperform CHECKOUT] [--only TEXT]

Each row runs in a new process, so every cache is cold; the time is CPU time after the imports.
With a checkout of HyperFORM (github.com/adamkardos/HyperFORM) and ``form`` on the path, its own
examples of the zigzags are timed beside ours.
"""

import argparse
import os
import random
import resource
import subprocess
import sys
from functools import partial
from itertools import product
from pathlib import Path

from sympy import Add, I, Integral, Rational, asin, exp, log, oo, pi, sin, sqrt, symbols

import sympy_mpl as mpl
from sympy_mpl import G, H, Li, zeta
from tests.benchmarks.peers import hyperform_seconds
from tests.benchmarks.timing import timed
from tests.integration.published import ising_e5, zigzag

x, y, z = symbols("x y z")


def five_term_relation():
    relation = Li(2, x / (1 - y)) + Li(2, y / (1 - x)) - Li(2, x * y / ((1 - x) * (1 - y)))
    relation -= Li(2, x) + Li(2, y) + log(1 - x) * log(1 - y)
    return lambda: mpl.fibration_basis(relation, [x, y])


def all_harmonic(weight, argument):
    return Add(*(H(word, argument) for word in product((-1, 0, 1), repeat=weight)))


def integral(integrand, limits, value, seed=None):
    if seed is not None:
        random.Random(seed).shuffle(limits)

    def work():
        assert mpl.polylog_integrate(integrand, *limits) == value

    return work


def zigzag_row(loops, seed=None):
    return integral(*zigzag(loops), seed)


def all_of_weight_four():
    rng = random.Random(0)
    denominators = [y, z, 1 - y, 1 - z, y + z, 1 - y - z]
    expr = Add(
        *(
            (rng.randint(1, 9) + rng.randint(1, 9) * y + z) / rng.choice(denominators) * G(word, y)
            for word in product([0, 1, 1 - z, -z], repeat=4)
        )
    )
    return lambda: mpl.fibration_basis(expr, [z, y])


def oversize_product():
    expr = G(list(range(2, 14)), x) * G(list(range(14, 26)), x)

    def work():
        try:
            mpl.fibration_basis(expr, [x])
        except mpl.TooLargeError:
            return
        raise AssertionError("the product was not refused")

    return work


def with_roots(integrand, lower, upper):
    return lambda: lambda: mpl.polylog_integrate(integrand, (x, lower, upper))


def box_with_two_masses():
    eps, s, t, m, n = symbols("eps"), *symbols("s t m n", positive=True)
    integrand = (1 + x + y + z) ** (2 * eps) * (s * x + t * y * z + m * y + n * z) ** (-2 - eps)
    return lambda: mpl.epsilon_expand(Integral(integrand, *((v, 0, oo) for v in (x, y, z))), eps, 1)


FIFTHS = Rational(1, 5), Rational(4, 5)
ALGEBRAIC = [
    (sqrt(x**2 - symbols("p", positive=True) ** 2), 0, 1),
    (x * asin(symbols("r", real=True) * x), 0, 2),
    (1 / (sin(x + I) + 2), 0, 2 * pi),
    (log(1 - exp(I * (x + pi / 4))), pi / 4, pi / 2),
    (log(5 * Rational(3, 2) ** (x + Rational(3, 4)) / 4 + Rational(1, 3)), *FIFTHS),
    (log(1 + x ** Rational(1, 3)) / x**2, *FIFTHS),
]
WITHOUT_FLINT = "zigzag-5 without python-flint"
HYPERFORM_EXAMPLES = {f"zigzag-{n}": f"zigzags/zigzag{n}.frm" for n in (4, 5)}

# The name of a row, and a function that prepares its work.
ROWS = {
    "zigzag-4": partial(zigzag_row, 4),
    "zigzag-5": partial(zigzag_row, 5),
    "zigzag-6": partial(zigzag_row, 6),
    **{f"zigzag-5 in random order {k}": partial(zigzag_row, 5, k) for k in (2, 3, 4)},
    WITHOUT_FLINT: partial(zigzag_row, 5),
    **{f"roots: {case[0]}": with_roots(*case) for case in ALGEBRAIC},
    "roots: the box with two masses": box_with_two_masses,
    "ising-e5": lambda: integral(*ising_e5()),
    "Li(5, -x)*Li(6, -1/x)/x from 0 to infinity": (
        lambda: integral(Li(5, -x) * Li(6, -1 / x) / x, [(x, 0, oo)], 11 * zeta(12))
    ),
    "fibration basis, 256 G of weight 4 in z, y": all_of_weight_four,
    "refusal of a product of weight 12 + 12": oversize_product,
    "reduce_zeta, first call, weight 12": lambda: lambda: mpl.reduce_zeta(zeta([3, 2, 4, 3])),
    "five-term relation": five_term_relation,
    "fibration basis, one G of weight 6 in x, y": (
        lambda: lambda: mpl.fibration_basis(G([y, 0, 1, -y, 0, 1], 1 - x), [x, y])
    ),
    "fibration basis, 81 H of (1 - x)/(1 + x)": (
        lambda: lambda: mpl.fibration_basis(all_harmonic(4, (1 - x) / (1 + x)), [x])
    ),
    "primitive of 243 H over (1 + x)**2": (
        lambda: lambda: mpl.polylog_integrate(all_harmonic(5, x) / (1 + x) ** 2, x)
    ),
    "integral of weight 9 from 0 to infinity": (
        lambda: (
            lambda: mpl.polylog_integrate(
                Li(4, -x) * Li(3, -1 / x) * log(1 + x) / (x * (1 + x)), (x, 0, oo)
            )
        )
    ),
    "symbol of Li([2, 2], [x, y])**2": (
        lambda: lambda: mpl.polylog_symbol(Li([2, 2], [x, y]) ** 2)
    ),
}


def run_row(name):
    work = ROWS[name]()
    mpl.polylog_integrate, mpl.fibration_basis  # noqa: B018 (imports them)
    print(timed(work)[0], resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--row", choices=ROWS, help="time one row in this process")
    parser.add_argument("--only", default="", help="time the rows whose names hold this text")
    parser.add_argument("--hyperform", type=Path, help="the path of a checkout of HyperFORM")
    options = parser.parse_args()
    if options.row:
        run_row(options.row)
        return
    print(f"{'workload':50} {'measured':>10} {'memory':>8}")
    for name in ROWS:
        if options.only not in name:
            continue
        command = [sys.executable, "-m", __spec__.name, "--row", name]
        setting = {"SYMPY_GROUND_TYPES": "python"} if name == WITHOUT_FLINT else {}
        output = subprocess.run(command, capture_output=True, check=True, env=os.environ | setting)
        seconds, megabytes = map(float, output.stdout.split())
        line = f"{name:50} {seconds:8.2f} s {megabytes:5.0f} MB"
        if options.hyperform and name in HYPERFORM_EXAMPLES:
            peer = hyperform_seconds(options.hyperform, HYPERFORM_EXAMPLES[name])
            line += f"   HyperFORM {peer:.2f} s, {peer / seconds:.1f} times as long"
        print(line, flush=True)


if __name__ == "__main__":
    main()
