"""The real part of a sum of complex constants, written with real constants."""

from typing import Any

import sympy
from sympy import Expr, I, Mul, default_sort_key, log

from ..exact.signs import is_misjudged, sign_of_part
from ..exact.trees import is_radical
from ..functions.base import Polylogarithm
from .multiplying import by_constants, sum_of


def real_part(number: Expr) -> Expr:
    """The real part of a number, written with real constants so that it evaluates as real."""
    if not number.is_number:
        return number
    seems_real = not number.has(I, sympy.CRootOf) and number.is_extended_real
    if seems_real and not has_misjudged_argument(number):
        return number
    functions = {f: _in_parts(f) for f in _outer_functions(number)}
    terms = []
    for product, coefficient in by_constants(number.xreplace(functions)):
        if I in Mul.make_args(product):
            product, coefficient = product / I, coefficient * I
        terms.append((product, sympy.re(coefficient)))
    real = sum_of(terms)
    roots = [r for r in real.atoms(sympy.CRootOf) if r.conjugate().index > r.index]
    return real.xreplace(
        {sympy.re(r): sympy.re(r.conjugate()) for r in roots}
        | {sympy.im(r): -sympy.im(r.conjugate()) for r in roots}
    )


def has_misjudged_argument(expr: Expr) -> bool:
    """Whether SymPy would put the argument of a function or root on the wrong side of its cut."""
    calls = [*expr.atoms(sympy.Function), *filter(is_radical, expr.atoms(sympy.Pow))]
    arguments = sympy.flatten(call.args for call in calls)
    return any(is_misjudged(z) for z in arguments if not z.has(sympy.CRootOf, Polylogarithm))


def _outer_functions(expr: Expr) -> set[Expr]:
    """The functions in which the expression is a polynomial."""
    if expr.is_Function:
        return {expr}
    if expr.is_Add or expr.is_Mul or (expr.is_Pow and expr.exp.is_Integer and expr.exp > 0):
        return set().union(*map(_outer_functions, expr.args))
    return set()


def _in_parts(function: Expr) -> Expr:
    """A function of numbers as re + I*im, with the same two parts as its conjugate has."""
    if has_misjudged_argument(function):
        return sympy.re(function, evaluate=False) + I * sympy.im(function, evaluate=False)
    if function.is_extended_real:
        return function
    if isinstance(function, log):
        return _logarithm_in_parts(function.args[0])
    mirror = sympy.conjugate(function)
    if mirror.func == function.func and _preference(mirror) < _preference(function):
        return sympy.re(mirror) - I * sympy.im(mirror)
    return sympy.re(function) + I * sympy.im(function)


def _logarithm_in_parts(z: Expr) -> Expr:
    """log(z) as log|z| + I*arg(z), written with real functions."""
    x, y = z.as_real_imag()
    right, above = sign_of_part(z, False), sign_of_part(z, True)
    if not above:
        return log(right * x) + (I * sympy.pi if right < 0 else 0)
    angle = (sympy.atan(y / x) if right else 0) + above * (1 - right) * sympy.pi / 2
    return log(x**2 + y**2) / 2 + I * angle


def _preference(function: Expr) -> tuple[int, int, Any]:
    """A sort key, least for the one of two conjugates that has no sides and fewer minus signs."""
    return len(function.args), str(function).count("-"), default_sort_key(function)
