"""SymPy's polar numbers, which its ``integrate`` returns, as ordinary ones.

``z*exp_polar(I*t)`` is z carried round 0 by the angle t. A function with its cut on (1, oo) is then
on its principal sheet for t from -pi to 2*pi: the end 2*pi meets the cut from below, which is the
side that SymPy and this package take. Beyond that it may have crossed the cut, and is refused.
"""

from typing import TypeVar

import sympy
from sympy import Abs, Basic, Expr, Mul, Tuple, exp, exp_polar, im, log, pi, polar_lift

from ..errors import UndecidableError
from ..exact.signs import is_misjudged, is_nonnegative, is_positive
from .base import Polylogarithm

_Expression = TypeVar("_Expression", bound=Basic)
_SINGLE_VALUED = (
    *(exp, Abs, sympy.re, im, sympy.gamma, sympy.erf),
    *(sympy.sin, sympy.cos, sympy.tan, sympy.sinh, sympy.cosh, sympy.tanh),
)


def without_polar(expr: _Expression) -> _Expression:
    """An equal expression without ``exp_polar``; `UndecidableError` if its sheet is in doubt."""
    if not expr.has(exp_polar, polar_lift):
        return expr
    if isinstance(expr, exp_polar):
        return exp(without_polar(expr.args[0]))
    if isinstance(expr, polar_lift):
        return without_polar(expr.args[0])
    if isinstance(expr, log):
        rest, exponent = _split(expr.args[0])
        return log(rest) + exponent
    if expr.is_Pow:
        (rest, exponent), power = _split(expr.base), without_polar(expr.exp)
        return rest**power * exp(exponent * power)
    is_single_valued = isinstance(expr, (*_SINGLE_VALUED, sympy.Piecewise))
    if isinstance(expr, sympy.Function) and not (is_single_valued or is_on_principal_sheet(expr)):
        raise UndecidableError(
            f"exp_polar may take {expr} off its principal sheet; write exp in its place if that "
            "sheet is the one you mean"
        )
    return expr.func(*map(without_polar, expr.args))


def is_on_principal_sheet(function: Expr) -> bool:
    """Whether the polar factors in its arguments are sure to carry it across no cut."""
    letters = (1,) if isinstance(function, (sympy.polylog, sympy.hyper, sympy.lerchphi)) else ()
    if isinstance(function, Polylogarithm) and (form := function._g_form()) is not None:
        letters = form.letters
    has_log = not letters or letters[-1] == 0
    has_one_cut = not has_log and set(letters) <= {0, 1}
    for argument in function.args:
        for point in argument if isinstance(argument, Tuple) else [argument]:
            rest, exponent = _split(point)
            if exponent == 0:
                continue
            if is_misjudged(rest) or is_misjudged(exponent):
                return False
            angle = im(exponent)
            if has_one_cut:
                is_inside = is_nonnegative(1 - Abs(rest * exp(exponent)))
                stays = is_inside or is_nonnegative(pi + angle) and is_nonnegative(2 * pi - angle)
            else:
                stays = is_positive(pi + angle) and is_nonnegative(pi - angle)
                stays = stays and (not has_log or is_nonnegative(rest) or angle == 0)
            if not stays:
                return False
    return True


def _split(product: Expr) -> tuple[Expr, Expr]:
    """The pair (r, e) for a product r * exp_polar(e)."""
    polar, rest = sympy.sift(Mul.make_args(product), _is_polar_factor, binary=True)
    exponent = sympy.Add(*(factor.args[0] for factor in polar))
    return without_polar(Mul(*rest)), without_polar(exponent)


def _is_polar_factor(factor: Expr) -> bool:
    return isinstance(factor, exp_polar)
