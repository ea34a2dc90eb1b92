"""Seeded functions whose letters crowd onto a few points, and their comparison as numbers."""

import random

import sympy
from sympy import I, Rational

from sympy_mpl import G, H, Li, S

HALF = Rational(1, 2)
LETTERS = [*map(sympy.S, (0, 0, 1, 1, -1, 2)), HALF, I, 1 + I]
# On and off the cuts, in every direction, and at no letter.
ARGUMENTS = [
    Rational(1, 3),
    Rational(3, 2),
    sympy.S(3),
    -HALF,
    sympy.S(-3),
    2 * I,
    3 + 3 * I,
    1 - I,
]


def random_function(seed, y, longest=3):
    """One of G, G with signs, H, S and Li, with `y` for its argument; never pinched."""
    rng = random.Random(seed)
    weight = rng.randint(1, longest)
    letters = rng.choices(LETTERS, k=weight)
    kind = seed % 5
    if kind == 0:
        return G(letters, y, evaluate=False)
    if kind == 1:
        signs = [rng.choice((1, -1))]
        for before, letter in zip(letters, letters[1:]):
            signs.append(signs[-1] if letter == before else rng.choice((1, -1)))
        return G(letters, signs, y, evaluate=False)
    if kind == 2:
        return H(rng.choices((-1, 0, 1), k=weight), y, evaluate=False)
    if kind == 3:
        n = rng.randint(0, weight - 1)
        return Li(weight, y, evaluate=False) if seed % 2 else S(n, weight - n, y, evaluate=False)
    m = rng.choice(([1, 1], [2, 1], [1, 2]) if longest > 2 else ([1, 1],))
    return Li(m, [y, rng.choice(LETTERS[2:])], evaluate=False)


def value(expr, point=None, digits=30):
    return sympy.N(expr.subs(point or {}), digits)
