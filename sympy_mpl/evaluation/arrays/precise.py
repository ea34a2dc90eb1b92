"""Nodes of a program at one point, in arbitrary precision, as sums of two doubles."""

import cmath
from collections.abc import Sequence
from typing import Any

import sympy

from ...fast.assembly import NOT_FINITE, Constant
from ...numeric import libmp
from ...numeric.box import Box
from ..box_run import BoxRun
from ..program import Program

BITS, WIDE_BITS = 60, 108  # a little more than a double and a double-double hold


def precise_values(
    program: Program, nodes: Sequence[int], point: Sequence[complex], bits: int
) -> list[Constant]:
    """The value of each node at exactly this point; NOT_FINITE for a node that has none."""
    return list(map(as_constant, BoxRun(program, point).values(nodes, bits, strict=False)))


def as_constant(value: Any) -> Constant:
    """A value from a BoxRun as a double-double with its error. A condition is 1 or 0."""
    if not isinstance(value, Box):
        return Constant(value is sympy.true) if value in (sympy.true, sympy.false) else NOT_FINITE
    highs: list[float] = []
    lows: list[float] = []
    errors = []
    length = max(value.re.bit_length(), value.im.bit_length(), 1)
    for part, error in zip(value.parts(length), value.errors()):
        for doubles in highs, lows:
            doubles.append(libmp.to_float(part, rnd="n"))
            part = libmp.mpf_sub(part, libmp.from_float(doubles[-1]), length + 64)  # exactly
        error = libmp.mpf_add(error, libmp.mpf_abs(part), 53, "c")
        errors.append(0.0 if error == libmp.fzero else libmp.to_float(error) + 5e-324)
    constant = Constant(complex(*highs), complex(*lows), complex(*errors))
    return constant if cmath.isfinite(constant.high) else NOT_FINITE
