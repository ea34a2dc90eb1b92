"""A vector as a combination of as few given vectors as possible."""

from collections import Counter
from collections.abc import Hashable, Mapping
from fractions import Fraction
from typing import TypeVar

from ...polys.dicts import add_scaled
from ...polys.span import Span, Vector

Name = TypeVar("Name", bound=Hashable)

# The exhaustive search stops after eliminating from this many vectors, in about 0.1 s.
_MAX_ELIMINATIONS = 10_000


def sparsest(target: Vector, vectors: Mapping[Name, Vector]) -> Vector:
    """A short linear combination of the named vectors that equals `target`, as {name: coefficient}.

    The target must lie in their span.

    Earlier names are preferred. It is the shortest unless the search ran out of its budget.
    """
    span = Span()
    for name, vector in vectors.items():
        span.add(name, vector)
    best = span.shortened(span.split(target)[0])
    search = _ExhaustiveSearch()
    for count in range(1, len(best)):
        if (names := search.names(target, vectors, count)) is not None:
            span = Span()
            for name in names:
                span.add(name, vectors[name])
            return span.split(target)[0]
    return best


class _ExhaustiveSearch:
    def __init__(self) -> None:
        self._budget = _MAX_ELIMINATIONS

    def names(self, target: Vector, vectors: Mapping[Name, Vector], most: int) -> list[Name] | None:
        """At most so many names whose vectors span the target, or None."""
        if not target:
            return []
        if not most or self._budget < 0:
            return None
        # Some vector of the answer has each key of the target. The rarest key leaves few to try.
        uses = Counter(key for vector in vectors.values() for key in vector)
        key = min(target, key=uses.__getitem__)
        left = dict(vectors)
        for name in [name for name, vector in vectors.items() if key in vector]:
            chosen = left.pop(name)
            others = {n: _eliminated(v, chosen, key) for n, v in left.items()} if most > 1 else {}
            self._budget -= 1 + len(others)
            names = self.names(_eliminated(target, chosen, key), others, most - 1)
            if names is not None:
                return [name, *names]
            if self._budget < 0:
                break
        return None


def _eliminated(vector: Vector, pivot: Vector, key: Hashable) -> Vector:
    """The vector minus the multiple of `pivot` that has the same entry at `key`."""
    if key not in vector:
        return vector
    return add_scaled(dict(vector), pivot, -Fraction(vector[key]) / pivot[key])
