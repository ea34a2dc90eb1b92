"""The behaviour of nested sums at large N, against the classical expansions."""

from fractions import Fraction

import pytest

from sympy_mpl.words.nested_sums import NestedSums
from sympy_mpl.words.sum_limits import asymptotics, convergent

from .test_nested_sums import HALF, MINUS_ONE, ONE, TWO

HARMONIC, SQUARES = (1, ONE), (2, ONE)


def expansion(base, power_of_n, *word):
    sequence = NestedSums([((base, 0, -power_of_n, word), Fraction(1))])
    return asymptotics(sequence, lambda b: (abs(b) > 1) - (abs(b) < 1))


def test_harmonic_numbers():
    # H(N - 1) = L - 1/(2 N) - 1/(12 N**2) + ...
    assert expansion(ONE, 2, HARMONIC).powers == {
        (ONE, 2, 0): {(HARMONIC,): 1},
        (ONE, 2, 1): {(): 1},
        (ONE, 1, 0): {(): Fraction(-1, 2)},
        (ONE, 0, 0): {(): Fraction(-1, 12)},
    }


def test_the_tail_of_zeta_two():
    # zeta(2) - 1/N - 1/(2 N**2) - 1/(6 N**3) + ...
    assert expansion(ONE, 3, SQUARES).powers == {
        (ONE, 3, 0): {(SQUARES,): 1},
        (ONE, 2, 0): {(): -1},
        (ONE, 1, 0): {(): Fraction(-1, 2)},
        (ONE, 0, 0): {(): Fraction(-1, 6)},
    }


def test_an_alternating_tail():
    # -log(2) - (-1)**N (1/(2 N) + 1/(4 N**2) + ...)
    letter = (1, MINUS_ONE)
    assert expansion(ONE, 2, letter).powers == {
        (ONE, 2, 0): {(letter,): 1},
        (MINUS_ONE, 1, 0): {(): Fraction(-1, 2)},
        (MINUS_ONE, 0, 0): {(): Fraction(-1, 4)},
    }


def test_exponential_growth_and_decay():
    assert expansion(HALF, 5, SQUARES) == ({}, [])
    assert expansion(ONE, 0, (1, TWO)).exponentials == [{(): 1}]


@pytest.mark.parametrize(
    ("word", "value"),
    [
        ((HARMONIC,), {}),
        ((SQUARES, HARMONIC), {(SQUARES, HARMONIC): 1}),
        # (L**2 - zeta(2))/2, and L zeta(2) - zeta(2, 1) - zeta(3)
        ((HARMONIC, HARMONIC), {(SQUARES,): Fraction(-1, 2)}),
        ((HARMONIC, SQUARES), {(SQUARES, HARMONIC): -1, ((3, ONE),): -1}),
    ],
)
def test_regularised_sums(word, value):
    assert convergent({word: 1}) == value
