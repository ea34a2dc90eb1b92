"""Collecting the equal terms of a linear combination."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from typing import Any

# The sum of a list of coefficients, in a form that does not swell.
Total = Callable[[list[Any]], Any]


def accumulated(
    pairs: Iterable[tuple[Hashable, Any]], total: Total | None = None
) -> dict[Any, Any]:
    """The pairs (key, coefficient) as a dictionary, with equal keys added and zeros dropped.

    `total` adds all the coefficients of a key at once, for formulas, which are slow to add singly.
    """
    if total is not None:
        parts = defaultdict(list)
        for key, coefficient in pairs:
            parts[key].append(coefficient)
        return {key: value for key, each in parts.items() if (value := total(each)) != 0}
    sums: dict[Any, Any] = {}
    for key, coefficient in pairs:
        sums[key] = sums[key] + coefficient if key in sums else coefficient
    return {key: value for key, value in sums.items() if value}
