"""Series of G(word; t) for constant letters, against their defining sums."""

from fractions import Fraction

from sympy_mpl.words.series import expand_word, logarithmic_rate

ORDER = 5


def series(*word):
    def rate(a, b):
        """t d/dt log(a - b)"""
        if "t" not in (a, b):
            return {}
        letter = b if a == "t" else a
        return logarithmic_rate({1: Fraction(-1, letter)}, ORDER, sum) if letter else {0: 1}

    return expand_word(word, (0, "t"), rate, lambda _: 0, ORDER, sum)


def test_a_classical_polylogarithm():
    assert series(0, 0, 2) == {(n, 0): Fraction(-1, 2**n * n**3) for n in range(1, ORDER + 1)}


def test_a_nested_sum():
    assert series(2, 3) == {
        (n, 0): sum(Fraction(2, 3) ** k / k for k in range(1, n)) / (n * 2**n)
        for n in range(2, ORDER + 1)
    }


def test_trailing_zeros_give_logarithms():
    assert series(0, 0, 0) == {(0, 3): Fraction(1, 6)}
    # log(t) log(1 - t) + Li(2, t)
    assert series(1, 0) == {
        (n, k): Fraction(-1, n) if k else Fraction(1, n**2)
        for n in range(1, ORDER + 1)
        for k in (0, 1)
    }


def test_the_rate_of_a_fractional_power():
    half = Fraction(1, 2)
    assert logarithmic_rate({half: 2}, 3 * half, sum) == {half: 1, 1: -2, 3 * half: 4}
