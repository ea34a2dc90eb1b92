"""The time of a first plot of 5,000 points, in a new process whose cache of kernels is empty."""

import os
import subprocess
import sys
import tempfile

FUNCTIONS = ["Li(2, x)", "Li(1.5, x)", "G([1, 2], x)", "S(2, 2, x)", "H([1, -2, 1], x)"]
PLOT = """
import time
from sympy import Symbol, plot
from sympy_mpl import *
x = Symbol("x")
start = time.process_time()
plot({}, (x, -5, 1), n=5000, adaptive=False, show=False)[0].get_points()
print(time.process_time() - start)
"""


def main():
    for function in FUNCTIONS:
        with tempfile.TemporaryDirectory() as cache:
            command = [sys.executable, "-c", PLOT.format(function)]
            seconds = subprocess.check_output(command, env={**os.environ, "NUMBA_CACHE_DIR": cache})
        print(f"{function:20} {float(seconds):5.1f} s")


if __name__ == "__main__":
    main()
