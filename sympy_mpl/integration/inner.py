"""Integrals inside an integrand, as further limits of the integral around them."""

from collections.abc import Callable

import sympy
from sympy import Basic, Expr, Integral, Mul, Symbol, oo

from ..exact.trees import depends, replaced
from .cells import Limit
from .variables import new_variable


def as_multiple_integral(
    expr: Expr, variables: list[Symbol], done: Callable[[Basic], Expr]
) -> tuple[Expr, list[Limit]]:
    """The expression as one multiple integral: its integrand and limits, innermost first.

    An ``Integral`` that does not depend on the variables, has no limits or stands inside a function
    is passed to `done`, which evaluates it.
    """
    if not expr.has(Integral):
        return expr, []
    if not depends(expr, *variables):
        return done(expr), []
    if isinstance(expr, Integral) and all(len(limit) == 3 for limit in expr.limits):
        integrand, (*inner, (x, lower, upper)) = expr.function, expr.limits
        t = new_variable(x)
        body = Integral(integrand, *inner) if inner else integrand
        body, limits = as_multiple_integral(replaced(body, {x: t}), [t, *variables], done)
        return body, [*limits, Limit(t, done(lower), done(upper))]
    if expr.is_Mul or (expr.is_Pow and expr.exp.is_Integer and expr.exp > 0):
        factors = expr.args if expr.is_Mul else [expr.base] * expr.exp.p
        parts = [as_multiple_integral(factor, variables, done) for factor in factors]
        return Mul(*(body for body, _ in parts)), [each for _, limits in parts for each in limits]
    if expr.is_Add:
        # The terms may diverge one by one, so they share one cube, over which 1 has the integral 1.
        parts = [as_multiple_integral(term, variables, done) for term in expr.args]
        longest = max((limits for _, limits in parts), key=len)
        cube = [_unit_variable(limit) for limit in longest]
        total = sympy.Add(*(_on_cube(body, limits, cube) for body, limits in parts))
        return total, [Limit(t, sympy.S.Zero, sympy.S.One) for t in cube]
    return done(expr), []


def _unit_variable(limit: Limit) -> Symbol:
    """A variable from 0 to 1 that takes the place of this one."""
    x, lower, upper, _ = limit
    return new_variable(x if (lower, upper) == (0, 1) else sympy.Function("rescaled")(x), x.name)


def _on_cube(body: Expr, limits: list[Limit], cube: list[Symbol]) -> Expr:
    """The integrand after its ranges are mapped to the last variables of the unit cube."""
    for (x, lower, upper, _), t in zip(limits, cube[len(cube) - len(limits) :]):
        body = _on_unit_range(body, x, lower, upper, t)
    return body


def _on_unit_range(body: Expr, x: Symbol, lower: Expr, upper: Expr, t: Symbol) -> Expr:
    """The integrand in t from 0 to 1, with the Jacobian, for `body` in x from lower to upper."""
    if lower in (oo, -oo):
        start = sympy.S.Zero if upper in (oo, -oo) else upper
        return _on_unit_range(body, x, start, upper, t) - _on_unit_range(body, x, start, lower, t)
    if lower == upper:
        return sympy.S.Zero
    step = sympy.sign(upper) * t / (1 - t) if upper in (oo, -oo) else (upper - lower) * t
    return replaced(body, {x: lower + step}) * sympy.factor(step.diff(t))
