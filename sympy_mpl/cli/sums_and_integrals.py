"""Working out sums and integrals before the command line evaluates them.

SymPy's own ``evalf`` bounds no error for them: it can miss a peak, and it gives a number for a
divergent integral. So those that have no closed form here are refused.
"""

from typing import Any

from sympy import Add, Expr, Integer, Integral, Sum
from sympy.concrete.expr_with_limits import AddWithLimits

from ..errors import UnsupportedError
from ..expansion.summation import polylog_sum
from ..integration.integrals import polylog_integrate

# The most terms that are written out for one expression; that takes a few seconds.
_MAX_TERMS = 20_000


def worked_out(expr: Expr, backwards_is_empty: bool = False) -> Expr:
    """The expression with each sum and integral of numbers in closed form.

    Raises `DivergenceError` for one that is found to diverge, and `UnsupportedError` for one with
    no closed form. A sum from 5 to 1 is empty in Mathematica, for which `backwards_is_empty` is
    true; in SymPy it is minus the sum from 2 to 4.
    """
    terms_left = _MAX_TERMS

    def done(part: Expr) -> Expr:
        return part.xreplace({x: closed_form(x) for x in _outermost(part) if not x.free_symbols})

    def closed_form(whole: AddWithLimits) -> Expr:
        nonlocal terms_left
        *inner, (variable, first, last) = whole.limits
        if isinstance(whole, Sum) and first.is_Integer and last.is_Integer:
            if last < first and backwards_is_empty:
                return Add()
            sign, first, last = (1, first, last) if first <= last else (-1, last + 1, first - 1)
            if last - first < terms_left:
                terms_left -= last - first + 1
                term = Sum(whole.function, *inner) if inner else whole.function
                points = ({variable: Integer(n)} for n in range(first, last + 1))
                if term.has(Sum, Integral):
                    # Unlike the faster xreplace, subs spares an inner variable of the same name.
                    return sign * Add(*(done(term.subs(point)) for point in points))
                return sign * Add(*map(term.xreplace, points))
        value = polylog_sum(whole) if isinstance(whole, Sum) else polylog_integrate(whole)
        if value.has(Sum, Integral):
            raise UnsupportedError(f"found no closed form for {whole}")
        return value

    return done(expr)


def _outermost(expr: Any) -> set[AddWithLimits]:
    """The sums and integrals that are inside no other."""
    found, pending = set(), [expr]
    while pending:
        part = pending.pop()
        if isinstance(part, AddWithLimits):
            found.add(part)
        else:
            pending += part.args
    return found
