"""Expressions as polynomials in their functions, held in dictionaries."""

from collections import Counter
from collections.abc import Callable, Hashable
from math import comb
from typing import Any

import sympy
from sympy import Add, Basic, Expr, Mul

from ..exact.trees import collect_terms, rebuilt
from ..words.limits import check_terms

Monomial = frozenset[tuple[Any, int]]  # pairs of a variable and its power
Polynomial = dict[Monomial, Expr]

CONSTANT: Monomial = frozenset()


def multiply(left: Polynomial, right: Polynomial) -> Polynomial:
    check_terms(len(left) * len(right), "multiplying out")
    return collect_terms(
        (_monomial_product(first, second), a * b)
        for first, a in left.items()
        for second, b in right.items()
    )


def _monomial_product(first: Monomial, second: Monomial) -> Monomial:
    if not first or not second:
        return first or second
    return frozenset((Counter(dict(first)) + Counter(dict(second))).items())


def power(base: Polynomial, exponent: int) -> Polynomial:
    if len(base) == 1:
        ((monomial, coefficient),) = base.items()
        return {frozenset((x, n * exponent) for x, n in monomial): coefficient**exponent}
    check_terms(comb(len(base) + exponent - 1, exponent), "multiplying out")
    result = base
    for _ in range(exponent - 1):
        result = multiply(result, base)
    return result


def to_polynomial(expr: Expr, leaf: Callable[[Basic], Polynomial | Expr]) -> Polynomial:
    """Multiply out sums, products and whole powers, as far as they hold variables.

    `leaf` turns any other node into a polynomial, or into an expression that is a coefficient.
    """

    def visit(node: Expr) -> Polynomial:
        if node.is_Add:
            return collect_terms(term for arg in node.args for term in visit(arg).items())
        if node.is_Mul and node.is_commutative:
            result, *factors = map(visit, node.args)
            for factor in factors:
                result = multiply(result, factor)
            return result
        if node.is_Pow and node.exp.is_Integer and node.exp > 0:
            return power(visit(node.base), node.exp.p)
        value = leaf(node)
        return value if isinstance(value, dict) else {CONSTANT: value}

    return visit(expr)


def map_polynomials(
    expr: Basic, is_variable: Callable[[Basic], bool], rule: Callable[[Polynomial], Expr]
) -> Basic:
    """Apply `rule` to `expr` as a polynomial, and to each one nested in it, as in exp(...)."""

    def leaf(node: Basic) -> Polynomial | Expr:
        node = rebuilt(node, visit)
        return variable(node) if is_variable(node) else node

    def visit(node: Basic) -> Basic:
        if not node.has(sympy.Function):
            return node
        if isinstance(node, Expr) and not node.is_Matrix:
            return rule(to_polynomial(node, leaf))
        return rebuilt(node, visit)

    return visit(expr)


def variable(name: Hashable) -> Polynomial:
    return {frozenset([(name, 1)]): sympy.S.One}


def from_polynomial(polynomial: Polynomial, write: Callable[[Any], Expr] = lambda x: x) -> Expr:
    """The expression, with `write` giving each variable's."""
    return Add(
        *(
            Mul(coefficient, *(write(x) ** n for x, n in monomial))
            for monomial, coefficient in polynomial.items()
        )
    )
