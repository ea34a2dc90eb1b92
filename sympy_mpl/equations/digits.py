"""The solution at a point to any number of digits, with the work raised until the error allows."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from math import ceil, log2, log10
from random import Random
from typing import Any

import sympy
from sympy import Add, Expr, Float, I, Rational

from ..errors import UndecidableError
from ..evaluation.many import evalf_many
from ..exact.floats import without_floats
from ..fast.availability import has_numba
from .alphabet import Operation
from .collocation import State, node_count
from .fixed import Fixed
from .integers import IntegerMatrix, Integers
from .points import as_surd, exact_surd, height
from .routes import Router
from .system import System
from .transport import Transport

Boundary = list[list[Expr]]

_SPARE_DIGITS = 3
_MORE_NODES = 4  # the run that is returned has so many more than the one that tests it
_GUARD_BITS = 28
_LOOSE_BITS = 12  # a sum is 0 if it is at most this far above the errors of its terms
_ROUGH_NODES = 6
_WORTH_COMPILING = 150_000  # entries times digits
_UNRESOLVED_DIGITS = 100


def values_at(
    system: System,
    boundary: Boundary,
    path: Sequence[tuple[Expr, ...]],
    i0: Sequence[float] | None,
    n: int,
    report: Callable[[int, int], Any] = lambda done, due: None,
) -> list[list[Expr]]:
    """The values by weight at the end of a path, to n digits of the largest of each weight."""
    check_numeric(boundary)
    leading = next((w for w, row in enumerate(boundary) if any(c != 0 for c in row)), len(boundary))
    found = [[sympy.S.Zero] * system.size for _ in range(leading)]
    boundary, digits, most = boundary[leading:], n + _SPARE_DIGITS, 0
    higher: list[list[Expr]] = []  # the weights that need no further run
    while boundary:
        router, points = router_for(system, path, i0, digits)
        most = most or n + _UNRESOLVED_DIGITS + ceil(len(boundary) * height(*points) * log10(2))
        bits = ceil(digits * log2(10)) + _GUARD_BITS
        state, noise, unit = _scaled_boundary(boundary, bits)
        matrix, arithmetic = IntegerMatrix(system, bits), _arithmetic(system, digits, bits)
        accuracy = min(bits - _GUARD_BITS, float_bits(boundary) or bits) - _LOOSE_BITS
        counts = [node_count(digits) + _MORE_NODES, node_count(digits)] + [_ROUGH_NODES] * any(
            noise
        )
        runs: Any = [
            (arithmetic(system, matrix, count, bits, accuracy), start)
            for count, start in zip(counts, (state, state, noise))
        ]
        values, rougher, *spread = Transport(router, runs, bits, report).along(
            points, system.directions
        )
        # Rounding, which the two runs may share, is allowed for.
        errors = [(a - b).largest() + (1 << _GUARD_BITS // 2) for a, b in zip(values, rougher)]
        doubts = [vector.largest() for vector in spread[0]] if spread else [0] * len(values)
        missing: dict[int, float] = {}
        for w, (vector, error, doubt) in enumerate(zip(values, errors, doubts)):
            size = vector.largest()
            if doubt * 10**n > size + error:
                known = max(0, int(log10(size + 1) - log10(doubt)))
                raise ValueError(
                    f"the boundary has too few digits: they give {known} "
                    f"of weight {leading + w} at this point, not {n}"
                )
            if size <= error and digits < most:
                missing[w] = min(2 * digits, most - digits)
            elif error < size < error * 10 ** (n + 1):
                missing[w] = n + 1 + log10(error) - log10(size)
        rows = [_written(v, e, unit, n, system.size) for v, e in zip(values, errors)]
        if not missing:
            return found + rows + higher
        # The sign of a root that starts at 0 depends on whether any weight is singular there.
        if not system.alphabet.roots:
            boundary, higher = boundary[: max(missing) + 1], rows[max(missing) + 1 :] + higher
        if digits > 4 * most:
            raise UndecidableError(f"the solution does not settle, even at {digits} digits")
        digits += ceil(max(missing.values())) + _SPARE_DIGITS
    return found


def _arithmetic(system: System, digits: int, bits: int) -> type[Integers]:
    """The quicker of `Integers` and `LimbIntegers` for this system, counting the compilation."""
    if sum(map(len, system.rows)) * digits > _WORTH_COMPILING and has_numba():
        from .limbs import LimbIntegers

        if LimbIntegers.suits(system, node_count(digits), bits):
            return LimbIntegers
    return Integers


def router_for(
    system: System, path: Sequence[tuple[Expr, ...]], i0: Sequence[float] | None, digits: int
) -> tuple[Router, list[Any]]:
    """A `Router` to plan steps for so many digits, and the start and the path's points as surds."""
    points, rounded = [system.start, *path], 4 * digits + 40
    numbers = [c for operation, _, c in system.alphabet.nodes if operation is Operation.NUMBER]
    is_rounded = any(exact_surd(c) is None for row in (numbers, *points) for c in row)
    surds = [tuple(as_surd(x, rounded) for x in point) for point in points]
    return Router(system.alphabet, i0, rounded, is_rounded), surds


def check_numeric(boundary: Boundary) -> None:
    for w, row in enumerate(boundary):
        for i, value in enumerate(row):
            if not value.is_number:
                raise ValueError(
                    f"boundary[{w}][{i}] must be a number for numerical values: {value}"
                )


def float_bits(boundary: Boundary) -> int | None:
    """The precision of the shortest Float, if there is one."""
    return min((f._prec for row in boundary for c in row for f in c.atoms(Float)), default=None)


def uncertainty(value: Expr) -> Expr:
    """Half a unit in the last place of each term that holds a Float."""
    terms = ((term, term.atoms(Float)) for term in Add.make_args(value))
    return Add(
        *(abs(t.evalf(5)) / 2 ** min(f._prec for f in floats) for t, floats in terms if floats)
    )


def _scaled_boundary(boundary: Boundary, bits: int) -> tuple[State, State, Fraction]:
    """The boundary values in fixed point, random noise as large as their errors, and their unit."""
    exact = [list(map(without_floats, row)) for row in boundary]
    rows = evalf_many(exact, ceil(bits * log10(2)) + 10)
    parts = [[[_fraction(part) for part in c.as_real_imag()] for c in row] for row in rows]
    largest = max(abs(x) for z in parts[0] for x in z) or Fraction(1)
    unit = Fraction(2) ** (largest.numerator.bit_length() - largest.denominator.bit_length() - bits)
    state = [Fixed(*([int(z[k] / unit) for z in row] for k in (0, 1))) for row in parts]
    random = Random(0)
    noise = [
        Fixed([random.choice((1, -1)) * int(_fraction(uncertainty(c)) / unit) for c in row], None)
        for row in boundary
    ]
    return state, noise, unit


def _fraction(number: Expr) -> Fraction:
    exact = Rational(number)
    return Fraction(exact.p, exact.q)


def _written(vector: Fixed, error: int, unit: Fraction, n: int, size: int) -> list[Expr]:
    """The entries as Floats. A part within the error, or far below the n digits, is 0."""
    least = max(error, vector.largest() // 10 ** (n + _SPARE_DIGITS))

    def number(x: int) -> Expr:
        return (
            Float(Rational(x * unit.numerator, unit.denominator), n)
            if abs(x) > least
            else sympy.S.Zero
        )

    return [number(a) + I * number(b) for a, b in vector.pairs() or [(0, 0)] * size]
