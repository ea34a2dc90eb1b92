"""What the benchmarks in double precision share: points, the peer and the options."""

import argparse
import shlex
import subprocess

import numba
import numpy as np
import sympy

from sympy_mpl import Evaluator
from sympy_mpl.fast.availability import kernels

PEER_PROTOCOL = """
The peer is any command that evaluates G in double precision, such as FastGPL.
It reads cases from standard input, one on each line, as numbers with spaces between them:

    weight  re(a1) im(a1)  ...  re(ak) im(ak)  y

y is positive, and a letter on the path lies just above it. Once it has read them all, it writes the
CPU seconds that evaluating them took, warm and without input and output, on a line of their own.
Then it writes a line ``re im`` for each case, with ``nan nan`` for one that it cannot do.
"""

w, x, y, z = sympy.symbols("w x y z")
WORKLOADS = ("mu-e-planar", "mu-e-nonplanar", "muon-decay")


def physics_points(name, count, rng):
    """The symbols of a workload, and their values at random points of its region."""
    first, second = rng.random((2, count))
    if name == "mu-e-planar":
        return (x, y), (first, second)
    if name == "muon-decay":
        return (x, y), (second / 2 + first * (1 - second / 2), second / 2)
    low, high = np.sqrt(first), np.sqrt(1 - first + first**2)
    return (w, z), (first, low + second * (high - low))


def run_peer(command, functions, symbols, arrays):
    """The peer's seconds per point and its values, for functions that are a G, H or Li each."""
    forms = [function._g_form() for function in functions]
    arguments = list({a for form in forms for a in (*form.letters, form.y)})
    values = dict(zip(arguments, Evaluator(symbols, arguments)(*arrays).tolist()))
    count = len(arrays[0])
    lines = [
        f"{len(form.letters)} "
        + "".join(f"{values[a][i].real!r} {values[a][i].imag + 0.0!r} " for a in form.letters)
        + repr(values[form.y][i].real)
        for i in range(count)
        for form in forms
    ]
    done = subprocess.run(
        shlex.split(command), input="\n".join(lines), capture_output=True, text=True, check=True
    )
    seconds, *rows = done.stdout.splitlines()
    found = np.array([complex(*map(float, row.split())) for row in rows]).reshape(count, -1)
    return float(seconds) / count, (found * [form.factor for form in forms]).T


def parser_for(description):
    parser = argparse.ArgumentParser(
        description=description,
        epilog=PEER_PROTOCOL,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--peer", metavar="COMMAND")
    parser.add_argument("--workloads", metavar="DIR")
    return parser


def run_parts(parser, *parts):
    parser.add_argument("--only", nargs="+", choices=[part.__name__ for part in parts])
    options = parser.parse_args()
    print("Times are per point.")
    for kernel in kernels().march, kernels().march_wide, kernels().run_code:
        kernel.compiled()
    for part in parts:
        if not options.only or part.__name__ in options.only:
            numba.set_num_threads(1)
            part(options, np.random.default_rng(0))
