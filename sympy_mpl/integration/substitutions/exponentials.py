"""Integrands that are rational in exp(x) or in hyperbolic functions: t = exp(-x) or exp(x)."""

import sympy
from sympy import Expr, Symbol, exp, log, oo
from sympy.functions.elementary.hyperbolic import HyperbolicFunction

from ...errors import TooLargeError
from ...exact.signs import (
    is_positive,
)
from ...exact.trees import depends, replaced
from ...inputs.checking import check_power
from ...polys.field import MAX_DEGREE
from .changes import Change, Range, Substitute, common_unit, compare, is_imaginary, linear_parts


def exponential_changes(integrand: Expr, x: Symbol, whole: Range) -> list[Change] | None:
    """The change to t = exp(k*x); None unless all exponentials in x are whole powers of one."""
    integrand = integrand.replace(lambda part: _hides_exp(part, x), _as_exp)
    parts = {f: linear_parts(f.exp, x) for f in integrand.atoms(exp) if depends(f, x)}
    linear = {f: pair for f, pair in parts.items() if pair is not None}
    if not parts or len(linear) < len(parts) or any(is_imaginary(k) for _, k in linear.values()):
        return None
    unit = common_unit(rate for _, rate in linear.values())
    if unit is None:
        return None
    # Where it can be had, a range within (0, 1) gives the constants that are known best.
    direction = 1 if all(compare(end, sympy.S.Zero) in (0, -1) for end in whole) else -1
    unit *= direction
    t = Substitute("t", positive=True)
    t.define(exp(unit * x), x, log(t) / unit, whole)
    rule = {f: _bounded_exp(c) * t ** sympy.cancel(rate / unit) for f, (c, rate) in linear.items()}
    new = replaced(integrand, rule | {x: log(t) / unit}) / (unit * t)

    def image(end: Expr) -> Expr:
        return exp(end * direction) if end in (oo, -oo) else _bounded_exp(unit * end)

    definitions = {log(t): unit * x, t: exp(unit * x)}
    return [Change(whole, new, t, Range(*map(image, whole)), definitions)]


def _bounded_exp(exponent: Expr) -> Expr:
    """exp(exponent), refused if it holds a power b**n = exp(n log(b)) too long to multiply out."""
    for term in sympy.Add.make_args(sympy.expand_mul(exponent)):
        n, logarithm = term.as_coeff_Mul(rational=True)
        if isinstance(logarithm, log):
            base = logarithm.args[0]
            check_power(base, n)
            if abs(n) > MAX_DEGREE and not (base.is_number or base.is_Symbol):
                raise TooLargeError(f"the degree of {base**n} is past the limit of {MAX_DEGREE}")
    return exp(exponent)


def _hides_exp(part: Expr, x: Symbol) -> bool:
    """Whether this is a hyperbolic function of x, or a positive base to a power that holds x."""
    if isinstance(part, HyperbolicFunction):
        return depends(part, x)
    return bool(part.is_Pow and depends(part.exp, x) and is_positive(part.base))


def _as_exp(part: Expr) -> Expr:
    if part.is_Pow:
        return exp(part.exp * sympy.expand_log(log(part.base), factor=True), evaluate=False)
    return part.rewrite(exp, deep=False)
