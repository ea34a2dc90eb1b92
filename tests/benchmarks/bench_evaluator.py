"""Time an ``Evaluator`` on whole results, and at one point at a time.

    python -m tests.benchmarks.bench_evaluator [--peer COMMAND] [--workloads DIR] [--files DIR]
        [--only PART ...] [--rival NAME=COMMAND ...] [--quadruple COMMAND]

A rival is one more command like the peer, as for handyG. All of them evaluate one function at one
point in each call.
"""

import itertools
from functools import partial
from pathlib import Path

import numba
import numpy as np
import sympy

from sympy_mpl import Evaluator, G, H
from tests.benchmarks.array_support import (
    WORKLOADS,
    parser_for,
    physics_points,
    run_parts,
    run_peer,
    x,
    y,
)
from tests.benchmarks.peers import read_workload
from tests.benchmarks.timing import cold_time, timed, warm_time


def row(name, seconds, figure, unit):
    print(f"{name:44} {seconds * 1e6:12.2f} us  {figure:8.2f} {unit}", flush=True)


def workload(options, name, count, rng):
    exprs = read_workload(Path(options.workloads) / f"{name}.txt")
    return exprs, *physics_points(name, count, rng)


def time_in_turns(*jobs, rounds=5):
    """The best time of each job. They take turns, since shared cores change their speed."""
    return np.min([[warm_time(job, 1) for job in jobs] for _ in range(rounds)], axis=0)


def through_cfunc(evaluator, arrays, outputs):
    """A job that calls the C function for each point, from a compiled loop."""
    function = evaluator.cfunc().ctypes
    points, values = np.array(arrays, complex).T.copy(), np.empty(2 * outputs)

    @numba.njit
    def loop(points, values):
        for point in points:
            function(point.ctypes, values.ctypes)

    return lambda: loop(points.view(float), values)


def one_point(options, rng):
    peers = [("peer", options.peer)] * bool(options.peer)
    peers += [rival.split("=", 1) for rival in options.rival]

    def beside_peers(functions, symbols, arrays, ours):
        for name, command in peers:
            seconds = run_peer(command, functions, symbols, arrays)[0]
            print(f"  {name:42} {seconds * 1e6:12.2f} us  {seconds / ours:8.1f} x cfunc's")

    word, arrays = G([y, 0, -1, 2], x), np.repeat([[0.7], [0.9]], 1000, axis=1)
    function, evaluator = sympy.lambdify([x, y], word), Evaluator([x, y], word)
    calls = {"lambdify": function, "njit": numba.njit(function), "Evaluator": evaluator}
    jobs = [lambda f=call: [f(0.7, 0.9) for _ in range(1000)] for call in calls.values()]
    times = time_in_turns(*jobs, through_cfunc(evaluator, arrays, 1), rounds=15) / 1000
    for name, seconds in zip([*calls, "cfunc"], times):
        row(f"one G of weight 4, {name}", seconds, seconds * 1e6, "us")
    beside_peers([word], (x, y), arrays, times[-1])

    for name in WORKLOADS if options.workloads else ():
        exprs, symbols, arrays = workload(options, name, 1000, rng)
        evaluator, few = Evaluator(symbols, exprs), [array[:100] for array in arrays]
        in_array, *alone = time_in_turns(
            partial(evaluator, *arrays),
            lambda f=evaluator, a=few: [f(*point) for point in zip(*a)],
            through_cfunc(evaluator, few, len(exprs)),
            rounds=3,
        ) / [1000, 100, 100]
        for way, seconds in zip(("from Python", "through cfunc"), alone):
            row(f"{name}, one point {way}", seconds, seconds / in_array, "x an array's")
        functions = [expr for expr in exprs if hasattr(expr, "_g_form")]
        beside_peers(functions, symbols, [array[:2] for array in arrays], alone[1])


def rescue(options, rng):
    """No double meets rtol=1e-17, so every point is redone in double-doubles."""
    if not options.workloads:
        return
    exprs, symbols, arrays = workload(options, "mu-e-nonplanar", 400, rng)
    plain, careful = Evaluator(symbols, exprs), Evaluator(symbols, exprs, rtol=1e-17)
    times = time_in_turns(partial(plain, *arrays), partial(careful, *arrays), rounds=2) / 400
    row("mu-e-nonplanar, a rescued point", times[1], times[1] / times[0], "x plain")
    if options.quadruple:
        # The whole list would take minutes.
        functions = [expr for expr in exprs if hasattr(expr, "_g_form")][::100]
        seconds = 100 * run_peer(options.quadruple, functions, symbols, [a[:1] for a in arrays])[0]
        print(f"  {'quadruple peer, from each 100th function':42} {seconds * 1e6:12.2f} us", end="")
        print(f"  {seconds / times[1]:8.1f} x ours")


def random_sum(functions, symbols, count, rng):
    """Each term is a rational number, a rational function and one of the functions."""
    u, v = symbols
    bases = (u, v, 1 - u, 1 + u, 1 - v, 1 + v, u + v, 1 - u * v)
    factors = [
        a**i * b**j
        for a, b in itertools.combinations(bases, 2)
        for i in (1, 2, 3, 4, 5)
        for j in (-1, -2, -3, -4, -5)
    ]
    pairs = rng.choice(len(factors) * len(functions), count, replace=False).tolist()
    ratios = [sympy.Rational(p, q) for p in range(-20, 21) if p for q in range(1, 13)]
    # SymPy's own evaluation would take most of the benchmark's time.
    terms = [
        sympy.Mul(
            ratios[k % len(ratios)],
            *factors[k % len(factors)].args,
            functions[k // len(factors)],
            evaluate=False,
        )
        for k in pairs
    ]
    return sympy.Add(*terms, evaluate=False)


def long_sum(options, rng):
    if not options.workloads:
        return
    exprs, symbols, arrays = workload(options, "mu-e-nonplanar", 1000, rng)
    total = Evaluator(symbols, random_sum(exprs, symbols, 12_000, rng))
    times = time_in_turns(*(partial(f, *arrays) for f in (Evaluator(symbols, exprs), total)))
    row("a sum of 12,000 terms", times[1] / 1000, times[1] / times[0], "x functions")
    xs, function = rng.random(10_000), H([2, 1, -1], x)
    plain, scaled = Evaluator(x, function), Evaluator([x, y], sympy.gamma(1 + y) ** 2 * function)
    times = time_in_turns(partial(plain, xs), partial(scaled, xs, 0.1))
    print(f"gamma of a scalar times an H, 10**4 points: {times[1]:.4f} s, without {times[0]:.4f} s")


def scaling(options, rng):
    if not options.workloads:
        return
    exprs, symbols, arrays = workload(options, "mu-e-nonplanar", 64, rng)
    for count in 10**4, 10**5, 10**6:
        build, evaluator = timed(Evaluator, symbols, random_sum(exprs, symbols, count, rng))
        build += timed(evaluator, *arrays)[0]
        seconds = warm_time(partial(evaluator, *arrays), 1)
        print(f"{count:8} terms: built in {build:.2f} s, {seconds / 64 * 1e3:.3f} ms a point")


def published(options, rng):
    if not options.files:
        return
    from sympy_mpl import read

    first = next(iter(read(Path(options.files) / "Tcr5.m").values()))
    seconds, value = cold_time(lambda: Evaluator([], first)())
    row(f"building for Tcr5, {value.real:.13f}", seconds, seconds, "s")
    exprs = list(read(Path(options.files) / "WFN4zl0_0_0.m").values())
    symbols = sorted(set().union(*(expr.free_symbols for expr in exprs)), key=str)
    arrays = rng.uniform(1.1, 1.9, (len(symbols), 400))
    build, evaluator = timed(Evaluator, symbols, exprs)
    print(f"building for WFN4zl0_0_0: {build:.2f} s")
    seconds = warm_time(partial(evaluator, *arrays), 3) / 400
    row("WFN4zl0_0_0, a point", seconds, seconds * 1e3, "ms")


def main():
    parser = parser_for(__doc__)
    parser.add_argument("--rival", metavar="NAME=COMMAND", action="append", default=[])
    parser.add_argument("--quadruple", metavar="COMMAND", help="a peer in quadruple precision")
    parser.add_argument("--files", metavar="DIR", help="with Tcr5.m and WFN4zl0_0_0.m")
    run_parts(parser, one_point, rescue, long_sum, published, scaling)


if __name__ == "__main__":
    main()
