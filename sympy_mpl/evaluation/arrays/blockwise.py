"""Running the program of an Evaluator on arrays, one block of points at a time.

A value that needs more than doubles is redone in double-doubles, and then in arbitrary precision.
"""

from collections.abc import Callable, Sequence
from functools import partial
from math import inf
from typing import Any

import numpy as np

from ...errors import UnsupportedError
from ...fast.assembly import ALL_INPUTS
from ...fast.availability import answered_without, kernels
from ...fast.blocks import Points, run_blocks
from ..program import Program
from .given import GivenValues
from .precise import BITS, precise_values
from .translation import Translation

_ENTRIES = 1 << 20  # in the arrays of one block, unless the block is the shortest
_SHORTEST, _LONGEST = 64, 16384  # points: enough to repay a call, and milliseconds of work
_ACCURACY = 2.0**-40  # 1e-12, which a redone value must reach; its constants have only 60 bits
_COMPLETE = 1  # as the kernels return it


class Blockwise:
    """Runner of a program on arrays, which redoes in more precision the values that need it."""

    def __init__(self, program: Program, rtol: float | None) -> None:
        self._program, self._rtol = program, inf if rtol is None else rtol
        translation = Translation(program, program.outputs, is_wide=rtol is not None)
        self._assembler, self._given = translation.assembler, GivenValues(program, translation)
        self._is_all_in_kernel = not translation.given
        self._marches = ["march"] if self._assembler.marked_points else []
        held = 1 + len(program.outputs) + self._assembler.functions + len(program.inputs)
        self._block = min(max(_ENTRIES // held, _SHORTEST), _LONGEST)
        self._ready: tuple[Any, int] | None = None  # the kernel with its code, and the march

    def at_point(
        self, numbers: Sequence[complex], with_errors: bool
    ) -> tuple[np.ndarray, np.ndarray] | None:
        """The expressions' values and errors at one point, without the overhead of arrays.

        None until a first call of `evaluate` has set that up.
        """
        if self._ready is None:
            return None
        run, march = self._ready
        inputs, shape = np.array([numbers], complex).T, (len(self._program.outputs), 1)
        values, errors = np.empty(shape, complex), np.empty(shape)
        outcome = run(inputs, values, errors, self._rtol, march, 0)
        if outcome != _COMPLETE:
            self._rescue(outcome, with_errors, inputs, values, errors)
        return values, errors

    def evaluate(
        self, points: Points, with_errors: bool, advance: Callable[[int], Any]
    ) -> tuple[np.ndarray, np.ndarray | None]:
        """The values and errors, with a row for each expression and a column for each point.

        `advance` is told how many more points are done.
        """
        values = np.empty((len(self._program.outputs), points.size), complex)
        errors = np.empty(values.shape) if with_errors else None
        varying = sum(1 << i for i, array in enumerate(points.arrays) if array.size > 1)
        self._given.warn(varying)

        def errors_of(block: slice) -> np.ndarray:
            return np.empty(values[:, block].shape) if errors is None else errors[:, block]

        def slowly(point: int) -> None:
            block = slice(point, point + 1)
            rows = np.arange(len(values))
            self._redo(points.table(block)[:, 0], rows, values[:, point], errors_of(block)[:, 0])
            done.append(point)
            advance(1)

        done: list[int] = []
        if not values.size or answered_without(["run_code", *self._marches], points.size, slowly):
            return values, errors
        advance(-len(done))
        march = kernels().march.address if self._marches else 0
        if self._ready is None and self._is_all_in_kernel and points.size == 1:
            code = self._assembler.code(ALL_INPUTS)
            self._ready = partial(kernels().run_code.compiled(), *code), march
        loop_invariant = self._given.loop_invariant_values(points.table(slice(0, 1))[:, 0], varying)
        # Code that sets the loop-invariant parts aside is made once, and pays only on many points.
        is_mixed = points.size > _SHORTEST and any(array.size == 1 for array in points.arrays)
        code = self._assembler.code(varying if is_mixed else ALL_INPUTS)

        def job(block: slice) -> None:
            inputs = self._given.appended_to(points.table(block), loop_invariant)
            needs_errors = with_errors or self._rtol < inf
            tables = (
                inputs,
                values[:, block],
                errors_of(block) if needs_errors else np.empty((0, 0)),
            )
            outcome = kernels().run_code(*code, *tables, self._rtol, march, 0)
            if outcome != _COMPLETE:
                self._rescue(outcome, with_errors, *tables)

        run_blocks(job, points.size, self._block, advance)
        return values, errors

    def _rescue(
        self,
        outcome: int,
        with_errors: bool,
        inputs: np.ndarray,
        values: np.ndarray,
        errors: np.ndarray,
    ) -> None:
        """Redo the values that the kernel marked: in double-doubles, then in any precision."""
        if not outcome:
            raise MemoryError
        program, arguments = self._program, inputs[: len(self._program.inputs)]
        if not len(errors):
            errors = np.where(values.imag == inf, -inf, 0)
        is_unresolved = errors < 0
        np.abs(errors, out=errors)
        if with_errors and self._rtol == inf:  # the caller sees which values have no bound
            is_unresolved &= ~np.isfinite(values)
        for i, is_bad in enumerate(~np.isfinite(arguments)):
            if is_bad.any():
                rows = [program.depends[node] >> i & 1 for node in program.outputs]
                is_unresolved[np.ix_(np.flatnonzero(rows), is_bad)] = False
        points = np.flatnonzero(is_unresolved.any(axis=0))

        def slowly(point: int) -> None:
            rows = np.flatnonzero(is_unresolved[:, point])
            self._redo(arguments[:, point], rows, values[:, point], errors[:, point])

        names = ["march_wide"] if self._marches else []
        if not len(points) or answered_without(names, len(points), lambda i: slowly(points[i])):
            return
        shape = len(values), len(points)
        better, better_errors = np.empty(shape, complex), np.empty(shape)
        tables = inputs[:, points], better, better_errors
        march = kernels().march_wide.address if names else 0
        if not kernels().run_code(*self._assembler.code(ALL_INPUTS), *tables, self._rtol, march, 1):
            raise MemoryError
        is_mended = is_unresolved[:, points] & (better_errors >= 0) & np.isfinite(better)
        if self._rtol == inf:
            is_mended &= better_errors <= _ACCURACY * abs(better)
        values[:, points] = np.where(is_mended, better, values[:, points])
        errors[:, points] = np.where(is_mended, better_errors, errors[:, points])
        is_unresolved[:, points] &= ~is_mended
        for point in np.flatnonzero(is_unresolved.any(axis=0)).tolist():
            slowly(point)

    def _redo(
        self, point: np.ndarray, rows: np.ndarray, values: np.ndarray, errors: np.ndarray
    ) -> None:
        """Compute these rows of one point in arbitrary precision, and store the nearest doubles."""
        nodes = [self._program.outputs[row] for row in rows]
        high, low, error = np.array(precise_values(self._program, nodes, point.tolist(), BITS)).T
        values[rows], errors[rows] = high, abs(low) + abs(error)

    def c_function(self) -> Any:
        from ...fast.c_function import c_function

        if not self._is_all_in_kernel:
            names = ", ".join(sorted(self._given.names()))
            raise UnsupportedError(f"cfunc cannot compute these functions without Python: {names}")
        sizes = len(self._program.inputs), len(self._program.outputs)
        return c_function(self._assembler.code(ALL_INPUTS), *sizes, self._rtol)
