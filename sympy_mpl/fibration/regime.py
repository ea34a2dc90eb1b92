"""Rational functions of variables with 0 < x << y << ... << 1: their orders, signs and roots.

Any other symbol is a parameter. A question that its assumptions leave open is answered by None.
"""

from collections import Counter
from functools import cache
from math import prod
from typing import Any

import sympy
from sympy import Basic, Dummy, Expr, I, Mul, Symbol

from ..constants.real_parts import has_misjudged_argument
from ..errors import DivergenceError, TooLargeError, UndecidableError, UnsupportedError
from ..exact.signs import is_nonnegative, is_nonpositive, is_positive, is_real, sign_of_part
from ..exact.trees import depends, is_radical, replaced
from ..polys.field import Field
from ..polys.fractions import RationalFunction
from ..polys.irrationals import MAX_DEGREE
from ..polys.roots import UnsplitPolynomial, not_reducible, roots

# Each generator of a ring lengthens all its monomials. With more parameters than this, those that
# stand only in numerators are kept out of the ring.
_FEW_PARAMETERS = 32


class Regime:
    """Decides the signs, roots and positions of rational functions, for 0 < x << y << ... << 1.

    The parameters are those of `exprs`. If the user's variable is origin + unit * x, roots are
    sought in that, where they are simpler. With `real_parameters`, one that is not declared
    otherwise counts as real when a letter approaches the path. A method such as `_roots` is called
    as `roots`, through a cache.
    """

    def __init__(
        self,
        variables: tuple[Symbol, ...],
        *exprs: Basic,
        origin: Any = 0,
        unit: Any = 1,
        real_parameters: bool = False,
    ) -> None:
        self.variables, self.origin, self.unit = variables, origin, unit
        parameters = _parameters(sympy.Tuple(*exprs), variables)
        self.field = Field((*variables, *parameters), len(variables))
        self._real = {x: Dummy(x.name, real=True) for x in variables}
        self._real_parameters = real_parameters
        self.roots, self.is_on_path = cache(self._roots), cache(self._is_on_path)
        self.is_positive = cache(self._is_positive)

    def canonical(self, expr: Expr) -> Expr:
        """The one spelling that all expressions of this value get."""
        return self.field.canonical(self.field.value(expr)).expr

    def factored(self, expr: Expr) -> Expr:
        return self.field.value(expr).expr

    def is_zero(self, expr: Expr) -> bool:
        return self.field.is_zero(self.field.value(expr))

    def _roots(self, factor: RationalFunction, x: Symbol) -> dict[RationalFunction, int]:
        """The roots in x of a factor, with their multiplicities."""
        field = self.field
        if x not in factor.symbols:
            return {}
        terms = field.coefficients(factor, x)
        if len(terms) <= 2:
            return {field.canonical(-terms[0] / terms[1]): 1} if len(terms) == 2 else {}
        others = tuple(y for y in self.variables if y != x and y in factor.symbols)
        if factor.is_over_rationals and not self._may_split(factor, terms, others):
            raise not_reducible(field.expanded(factor), x, others)
        origin, unit = (field.value(sympy.S(number)) for number in (self.origin, self.unit))
        # In the user's variable, and made monic, the factor may lose its irrational numbers.
        variable = (field.value(x) - origin) / unit
        polynomial = field.combination((1, c * variable**k) for k, c in enumerate(terms))
        if polynomial.generators and terms[-1].symbols.isdisjoint(others):
            polynomial /= field.coefficients(polynomial, x)[-1]
        found: Counter[RationalFunction] = Counter()
        for part, m in field.factors(polynomial).items():
            for root, n in self._roots_as_given(part, x, others) if m > 0 else ():
                found[field.canonical((root - origin) / unit)] += m * n
        return found

    def _roots_as_given(
        self, factor: RationalFunction, x: Symbol, others: tuple[Symbol, ...]
    ) -> list[tuple[RationalFunction, int]]:
        """The roots in x of a factor with their multiplicities, by formulas or else by SymPy."""
        field = self.field
        terms = field.coefficients(factor, x)
        if len(terms) <= 2:
            return [(-terms[0] / terms[1], 1)] if len(terms) == 2 else []
        if len(terms) == 3:
            c, b, a = terms
            square = b**2 - a * c * 4
            if field.is_zero(square):
                return [(-b / (a * 2), 2)]
            root = (self._hidden_root if square.generators else self._square_root)(square)
            if root and all(generator.symbols.isdisjoint(others) for generator in root.generators):
                return [((root * sign - b) / (a * 2), 1) for sign in (1, -1)]
        try:
            found = roots(field.expanded(factor), x, others)
        except UnsplitPolynomial:
            if len(terms) > 3 or not factor.symbols.isdisjoint(others):
                raise
            # SymPy cannot factor over a root of a parameter, so squares stay under this one.
            root = field.value(sympy.sqrt(square.expr))
            return [((root * sign - b) / (a * 2), 1) for sign in (1, -1)]
        return [(field.value(root), n) for root, n in found.items()]

    def _hidden_root(self, square: RationalFunction) -> RationalFunction | None:
        """A square root of a rational function that is a number times a perfect square; else None.
        """
        field = self.field
        below = prod((f**n for f, n in square.denominator.items()), start=field.one)
        rest, root = square * below**2, field.one
        while not rest.denominator and (parts := field.as_multiple_of_square(rest)):
            rest, root = parts[0], root * parts[1]
        if root is field.one or rest.symbols:
            return None
        return root * field.value(sympy.sqrt(rest.expr)) / below

    def _square_root(self, square: RationalFunction) -> RationalFunction:
        """One square root of a rational function over Q, with every square factor taken out."""
        field = self.field
        outside = prod((f ** (n // 2) for f, n in field.factors(square).items()), start=field.one)
        odd = [field.expanded(f) for f, n in field.factors(square).items() if n % 2]
        number = (square / outside**2 / field.value(Mul(*odd))).expr
        sign = -1 if odd and number < 0 else 1
        positive, others = sympy.sift(odd, lambda part: bool(part.is_positive), binary=True)
        radicands = [sign * number, *positive, sympy.expand(Mul(sign, *others))]
        return prod((field.value(sympy.sqrt(part)) for part in radicands), start=outside)

    def _may_split(
        self, factor: RationalFunction, terms: list[RationalFunction], others: tuple[Symbol, ...]
    ) -> bool:
        """Whether an irreducible factor, with these coefficients in x, may have rational roots.

        Roots that are rational in the other variables, over the algebraic numbers, are conjugate.
        So the linear factors have equal degrees, and a quadratic's discriminant is a square.
        """
        degree = len(terms) - 1
        if any((len(self.field.coefficients(factor, y)) - 1) % degree for y in others):
            return False
        if degree > 2 or not others:
            return True
        powers = self.field.factors(terms[1] ** 2 - terms[0] * terms[2] * 4).items()
        return all(n % 2 == 0 or f.symbols.isdisjoint(others) for f, n in powers)

    def divisor(self, expr: Expr, x: Symbol, zeros_only: bool = False) -> dict[Expr, int]:
        """The zeros and poles in x of a rational function, with orders: negative for a pole."""
        orders: Counter[RationalFunction] = Counter()
        for factor, n in self.field.factors(self.field.value(expr)).items():
            for root, m in self.roots(factor, x).items() if n > 0 or not zeros_only else ():
                orders[root] += n * m
        return {root.expr: order for root, order in orders.items() if order}

    def _dominant(self, value: RationalFunction) -> RationalFunction:
        """The coefficient of the term that dominates for small variables; it holds none of them."""
        for x in self.variables:
            value = self.field.leading(value, x)[1]
        return value

    def sign_from_coefficients(self, value: RationalFunction, symbols: Any = ()) -> int | None:
        """The sign that follows from the signs of the coefficients alone, or None.

        It holds for positive parameters and positive `symbols`.
        """
        are_positive = (x in symbols or x.is_positive for x in value.symbols)
        if not (value.is_over_rationals and all(are_positive)):
            return None
        signs = [{c > 0 for c in part.numerator.coeffs()} for part in (value, *value.denominator)]
        if any(len(each) > 1 for each in signs):
            return None
        return 0 if not signs[0] else 1 if True in signs[0] else -1  # the factors are monic

    def is_real_by_form(self, value: RationalFunction, undeclared: bool = False) -> bool:
        """Whether the value has rational coefficients and real parameters.

        With `undeclared`, a parameter that is not declared otherwise counts as real.
        """
        parameters = value.symbols.difference(self.variables)
        return value.is_over_rationals and all(
            x.is_real or (undeclared and x.is_real is None) for x in parameters
        )

    def _is_on_path(self, point: RationalFunction, end: Expr) -> bool | None:
        """Whether the point lies strictly between 0 and `end`, which is 1 or infinity."""
        if point is self.field.zero:
            return False
        if not (point.symbols or point.is_over_rationals):
            return self.is_positive(point.expr) and (end != 1 or self.is_positive(1 - point.expr))
        if end == 1:
            point = self.field.canonical(point**-1 - self.field.one)
        sign = self.sign_from_coefficients(self._dominant(point))
        if sign is not None and (sign <= 0 or self.is_real_by_form(point)):
            return sign > 0
        return self.is_positive(point.expr)

    def is_between(self, point: Expr, end: Expr) -> bool | None:
        """Whether an expression lies strictly between 0 and `end`, which is 1 or infinity."""
        return self.is_on_path(self.field.canonical(self.field.value(point)), end)

    def sign_of_real_part(self, expr: Expr) -> int | None:
        return self.sign(self.imaginary_part(I * expr))

    def sign(self, real: Expr, taken_as_real: frozenset[Expr] = frozenset()) -> int | None:
        """The sign of an expression that is real, wherever it is finite and not zero."""
        if self.is_zero(real):
            return 0
        constant = self._dominant(self.field.value(real)).expr
        if constant.is_number:
            return sign_of_part(constant, False)
        stand_ins = {part: Dummy(real=True) for part in taken_as_real if not is_real(part)}
        constant = replaced(constant, stand_ins)
        # SymPy knows no sign for a quotient whose denominator may vanish.
        for measure in (constant, sympy.Mul(*constant.as_numer_denom())):
            if is_nonnegative(measure) or is_nonpositive(measure):
                return 1 if is_nonnegative(measure) else -1
        return None

    def is_real(self, expr: Expr, with_roots: bool = False) -> bool:
        """Whether an expression is real wherever it is finite.

        With `with_roots`, only the places where its radicals are real count.
        """
        radicals = frozenset(p for p in expr.atoms(sympy.Pow) if is_radical(p) and not p.is_number)
        if with_roots and all(symbol.is_real for symbol in expr.free_symbols):
            return self.is_zero(self.imaginary_part(expr, radicals))
        return bool(is_real(expr)) or self.is_zero(self.imaginary_part(expr))

    def imaginary_part(self, expr: Expr, taken_as_real: frozenset[Expr] = frozenset()) -> Expr:
        """The imaginary part, where the variables and the parts `taken_as_real` are real."""
        if expr.is_number and not sign_of_part(expr, True):
            return sympy.S.Zero
        if has_misjudged_argument(expr):  # SymPy's conjugate would be wrong
            raise UndecidableError(f"cannot conjugate {expr}: a number in it is too near a cut")
        real = {part: Dummy(real=True) for part in taken_as_real if not is_real(part)} | self._real
        hidden = replaced(expr, real)
        part = (hidden - sympy.conjugate(hidden)) / (2 * I)
        return part.xreplace({dummy: original for original, dummy in real.items()})

    def imaginary_part_of(self, value: RationalFunction) -> RationalFunction:
        """The imaginary part of a rational function, with undeclared parameters taken as real."""
        if self.is_real_by_form(value, True):
            return self.field.zero
        real = frozenset(x for x in value.symbols if x.is_real is None and x not in self.variables)
        part = self.imaginary_part(value.expr, real)
        if not part.is_rational_function(*self.variables):
            raise UndecidableError(f"cannot decide where {value.expr} is real")
        return self.field.canonical(self.field.value(part))

    def _is_positive(self, expr: Expr) -> bool | None:
        """Whether an expression is real and positive for small variables."""
        if expr.is_Rational:
            return expr.p > 0
        if self.is_zero(expr):
            return False
        constant = self._dominant(self.field.value(expr)).expr
        if constant.is_number:
            if sign_of_part(constant, True) or sign_of_part(constant, False) < 0:
                return False
        elif is_positive(constant) is False:
            return False
        side = self.sign(self.imaginary_part(expr))
        if side is None:
            return None
        return False if side else {1: True, -1: False}.get(self.sign(constant) or 0)

    def side_of_approach(
        self, point: RationalFunction, limit: RationalFunction, end: Expr
    ) -> int | None:
        """The side from which a letter at `point` approaches its limit on the path.

        That is the sign of Im point where point / limit is nearly positive; 0 if it does not
        matter. Unless the limit is certain to lie on the path, it does so only for special complex
        parameters, which are ignored, or for real ones.
        """
        if point is limit or self.is_real_by_form(point, self._real_parameters):
            return 0
        certain = self.is_on_path(limit, end)
        if certain is False or (not certain and self.is_real_by_form(point, True)):
            return 0
        return self._side_of_approach(point.expr, limit.expr, bool(certain))

    def _side_of_approach(self, expr: Expr, limit: Expr, certain: bool) -> int | None:
        real: frozenset[Expr] = frozenset()
        if not certain:
            real = frozenset(s for s in expr.free_symbols if s.is_real is None)
            radicals = {p for p in limit.atoms(sympy.Pow) if is_radical(p) and not is_real(p)}
            if not radicals and not self.is_zero(self.imaginary_part(limit, real)):
                return 0
            if len(radicals) == 1 and self.is_zero(self.imaginary_part(limit, real | radicals)):
                real |= radicals
        # The two have one sign, but either may be the one whose sign is known.
        side = self.sign(self.imaginary_part(self.factored(expr / limit), real), real)
        if side is None and self.is_zero(self.imaginary_part(limit, real)):
            return self.sign(self.imaginary_part(expr, real), real)
        return side


def _parameters(exprs: Basic, variables: tuple[Symbol, ...]) -> list[Symbol]:
    """The symbols other than the variables that become generators of the field."""
    symbols = exprs.free_symbols.difference(variables)
    if len(symbols) > _FEW_PARAMETERS:
        inverses = (power for power in exprs.atoms(sympy.Pow) if power.exp.is_negative)
        parts = (*inverses, *exprs.atoms(sympy.Function))
        symbols &= set().union(*(p.free_symbols for p in parts if depends(p, *variables)))
    return list(sympy.ordered(x for x in symbols if x.is_Symbol and x.is_commutative))


def check_arguments(function: Expr, variables: tuple[Symbol, ...]) -> None:
    """Refuse a function whose letters or argument are not finite and rational in the variables."""
    for argument in function.args:
        for part in argument if isinstance(argument, sympy.Tuple) else [argument]:
            if part.has(sympy.oo, -sympy.oo, sympy.zoo, sympy.nan):
                raise DivergenceError(f"an argument of {function} is not finite")
            if not part.is_rational_function(*variables):
                names = ", ".join(str(x) for x in variables if depends(part, x))
                raise UnsupportedError(f"{part}, in {function}, is not rational in {names}")
    check_degree(function, variables)


def check_degree(expr: Expr, variables: tuple[Symbol, ...]) -> None:
    """Refuse a power of the variables above `MAX_DEGREE`."""
    for power in expr.atoms(sympy.Pow):
        too_high = power.exp.is_Integer and abs(power.exp) > MAX_DEGREE
        if too_high and depends(power, *variables):
            raise TooLargeError(f"the degree of {power} is past the limit of {MAX_DEGREE}")
