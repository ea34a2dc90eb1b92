"""Count and time the scrambled sums of dilogarithms that `polylog_simplify` undoes.

    python -m tests.benchmarks.bench_dilogarithms CASES [--count N]

CASES is a Python file whose ``scrambled(rng)`` gives an expression in one symbol, and a number of
dilogarithms that suffices for it, as in the task of arXiv:2206.04115.
"""

import argparse
import runpy
from random import Random
from statistics import median

from sympy import Rational, oo

from sympy_mpl import Li, polylog_simplify
from tests.benchmarks.timing import cold_time


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases")
    parser.add_argument("--count", type=int, default=40)
    options = parser.parse_args()
    scrambled = runpy.run_path(options.cases)["scrambled"]
    cases = [scrambled(Random(seed)) for seed in range(options.count)]
    for name, point in ("everywhere", None), ("near a point", Rational(3, 17)):
        times, undone = [], 0
        for expr, needed in cases:
            at = point and dict.fromkeys(expr.free_symbols, point)
            seconds, result = cold_time(polylog_simplify, expr, at, oo)
            times.append(seconds)
            undone += len(result.atoms(Li)) <= needed
        print(
            f"{name:14} {undone} of {len(cases)} undone; "
            f"median {median(times):.2f} s, slowest {max(times):.2f} s, "
            f"{sum(seconds > 1 for seconds in times)} over a second"
        )


if __name__ == "__main__":
    main()
