"""The test that a system is integrable: its derivatives in two random directions commute."""

from math import prod
from random import Random
from typing import Any

from .alphabet import Values, context
from .fixed import Fixed
from .integers import IntegerMatrix
from .points import as_surd, height, surd_value
from .system import System

_BITS = 256  # the commutator must vanish to half as many


def check_integrable(system: System) -> None:
    """Refuse a system with a letter that is nowhere defined, or with dA ^ dA other than 0."""
    dlogs = _random_dlogs(system)
    if len(system.variables) == 1 or not system.forms:
        return
    matrix = IntegerMatrix(system, _BITS)
    first, second = (matrix.at(values, 1) for values in dlogs)
    sizes = (matrix.largest_coefficient * max(v.largest() for v in values) for values in dlogs)
    allowed = prod(sizes) // 2 ** (_BITS // 2)

    def failing_rows(entries: list[int]) -> list[int]:
        vector = Fixed([entry << _BITS for entry in entries], None)
        gap = matrix.times(first, matrix.times(second, vector))
        gap -= matrix.times(second, matrix.times(first, vector))
        return [i for i, size in enumerate(gap.sizes()) if size << _BITS > allowed]

    random = Random(0)
    weights = [random.randrange(1, 2**30) for _ in system.rows]
    if rows := failing_rows(weights):
        low, high = 0, system.size  # the first column that shows in this row lies between
        while high - low > 1:
            middle = (low + high) // 2
            is_left = rows[0] in failing_rows(weights[:middle] + [0] * (system.size - middle))
            low, high = (low, middle) if is_left else (middle, high)
        raise ValueError(
            f"the system is not integrable: entry [{rows[0]}, {low}] of dA ^ dA is not 0"
        )


def _random_dlogs(system: System) -> list[list[Fixed]]:
    """The letters' logarithmic derivatives in two directions, at a point near the start."""
    alphabet, random = system.alphabet, Random(1)
    start = tuple(as_surd(a, _BITS) for a in system.start)
    mp = context(8 * _BITS + 4 * height(start))
    origin = [surd_value(mp, a) for a in start]

    def moved(point: list[Any], bits: int) -> list[Any]:
        sizes = (mp.ldexp(1 + random.random(), -bits) * (abs(a) or 1) for a in origin)
        return [a + sign * size for a, sign, size in zip(point, system.directions, sizes)]

    point = moved(origin, 10)
    here = Values(alphabet, mp, point, Values(alphabet, mp, origin, None, _BITS).phases(), _BITS)
    for letter, node in zip(alphabet.letters, alphabet.letter_nodes):
        if here.is_singular(node):
            raise ValueError(f"the letter {letter} is 0 or undefined everywhere")
    found = []
    for _ in range(2):
        there = Values(alphabet, mp, moved(point, 2 * _BITS), here.phases(), _BITS)
        changes = [there[node] / here[node] - 1 for node in alphabet.letter_nodes]
        scale = mp.ldexp(1, 3 * _BITS)
        found.append([Fixed([int(scale * z.real)], [int(scale * z.imag)]) for z in changes])
    return found
