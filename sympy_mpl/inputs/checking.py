"""The variables, points and expressions that a user gives, checked and in one form."""

from collections.abc import Mapping
from math import log10
from typing import Any

import sympy
from sympy import Basic, Expr, Float, Rational, Symbol

from ..constants import eta_as_zeta
from ..errors import TooLargeError
from ..exact.trees import depends, is_finite_form
from ..exact.zero import is_zero
from ..functions.arguments import as_scalar, is_list
from ..functions.polar import without_polar
from ..inputs.traversal import replace_nodes
from ..numeric.limits import MAX_EXPONENT

_INVERSE_TANGENTS = (sympy.atan, sympy.atanh, sympy.acot, sympy.acoth)


def as_point(at: Any, variables: tuple[Symbol, ...]) -> dict[Symbol, Expr]:
    """The user's `at` with exact finite values; each of `variables` must have one other than 0."""
    if not isinstance(at, Mapping):
        raise TypeError(f"give the point as at={{symbol: number}}, not {at!r}")
    point = {}
    for x, value in zip(as_variables(list(at)) if at else (), at.values()):
        point[x] = prepared(as_scalar(value, f"the value of {x}"))
        if not (point[x].is_number and is_finite_form(point[x])):
            raise ValueError(f"the value of {x} in `at` must be a finite number, not {value}")
    for x in variables:
        if x not in point or is_zero(point[x]):
            raise ValueError(f"`at` must give the variable {x} a value other than 0")
    return point


def as_variables(variables: Any) -> tuple[Symbol, ...]:
    """One symbol or a list of different symbols, as a tuple."""
    symbols = tuple(variables) if is_list(variables) else (variables,)
    for x in symbols:
        if not isinstance(x, Symbol):
            raise TypeError(f"a variable must be a Symbol, not {x!r}")
    if not symbols or len(set(symbols)) < len(symbols):
        raise ValueError(f"give one or more different variables, not {list(symbols)}")
    return symbols


def mirror(x: Symbol) -> Symbol:
    """A symbol for -x, which error messages can show."""
    return Symbol(f"(-{x})")


def prepared(expr: Basic, *variables: Symbol) -> Basic:
    """The expression with exact numbers, and with functions that reduce to simpler ones rewritten.

    Floats become the decimals that they show. Inverse tangents of the variables, eta values,
    logarithms of roots and polylogarithms of order 0 or less are written out.
    """

    def written_out(node: Basic) -> Expr | None:
        if isinstance(node, sympy.polylog) and node.args[0].is_nonpositive:
            return sympy.expand_func(node)
        if isinstance(node, _INVERSE_TANGENTS) and depends(node, *variables):
            return (
                node.rewrite(sympy.log) if node.args[0].is_rational_function(*variables) else None
            )
        if isinstance(node, sympy.dirichlet_eta):
            return eta_as_zeta(node)
        if isinstance(node, sympy.log):
            base, exponent = node.args[0].as_base_exp()
            if exponent.is_Rational and abs(exponent) < 1:
                return exponent * sympy.log(base)
        return None

    expr = without_polar(expr)
    decimals = {number: Rational(str(number)) for number in expr.atoms(Float)}
    return replace_nodes(expr.xreplace(decimals), written_out)


def check_power(base: Expr, exponent: Expr) -> None:
    """Refuse a power of a number whose exact value, which SymPy would work out, is too long."""
    if base.is_number and exponent.is_Rational:
        longest = max((max(abs(r.p), r.q) for r in base.atoms(Rational)), default=1)
        if abs(exponent) * log10(longest) > MAX_EXPONENT:
            power = sympy.Pow(base, exponent, evaluate=False)
            raise TooLargeError(f"the power {power} is past the limit of {MAX_EXPONENT} digits")
