"""From SymPy expressions to the engine's plain data, and back, collected by function."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cache
from operator import add, mul
from typing import Any

import sympy
from sympy import Add, Expr, Mul, Rational

from ..words.nested_sums import LinearCombination, accumulated
from .coefficients import Coefficient, packed, unpacked
from .laurent_series import in_pairs

# A longer sum, or a higher power of one, is a variable of its own and is not multiplied out.
_MAX_OPEN_TERMS = 200
_MAX_OPEN_POWER = 8
# So is a higher power of anything, which keeps exponents inside their digit of a monomial.
_MAX_EXPONENT = 10**5

UNIT = Coefficient({0: 1})


class FunctionSum(LinearCombination):
    """Products of transcendental functions and constants, each with a `Coefficient`."""

    @staticmethod
    def key_product(left: Expr, right: Expr) -> tuple[tuple[Expr, int]]:
        return ((_times(left, right), 1),)


class CoefficientRing:
    """The coefficients of one computation, and their variables.

    Those are symbols, roots, irreducible denominators, and whatever else is not taken apart.
    """

    def __init__(self) -> None:
        self._atoms: list[Expr] = []
        self._numbers: dict[Expr, int] = {}
        self._functions: set[int] = set()
        self._square_roots: set[int] = set()
        self._denominators: set[int] = set()
        self.coefficient: Callable[[Expr], Coefficient] = cache(self._coefficient)
        self._product = cache(self._written_monomial)
        self._fraction = cache(self._written_fraction)

    def function_sum(self, expr: Expr) -> FunctionSum:
        if expr.is_Function:
            return FunctionSum([(expr, UNIT)])
        terms = Add.make_args(expr)
        if len(terms) > _MAX_OPEN_TERMS:
            return FunctionSum([(expr, UNIT)])
        split = (sympy.sift(Mul.make_args(term), _is_function, binary=True) for term in terms)
        return FunctionSum((Mul(*fs), self.coefficient(Mul(*rest))) for fs, rest in split)

    def flattened(self, value: FunctionSum) -> Coefficient:
        """With the functions as variables too."""
        return in_pairs(add, [self.coefficient(f) * c for f, c in value.terms.items()])

    def written(self, value: Any) -> Expr:
        """A `FunctionSum` as a sum of functions, each times one fraction in lowest terms."""
        if not value:
            return sympy.S.Zero
        by_function = accumulated(
            (_times(function, self._product(monomial)), part)
            for function, c in value.terms.items()
            for monomial, part in self._split(c, self._functions).items()
        )
        return Add(*(term for f, c in by_function.items() for term in self._written_terms(f, c)))

    def _coefficient(self, expr: Expr) -> Coefficient:
        if expr.is_Rational:
            return Coefficient({0: expr.p}, expr.q)
        if expr.is_Mul or (expr.is_Add and len(expr.args) <= _MAX_OPEN_TERMS):
            return in_pairs(mul if expr.is_Mul else add, list(map(self.coefficient, expr.args)))
        if not expr.is_Pow or not expr.exp.is_Rational or abs(expr.exp.p) > _MAX_EXPONENT:
            return self._variable(expr)
        base, exponent = expr.args
        if exponent.q > 1:
            return self._variable(sympy.Pow(base, Rational(1, exponent.q)), exponent.p)
        if not base.is_Add or len(base.args) > _MAX_OPEN_TERMS:
            return self._variable(base, exponent.p)
        if exponent < 0:
            return self._reciprocal(base) ** -exponent.p
        if exponent > _MAX_OPEN_POWER:
            return self._variable(expr)
        return self.coefficient(base) ** exponent.p

    def _reciprocal(self, total: Expr) -> Coefficient:
        if total.has(sympy.Function, sympy.NumberSymbol):
            return self._variable(1 / total)
        if not total.is_rational_function() or total.is_number:
            rationalised = sympy.radsimp(1 / total)
            if rationalised.as_numer_denom()[1].is_Rational:
                return self.coefficient(sympy.expand(rationalised))
        result = UNIT
        for factor in Mul.make_args(sympy.factor(total)):
            base, exponent = factor.as_base_exp()
            if base.is_Add and exponent.is_Integer and exponent > 0:
                result *= self._variable(base, -exponent.p)
                if base.is_polynomial() and len(base.args) <= _MAX_OPEN_TERMS:
                    self._denominators.add(self._numbers[base])
            else:
                result *= self.coefficient(1 / factor)
        return result

    def _variable(self, atom: Expr, exponent: int = 1) -> Coefficient:
        if atom not in self._numbers:
            number = self._numbers[atom] = len(self._atoms)
            self._atoms.append(atom)
            if _is_function(atom):
                self._functions.add(number)
            elif atom.as_base_exp()[1] == sympy.S.Half:
                self._square_roots.add(number)
        return Coefficient({packed(self._numbers[atom], exponent): 1})

    def _written_monomial(self, monomial: int) -> Expr:
        return Mul(*(self._atoms[v] ** exponent for v, exponent in unpacked(monomial)))

    @staticmethod
    def _split(c: Coefficient, variables: set[int]) -> dict[int, Coefficient]:
        """The coefficient of each monomial in these variables."""
        if not variables:
            return {0: c}
        parts: dict[int, dict[int, int]] = defaultdict(dict)
        for monomial, n in c.numerators.items():
            key = sum(packed(v, e) for v, e in unpacked(monomial) if v in variables)
            parts[key][monomial - key] = n
        return {key: Coefficient(part, c.denominator) for key, part in parts.items()}

    def _written_terms(self, function: Expr, c: Coefficient) -> Iterator[Expr]:
        content, primitive = c.primitive()
        scale, parts = self._fraction(frozenset(primitive.numerators.items()))
        content *= scale
        for part in parts:
            yield Mul(Rational(content.numerator, content.denominator), *part, function)

    def _written_fraction(self, numerators: frozenset) -> tuple[Fraction, list[tuple[Expr, ...]]]:
        """A rational factor, and terms as their factors. Only a number has several terms."""
        c = self._without_squared_roots(Coefficient(dict(numerators)))
        numerator, below = self._in_lowest_terms(c)
        if not numerator:
            return Fraction(0), []
        (content, numerator), common = numerator.primitive(), numerator.common_monomial()
        terms = [n * self._product(m - common) for m, n in numerator.numerators.items()]
        factor = self._product(common + below)
        if all(term.is_number for term in terms):
            return content, [(term, factor) for term in terms]
        total = Add(*terms)
        if total.could_extract_minus_sign():
            return -content, [(-total, factor)]
        return content, [(total, factor)]

    def _without_squared_roots(self, c: Coefficient) -> Coefficient:
        total = Coefficient({})
        for roots, part in self._split(c, self._square_roots).items():
            for v, exponent in unpacked(roots):
                part *= self.coefficient((self._atoms[v] ** 2) ** (exponent // 2))
                part *= Coefficient({packed(v, exponent % 2): 1})
            total += part
        return total

    def _in_lowest_terms(self, c: Coefficient) -> tuple[Coefficient, int]:
        """A numerator, and the monomial in the denominators that multiplies it."""
        parts = self._split(c, self._denominators)
        below = Coefficient(dict.fromkeys([0, *parts], 1)).common_monomial()
        numerator = Coefficient({})
        for monomial, part in parts.items():
            for v, exponent in unpacked(monomial - below):
                part *= self.coefficient(self._atoms[v]) ** exponent
            numerator += part
        for v, exponent in unpacked(below):
            divisor = self.coefficient(self._atoms[v])
            for _ in range(-exponent if divisor.denominator == 1 else 0):
                if (quotient := numerator.exact_quotient(divisor)) is None:
                    break
                numerator, below = quotient, below + packed(v)
        return numerator, below


def _times(left: Expr, right: Expr) -> Expr:
    return left if right is sympy.S.One else right if left is sympy.S.One else left * right


def _is_function(factor: Expr) -> bool:
    """Whether a factor is transcendental. A sum is not: it gets multiplied out."""
    base, exponent = factor.as_base_exp()
    if base.is_Add and exponent.is_Integer and exponent > 0:
        return False
    return not exponent.is_Rational or base.has(sympy.Function, sympy.NumberSymbol)
