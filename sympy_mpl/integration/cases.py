"""Integrands that are defined by cases: Piecewise, Abs, sign, Heaviside, Max and Min."""

from collections.abc import Callable
from functools import reduce
from itertools import combinations

import sympy
from sympy import Basic, Expr, Piecewise, Symbol
from sympy.core.relational import Relational

from ..errors import UndecidableError
from ..exact.trees import depends, rebuilt, replaced
from ..exact.zero import is_zero
from ..fibration.regime import Regime
from ..polys.field import factored
from .integrands import UnsupportedIntegrand
from .variables import new_variable

_CASES = (Piecewise, sympy.Abs, sympy.sign, sympy.Heaviside, sympy.Max, sympy.Min)


def has_cases(expr: Expr, *variables: Symbol) -> bool:
    """Whether the expression is defined by cases that hold one of the variables."""
    return any(depends(node, *variables) for node in expr.atoms(*_CASES))


def case_by_case(integrate: Callable[[Expr], Expr], expr: Expr, *variables: Symbol) -> Expr:
    """The integral, with the cases that do not depend on the variables taken outside it."""
    for node in sympy.ordered(expr.atoms(Piecewise)):
        conditions = sympy.Tuple(*(condition for _, condition in node.args))
        if depends(node, *variables) and not depends(conditions, *variables):
            cases = ((expr.xreplace({node: value}), condition) for value, condition in node.args)
            return Piecewise(*((case_by_case(integrate, c, *variables), when) for c, when in cases))
    return integrate(expr)


def switches_in(expr: Expr) -> list[Expr]:
    """The quantities whose signs tell the cases of the expression apart."""
    found: list[Expr] = []
    for node in sympy.ordered(expr.atoms(Relational, *_CASES[1:])):
        is_comparison = isinstance(node, (Relational, sympy.Max, sympy.Min))
        found += [a - b for a, b in combinations(node.args, 2)] if is_comparison else node.args[:1]
    return found


def first_case(expr: Expr, regime: Regime, sign: Callable[[Expr], int | None]) -> Expr:
    """The case of the expression that holds for small positive variables.

    `sign` gives the sign of a quantity there, or None if it is not known.
    """
    real = {x: new_variable(x, real=True) for x in regime.variables}
    back = {dummy: x for x, dummy in real.items()}
    names = ", ".join(map(str, real))

    def checked_sign(quantity: Expr) -> int:
        quantity = factored(replaced(quantity, back))
        if not quantity.is_rational_function(*real) or not is_zero(regime.imaginary_part(quantity)):
            raise UnsupportedIntegrand(
                f"its cases are not told apart by real rational functions of {names}; "
                "declare the parameters real, positive or negative"
            )
        if (known := sign(quantity)) is None:
            raise UndecidableError(
                f"cannot decide which case of the integrand holds in the range of {names}; "
                "declare the parameters positive or negative, or split the range"
            )
        return known

    return replaced(_chosen(replaced(expr, real), tuple(back), checked_sign), back)


def _chosen(node: Basic, variables: tuple[Symbol, ...], sign: Callable[[Expr], int]) -> Basic:
    """The expression with each choice between cases made by the sign of its condition."""

    def choose(part: Basic) -> Basic:
        return _chosen(part, variables, sign)

    if not depends(node, *variables):
        return node
    if isinstance(node, Piecewise):
        # What a case that does not hold contains is of no concern.
        cases = []
        for value, condition in node.args:
            if (holds := choose(condition)) is not sympy.false:
                cases.append((choose(value), holds))
            if holds is sympy.true:
                break
        return Piecewise(*cases) if cases else sympy.nan
    if isinstance(node, Relational):
        return node.func(sign(choose(node.lhs - node.rhs)), 0)
    if isinstance(node, (sympy.Max, sympy.Min)):
        better = 1 if isinstance(node, sympy.Max) else -1
        return reduce(lambda a, b: a if sign(a - b) == better else b, map(choose, node.args))
    if isinstance(node, _CASES):
        argument = choose(node.args[0])
        if isinstance(node, sympy.Abs):
            return sign(argument) * argument
        return node.func(sign(argument), *node.args[1:])
    return rebuilt(node, choose)
