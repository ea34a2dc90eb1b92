"""Points of the complex plane: exact ones, and ones known through approximations."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import lru_cache
from math import gcd
from typing import NamedTuple, Protocol

from .libmp import RawFloat as RawFloat
from .limits import check_closeness, check_exponent


class GaussianRational(NamedTuple):
    """The exact number (re + i im) / den, in lowest terms with den > 0."""

    re: int
    im: int
    den: int

    def times(self, other: "GaussianRational") -> "GaussianRational":
        a, b, c, d = self.re, self.im, other.re, other.im
        return gaussian(a * c - b * d, a * d + b * c, self.den * other.den)

    def over(self, other: "GaussianRational") -> "GaussianRational":
        a, b, c, d = self.re * other.den, self.im * other.den, other.re, other.im
        if not d:
            return gaussian(a, b, self.den * c)
        return gaussian(a * c + b * d, b * c - a * d, self.den * (c * c + d * d))

    def plus(self, other: "GaussianRational") -> "GaussianRational":
        p, q = self.den, other.den
        return gaussian(self.re * q + other.re * p, self.im * q + other.im * p, p * q)

    def minus(self, other: "GaussianRational") -> "GaussianRational":
        return self.plus(other.negated())

    def power(self, exponent: int) -> "GaussianRational":
        """The power with an exponent that is not negative."""
        result = ONE
        for digit in f"{exponent:b}":
            result = result.times(result).times(self) if digit == "1" else result.times(result)
        return result

    def negated(self) -> "GaussianRational":
        return GaussianRational(-self.re, -self.im, self.den)

    def conjugate(self) -> "GaussianRational":
        return GaussianRational(self.re, -self.im, self.den)

    def size(self) -> int:
        """log2 of the modulus of a non-zero number, to within 1.5."""
        re, im, den = self
        return (abs(re) | abs(im)).bit_length() - den.bit_length()

    def rough(self) -> complex:
        """The number as a complex double, with the modulus capped where it would overflow."""
        den = self.den << max(0, self.size() - 500)
        return complex(self.re / den, self.im / den)

    def is_on_path(self) -> bool:
        """Whether the number lies strictly between 0 and 1."""
        return not self.im and 0 < self.re < self.den

    def approximate(self, bits: int) -> "GaussianRational":
        return self


class Point(Hashable, Protocol):
    """A hashable complex number that can be had to any precision.

    A letter that is not a `GaussianRational` differs from 0, from 1 and, if it lies between them,
    from the other letters of its word.
    """

    def approximate(self, bits: int) -> GaussianRational:
        """A value within 2**-bits of the modulus, and real if the point lies on a cut."""


ZERO = GaussianRational(0, 0, 1)
ONE = GaussianRational(1, 0, 1)


def gaussian(re: int, im: int = 0, den: int = 1) -> GaussianRational:
    """(re + i im) / den in lowest terms."""
    common = gcd(re, im, den) if den > 0 else -gcd(re, im, den)
    return GaussianRational(re // common, im // common, den // common)


def from_raw(real: RawFloat, imag: RawFloat) -> GaussianRational:
    """The exact value of two finite binary floats."""
    for _, mantissa, exponent, length in (real, imag):
        if mantissa:
            check_exponent(exponent + length)
    low = min(0, real[2], imag[2])
    re, im = (int(-m if sign else m) << (e - low) for sign, m, e, _ in (real, imag))
    return GaussianRational(re, im, 1 << -low)  # in lowest terms, since mantissas are odd


def closeness(letter: GaussianRational, others: Iterable[GaussianRational]) -> int:
    """About -log2 of a letter's distance from the path from 0 to 1.

    For a letter on the path, the distance is that from the ends and from the `others`.
    """
    re, im, den = letter
    if letter.is_on_path():
        return -min(_gap(letter, other).size() for other in (ZERO, ONE, *others) if other != letter)
    along = re if re <= 0 else max(0, re - den)
    return den.bit_length() - (abs(along) | abs(im)).bit_length()


def _gap(a: GaussianRational, b: GaussianRational) -> GaussianRational:
    """a - b for its size alone, so not in lowest terms."""
    return GaussianRational(a.re * b.den - b.re * a.den, a.im * b.den - b.im * a.den, a.den * b.den)


def approximate_letters(letters: Sequence[Point], bits: int) -> Sequence[GaussianRational]:
    """Exact letters that stand in for these in a function wanted to `bits` bits.

    Each is off by less than 2**-bits of its room, so it keeps its side and its neighbours.
    """
    return list(map(approximate_alphabet(frozenset(letters), bits).__getitem__, letters))


@lru_cache(maxsize=512)
def approximate_alphabet(letters: frozenset[Point], bits: int) -> Mapping[Point, GaussianRational]:
    """The exact stand-in of each letter, for `approximate_letters`.

    Many words have the same alphabet.
    """
    inexact = {letter for letter in letters if type(letter) is not GaussianRational}
    extra = 32
    while True:
        values = {letter: letter.approximate(bits + extra) for letter in letters}
        distinct = set(values.values())
        needed = 0
        for value in map(values.__getitem__, inexact):
            merged = value.is_on_path() and list(values.values()).count(value) > 1
            if merged or value == ONE:
                needed = max(needed, bits + extra)
            else:
                needed = max(needed, value.size() + closeness(value, distinct))
        if needed + 16 <= extra:
            return values
        check_closeness(needed - bits)
        extra = max(2 * extra, (needed + 48) // 32 * 32)
