"""Fitting a number to constants that the user names, by an integer relation."""

from collections.abc import Sequence
from math import ceil, log2, log10

from sympy import Add, EulerGamma, Expr, I, Rational, expand_mul
from sympy.core.evalf import pure_complex

from ..exact.integer_relations import integer_relation, to_fixed_point
from ..exact.values import extreme_bits
from ..numeric.limits import MAX_CLOSENESS_BITS

# A relation among the constants themselves is sought with integers of up to these many bits.
_BITS_PER_CONSTANT = 40
_SPARE_BITS = 100

FixedPoint = tuple[int, int]  # a real and an imaginary part


class OwnBasis:
    """A linearly independent subset of a list of exact constants, to which numbers can be fitted.

    A constant is dropped if it is a combination of those before it.

    The coefficients of a combination are rational in their real and imaginary parts. The first
    `independent` constants are kept without a search.
    """

    def __init__(self, constants: Sequence[Expr], independent: int = 0) -> None:
        # A constant such as exp(-300) must show in the digits.
        extreme = min(max(map(extreme_bits, constants)), MAX_CLOSENESS_BITS)
        bits = len(constants) * _BITS_PER_CONSTANT + _SPARE_BITS + 2 * extreme
        self.constants: list[Expr] = []
        kept: list[FixedPoint] = []
        for constant in constants:
            value = _fixed_point(constant, bits)
            if len(kept) < independent or _coefficients(value, kept, bits) is None:
                self.constants.append(constant)
                kept.append(value)
        smallest = min(max(map(abs, value)).bit_length() for value in kept)
        # The digits of a number that are used up before the smallest constant shows in it.
        self.lost_digits = int(max(0, bits - smallest) * log10(2))
        self.unknowns = len(kept) * (2 if any(map(all, kept)) else 1)

    def fit(self, number: FixedPoint, bits: int, enough: int | None = None) -> Expr | None:
        """The combination that equals a number given in units of 2**-bits, or None.

        The search takes no more than `enough` bits, and the others confirm it.
        """
        if bits <= 0:
            return None
        found = _coefficients(number, [_fixed_point(c, bits) for c in self.constants], bits, enough)
        if found is None:
            return None
        return Add(*(expand_mul(a * c, deep=False) for a, c in zip(found, self.constants)))


def _fixed_point(constant: Expr, bits: int) -> FixedPoint:
    """The real and the imaginary part of a constant, as integers in units of 2**-bits."""
    size = max(map(abs, _parts(constant, 15)))
    digits = ceil((bits + int(size).bit_length()) / log2(10)) + 3
    real, imaginary = _parts(constant, digits)
    return _rounded(real, bits), _rounded(imaginary, bits)


def _rounded(value: Expr, bits: int) -> int:
    """The integer nearest to value * 2**bits, so that rounding noise around 0 gives 0."""
    return (to_fixed_point(value, bits + 1) + 1) >> 1


def _parts(constant: Expr, digits: int) -> tuple[Expr, Expr]:
    parts = pure_complex(constant.evalf(digits, maxn=2 * digits + 100), or_real=True)
    if parts is None or not all(part.is_finite for part in parts):
        raise ValueError(f"the constant {constant} has no finite numerical value")
    return parts


def _coefficients(
    number: FixedPoint, values: list[FixedPoint], bits: int, enough: int | None = None
) -> list[Expr] | None:
    """The complex rational coefficients with which the values add up to the number, or None."""
    if not any(map(all, values)):  # each is real or imaginary, so the two parts are two searches
        real, imaginary = (
            _rationals(part, [a + b for a, b in values], bits, enough) for part in number
        )
        if real is None or imaginary is None:
            return None
        units = (-I if b else 1 for _, b in values)
        return [expand_mul((p + I * q) * unit) for p, q, unit in zip(real, imaginary, units)]
    # One search, in a mixture of the two parts. Each part then confirms the result.
    mixer = to_fixed_point(
        (EulerGamma ** Rational(1, 7) / 2).evalf(ceil(bits * log10(2)) + 9), bits
    )
    turned = [*values, *((-b, a) for a, b in values)]
    target, *mixed = (a + (b * mixer >> bits) for a, b in (number, *turned))
    found = _rationals(target, mixed, bits, enough)
    if found is None:
        return None
    for i, part in enumerate(number):
        error = part - sum(c * value[i] for c, value in zip(found, turned))
        if abs(error) > 4 * (1 + sum(map(abs, found))):
            return None
    return [p + I * q for p, q in zip(found, found[len(values) :])]


def _rationals(
    number: int, values: list[int], bits: int, enough: int | None
) -> list[Rational] | None:
    relation = integer_relation([number, *values], bits, enough)
    return None if relation is None else [Rational(c, -relation[0]) for c in relation[1:]]
