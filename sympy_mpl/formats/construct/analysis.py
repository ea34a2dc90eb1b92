"""Building sums, integrals and hypergeometric functions, without working them out.

A builder gives None for a form that SymPy cannot hold. The call then stays undefined.
"""

import re
from typing import Any

import sympy
from sympy import Expr, Tuple

from .cost import NOT_FINITE, is_cheap, is_tiny

# Up to this size of its numbers, a harmonic number or a Pochhammer symbol is written out.
_MAX_WRITTEN_OUT = 100


def hypergeometric(upper: Tuple, lower: Tuple, x: Expr) -> Expr:
    """The hypergeometric function pFq(upper; lower; x), built without evaluating it.

    SymPy may sort the parameters, but does not cancel them or test the size of x.
    """
    if all(map(is_cheap, (*upper, *lower))) and set(upper).isdisjoint(lower):
        upper, lower = sympy.hyper(upper, lower, sympy.Dummy()).args[:2]
    return sympy.hyper(upper, lower, x, evaluate=False)


def appell(*arguments: Expr) -> Expr:
    """Appell's function F1."""
    return sympy.appellf1(*arguments, evaluate=False)


def finite_series(function: Any, *arguments: Expr) -> Expr:
    """A call of ``harmonic`` or ``RisingFactorial``, evaluated only if its arguments are small.

    SymPy writes these functions out term by term at an integer.
    """
    is_short = all(
        is_tiny(x) and all(abs(n) <= _MAX_WRITTEN_OUT for n in x.atoms(sympy.Number) - NOT_FINITE)
        for x in arguments
    )
    return function(*arguments, evaluate=is_short)


def mathematica_sum(term: Expr, *ranges: Tuple) -> Expr | None:
    """``Sum[term, {n, a, b}, ...]``, in which the first range is the outermost."""
    limits = []
    for variable, *bounds in (entry.args or (None,) for entry in reversed(ranges)):
        if len(bounds) == 3 and bounds[2] == 1:
            del bounds[2]
        if len(bounds) == 1:
            bounds.insert(0, sympy.S.One)
        is_fractional = any(x.is_number and not (x.is_Integer or x in NOT_FINITE) for x in bounds)
        if len(bounds) != 2 or is_fractional or not _can_bind(variable, term):
            return None
        # SymPy takes a range that runs backwards for minus a sum; here it is empty.
        if all(x.is_Integer for x in bounds):
            bounds[1] = max(bounds[1], bounds[0] - 1)
        limits.append((variable, *bounds))
    return sympy.Sum(term, *limits)


def mathematica_integral(integrand: Expr, *ranges: Any) -> Expr | None:
    """``Integrate[integrand, {x, a, b}, ...]``, in which the first range is the outermost."""
    return over_ranges(sympy.Integral, integrand, *reversed(ranges))


def over_ranges(operator: Any, term: Expr, *ranges: Any) -> Expr | None:
    """SymPy's ``Sum`` or ``Integral``. Each range is (variable, from, to), or a bare variable."""
    for entry in ranges:
        is_definite = type(entry) is Tuple and len(entry) == 3
        if not _can_bind(entry[0] if is_definite else entry, term):
            return None
    return operator(term, *ranges)


def _can_bind(variable: Any, term: Expr) -> bool:
    """Whether `variable` is a symbol that is not also an index, as in ``Subscript[c,n]``."""
    if not isinstance(variable, sympy.Symbol):
        return False
    index = re.compile(rf"[\[,]{re.escape(variable.name)}[,\]]")
    named = term.atoms(sympy.Symbol, sympy.core.function.AppliedUndef)
    return not any(index.search(x.name) for x in named)
