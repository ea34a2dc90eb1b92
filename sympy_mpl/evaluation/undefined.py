"""What to tell a user whose expression has names without a value."""

import re
from collections.abc import Iterable

from sympy import Expr

# How authors commonly name constants, and the definition that fits.
_WELL_KNOWN = (
    (r"(?:z|zt|zeta|mzv|zetavalue|Subscript\[zeta,)[_\[(]?([2-9]|1[0-9])[\])]?", r"zeta(\1)"),
    (r"(?:ln|log)([23])", r"log(\1)"),
    (r"li([2-9])f?half", r"Li(\1, 1/2)"),
    (r"pi_?", "pi"),
    (r"pisq|pi2", "pi**2"),
    (r"i_|imag", "I"),
    (r"euler|eulergamma|gammae", "EulerGamma"),
)
_MAX_LISTED = 20  # about two lines of a message


def listed(names: Iterable[str]) -> str:
    """The distinct names in order, or the first few of very many."""
    ordered = sorted(set(names))
    others = f" and {len(ordered) - _MAX_LISTED} more" if len(ordered) > _MAX_LISTED else ""
    return ", ".join(ordered[:_MAX_LISTED]) + others


def usual_definitions(unknown: Iterable[Expr]) -> dict[str, str]:
    """For each well-known name among these symbols and undefined calls, its usual value."""
    return {
        name: match.expand(value)
        for name in sorted(map(str, unknown))
        for spelling, value in _WELL_KNOWN
        if (match := re.fullmatch(spelling, name, re.IGNORECASE))
    }


def definitions_hint(unknown: Iterable[Expr]) -> str:
    """The end of an error message that suggests `usual_definitions`; empty if there are none.

    >>> from sympy import symbols
    >>> definitions_hint(symbols("x z3"))
    '; for the usual meaning, read the text with names={"z3": zeta(3)}'
    """
    entries = ", ".join(f'"{name}": {value}' for name, value in usual_definitions(unknown).items())
    return entries and f"; for the usual meaning, read the text with names={{{entries}}}"
