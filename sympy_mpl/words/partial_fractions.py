"""Products of partial fractions in one variable t.

The pair (pole, order) stands for (t - pole)**-order. A power t**n with n >= 0 is (0, -n).
"""

from fractions import Fraction
from functools import lru_cache
from math import comb
from typing import Any

from .collecting import accumulated

PartialFraction = tuple[Any, int]  # the pole is an int or a Fraction
UNIT: PartialFraction = (0, 0)


def power_of_linear(root: Any, exponent: int) -> dict[PartialFraction, Any]:
    """(t - root)**exponent as a combination of partial fractions."""
    if exponent < 0:
        return {(root, -exponent): 1}
    return accumulated(
        ((0, -k), comb(exponent, k) * (-root) ** (exponent - k)) for k in range(exponent + 1)
    )


@lru_cache(maxsize=1 << 14)
def fraction_product(left: PartialFraction, right: PartialFraction) -> dict[PartialFraction, Any]:
    """The product of two partial fractions, as a combination of them."""
    (a, p), (b, q) = (left, right) if left[1] >= right[1] else (right, left)
    if not q:
        return {(a, p): 1}
    if a == b:
        return {(a, p + q): 1}
    if q < 0:  # t**n is expanded about the pole
        return accumulated(
            (fraction, comb(-q, k) * a ** (-q - k) * c)
            for k in range(1 - q)
            for fraction, c in power_of_linear(a, k - p).items()
        )
    return {
        (pole, order - k): Fraction((-1) ** k * comb(other + k - 1, k)) / gap ** (other + k)
        for pole, order, other, gap in ((a, p, q, a - b), (b, q, p, b - a))
        for k in range(order)
    }
