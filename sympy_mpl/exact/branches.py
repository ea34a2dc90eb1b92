"""Pieces of formulas that choose a branch: exactly for numbers, and as a formula for symbols."""

from typing import Any

import sympy
from sympy import Basic, Expr, Integer

from .signs import first_sign, imaginary_sign, real_sign
from .substitution import applied


def orientation(value: Expr) -> Expr:
    """-1 where the real part is negative, and 1 elsewhere."""
    known = real_sign(value)
    if known is None:
        return first_sign(sympy.re(value), otherwise=sympy.S.One)
    return Integer(known or 1)


def imaginary_part_or_sign(value: Expr) -> Expr:
    """The sign of the imaginary part if that is known, else the part itself, for `first_sign`."""
    known = imaginary_sign(value)
    return sympy.im(value) if known is None else Integer(known)


def principal(function: Any, *arguments: Basic) -> Expr:
    """A log, power or ``polylog`` for a result, with no branch chosen from two digits.

    Unlike in `applied`, a number on an axis is not wrapped: SymPy cannot put it on a wrong side,
    and wrapped it would not cancel against its equal.
    """
    is_off_axes = any(x.is_number and imaginary_sign(x) and real_sign(x) for x in arguments)
    return applied(function, *arguments) if is_off_axes else function(*arguments)
