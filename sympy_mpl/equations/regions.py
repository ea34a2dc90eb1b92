"""Formulas around a given point, and their regularised limits."""

from contextlib import suppress
from functools import cache
from math import log10
from typing import Any

import sympy
from sympy import Add, Dummy, Expr, I, Mul, Rational, Symbol

from ..errors import DivergenceError, UndecidableError, UnsupportedError
from ..evaluation.many import evalf_many
from ..exact.sampling import sample_point
from ..exact.signs import sign_of_part
from ..exact.trees import depends, is_finite_form
from ..fibration.engine import Fibration
from ..fibration.regime import Regime
from ..fibration.writing import distributed, with_related_constants, written
from ..functions.goncharov import G
from ..polys.atoms import multiplied_out
from .digits import Boundary, float_bits, router_for, values_at
from .formulas import Staircase
from .legs import exact_parts
from .points import surd_expr
from .routes import nearest_time, point_at
from .system import System
from .transport import turn_into_corner

_CHECKED_DIGITS = 20
_SHIFT_DIGITS = 30


def formulas_at(
    system: System, stairs: Staircase, boundary: Boundary, at: tuple[Expr, ...]
) -> Boundary:
    """The formulas that hold around a point, which is reached by the straight path.

    The staircase may meet singular points that the straight path does not. It passes them all with
    one i0, and its values must then be those of the straight path.
    """
    point = dict(zip(system.variables, at))
    sample = sample_point(set().union(*(c.free_symbols for row in boundary for c in row)))
    numbers = [[c.xreplace(sample) for c in row] for row in boundary]
    digits = max(1, min(_CHECKED_DIGITS, int((float_bits(boundary) or 999) * log10(2)) - 6))
    try:
        wanted = values_at(system, numbers, [at], None, digits + 1)
    except UndecidableError as error:
        cause = str(error).split(": ")[0]
        raise UndecidableError(
            f"{cause}: choose a side with a small imaginary part in `at`"
        ) from None
    for side in (1, -1):
        formulas = stairs.formulas(boundary, _off_the_axes(system, at, side))
        try:
            values = evalf_many(formulas, digits + 1, subs=point | sample)
        except DivergenceError:
            values = [[sympy.nan]]
        if not all(is_finite_form(value) for row in values for value in row):
            raise UnsupportedError("`at` is a singular point of the formulas; choose one beside it")
        scale = sympy.S.Zero
        for row, other in zip(values, wanted):
            scale = max(scale, *map(abs, other))
            if max(abs(a - b) for a, b in zip(row, other)) > scale / 10**digits:
                break
        else:
            return formulas
    raise UnsupportedError(
        "a singular surface lies between the straight path to `at` and the one along the axes; "
        "try another order of the variables, or use `evalf`"
    )


def _off_the_axes(system: System, at: tuple[Expr, ...], side: int) -> dict[Symbol, Expr]:
    """The point with tiny imaginary parts added, the earlier variables' being the smaller."""
    numbers = sympy.Tuple(*at, *system.start).atoms(Rational)
    digits = _SHIFT_DIGITS + max((max(abs(c.p), c.q).bit_length() for c in numbers), default=0)
    pairs = enumerate(reversed(list(zip(system.variables, at))), 1)
    return {x: value + side * I / 10 ** (k * digits) for k, (x, value) in pairs}


def limit_at(
    system: System, stairs: Staircase, boundary: Boundary, point: dict[Symbol, Expr]
) -> Boundary:
    """The formulas as variables approach values, with the logarithms of the offsets set to 0."""
    signs = {}
    for x, a, direction in zip(system.variables, system.start, system.directions):
        if x in point:
            signs[x] = sign_of_part(a - point[x], False) or (direction if a == point[x] else 1)
    formulas = None
    if len(point) == len(system.variables) > 1 and tuple(map(point.get, signs)) != system.start:
        with suppress(UndecidableError):  # beyond a threshold, G's rule for cuts decides
            beside, sides = _beside(system, tuple(point[x] for x in signs))
            formulas, signs = formulas_at(system, stairs, boundary, beside), dict(zip(signs, sides))
    formulas = formulas or stairs.formulas(boundary)
    offsets = {x: Dummy(x.name) for x in sorted(system.variables, key=lambda x: x not in point)}
    moves, backwards = {}, {}
    for x, a, direction, offset in zip(
        system.variables, system.start, system.directions, stairs.offsets
    ):
        moves[x] = point[x] + signs[x] * offsets[x] if x in point else a + direction * offsets[x]
        backwards[offsets[x]] = offset
    with Fibration(Regime(tuple(offsets.values()))) as fibration:

        @cache
        def limit(factor: Expr) -> Expr:
            function, power = factor.as_base_exp()
            if not isinstance(function, G | sympy.log) or not depends(function, *system.variables):
                return factor
            value = _limit(fibration, function.xreplace(moves), len(point))
            return value.xreplace(backwards) ** power

        def of_formula(formula: Expr) -> Expr:
            terms = (Mul(*map(limit, Mul.make_args(term))) for term in Add.make_args(formula))
            return with_related_constants(Add(*multiplied_out(Add(*terms))))

        return [list(map(of_formula, row)) for row in formulas]


def _limit(fibration: Any, function: Expr, count: int) -> Expr:
    """The regularised limit of a function as the first `count` variables tend to 0."""
    part = fibration.of_function(function)
    for t in fibration.variables[:count]:
        part = fibration.mapped(part, t, lambda k, t=t: fibration.limit(k, t))
    terms = []
    for words, coefficient in fibration.fibred({fibration.field.one: part}, count):
        functions = Mul(*map(fibration.function, words, fibration.variables[count:]))
        terms.append(distributed(written(fibration, coefficient), functions))
    return Add(*terms)


def _beside(system: System, end: tuple[Expr, ...]) -> tuple[tuple[Expr, ...], list[int]]:
    """A point just beside `end` on the curve by which `evalf` arrives, and the signs of its
    offsets.
    """
    router, (start, target) = router_for(system, [end], None, _CHECKED_DIGITS)
    leg = router.line(start, target)
    if leg.dropped:
        corner = router.corner(start, system.directions)
        leg = router.line(point_at(corner, nearest_time(corner, 0, 4)), target)
    step = turn_into_corner(router, point_at(leg, nearest_time(leg, 1, 4)), target, ())[0]
    beside = point_at(step.leg, exact_parts(step.far)[0])
    return tuple(map(surd_expr, beside)), [int(surd_expr(sign)) for sign in step.leg.offset]
