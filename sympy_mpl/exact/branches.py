"""Pieces of formulas that choose a branch: exactly for numbers, and as a formula for symbols."""

from typing import Any

import sympy
from sympy import Basic, Expr, Integer

from .signs import first_sign, imaginary_sign, is_misjudged, real_sign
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
    """``function(*arguments)``, a power or ``polylog``, safe from SymPy's choice of a wrong branch.

    SymPy would choose it from two digits of a number.

    Unlike `applied`, it wraps a number only if it must: wrapped, it cannot cancel its equal.
    """
    is_unsafe = any(map(is_misjudged, arguments))
    return applied(function, *arguments) if is_unsafe else function(*arguments)
