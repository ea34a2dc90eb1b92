"""Cutting the path from 0 to 1 into steps, each covered by one expansion."""

from collections.abc import Collection
from math import hypot, isqrt, lcm, sqrt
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
_SLACK = 1 - _REACH**2
_LONG_POSITION_BITS = 1000  # from here on positions are GMP's integers, which multiply faster


def is_near(letter: GaussianRational) -> bool:
    """Whether a letter is near enough to the path to shorten a step.

    Any other is 1.7 or more from both ends, which keeps the ratio of its series below 0.6.
    """
    re, im, den = letter
    along = re if 2 * re < den else re - den  # from the nearer end
    if (abs(along) | abs(im)).bit_length() > den.bit_length() + 1:
        return False
    return hypot(along / den, im / den) < 1.7


def plan(letters: Collection[tuple[GaussianRational, int]], depth: int) -> list[Step]:
    """Cut the integration path from 0 to 1 into steps, on each of which one series converges.

    `letters` are those near the path, each with its side. The nearest is about 2**-depth away; see
    `points.closeness`.
    """
    check_closeness(depth)
    on_path = {letter for letter, side in letters if side}
    scale = lcm(*[a.den for a in on_path]) << (depth + 24)
    if depth > _LONG_POSITION_BITS:
        scale = MPZ(scale)
    place = {a: (a.re * scale // a.den, a.im * scale // a.den) for a, _ in letters}
    obstacles = list(place.values())

    def room(letter: GaussianRational) -> int:
        centre = place[letter][0]
        squares = [(re - centre) ** 2 + im * im for a, (re, im) in place.items() if a != letter]
        return isqrt(min(squares)) if squares else 2 * scale

    steps, position = [], 0
    if ZERO in place:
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
    if ONE not in place:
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
        radius = min([_reach(re - start, im) for re, im in obstacles] or [scale])
        if end - start <= 2 * radius + radius // 2:  # stretching saves a step
            return [*steps, Step(REGULAR, start + end, end - start, 2 * scale)]
        radius = _shortened(radius, scale)
        steps.append(Step(REGULAR, start + radius, radius, scale))
        start += 2 * radius
    return steps


def _reach(ahead: int, aside: int) -> int:
    """The longest radius of a step from 0 that the letter ahead + i aside allows.

    It solves radius = _REACH * |letter - centre|, where the centre lies at the radius.
    """
    length = (abs(ahead) | abs(aside)).bit_length()
    drop = length - 60 if length > 60 else 0
    x, y = float(ahead >> drop), float(aside >> drop)
    return int(_REACH / _SLACK * (sqrt(x * x + _SLACK * y * y) - _REACH * x)) << drop


def _shortened(length: int, scale: int) -> int:
    """The length rounded down to four binary digits, so that short letters give short ratios."""
    unit = scale >> (scale.bit_length() - length.bit_length() + 3)
    return length // unit * unit
