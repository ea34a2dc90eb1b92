"""Applying a rule throughout expressions, lists and matrices."""

from collections.abc import Callable
from typing import Any

from sympy import Basic, Derivative, Eq, Expr, MatrixBase, NDimArray, Symbol, SympifyError, sympify
from sympy.core.function import AppliedUndef

from ..exact.trees import rebuilt
from ..functions.polar import without_polar
from ..functions.signed_words import WordForm, read_word


def map_expressions(rule: Callable[[Basic], Basic], value: Any) -> Any:
    """`rule` applied to an expression, or to each one in a container, which keeps its shape."""
    if isinstance(value, (MatrixBase, NDimArray)):
        return value.applyfunc(lambda entry: rule(without_polar(entry)))
    if isinstance(value, (list, tuple)):
        entries = [map_expressions(rule, entry) for entry in value]
        return entries if isinstance(value, list) else tuple(entries)
    if isinstance(value, dict):
        return {key: map_expressions(rule, entry) for key, entry in value.items()}
    if getattr(value, "ndim", 0) > 0:
        array = value.astype(object)
        array.flat = [map_expressions(rule, entry) for entry in value.flat]
        return array
    try:
        expr = sympify(value, strict=True)
    except SympifyError:
        expr = None
    if not isinstance(expr, Basic):
        raise TypeError(
            f"expected a SymPy expression, or a list or matrix of them, not {type(value).__name__}"
        )
    return rule(without_polar(expr))


def on_each_side(
    rule: Callable[[Basic], Basic], for_unknown: Callable[[Expr], Expr] = lambda side: side
) -> Callable[[Basic], Basic]:
    """`rule`, extended to equations side by side.

    A side that is an unknown, such as y, f(x) or its derivative, goes to `for_unknown`.
    """

    def on_side(side: Basic) -> Basic:
        head = side.expr if isinstance(side, Derivative) else side
        return for_unknown(side) if isinstance(head, (Symbol, AppliedUndef)) else rule(side)

    def extended(expr: Basic) -> Basic:
        return Eq(*map(on_side, expr.args), evaluate=False) if isinstance(expr, Eq) else rule(expr)

    return extended


def replace_nodes(
    value: Any,
    rule: Callable[[Basic], Expr | None],
    skip: Callable[[Basic], bool] = lambda node: False,
) -> Any:
    """The expression or container with `rule` applied to each distinct node, from the leaves up.

    A node stays if `rule` gives None, and is not entered if `skip` picks it.
    """
    done: dict[Basic, Basic | None] = {}

    def visit(node: Basic) -> Basic:
        if not node.args or skip(node):
            return node
        if node not in done:
            inner = rebuilt(node, visit)
            new = rule(inner)
            done[node] = new if new is not None or inner is node else inner
        result = done[node]
        return node if result is None else result

    return map_expressions(visit, value)


def replace_words(value: Any, rule: Callable[[WordForm], Expr | None]) -> Any:
    """The expression or container with each polylogarithm replaced by `rule`.

    `rule` gives G(form.word, form.y) without the form's factor, or None to keep the function.
    """

    def replace(node: Basic) -> Expr | None:
        form = read_word(node)
        if form is None:
            return None
        new = rule(form)
        return None if new is None else form.factor * new

    return replace_nodes(value, replace)
