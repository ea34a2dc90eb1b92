"""The kernel that runs a whole program: its letters, its tries and the arithmetic around them."""

import math

import numpy as np
from numba import types

from . import instructions as op
from .bounded import UNIT
from .compiling import caller, kernel, subroutine
from .conditioning import HIGH, LOW, screen
from .lanes import LANES, WIDE, load, new_vectors, store
from .marching import COMPLETE, MARCH, NEEDS_PRECISION
from .marked_points import is_finite
from .registers import Memory, execute
from .results import UNRESOLVED
from .step import ROUNDING, WIDE_ROUNDING
from .trie import ROW

RUN_CODE = types.int64(
    *(types.int32[:, ::1], types.complex128[:, ::1], types.int64[:, ::1]),
    *(types.complex128[:, :], types.complex128[:, :], types.float64[:, :]),
    *(types.float64, types.intp, types.int64),
)
_march_at = caller(MARCH)
# A batch is long enough to sort like points together, and its tables take some megabytes.
_SHORTEST, _LONGEST, _ENTRIES = 64, 1024, 1 << 20


@kernel(RUN_CODE)
def run_code(
    code: np.ndarray,
    constants: np.ndarray,
    tries: np.ndarray,
    inputs: np.ndarray,
    values: np.ndarray,
    errors: np.ndarray,
    rtol: float,
    march: int,
    is_wide: int,
) -> int:
    """Run a program on each column of `inputs`, and fill in that column of `values` and `errors`.

    `march` is the address of `march` or, if `is_wide`, of `march_wide`. A value needs more
    precision if it misses `rtol`, which may be inf, has no bound, or is not finite only for want of
    precision.
    Its error is then negated; or if `errors` has no rows, its imaginary part is that of UNRESOLVED.
    Returns NEEDS_PRECISION if there is such a value, else COMPLETE, or 0 for want of memory.
    """
    count, registers = inputs.shape[1], np.int64(code[0, op.REGISTERS])
    rows, marked_points = code[0, op.FUNCTIONS], code[0, op.MARKED_POINTS]
    batch = min(count, max(_SHORTEST, min(_LONGEST, _ENTRIES // (1 + rows + 3 * marked_points))))
    memory = Memory(
        new_vectors(2 * registers, WIDE).reshape((registers, 2, LANES)),
        new_vectors(2 * registers, errors.dtype).reshape((registers, 2, LANES)),
        constants,
        np.empty((batch, 3, marked_points), np.complex128),
        np.empty((batch, rows), np.complex128),
        np.empty((batch * is_wide, rows), np.complex128),
        np.empty((batch, rows), np.float64),
    )
    # For each point, whether a value that is not finite may be so only for want of precision.
    flags, room = np.empty((batch // LANES + 2, LANES)), np.empty((2, marked_points))
    shares, rounding = np.empty(batch, np.float64), WIDE_ROUNDING if is_wide else ROUNDING
    is_unresolved = False

    for start in range(0, count, max(batch, 1)):
        for vector in range(len(flags) - (start > 0)):
            store(flags, vector, 0.0)
        for i in range(1, 1 + code[0, op.STAGES]):
            stage = code[i]
            if stage[op.IS_LOOP_INVARIANT] and start:
                continue
            size = 1 if stage[op.IS_LOOP_INVARIANT] else min(batch, count - start)
            # A loop-invariant stage has the last row to itself.
            own_flags = flags[len(flags) - 1 :] if stage[op.IS_LOOP_INVARIANT] else flags
            if stage[op.FIRST_MARKED_POINT] < 0:
                instructions = code[stage[op.START] : stage[op.STOP]]
                for first in range(0, size, LANES):
                    uncertain = load(own_flags, first // LANES) + flags[-1, 0]
                    uncertain, has_unresolved = execute(
                        instructions, memory, first, min(LANES, size - first),
                        uncertain, inputs[:, start:], values[:, start:],
                        errors[:, start:], rtol, is_wide != 0,
                    )  # fmt: skip
                    store(own_flags, first // LANES, uncertain)
                    is_unresolved |= has_unresolved
            else:
                trie = tries[stage[op.START] : stage[op.STOP]]
                letters, first = trie[len(trie) - trie[0, 2] :], stage[op.FIRST_MARKED_POINT]
                own = memory.marked_points[:size, :, first : first + len(letters)]
                has_inaccurate = False
                for point in range(size):
                    shares[point], is_inaccurate = screen(own[point], letters, room)
                    own_flags[point // LANES, point % LANES] += is_inaccurate
                    has_inaccurate |= is_inaccurate
                found, lows = memory.functions.T, memory.function_lows.T[: rows * is_wide]
                found_errors = memory.function_errors.T
                if stage[op.IS_DIRECT]:
                    found, lows, found_errors = values[:, start:], lows[:0], errors[:, start:]
                outcome = _march_at(
                    march, (trie, own[:, HIGH].T, own[:, LOW].T, found, lows, found_errors)
                )
                if not outcome:
                    return 0
                outputs = trie[1 + trie[0, 0] : len(trie) - len(letters)]
                _widen_errors(outputs, shares[:size], rounding, found_errors)
                if stage[op.IS_DIRECT]:
                    if len(errors) or outcome == NEEDS_PRECISION or has_inaccurate:
                        is_unresolved |= _mark(
                            outputs, size, own_flags, rtol, is_wide, found, found_errors
                        )
                    if stage[op.IS_LOOP_INVARIANT]:
                        _repeat(outputs, values, errors)
    return NEEDS_PRECISION if is_unresolved else COMPLETE


@subroutine
def _widen_errors(
    outputs: np.ndarray, shares: np.ndarray, rounding: float, errors: np.ndarray
) -> None:
    """Enlarge the error estimates of G functions to allow for the errors of their letters.

    `shares` has the letters' relative error at each point. The estimates so far count a change by
    `rounding` in every integration.
    """
    for point in range(len(shares) * (len(errors) > 0)):
        if shares[point] > rounding / 1024:  # less would change the errors by under 0.1%
            for i in range(len(outputs)):
                errors[outputs[i, ROW], point] *= 1 + shares[point] / rounding


@subroutine
def _mark(
    outputs: np.ndarray,
    size: int,
    flags: np.ndarray,
    rtol: float,
    is_wide: int,
    values: np.ndarray,
    errors: np.ndarray,
) -> bool:
    """Mark the G functions that need more precision, among those written straight to the output.

    The marks are those of the instruction OUTPUT. Returns whether there is any.
    """
    is_any = False
    for i in range(len(outputs)):
        row = outputs[i, ROW]
        for point in range(size):
            z = values[row, point]
            error = abs(errors[row, point]) if len(errors) else 0.0
            if is_finite(z):
                error = error if error == error else math.inf
                is_unresolved = error > rtol * max(abs(z.real), abs(z.imag))
                error += is_wide * UNIT * (abs(z.real) + abs(z.imag))
            else:
                is_unresolved = (
                    z.imag == UNRESOLVED.imag or flags[point // LANES, point % LANES] > 0
                )
                is_unresolved, error = is_unresolved or rtol < math.inf, math.inf
            is_any |= is_unresolved
            if len(errors):
                errors[row, point] = -error if is_unresolved else error
            elif is_unresolved:
                values[row, point] = UNRESOLVED
    return is_any


@subroutine
def _repeat(outputs: np.ndarray, values: np.ndarray, errors: np.ndarray) -> None:
    """Copy the first column of the outputs to all other columns."""
    for i in range(len(outputs)):
        row = outputs[i, ROW]
        for point in range(1, values.shape[1]):
            values[row, point] = values[row, 0]
            if len(errors):
                errors[row, point] = errors[row, 0]
