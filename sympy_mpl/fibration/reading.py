"""SymPy expressions as the engine's sums."""

from collections.abc import Callable
from functools import cache, reduce
from math import comb

import sympy
from sympy import Basic, Expr

from ..exact.symbols import depends
from ..functions.base import Polylogarithm
from ..polys.field import MAX_DEGREE
from ..words.limits import check_terms
from .periods import Periods, check_fibration_weight
from .sums import UNIT_SUM, Combination, Sum, add_term, multiplied, size

POLYLOGARITHMS = (Polylogarithm, sympy.polylog, sympy.log)


def is_polylogarithm(node: Basic) -> bool:
    return isinstance(node, POLYLOGARITHMS)


def combination_of(expr: Expr, periods: Periods, convert: Callable[[Expr], Sum]) -> Combination:
    """The expression multiplied out, with `convert` applied to each factor that is not rational."""
    field, variables = periods.field, periods.variables

    def term(coefficient: object, part: Sum) -> Combination:
        total: Combination = {}
        add_term(total, field.coerced(coefficient), part)
        return total

    @cache
    def visit(node: Expr) -> Combination:
        if (value := field.plain(node)) is not None:
            return term(value, UNIT_SUM)
        if node.is_Add:
            total: Combination = {}
            for argument in node.args:
                for coefficient, part in visit(argument).items():
                    add_term(total, coefficient, part)
            return total
        if node.is_Mul and node.is_commutative:
            return reduce(multiplied, map(visit, node.args))
        if node.is_Pow and node.exp.is_Integer and node.is_commutative:
            base, n = node.base, node.exp.p
            if n > 0 and base.has(sympy.Function, sympy.NumberSymbol):
                return power(visit(base), n) or term(1, convert(node) if visit(base) else {})
            is_moving = depends(base, *variables) and abs(n) <= MAX_DEGREE
            if is_moving and base.is_rational_function(*variables):
                return term(field.value(base) ** n, UNIT_SUM)
        return term(1, convert(node))

    def power(base: Combination, n: int) -> Combination | None:
        """None for a high power of a constant, which is better left whole."""
        factors = (k for part in base.values() for product in part for k in product)
        if any(periods.periods[k].word for k in factors):
            check_fibration_weight(n)
        elif n > MAX_DEGREE:
            return None
        check_terms(comb(size(base) + n - 1, n), "multiplying out")
        return reduce(multiplied, [base] * n)

    try:
        return visit(expr)
    finally:
        visit.cache_clear()
