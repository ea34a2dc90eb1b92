"""Expressions multiplied out in their constants alone, so that equal constants cancel."""

from collections.abc import Iterable
from functools import cache, reduce
from math import comb

import sympy
from sympy import Add, Basic, Expr, I, Mul, count_ops, sift

from ..exact.terms import collect_terms, rebuilt
from ..functions.base import Polylogarithm
from ..words.limits import check_terms

_ONE = sympy.S.One
POLYLOGARITHMS = (Polylogarithm, sympy.polylog)
# The coefficient of each product of constants.
ByConstants = dict[Expr, Expr]


def constants_multiplied_out(expr: Basic) -> Basic:
    """Expand in I and the transcendental constants; other factors stay as they are."""
    if not isinstance(expr, Expr) or expr.is_Matrix or not expr.has(sympy.Function, sympy.pi):
        return rebuilt(expr, constants_multiplied_out)
    return sum_of(by_constants(expr).items())


def sum_of(terms: Iterable[tuple[Expr, Expr]]) -> Expr:
    """The sum of pairs of a product of constants and its coefficient."""
    return Add(*(_short(c) * product for product, c in collect_terms(terms).items()))


def _short(coefficient: Expr) -> Expr:
    if coefficient.is_Rational or not coefficient.is_number or coefficient.has(sympy.CRootOf):
        return coefficient
    return min(coefficient, sympy.expand(coefficient), key=count_ops)


def by_constants(expr: Expr) -> ByConstants:
    """The expression as a polynomial in I and the transcendental constants."""

    @cache
    def product_of(factors: tuple[Expr, ...]) -> ByConstants:
        return reduce(_times, map(visit, factors)) if factors else {_ONE: _ONE}

    @cache
    def visit(node: Expr) -> ByConstants:
        if not node.is_number and not node.has(sympy.Function, sympy.NumberSymbol):
            return {I: node / I} if I in Mul.make_args(node) else {_ONE: node}
        if node.is_Add:
            return collect_terms(term for arg in node.args for term in visit(arg).items())
        if node.is_Mul and node.is_commutative:
            plain, constants = sift(node.args, lambda x: visit(x).keys() == {_ONE}, binary=True)
            coefficient = Mul(*(visit(x)[_ONE] for x in plain))
            return {p: coefficient * c for p, c in product_of(tuple(constants)).items()}
        if node.is_Pow and node.exp.is_Integer and node.exp > 0:
            return _power(visit(node.base), node.exp.p)
        if not isinstance(node, (*POLYLOGARITHMS, sympy.re, sympy.im)):
            node = rebuilt(node, constants_multiplied_out)
        if node is I or node.is_NumberSymbol or (node.is_Function and node.is_number):
            return {node: _ONE}
        return {_ONE: node}

    return visit(expr)


def _times(left: ByConstants, right: ByConstants) -> ByConstants:
    check_terms(len(left) * len(right), "multiplying out")
    return collect_terms(_term(p * q, a * b) for p, a in left.items() for q, b in right.items())


def _term(product: Expr, coefficient: Expr) -> tuple[Expr, Expr]:
    """The sign that powers of I leave belongs to the coefficient."""
    sign, product = product.as_coeff_Mul()
    return product, coefficient if sign is _ONE else sign * coefficient


def _power(base: ByConstants, exponent: int) -> ByConstants:
    if len(base) <= 1:
        return dict(_term(product**exponent, c**exponent) for product, c in base.items())
    check_terms(comb(len(base) + exponent - 1, exponent), "multiplying out")
    return reduce(_times, [base] * exponent)
