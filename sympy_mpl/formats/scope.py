"""The values and definitions that are substituted for names while a text is read.

Substituting while reading keeps the result within the reader's limits, and lets a function whose
branch depends on its argument, such as HPL, see that argument.
"""

import re
from typing import Any, NamedTuple

from sympy import Expr, Symbol

from ..errors import TooLargeError
from .limits import GROWTH_PER_CHARACTER, MAX_GROWTH


class SizedValue(NamedTuple):
    """A value, and the length of its text with all names substituted."""

    value: Any
    length: int


class Definition(NamedTuple):
    """A function definition such as ``f[x_] := ...``, whose right side is ``code[start:end]``.

    The right side is parsed anew for each call, with the arguments for the parameters.
    """

    key: Expr
    parameters: tuple[Expr, ...]
    start: int
    end: int
    # Unlike ``:=``, Mathematica's ``=`` takes the values that names have when it is read.
    fixed: tuple[tuple[Expr, SizedValue], ...] = ()


class Scope:
    """The values of names: those that the user gave, and those that the text has assigned."""

    def __init__(self, given: dict[Expr, Expr], characters: int) -> None:
        # These override the assignments of the text.
        self.given = given
        self.assigned: dict[Expr, SizedValue] = {}
        self.definitions: dict[Any, list[Definition]] = {}
        # The characters that substitution has added to this statement. Text that changes this
        # number may mean something else at another place.
        self.growth = 0
        self.limit = MAX_GROWTH + GROWTH_PER_CHARACTER * characters

    def assign(self, key: Expr, value: Any, length: int) -> None:
        self.assigned[key] = sized(value, length)

    def values_in(self, code: str) -> tuple[tuple[Expr, SizedValue], ...]:
        """The assigned symbols that occur in a piece of code, with their present values."""
        names = map(Symbol, set(re.findall(r"[^\W\d]\w*", code)) if self.assigned else ())
        return tuple((x, self.assigned[x]) for x in names if x in self.assigned)

    def define(self, definition: Definition) -> None:
        """Add a function definition.

        As in Mathematica, one with fewer parameters is tried first, and among equals the latest.
        """
        known = [definition, *self.definitions.get(definition.key.func, [])]
        self.definitions[definition.key.func] = sorted(known, key=lambda d: len(d.parameters))

    def definition_of(self, call: Expr) -> tuple[Definition, dict[Expr, Any]] | None:
        """The definition that applies to `call`, and the values of its parameters."""
        for definition in self.definitions.get(call.func, []):
            patterns = definition.key.args
            if not set(definition.parameters) <= set(patterns):
                return None
            values = {p: x for p, x in zip(patterns, call.args) if p in definition.parameters}
            if tuple(values.get(p, p) for p in patterns) == call.args:
                return definition, values
        return None

    def grow(self, length: int) -> None:
        """Count characters that a substitution adds to the statement, and enforce the limit."""
        self.growth += length
        if self.growth > self.limit:
            raise TooLargeError(
                f"with its names written out, this is past the limit of {self.limit:,} characters"
            )


def sized(value: Any, length: int) -> SizedValue:
    """A value with its length, which is 1 for a number or a symbol."""
    return SizedValue(value, 1 if getattr(value, "is_Atom", False) else max(length, 1))
