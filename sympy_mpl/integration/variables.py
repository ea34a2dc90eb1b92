"""The variables that the integration introduces, which print as what they stand for."""

from functools import cached_property
from typing import Any

from sympy import Dummy, Expr, Rational, Symbol, expand_mul

from ..exact.trees import depends

# SymPy prints a variable to sort it, and Python may refuse to print an integer above this.
_LONGEST_SHOWN = 10**639


class NewVariable(Dummy):
    """A dummy variable that prints as its `meaning`, an expression in the user's variables.

    So no message shows a dummy, or two variables under one name.
    """

    meaning: Expr

    @cached_property
    def _text(self) -> str:
        if any(max(abs(r.p), r.q) > _LONGEST_SHOWN for r in self.meaning.atoms(Rational)):
            return f"rescaled({self.name})"
        is_bare = self.meaning.is_Symbol or self.meaning.is_Function
        text = str(self.meaning)
        return text if is_bare or self.meaning.as_base_exp()[1] * 2 == 1 else f"({text})"

    def _sympystr(self, _printer: Any) -> str:
        return self._text if hasattr(self, "meaning") else self.name


def new_variable(meaning: Expr, name: str | None = None, **assumptions: bool) -> NewVariable:
    """A variable that prints as `meaning`. It sorts by `name`, which a symbol need not give."""
    variable = NewVariable(name or meaning.name, **assumptions)
    variable.meaning = meaning
    return variable


def new_index(name: str, context: Expr, **assumptions: bool) -> NewVariable:
    """A summation index that prints as `name`, with primes if the context has such a symbol."""
    taken = {str(symbol) for symbol in context.atoms(Symbol)}
    shown = name
    while shown in taken:
        shown += "'"
    return new_variable(Symbol(shown), name, **assumptions)


def value_and_slope(expr: Expr, x: Symbol) -> tuple[Expr, Expr] | None:
    """The a and b of an expression that is a + b*x; None for any other."""
    constant, rest = expand_mul(expr).as_independent(x, as_Add=True)
    slope = expand_mul(rest / x)
    if not depends(slope, x):
        return constant, slope
    # Higher powers may cancel, as in (x + 1)**2 - x**2.
    if rest.is_Add and rest.is_polynomial(x) and not depends(slope := rest.diff(x), x):
        return constant + rest.subs(x, 0), slope
    return None
