"""The solution carried along a path, whose ends may be singular.

If the matrices of the letters that are singular at an end annihilate the solution there, it is
regular, and any direction will do. Otherwise the regularised limit belongs to offsets with
0 < t_1 << t_2 << ..., and the path turns, close to that end, into a corner in which they are so.
"""

from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from itertools import pairwise
from random import Random
from typing import Any

from ..errors import UndecidableError, UnsupportedError
from .alphabet import Phases, context
from .collocation import Arithmetic, State, regular_step, singular_step, with_time_logarithm
from .legs import CurveStep, Leg, exact_parts
from .points import Point, difference, surd_value
from .routes import Route, Router, nearest_time, point_at

_SHRINK = 4  # the turn into a corner is this much nearer to the end than a singular step is long


class Transport:
    """Continues the numerical solution along a path, in several precisions at once.

    The first of them decides the way.

    `report` is told how many steps were done, and how many more are due.
    """

    def __init__(
        self,
        router: Router,
        runs: list[tuple[Arithmetic, State]],
        bits: int,
        report: Callable[[int, int], Any] = lambda done, due: None,
    ) -> None:
        self._router, self._bits, self._report = router, bits, report
        self._arithmetics = [arithmetic for arithmetic, _ in runs]
        self.states = [state for _, state in runs]
        self._phases: Phases = ()

    def along(self, points: list[Point], directions: tuple[int, ...]) -> list[State]:
        """The solution by weight at the last of the points, once for each precision.

        `directions` are the signs of the offsets with which the path leaves the first point.
        """
        router = self._router
        points = [points[0], *(b for a, b in pairwise(points) if a != b)]
        if len(points) == 1 or len(self.states[0]) == 1:
            return self.states
        first = router.line(*points[:2])
        if self._is_regular(points[0], None, points[1]):
            self._phases = router.first_phases(first)
        else:
            points[:1] = self._leave_corner(router.corner(points[0], directions), first)
        legs = [router.line(a, b) for a, b in pairwise(points) if a != b]
        for leg in legs[:-1]:
            route = router.along(leg, self._phases)
            self._check_via(route)
            self._follow(route)
        if legs:
            self._finish(legs[-1], points[-1])
        return self.states

    def _leave_corner(self, corner: Leg, first: Leg) -> list[Point]:
        """Step out of a singular start along the curve `corner`; return the points that lead on to
        `first`.
        """
        step = self._router.departure(corner, self._router.first_phases(corner), _SHRINK)
        self._each(lambda a, state: with_time_logarithm(a, step, state, 1, self._bits))
        self._each(lambda a, state: singular_step(a, step, state, False))
        self._phases = step.phases
        points = [point_at(corner, exact_parts(step.far)[0])]
        if first.dropped or None in first.radicands:
            return points
        # A letter may also be 0 all along the leg for these signs of the roots alone.
        joint = point_at(first, nearest_time(first, 0, _SHRINK))
        is_inside = step.phases and self._router.singular_letters(joint, step.phases)
        return points if is_inside else [*points, joint]

    def _finish(self, leg: Leg, end: Point) -> None:
        """Follow the path's last curve, and take the regularised limit if the solution is singular
        at `end`.
        """
        router = self._router
        route = router.along(leg, self._phases)
        self._follow(route._replace(arrival=None))
        if route.arrival is None:
            return
        before, arrival = self.states, route.arrival
        self._each(lambda a, state: singular_step(a, arrival, state, True))
        if self._is_regular(end, route.phases, leg.origin):
            return
        self.states, here = before, point_at(leg, exact_parts(arrival.far)[0])
        self._phases = arrival.phases
        self._follow(
            router.along(
                router.line(here, here := point_at(leg, nearest_time(leg, 1, _SHRINK))),
                self._phases,
            )
        )
        step, turn = turn_into_corner(router, here, end, self._phases)
        if turn:
            self._follow(turn)
        self._each(lambda a, state: singular_step(a, step, state, True))
        self._each(lambda a, state: with_time_logarithm(a, step, state, -1, self._bits))

    def _follow(self, route: Route) -> None:
        self._check_dropped(route.leg)
        self._report(0, len(route.steps) * len(self.states))
        states = []
        for arithmetic, state in zip(self._arithmetics, self.states):
            for connection in arithmetic.connections(route.steps):
                state = regular_step(arithmetic, connection, state)
                self._report(1, 0)
            states.append(state)
        self.states, self._phases = states, route.phases
        if arrival := route.arrival:
            self._each(lambda a, state: singular_step(a, arrival, state, True))
        self._check_dropped(route.leg)

    def _each(self, advance: Callable[[Arithmetic, State], State]) -> None:
        self.states = list(map(advance, self._arithmetics, self.states))

    def _is_regular(self, point: Point, phases: Phases | None, towards: Point) -> bool:
        """Whether the solution, now at `point`, has the same finite limit there from every
        direction.
        """
        if self._is_annihilated(self._router.singular_letters(point, phases)):
            return True
        weights = self._router.singular_part(point, phases, towards, self._bits)
        return weights is not None and self._arithmetics[0].annihilates(weights, self.states[0])

    def _is_annihilated(self, letters: list[int]) -> bool:
        """Whether each of the letters' matrices annihilates the solution."""
        if not letters:
            return True
        random = Random(0)
        weights = {k: Fraction(1 + random.random()) / 2 for k in letters}
        return self._arithmetics[0].annihilates(weights, self.states[0])

    def _check_dropped(self, leg: Leg) -> None:
        for k in leg.dropped:
            if not self._is_annihilated([k]):
                raise UnsupportedError(
                    f"the letter {self._router.alphabet.letters[k]} is singular along a whole leg "
                    "of the path, and so is the solution; leave that surface with `via`"
                )

    def _check_via(self, route: Route) -> None:
        if route.arrival:
            alphabet, point = self._router.alphabet, point_at(route.leg, 1)
            letters = set(self._router.singular_letters(point, route.phases)) - {*route.leg.dropped}
            names = [f"the letter {alphabet.letters[k]}" for k in sorted(letters)]
            roots = self._router.branching_roots(point, route.phases)
            if names := names + [f"the root {alphabet.roots[k]}" for k in roots]:
                raise UndecidableError(f"{names[0]} is singular at a point of `via`; move that")


def turn_into_corner(
    router: Router, here: Point, end: Point, phases: Phases
) -> tuple[CurveStep, Route | None]:
    """The step into a singular end, and the route to that step from a point beside the end.

    The offsets have the signs that they have at that point, unless changing one of them avoids
    crossing a singular surface.
    """
    mp = context(128)
    signs = tuple(-1 if surd_value(mp, x).real < 0 else 1 for x in difference(here, end))

    def turn(signs: tuple[int, ...], may_cross: bool) -> tuple[CurveStep, Route | None]:
        corner = router.corner(end, signs)
        time = nearest_time(corner, 0, _SHRINK)
        there = point_at(corner, time)
        route = router.along(router.line(here, there), phases, may_cross) if here != there else None
        far = corner.zeros.one * time.numerator / time.denominator
        return router.arrival(corner, 0, far, route.phases if route else phases), route

    flipped = [(*signs[:i], -signs[i], *signs[i + 1 :]) for i in reversed(range(len(signs)))]
    for choice in [signs, *flipped]:
        with suppress(UndecidableError):
            return turn(choice, False)
    return turn(signs, True)
