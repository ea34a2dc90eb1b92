"""Cutting the path from 0 to 1 into steps, each covered by one expansion."""

from collections.abc import Collection
from math import isqrt, lcm, sqrt
from typing import NamedTuple

from .libmp import MPZ
from .limits import check_closeness
from .marching_kernel import ARRIVE, CROSS, DEPART, REGULAR
from .points import ONE, ZERO, GaussianRational


class Step(NamedTuple):
    """A piece of the path that one series in v = (t - centre) / radius covers.

    The centre and the radius are in units of 1/scale. The radius is negative where the step comes
    up to a letter, so that v = 1 at its start.
    """

    kind: int
    centre: int
    radius: int
    scale: int
    letter: GaussianRational | None = None
    side: int = 0


# Terms per length of path are least near 1/e; a little more saves steps.
_REACH = 0.4
_LONG_POSITION_BITS = 1000  # from here on positions are GMP's integers, which multiply faster


def is_near(letter: GaussianRational) -> bool:
    """Whether a letter is near enough to the path to shorten a step.

    Any other is 1.7 or more from both ends, which keeps the ratio of its series below 0.6.
    """
    z = letter.rough()
    return abs(z) < 1.7 or abs(z - 1) < 1.7


def plan(letters: Collection[tuple[GaussianRational, int]], depth: int) -> list[Step]:
    """The steps from 0 to 1, for these near letters with their sides.

    `depth` is the greatest closeness of a letter.
    """
    distinct = {letter for letter, _ in letters}
    check_closeness(depth)
    on_path = {letter for letter, side in letters if side}
    scale = lcm(*(a.den for a in on_path)) << (depth + 24)
    if depth > _LONG_POSITION_BITS:
        scale = MPZ(scale)
    place = {a: (a.re * scale // a.den, a.im * scale // a.den) for a in distinct}
    obstacles = list(place.values())

    def room(letter: GaussianRational) -> int:
        centre = place[letter][0]
        gaps = (_modulus(re - centre, im) for a, (re, im) in place.items() if a != letter)
        return min(gaps, default=2 * scale)

    steps, position = [], 0
    if ZERO in distinct:
        free = room(ZERO)
        position = scale if 3 * free >= 5 * scale else _shortened(2 * free // 5, scale)
        steps.append(Step(DEPART, 0, position, scale, ZERO))
    for letter in sorted(on_path, key=place.__getitem__):
        centre = place[letter][0]
        radius = min(_shortened(2 * room(letter) // 5, scale), centre - position, scale - centre)
        steps += _regular_steps(position, centre - radius, obstacles, scale)
        sides = list({side for a, side in letters if a == letter})
        if len(sides) == 1:
            steps.append(Step(CROSS, centre, -radius, scale, letter, sides[0]))
        else:
            steps.append(Step(ARRIVE, centre, -radius, scale, letter))
            steps.append(Step(DEPART, centre, radius, scale, letter))
        position = centre + radius
    if ONE not in distinct:
        return steps + _regular_steps(position, scale, obstacles, scale)
    # Far letters are not among the obstacles, and may lie 1.7 from the end.
    radius = min(_shortened(room(ONE) // 2, scale), scale - position)
    steps += _regular_steps(position, scale - radius, obstacles, scale)
    return [*steps, Step(ARRIVE, scale, -radius, scale, ONE)]


def _regular_steps(
    start: int, end: int, obstacles: list[tuple[int, int]], scale: int
) -> list[Step]:
    """Steps from `start` to `end` whose centres are no letters; `obstacles` are the letters."""
    steps: list[Step] = []
    while start < end:
        radius = min((_reach(re - start, im) for re, im in obstacles), default=scale)
        if end - start <= 2 * radius + radius // 2:  # stretching saves a step
            return [*steps, Step(REGULAR, start + end, end - start, 2 * scale)]
        radius = _shortened(radius, scale)
        steps.append(Step(REGULAR, start + radius, radius, scale))
        start += 2 * radius
    return steps


def _reach(ahead: int, aside: int) -> int:
    """The radius h at which h = _REACH * |letter - centre|, for a step that starts at 0."""
    drop = max(0, ahead.bit_length() - 60, aside.bit_length() - 60)
    x, y, slack = float(ahead >> drop), float(aside >> drop), 1 - _REACH**2
    return int(_REACH / slack * (sqrt(x * x + slack * y * y) - _REACH * x)) << drop


def _modulus(re: int, im: int) -> int:
    return isqrt(re * re + im * im)


def _shortened(length: int, scale: int) -> int:
    """The length rounded down to four binary digits, so that short letters give short ratios."""
    unit = scale >> (scale.bit_length() - length.bit_length() + 3)
    return length // unit * unit
