"""The facets of a sum of lattice polytopes."""

from collections.abc import Sequence
from functools import lru_cache
from math import gcd
from operator import mul

Vector = tuple[int, ...]


def facet_normals(polytopes: Sequence[Sequence[Vector]], dimension: int) -> list[Vector] | None:
    """The inner normals of the Minkowski sum of these hulls of points; None if that sum is flat.

    They are the r of the extreme rays of the cone of all (r, m) with r.v >= m[i] for every point v
    of polytope i.
    """
    return _normals(tuple(sorted({tuple(sorted(set(p))) for p in polytopes})), dimension)


@lru_cache(maxsize=16)  # each order of an expansion in eps asks again
def _normals(polytopes: tuple[tuple[Vector, ...], ...], dimension: int) -> list[Vector] | None:
    rows = [
        (*point, *(-(i == j) for j in range(len(polytopes))))
        for i, points in enumerate(polytopes)
        for point in points
    ]
    rays = _extreme_rays(rows, dimension + len(polytopes))
    if rays is None:
        return None
    return [_primitive(ray[:dimension]) for ray in rays if any(ray[:dimension])]


def dot(left: Sequence[int], right: Sequence[int]) -> int:
    return sum(map(mul, left, right))


def _extreme_rays(rows: Sequence[Vector], dimension: int) -> list[Vector] | None:
    """The extreme rays of the cone on which no row is negative; None if it holds a line.

    This is the double description method (Fukuda and Prodon, 1996). It adds one row at a time, and
    keeps with each ray the rows that vanish on it, as bits.
    """
    lines = [tuple(int(i == j) for j in range(dimension)) for i in range(dimension)]
    rays: list[tuple[Vector, int]] = []
    for number, row in enumerate(rows):
        bit = 1 << number
        pivot = next((line for line in lines if dot(row, line)), None)
        if pivot is not None:
            lines.remove(pivot)
            pivot = pivot if dot(row, pivot) > 0 else tuple(-c for c in pivot)
            lines = [_on_plane(row, pivot, line) for line in lines]
            rays = [(_on_plane(row, pivot, ray), zeros | bit) for ray, zeros in rays]
            rays.append((pivot, bit - 1))
            continue
        sides = [(dot(row, ray), ray, zeros) for ray, zeros in rays]
        below = [(ray, zeros) for side, ray, zeros in sides if side < 0]
        crossings = [
            (_on_plane(row, ray, other), shared | bit)
            for side, ray, zeros in sides
            if side > 0
            for other, other_zeros in below
            if (shared := zeros & other_zeros).bit_count() >= dimension - len(lines) - 2
            # Two rays span an edge if no third one lies on all the rows that they share.
            and sum(shared & third == shared for _, third in rays) == 2
        ]
        rays = [(ray, zeros if side else zeros | bit) for side, ray, zeros in sides if side >= 0]
        rays += crossings
    return None if lines else [ray for ray, _ in rays]


def _on_plane(row: Vector, above: Vector, vector: Vector) -> Vector:
    """The vector, moved along `above` until it is orthogonal to `row`, as coprime integers."""
    p, q = dot(row, above), dot(row, vector)
    return _primitive(tuple(p * v - q * a for v, a in zip(vector, above)))


def _primitive(vector: Vector) -> Vector:
    """The vector divided by the greatest common divisor of its entries."""
    common = gcd(*vector)
    return tuple(c // common for c in vector)
