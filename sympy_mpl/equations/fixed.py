"""Vectors of complex numbers in fixed point, on Python's integers."""

from collections.abc import Callable
from fractions import Fraction
from math import isqrt
from operator import add, neg

Part = list[int] | None  # None stands for zeros, which cost nothing


class Fixed:
    """A complex vector in fixed point: two lists of integers, each None if it is all 0.

    It stores neither its length nor its binary scale; the caller knows them.
    """

    __slots__ = ("imag", "real")

    def __init__(self, real: Part, imag: Part) -> None:
        self.real = real if real and any(real) else None
        self.imag = imag if imag and any(imag) else None

    def __bool__(self) -> bool:
        return bool(self.real or self.imag)

    def __add__(self, other: "Fixed") -> "Fixed":
        return Fixed(_sum(self.real, other.real), _sum(self.imag, other.imag))

    def __neg__(self) -> "Fixed":
        return self.mapped(lambda part: list(map(neg, part)))

    def __sub__(self, other: "Fixed") -> "Fixed":
        return self + -other

    def __mul__(self, number: int | Fraction) -> "Fixed":
        if number == 1:
            return self
        p, q = number.numerator, number.denominator
        return self.mapped(lambda part: [x * p // q for x in part])

    def mapped(self, linear: Callable[[list[int]], list[int]]) -> "Fixed":
        """The image under a real linear map."""
        return Fixed(self.real and linear(self.real), self.imag and linear(self.imag))

    def paired(
        self, other: "Fixed", bilinear: Callable[[list[int], list[int]], list[int]]
    ) -> "Fixed":
        """The complex product that belongs to a real bilinear one."""
        total = other.mapped(lambda part: bilinear(real, part)) if (real := self.real) else ZERO
        if imag := self.imag:
            total += other.mapped(lambda part: bilinear(imag, part)).turned()
        return total

    def turned(self) -> "Fixed":
        """The vector times i."""
        return Fixed(self.imag and list(map(neg, self.imag)), self.real)

    def pairs(self) -> list[tuple[int, int]]:
        """The parts of each entry; no entries if all are 0."""
        zeros = [0] * len(self.real or self.imag or ())
        return list(zip(self.real or zeros, self.imag or zeros))

    def sizes(self) -> list[int]:
        """Each entry's modulus, within a factor of 1.5; no entries if all are 0."""
        if self.real and self.imag:
            return list(map(max, map(abs, self.real), map(abs, self.imag)))
        return list(map(abs, self.real or self.imag or ()))

    def largest(self) -> int:
        return max(self.sizes(), default=0)

    def phases(self) -> list[complex]:
        """Each entry over its modulus. None may be 0."""
        pairs = zip(self.pairs(), self.sizes())
        return [(z := complex(a / size, b / size)) / abs(z) for (a, b), size in pairs]

    def times(self, other: "Fixed", bits: int) -> "Fixed":
        """The product, entry by entry."""
        return self.paired(other, lambda a, b: [x * y >> bits for x, y in zip(a, b)])

    def over(self, other: "Fixed", bits: int) -> "Fixed":
        """The quotient, entry by entry."""
        top, norms = self, other.real or []
        if other.imag:
            top = self.times(Fixed(other.real, list(map(neg, other.imag))), 0)
            norms = [a * a + b * b for a, b in other.pairs()]
        return top.mapped(lambda part: [(x << bits) // norm for x, norm in zip(part, norms)])

    def square_roots(self, bits: int) -> "Fixed":
        """One of the two square roots of each entry. None may be 0."""
        real, imag = [], []
        for a, b in self.pairs():
            large = isqrt(((isqrt(a * a + b * b) if b else abs(a)) + abs(a)) << bits - 1)
            small = (b << bits) // (2 * large)
            real.append(large if a > 0 else small)
            imag.append(small if a > 0 else large)
        return Fixed(real, imag)


ZERO = Fixed(None, None)


def _sum(a: Part, b: Part) -> Part:
    return list(map(add, a, b)) if a and b else a or b
