"""Seeded words of the numerical core, with every kind of letter and step."""

import random
from contextlib import suppress

from sympy_mpl.errors import DivergenceError
from sympy_mpl.numeric.points import ONE, ZERO, gaussian
from sympy_mpl.numeric.word import exact_word


def random_letter(rng, earlier):
    """One that is 0, 1, repeated, real, complex, close to another or far away."""
    real = gaussian(rng.randint(-9, 15), 0, 7)
    base = rng.choice([ZERO, ONE, real, real, *earlier])
    nudge = gaussian(rng.randint(-3, 3), rng.randint(-3, 3), 10 ** rng.randint(0, 3))
    far = gaussian(rng.randint(1, 9) * 10 ** rng.randint(1, 6), rng.randint(-1, 1))
    return rng.choice([base] * 6 + [base.plus(nudge)] * 3 + [far])


def random_words(seed, count, longest=5):
    rng, words = random.Random(seed), []
    while len(words) < count:
        letters, y = [], rng.choice([ONE, ONE, gaussian(3, 4, 5), gaussian(-1, 0, 10**9)])
        for _ in range(rng.randint(1, longest)):
            letters.append(random_letter(rng, letters))
        signs = rng.choices([-1, 1], k=len(letters))
        with suppress(DivergenceError):
            words.append(exact_word([a.times(y) for a in letters], signs, y))
    return words
