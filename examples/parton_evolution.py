"""Evolve a toy valence density at leading order: to N, evolve there, and back on a contour."""

import numpy as np
from sympy import DiracDelta, Rational, exp, log, sqrt, symbols

from sympy_mpl import Evaluator, PlusDistribution, polylog_mellin

x, N, ratio = symbols("x N ratio")
CF, BETA_0 = Rational(4, 3), Rational(25, 3)  # four flavours, in powers of alpha_s/(4 pi)

splitting = CF * (4 * PlusDistribution(0, x) - 2 * (1 + x) + 3 * DiracDelta(1 - x))
density = Rational(35, 16) * (1 - x) ** 3 / sqrt(x)

# `ratio` is the coupling at the first scale over that at the second.
evolution = exp(polylog_mellin(splitting, x, N) * log(ratio) / BETA_0)
moments = Evaluator([N, ratio], evolution * polylog_mellin(density, x, N))


def evolved(point: float, coupling_ratio: float, nodes: int = 24) -> float:
    """The density at x = point, by the trapezoidal rule on Talbot's contour around N = 1/2."""
    angle = np.pi * (np.arange(nodes) + 0.5) / nodes
    radius, cot = 0.4 * nodes / -np.log(point), 1 / np.tan(angle)
    contour = 0.5 + radius * angle * (cot + 1j)
    slope = radius * (cot - angle * (1 + cot**2) + 1j)
    return np.mean(point**-contour * moments(contour, coupling_ratio) * slope).imag


if __name__ == "__main__":
    for point in 0.001, 0.1, 0.5:
        before, after = (point * evolved(point, each) for each in (1, 3))
        print(f"x = {point}: x f(x) goes from {before:.6f} to {after:.6f}")
