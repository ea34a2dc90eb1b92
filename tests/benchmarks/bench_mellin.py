"""Harmonic sums beside eko, and Mellin transforms of published splitting functions.

python -m tests.benchmarks.bench_mellin [--pairs FOLDER] [--four-loop FILE]

eko is timed if it is installed. FOLDER holds DRUVVres-x.h and DRUVVres-N.h of arXiv:1610.07477.
FILE is HOPPET's xpns3m_2604_exact.f90.
"""

import argparse
from importlib.util import find_spec
from pathlib import Path
from time import process_time

import numpy as np
import sympy
from sympy import DiracDelta, I, Rational, flatten, log

from sympy_mpl import (
    Evaluator,
    H,
    HarmonicSum,
    PlusDistribution,
    evalf_many,
    mellin_convolve,
    polylog_inverse_mellin,
    polylog_mellin,
    read,
    zeta,
)

from .timing import cold_time, warm_time

x, N = sympy.symbols("x N")
# In the order of eko's cache.
EKO_SUMS = [
    *((sign * m,) for sign in (1, -1) for m in range(1, 6)),
    *((2, 1), (2, -1), (-2, 1), (-2, -1), (3, 1), (-3, 1), (-2, 2), (2, 1, 1), (-2, 1, 1)),
]


def measured(label, job, *arguments, **options):
    start = process_time()
    result = job(*arguments, **options)
    print(f"{label}: {process_time() - start:.2f} s", flush=True)
    return result


def words_of(weight):
    indices = [sign * m for m in range(1, weight + 1) for sign in (1, -1)]
    return [(m, *rest) for m in indices for rest in words_of(weight - abs(m))] or [()]


def talbot_contour():
    """100 points on the singlet contour for each of 100 values of x, as eko draws it."""
    angle, logs = np.pi * np.linspace(0.005, 0.9, 100), np.linspace(-16, -0.1, 100)
    return (1 + np.outer(6.4 / (1 - logs), angle / np.tan(angle) + 1j * angle)).ravel()


def one_sum():
    for word in (1, -2, 1, 1), (1, 1, 1, 1, 1), (-1, 1, -1, 1, -1):
        function = HarmonicSum(word, (5 + 3 * I) / 2, 1)
        cold, warm = cold_time(function.evalf, 30)[0], warm_time(lambda f=function: f.evalf(30))
        print(f"{word} at 30 digits: {cold * 1e3:.1f} ms cold, {warm * 1e3:.2f} ms warm")


def eko_sums():
    import numba
    from ekore.harmonics import cache

    get, reset, count = cache.get, cache.reset, len(EKO_SUMS)

    @numba.njit
    def sums(points):
        values = np.empty((count, len(points)), np.complex128)
        for i, point in enumerate(points):
            known = reset()
            for key in range(count):
                values[key, i] = get(key, known, point, True)
        return values

    return sums


def arrays():
    points, sums = talbot_contour(), [HarmonicSum(word, N, 1) for word in EKO_SUMS]
    want = np.array([[complex(f.evalf(18, subs={N: z})) for z in points[::199]] for f in sums])
    functions = {"Evaluator": Evaluator(N, sums)}
    if find_spec("ekore"):
        functions["eko"] = eko_sums()
    for name, function in functions.items():
        error = (abs(function(points)[:, ::199] - want) / np.maximum(1, abs(want))).max()
        seconds = warm_time(lambda f=function: f(points), 2) / len(points)
        print(f"19 sums, {name}: {seconds * 1e6:.2f} us a point, error {error:.1e}", flush=True)
    every = Evaluator(N, [HarmonicSum(w, N, 1) for n in range(1, 6) for w in words_of(n)])
    print(f"242 sums: {warm_time(lambda: every(points), 2) / len(points) * 1e6:.1f} us a point")


def pairs(folder):
    names = {f"z{n}": zeta(n) for n in range(2, 6)} | {
        "R": lambda *m: list(m),
        "H": lambda m, y: H(m, y),
        "S": lambda *a: HarmonicSum(flatten(a[:-1]), a[-1]),
        "delta_": DiracDelta,
        "den": lambda y: 1 / y,
        "eta": 1 / (N * (N + 1)),
        "N": N,
    }
    files = (read(folder / f"DRUVVres-{t}.h", names=names) for t in "xN")
    in_x, in_n = ({str(name): value for name, value in file.items()} for file in files)
    for name, sign in ("P", 1), ("M", -1):
        f, F = in_x["Pns3nf3"] + in_x[f"Pns3{name}nf2"], -in_n[f"gns3{name}nf23"]
        found = measured(f"{name}, x to N", polylog_mellin, f, x, N, sign, plus=True)
        back = measured(f"{name}, N to x", polylog_inverse_mellin, F, N, x, sign)
        back = back.replace(PlusDistribution, lambda k, y: log(1 - y) ** k / (1 - y))
        differences = polylog_inverse_mellin(found - F, N, x, sign), polylog_mellin(back - f, x, N)
        print("  differences from the published forms:", *differences)


def four_loop(path):
    zetas = {f"zeta{n}": zeta(n) for n in range(2, 8)}
    parts = measured("reading", read, path, names=zetas)
    regular, singular, delta = (parts[sympy.Symbol(f"p3nsm{c}_2604_exact")] for c in "abc")
    f = regular + singular + delta * DiracDelta(1 - x)
    f = f.xreplace({y: x for y in f.free_symbols if y.name.lower() in ("x", "y")})
    F = measured("four loops, x to N", polylog_mellin, f, x, N, -1, plus=True)
    print("  first moment:", evalf_many(F.xreplace({N: Rational(1)}), 5))
    measured("four loops, convolved with 1 + x", mellin_convolve, f, 1 + x, x, plus=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pairs", type=Path)
    parser.add_argument("--four-loop", type=Path)
    options = parser.parse_args()
    one_sum()
    arrays()
    if options.pairs:
        pairs(options.pairs)
    if options.four_loop:
        four_loop(options.four_loop)
