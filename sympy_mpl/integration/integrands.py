"""An integrand as rational functions times words, and the singular points of that form."""

from collections.abc import Iterator
from functools import cache, cached_property
from itertools import combinations, product

import sympy
from sympy import Add, Dummy, Expr, I, Mul, Symbol

from ..errors import DivergenceError, UnsupportedError
from ..exact.signs import is_real
from ..exact.trees import depends, is_finite_form, is_radical, replaced
from ..fibration.engine import Fibration, read_function
from ..fibration.integral_table import END, PathLetter
from ..fibration.reading import combination_of, is_polylogarithm
from ..fibration.regime import check_arguments, check_degree
from ..functions.sides import Side, SidedLetter, side_of
from ..functions.signed_words import Letter
from ..polys.dicts import Polynomial, add_product, scaled
from ..polys.fractions import RationalFunction
from ..polys.roots import UnsplitPolynomial
from .rational_parts import WordTerms, primitive, terms_of


class UnsupportedIntegrand(UnsupportedError):
    """The integrand, as it stands, is no rational function times polylogarithms."""

    def __str__(self) -> str:
        return f"the integrand is outside the class: {self.args[0]}"


class Integrand:
    """An integrand on the range from 0 to `end`, which is 1 or infinity, and its singular points.

    With `real_only`, a letter gets a side only if it is known to be real.
    """

    def __init__(self, expr: Expr, fibration: Fibration, end: Expr, real_only: bool = False):
        self.expr, self.fibration, self.regime, self.end = expr, fibration, fibration.regime, end
        self._real_only = real_only
        (self.x,) = fibration.variables
        self.functions = functions_in(expr, self.x)
        self._multiple_zeros: set[Expr] = set()
        self._paths = {f: self._path_letters(f) for f in self.functions}
        self._zeros, self._letter_at = cache(self._zeros_of), cache(self._letter_for)
        self._direction = cache(self._direction_at)

    @cached_property
    def _sides(self) -> dict[Expr, dict[Expr, set[int]]]:
        return {f: self._needed_sides(f) for f in self.functions}

    @cached_property
    def terms(self) -> WordTerms:
        integrand = combination_of(self.expr, self.fibration, self._with_sides)
        return terms_of(integrand, self.x, self.fibration)

    def primitive(self) -> WordTerms:
        """A primitive of the integrand for small x, and as far beyond as its letters' i0 signs
        continue it.
        """
        return primitive(self.terms, self._letter_at)

    def singular_points(self) -> Iterator[Expr]:
        """The points at which the integrand may not be analytic along the real axis."""
        yield from self.poles()
        for sides in self._sides.values():
            yield from sides
        yield from self._crossings()

    def poles(self) -> Iterator[Expr]:
        for base in denominators(self.expr, self.x):
            yield from self._zeros(base)

    def barriers(self) -> Iterator[Expr]:
        """The branch points across which no i0 prescription is known to continue the primitive."""
        for sides in self._sides.values():
            yield from (point for point in sides if len(self._sides_at(point)) > 1)
        yield from self._crossings()

    def is_impassable(self, point: Expr) -> bool:
        """Whether no i0 continues the primitive past this point, for every real value of the
        parameters.
        """
        needs = [sides.get(point) for sides in self._sides.values()]
        return point in self._multiple_zeros or ({1} in needs and {-1} in needs)

    def _zeros_of(self, expr: Expr) -> dict[Expr, int]:
        """The zeros in x of a rational function, with their orders."""
        try:
            return self.regime.divisor(expr, self.x, zeros_only=True)
        except UnsplitPolynomial:
            # Roots that cannot be found depend on parameters, and so could not be placed.
            return {}

    def _crossings(self) -> Iterator[Expr]:
        """The x at which a letter crosses the path, two pinch it, or a sign changes its side."""
        for function, path in self._paths.items():
            for a in path:
                if self.regime.is_real_by_form(self.regime.field.value(a.point)):
                    continue
                imaginary = self.regime.imaginary_part(a.point)
                if not imaginary.has(sympy.conjugate) and not self.regime.is_zero(imaginary):
                    yield from (p for p in self._zeros(imaginary) if self._touches(a.point, p))
            for a, b in combinations(self._own_letters(function), 2):
                if a.point != b.point and a.side != b.side:
                    yield from self._zeros(a.point - b.point)
            form = read_function(function)
            for real in dict.fromkeys(self._orientation(a, form.y) for a in form.word if a.sign):
                if not self.regime.is_zero(real):
                    yield from self._zeros(real) | self._zeros(1 / real)

    def _touches(self, letter: Expr, point: Expr) -> bool:
        """Whether a letter may be on the path from 0 to 1, or infinite, at x = point."""
        value = self._coefficient_at(letter, point, 0)
        return value is None or self.regime.is_between(value, END) is not False

    def _coefficient_at(self, expr: Expr, point: Expr, k: int) -> Expr | None:
        """The numerator's coefficient of (x - point)**k over the denominator; None at a pole."""
        field, x = self.regime.field, self.x
        numerator, denominator = field.fraction(field.value(expr), x)
        result = field.taylor(numerator, x, field.value(point), k + 1)[k]
        for factor, n in denominator.items():
            (value,) = field.taylor(factor, x, field.value(point), 1)
            if field.is_zero(value):
                return None
            result /= value**n
        return result.expr

    def _path_letters(self, function: Expr) -> list[SidedLetter]:
        """The points whose meeting the path from 0 to 1 makes a function singular.

        They are its scaled letters, and one for the cut of log(y) if the word ends in 0.
        """
        letters, form = self._own_letters(function), read_function(function)
        if (
            self.regime.is_zero(form.word[-1].point)
            and depends(form.y, self.x)
            and not self.regime.is_zero(1 - form.y)
        ):
            letters.append(SidedLetter(self.regime.canonical(1 / (1 - form.y))))
        return letters

    def _own_letters(self, function: Expr) -> list[SidedLetter]:
        """A function's letters other than 0 and 1, scaled to a path from 0 to 1, with sides.

        Those that reach the path only at larger x have their sides too.
        """
        _, word, y, _ = read_function(function)
        on_unit_path = self.fibration.scaled_word(function)
        letters = (SidedLetter(b.point.expr, self._side(a, y)) for a, b in zip(word, on_unit_path))
        return [a for a in dict.fromkeys(letters) if a.point not in (0, 1)]

    def _side(self, letter: Letter, y: Expr) -> Side:
        return side_of(letter, y, lambda y: self.regime.sign(self._orientation(letter, y)))

    def _orientation(self, letter: Letter, y: Expr) -> Expr:
        """The quantity whose sign turns the sign of a letter into its side.

        It is Re y, or the real part of the letter, which has the same sign on the path.
        """
        own = self.regime.imaginary_part(I * letter.point)
        if not depends(own, self.x) and self.regime.sign(own) is not None:
            return own
        return self.regime.imaginary_part(I * y)

    def _needed_sides(self, function: Expr) -> dict[Expr, set[int]]:
        """The branch points in x of a function, each with the sides that it needs as a letter.

        Where a letter steps on or off the path, x must pass so as to push it to its own side. Both
        sides are listed where neither will do.
        """
        sides: dict[Expr, set[int]] = {}
        for a, edge in product(self._paths[function], (0, 1)):
            for point, order in self._zeros(a.point - edge).items():
                unwanted = self._real_only and not self.regime.is_real(point)
                if unwanted or self.regime.is_positive(point) is False:
                    continue
                if order > 1:
                    self._multiple_zeros.add(point)
                direction = self._direction(a.point - edge, point) if order == 1 else None
                is_known = direction and a.side.is_Integer
                wanted = {int(-a.side * direction)} if is_known else {1, -1}
                sides.setdefault(point, set()).update(wanted)
        return sides

    def _direction_at(self, expr: Expr, point: Expr) -> int | None:
        """The sign of the derivative at a simple zero, which is taken to be positive; or None."""
        if (slope := self._coefficient_at(expr, point, 1)) is None:
            return None
        # Where a root of a real quadratic is real, the square root in it is positive.
        radicals = [p for p in point.atoms(sympy.Pow) if is_radical(p) and not is_real(p)]
        positive = {}
        if len(radicals) == 1 and not point.has(I):
            positive = {radicals[0]: Dummy(positive=True)}
        for measure, sign in product((slope, self.regime.factored(slope * point)), (1, -1)):
            if self.regime.is_positive(sign * replaced(measure, positive)):
                return sign
        return None

    def _sides_at(self, point: Expr) -> set[int]:
        """The signs of i0 that the integrand's functions need on a letter at this branch point."""
        return set().union(*(sides.get(point, ()) for sides in self._sides.values()))

    def _letter_for(self, point: RationalFunction) -> PathLetter:
        """A point as a letter of G(...; x), with the sign of i0 that the integrand's functions
        need.
        """
        return self.fibration.letter(
            point, -1 if self._sides_at(point.expr) == {-1} else 1, self.end
        )

    def _with_sides(self, node: Expr) -> Polynomial:
        """One factor of the integrand as a polynomial in G(...; x), with an i0 sign on each letter.
        """
        fibration, x, field = self.fibration, self.x, self.fibration.field
        if node not in self._paths:
            return fibration.constant(node)
        factor, word, y, _ = read_function(node)
        if y == x and not any(depends(a.point, y) for a in word):
            letters = (
                fibration.letter(field.value(a.point), int(side_of(a, sympy.S.One)), self.end)
                for a in word
            )
            return scaled(fibration.integral(tuple(letters), x), factor)

        @cache
        def with_side(a: PathLetter) -> PathLetter:
            sides = self._sides[node].get(a.point.expr, ())
            if len(sides) == 1:
                return fibration.letter(a.point, min(sides), self.end)
            return self._letter_at(a.point)

        total: Polynomial = {}
        for letters_in_x, c in fibration.words({field.one: fibration.of_function(node)}, x):
            add_product(
                total, fibration.integral(tuple(map(with_side, letters_in_x)), x), c[field.one]
            )
        return total


def checked_integrand(integrand: Expr, *variables: Symbol) -> Expr:
    """The integrand, checked to be finite, and rational functions times polylogarithms."""
    if not is_finite_form(integrand):
        raise DivergenceError(f"the integrand is not finite: {integrand}")
    if not all(symbol.is_commutative for symbol in integrand.free_symbols):
        raise UnsupportedIntegrand(
            "it holds symbols that do not commute; integrate their coefficients, or a Matrix"
        )
    for function in functions_in(integrand, *variables):
        try:
            check_arguments(function, variables)
        except UnsupportedError as error:
            raise UnsupportedIntegrand(str(error)) from None
    check_degree(integrand, variables)
    return integrand


def is_in_class(integrand: Expr, *variables: Symbol) -> bool:
    """Whether the integrand is rational functions times polylogarithms, as it stands."""
    try:
        checked_integrand(integrand, *variables)
    except (UnsupportedIntegrand, DivergenceError):
        return False
    return True


def divergence(x: Symbol, point: Expr, is_inside: bool) -> DivergenceError:
    """The error for a divergence at a point inside the range or at its end."""
    if is_inside:
        return DivergenceError(f"the integrand has a pole inside the range, at {x} = {point}")
    return DivergenceError(f"the integral diverges at the end point {x} = {point}")


def movable(kind: str, surface: Expr) -> str:
    """The warning that parameters can move a singular surface into the range."""
    return (
        f"real parameters can move {kind}, at {surface} = 0, into the range, and the result holds "
        "only where they do not; declare their signs, or give their ranges as limits in this call"
    )


def functions_in(expr: Expr, *variables: Symbol) -> list[Expr]:
    """The polylogarithms of the variables, in an expression that must be a polynomial in them."""
    if expr.is_Atom:
        return []
    if expr.is_Add or expr.is_Mul:
        return list(dict.fromkeys(f for part in expr.args for f in functions_in(part, *variables)))
    if expr.is_Pow and expr.exp.is_Integer:
        found = functions_in(expr.base, *variables)
        if expr.exp > 0 or not found:
            return found
    if not depends(expr, *variables):
        return []
    if is_polylogarithm(expr):
        return [expr]
    names = ", ".join(str(x) for x in variables if depends(expr, x))
    raise UnsupportedIntegrand(
        f"{expr} is neither a rational function of {names} nor a product of polylogarithms"
    )


def denominators(expr: Expr, *variables: Symbol) -> Iterator[Expr]:
    """The bases of the negative powers that hold the variables, outside any function."""
    if expr.is_Pow and expr.exp.is_negative and depends(expr, *variables):
        yield expr.base
    elif isinstance(expr, (Add, Mul, sympy.Pow, sympy.Piecewise, sympy.Tuple)):
        for part in expr.args:
            yield from denominators(part, *variables)
