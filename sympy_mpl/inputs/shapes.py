"""Expressions inside lists, dicts and matrices: taken out in order, and put back."""

from collections.abc import Iterator, Mapping
from typing import Any

from sympy import Dict, Expr, MatrixBase, SympifyError, sympify


def flattened(item: Any) -> tuple[list[Expr], Any]:
    """The expressions in an item, and the shape that `reshaped` takes."""
    entries: list[Expr] = []
    return entries, _shape(item, entries)


def reshaped(shape: Any, values: Iterator[Any]) -> Any:
    """The next `values`, arranged in a shape from `flattened`.

    Dicts stay dicts, and matrices stay matrices if their values are expressions. All else is a
    list.
    """
    if shape is None:
        return next(values)
    if isinstance(shape, dict):
        return {key: reshaped(part, values) for key, part in shape.items()}
    if isinstance(shape, list):
        return [reshaped(part, values) for part in shape]
    rows = [[next(values) for _ in range(shape.cols)] for _ in range(shape.rows)]
    entries = [entry for row in rows for entry in row]
    is_matrix = all(isinstance(entry, Expr) for entry in entries)
    return type(shape)(*shape.shape, entries) if is_matrix else rows


def _shape(item: Any, entries: list[Expr]) -> Any:
    """The item's shape, with None for each expression. The expressions are added to `entries`."""
    if isinstance(item, MatrixBase):
        entries.extend(item.flat())
        return item
    if not isinstance(item, Expr):
        if isinstance(item, (Mapping, Dict)):
            return {key: _shape(part, entries) for key, part in item.items()}
        is_scalar = isinstance(item, (str, bytes)) or getattr(item, "ndim", None) == 0
        if hasattr(item, "__iter__") and not is_scalar:
            return [_shape(part, entries) for part in item]
    try:
        entry = sympify(item, strict=True)
    except SympifyError:
        entry = None
    if not isinstance(entry, Expr) or entry.is_Matrix:
        raise TypeError(f"exprs must hold SymPy expressions; it has a {type(item).__name__}")
    entries.append(entry)
    return None
