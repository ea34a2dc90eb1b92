"""Which cuts the image of a path crosses, and in what order."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any

from .cross_ratios import Configuration


def polygon(points: Configuration, letters: Sequence[tuple[Any, bool]]) -> list[Any]:
    """The vertices of a polygon from nearly 0 to nearly 1 that passes each letter on its side.

    Each letter is given as its value, and whether it lies below the path if it is on it.

    Each side lies in a disc that holds no letter. A Moebius map that is singular only at letters
    takes that to another such disc, so the images of the vertices can be joined by straight lines.
    """
    number = points.context.mpc
    singular = [number(0), number(1), *(a for a, _ in letters)]

    def clearance(place: Any) -> Any:
        """The distance to the nearest other singular point."""
        return min(abs(place - a) for a in singular if a is not place)

    # The ends stop a hundredth short of 0 and 1, where each map is close to its linear part.
    # Detours have a quarter of the clearance, so that those of two letters cannot meet.
    corners = [number(clearance(singular[0]) / 100)]
    for a, below in sorted(letters, key=lambda letter: letter[0].real):
        if 0 < a.real < 1 and abs(a.imag) < (radius := clearance(a) / 4) / 2:
            side = -1 if (below if abs(a.imag) < points.nudge * abs(a) else a.imag < 0) else 1
            corners += [a.real + radius * step for step in (-1, number(0, -side), 1)]
    corners.append(number(1 - clearance(singular[1]) / 100))
    vertices = corners[:1]
    for corner in corners[1:]:
        while (step := clearance(vertices[-1]) / 2) < abs(way := corner - vertices[-1]):
            vertices.append(vertices[-1] + way * step / abs(way))
        vertices.append(number(corner))
    return vertices


def crossings(
    points: Configuration, image: Sequence[Any], zero: int, letters: Mapping[int, Any]
) -> list[tuple[int, int]]:
    """The cuts that the polygon `image` crosses, in order, as pairs (letter, direction).

    The direction is 1 if anticlockwise, else -1.

    A letter's cut runs straight away from the origin, and that of `zero` is the negative axis.
    Of cuts that coincide, the one that begins nearer the origin lies anticlockwise.
    """
    outwards = sorted(letters, key=lambda a: abs(letters[a]))
    cuts = [(zero, -1, 0), *((a, letters[a], 1) for a in outwards)]
    image = [points.nudged(z) for z in image]
    found = []
    for rank, (letter, direction, begin) in enumerate(cuts):
        unit = points.context.mpc(1, rank * points.nudge**2) / direction
        for step, (p, q) in enumerate(pairwise(z * unit for z in image)):
            if (p.imag < 0) != (q.imag < 0):
                share = p.imag / (p.imag - q.imag)
                if p.real + share * (q.real - p.real) > begin:
                    found.append((step, share, letter, 1 if p.imag < 0 else -1))
    return [(letter, turns) for _, _, letter, turns in sorted(found)]
