"""The one-loop massless box to weight 6, from its differential equation to numbers.

In 4 - 2 eps dimensions, with x = t/s, the family has three master integrals: the bubbles in t
and in s, and the box. Scaled to uniform weight and divided by the bubble in s, they obey

    df = eps d(A log(x) + B log(1 + x)) f.

The bubbles are x**-eps and 1. A planar box has no singularity at u = 0, that is at x = -1, and
this fixes its constants of integration. Run with ``python examples/massless_box.py``.
"""

import mpmath
import numpy
from sympy import Matrix, Symbol, expand, factorial, linsolve, log, symbols

from sympy_mpl import Li, fibration_basis, solve_canonical

x = Symbol("x")
A = Matrix([[-1, 0, 0], [0, 0, 0], [2, 0, -1]])
B = Matrix([[0, 0, 0], [0, 0, 0], [-2, -2, 1]])


def with_constants(constants):
    """The solution whose box has these regularised limits at x = 0, from weight 1 on."""
    boundary = [[1, 1, 4], *([0, 0, c] for c in constants)]
    return solve_canonical(A * log(x) + B * log(1 + x), {x: 0}, boundary)


def solve(weight):
    """The solution up to eps**weight whose residue B f vanishes at x = -1."""
    unknowns = symbols(f"c1:{weight + 1}")
    general = with_constants(unknowns)
    residue = general.residues[1 + x]
    conditions = [(residue * Matrix(values))[2] for values in general.limit({x: -1})]
    (constants,) = linsolve(conditions, unknowns)
    return with_constants(map(expand, constants))


def hypergeometric(eps, x):
    """The box in closed form, for x in the upper half plane."""
    terms = (mpmath.hyp2f1(1, -eps, 1 - eps, z) for z in (1 + x, 1 + 1 / x))
    return 2 * (x**-eps * next(terms) + next(terms))


def hypergeometric_coefficient(n):
    """Its coefficient of eps**n, from 2F1(1, -eps; 1 - eps; z) = 1 - sum of eps**k Li(k, z)."""

    def series(k, z):
        return -Li(k, z) if k else 1

    first = sum((-log(x)) ** (n - k) / factorial(n - k) * series(k, 1 + x) for k in range(n + 1))
    return 2 * (first + series(n, 1 + 1 / x))


def differences(box):
    """Exactly 0 where the two agree. For -1 < x < 0, neither series stands on a cut."""
    gaps = [(term - hypergeometric_coefficient(n)).subs(x, -x) for n, term in enumerate(box)]
    return fibration_basis(gaps, [x])


def main():
    solution = solve(6)
    box = [masters[2] for masters in solution.formulas()]
    for n, term in enumerate(box[:4]):
        print(f"eps**{n}: {term}")
    print("differences from the hypergeometric result:", differences(box))

    points = numpy.linspace(0.04, 4, 100)
    values = solution(points)[:, 2]
    with mpmath.workdps(30):
        known = mpmath.taylor(lambda eps: hypergeometric(eps, mpmath.mpc(4, 1e-25)), 0, 6)
    print("at x = 4, in doubles and by mpmath's hyp2f1:")
    for n, (ours, theirs) in enumerate(zip(values[:, -1], known)):
        print(f"eps**{n}: {ours.real:20.13f} {float(theirs.real):20.13f}")


if __name__ == "__main__":
    main()
