"""Words of one repeated letter, as powers of a logarithm."""

import cmath

import sympy
from sympy import Expr, factorial, log

from ..exact.floats import without_floats
from ..exact.values import NotANumber, is_real_by_structure, loses_digits, nonzero_value
from ..exact.zero import is_zero

_MARGIN = 1e-3
_LEAST_SHARE = 1 / 64


def log_power(argument: Expr, power: int, sign: int = 1) -> Expr | None:
    """(sign * log(argument))**power / power!, or None where SymPy would misevaluate that.

    SymPy evaluates log(1 + 1e-40) to 0, and loses the digits of a small real or imaginary part.
    It also takes the logarithm of a sum that cancels without asking how many digits are left.
    """
    if argument.is_number and argument.is_finite is not False:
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
    exact = nonzero_value(number, 64)
    z = exact.rough()
    if abs(exact.size()) > 400:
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
