"""Time reading and writing long sums, beside SymPy's own readers.

Run as ``python -m tests.benchmarks.bench_formats [--terms N] [--workloads DIR] [FILE ...]``.
With files, it times only the reading of those.
"""

import argparse
import random
import sys
from functools import partial
from pathlib import Path

from sympy.parsing.mathematica import parse_mathematica

from sympy_mpl import export, parse, read
from tests.benchmarks.peers import read_workload
from tests.benchmarks.timing import cold_time
from tests.reference import expression

PEER_TERMS = 2000
LETTERS = ["0", "1", "-1", "y", "-y", "1/y", "1 - y", "z", "-z", "1/z", "y*z"]
SPELLINGS = {
    "python": "{c}*x**{n}*G([{word}], x)*log(y)/(1 - y)**{k}",
    "ginac": "{c}*x^{n}*G({{{word}}}, x)*log(y)/(1 - y)^{k}",
    "mathematica": "{c} x^{n} G[{word}, x] Log[y]/(1 - y)^{k}",
    "form": "{c}*x^{n}*G(R({word}), x)*ln_(y)*den(1 - y)^{k}",
    "maple": "{c}*x^{n}*GeneralizedPolylog([{word}], x)*ln(y)/(1 - y)^{k}",
}

# In these, few arguments and denominators occur twice.
OTHER_TERMS = {
    "logarithms": "{c} Log[{i} + {j} x]",
    "classical polylogarithms": "{c} PolyLog[3, {i} x/({j} + y)]",
    "decimals and roots": "0.{i} Sqrt[3] G[{word}, x]/Sqrt[{j} - x]",
    "denominators": "G[{word}, x]/({n} ({i} + {j} x)^2)",
}


def long_sum(terms, dialect):
    """The same seeded sum in any dialect; few of its words occur twice."""
    return sum_of(terms, SPELLINGS[dialect])


def sum_of(terms, spelling):
    rng, other = random.Random(1), random.Random(2)
    return " +\n".join(
        spelling.format(
            i=other.randint(1, 999),
            j=other.randint(1, 999),
            c=f"{rng.randint(1, 9999)}/{rng.randint(1, 999)}",
            n=rng.randint(1, 9),
            k=rng.randint(1, 4),
            word=", ".join(rng.choices(LETTERS, k=rng.randint(4, 6))),
        )
        for _ in range(terms)
    )


def row(task, measured):
    print(f"{task:<58}{measured:>14}", flush=True)


def time_files(paths):
    row("read (CPU time)", "measured")
    for path in paths:
        megabytes = path.stat().st_size / 1e6
        seconds = cold_time(partial(read, errors="skip"), path)[0]
        row(f"{path.name}, {megabytes:.1f} MB", f"{seconds / megabytes:.2f} s/MB")
    if sys.platform == "linux":
        import resource

        row("peak memory", f"{resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3:.0f} MB")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--terms", type=int, default=20_000)
    parser.add_argument("--workloads", type=Path, help="a folder of files with one G a line")
    parser.add_argument("files", nargs="*", type=Path, help="result files")
    options = parser.parse_args()
    if options.files:
        return time_files(options.files)
    terms = options.terms

    row("task (CPU time, dialect detected)", "measured")
    hashes = set()
    for dialect in SPELLINGS:
        seconds, value = cold_time(parse, long_sum(terms, dialect))
        row(f"parse {terms} terms, {dialect}", f"{seconds:.2f} s")
        row(f"export {terms} terms, {dialect}", f"{cold_time(export, value, dialect)[0]:.2f} s")
        hashes.add(hash(value))
        del value
    assert len(hashes) == 1, "the dialects give different sums"
    for name, spelling in OTHER_TERMS.items():
        seconds = cold_time(parse, sum_of(terms, spelling))[0]
        row(f"parse {terms} terms, {name}", f"{seconds:.2f} s")
    short = cold_time(parse, long_sum(terms, "mathematica"))[0]
    long = cold_time(parse, long_sum(10 * terms, "mathematica"))[0]
    row(f"parse {10 * terms} terms, mathematica", f"{long:.1f} s")
    row("  against a tenth of them", f"{long / short:.1f} x")

    for name, peer, dialect in (
        ("parse_mathematica", parse_mathematica, "mathematica"),
        ("sympify", expression, "python"),
    ):
        # The time that sympify takes grows with the square of the length.
        count = PEER_TERMS if peer is parse_mathematica else PEER_TERMS // 5
        text = long_sum(count, dialect).replace("\n", " ")
        ratio = cold_time(peer, text)[0] / cold_time(parse, text)[0]
        row(f"speed on {count} terms, against SymPy's {name}", f"{ratio:.1f} x")
    for path in sorted(options.workloads.glob("*.txt")) if options.workloads else ():
        (ours, value), (theirs, expected) = cold_time(read, path), cold_time(read_workload, path)
        assert value == expected
        row(f"read {path.name}, against sympify on each line", f"{theirs / ours:.1f} x")


if __name__ == "__main__":
    main()
