"""Zeta values and their relatives at roots of unity as polynomials in a fixed basis."""

from typing import Any

from ..constants import reduce_constants
from ..inputs.public import public
from ..inputs.traversal import map_expressions


@public
def reduce_zeta(expr: Any) -> Any:
    """Write zeta values, and other constant polylogarithms, as polynomials in a fixed basis.

    This reduces multiple zeta values to weight 12, alternating ones to weight 8, and values at
    fourth and at sixth roots of unity to the weights 5 and 4, in whichever notation they come, and
    also at related points such as 1/2, 2 and ``1 + I``. At higher weights it reduces the zeta
    values of depth 2 that have a formula: those of odd weight, ``[n, 1]`` and ``[n, n]``.
    Logarithms, and classical polylogarithms of other numbers, are rewritten where some cancel.
    `expr` is an expression, or a list or matrix of them.

    >>> from sympy import I
    >>> from sympy_mpl import G, reduce_zeta, zeta
    >>> reduce_zeta(zeta([4, 3]))
    -5*pi**2*zeta(5)/3 + 17*zeta(7)
    >>> reduce_zeta(G([0, 1, -1], 1))
    -pi**2*log(2)/4 + zeta(3)
    >>> reduce_zeta(G([0, 1 + I], 1))
    -5*pi**2/96 + log(2)**2/8 - I*pi*log(2)/8 + Catalan*I
    """
    return map_expressions(reduce_constants, expr)
