"""The five functions as SymPy's Sum and Integral, with the regions in which these converge."""

from collections.abc import Sequence
from itertools import accumulate
from operator import mul
from typing import Any

import sympy
from sympy import (
    Abs,
    And,
    Dummy,
    Expr,
    Integral,
    Mul,
    Ne,
    Or,
    Piecewise,
    Sum,
    Tuple,
    factorial,
    im,
    log,
    oo,
    re,
)
from sympy.logic.boolalg import Boolean

from ..exact.signs import real_sign
from ..functions.assumptions import meets_path
from ..functions.li import Li
from ..functions.nielsen import S
from ..functions.signed_words import ZERO, diverges_at_end, read_word, write_word


def nested_sum(m: Sequence[Expr], x: Sequence[Expr]) -> tuple[Expr, Boolean]:
    """Li(m, x) as a sum, and the condition under which that converges."""
    if not m:
        return sympy.S.One, sympy.true
    k = [Dummy(f"k{j}" if len(m) > 1 else "k", integer=True) for j in range(1, len(m) + 1)]
    term = Mul(*(point**i / i**index for point, i, index in zip(x, k, m)))
    limits = [(i, 1, outer - 1) for i, outer in zip(k, (oo, *k))]
    return Sum(term, *reversed(limits)), And(*map(_in_unit_disc, accumulate(x, mul)))


def _in_unit_disc(z: Expr) -> Boolean:
    if z.is_number:
        return sympy.true if real_sign(1 - z * z.conjugate()) in (0, 1) else sympy.false
    return Abs(z) <= 1


def as_integral(function: Any) -> Expr | None:
    """The function as one integral from 0 to 1; None if its path meets a pole.

    For S and the classical Li the integrand is made of logarithms. For the others it is the
    outermost integral of the G.
    """
    t = Dummy("t", positive=True)
    n = p = sympy.S.Zero
    if isinstance(function, S):
        n, p = function.args[:2]
    elif isinstance(function, Li) and not isinstance(function.args[0], Tuple):
        n, p = function.args[0] - 1, sympy.S.One
    if n.is_positive:
        x = function.args[-1]
        integrand = log(t) ** (n - 1) * log(1 - x * t) ** p / t
        return (
            (-1) ** (n + p - 1) * Integral(integrand, (t, 0, 1)) / (factorial(n - 1) * factorial(p))
        )
    form = read_word(function)
    if form is None or set(form.word) <= {ZERO} or diverges_at_end(form.word, form.y):
        return None
    factor, (first, *rest), y, notation = form
    on_path = meets_path(first.point, y)
    if on_path:
        return None
    inner = write_word(tuple(rest), t * y, notation)
    integral = factor * Integral(inner / (t - first.point / y), (t, 0, 1))
    if on_path is False:
        return integral
    ratio = y / first.point
    return Piecewise((integral, Or(Ne(im(ratio), 0), re(ratio) < 1)), (function, True))
