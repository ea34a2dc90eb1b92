"""Products, shifts and partial sums of sequences, against sums written out term by term."""

import random
from fractions import Fraction
from itertools import combinations
from math import prod

import pytest

from sympy_mpl import TooLargeError
from sympy_mpl.words.nested_sums import MAX_DEPTH, NestedSums, accumulated, sum_product


class RationalBase(Fraction):
    is_one = property(lambda self: self == 1)

    def __mul__(self, other):
        return RationalBase(Fraction(self) * Fraction(other))

    def power(self, exponent):
        return Fraction(self) ** exponent

    def geometric_factor(self):
        return 1 / (self - 1)


ONE, MINUS_ONE, HALF, TWO = map(RationalBase, (1, -1, "1/2", 2))
BASES = [ONE, MINUS_ONE, HALF, TWO]


def written_out(sequence, n):
    def nested(word):
        runs = combinations(range(n - 1, 0, -1), len(word))
        return sum(prod(x.power(i) / i**m for i, (m, x) in zip(run, word)) for run in runs)

    return sum(
        c * base.power(n) * Fraction(n + shift) ** -power * nested(word)
        for (base, shift, power, word), c in sequence.terms.items()
    )


def random_sequence(rng):
    def term():
        power = rng.randint(-2, 2)
        word = tuple((rng.randint(1, 2), rng.choice(BASES)) for _ in range(rng.randint(0, 2)))
        return rng.choice(BASES), rng.randint(-2, 2) if power > 0 else 0, power, word

    return NestedSums((term(), Fraction(rng.randint(1, 5))) for _ in range(2))


@pytest.mark.parametrize("seed", range(25))
def test_operations_on_random_sequences(seed):
    rng, n = random.Random(seed), 8
    f, g = random_sequence(rng), random_sequence(rng)
    assert f.at(n) == written_out(f, n)
    assert written_out(f + g * 3, n) == written_out(f, n) + 3 * written_out(g, n)
    assert written_out(f * g, n) == written_out(f, n) * written_out(g, n)
    for steps in (-2, 1, 3):
        assert written_out(f.shifted(steps), n) == written_out(f, n + steps)
    total = f.antidifference(ONE)
    assert written_out(total, n + 1) - written_out(total, n) == written_out(f, n)


def test_equal_keys_are_added_and_zeros_dropped():
    assert accumulated([("a", 1), ("b", 2), ("a", -1), ("b", 3)]) == {"b": 5}


def test_a_deep_product_is_refused():
    with pytest.raises(TooLargeError, match="depth 17"):
        sum_product(((1, ONE),) * MAX_DEPTH, ((2, ONE),))
