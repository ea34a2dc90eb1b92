"""SymPy expressions as the engine's combinations."""

from collections.abc import Callable

import sympy
from sympy import Basic, Expr

from ..constants.multiplying import POLYLOGARITHM_CLASSES
from ..exact.trees import depends
from ..polys.dicts import ONE, Polynomial, check_size
from ..polys.irrationals import MAX_DEGREE
from ..polys.reader import MAX_POWER, Operations, read_tree
from ..polys.sparse import terms_of_power
from .combinations import Combination, add_term, multiplied, size
from .integral_table import IntegralTable, check_fibration_weight

POLYLOGARITHMS = (*POLYLOGARITHM_CLASSES, sympy.log)


def is_polylogarithm(node: Basic) -> bool:
    """Whether the node is a polylogarithm, ours or SymPy's, or a logarithm."""
    return isinstance(node, POLYLOGARITHMS)


def combination_of(
    expr: Expr, table: IntegralTable, convert: Callable[[Expr], Polynomial]
) -> Combination:
    """An expression multiplied out into rational functions times polynomials in iterated integrals.

    `convert` gives the polynomial for a factor that is not rational.
    """
    field, variables = table.field, table.variables

    def term(coefficient: object, part: Polynomial) -> Combination:
        total: Combination = {}
        add_term(total, field.coerced(coefficient), part)
        return total

    def is_whole(node: Expr) -> bool:
        return field.over_rationals(node) is not None or (
            node.is_Pow and not _has_functions(node.base)
        )

    def leaf(node: Expr) -> Combination:
        if (value := field.over_rationals(node)) is not None:
            return term(value, ONE)
        if node.is_Pow and node.exp.is_Integer and node.is_commutative:
            base, n = node.base, node.exp.p
            if n > MAX_POWER and _has_functions(base):  # only a constant may have such a power
                parts = combination_of(base, table, convert).values()
                if any(table.indeterminates[k].word for part in parts for m in part for k in m):
                    check_fibration_weight(n)
                return term(1, convert(node) if parts else {})
            is_moving = depends(base, *variables) and abs(n) <= MAX_DEGREE
            if is_moving and base.is_rational_function(*variables):
                return term(field.value(base) ** n, ONE)
        return term(1, convert(node))

    return read_tree(expr, leaf, is_whole, operations=Operations(_total, _product, _power, size))


def _has_functions(expr: Expr) -> bool:
    return expr.has(sympy.Function, sympy.NumberSymbol)


def _total(combinations: list[Combination]) -> Combination:
    total: Combination = {}
    for combination in combinations:
        for coefficient, part in combination.items():
            add_term(total, coefficient, part)
    return total


def _product(factors: list[Combination]) -> Combination:
    product = factors[0]
    for factor in factors[1:]:
        check_size(size(product) * size(factor))
        product = multiplied(product, factor)
    return product


def _power(base: Combination, n: int) -> Combination:
    check_size(terms_of_power(size(base), n), n)
    return _product([base] * n)
