"""Whole expressions in a fibration basis."""

from collections.abc import Mapping
from functools import cache
from typing import Any

import sympy
from sympy import Add, Basic, Expr, Mul, Symbol

from ..constants import logarithm
from ..exact.signs import sign_of_part
from ..exact.trees import depends, rebuilt, replaced
from ..exact.zero import is_zero
from ..fibration.continuation import Continuation
from ..fibration.engine import Fibration
from ..fibration.reading import POLYLOGARITHMS, combination_of, is_polylogarithm
from ..fibration.regime import Regime
from ..fibration.writing import distributed, written
from ..inputs.checking import as_point, as_variables, mirror, prepared
from ..inputs.public import public
from ..inputs.traversal import map_expressions
from ..polys.dicts import Polynomial
from ..polys.field import factored
from ..words.limits import check_terms


@public
def fibration_basis(expr: Any, variables: Any, at: Mapping[Symbol, Any] | None = None) -> Any:
    """Write polylogarithms as a sum of products ``G(..., x) * G(..., y) * ...``.

    The letters of each factor hold only later variables, which makes the sum unique. It equals
    `expr` for 0 < x << y << ... << 1. `expr` is an expression, or a list or matrix of them, with
    ``log``, ``polylog`` and the five functions of rational functions of the `variables`. For a
    variable that is declared negative, -x takes the place of x.

    With `at`, which gives a number for each variable and for each parameter in a letter, the sum
    equals `expr` in the region around that point instead. On a cut, a small imaginary part picks
    the side, and for a variable the result keeps that side on the real axis.

    Raises `UnsupportedError` if `expr` is not linearly reducible in this order of the variables,
    and `UndecidableError` if the side of a cut depends on another symbol.

    >>> from sympy import log, symbols
    >>> from sympy_mpl import Li, fibration_basis
    >>> x, y = symbols("x y")
    >>> fibration_basis(Li(2, 1 - x), [x])
    -G([1, 0], x) + pi**2/6
    >>> fibration_basis(log(x - y), [x, y])
    log(y) + G([y], x) + I*pi
    >>> fibration_basis(log(x - y), [x, y], at={x: 0.5, y: 0.25})
    log(y) + G([y], x) - I*pi
    """
    given = as_variables(variables)
    point = None if at is None else as_point(at, given)
    sizes = {x: mirror(x) for x in given if x.is_nonpositive or _is_below_the_cut(x, point)}
    variables = tuple(sizes.get(x, x) for x in given)
    exprs: dict[Basic, Basic] = {}

    def prepare(part: Basic) -> Basic:
        mirrored = replaced(part, {x: -size for x, size in sizes.items()}) if sizes else part
        return exprs.setdefault(part, prepared(mirrored, *variables))

    def rule(part: Basic) -> Basic:
        result = _in_basis(exprs[part], fibration)
        return replaced(result, {size: -x for x, size in sizes.items()}) if sizes else result

    map_expressions(prepare, expr)
    if point is None:
        fibration = Fibration(Regime(variables, *exprs.values()))
    else:
        point = {sizes.get(x, x): -value if x in sizes else value for x, value in point.items()}
        fibration = Continuation(variables, point, *exprs.values())
    with fibration:
        return map_expressions(rule, expr)


def _in_basis(expr: Basic, fibration: Fibration) -> Basic:
    """The expression with each polynomial in polylogarithms in it written in the basis."""
    function = cache(fibration.function)

    def convert(node: Expr) -> Polynomial:
        if is_polylogarithm(node) and (node.is_number or depends(node, *fibration.variables)):
            return fibration.of_function(node)
        if isinstance(node, sympy.log) and _is_worth_factoring(node.args[0]):
            return fibration.constant(logarithm(factored(node.args[0])))
        return fibration.constant(node if is_polylogarithm(node) else inside(node))

    def inside(node: Basic) -> Basic:
        return rebuilt(node, lambda part: _in_basis(part, fibration))

    if not expr.has(*POLYLOGARITHMS):
        return expr
    if not isinstance(expr, Expr) or expr.is_Matrix:
        return inside(expr)
    terms = []
    for words, coefficient in fibration.fibred(combination_of(expr, fibration, convert)):
        functions = Mul(*map(function, words, fibration.variables))
        terms.append(distributed(written(fibration, coefficient), functions))
        check_terms(len(terms), "the change to a fibration basis")
    return Add(*terms)


def _is_below_the_cut(x: Symbol, point: dict[Symbol, Expr] | None) -> bool:
    """Whether the point puts x in the third quadrant, where the basis is built on -x.

    From there log(x) would jump on the way to the real axis, and log(-x) does not.
    """
    return point is not None and all(sign_of_part(point[x], part) < 0 for part in (False, True))


# A higher power of a sum is left whole in a logarithm: factoring would first multiply it out.
_LARGEST_EXPANDED = 8


def _is_worth_factoring(z: Expr) -> bool:
    """Whether log(z), of parameters, can be split as the constants of the basis are."""
    if z.has(sympy.Function, sympy.oo, -sympy.oo, sympy.zoo, sympy.nan) or not z.is_commutative:
        return False
    exponents = (power.exp for power in z.atoms(sympy.Pow) if power.base.is_Add)
    return all(n.is_Rational and abs(n) <= _LARGEST_EXPANDED for n in exponents) and not is_zero(z)
