"""The order in which SymPy keeps the terms of a sum and the factors of a product.

SymPy's ``Basic.compare`` is slow. These keys are tuples that Python sorts in the same order.
"""

from collections.abc import Callable, Iterable
from typing import Any

from sympy import Basic, Expr
from sympy.core.basic import ordering_of_classes

Key = tuple[Any, ...]
_RANKS = {name: rank for rank, name in enumerate(ordering_of_classes)}


def class_key(name: str) -> Key:
    """The start of the sort key of any instance of the SymPy class of this name."""
    return _RANKS.get(name, len(_RANKS)), name


def sort_key(value: Basic, key_of_part: Callable[[Any], Key]) -> Key:
    """A tuple that sorts as ``Basic.compare`` does: by class, number of parts, then the parts."""
    name, content = type(value).__name__, value._hashable_content()
    parts = [key_of_part(part) if isinstance(part, Basic) else part for part in content]
    return (_RANKS.get(name, len(_RANKS)), name, len(parts), *parts)


def in_order(values: Iterable[Expr]) -> list[Expr]:
    """The expressions in the order that SymPy gives to the arguments of a sum or product."""
    keys: dict[Basic, Key] = {}

    def key(value: Basic) -> Key:
        if value not in keys:
            keys[value] = sort_key(value, key)
        return keys[value]

    return sorted(values, key=key)
