"""Integrals over one variable, whose range is cut wherever a single formula does not hold."""

from contextlib import suppress
from functools import cache, partial

import sympy
from sympy import Add, Basic, Dummy, Expr, Symbol, factorial, oo

from ..errors import DivergenceError, UndecidableError, UnsupportedError
from ..exact.signs import (
    is_misjudged,
    is_positive,
)
from ..exact.trees import depends, replaced
from ..fibration.combinations import add_multiple
from ..fibration.engine import Fibration
from ..fibration.integral_table import END, PathWord
from ..fibration.regime import Regime
from ..fibration.writing import collected, written
from ..functions.goncharov import G
from ..polys.dicts import Polynomial
from ..polys.field import factored
from ..words.notation import trailing_run
from .cases import first_case, has_cases
from .cells import is_empty
from .end_points import EndPoint
from .integrands import Integrand, checked_integrand, divergence, movable
from .substitutions.changes import may_reach
from .variables import new_variable


class SingleIntegral:
    """A definite integral in one variable, split at its singular points.

    `notes` gathers the warnings for the caller.
    """

    def __init__(self, integrand: Expr, x: Symbol, lower: Expr, upper: Expr) -> None:
        self.x, self.limits = x, (lower, upper)
        self.has_cases = has_cases(integrand, x)
        # A limit may hold x itself.
        self.t = new_variable(x)
        integrand = integrand if self.has_cases else checked_integrand(integrand, x)
        self.integrand = replaced(integrand, {x: self.t})
        self.notes: list[str] = []

    def value(self) -> Expr:
        total = self._from_the_origin()
        if total is not None:
            return total
        self.notes.clear()
        return self._between(*self.limits)

    def _from_the_origin(self) -> Expr | None:
        """The integral as F(b) - F(a), which keeps symbolic limits out of the letters; or None.

        F is the integral from 0, and must be one formula all the way.
        """
        lower, upper = self.limits
        if lower.is_number or not all(y.is_real for y in self.integrand.free_symbols - {self.t}):
            return None
        if is_positive(lower) and (upper is oo or is_positive(upper)):
            # Between 0 and the range, the integrand may be singular or follow another formula.
            with suppress(DivergenceError, UndecidableError, UnsupportedError):
                total = self._between(sympy.S.Zero, upper) - self._between(sympy.S.Zero, lower)
                return None if total.has(sympy.Piecewise) else collected(total)
        return None

    def _between(self, start: Expr, stop: Expr, is_clear: bool = False) -> Expr:
        """The integral from start to stop. `is_clear` says that no branch point lies between."""
        if is_empty(start, stop):
            return sympy.S.Zero
        if start in (oo, -oo):
            if stop in (oo, -oo):
                return self._split_at(start, self._middle_of_the_axis(), stop)
            return -self._between(stop, start, is_clear)
        end, unit = (oo, sympy.sign(stop)) if stop in (oo, -oo) else (END, stop - start)
        t = new_variable((self.x - start) / unit, self.x.name)
        local = unit * replaced(self.integrand, {self.t: start + unit * t})
        with Fibration(Regime((t,), local, start, origin=start, unit=unit)) as fibration:
            if self.has_cases:
                switches: list[Expr] = []
                sign = partial(_sign, regime=fibration.regime, end=end, switches=switches)
                local = first_case(local, fibration.regime, sign)
                if switches:
                    return self._split_at(start, factored(start + unit * switches[0]), stop)
                checked_integrand(local, t)
            return self._over(Integrand(local, fibration, end), start, stop, is_clear)

    def _over(self, piece: Integrand, start: Expr, stop: Expr, is_clear: bool) -> Expr:
        """The integral from start to stop of an integrand without cases, mapped to (0, 1) or (0,
        oo).

        The range is split at a singular point that is known to lie in it. One that may lie in it
        gives a ``Piecewise``, or a warning if it is a pole.
        """
        regime, end, unit = piece.regime, piece.end, piece.regime.unit
        if is_clear:
            return self._in_one_piece(piece, start, stop)
        places = {point: regime.is_between(point, end) for point in piece.singular_points()}
        inside = [point for point, place in places.items() if place]
        possible = [point for point, place in places.items() if place is not False]
        barriers = list(dict.fromkeys(piece.barriers()))
        # From 0, signs carry the words past a lone branch point, and the result stays short.
        carried = start == 0 and end == 1 and len(possible) == 1
        if inside and (not carried or inside[0] in {*barriers, *piece.poles()}):
            return self._split_at(start, factored(start + unit * inside[0]), stop)
        value = self._in_one_piece(piece, start, stop)
        for pole in dict.fromkeys(piece.poles()):
            if places[pole] is None and _may_enter(pole, regime, end):
                point = factored(start + unit * pole)
                if may_reach(self.x, point) and not _is_removable(piece, pole):
                    self.notes.append(movable("a pole", self.x - point))
        doubtful = [
            p
            for p in barriers
            if p in possible and (regime.is_real(p, with_roots=True) or piece.is_impassable(p))
        ]
        if not doubtful:
            return value
        cases = [(value, sympy.And(*(_is_outside(p, regime, end) for p in doubtful)))]
        if len(doubtful) == 1 and set(possible) <= {*doubtful, *piece.poles()}:
            with suppress(DivergenceError, UndecidableError):  # then that case has no value
                middle = factored(start + unit * doubtful[0])
                cases.append((self._split_at(start, middle, stop, True), sympy.true))
        return sympy.Piecewise(*cases)

    def _split_at(self, start: Expr, middle: Expr, stop: Expr, is_clear: bool = False) -> Expr:
        """The sum of the integrals from start to middle and from middle to stop."""
        total = self._between(start, middle, is_clear) + self._between(middle, stop, is_clear)
        return total if total.has(sympy.Piecewise) else collected(total)

    def _middle_of_the_axis(self) -> Expr:
        """The point at which to split (-oo, oo): a real singular point with symbols, or else 0."""
        if self.has_cases:
            return sympy.S.Zero
        with Fibration(Regime((self.t,), self.integrand)) as fibration:
            points = Integrand(self.integrand, fibration, oo).singular_points()
            real = (p for p in points if not p.is_number and fibration.regime.is_real(p))
            return next(real, sympy.S.Zero)

    def _in_one_piece(self, piece: Integrand, start: Expr, stop: Expr) -> Expr:
        """The integral from start to stop as the difference of a primitive's limits; refuses a
        divergence.
        """
        fibration = piece.fibration
        first = EndPoint(fibration, piece.x, sympy.S.Zero)
        last = EndPoint(fibration, piece.x, piece.end, cache(partial(_value_at_end, piece=piece)))
        for end, place in ((first, start), (last, stop)):
            if not end.is_integrable(piece.terms):
                raise divergence(self.x, place, place not in self.limits)
        terms = piece.primitive()
        total = last.value(terms)
        add_multiple(total, first.value(terms), fibration.field.minus_one)
        return written(fibration, total, is_final=False)


def _is_removable(piece: Integrand, pole: Expr) -> bool:
    """Whether the integrand is shown to be integrable at a pole, as log(x)/(1 - x) is at 1."""
    x = piece.x
    local = replaced(piece.expr, {x: pole + x})
    try:
        with Fibration(Regime((x,), local)) as fibration:
            terms = Integrand(local, fibration, END).terms
            return EndPoint(fibration, x, sympy.S.Zero).is_integrable(terms)
    except (DivergenceError, UndecidableError, UnsupportedError):
        return False


def _sign(quantity: Expr, regime: Regime, end: Expr, switches: list[Expr]) -> int | None:
    """The sign of a quantity for small x > 0; None if it is not known where that changes.

    Its zeros and poles before `end` are added to `switches`.
    """
    known = regime.sign(quantity)
    points = regime.divisor(quantity, regime.variables[0]) if known else {}
    places = {point: regime.is_between(point, end) for point in points}
    switches.extend(point for point, inside in places.items() if inside)
    return None if None in places.values() else known


def _may_enter(point: Expr, regime: Regime, end: Expr) -> bool:
    """Whether the point may be in the range for real values of the parameters."""
    real = {x: Dummy(real=True) for x in point.free_symbols if x.is_real is None}
    point = replaced(point, real)
    return regime.is_real(point, with_roots=True) and regime.is_between(point, end) is not False


def _is_outside(point: Expr, regime: Regime, end: Expr) -> Basic:
    """The condition on the parameters that the point does not lie between 0 and `end`."""
    parts = (part(point, evaluate=not is_misjudged(point)) for part in (sympy.re, sympy.im))
    real, imaginary = (point, 0) if regime.is_real(point) else parts
    return sympy.Ne(imaginary, 0) | (real <= 0) | (real >= end if end == 1 else sympy.false)


def _value_at_end(word: PathWord, piece: Integrand) -> Polynomial:
    """The regularised G(word, end). A symbolic length of the range goes back into its argument."""
    fibration, unit = piece.fibration, piece.regime.unit
    if not unit.free_symbols or any(a.side == -1 for a in word):
        return fibration.integral(word, piece.end)
    points = [(a.point * fibration.field.value(unit)).expr for a in word]
    if any(depends(point, *unit.free_symbols) for point in points):
        return fibration.integral(word, piece.end)
    terms = (
        G(points[: len(word) - k], unit) * (-sympy.log(unit)) ** k / factorial(k)
        for k in range(trailing_run(word, fibration.zero) + 1)
    )
    return fibration.constant(Add(*terms))
