"""Sparse Laurent polynomials with rational coefficients, in any number of variables.

A monomial is one integer, whose signed digits are the exponents. Monomials multiply by adding, and
a new variable needs no change to the polynomials that exist.

This stands beside `polys.sparse` for the inner loop of the sums, which needs negative exponents,
and in which a product in a few variables is about three times as fast this way.
"""

from collections.abc import Iterator
from fractions import Fraction
from heapq import heapify, heappop, heappush
from math import gcd, lcm
from typing import Any

from ..words.limits import check_terms

# An exponent may reach 2**31, some 20,000 times the highest that is read from an expression.
_DIGIT_BITS = 32
_HALF_DIGIT = 1 << _DIGIT_BITS - 1


def packed(variable: int, exponent: int = 1) -> int:
    """The monomial v**exponent encoded as one integer, where v is the variable with this index."""
    return exponent << _DIGIT_BITS * variable


def unpacked(monomial: int) -> Iterator[tuple[int, int]]:
    """The variables of a monomial, each with its exponent."""
    while monomial:
        variable = ((monomial & -monomial).bit_length() - 1) // _DIGIT_BITS
        digits = monomial >> _DIGIT_BITS * variable
        exponent = (digits + _HALF_DIGIT) % (2 * _HALF_DIGIT) - _HALF_DIGIT
        yield variable, exponent
        monomial -= packed(variable, exponent)


class Coefficient:
    """A Laurent polynomial: an integer numerator for each packed monomial, over one denominator."""

    __slots__ = ("denominator", "numerators")

    def __init__(self, numerators: dict[int, int], denominator: int = 1) -> None:
        common = gcd(denominator, *numerators.values()) if denominator > 1 else 1
        if common > 1 or 0 in numerators.values():
            numerators = {monomial: n // common for monomial, n in numerators.items() if n}
        self.numerators, self.denominator = numerators, denominator // common

    def __bool__(self) -> bool:
        return bool(self.numerators)

    def __add__(self, other: Any) -> "Coefficient":
        if not other:
            return self
        if not isinstance(other, Coefficient):
            other = Coefficient({0: other.numerator}, other.denominator)
        denominator = lcm(self.denominator, other.denominator)
        left, right = denominator // self.denominator, denominator // other.denominator
        if left == 1:
            total = self.numerators.copy()
        else:
            total = {monomial: n * left for monomial, n in self.numerators.items()}
        for monomial, n in other.numerators.items():
            total[monomial] = total.get(monomial, 0) + n * right
        return Coefficient(total, denominator)

    def __mul__(self, other: Any) -> Any:
        if not isinstance(other, Coefficient):
            if not isinstance(other, (int, Fraction)):
                return NotImplemented
            p, q = other.numerator, other.denominator
            if p == q:
                return self
            scaled = {monomial: n * p for monomial, n in self.numerators.items()}
            return Coefficient(scaled, self.denominator * q)
        product: dict[int, int] = {}
        for left, m in self.numerators.items():
            for right, n in other.numerators.items():
                monomial = left + right
                product[monomial] = product.get(monomial, 0) + m * n
            check_terms(len(product), "a coefficient")
        return Coefficient(product, self.denominator * other.denominator)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> "Coefficient":
        return self * -1

    def __pow__(self, exponent: int) -> "Coefficient":
        result = Coefficient({0: 1})
        for _ in range(exponent):
            result *= self
        return result

    def primitive(self) -> tuple[Fraction, "Coefficient"]:
        """The rational content and the primitive part, whose leading coefficient is positive."""
        content = gcd(*self.numerators.values())
        if self.numerators[max(self.numerators)] < 0:
            content = -content
        rest = {monomial: n // content for monomial, n in self.numerators.items()}
        return Fraction(content, self.denominator), Coefficient(rest)

    def common_monomial(self) -> int:
        """The monomial with the lowest exponent of each variable."""
        exponents = [dict(unpacked(monomial)) for monomial in self.numerators]
        variables = {variable for each in exponents for variable in each}
        return sum(packed(v, min(each.get(v, 0) for each in exponents)) for v in variables)

    def exact_quotient(self, divisor: "Coefficient") -> "Coefficient | None":
        """The quotient by a primitive polynomial over the integers; None if it is not exact."""
        lead, floor = max(divisor.numerators), self.common_monomial()
        remainder, quotient = self.numerators.copy(), {}
        queue = [-monomial for monomial in remainder]
        heapify(queue)
        while queue:
            monomial = -heappop(queue)
            if not remainder[monomial]:
                continue
            factor, left_over = divmod(remainder[monomial], divisor.numerators[lead])
            if left_over or any(e < 0 for _, e in unpacked(monomial - lead - floor)):
                return None
            quotient[monomial - lead] = factor
            for other, n in divisor.numerators.items():
                if (key := monomial - lead + other) not in remainder:
                    heappush(queue, -key)
                remainder[key] = remainder.get(key, 0) - factor * n
        return Coefficient(quotient, self.denominator)
