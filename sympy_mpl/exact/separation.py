"""How small an algebraic number can be without being zero.

Write it as U / L with algebraic integers whose conjugates have moduli of at most u and l. In a
field of degree D, the norm of a non-zero U is at least 1, so |U / L| >= 1 / (l u**(D - 1)).
"""

from collections.abc import Callable
from math import ceil, lcm, log2, prod

import sympy
from sympy import Expr, I, pi

from .values import HeldArgument

_MAX_DEGREE = 10**6  # beyond this the bound is far past any precision, so it is not worked out


class _Transcendental(Exception):
    """The form of a number does not show that it is algebraic."""


def separation_bits(number: Expr, of_part: bool, is_real: Callable[[Expr], bool]) -> int | None:
    """A bound b such that an algebraic number is either zero or larger than 2**-b in modulus.

    With `of_part`, the bound is for its real and its imaginary part.

    None unless it is built from rationals, radicals, roots of unity and ``CRootOf``. `is_real`
    may miss a real number, which makes b larger.
    """
    field = _NumberField()
    try:
        upper, lower = field.sizes(number)
    except _Transcendental:
        return None
    degrees = list(field.generators.values())
    if of_part:  # half the sum or difference of the number and its conjugate
        upper, lower = upper + lower + 1, 2 * lower + 1
        degrees += [degree for root, degree in field.generators.items() if not is_real(root)]
    degrees.append(int(sympy.totient(field.order)) if field.order < _MAX_DEGREE else field.order)
    return ceil(lower) + (prod(degrees) - 1) * ceil(upper) + 1


class _NumberField:
    """A cyclotomic field of some `order`, extended by `generators` of known degrees."""

    def __init__(self) -> None:
        self.order = 1
        self.generators: dict[Expr, int] = {}

    def sizes(self, number: Expr) -> tuple[float, float]:
        """log2 of bounds on the conjugates of U and of L, for number = U / L in algebraic integers.

        The field grows to hold the number.
        """
        if number.is_Rational:
            return log2(abs(number.p) or 1), log2(number.q)
        if number.is_Add or number.is_Mul:
            numerators, denominators = zip(*map(self.sizes, number.args))
            if number.is_Mul:
                return sum(numerators), sum(denominators)
            largest = max(upper - lower for upper, lower in zip(numerators, denominators))
            return largest + sum(denominators) + log2(len(numerators)), sum(denominators)
        if isinstance(number, HeldArgument):
            return self.sizes(number.args[0])
        if number is I:
            return self._with_root_of_unity(sympy.S.Half, 0)
        if isinstance(number, sympy.exp):
            return self._with_root_of_unity(number.exp / (I * pi), 0)
        if isinstance(number, (sympy.cos, sympy.sin, sympy.tan, sympy.cot)):
            self.sizes(I)
            return self._with_root_of_unity(number.args[0] / pi, 1)
        if number.is_Pow and number.exp.is_Rational:
            return self._power(number.base, number.exp)
        if number is sympy.GoldenRatio:
            return self.sizes(number.rewrite(sympy.sqrt))
        if isinstance(number, sympy.CRootOf):
            coefficients = [abs(int(c)) for c in number.poly.clear_denoms()[1].all_coeffs()]
            # Each root already in the field lowers the degree of the next one.
            known = sum(getattr(root, "poly", None) == number.poly for root in self.generators)
            self.generators.setdefault(number, len(coefficients) - 1 - known)
            return log2(coefficients[0] + max(coefficients)), log2(coefficients[0])
        raise _Transcendental

    def _with_root_of_unity(self, half_turns: Expr, size: float) -> tuple[float, float]:
        """Adjoin exp(I*pi*half_turns) to the field; returns (size, size), for `sizes`."""
        if not half_turns.is_Rational:
            raise _Transcendental
        self.order = lcm(self.order, 2 * half_turns.q)
        return size, size

    def _power(self, base: Expr, exponent: Expr) -> tuple[float, float]:
        if base == -1:
            return self._with_root_of_unity(exponent, 0)
        if abs(exponent.p) + exponent.q > _MAX_DEGREE:
            raise _Transcendental
        upper, lower = self.sizes(base)
        if exponent.q > 1:  # the root of U / L is that of U L**(q - 1), over L
            self.generators[sympy.Pow(base, sympy.S.One / exponent.q, evaluate=False)] = exponent.q
            upper = (upper + (exponent.q - 1) * lower) / exponent.q
        if exponent.p < 0:
            upper, lower = lower, upper
        return abs(exponent.p) * upper, abs(exponent.p) * lower
