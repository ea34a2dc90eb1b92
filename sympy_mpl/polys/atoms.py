"""Expressions as sparse polynomials in their functions, constants and coefficients."""

from collections import defaultdict
from collections.abc import Callable
from fractions import Fraction
from math import comb

import sympy
from sympy import Add, Expr, Function, Mul, NumberSymbol, Rational

from .sparse import SparsePolynomial, VariableProduct

# A power stays whole if it is higher, or would have more terms.
_MAX_POWER = 32
_MAX_TERMS_OF_POWER = 2000


class Atoms:
    """Numbers the variables of polynomials, for one call of a public function."""

    def __init__(self) -> None:
        self.exprs: list[Expr] = []
        self._numbers: dict[Expr, int] = {}
        self.number(sympy.I)

    def number(self, expr: Expr) -> int:
        if expr not in self._numbers:
            self._numbers[expr] = len(self.exprs)
            self.exprs.append(expr)
        return self._numbers[expr]

    def is_transcendental(self, variable: int) -> bool:
        return _is_transcendental(self.exprs[variable])

    def variable(self, expr: Expr) -> SparsePolynomial:
        return SparsePolynomial.of(1, self.number(expr))

    def read(
        self, expr: Expr, leaf: Callable[[Expr], SparsePolynomial] | None = None
    ) -> SparsePolynomial:
        """Multiply out the functions and constants. A sum without any is one variable."""
        if expr.is_Rational:
            return SparsePolynomial.of(Fraction(expr.p, expr.q) if expr.q > 1 else expr.p)
        if expr.is_Add and (expr.is_number or _is_transcendental(expr)):
            return SparsePolynomial.total(self.read(term, leaf) for term in expr.args)
        if expr.is_Mul and expr.is_commutative:
            result, *factors = sorted((self.read(factor, leaf) for factor in expr.args), key=len)
            for factor in factors:
                result *= factor
            return result
        is_power = expr.is_Pow and expr.exp.is_Integer and 0 < expr.exp.p <= _MAX_POWER
        if is_power and _is_transcendental(expr):
            base, n = self.read(expr.base, leaf), expr.exp.p
            if comb(len(base) + n - 1, n) <= _MAX_TERMS_OF_POWER:
                return base**n
        return (leaf or self.variable)(expr)

    def write(self, polynomial: SparsePolynomial) -> Expr:
        return Add(*(self.term(*term) for term in polynomial.terms.items()))

    def term(self, product: VariableProduct, number: Fraction | int = 1) -> Expr:
        factors = (self.exprs[variable] for variable in product)
        return Mul(Rational(number.numerator, number.denominator), *factors)


def grouped(
    polynomial: SparsePolynomial, variables: set[int]
) -> dict[VariableProduct, SparsePolynomial]:
    """The coefficient of each product of these variables."""
    groups = defaultdict(list)
    for product, number in polynomial.terms.items():
        rest = tuple(v for v in product if v not in variables)
        groups[tuple(v for v in product if v in variables)].append((rest, number))
    return {key: SparsePolynomial(terms) for key, terms in groups.items()}


def _is_transcendental(expr: Expr) -> bool:
    return isinstance(expr, (Function, NumberSymbol)) or (
        (expr.is_Add or expr.is_Mul or expr.is_Pow) and any(map(_is_transcendental, expr.args))
    )
