"""Time the algebra on whole expressions, with cold caches.

    python -m tests.benchmarks.bench_algebra [--workloads DIR] [--only NAME]

GiNaC and PARI have none of these operations on G, so no peer runs beside them.
"""

import argparse
from functools import partial
from pathlib import Path
from random import Random

from sympy import Add, I, Rational, symbols

import sympy_mpl
from sympy_mpl import G, H, Li
from tests.benchmarks.peers import read_workload
from tests.benchmarks.timing import cold_time


def simplifications():
    """Sums of 500 different terms of weight 4, each with the point that it is simplified at."""
    x, y = symbols("x y")
    p, q = symbols("p q", positive=True)
    rng = Random(0)

    def total(term):
        terms = {}
        while len(terms) < 500:
            terms[term().as_coeff_Mul()[1]] = Rational(rng.randint(1, 99), rng.randint(1, 9))
        return Add(*(number * term for term, number in terms.items()))

    def product(letters, z):
        word, k = rng.choices(letters, k=4), rng.choice([2, 3, 4, 4])
        return G(word[:k], z) * G(word[k:], z)

    def harmonic():
        z = rng.choice([x, -x, 1 - x, 1 / x, x**2, (1 - x) / (1 + x), x / (x - 1), 1 + x])
        return H(rng.choices([-1, 0, 1], k=4), z)

    def constant():
        return G([(rng.randint(-199, 199) + I * rng.randint(1, 199)) / 97 for _ in range(4)], 1)

    def coefficient():
        return (x + rng.randint(1, 5)) / (y + rng.randint(1, 5))

    products = total(lambda: product([0, 1, -1, y, 1 - y], x))
    yield "products", products, None
    yield "an identity", products - sympy_mpl.shuffle_expand(products), None
    yield "positive symbols", total(lambda: product([0, 1, -1, q, 1 - q], p)), None
    yield "coefficients", total(lambda: coefficient() * product([0, 1, -1, y], x)), None
    yield "complex numbers", total(constant), None
    yield "H at 8 arguments", total(harmonic), None
    yield "H at 8 arguments, at", total(harmonic), {x: Rational(1, 3)}
    at = {x: Rational(1, 5), y: Rational(1, 3)}
    yield "G at 2 arguments, at", total(lambda: product([0, 1, -1, y], rng.choice([x, 1 - x]))), at


def jobs(workloads):
    """The name and the job of each row."""
    y = symbols("y")
    letters = symbols("a:16")
    product = G(letters[:8], y) * G(letters[8:], y)
    sums = Li([2] * 5, letters[:5]) * Li([3] * 5, letters[5:10])
    harmonic = [1, 0, -1, 1, 0, 1, -1, 0]
    yield "shuffle_expand, weights 8 and 8", partial(sympy_mpl.shuffle_expand, product)
    yield "stuffle_expand, depths 5 and 5", partial(sympy_mpl.stuffle_expand, sums)
    yield "lyndon_basis, H of weight 8", partial(sympy_mpl.lyndon_basis, H(harmonic, y))
    for argument in (1 / y, (1 - y) / (1 + y)):
        job = partial(sympy_mpl.transform_argument, H(harmonic, argument), y)
        yield f"transform_argument, H of weight 8 at {argument}", job
    for name, expr, at in simplifications():
        yield (
            f"polylog_simplify, 500 terms: {name}",
            partial(sympy_mpl.polylog_simplify, expr, at),
        )
    at = dict(zip((y, *letters), (1, 2, 3, -5, 7)))
    job = partial(sympy_mpl.polylog_simplify, G(letters[:4], y), at)
    yield "polylog_simplify, classical form of a G of weight 4", job
    if workloads:
        total = Add(*read_workload(workloads / "mu-e-nonplanar.txt"))
        yield "extract_logs, mu-e-nonplanar", partial(sympy_mpl.extract_logs, total)
        yield "lyndon_basis, mu-e-nonplanar", partial(sympy_mpl.lyndon_basis, total)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--workloads", type=Path, help="folder with the physics workloads")
    parser.add_argument("--only", default="", help="run the operations whose names hold this")
    options = parser.parse_args()
    print(f"{'operation':<58}{'terms':>7}{'CPU s':>8}")
    for name, job in jobs(options.workloads):
        if options.only not in name:
            continue
        seconds, result = cold_time(job, repeats=2)
        print(f"{name:<58}{len(Add.make_args(result)):>7}{seconds:>8.2f}", flush=True)


if __name__ == "__main__":
    main()
