"""The steps along a path: clear of singular points, round those on it, and into singular ends."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import lru_cache
from math import frexp
from operator import mul
from random import Random
from typing import Any, NamedTuple

from ..errors import UndecidableError, UnsupportedError
from .alphabet import Phases, RootAlphabet, Values, context
from .legs import CurveStep, Leg, exact_parts, sampled
from .points import Point, combined, difference, gaussian, height, surd_value
from .restriction import Restriction, ring_of
from .sides import side_of_crossing
from .zeros import REACH, distance_to_segment

# No singular point lies in a step's Bernstein ellipse of this parameter. At a singular end, where
# collocation has half its order, it is the square of this.
RHO = 4
_AXIS = (RHO + 1 / RHO) / 2
_SINGULAR_REACH = 4.6  # the farthest point of that larger ellipse, in units of the step
_STEEPNESS = 16
_TRACK_BITS = 40
_FIRST_NODE_BITS = 16  # the orders of letters are read off at u = 2**-16


class Route(NamedTuple):
    """The steps along one curve (leg) of the path, and the phases of the square roots at its end.

    The `arrival` at an end that may be singular is a step that is taken backwards.
    """

    leg: Leg
    steps: list[CurveStep]
    arrival: CurveStep | None
    phases: Phases


class Router:
    """Plans the steps of the numerical solution along each curve (leg) of a path.

    Numbers that are no surds are rounded to `digits`; `is_rounded` tells whether there are any.
    `i0` is the direction of the variables' small imaginary parts.
    """

    def __init__(
        self, alphabet: RootAlphabet, i0: Sequence[float] | None, digits: int, is_rounded: bool
    ) -> None:
        self.alphabet, self.i0, self._digits, self._is_rounded = alphabet, i0, digits, is_rounded
        self.line = lru_cache(4)(self._line)
        self.corner = lru_cache(4)(self._corner)
        self.singular_letters = lru_cache(4)(self._singular_letters)
        self._principal = lru_cache(1)(lambda point: self._values(point, None).phases())

    def first_phases(self, leg: Leg) -> Phases:
        """The square roots' phases at the start; for one that is 0 or infinite, just after."""
        phases = self._principal(leg.origin)
        if all(phases):
            return phases
        return self._values(point_at(leg, nearest_time(leg, 0, 2**64)), phases).phases()

    def along(self, leg: Leg, phases: Phases, may_cross: bool = True) -> Route:
        """The steps along one curve of the path, given the square roots' phases at its start."""
        zeros, steps = leg.zeros, []
        self._check_rounding(leg)
        if any(powers is not None and not phase for powers, phase in zip(leg.radicands, phases)):
            raise UndecidableError("the sign of a root is lost where it is 0; choose another path")
        time, end, obstacles = 0 * zeros.one, zeros.one, list(zeros.all)
        if zeros.owners_at_start:
            steps.append(self.departure(leg, phases))
            time, phases = steps[0].far, steps[0].phases
            obstacles.append(0)
        if zeros.owners_at_end:
            end = 1 - _singular_length(leg, 1)
            obstacles.append(1)

        def go(target: Any) -> None:
            nonlocal time, phases
            for far in _knots(time, target, obstacles):
                phases = _tracked(CurveStep(leg, time, far, phases))
                steps.append(CurveStep(leg, time, far, phases))
                time = far

        for crossing in zeros.crossings:
            z = crossing.time
            radius = min(z, 1 - z, *(abs(w - z) for w in zeros.all if w != z), 1) / 2
            if z - radius > time:
                go(z - radius)
            beside = _tracked(CurveStep(leg, time, z - radius / 16, phases))
            i0 = self.i0 if may_cross else None
            side = side_of_crossing(self.alphabet, leg, crossing, radius, beside, i0, self._digits)
            go(z + 1j * side * radius)
            go(z + radius)
        go(end)
        if not zeros.owners_at_end:
            return Route(leg, steps, None, phases)
        arrival = self.arrival(leg, 1, end, phases)
        return Route(leg, steps, arrival, _followed_inwards(arrival)[1])

    def departure(self, leg: Leg, phases: Phases, shrink: int = 1) -> CurveStep:
        """The first step of a curve whose start may be singular, given the square roots' phases
        there.
        """
        step = CurveStep(leg, 0, _singular_length(leg, 0) / shrink, phases, _power(leg, 0))
        phases = sampled(
            step, _tracking_nodes(leg, 1 << _TRACK_BITS - _FIRST_NODE_BITS), _TRACK_BITS, ()
        )[1]
        return self.arrival(leg, 0, step.far, phases)

    def arrival(self, leg: Leg, end: int, far: Any, phases: Phases) -> CurveStep:
        """The step between a curve's end (time 0 or 1), which may be singular, and the time `far`.

        `phases` are those of the square roots at `far`.
        """
        step = CurveStep(leg, end, far, phases, _power(leg, end))
        return step._replace(orders=_followed_inwards(step)[0])

    def _line(self, a: Point, b: Point) -> Leg:
        return Leg(self.alphabet, a, difference(b, a), [1] * len(a), self._digits)

    def _corner(self, point: Point, signs: tuple[int, ...]) -> Leg:
        """A curve out of a point, along which the offsets are as if 0 < t_1 << t_2 << ...

        Each offset is a power of the time, so steep that every norm that vanishes at the point is
        ruled by the term that rules it in the repeated limit.
        """
        ring, offset = ring_of(len(point)), tuple(map(gaussian, signs))
        curve = [
            ((a, ring.constant(1)), term) for a, term in zip(point, zip(offset, ring.generators))
        ]
        exact, alphabet = Restriction(self.alphabet, ring, curve, self._digits), self.alphabet
        nodes = list(map(alphabet.radicand_node, range(len(alphabet.roots))))
        nodes += alphabet.letter_nodes
        gaps = set()
        for k in {k for node in nodes if (value := exact[node]) for k in value.powers}:
            for norm in exact.norms(exact.factors[k]):
                first, *others = sorted(tuple(map(int, powers)) for powers, _ in norm.terms())
                gaps |= {tuple(m - n for m, n in zip(other, first)) for other in others}
        exponents = [1] * len(point)
        for i in reversed(range(len(point))):
            for gap in gaps:
                if gap[i] and not any(gap[:i]):
                    later = sum(m * n for m, n in zip(gap[i + 1 :], exponents[i + 1 :]))
                    exponents[i] = max(exponents[i], -later // gap[i] + 1)
        leg = Leg(alphabet, point, offset, exponents, self._digits)
        self._check_rounding(leg)
        return leg

    def _singular_letters(self, point: Point, phases: Phases | None) -> list[int]:
        """The letters that are 0, infinite or undefined at a point."""
        values = self._values(point, phases)
        return [k for k, node in enumerate(self.alphabet.letter_nodes) if values.is_singular(node)]

    def singular_part(
        self, point: Point, phases: Phases | None, towards: Point, bits: int
    ) -> dict[int, Fraction] | None:
        """Weights that test if a sum of the letters' logarithms is finite at a point; None on
        failure.

        There is one for each letter that is singular there, accurate to `bits`.

        A sum of their logarithms has a limit there if its coefficients cancel with these weights.
        They mix at random the letters' orders, also for far smaller first offsets, and the ways in
        which the letters differ between directions, of which one is `towards` another point.
        """
        letters, count, random = self.singular_letters(point, phases), len(point), Random(0)
        phases = phases or self._principal(point)

        def logarithms(depth: int, steep: int, direction: Point | None = None) -> list[Any]:
            """log2 of the moduli at offsets of 2**-depth, the first `steep` far smaller."""
            mp, moved = context(depth * (4 * _STEEPNESS if steep else 12)), []
            for i, x in enumerate(point):
                size = mp.ldexp(1, -depth * (_STEEPNESS if i < steep else 1))
                unit = complex(1 + random.random(), random.random())
                size *= surd_value(mp, direction[i]) if direction else unit
                moved.append(surd_value(mp, x) + size)
            values, short = (
                Values(self.alphabet, mp, moved, phases, self._digits),
                context(2 * bits),
            )
            nodes = [self.alphabet.letter_nodes[k] for k in letters]
            if any(map(values.is_singular, nodes)):
                raise ZeroDivisionError
            return [short.log(abs(short.mpc(values[node])), 2) for node in nodes]

        shallow, deep = (2 * (n + height(point, towards)) for n in (48, bits))
        try:
            first = logarithms(deep, 0)
            others = logarithms(deep, 0), logarithms(deep, 0, difference(towards, point))
            rows = [[exact_parts(a - b)[0] for a, b in zip(row, first)] for row in others]
            for steep in range(count):
                orders = (round(4 * float(x) / shallow) for x in logarithms(shallow, steep))
                rows.append(list(map(Fraction, orders)))
        except ZeroDivisionError:
            return None
        mix = [Fraction(1 + random.random()) / 64 for _ in rows]
        return {k: sum(map(mul, mix, column)) for k, column in zip(letters, zip(*rows))}

    def branching_roots(self, point: Point, phases: Phases) -> list[int]:
        """The roots that are 0, infinite or undefined at a point."""
        return [k for k, phase in enumerate(self._values(point, phases).phases()) if not phase]

    def _values(self, point: Point, phases: Phases | None) -> Values:
        mp = context(1024 + 16 * height(point))
        return Values(self.alphabet, mp, [surd_value(mp, x) for x in point], phases, self._digits)

    def _check_rounding(self, leg: Leg) -> None:
        if self._is_rounded:
            zeros = leg.zeros
            times = [crossing.time for crossing in zeros.crossings]
            gaps = [distance_to_segment(z) for z in zeros.all if z not in times]
            gaps += [b - a for a, b in zip([0, *times], [*times, 1])]
            if min(gaps) < context(128).mpf(10) ** (-self._digits // 4):
                raise UndecidableError(
                    "cannot decide whether the path meets a singular point; write the numbers "
                    "with square roots alone, or move the path"
                )


def point_at(leg: Leg, time: Fraction | int) -> Point:
    terms = zip(leg.origin, leg.offset, leg.exponents)
    return tuple(combined(a, b, time**n) for a, b, n in terms)


def nearest_time(leg: Leg, end: int, shrink: int) -> Fraction:
    """A time beside an end, far nearer to it than any other singular point."""
    return abs(end - exact_parts(_singular_length(leg, end))[0] / shrink)


def _power(leg: Leg, end: int) -> int:
    """The power p for which t = end + c * u**p removes the square roots' branch points at a curve's
    end.
    """
    owners = leg.zeros.owners_at_end if end else leg.zeros.owners_at_start
    branching = [p for p in leg.radicands if p and any(n % 2 and k in owners for k, n in p.items())]
    roots = sum(1 << k for k, (_, root, _) in enumerate(leg.generators) if root is not None)
    nested = sum(any(mask & roots for k in p for mask in leg.factors[k]) for p in branching)
    return 2 ** (1 + nested) if branching else 1


def _singular_length(leg: Leg, end: int) -> Any:
    """The length of the step at an end that may be singular: a power of 2."""
    zeros = leg.zeros
    other = [1] if (zeros.owners_at_start if end else zeros.owners_at_end) else []
    length = zeros.one * min([REACH - 1, *other, *(abs(z - end) for z in zeros.all)])
    length /= _SINGULAR_REACH ** _power(leg, end)
    exponent = (frexp if isinstance(length, float) else context(128).frexp)(length)[1]
    return (2 * zeros.one) ** (int(exponent) - 1)


def _knots(a: Any, b: Any, obstacles: list[Any]) -> Iterator[Any]:
    """The ends of the longest steps from a to b whose ellipses of convergence hold no singular
    point.
    """
    while a != b:
        length = abs(b - a)
        unit = (b - a) / length
        offsets = [(z - a) / unit for z in obstacles]
        free = min([_AXIS * abs(z) - z.real for z in offsets], default=length * _AXIS**2)
        free *= 2 / (_AXIS**2 - 1)
        a = b if free >= length else a + unit * min(free, 0.9 * length)
        yield a


def _tracking_nodes(leg: Leg, first: int) -> list[int]:
    """Sample points from `first` to 1 in fixed point, between which no square root turns far."""
    count = 2 + leg.radicand_degree
    return [first, *((k << _TRACK_BITS) // count for k in range(1, count + 1))]


def _tracked(step: CurveStep) -> Phases:
    """The phases of the square roots at a step's far end, continued from those at its near end."""
    if not step.phases or (
        step.leg.has_real_radicands and not step.near.imag and not step.far.imag
    ):
        return step.phases
    return sampled(step, _tracking_nodes(step.leg, 0), _TRACK_BITS, ())[1]


def _followed_inwards(step: CurveStep) -> tuple[dict[int, int], Phases]:
    """Each letter's order of vanishing at a step's singular end, and the square roots' phases
    there.
    """
    leg = step.leg
    owners = leg.zeros.owners_at_end if step.near else leg.zeros.owners_at_start
    orders = {}
    for k in owners:
        if step.near == 0 and not any(leg.factors[k]):
            orders[k] = step.power * next(n for n, c in enumerate(leg.factors[k][0]) if c)
    others = owners.difference(orders)
    phases = step.phases
    if others or not leg.has_real_radicands:
        nodes = _tracking_nodes(leg, 1 << _TRACK_BITS - _FIRST_NODE_BITS)[::-1]
        dlogs, phases = sampled(step, nodes, _TRACK_BITS, others)
        for k, dlog in dlogs.items():
            order = (dlog.real or [0])[-1] / 2 ** (_TRACK_BITS + _FIRST_NODE_BITS)
            if abs(order - round(order)) > 0.01:
                raise UnsupportedError("the nested roots branch too often at an end of the path")
            orders[k] = round(order)
    sums = (sum(n * orders.get(k, 0) for k, n in (p or {}).items()) for p in leg.letters)
    return {letter: order for letter, order in enumerate(sums) if order}, phases
