"""The values and definitions that are substituted for names while a text is read.

Substituting while reading keeps the result within the reader's limits, and lets a function whose
branch depends on its argument, such as HPL, see that argument.
"""

import re
from typing import Any, NamedTuple

from sympy import Basic, Expr, Symbol, Tuple
from sympy.core.function import AppliedUndef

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
        # Mathematica's ``a := b``, which is read again once any name has changed its value.
        self.delayed: dict[Expr, Definition] = {}
        # The functions of which a skipped statement defines some case, so that none is applied.
        self.incomplete: set[str] = set()
        # The characters that substitution has added to this statement. Text that changes this
        # number may mean something else at another place.
        self.growth = 0
        self.limit = MAX_GROWTH + GROWTH_PER_CHARACTER * characters

    def assign(self, key: Expr, value: Any, length: int) -> None:
        if key in self.assigned or key.func in self.definitions:
            self.expire_delayed()
        self.delayed.pop(key, None)
        self.assigned[key] = sized(value, length)

    def expire_delayed(self) -> None:
        """Drop the values of the delayed names, since something that they use may have changed."""
        for key in self.delayed:
            self.assigned.pop(key, None)

    def values_in(self, code: str) -> tuple[tuple[Expr, SizedValue], ...]:
        """The assigned symbols that occur in a piece of code, with their present values."""
        names = map(Symbol, set(re.findall(r"[^\W\d]\w*", code)) if self.assigned else ())
        return tuple((x, self.assigned[x]) for x in names if x in self.assigned)

    def define(self, definition: Definition) -> None:
        """Add a function definition.

        As in Mathematica, it replaces one with the same patterns, and is tried before any that is
        more general and after all others.
        """
        known = self.definitions.setdefault(definition.key.func, [])
        if known:
            self.expire_delayed()
        for place, other in enumerate(known):
            if _covers(other, definition):
                known[place : place + _covers(definition, other)] = [definition]
                return
        known.append(definition)

    def definition_of(self, call: Expr) -> tuple[Definition, dict[Expr, Any]] | None:
        """The definition that applies to `call`, and the values of its parameters."""
        if call.func.__name__ in self.incomplete:
            return None
        if call in self.delayed:
            return self.delayed[call], {}
        for definition in self.definitions.get(call.func, []):
            if not _is_structural(definition.key, definition.parameters):
                return None
            values: dict[Expr, Any] = {}
            if _matches(definition.key, call, definition.parameters, values):
                return definition, values
        return None

    def has_special_cases(self, call: Expr) -> bool:
        """Whether the function of this call is defined by more than one statement."""
        is_assigned = any(key.func == call.func for key in (*self.assigned, *self.delayed))
        return is_assigned or len(self.definitions.get(call.func, ())) > 1

    def grow(self, length: int) -> None:
        """Count characters that a substitution adds to the statement, and enforce the limit."""
        self.growth += length
        if self.growth > self.limit:
            raise TooLargeError(
                f"with its names written out, this is past the limit of {self.limit:,} characters"
            )


def _matches(
    pattern: Basic, value: Basic, parameters: tuple[Expr, ...], values: dict[Expr, Any]
) -> bool:
    """Whether `value` fits `pattern`. What each parameter stands for is entered in `values`."""
    if pattern in parameters:
        return bool(values.setdefault(pattern, value) == value)
    if not isinstance(pattern, (Tuple, AppliedUndef)):
        return bool(pattern == value)
    return (
        pattern.func == value.func
        and len(pattern.args) == len(value.args)
        and all(_matches(*pair, parameters, values) for pair in zip(pattern.args, value.args))
    )


def _is_structural(pattern: Basic, parameters: tuple[Expr, ...]) -> bool:
    """Whether no parameter takes part in arithmetic, as in ``f[x_ + 1]``."""
    if isinstance(pattern, (Tuple, AppliedUndef)):
        return all(_is_structural(part, parameters) for part in pattern.args)
    return pattern in parameters or not pattern.has(*parameters)


def _covers(general: Definition, special: Definition) -> bool:
    """Whether every call that fits `special` fits `general` too."""
    return _matches(general.key, special.key, general.parameters, {})


def sized(value: Any, length: int) -> SizedValue:
    """A value with its length, which is 1 for a number or a symbol."""
    return SizedValue(value, 1 if getattr(value, "is_Atom", False) else max(length, 1))
