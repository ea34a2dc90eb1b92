"""How a function stands on the page, for every two-dimensional printer."""

from typing import NamedTuple, TypeAlias

from sympy import Expr


class Barred(NamedTuple):
    """The index of an alternating sum."""

    value: Expr


class Shifted(NamedTuple):
    """The letter ``value + i sign 0``."""

    value: Expr
    sign: Expr


Entry: TypeAlias = Expr | Barred | Shifted


class Layout(NamedTuple):
    """What stands below the name, and the groups between semicolons in the brackets."""

    indices: tuple[Expr, ...]
    groups: tuple[tuple[Entry, ...], ...]
