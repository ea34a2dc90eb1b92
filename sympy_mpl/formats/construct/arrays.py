"""Mathematica's ``SparseArray``, written out as nested lists."""

from collections.abc import Iterator
from math import prod
from typing import Any

import sympy
from sympy import Expr, Symbol, Tuple

from ...errors import TooLargeError
from ..limits import MAX_ARRAY_ENTRIES, MAX_NESTING

# The indices of an entry, counted from 1, and its value.
_Entry = tuple[tuple[int, ...], Expr]
_UNKNOWN_FORM = (
    "SparseArray takes rules with integer positions, or the form that Mathematica saves; "
    'names={"SparseArray": None} or --undefined SparseArray leaves it undefined'
)


class SparseArrays:
    """Writes out the sparse arrays of one text, within one limit on all their entries."""

    def __init__(self) -> None:
        self._entries = 0

    def dense(self, *arguments: Any) -> Any:
        """The nested list for ``SparseArray[arguments]``."""
        if len(arguments) == 4 and arguments[0] == Symbol("Automatic"):
            shape = _integers(arguments[1])
            return self._filled(shape, list(_compressed(shape, arguments[3])), arguments[2])
        if not 1 <= len(arguments) <= 3:
            raise ValueError(_UNKNOWN_FORM)
        rules = arguments[0].args if type(arguments[0]) is Tuple else arguments[:1]
        if len(arguments) == 1 and not any(map(_is_rule, rules)) and type(arguments[0]) is Tuple:
            return arguments[0]
        entries = [entry for rule in rules for entry in _entries_of_rule(rule)]
        if len(arguments) > 1 and arguments[1] != Symbol("Automatic"):
            shape = _integers(arguments[1])
        else:
            shape = tuple(map(max, zip(*(position for position, _ in entries))))
        return self._filled(shape, entries, arguments[2] if len(arguments) > 2 else sympy.S.Zero)

    def _filled(self, shape: tuple[int, ...], entries: list[_Entry], default: Any) -> list[Any]:
        """An array of this shape, with `default` wherever no entry is given."""
        if not 0 < len(shape) <= MAX_NESTING or min(shape) < 1 or not isinstance(default, Expr):
            raise ValueError(_UNKNOWN_FORM)
        # The inner lists count too.
        self._entries += sum(prod(shape[: depth + 1]) for depth in range(len(shape)))
        if self._entries > MAX_ARRAY_ENTRIES:
            raise TooLargeError(
                f"the sparse arrays are past the limit of {MAX_ARRAY_ENTRIES:,} entries"
            )
        array = _constant(shape, default)
        # Of two rules for one position, the first holds.
        for position, value in reversed(entries):
            if len(position) != len(shape) or not all(0 < k <= n for k, n in zip(position, shape)):
                raise ValueError(f"the position {position} is outside an array of shape {shape}")
            if not isinstance(value, Expr):
                raise ValueError(_UNKNOWN_FORM)
            row = array
            for index in position[:-1]:
                row = row[index - 1]
            row[position[-1] - 1] = value
        return array


def _constant(shape: tuple[int, ...], value: Expr) -> list[Any]:
    if len(shape) == 1:
        return [value] * shape[0]
    return [_constant(shape[1:], value) for _ in range(shape[0])]


def _compressed(shape: tuple[int, ...], data: Any) -> Iterator[_Entry]:
    """The entries of the saved form, ``{1, {offsets of the rows, further indices}, values}``."""
    version, structure, values = _items(data, 3)
    offsets, columns = _items(structure, 2)
    # A vector is saved as one row.
    rows = shape[0] if len(shape) > 1 else 1
    starts = _integers(offsets)
    if version != 1 or len(starts) != rows + 1 or starts[0] or list(starts) != sorted(starts):
        raise ValueError(_UNKNOWN_FORM)
    columns, values = _items(columns, starts[-1]), _items(values, starts[-1])
    for row in range(rows):
        first = (row + 1,) if len(shape) > 1 else ()
        for k in range(starts[row], starts[row + 1]):
            yield first + _integers(columns[k]), values[k]


def _entries_of_rule(rule: Any) -> list[_Entry]:
    """The entries of ``position -> value`` or of ``{positions} -> {values}``."""
    if not _is_rule(rule):
        raise ValueError(_UNKNOWN_FORM)
    position, value = rule.args
    if type(value) is Tuple:
        return list(zip(map(_integers, _items(position, len(value))), value))
    return [(_integers(position), value)]


def _is_rule(value: Any) -> bool:
    return type(value).__name__ == "Rule" and len(value.args) == 2


def _items(value: Any, count: int) -> tuple[Any, ...]:
    """The entries of a list that must have this length."""
    if type(value) is not Tuple or len(value) != count:
        raise ValueError(_UNKNOWN_FORM)
    return value.args


def _integers(value: Any) -> tuple[int, ...]:
    """A list of integers, or one integer, as a tuple."""
    entries = value.args if type(value) is Tuple else (value,)
    if not all(entry.is_Integer for entry in entries):
        raise ValueError(_UNKNOWN_FORM)
    return tuple(entry.p for entry in entries)
