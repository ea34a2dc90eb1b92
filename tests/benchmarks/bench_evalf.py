"""Time ``.evalf`` beside GiNaC, PARI, Arb and mpmath.

    python -m tests.benchmarks.bench_evalf [--workloads DIR] [--files DIR] [--only PART ...]
                                           [--interpreted]

The compiled kernels are loaded first, and the caches of values are emptied before each pass.
Needs g++, libginac-dev and pari-gp. Set MPMATH_NOGMPY=1 for the figures without gmpy2.
"""

import argparse
import json
import random
import subprocess
import sys
import tracemalloc
from functools import partial
from pathlib import Path
from statistics import median

import mpmath
from sympy import Function, I, Rational, evaluate, symbols

from sympy_mpl import G, Li, evalf_many, read, zeta
from sympy_mpl.evaluation.program import Program
from sympy_mpl.fast.wide.switch import compile_every_width
from sympy_mpl.inputs.shapes import flattened
from sympy_mpl.numeric import acceleration
from sympy_mpl.numeric.libmp import BACKEND
from tests.benchmarks.peers import ginac, ginac_calls, pari, read_workload
from tests.benchmarks.timing import clear_caches, cold_time, cold_times
from tests.reference import DATA

w, x, y, z = symbols("w x y z")
PHYSICS = {
    "mu-e-planar": {x: Rational(1, 2), y: Rational(3, 5)},
    "mu-e-nonplanar": {w: Rational(3, 10), z: Rational(7, 10)},
    "muon-decay": {x: Rational(3, 10), y: Rational(1, 10)},
}


def report(name, digits, peer, ours, theirs):
    """One row; `ours` and `theirs` are each a list of times and a list of values."""
    with mpmath.workdps(digits + 10):
        pairs = zip(ours[1], theirs[1], strict=True)
        gap = max(abs(mpmath.mpmathify(a) / b - 1) for a, b in pairs)
    agreed = min(digits, int(-mpmath.log10(gap))) if gap else digits
    ratio = sum(theirs[0]) / sum(ours[0])
    paired = len(ours[0]) == len(theirs[0])
    middle = f"{median(b / a for a, b in zip(ours[0], theirs[0])):.1f}" if paired else "-"
    print(
        f"{name:22} {digits:5} digits  ours {sum(ours[0]) * 1e3:8.1f} ms  {peer:6} "
        f"{sum(theirs[0]) * 1e3:9.1f} ms  ratio {ratio:7.2f}  median {middle:>6}  "
        f"agree {agreed:4}",
        flush=True,
    )


def timed_evalf(functions, digits):
    return cold_times([partial(function.evalf, digits) for function in functions], repeats=5)


def random_point(rng):
    return Rational(rng.randint(-194, 194), 97) + Rational(rng.randint(-194, 194), 97) * I


def random_words(weight, count):
    rng = random.Random(weight)
    return [G([random_point(rng) for _ in range(weight)], 1) for _ in range(count)]


def medians(options):
    generic(options, [(weight, digits) for weight in (2, 4) for digits in (17, 30, 100)])


def generic(options, cases=((6, 17),)):
    for weight, digits in cases:
        name = f"generic-weight-{weight}"
        functions = read_workload(DATA / f"{name}.txt")
        ours = timed_evalf(functions, digits)
        report(name, digits, "GiNaC", ours, ginac(functions, digits))


def physics(options):
    if options.workloads is None:
        print("physics: skipped, no --workloads")
        return
    for name, point in PHYSICS.items():
        functions = read_workload(options.workloads / f"{name}.txt")
        functions = [f for f in functions if isinstance(f, G)]
        times, (values,) = cold_times([partial(evalf_many, functions, 30, point)])
        numbers = [
            G(f.args[0].subs(point), f.args[1].subs(point), evaluate=False) for f in functions
        ]
        report(name, 30, "GiNaC", (times, values), ginac(numbers, 30))
        (plain,), _ = cold_times([partial(sum(numbers).evalf, 30)])
        print(f"{'  as one sum, .evalf':22} {30:5} digits  ours {plain * 1e3:8.1f} ms")


def constants(options):
    """Tcr5.m, the twelve constants of a three-loop five-point calculation."""
    if options.files is None:
        print("constants: skipped, no --files")
        return
    exprs, _ = flattened(read(options.files / "Tcr5.m"))
    first = exprs[0]
    functions = list(first.atoms(G, Li))
    own, values = cold_time(partial(evalf_many, functions, 30), repeats=2)
    whole, value = cold_time(partial(evalf_many, first, 30), repeats=2)
    print(f"first constant, {len(first.args)} terms: {value}")
    print(f"  its {len(functions)} functions {own:.2f} s")
    print(f"  evalf_many {whole:.2f} s, {whole / own:.1f} x")
    plain, _ = cold_time(partial(first.evalf, 30))
    # The same sum, with a function whose value is at hand in the place of each of ours.
    known = {f: Known(k) for k, f in enumerate(functions)}
    Known.values = [f.evalf(45) for f in functions]
    bare, _ = cold_time(partial(first.xreplace(known).evalf, 30))
    with evaluate(False):
        over_floats = first.xreplace(dict(zip(functions, values)))
    floats, _ = cold_time(partial(over_floats.evalf, 30))
    print(
        f"  .evalf {plain:.2f} s; SymPy over Floats {floats:.2f} s, over known values {bare:.2f} s"
    )
    total, _ = cold_time(partial(evalf_many, exprs, 30))
    print(f"all {len(exprs)} constants: {total:.1f} s")


class Known(Function):
    def _eval_evalf(self, prec):
        return self.values[int(self.args[0])]


def definitions(options):
    """WFN4zl0_0_0.m, the wave functions of a black hole, at one point."""
    if options.files is None:
        print("definitions: skipped, no --files")
        return
    contents = read(options.files / "WFN4zl0_0_0.m")
    names = sorted(Program(flattened(contents)[0]).unbound(), key=str)
    point = {name: Rational(k + 2, 3 * k + 13) for k, name in enumerate(names)}
    time, _ = cold_time(partial(evalf_many, contents, 30, point), repeats=2)
    print(f"WFN4zl0, {len(names)} symbols: {time:.2f} s")


def zeta_values(options):
    rng = random.Random(8)
    lists = []
    while len(lists) < 30:
        weight = 8 + len(lists) % 5
        cuts = sorted(rng.sample(range(2, weight), rng.randint(1, weight // 2)))
        indices = [b - a for a, b in zip([0, *cuts], [*cuts, weight])]
        if isinstance(zeta(indices), zeta) and indices not in lists:
            lists.append(indices)
    for digits, repeats in ((30, 200), (100, 50), (1000, 2)):
        theirs = pari([f"zetamult({indices})" for indices in lists], digits, repeats)
        ours = timed_evalf([zeta(indices) for indices in lists], digits)
        report("zeta, weight 8-12", digits, "PARI", ours, theirs)


def classical(options):
    rng = random.Random(2)
    cases = [(n, random_point(rng)) for _ in range(20) for n in range(2, 7)]
    functions = [Li(n, point) for n, point in cases]
    for digits in (17, 100, 1000):
        passes = 2 + 300 // digits  # one short pass is at the mercy of the machine
        ours = cold_times([partial(function.evalf, digits) for function in functions], passes)
        with mpmath.workdps(digits):
            points = [(n, mpmath.mpmathify(point.evalf(digits + 5))) for n, point in cases]
            theirs = cold_times([partial(mpmath.polylog, *point) for point in points], passes)
        report("Li(2..6)", digits, "mpmath", ours, theirs)
        calls = [f"polylog({n}, {point})" for n, point in cases]
        report("Li(2..6)", digits, "PARI", ours, pari(calls, digits, 20_000 // digits // 5))
        if digits < 1000:
            report("Li(2..6)", digits, "GiNaC", ours, ginac_calls("Li", cases, digits))


def dilogarithm(options):
    """Li(2, x) at real and at complex rational points, beside Arb."""
    import flint

    def arb_value(point):
        parts = (flint.fmpq(part.p, part.q) for part in point.as_real_imag())
        return flint.acb(*parts).polylog(2)

    rng = random.Random(2)
    points = [random_point(rng) for _ in range(12)]
    for name, xs in ("real", [point.as_real_imag()[0] for point in points]), ("complex", points):
        for digits, passes in (1000, 5), (10_000, 1):
            ours = cold_times([partial(Li(2, point).evalf, digits) for point in xs], passes)
            with flint.ctx.workdps(digits + 5), mpmath.workdps(digits + 10):
                times, balls = cold_times([partial(arb_value, point) for point in xs], passes)
                values = [mpmath.mpc(ball.real.mid(), ball.imag.mid()) for ball in balls]
            report(f"Li(2), {name}", digits, "Arb", ours, (times, values))


def growth(options):
    figures = {}
    for weight in (4, 40):
        functions = random_words(weight, 30)
        peaks = []
        for function in functions:
            clear_caches()
            tracemalloc.start()
            function.evalf(17)
            peaks.append(tracemalloc.get_traced_memory()[1])
            tracemalloc.stop()
        figures[weight] = sum(timed_evalf(functions, 17)[0]), sum(peaks)
    time, memory = (high / low for high, low in zip(figures[40], figures[4]))
    print(f"weight 40 over weight 4: time {time:.0f}, memory {memory:.0f}")


def by_weight(options):
    """Median seconds per function against weight, for the plot in the manual."""
    curves = {"sympy_mpl": {}, "GiNaC": {}}
    for weight in (2, 3, 4, 5, 6, 8, 12, 16):
        functions = random_words(weight, 9)
        curves["sympy_mpl"][weight] = median(timed_evalf(functions, 17)[0])
        if weight <= 6:
            curves["GiNaC"][weight] = median(ginac(functions, 17)[0])
    print(json.dumps(curves))


def import_time(options):
    program = (
        "import time, sympy; start = time.perf_counter(); import sympy_mpl; "
        "print(time.perf_counter() - start)"
    )
    runs = [float(subprocess.check_output([sys.executable, "-c", program])) for _ in range(7)]
    print(f"import: {median(runs) * 1e3:.0f} ms")


def load_time(options):
    """Loading the first compiled kernel from the cache, in a new process."""
    program = (
        "import time; from sympy_mpl.fast.wide.switch import CompiledKernels; "
        "start = time.process_time(); CompiledKernels().load('march', 192); "
        "print(time.process_time() - start)"
    )
    runs = [float(subprocess.check_output([sys.executable, "-c", program])) for _ in range(3)]
    print(f"loading a kernel: {median(runs) * 1e3:.0f} ms")


PARTS = {
    part.__name__: part
    for part in (
        *(medians, generic, physics, constants, definitions, zeta_values),
        *(classical, dilogarithm, growth, by_weight, import_time, load_time),
    )
}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--workloads", type=Path, help="folder with the physics workloads")
    parser.add_argument("--files", type=Path, help="folder with Tcr5.m and WFN4zl0_0_0.m")
    parser.add_argument("--only", nargs="+", choices=PARTS, default=list(PARTS))
    parser.add_argument("--interpreted", action="store_true", help="as without Numba")
    options = parser.parse_args()
    if options.interpreted:
        acceleration.accelerator = acceleration.Accelerator()
    kernels = "interpreted" if options.interpreted or not compile_every_width() else "compiled"
    print(f"Python {sys.version.split()[0]}, integers: {BACKEND}, kernels: {kernels}")
    for name in options.only:
        PARTS[name](options)


if __name__ == "__main__":
    main()
