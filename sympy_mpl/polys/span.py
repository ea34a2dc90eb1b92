"""Gaussian elimination on sparse vectors over the rationals."""

from collections import Counter
from collections.abc import Callable, Hashable
from fractions import Fraction
from typing import Any

from .dicts import add_scaled, scaled

# The entries that are not zero, under keys of any kind.
Vector = dict[Any, Any]


class Span:
    """The linear span of named vectors. Its basis is those that were independent when added.

    `rational` is the type of the entries that are not ints.
    """

    def __init__(self, rational: Callable[[int], Any] = Fraction) -> None:
        self._one = rational(1)
        # For each pivot: a vector that is 0 at the earlier pivots, and its coordinates.
        self._rows: dict[Any, tuple[Vector, Vector]] = {}
        self._relations: list[Vector] = []
        self._relations_with: dict[Hashable, list[int]] = {}

    def add(self, name: Hashable, vector: Vector) -> Vector:
        """Add a vector under a new name, and return its coordinates in the basis."""
        coordinates, rest = self.split(vector)
        if rest:
            self._rows[next(iter(rest))] = rest, scaled(coordinates, -1) | {name: 1}
            return {name: 1}
        self._relations.append(coordinates | {name: -self._one})
        for member in self._relations[-1]:
            self._relations_with.setdefault(member, []).append(len(self._relations) - 1)
        return coordinates

    def split(self, vector: Vector) -> tuple[Vector, Vector]:
        """The coordinates of a vector in the basis, and what is left of it outside the span."""
        coordinates: Vector = {}
        rest = dict(vector)
        for pivot, (row, combination) in self._rows.items():
            if pivot in rest:
                ratio = self._one * rest[pivot] / row[pivot]
                if ratio.denominator == 1:  # ints are faster
                    ratio = int(ratio.numerator)
                add_scaled(rest, row, -ratio)
                add_scaled(coordinates, combination, ratio)
        return coordinates, rest

    def shortened(self, coordinates: Vector) -> Vector:
        """The coordinates of the same vector with fewer non-zero entries, by a greedy search.

        It may use any vector that was added, and tries the relations among them one at a time.
        """
        result, size = dict(coordinates), None
        while size != len(result) > 1:
            size = len(result)
            for i in sorted({i for name in result for i in self._relations_with.get(name, ())}):
                shorten(result, self._relations[i])
        return result


def shorten(vector: Vector, relation: Vector) -> None:
    """Subtract a multiple of the relation, if that cancels more entries than it brings."""
    shared = [key for key in relation if key in vector]
    if 2 * len(shared) > len(relation):
        ratios = Counter(Fraction(vector[key]) / relation[key] for key in shared)
        ((ratio, cancelled),) = ratios.most_common(1)
        if cancelled > len(relation) - len(shared):
            add_scaled(vector, relation, -ratio)
