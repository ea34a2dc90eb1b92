"""Time ``lambdify`` and ``Evaluator`` on random points, on one core, beside a peer.

    python -m tests.benchmarks.bench_arrays [--peer COMMAND] [--workloads DIR]
                                            [--only PART ...] [--json FILE]

``--json`` writes the seconds per value by weight, as one panel of the plot in the manual.
"""

import hashlib
import itertools
import json
import os
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import numba
import numpy as np
import sympy
from scipy.special import spence

from sympy_mpl import Evaluator, G, H, Li, evalf_many
from tests.benchmarks.array_support import (
    WORKLOADS,
    parser_for,
    physics_points,
    run_parts,
    run_peer,
    x,
)
from tests.benchmarks.peers import read_workload
from tests.benchmarks.timing import clear_caches, timed, warm_time

PEER_WEIGHT = 6
GENERIC_WEIGHTS = (2, 4, 6)
FIRST_CALL = """
import time
start = time.perf_counter()
import sympy, sympy_mpl
x = sympy.Symbol("x")
sympy_mpl.Evaluator(x, sympy_mpl.G([2, 3], x))([0.5] * 3000)
print(time.perf_counter() - start)
"""


def report(name, ours, values, peer):
    """One row, from the seconds per point. `peer` is None, or its seconds and its values."""
    row = f"{name:24} ours {ours * 1e6:9.3f} us"
    if peer is not None:
        seconds, theirs = peer
        gap = np.nanmedian(abs(values[..., : theirs.shape[-1]] - theirs) / abs(theirs))
        row += f"  peer {seconds * 1e6:10.3f} us  ratio {seconds / ours:7.1f}"
        row += f"  median gap {gap:.0e}"
    print(row, flush=True)


def generic(options, rng):
    curves = {"sympy_mpl": {}, "FastGPL": {}}
    for weight in (1, 2, 3, 4, 5, 6, 8, 10, 12, 16, 20) if options.json else GENERIC_WEIGHTS:
        symbols = sympy.symbols(f"a:{weight}")
        count = 100_000 // weight
        arrays = rng.uniform(-2, 2, (weight, count)) + 1j * rng.uniform(-2, 2, (weight, count))
        function = sympy.lambdify(symbols, G(symbols, 1))
        ours, peer = warm_time(lambda f=function, a=arrays: f(*a)) / count, None
        if options.peer and weight <= PEER_WEIGHT:
            peer = run_peer(options.peer, [G(symbols, 1)], symbols, arrays[:, : count // 8])
            curves["FastGPL"][weight] = peer[0]
        report(f"generic weight {weight}", ours, function(*arrays), peer)
        curves["sympy_mpl"][weight] = ours
    if options.json:
        Path(options.json).write_text(json.dumps(curves) + "\n")


def compare(name, options, symbols, exprs, arrays):
    """The peer gets the first points only, and no function that is a logarithm."""
    evaluator = Evaluator(symbols, exprs)
    ours, peer = warm_time(lambda: evaluator(*arrays), 3) / len(arrays[0]), None
    rows = [i for i, expr in enumerate(exprs) if hasattr(expr, "_g_form")]
    if options.peer:
        few = [array[: options.peer_points] for array in arrays]
        peer = run_peer(options.peer, [exprs[i] for i in rows], symbols, few)
    report(name, ours, evaluator(*arrays)[rows], peer)


def physics(options, rng):
    for name in WORKLOADS if options.workloads else ():
        exprs = read_workload(Path(options.workloads) / f"{name}.txt")
        symbols, arrays = physics_points(name, 1000, rng)
        compare(name, options, symbols, exprs, arrays)
        if name == "mu-e-nonplanar":
            build = warm_time(lambda s=symbols, e=exprs: (clear_caches(), Evaluator(s, e)), 2)
            print(f"{'building its Evaluator':24} {build:.2f} s")


def accuracy(options, rng):
    """Relative errors against evalf, at random points and at those with the largest estimates."""
    for name in WORKLOADS if options.workloads else ():
        exprs = read_workload(Path(options.workloads) / f"{name}.txt")
        symbols, arrays = physics_points(name, 1000, rng)
        values, estimates = Evaluator(symbols, exprs).with_errors(*arrays)
        chosen = [*range(7), *np.argsort((estimates / abs(values)).max(axis=0))[-3:]]
        points = [dict(zip(symbols, (float(array[i]) for array in arrays))) for i in chosen]
        exact = np.array([evalf_many(exprs, 20, point) for point in points], complex).T
        errors = abs(values[:, chosen] - exact)
        print(
            f"{name:24} median error {np.median(errors / abs(exact)):.1e}  "
            f"worst {np.max(errors / abs(exact)):.1e}  "
            f"largest error / estimate {np.max(errors / estimates[:, chosen]):.2f}"
        )


def harmonic_functions():
    words = (
        word for weight in (1, 2, 3, 4) for word in itertools.product((-1, 0, 1), repeat=weight)
    )
    return [H(word, x, evaluate=False) for word in words]


def harmonic(options, rng):
    compare("120 H to weight 4", options, [x], harmonic_functions(), [rng.random(10_000)])


def classical(options, rng):
    for name, function in (("Li(2, x)", Li(2, x)), ("H([1, -1, 0, 1], x)", H([1, -1, 0, 1], x))):
        compiled, xs = sympy.lambdify(x, function), rng.uniform(-5, 1, 200_000)
        ours = warm_time(lambda f=compiled, a=xs: f(a)) / len(xs)
        if function.func is Li:
            theirs = warm_time(lambda a=1 - xs: spence(a)) / len(xs), spence(1 - xs)
            report(f"{name} and spence", ours, compiled(xs), theirs)
        else:
            report(name, ours, None, None)
        general = warm_time(lambda f=compiled, a=xs + 0j: f(a), 2) / len(xs)
        report("  without its table", general, None, None)


def threads(options, rng):
    if numba.config.NUMBA_NUM_THREADS < 2:
        return
    symbols = sympy.symbols("a:4")
    arrays = rng.uniform(-2, 2, (4, 500_000)) + 1j * rng.uniform(-2, 2, (4, 500_000))
    jobs = {"generic weight 4": (sympy.lambdify(symbols, G(symbols, 1)), arrays)}
    if options.workloads:
        exprs = read_workload(Path(options.workloads) / "mu-e-nonplanar.txt")
        symbols, arrays = physics_points("mu-e-nonplanar", 4000, rng)
        jobs["mu-e-nonplanar"] = Evaluator(symbols, exprs), arrays
    for name, (function, arrays) in jobs.items():
        # In turns, and beside a control without Python, since shared cores change their speed.
        rounds = [
            [
                wall_time(job, count)
                for job in (partial(function, *arrays), spin)
                for count in (1, 2)
            ]
            for _ in range(15)
        ]
        one, two, control_one, control_two = np.min(rounds, axis=0)
        print(
            f"{name:24} two threads {one / two:.2f} x one  "
            f"median {np.median([row[0] / row[1] for row in rounds]):.2f}  "
            f"the machine allows {control_one / control_two:.2f}"
        )


def wall_time(job, count):
    numba.set_num_threads(count)
    return timed(job, clock=time.perf_counter)[0]


def spin():
    """Fixed work that holds no lock, shared between the threads."""
    count = numba.get_num_threads()
    with ThreadPoolExecutor(count) as pool:
        list(
            pool.map(
                lambda _: hashlib.pbkdf2_hmac("sha512", b"", b"", 500_000 // count), range(count)
            )
        )


def startup(options, rng):
    with tempfile.TemporaryDirectory() as folder:
        # An installed package has its bytecode.
        environment = {**os.environ, "NUMBA_CACHE_DIR": folder, "PYTHONPYCACHEPREFIX": folder}
        environment.pop("PYTHONDONTWRITEBYTECODE", None)
        cold, *warm = (
            float(subprocess.check_output([sys.executable, "-c", FIRST_CALL], env=environment))
            for _ in range(4)
        )
    print(f"{'first compile':24} {cold:.1f} s")
    print(f"{'new process, warm cache':24} {min(warm):.2f} s")


def peak(options, rng):
    """Useful operations of the series loops, against a loop of nothing but multiply-adds."""
    from sympy_mpl.fast.kernels import marked_points, path
    from sympy_mpl.fast.kernels.lanes import LANES, add_product, any_nonzero, spread

    @numba.njit
    def multiply_adds(count, h):
        a, b, c, d, e, f = (
            spread(h),
            spread(2 * h),
            spread(3 * h),
            spread(4 * h),
            spread(5 * h),
            spread(6 * h),
        )
        for _ in range(count):
            a, b, c = add_product(h, a, h), add_product(h, b, h), add_product(h, c, h)
            d, e, f = add_product(h, d, h), add_product(h, e, h), add_product(h, f, h)
        return any_nonzero(a + b + c + d + e + f)

    @numba.njit
    def planned_terms(letters):
        weight, total = len(letters), 0
        own, steps = np.zeros(weight + 2, marked_points.MARKED_POINT), np.empty(10_000, path.STEP)
        own[weight].high = 1
        for point in range(letters.shape[1]):
            for j in range(weight):
                own[j].high = letters[j, point]
            marked_points.set_heights(own, np.zeros(weight, np.int64))
            for i in range(path.plan_path(own, 1 + 0j, complex(np.nan), weight, steps, 0)):
                total += steps[i].terms
        return total

    rate = 10**7 * 6 * 2 * LANES / warm_time(lambda: multiply_adds(10**7, 0.5))
    print(f"{'peak of one core':24} {rate / 1e9:.1f} GFLOP/s")
    for weight in GENERIC_WEIGHTS:
        symbols = sympy.symbols(f"a:{weight}")
        arrays = rng.uniform(-2, 2, (weight, 20_000)) + 1j * rng.uniform(-2, 2, (weight, 20_000))
        function = sympy.lambdify(symbols, G(symbols, 1))
        # A term costs 12 operations at an inner level, and 15 at the outermost.
        reached = planned_terms(arrays) * (12 * weight + 3)
        reached /= warm_time(lambda f=function, a=arrays: f(*a))
        print(
            f"generic weight {weight:<9} {reached / 1e9:.1f} GFLOP/s, {reached / rate:.0%} of peak"
        )


def main():
    parser = parser_for(__doc__)
    parser.add_argument("--peer-points", type=int, default=100, help="of each list of functions")
    parser.add_argument("--json", metavar="FILE")
    run_parts(parser, generic, physics, accuracy, harmonic, classical, threads, startup, peak)


if __name__ == "__main__":
    main()
