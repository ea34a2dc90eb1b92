"""Integrals between the limits that a change of variable leaves, such as sqrt(y) or exp(-2)."""

from collections import defaultdict
from contextlib import suppress
from typing import Any

import sympy
from sympy import Add, Expr, Symbol

from ...errors import DivergenceError, UndecidableError, UnsupportedError
from ...exact.signs import (
    is_positive,
    is_real,
)
from ...exact.trees import radicands, replaced
from ...functions.base import Polylogarithm
from ..variables import new_variable
from .changes import Integrate

_TRANSCENDENTAL = (sympy.exp, sympy.E, sympy.tan, sympy.cot)


def with_real_limits(
    integrate: Integrate, parameters: set[Symbol], integrand: Expr, t: Symbol, *limits: Any
) -> Expr:
    """The integral, with a real symbol standing in for each limit that is a root or a tangent.

    Such a limit is real wherever the change holds, which its assumptions do not tell, and a branch
    point inside the range is passed on the right side only if that is known. The `parameters` are
    those that the integrand lacks, so no singular point is tied to a limit that holds only them.
    """
    stand_ins = {
        end: new_variable(end, "u", **{"positive" if t.is_positive else "real": True})
        for end in limits
        if t.is_real
        and not end.is_number
        and end.free_symbols <= parameters
        and _is_not_visibly_real(end)
    }
    lower, upper = (stand_ins.get(end, end) for end in limits)
    value = _from_zero(integrate, integrand, t, lower, upper)
    if value is None:
        value = integrate(integrand, t, lower, upper)
    ends = sympy.Tuple(*limits)
    if ends.has(*_TRANSCENDENTAL) and not ends.free_symbols and not value.has(sympy.Piecewise):
        return _with_cancelled_coefficients(value)
    return replaced(value, {symbol: end for end, symbol in stand_ins.items()})


def _is_not_visibly_real(limit: Expr) -> bool:
    """Whether a limit holds a root or function that keeps SymPy from seeing that it is real."""
    return bool(radicands(limit)) or (limit.has(*_TRANSCENDENTAL) and not is_real(limit))


def _from_zero(
    integrate: Integrate, integrand: Expr, t: Symbol, lower: Expr, upper: Expr
) -> Expr | None:
    """The integral as a difference of two from 0; None where that fails or gains nothing.

    It keeps exponentials and roots in the limits out of the letters.
    """
    ends = sympy.Tuple(lower, upper)
    is_mixed = all(end.is_number and radicands(end) for end in ends) and len(radicands(ends)) > 1
    is_worthwhile = is_mixed or ends.has(sympy.exp, sympy.E)
    if not is_worthwhile or integrand.free_symbols - {t} or not all(map(is_positive, ends)):
        return None
    # Between 0 and the range, the integrand may be singular or follow another formula.
    with suppress(DivergenceError, UndecidableError, UnsupportedError):
        first, last = (integrate(integrand, t, sympy.S.Zero, end) for end in ends)
        return None if (last - first).has(sympy.Piecewise) else last - first
    return None


def _with_cancelled_coefficients(value: Expr) -> Expr:
    """The value with each coefficient in lowest terms, where exp(-1) and E, say, cancel."""
    coefficients = defaultdict(list)
    for term in Add.make_args(value):
        coefficient, functions = term.as_independent(Polylogarithm, sympy.log, as_Add=False)
        coefficients[functions].append(coefficient)
    return Add(*(sympy.cancel(Add(*parts)) * f for f, parts in coefficients.items()))
