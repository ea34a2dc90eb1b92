"""The changes of variable in `substitutions`, applied to any one of several limits."""

from collections.abc import Callable
from functools import partial
from typing import Any

import sympy
from sympy import Expr, Symbol, oo

from ...exact.signs import (
    is_nonnegative,
)
from ...exact.trees import depends, replaced
from ..cells import Limit, MappedCell
from ..integrands import UnsupportedIntegrand, is_in_class
from ..variables import new_variable
from . import substituted_integral
from .changes import is_real_limit

# The integral of an integrand over its limits.
IntegrateOver = Callable[[Expr, list[Limit]], Expr]


def by_substitution(expr: Expr, limits: list[Limit], integrate: IntegrateOver) -> Expr | None:
    """The integral by a change of one variable; None if it needs none, or none is known."""
    variables = [limit.x for limit in limits]
    bounds = sympy.Tuple(*(bound for limit in limits for bound in (limit.lower, limit.upper)))
    if not limits[1:]:
        if is_in_class(expr, *variables):
            return None
    elif all(is_in_class(e, *variables) for e in (expr, *(b for b in bounds if b.free_symbols))):
        return None
    else:
        if depends(bounds, *variables):
            if any({limit.lower, limit.upper} == {oo, -oo} for limit in limits):
                return None
            box = MappedCell(expr, limits)
            expr, limits = box.integrand, [Limit(t, sympy.S.Zero, e) for t, e in box.ends.items()]
        # The changes need the signs of the other variables.
        signed = {limit.x: _with_sign(limit) for limit in limits}
        expr, limits = replaced(expr, signed), [each._replace(x=signed[each.x]) for each in limits]
    for k, (x, lower, upper, _) in enumerate(limits):
        if not is_in_class(expr, x):
            result = by_change(
                expr, x, lower, upper, partial(_with_new_limit, limits, k, integrate)
            )
            if result is not None:
                # A condition on another variable would have to stand inside its integral.
                return None if limits[1:] and depends(result, *(y for y, *_ in limits)) else result
    return None


def by_change(expr: Expr, x: Symbol, lower: Any, upper: Any, integrate: Any) -> Expr | None:
    """The integral or primitive in x by a change of variable; None if none leads into the class."""
    try:
        return substituted_integral(expr, x, lower, upper, integrate)
    except UnsupportedIntegrand:
        return None  # so that the error names the user's own term


def _with_sign(limit: Limit) -> Symbol:
    """The variable of a limit, declared positive or real if its whole range is."""
    bounds = (limit.lower, limit.upper)
    if all(bound is oo or is_nonnegative(bound) for bound in bounds):
        return new_variable(limit.x, positive=True)
    return new_variable(limit.x, real=True) if all(map(is_real_limit, bounds)) else limit.x


def _with_new_limit(
    limits: list[Limit], k: int, integrate: IntegrateOver, expr: Expr, t: Symbol, *bounds: Any
) -> Expr:
    """The integral with the new limit in place k, or innermost if it depends on inner variables."""
    others = limits[:k] + limits[k + 1 :]
    if depends(sympy.Tuple(*bounds), *(limit.x for limit in limits[:k])):
        k = 0
    return integrate(expr, [*others[:k], Limit(t, *bounds), *others[k:]])
