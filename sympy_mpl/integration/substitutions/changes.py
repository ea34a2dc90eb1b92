"""A change of variable on one piece of a real range."""

from collections.abc import Callable, Iterable
from itertools import pairwise
from typing import NamedTuple

import sympy
from sympy import Expr, Rational, Symbol, oo
from sympy.logic.boolalg import Boolean

from ...errors import DivergenceError, UndecidableError
from ...exact.signs import (
    is_positive,
    is_real,
    sign_of,
    with_decided_numbers,
)
from ...exact.trees import is_finite_form, replaced
from ...polys.field import factored
from ..variables import NewVariable, value_and_slope

# The integral of an integrand in a variable between two limits, or a primitive if they are None.
Integrate = Callable[[Expr, Symbol, Expr | None, Expr | None], Expr]


class Range(NamedTuple):
    """A range of integration from `lower` to `upper`, which may be the smaller of the two."""

    lower: Expr
    upper: Expr


class Change(NamedTuple):
    """A change of variable: the integral over `piece` is `integrand` in `variable` over `image`.

    `definitions` writes the new variable, and any other new symbol, in the old variable. All this
    holds under the `condition` on the parameters.
    """

    piece: Range
    integrand: Expr
    variable: Symbol
    image: Range
    definitions: dict[Expr, Expr]
    condition: Boolean = sympy.true


class Substitute(NewVariable):
    """The new variable t of a substitution old = inverse(t), in which `old` runs over `piece`."""

    old: Symbol
    inverse: Expr
    piece: Range

    def define(self, meaning: Expr, old: Symbol, inverse: Expr, piece: Range) -> None:
        """Record the change: this variable is `meaning`, and the `old` one is `inverse`."""
        self.meaning, self.old, self.inverse, self.piece = meaning, old, inverse, piece


def may_reach(t: Symbol, point: Expr) -> bool:
    """Whether a variable may take this value in its range; False only if its changes forbid it.

    The new limits seldom show it: SymPy does not know that sqrt(p**2 + 1) - 1 is positive.
    """
    if not isinstance(t, Substitute):
        return True
    if t.is_positive and is_positive(point) is False:
        return False
    try:
        old_point = factored(replaced(t.inverse, {t: point}))
    except DivergenceError:  # a denominator is zero in disguise
        return False
    if not is_finite_form(old_point):
        return False
    sides = {compare(old_point, end) for end in t.piece}
    return sides not in ({1}, {-1}) and may_reach(t.old, old_point)


def is_real_limit(limit: Expr) -> bool | None:
    """Whether a limit of integration is real or infinite; None if its symbols do not tell."""
    return limit in (oo, -oo) or is_real(limit)


def is_imaginary(value: Expr) -> bool:
    """Whether a value that is not zero is known to have no real part."""
    return bool(with_decided_numbers(value).is_imaginary)


def compare(a: Expr, b: Expr) -> int | None:
    """The sign of a - b, where either may be infinite; None if it is unknown or complex."""
    if a == b:
        return 0
    if a in (oo, -oo) or b in (oo, -oo):
        return 1 if a == oo or b == -oo else -1
    return None if is_real(a - b) is False else sign_of(a - b)


def pieces(whole: Range, points: Iterable[Expr]) -> list[Range]:
    """The range, cut at those of the points that are known to lie inside it."""
    direction = compare(whole.upper, whole.lower)
    ends = list(whole)
    for point in points if direction else ():
        for j, (a, b) in enumerate(pairwise(ends)):
            if compare(point, a) == direction == compare(b, point):
                ends.insert(j + 1, point)
                break
    return [Range(a, b) for a, b in pairwise(ends)]


def common_unit(rates: Iterable[Expr]) -> Expr | None:
    """The largest positive number of which each rate is a whole multiple; None if there is none."""
    first, *others = sympy.ordered(set(rates))
    ratios = [sympy.cancel(rate / first) for rate in others]
    if not all(ratio.is_Rational for ratio in ratios):
        return None
    sign = sign_of(first) if is_real(first) else None
    if not sign:
        raise UndecidableError(f"the sign of {first} is not known; declare it positive or negative")
    return sign * first * sympy.gcd_list([Rational(1), *ratios])


def linear_parts(argument: Expr, x: Symbol) -> tuple[Expr, Expr] | None:
    """The a and b of an argument that is a + b*x, where b is not 0; None for any other."""
    parts = value_and_slope(argument, x)
    return parts if parts and parts[1] != 0 else None
