"""`epsilon_expand`: Laurent series in a regulator, with polylogarithms for coefficients."""

from operator import index
from typing import Any

from sympy import Add, Basic, Expr, Order

from ..exact.trees import canonical_sum
from ..functions.arguments import as_scalar
from ..inputs.checking import as_variables
from ..inputs.public import public
from ..inputs.traversal import map_expressions, on_each_side
from ..words.limits import check_weight
from .expander import Expander
from .inputs import exact_input, finished


@public
def epsilon_expand(expr: Any, eps: Any, n: Any) -> Any:
    """The Laurent series in `eps`, up to ``O(eps**n)``.

    `expr` is an expression or an ``Eq``, or a list or matrix of them. It is made of sums, products
    and powers of

    - ``gamma`` and ``beta`` at integers and half-integers plus multiples of eps, and ``x**eps``;
    - ``hyper`` of type (p + 1, p) and ``appellf1``, whose parameters are integers plus multiples
      of eps; those of a 2F1 may be half-integers too;
    - ``Sum``\\ s that :func:`polylog_sum` can do, times gamma functions that cancel in pairs at
      eps = 0;
    - ``Integral``\\ s of polynomials to powers a + b*eps that :func:`polylog_integrate` can do
      order by order.

    A sum or an integral that diverges at eps = 0 is continued analytically in eps, so that its
    divergences become poles. Raises :exc:`DivergenceError` for a divergence that eps does not
    regulate, :exc:`UnsupportedError` for a part of any other kind, and :exc:`TooLargeError` for an
    order at which a part would have more than 100,000 terms.

    >>> from sympy import Integral, gamma, hyper, symbols
    >>> from sympy_mpl import epsilon_expand
    >>> eps, x = symbols("eps x")
    >>> epsilon_expand(gamma(eps), eps, 1)
    1/eps - EulerGamma + O(eps)
    >>> epsilon_expand(hyper([1, -eps], [1 - eps], x), eps, 3)
    1 + eps*log(1 - x) - eps**2*Li(2, x) + O(eps**3)
    >>> epsilon_expand(Integral(x**(eps - 1)*(1 - x)**eps, (x, 0, 1)), eps, 2)
    1/eps - pi**2*eps/6 + O(eps**2)
    """
    (eps,) = as_variables([eps])
    try:
        n = index(n)
    except TypeError:
        raise TypeError(f"the order must be an integer, not {n!r}") from None
    check_weight(n)
    expander = Expander(eps)

    def rule(given: Basic) -> Expr:
        series = expander.series(exact_input(as_scalar(given, "what is expanded")))
        terms = []
        for k in range(series.lowest, n):
            expander.context.orders_to_come = n - 1 - k
            terms.append(finished(expander.ring.written(series[k]), given, eps) * eps**k)
        number, rest = Add(*terms).as_coeff_Add()
        others = Add.make_args(rest) if rest != 0 else ()
        return canonical_sum(number, [*others, Order(eps**n, eps)])

    return map_expressions(on_each_side(rule), expr)
