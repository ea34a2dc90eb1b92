"""The fibration basis in the region around a given point.

The derivatives are those of the small-variable regime; the limits differ. To find one, x moves
along the straight line from its value to 0, as it does in G(..., x), while the later variables keep
theirs. Whenever a letter crosses the path of an integral, the integral's discontinuity is added.

All variables are first moved off the real axis, each by far less than the one before, so that no
letter meets another or an end of the path. The crossings are then found numerically.
"""

from functools import cache
from typing import Any

import mpmath
import sympy
from sympy import Basic, Expr, I, Symbol

from ..errors import UnsupportedError
from ..exact.sampling import value_at
from ..exact.signs import sign_of_part
from ..exact.trees import is_finite_form, replaced
from ..exact.zero import is_zero
from ..functions.goncharov import G
from ..polys.dense import dense_product, derivative, horner, sign_changes
from ..polys.dicts import Polynomial, add_scaled, scaled, with_variables_replaced
from ..polys.fractions import RationalFunction
from .engine import Fibration, read_function
from .integral_table import END, PathLetter, PathWord
from .regime import Regime

# The first variable is shifted by so many digits less than the input's numbers can resolve, and
# each later one by so many less than the one before. These are margins, not proved bounds.
_FIRST_SHIFT_DIGITS = 12
_NEXT_SHIFT_DIGITS = 6
# The least working digits, in units of those of the distance from 0 at which x stops.
_DEPTH = 8
# The time runs from 1, at the point, down to 0. At this time no crossing has yet happened.
_BEFORE_START = 2


class _PointRegime(Regime):
    """A `Regime` that decides signs and positions from the symbols' values at one point."""

    def __init__(self, variables: tuple[Symbol, ...], point: dict[Symbol, Expr], *exprs: Basic):
        super().__init__(variables, *exprs)
        self.point = point
        self.real_point = {x: sympy.re(value) for x, value in point.items()}

    def _is_on_path(self, point: RationalFunction, end: Expr) -> bool:
        return _lies_between(replaced(point.expr, self.point), end)

    def is_near_path(self, point: Expr, end: Expr) -> bool:
        """Whether a letter is on the path, at the point or at the point's real part."""
        return any(_lies_between(replaced(point, at), end) for at in (self.point, self.real_point))

    def sign_of_real_part(self, expr: Expr) -> int:
        return sign_of_part(replaced(expr, self.point), False)

    def side_of_approach(self, point: RationalFunction, limit: RationalFunction, end: Expr) -> int:
        """Always 0: the letters already have the sides on which they arrive."""
        return 0


def _lies_between(number: Expr, end: Expr) -> bool:
    """Whether a number lies strictly between 0 and `end`, which is 1 or infinity."""
    if not is_finite_form(number) or sign_of_part(number, True):
        return False
    return sign_of_part(number, False) > 0 and (end != 1 or sign_of_part(1 - number, False) > 0)


class Continuation(Fibration):
    """A `Fibration` whose basis holds around a given point, and not for small variables.

    Its integrals have their principal values at the shifted point, which is the given one moved
    slightly off the cuts. Each variable x is then moved to 0, with a "time" that falls from 1 to 0.
    """

    regime: _PointRegime

    def __init__(self, variables: tuple[Symbol, ...], point: dict[Symbol, Expr], *exprs: Basic):
        super().__init__(_PointRegime(variables, point, *exprs))
        numbers = sympy.Tuple(*point.values(), *_functions(exprs)).atoms(sympy.Rational)
        height = max((max(abs(n.p), n.q).bit_length() for n in numbers), default=0)
        digits = _FIRST_SHIFT_DIGITS + height  # room for the third power of the smallest number
        self._shifted = dict(point)
        for x in variables:  # so that a letter on the path from 0 to x is at a/x + i0
            self._shifted[x] = point[x] * (1 - I / 10**digits)
            digits += _NEXT_SHIFT_DIGITS
        self._mp = mpmath.MPContext()
        # As x passes by 0, a letter of degree n can cancel to the power 3n/2 of that distance.
        degree = max((_degree(function, variables) for function in _functions(exprs)), default=0)
        self._mp.dps = 2 * digits * max(_DEPTH, 2 * degree + 2)
        self._stop = self._mp.mpf(10) ** (-2 * digits)
        self._tolerance = self._stop ** (_DEPTH // 2)
        self._number, self._curve = cache(self._number_at), cache(self._curve_of)
        self._crossings, self._continued = cache(self._crossings_of), cache(self._continued_from)
        self._settled = cache(self._settled_at_start)

    def of_function(self, function: Expr) -> Polynomial:
        if missing := function.free_symbols.difference(self._shifted):
            names = ", ".join(sorted(map(str, missing)))
            raise ValueError(f"`at` must give a value to {names} too, for {function}")
        factor, _, y, _ = read_function(function)
        value = self.from_origin(self.scaled_word(function), self.field.value(y))
        return scaled(with_variables_replaced(value, self._settled), factor)

    def letter(self, point: RationalFunction, side: int, end: Expr) -> PathLetter:
        point = self.field.canonical(point)
        if point.symbols and not self._moves(point) and end is END and self._meets_an_end(point):
            raise _singular_basis(point, end)
        if self._moves(point) or self.regime.is_on_path(point, end):
            return self.sided(point, side)
        is_near = self.regime.is_near_path(point.expr, end)
        return self.sided(point, self._side_of(point) if is_near else 1)

    def function(self, word: PathWord, x: Symbol) -> Expr:
        ratios = [a.point / self.field.value(x) for a in word]
        for a, ratio in zip(word, ratios):
            is_finite = is_finite_form(replaced(ratio.expr, self.regime.point))
            if a is not self.zero and (not is_finite or self._meets_an_end(ratio)):
                raise _singular_basis(a.point, x)
        sides = [self._side_of(r) if self.regime.is_near_path(r.expr, END) else 1 for r in ratios]
        points, direction = [a.point.expr for a in word], self.regime.sign_of_real_part(x) or 1
        return G(points, [side * direction for side in sides], x) if -1 in sides else G(points, x)

    def limit(self, index: int, x: Symbol) -> Polynomial:
        return self._continued(index, x, _BEFORE_START)

    def _moves(self, point: RationalFunction) -> bool:
        """Whether a letter depends on a variable."""
        return not point.symbols.isdisjoint(self.variables)

    def _meets_an_end(self, point: RationalFunction) -> bool:
        """Whether a letter is 0, 1 or undefined at the point."""
        place = replaced(point.expr, self.regime.point)
        return place.has(sympy.nan) or is_zero(place) or is_zero(place - 1)

    def _side_of(self, point: RationalFunction) -> int:
        """The side of the real axis, 1 or -1, on which a letter lies at the user's point moved off
        the cuts.
        """
        return -1 if self._number(point).imag < 0 else 1

    def _settled_at_start(self, index: int) -> Polynomial | None:
        """An iterated integral at the user's point, in terms of those at that point moved off the
        cuts.

        It is None if the two are equal.
        """
        word, end, _ = self.indeterminates[index]
        moving = [a for a in word if self._moves(a.point)]
        for a in moving:
            if self._meets_an_end(a.point):
                raise UnsupportedError(
                    f"`at` is a singular point: the letter {a.point.expr} meets an end of the path "
                    "from 0 to 1 there; choose a point beside it"
                )
        for a in moving:
            if self.regime.is_on_path(a.point, end) and a.side != self._side_of(a.point):
                return with_variables_replaced(self._flipped(word, end, a), self._settled)
        return None

    def _flipped(self, word: PathWord, end: Expr, letter: PathLetter) -> Polynomial:
        """G(word; end) as its discontinuity plus the integral with `letter` on the other side."""
        other = tuple(self.sided(a.point, -a.side) if a is letter else a for a in word)
        total = add_scaled(
            self.split(word, end, letter.point), self.split(other, end, letter.point), -1
        )
        return add_scaled(total, self.integral(other, end))

    def _continued_from(self, index: int, x: Symbol, time: Any) -> Polynomial:
        """An iterated integral, continued analytically to x = 0 from `time` times the value of x.

        It has its principal value there.

        The sides count for those letters that cross the path just then.
        """
        word, end, _ = self.indeterminates[index]
        events = [(t, a, side) for a in word for t, side in self._crossings(a.point, x, end)]
        for t, a, side in events:
            if self._is_now(t, time) and a.side != side:
                return self._onwards(self._flipped(word, end, a), x, time)
        later = [t for t, _, _ in events if t < time and not self._is_now(t, time)]
        if later:
            time = max(later)
            sides = {a: -side for t, a, side in events if self._is_now(t, time)}
        else:
            sides = {a: self._last_side(a.point, x) for a in word if self._moves(a.point)}
        moved = self.integral(tuple(self.sided(a.point, sides.get(a, a.side)) for a in word), end)
        if later:
            return self._onwards(moved, x, time)
        return self.mapped(moved, x, lambda k: self._limit_in_regime(k, x))

    def _onwards(self, part: Polynomial, x: Symbol, time: Any) -> Polynomial:
        """A polynomial in iterated integrals, continued to x = 0 from `time` times the value of x.
        """
        return self.mapped(part, x, lambda k: self._continued(k, x, time))

    def _is_now(self, t: Any, time: Any) -> bool:
        """Whether two times are equal within the working accuracy."""
        return abs(t - time) < time * self._tolerance

    def _last_side(self, point: RationalFunction, x: Symbol) -> int:
        """The side of the real axis on which a letter lies just before x reaches 0."""
        return next((1 if c > 0 else -1 for c in self._curve(point, x)[1] if c), 1)

    def _crossings_of(self, point: RationalFunction, x: Symbol, end: Expr) -> list[tuple[Any, int]]:
        """Where a letter crosses the integration path as x moves to 0, as pairs (time, new side).

        The time falls from 1 to 0 along the way.
        """
        mp, imaginary = self._mp, list(self._curve(point, x)[1])
        while imaginary and not imaginary[-1]:
            imaginary.pop()
        while imaginary and not imaginary[0]:
            imaginary.pop(0)
        if x not in point.symbols or len(imaginary) < 2:
            return []
        bounds = [point, self.field.one - point] if end is END else [point]
        crossings = []
        for t in sign_changes(mp, imaginary, mp.zero, mp.one):
            if all(horner(self._curve(bound, x)[0], t) > 0 for bound in bounds):
                crossings.append((t, -1 if horner(derivative(imaginary), t) > 0 else 1))
        return crossings

    def _curve_of(self, point: RationalFunction, x: Symbol) -> tuple[list[Any], list[Any]]:
        """Two polynomials with the signs of a letter's real and imaginary part, as x moves to 0.

        Their variable is the time, which falls from 1 to 0.
        """
        line = [self._stop, self._number(self.field.value(x))]
        numerator, denominator = self.field.fraction(point, x)
        curve = [self._mp.one]
        for factor, n in ((numerator, 1), *denominator.items()):
            along: list[Any] = []
            for c in reversed(self.field.coefficients(factor, x)):
                along = dense_product(along, line) or [0]
                along[0] += self._number(c)
            for _ in range(n):
                curve = dense_product(
                    curve, along if factor is numerator else [c.conjugate() for c in along]
                )
        return [c.real for c in curve], [c.imag for c in curve]

    def _number_at(self, value: RationalFunction) -> Any:
        """The numerical value of a rational function at the user's point, moved slightly off the
        cuts.
        """
        parts = value_at(value.expr, self._shifted, self._mp.dps).as_real_imag()
        if not all(part.is_Number and part.is_finite for part in parts):
            raise UnsupportedError(
                f"`at` is a singular point of {value.expr}; choose one beside it"
            )
        return self._mp.mpc(*(self._mp.mpf(sympy.Float(p, self._mp.dps)._mpf_) for p in parts))


def _singular_basis(letter: RationalFunction, end: Expr) -> UnsupportedError:
    """The error for a point at which a function of the basis is singular, if not the sum."""
    return UnsupportedError(
        f"`at` is a singular point of the basis: the letter {letter.expr} is infinite or meets an "
        f"end of the path from 0 to {end} there; choose a point beside it"
    )


def _degree(expr: Basic, variables: tuple[Symbol, ...]) -> int:
    """About the degree in the variables of a rational function, or of a function's letters a/y."""
    if expr.is_Atom:
        return int(expr in variables)
    degrees = [_degree(part, variables) for part in expr.args]
    if expr.is_Pow and expr.exp.is_Integer:
        return abs(int(expr.exp)) * degrees[0]
    return max(degrees, default=0) if isinstance(expr, (sympy.Add, sympy.Tuple)) else sum(degrees)


def _functions(exprs: tuple[Basic, ...]) -> set[Basic]:
    """The function calls in the expressions."""
    return sympy.Tuple(*exprs).atoms(sympy.Function)
