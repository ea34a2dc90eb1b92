"""The conversion of SymPy expressions to the expansion's polynomials, and back."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cache, partial
from operator import add, mul
from typing import Any

import sympy
from sympy import Add, Expr, Mul, Rational

from ..polys.atoms import Atoms
from ..polys.dicts import Monomial
from ..polys.reader import Operations, read_tree
from ..polys.sparse import SparsePolynomial
from ..words.collecting import accumulated
from ..words.nested_sums import LinearCombination
from .coefficients import Coefficient, packed, unpacked
from .laurent_series import in_pairs

# A longer sum, or a higher power of one, is a variable of its own. Nothing is gained by multiplying
# it out, and the result would show it so. Both are round numbers, on which no value depends.
_MAX_OPEN_TERMS = 200
_MAX_OPEN_POWER = 8
# So is a higher power of anything, which keeps exponents inside their digit of a monomial.
_MAX_EXPONENT = 10**5

ONE = Coefficient({0: 1})


class FunctionSum(LinearCombination):
    """A polynomial in transcendental functions and constants, with `Coefficient`s.

    Its monomials are those of `polys`, whose own polynomial takes only rational coefficients.
    """

    @staticmethod
    def key_product(left: Monomial, right: Monomial) -> tuple[tuple[Monomial, int]]:
        return ((tuple(sorted(left + right)), 1),)


_COEFFICIENT_OPERATIONS = Operations(
    total=partial(in_pairs, add),
    product=partial(in_pairs, mul),
    count_terms=lambda c: len(c.numerators),
)


class CoefficientRing:
    """The variables of the polynomials of one expansion, with their reader and writer.

    The variables are symbols, roots, irreducible denominators, and whatever else is not taken
    apart.
    """

    def __init__(self) -> None:
        self._factors = Atoms()
        # The coefficients number their own variables, since each number takes a digit of every
        # packed monomial. Even the one that `Atoms` keeps for I costs several percent.
        self._variables: list[Expr] = []
        self._numbers: dict[Expr, int] = {}
        self._functions: set[int] = set()
        self._square_roots: set[int] = set()
        self._denominators: set[int] = set()
        self.coefficient: Callable[[Expr], Coefficient] = cache(self._coefficient)
        self._leaf = cache(self._leaf_coefficient)
        self._function_product = cache(self._factors.term)
        self._product = cache(self._written_monomial)
        self._fraction = cache(self._written_fraction)

    def function_sum(self, expr: Expr) -> FunctionSum:
        """The expression as a polynomial in its transcendental factors."""
        terms = Add.make_args(expr)
        if expr.is_Function or len(terms) > _MAX_OPEN_TERMS:
            return FunctionSum([((self._factors.number(expr),), ONE)])
        split = (sympy.sift(Mul.make_args(term), _is_function, binary=True) for term in terms)
        return FunctionSum((self._monomial(fs), self.coefficient(Mul(*rest))) for fs, rest in split)

    def _monomial(self, functions: list[Expr]) -> Monomial:
        """The monomial that is the product of these transcendental factors."""
        factors = (self._factors.read(f, is_whole=lambda node: node.is_Add) for f in functions)
        (monomial,) = SparsePolynomial.product(factors).numerators
        return monomial

    def flattened(self, value: FunctionSum) -> Coefficient:
        """The same value as one coefficient, which has the functions as variables too."""
        terms = (self.coefficient(self._function_product(f)) * c for f, c in value.terms.items())
        return in_pairs(add, list(terms))

    def written(self, value: Any) -> Expr:
        """A `FunctionSum` as an expression: functions, each times one fraction in lowest terms."""
        if not value:
            return sympy.S.Zero
        by_function = accumulated(
            (_times(self._function_product(function), self._product(monomial)), part)
            for function, c in value.terms.items()
            for monomial, part in self._split(c, self._functions).items()
        )
        return Add(*(term for f, c in by_function.items() for term in self._written_terms(f, c)))

    def by_powers(self, c: Coefficient, symbol: Expr) -> dict[int, Coefficient]:
        """The coefficient of each power of a symbol that is one of the variables."""
        number = self._numbers[symbol]
        return {key // packed(number): part for key, part in self._split(c, {number}).items()}

    def _coefficient(self, expr: Expr) -> Coefficient:
        return read_tree(expr, self._leaf, _stays_whole, operations=_COEFFICIENT_OPERATIONS)

    def _leaf_coefficient(self, expr: Expr) -> Coefficient:
        """A number, the reciprocal of a sum, or a power of one variable."""
        if expr.is_Rational:
            return Coefficient({0: expr.p}, expr.q)
        if not expr.is_Pow or not expr.exp.is_Rational or abs(expr.exp.p) > _MAX_EXPONENT:
            return self._variable(expr)
        base, exponent = expr.args
        if exponent.q > 1:
            return self._variable(sympy.Pow(base, Rational(1, exponent.q)), exponent.p)
        if not _is_short_sum(base):
            return self._variable(base, exponent.p)
        return self._reciprocal(base) ** -exponent.p if exponent < 0 else self._variable(expr)

    def _reciprocal(self, total: Expr) -> Coefficient:
        """1/total for a sum, as negative powers of its irreducible factors."""
        if total.has(sympy.Function, sympy.NumberSymbol):
            return self._variable(1 / total)
        if not total.is_rational_function() or total.is_number:
            rationalised = sympy.radsimp(1 / total)
            if rationalised.as_numer_denom()[1].is_Rational:
                return self.coefficient(sympy.expand(rationalised))
        result = ONE
        for factor in Mul.make_args(sympy.factor(total)):
            base, exponent = factor.as_base_exp()
            if base.is_Add and exponent.is_Integer and exponent > 0:
                result *= self._variable(base, -exponent.p)
                if base.is_polynomial() and _is_short_sum(base):
                    self._denominators.add(self._numbers[base])
            else:
                result *= self.coefficient(1 / factor)
        return result

    def _variable(self, atom: Expr, exponent: int = 1) -> Coefficient:
        """A power of the variable for this atom, which is added if it is new."""
        if atom not in self._numbers:
            number = self._numbers[atom] = len(self._variables)
            self._variables.append(atom)
            if _is_function(atom):
                self._functions.add(number)
            elif atom.as_base_exp()[1] == sympy.S.Half:
                self._square_roots.add(number)
        return Coefficient({packed(self._numbers[atom], exponent): 1})

    def _written_monomial(self, monomial: int) -> Expr:
        return Mul(*(self._variables[v] ** exponent for v, exponent in unpacked(monomial)))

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
        """The terms of c * function as expressions."""
        content, primitive = c.primitive()
        scale, parts = self._fraction(frozenset(primitive.numerators.items()))
        content *= scale
        for part in parts:
            yield Mul(Rational(content.numerator, content.denominator), *part, function)

    def _written_fraction(self, numerators: frozenset) -> tuple[Fraction, list[tuple[Expr, ...]]]:
        """A coefficient in lowest terms: a rational factor, and its terms as tuples of factors.

        There are several terms only if the numerator is a number, as 1 + sqrt(2) is.
        """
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
        """The coefficient with sqrt(a)**2 replaced by a."""
        total = Coefficient({})
        for roots, part in self._split(c, self._square_roots).items():
            for v, exponent in unpacked(roots):
                part *= self.coefficient((self._variables[v] ** 2) ** (exponent // 2))
                part *= Coefficient({packed(v, exponent % 2): 1})
            total += part
        return total

    def _in_lowest_terms(self, c: Coefficient) -> tuple[Coefficient, int]:
        """The coefficient as a numerator, and a monomial of negative powers of denominators."""
        parts = self._split(c, self._denominators)
        below = Coefficient(dict.fromkeys([0, *parts], 1)).common_monomial()
        numerator = Coefficient({})
        for monomial, part in parts.items():
            for v, exponent in unpacked(monomial - below):
                part *= self.coefficient(self._variables[v]) ** exponent
            numerator += part
        for v, exponent in unpacked(below):
            divisor = self.coefficient(self._variables[v])
            for _ in range(-exponent if divisor.denominator == 1 else 0):
                if (quotient := numerator.exact_quotient(divisor)) is None:
                    break
                numerator, below = quotient, below + packed(v)
        return numerator, below


def _is_short_sum(expr: Expr) -> bool:
    return expr.is_Add and len(expr.args) <= _MAX_OPEN_TERMS


def _stays_whole(node: Expr) -> bool:
    """Whether a sum, product or power is a leaf of a coefficient, and is not multiplied out."""
    if node.is_Pow:
        return not _is_short_sum(node.base) or node.exp.p > _MAX_OPEN_POWER
    return node.is_Add and not _is_short_sum(node)


def _times(left: Expr, right: Expr) -> Expr:
    return left if right is sympy.S.One else right if left is sympy.S.One else left * right


def _is_function(factor: Expr) -> bool:
    """Whether a factor is transcendental. A sum is not: it gets multiplied out."""
    base, exponent = factor.as_base_exp()
    if base.is_Add and exponent.is_Integer and exponent > 0:
        return False
    return not exponent.is_Rational or base.has(sympy.Function, sympy.NumberSymbol)
