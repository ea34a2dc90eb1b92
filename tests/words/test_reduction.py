"""The reduction to convergent series, against the numerical core, which follows the path."""

import cmath
from itertools import product

import pytest

from sympy_mpl import numeric
from sympy_mpl.words.reduction import Reduction, largest_weight


class InDoubles(Reduction):
    def smallest(self, points, end):
        return min((a for a in points if abs(a) < abs(end)), key=abs, default=None)

    def convergent(self, points, end):
        assert points[-1] and all(abs(a) >= abs(end) for a in points if a)
        return complex(numeric.G(points, end))

    def zeta(self, word):
        return complex(numeric.G(word, 1))

    def log_minus(self, numerator, denominator):
        return cmath.log(0j - numerator / denominator)


def reduced(word, y):
    return InDoubles(0, 1j * cmath.pi).with_logarithms(word, y, cmath.log(y))


@pytest.mark.parametrize("y", [2, 1 + 2j, -2 - 1j])
def test_all_words_of_weight_three(y):
    for letters in product([0, 0.5, -0.25 + 1j, 3], repeat=3):
        value = reduced(tuple((a, 0) for a in letters), y)
        assert abs(value - complex(numeric.G(letters, y))) < 1e-12


@pytest.mark.parametrize("letters", [(0.5, 1.5, 0.25), (0.5, 0, 0.5), (1.5, 0.5, 1.5)])
def test_both_sides_of_the_path(letters):
    for sides in product((1, -1), repeat=3):
        word = tuple((a, side if a else 0) for a, side in zip(letters, sides))
        assert abs(reduced(word, 2) - complex(numeric.G(letters, sides, 2))) < 1e-12


def test_more_letters_allow_less_weight():
    letters = [(a, 0) for a in (1, 2, 3, 4)]
    limits = [largest_weight(tuple(letters[:n]), False) for n in (1, 3, 4)]
    assert limits[0] > limits[1] > limits[2]
