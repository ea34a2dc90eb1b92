"""Words of one repeated letter, as powers of a logarithm."""

import cmath

import sympy
from sympy import Expr, factorial, log

from ..exact.floats import without_floats
from ..exact.values import NotANumber, is_real_by_structure, loses_digits, nonzero_value
from ..exact.zero import is_zero
from .arguments import is_finite_number

# SymPy's evalf has about ten bits to spare for a logarithm, and fewer for a power of one.
_MARGIN = 1e-3  # from the unit circle and the real axis
_LEAST_SHARE = 1 / 64  # of each part in the modulus of the power
_DOUBLE_RANGE_BITS = 400  # the square of the modulus must fit a double


def log_power(argument: Expr, power: int, sign: int = 1) -> Expr | None:
    """(sign * log(argument))**power / power!, or None where SymPy would misevaluate that.

    SymPy evaluates log(1 + 1e-40) to 0, and loses the digits of a small real or imaginary part.
    It also takes the logarithm of a sum that cancels without asking how many digits are left.
    """
    if argument.is_number and is_finite_number(argument) is not False:
        try:
            number = without_floats(argument)
            if is_zero(number):
                return sympy.zoo
            if loses_digits(number):
                return None
            if log(number).has(log) and not _is_well_conditioned(number, power):
                return None
        except NotANumber:
            pass
    return (sign * log(argument)) ** power / factorial(power)


def _is_well_conditioned(number: Expr, power: int) -> bool:
    """Whether neither part of log(number)**power is small, unless it is plainly zero."""
    exact = nonzero_value(number, 64)
    z = exact.rough()
    if abs(exact.size()) > _DOUBLE_RANGE_BITS:
        return is_real_by_structure(number) and exact.re > 0
    value = cmath.log(z)
    if abs(value.real) < _MARGIN:
        return False
    if abs(z.imag) < _MARGIN * abs(z):
        if not is_real_by_structure(number):
            return False
        if z.real > 0:
            return True
    direction = (value / abs(value)) ** power
    return power == 1 or min(abs(direction.real), abs(direction.imag)) > _LEAST_SHARE
