"""Integrands with Abs, Piecewise and the like, split while their cases are still linear in x."""

from functools import partial

import sympy
from sympy import Expr, Symbol

from ...errors import UndecidableError, UnsupportedError
from ...exact.signs import (
    is_real,
    sign_of,
)
from ...exact.trees import depends
from ...fibration.regime import Regime
from ..cases import first_case, has_cases, switches_in
from .changes import Change, Range, compare, linear_parts, pieces


def case_changes(integrand: Expr, x: Symbol, whole: Range) -> list[Change] | None:
    """The range split where the integrand's cases switch, with one formula for each piece.

    None if it has no cases, or the place of a switch is not known.
    """
    if not has_cases(integrand, x):
        return None
    switches = [linear_parts(s, x) for s in switches_in(integrand) if depends(s, x)]
    linear = [pair for pair in switches if pair and all(map(is_real, pair))]
    if len(linear) < len(switches):
        return None
    changes = []
    for piece in pieces(whole, [-shift / rate for shift, rate in linear]):
        sign = partial(_sign_on, piece, x)
        try:
            formula = first_case(integrand, Regime((x,), integrand), sign)
        except (UndecidableError, UnsupportedError):
            return None
        changes.append(Change(piece, formula, x, piece, {}))
    return changes


def _sign_on(piece: Range, x: Symbol, quantity: Expr) -> int | None:
    """The sign that a quantity linear in x has throughout the piece; None if it is not known."""
    parts = linear_parts(sympy.expand(quantity), x)
    if parts is None:
        return None if depends(quantity, x) else sign_of(quantity)
    shift, rate = parts
    sides = {compare(end, -shift / rate) for end in piece} - {0}
    side, slope = sides.pop() if len(sides) == 1 else None, sign_of(rate)
    return side * slope if side and slope else None
