"""Time the paper's method beside GiNaC, and every method by region.

    python -m tests.benchmarks.bench_methods [--only ginac regions] [--digits N ...] [--match TEXT]

The first part needs g++ and libginac-dev.
"""

import argparse
import cmath
import random
from functools import partial

from sympy_mpl.functions.numerical import as_sympy, numerical_word
from sympy_mpl.numeric.libmp import dps_to_prec
from sympy_mpl.numeric.methods import METHODS, evaluate
from sympy_mpl.numeric.points import ONE, ZERO, gaussian
from sympy_mpl.numeric.word import exact_word
from tests.benchmarks.peers import ginac, read_workload
from tests.benchmarks.timing import cold_times
from tests.reference import DATA, assert_digits

PAPER = "vollinga-weinzierl"


def by_paper(function, digits):
    factor, word = numerical_word(function)
    prec = dps_to_prec(digits)
    return as_sympy(evaluate(word, prec + 2, method=PAPER) * factor, prec)


def against_ginac():
    functions = read_workload(DATA / "generic-weight-4.txt")
    for digits in (17, 100):
        times, values = cold_times([partial(by_paper, f, digits) for f in functions], 2)
        peer_times, peer_values = ginac(functions, digits)
        for function, value, peer_value in zip(functions, values, peer_values, strict=True):
            assert_digits(value, peer_value, digits - 5, function)
        share = sum(times) / sum(peer_times)
        print(
            f"generic-weight-4 {digits:4} digits  {PAPER} {sum(times):6.2f} s  "
            f"GiNaC {sum(peer_times):6.2f} s  {share:.2f} of its time",
            flush=True,
        )


def ring(rng, inner, outer):
    z = cmath.rect(rng.uniform(inner, outer), rng.uniform(-cmath.pi, cmath.pi)) * 997
    return gaussian(round(z.real), round(z.imag), 997)


def tiny(rng, exponent):
    return ring(rng, 1, 2).over(gaussian(10**exponent))


def harmonic(rng, weight, alphabet, x):
    letters = [0, *rng.choices(alphabet, k=weight - 3), alphabet[-1], 1]
    return list(map(gaussian, letters)), x


def generic(rng, weight, inner=0.1, outer=2.5):
    return [ring(rng, inner, outer) for _ in range(weight)], ONE


def with_letter(rng, weight, letter):
    letters = [*generic(rng, weight - 1)[0], letter]
    return rng.sample(letters, weight), ONE


def regions():
    """Each region's name, and a function that draws letters and an argument from it."""
    for weight in (1, 2, 4):
        yield f"G weight {weight}", partial(generic, weight=weight)
    for weight in (2, 4, 8):
        yield f"G weight {weight}, |a| > 2|y|", partial(generic, weight=weight, inner=2, outer=4)
    yield (
        "G weight 8 depth 2, |a| > 2|y|",
        lambda rng: (
            [ZERO, ZERO, ZERO, ring(rng, 2, 4), ZERO, ZERO, ZERO, ring(rng, 2, 4)],
            ONE,
        ),
    )
    yield "G weight 3, trailing zero", lambda rng: ([*generic(rng, 2)[0], ZERO], gaussian(3, 0, 2))
    for place, centre in (("0", ZERO), ("y", ONE), ("y/3", gaussian(1, 0, 3))):
        for weight, exponent in ((2, 3), (2, 10), (4, 10), (4, 50)):
            yield (
                f"G weight {weight}, letter 1e-{exponent} from {place}",
                (
                    lambda rng, w=weight, e=exponent, c=centre: with_letter(
                        rng, w, c.plus(tiny(rng, e))
                    )
                ),
            )
    for n in (2, 5, 20):
        yield f"Li({n}, x)", lambda rng, n=n: ([ZERO] * (n - 1) + [ONE], ring(rng, 0.1, 3))
    for name, alphabet in (("S-like H", (0, 1)), ("H", (0, 1, -1))):
        for weight in (3, 6):
            for place, draw in (
                ("|x| < 0.8", partial(ring, inner=0.3, outer=0.8)),
                ("|x| near 1", partial(ring, inner=0.9, outer=1.1)),
                ("|x| > 2", partial(ring, inner=2, outer=10)),
                ("x = 1 + 1e-10", lambda rng: ONE.plus(tiny(rng, 10))),
            ):
                yield (
                    f"{name} weight {weight}, {place}",
                    (lambda rng, w=weight, a=alphabet, draw=draw: harmonic(rng, w, a, draw(rng))),
                )
    for depth, index in ((2, 4), (5, 2), (3, 10)):
        yield (
            f"zeta depth {depth}, indices near {index}",
            lambda rng, d=depth, m=index: (
                [a for _ in range(d) for a in [ZERO] * rng.randint(m - 1, m + 1) + [ONE]],
                ONE,
            ),
        )
    yield "zeta alternating, weight 8", lambda rng: harmonic(rng, 8, (0, 1, -1), ONE)


def by_region(all_digits, match):
    print(f"{'ms per function':38} digits" + "".join(f"{name[:9]:>10}" for name in METHODS))
    for name, draw in regions():
        if match not in name:
            continue
        for digits in all_digits:
            rng = random.Random(name)
            points = [draw(rng) for _ in range(8 if digits < 300 else 2)]
            words = [exact_word(letters, None, y) for letters, y in points]
            times = {}
            for method in METHODS:
                if method != "crandall" or name.startswith("zeta"):
                    jobs = [partial(evaluate, w, dps_to_prec(digits), 0, method) for w in words]
                    times[method] = sum(cold_times(jobs, 2)[0]) / len(words) * 1e3
            cells = "".join(f"{times[m]:10.2f}" if m in times else " " * 10 for m in METHODS)
            best = min(list(times)[1:], key=times.get)
            ratio = times["auto"] / times[best]
            print(f"{name:38} {digits:6}{cells}  auto / {best}: {ratio:.2f}", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--only", nargs="+", choices=["ginac", "regions"])
    parser.add_argument("--digits", nargs="+", type=int, default=[17, 100])
    parser.add_argument("--match", default="", help="only the regions whose name holds this")
    options = parser.parse_args()
    parts = options.only or ["ginac", "regions"]
    if "ginac" in parts:
        against_ginac()
    if "regions" in parts:
        by_region(options.digits, options.match)


if __name__ == "__main__":
    main()
