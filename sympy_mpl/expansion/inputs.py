"""The checks on what is summed or expanded, and the form of a numerical result."""

import sympy
from sympy import Basic, Expr, Float, Integral, Sum, Symbol

from ..constants import real_part, reduce_constants
from ..errors import DivergenceError, UnsupportedError
from ..exact.signs import (
    is_nonnegative,
    is_positive,
    is_real,
)
from ..exact.trees import is_finite_form
from ..exact.values import settled
from ..functions.harmonic_sum import HarmonicSum
from ..functions.polar import without_polar
from ..inputs.checking import prepared
from .gammas import GAMMA_FUNCTIONS

_REAL_OPERATIONS = (
    *(sympy.Add, sympy.Mul, sympy.exp, sympy.sin, sympy.cos),
    *(*GAMMA_FUNCTIONS, sympy.harmonic, sympy.catalan, sympy.factorial2),
)


def exact_input(expr: Basic) -> Basic:
    """The expression, checked to be finite and commutative, with floats read as decimals."""
    if not all(symbol.is_commutative for symbol in expr.atoms(sympy.Symbol)):
        raise UnsupportedError("symbols that do not commute are outside the class; use a Matrix")
    if not is_finite_throughout(expr):
        raise DivergenceError(f"the expression is not finite: {expr}")
    return prepared(without_polar(expr))


def is_finite_throughout(expr: Basic) -> bool:
    """Whether the expression holds no infinity, other than as a limit of a sum or an integral."""
    if is_finite_form(expr):
        return True
    parts = [expr.function] if isinstance(expr, (Sum, Integral)) else expr.args
    return bool(parts) and all(map(is_finite_throughout, parts))


def finished(result: Basic, given: Basic, eps: Symbol) -> Basic:
    """The result in its final form: a number is reduced, or is a float if floats were `given`."""
    if not isinstance(result, Expr) or not result.is_number or result.has(Sum):
        return result
    if floats := given.atoms(Float):
        return settled(result, sympy.core.evalf.prec_to_dps(max(f._prec for f in floats)))
    result = reduce_constants(result)
    return (
        real_part(result) if result.has(sympy.I) and _is_real_by_structure(given, {eps}) else result
    )


def _is_real_by_structure(expr: Basic, reals: set[Symbol]) -> bool:
    """Whether the structure shows it to be real, if these symbols are and its sums converge."""
    parts = expr.args
    if isinstance(expr, Sum):
        parts = (expr.function.xreplace({n: sympy.Dummy(integer=True) for n in expr.variables}),)
    elif isinstance(expr, HarmonicSum) and expr.args[1].is_integer:
        parts = expr.args[2:]
    elif isinstance(expr, sympy.hyper) and is_nonnegative(1 - expr.argument):
        parts = (*expr.ap, *expr.bq)
    elif not isinstance(expr, _REAL_OPERATIONS) and not (
        expr.is_Pow and (expr.exp.is_integer or is_positive(expr.base))
    ):
        return bool(expr in reals or is_real(expr))
    return all(_is_real_by_structure(part, reals) for part in parts)
