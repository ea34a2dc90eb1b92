"""The one-loop bubble with two equal masses, continued past its threshold.

With m = 1 and r = sqrt(1 - 4/s), the tadpole is 1 and the bubble in 2 - 2 eps dimensions is

    f = eps sqrt(s (s - 4)) * integral from 0 to 1 of (1 - s z (1 - z))**(-1 - eps) dz.

Its equation has a letter with the root r, which is never rationalised here. Run with
``python examples/massive_bubble.py``.
"""

import mpmath
from sympy import Symbol, log, sqrt

from sympy_mpl import solve_canonical

s, r = Symbol("s"), Symbol("r")
MATRIX = [[0, 0], [2 * log((r + 1) / (r - 1)), -log(4 - s)]]
BOUNDARY = [[1, 0], [0, 0], [0, 0], [0, 0]]  # the bubble vanishes at s = 0


def by_quadrature(value, weight):
    """The coefficient of eps**weight above the threshold, on a contour that stands for s + i0."""

    def integrand(z):
        denominator = 1 - value * z * (1 - z)
        return (-mpmath.log(denominator)) ** (weight - 1) / denominator

    integral = mpmath.quad(integrand, [0, 0.25 + 0.25j, 0.5, 0.75 - 0.25j, 1])
    return -mpmath.sqrt(value * (value - 4)) * integral / mpmath.factorial(weight - 1)


def main():
    bubble = solve_canonical(MATRIX, {s: 0}, BOUNDARY, definitions={r: sqrt(1 - 4 / s)})
    # The root is principal where the path leaves s = 0: here real, in the Euclidean region.
    values = bubble.evalf({s: 9}, 20, via=[{s: -1}, {s: 1j}])
    print("at s = 9 + i0, from the equation and by quadrature:")
    for weight in range(1, len(BOUNDARY)):
        ours, theirs = complex(values[weight][1]), complex(by_quadrature(9, weight))
        print(f"eps**{weight}: {ours:.12f} {theirs:.12f}")


if __name__ == "__main__":
    main()
