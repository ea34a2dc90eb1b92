"""Series and derivatives: ``python -m tests.benchmarks.bench_calculus --workloads DIR``."""

import argparse
from pathlib import Path

import sympy

from sympy_mpl import H, Li
from tests.benchmarks.peers import read_workload
from tests.benchmarks.timing import cold_time

x, w, z = sympy.symbols("x w z")


def cases(workloads):
    """The name and the job of each row."""
    for m in ([1, -1, 1, -1, 1, -1], [2, -1, 3], [1, -1, 1, 0, 0, 0], [-1, 0, 0, 0, 0, 0]):
        yield f"H({m}, x) about 0, order 50", lambda m=m: H(m, x).series(x, 0, 50)
    for centre in (1, sympy.oo):
        yield (
            f"H([1, -1, 1, -1, 1, -1], x) about {centre}, order 10",
            lambda centre=centre: H([1, -1] * 3, x).series(x, centre, 10),
        )
    yield "Li(6, x) about 0, order 50", lambda: Li(6, x).series(x, 0, 50)
    yield "sympy.polylog(6, x), the same", lambda: sympy.polylog(6, x).series(x, 0, 50)
    if workloads is not None:
        total = sympy.Add(*read_workload(workloads / "mu-e-nonplanar.txt"))
        for variable in (w, z):
            name = f"diff of the sum of mu-e-nonplanar in {variable}"
            yield name, lambda variable=variable: total.diff(variable)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--workloads", type=Path, help="the folder with mu-e-nonplanar.txt")
    print(f"{'CPU seconds, cold caches':<52}{'measured':>10}")
    for name, job in cases(parser.parse_args().workloads):
        seconds, _ = cold_time(job, repeats=3)
        print(f"{name:<52}{seconds:>10.3f}")


if __name__ == "__main__":
    main()
