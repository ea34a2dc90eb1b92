"""Questions about the tree of a SymPy expression, and ways to rebuild it. Nothing is evaluated."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from functools import cmp_to_key
from typing import Any, TypeVar

import sympy
from sympy import Add, Basic, CRootOf, Expr, Pow, Symbol

from ..words.collecting import accumulated

Key = TypeVar("Key", bound=Hashable)


def depends(expr: Expr, *symbols: Symbol) -> bool:
    """Whether one of the symbols is free in it. ``has`` would also find the x of a ``CRootOf``."""
    return not expr.free_symbols.isdisjoint(symbols)


def is_finite_form(expr: Expr) -> bool:
    """Whether no infinity and no nan is written in the expression."""
    return not expr.has(sympy.zoo, sympy.oo, -sympy.oo, sympy.nan)


def is_elementary(expr: Expr) -> bool:
    """Whether the expression holds no special function, integral, sum or product."""
    return all(
        # An undefined function has no module.
        (type(function).__module__ or "").startswith("sympy.functions.elementary")
        for function in expr.atoms(sympy.Function)
    ) and not expr.has(sympy.Integral, sympy.Sum, sympy.Product)


def is_radical(expr: Expr) -> bool:
    """Whether this is a power whose exponent is a fraction."""
    return expr.is_Pow and expr.exp.is_Rational and not expr.exp.is_Integer


def radicands(expr: Expr) -> set[Expr]:
    return {power.base for power in expr.atoms(Pow) if is_radical(power)}


def replaced(expr: Expr, rule: Mapping[Expr, Expr]) -> Expr:
    """``expr.xreplace(rule)``, except that the variable inside a ``CRootOf`` is left alone."""
    return expr.xreplace({root: root for root in expr.atoms(CRootOf)} | dict(rule))


def rebuilt(expr: Basic, rule: Callable[[Basic], Basic]) -> Basic:
    """`expr` with `rule` applied to its arguments; the same object if none of them changes."""
    args = [rule(arg) if isinstance(arg, Basic) else arg for arg in expr.args]
    if tuple(args) == expr.args:
        return expr
    # An equation stays one: SymPy would call it False if a side holds a divergent word.
    return expr.func(*args, evaluate=False) if expr.is_Relational else expr.func(*args)


def collect_terms(terms: Iterable[tuple[Key, Any]]) -> dict[Key, Expr]:
    """Add up the coefficients of equal keys, and drop those that cancel."""
    return accumulated(terms, lambda coefficients: Add(*coefficients))


def canonical_sum(number: Expr | int, terms: Iterable[Expr]) -> Expr:
    """``Add(number, *terms)`` for terms that are known not to combine.

    It spares Add's search for like terms, and the limit that it takes of each beside an ``Order``.
    """
    ordered = sorted(terms, key=cmp_to_key(Basic.compare))
    return Add(*[number] * (number != 0), *ordered, evaluate=False)
