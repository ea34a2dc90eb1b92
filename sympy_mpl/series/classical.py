"""Series of the classical Li that its iterated integral does not give.

Those are the series for an order that is symbolic or no positive integer, and for an argument that
grows exponentially.
"""

from collections.abc import Callable
from math import ceil

import sympy
from sympy import Expr, I, Integer, PoleError, Tuple, cos, factorial, gamma, log, pi, re

from ..exact.signs import is_positive
from ..exact.zero import is_zero
from ..functions.base import Polylogarithm
from ..functions.li import Li
from ..functions.orders import converges_at_one
from ..words.series import Series
from .germs import Germ, germ, limit_of
from .powers import (
    PowerSeries,
    germ_of_terms,
    linear_combination,
    log_of_unit_part,
    power_of,
    side_of_cut,
)
from .sommerfeld import exponential_series, inversion_series


def classical_series(function: Polylogarithm, order: int) -> Series | None:
    """The series of Li(s, z) through T**order, where it cannot be found as that of a G.

    That is for an order that is no positive integer, or a z that grows exponentially as the small
    variable T tends to 0. For any other function the result is None.
    """
    s, z = function.args[0], function.args[-1]
    if not isinstance(function, Li) or isinstance(s, Tuple):
        if function._g_form() is None:
            raise PoleError("an index is symbolic")
        return None
    terms = exponential_series(s, z, order)
    if terms is None and function._g_form() is not None:
        return None
    if terms is None:
        terms = _by_limit_of_argument(s, z, order)
    return {(p, 0): value for p, value in terms.items()}


def _by_limit_of_argument(s: Expr, z: Expr, order: int) -> PowerSeries:
    """The series of Li(s, z), by whether z tends to 0, to infinity, to 1 or to another point."""
    found = germ(z, order)
    if found.power > 0:
        return _defining_sum(s, found, 1, order)
    if found.power < 0:
        decaying = _defining_sum(s, found, -1, order)
        return linear_combination(
            [(1, inversion_series(s, z, found, order)), (-cos(pi * s), decaying)]
        )
    centre = limit_of(z)
    return _about_one(s, z, order) if is_zero(centre - 1) else _about_point(s, z, centre, order)


def _defining_sum(s: Expr, z: Germ, sign: int, order: int) -> PowerSeries:
    """The series of Li(s, z**sign) from its defining sum, where z**sign tends to 0."""
    length = order // (sign * z.power)
    return linear_combination(
        (Integer(k) ** -s, power_of(z, sign * k, order)) for k in range(1, length + 1)
    )


def _logarithm(z: Expr, centre: Expr, order: int) -> Germ:
    """The leading behaviour (`Germ`) of log(z/centre), where z tends to `centre` as T -> 0."""
    return germ_of_terms(log_of_unit_part(germ(z, ceil(order + germ(z - centre).power))), order)


def _taylor(derivative: Callable[[int], Expr], step: Germ, order: int) -> PowerSeries:
    """The sum of derivative(k) step**k / k! through T**order, where `step` tends to 0."""
    length = order // step.power + 1
    return linear_combination(
        (derivative(k) / factorial(k), power_of(step, k, order)) for k in range(length)
    )


def _about_one(s: Expr, z: Expr, order: int) -> PowerSeries:
    """The series of Li(s, z) where z tends to 1.

    It is Gamma(1 - s) (-log z)**(s - 1) + sum of zeta(s - k) log(z)**k / k! (DLMF 25.12.12).
    """
    if not s.is_number:
        if order == 0 and converges_at_one(s):
            return {0: sympy.zeta(s)}
        raise PoleError("its index is symbolic, and its argument tends to 1")
    step = _logarithm(z, sympy.S.One, order + max(0, ceil(germ(z - 1).power * (1 - re(s)))))
    minus_log = step._replace(coefficient=-step.coefficient)
    side = 1 if s.is_Integer else side_of_cut(1 - z, minus_log.coefficient)
    singular = power_of(minus_log, s - 1, order, side)
    regular = _taylor(lambda k: sympy.zeta(s - k), step, order)
    return linear_combination([(gamma(1 - s), singular), (1, regular)])


def _about_point(s: Expr, z: Expr, centre: Expr, order: int) -> PowerSeries:
    """The series of Li(s, z) where z tends to a regular point: Taylor's, in log(z/centre).

    If z comes to the cut from above, the jump across the cut is added.
    """
    has_cut = not (s.is_integer and s.is_nonpositive)
    is_above = has_cut and side_of_cut(1 - z, 1 - centre) < 0
    if is_above and not is_positive(centre - 1):
        raise PoleError("it is not known whether its argument tends to the branch cut")

    def derivative(k: int) -> Expr:
        value = Li(s - k, centre)
        if not has_cut:
            return sympy.expand_func(value)
        # So that eta and zeta can cancel.
        value = value.replace(sympy.dirichlet_eta, lambda n: (1 - 2 ** (1 - n)) * sympy.zeta(n))
        return value + 2 * pi * I * log(centre) ** (s - k - 1) / gamma(s - k) if is_above else value

    if is_zero(z - centre):
        return {0: derivative(0)}
    return _taylor(derivative, _logarithm(z, centre, order), order)
