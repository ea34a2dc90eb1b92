"""Expressions multiplied out in their constants alone, so that equal constants cancel."""

from collections.abc import Iterable
from math import inf

import sympy
from sympy import Add, Basic, Expr, I, count_ops

from ..exact.trees import collect_terms, rebuilt
from ..functions.base import Polylogarithm
from ..polys.atoms import Atoms
from ..polys.reader import Operations
from ..polys.sparse import IMAGINARY_UNIT, SparsePolynomial

POLYLOGARITHM_CLASSES = (Polylogarithm, sympy.polylog)


def constants_multiplied_out(expr: Basic) -> Basic:
    """The expression expanded in I and the transcendental constants; other factors stay."""
    if not isinstance(expr, Expr) or expr.is_Matrix or not expr.has(sympy.Function, sympy.pi):
        return rebuilt(expr, constants_multiplied_out)
    return sum_of(by_constants(expr))


def sum_of(terms: Iterable[tuple[Expr, Expr]]) -> Expr:
    """The sum of pairs of a product of constants and its coefficient."""
    return Add(*(_shorter_form(c) * product for product, c in collect_terms(terms).items()))


def _shorter_form(coefficient: Expr) -> Expr:
    if coefficient.is_Rational or not coefficient.is_number or coefficient.has(sympy.CRootOf):
        return coefficient
    return min(coefficient, sympy.expand(coefficient), key=count_ops)


def by_constants(expr: Expr) -> list[tuple[Expr, Expr]]:
    """The terms of the expression as pairs: a product of constants, and its coefficient.

    The constants are I, pi and its like, and functions of numbers.
    """
    atoms, constants = Atoms(), {IMAGINARY_UNIT}

    def leaf(node: Expr) -> SparsePolynomial:
        if not isinstance(node, (*POLYLOGARITHM_CLASSES, sympy.re, sympy.im)):
            node = rebuilt(node, constants_multiplied_out)
        if node is I or node.is_NumberSymbol or (node.is_Function and node.is_number):
            constants.add(atoms.number(node))
        return atoms.variable(node)

    def total(parts: list[SparsePolynomial]) -> SparsePolynomial:
        """The sum with each coefficient as one atom, which products then leave whole."""
        polynomial = SparsePolynomial.total(parts)
        if polynomial.variables() <= constants:
            return polynomial
        return SparsePolynomial.total(
            SparsePolynomial.of(1, *monomial) * atoms.read(c, is_whole=lambda node: not node.is_Mul)
            for monomial, c in atoms.coefficients(polynomial, constants).items()
        )

    def is_whole(node: Expr) -> bool:
        return not (node.is_Mul or node.is_number or node.has(sympy.Function, sympy.NumberSymbol))

    polynomial = atoms.read(expr, leaf, is_whole, inf, Operations(total=total))
    terms = []
    for monomial, coefficient in atoms.coefficients(polynomial, constants).items():
        number, product = atoms.term(monomial).as_coeff_Mul()  # exp(1)*exp(-1) leaves a number
        terms.append((product, coefficient if number == 1 else number * coefficient))
    return terms
