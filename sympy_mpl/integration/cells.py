"""The domain of a multiple integral, cut into cells in which the integrand is analytic.

A cell is a list of limits, innermost first. An affine map takes it to a box, in which each variable
runs from 0 to 1 or to infinity. If no singular surface enters the box or touches the inside of a
face, each partial integral is analytic too, and so is known from its form near the corner at 0.
"""

from itertools import combinations
from typing import NamedTuple

import sympy
from sympy import Expr, Symbol, oo

from ..exact.trees import replaced
from ..exact.zero import is_zero
from ..fibration.engine import Fibration, read_function
from ..fibration.integral_table import END
from ..functions.signed_words import ZERO
from ..polys.field import factored
from ..polys.fractions import RationalFunction
from .variables import new_variable


class Limit(NamedTuple):
    """A variable and its range. `cuts` holds the ends that come from splitting the user's range."""

    x: Symbol
    lower: Expr
    upper: Expr
    cuts: tuple[Expr, ...] = ()


def is_empty(lower: Expr, upper: Expr) -> bool:
    """Whether the two limits of a range are equal."""
    return lower == upper or (not {lower, upper} & {oo, -oo} and is_zero(upper - lower))


class MappedCell:
    """A cell mapped to a box, with the integrand in the variables of the box.

    No range may be infinite in both directions.
    """

    def __init__(self, integrand: Expr, limits: list[Limit]) -> None:
        self.limits: dict[Symbol, Limit] = {}  # with the lower one where the box's variable is 0
        self.ends: dict[Symbol, Expr] = {}
        self._forwards: dict[Symbol, Expr] = {}
        self._backwards: dict[Symbol, Expr] = {}
        self._units: dict[Symbol, Expr] = {}
        jacobian = sympy.S.One
        for limit in reversed(limits):
            if limit.lower in (oo, -oo):
                limit, jacobian = limit._replace(lower=limit.upper, upper=limit.lower), -jacobian
            x, lower, upper, _ = limit
            end, unit = (oo, sympy.sign(upper)) if upper in (oo, -oo) else (END, upper - lower)
            t = x
            if (lower, unit) != (0, 1) or x.is_positive is False:
                t = new_variable((x - lower) / unit, x.name)
                self._forwards[x] = replaced(lower + unit * t, self._forwards)
                self._backwards[t] = t.meaning
                jacobian *= replaced(unit, self._forwards)
            self.limits, self.ends = {t: limit} | self.limits, {t: end} | self.ends
            self._units[t] = unit
        self.variables = tuple(self.ends)
        mapped = replaced(integrand, self._forwards) if self._forwards else integrand
        self.integrand = jacobian * mapped

    def halves(self, t: Symbol, point: Expr, limits: list[Limit]) -> list[list[Limit]]:
        """The two cells on either side of the surface t = point."""
        k = self.variables.index(t)
        middle = self.limits[t].lower + self._units[t] * replaced(point, self._backwards)
        middle = factored(middle)
        whole = limits[k]._replace(cuts=(*limits[k].cuts, middle))
        parts = (whole._replace(upper=middle), whole._replace(lower=middle))
        return [[*limits[:k], part, *limits[k + 1 :]] for part in parts]

    def in_user_variables(self, expr: Expr) -> Expr:
        """An expression in the box's variables, written in those of the cell."""
        return factored(replaced(expr, self._backwards))


class Cut(Exception):
    """The signal that a singular surface, t = point, crosses the box, which must be split there."""

    def __init__(self, t: Symbol, point: Expr) -> None:
        self.t, self.point = t, point


class SingularitySearch:
    """A search for singular surfaces in a box, which raises `Cut` at the first."""

    def __init__(self, box: MappedCell, fibration: Fibration) -> None:
        self._ends, self._fibration = box.ends, fibration
        self._regime, self._field = fibration.regime, fibration.field
        self._seen: set[RationalFunction] = set()
        self.undecided: list[
            RationalFunction
        ] = []  # the factors whose zeros parameters may move in

    def check_function(self, function: Expr) -> None:
        """Check that no letter of the function steps on or off its path, crosses or pinches it."""
        field, (_, word, y, _) = self._field, read_function(function)
        letters = list(dict.fromkeys(self._fibration.scaled_word(function)))
        points = [a.point for a in letters]
        if word[-1] == ZERO and y != 1:
            points.append((field.one - field.value(y)) ** -1)
        for point in points:
            self._check_ends(point, END)
            self.check(self._regime.imaginary_part_of(point))
        for a, b in combinations(letters, 2):
            if a.side != b.side:
                self.check(a.point - b.point)
        if any(a.sign is not None for a in word):
            self.check(self._regime.imaginary_part_of(field.value(sympy.I * y)))

    def sign(self, quantity: Expr) -> int | None:
        """The sign that a real quantity has throughout the box; None if parameters decide it."""
        self._seen.clear()
        undecided = len(self.undecided)
        self.check(self._field.value(quantity))
        return self._regime.sign(quantity) if len(self.undecided) == undecided else None

    def check(self, value: RationalFunction) -> None:
        """Check that a rational function has no zero and no pole in the box."""
        for factor in self._field.factors(value):
            t = next((t for t in self._ends if t in factor.symbols), None)
            if (
                t is None
                or factor in self._seen
                or self._regime.sign_from_coefficients(factor, self._ends)
            ):
                continue
            self._seen.add(factor)
            for root in self._regime.roots(factor, t):
                self._check_root(factor, t, root)

    def _check_root(self, factor: RationalFunction, t: Symbol, root: RationalFunction) -> None:
        """Check that the root in t of a factor stays outside the range of t."""
        end = self._ends[t]
        if not root.symbols.isdisjoint(self._ends):
            imaginary = self._regime.imaginary_part_of(root)
            if imaginary is not self._field.zero:
                self.check(imaginary)
                if self._regime.sign(imaginary.expr) is not None:
                    return
            self._check_ends(root, end)
        place = self._regime.is_on_path(root, end)
        if place:
            raise Cut(t, root.expr)
        if place is None:
            self.undecided.append(factor)

    def _check_ends(self, point: RationalFunction, end: Expr) -> None:
        """Check that the point meets neither 0 nor `end` anywhere in the box."""
        if point.symbols:
            self.check(point / (self._field.one - point) if end is END else point)
