"""The arrangement of a function's indices and arguments, for LaTeX, MathML and pretty text."""

from typing import NamedTuple, TypeAlias

from sympy import Expr


class Barred(NamedTuple):
    """An index with a bar over it, which marks an alternating sum."""

    value: Expr


class Shifted(NamedTuple):
    """A letter with an infinitesimal imaginary part, printed as ``value + i sign 0``."""

    value: Expr
    sign: Expr


Entry: TypeAlias = Expr | Barred | Shifted


class Layout(NamedTuple):
    """The subscripts of a function's name, and its arguments in groups between semicolons."""

    indices: tuple[Expr, ...]
    groups: tuple[tuple[Entry, ...], ...]
