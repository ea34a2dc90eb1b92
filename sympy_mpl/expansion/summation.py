"""Sums in closed form."""

from typing import Any

from sympy import Basic, Dummy, Sum

from ..functions.arguments import as_scalar, is_list
from ..inputs.checking import as_variables
from ..inputs.public import public
from ..inputs.traversal import map_expressions, on_each_side
from .expander import Expander
from .inputs import exact_input, finished
from .sums.symbolic_limits import sum_to_symbol


@public
def polylog_sum(term: Any, *limits: Any) -> Any:
    """Sum powers times rational functions times harmonic sums, in closed form.

    With ``(n, a, oo)``, `term` is summed over the integers n from a on. It is made of ``x**n``,
    ``sin(n*x)``, ``cos(n*x)``, rational functions of n with poles at multiples of 1/24, harmonic
    numbers, nested ``Sum``\\ s of the same kind, and one ``binomial(2*n, n)`` above or below.
    With a symbolic upper limit, the result is in :class:`HarmonicSum`.
    Several limits nest as in ``Sum``, the innermost first. Without limits, each ``Sum`` in the
    expression is done. `term` may be an ``Eq``, a list or a matrix.

    A result with symbols holds where the series converges, and continues it analytically. Raises
    :exc:`DivergenceError` for a divergent sum or a pole inside the range, and
    :exc:`UnsupportedError` for a term outside the class.

    >>> from sympy import Sum, harmonic, oo, symbols
    >>> from sympy_mpl import polylog_sum
    >>> n, k, x = symbols("n k x")
    >>> polylog_sum(harmonic(n)/n**2, (n, 1, oo))
    2*zeta(3)
    >>> polylog_sum(x**n*harmonic(n)/n**2, (n, 1, oo))
    Li(3, x) + S(1, 2, x)
    >>> polylog_sum(1 + Sum((-1)**n/(2*n + 1)**2, (n, 0, oo)))
    Catalan + 1

    References
    ----------
    S. Moch, P. Uwer and S. Weinzierl, J. Math. Phys. 43 (2002) 3363,
    https://arxiv.org/abs/hep-ph/0110083
    """
    ranges = [_as_range(limit) for limit in limits]
    expander = Expander(Dummy("eps"))

    def rule(expr: Basic) -> Basic:
        if ranges:
            expr = Sum(as_scalar(expr, "the term"), *ranges)
        result = expander.with_sums_done(exact_input(expr))
        if ranges and isinstance(result, Sum):
            result = sum_to_symbol(expander.context, result)  # raises the cause why it stayed
        return finished(result, expr, expander.eps)

    if not ranges:
        return map_expressions(rule, term)
    return map_expressions(on_each_side(rule, lambda side: Sum(side, *ranges)), term)


def _as_range(limit: Any) -> tuple[Basic, ...]:
    if not is_list(limit) or len(limit) != 3:
        raise ValueError(f"give the range of a sum as (n, a, oo), not {limit!r}")
    return *as_variables([limit[0]]), *(as_scalar(end, "a limit of a sum") for end in limit[1:])
