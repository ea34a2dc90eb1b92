"""The general kernel: every word of a trie at many points, by marching series along the path.

Each point gets its own plan. Points with like plans then share the lanes of a vector.
"""

import numpy as np
from numba import types

from .batch import PLAN, plan_points, sorted_by
from .compiling import allocating_subroutine, kernel
from .lanes import LANES, WIDE, new_vectors
from .marked_points import MARKED_POINT
from .path import STEP
from .results import deliver, deliver_unmarched, finish
from .together import march_together
from .trie import DEPTH, LETTER, SIGN
from .workspace import STEP_ROWS, new_workspace

NO_LOWS, NO_ERRORS = np.empty((0, 0), np.complex128), np.empty((0, 0))
COMPLETE, NEEDS_PRECISION = 1, 2
MARCH = types.int64(types.int64[:, ::1], *[types.complex128[:, :]] * 4, types.float64[:, :])

_BATCH = 1024  # points: enough for like plans to fill the lanes, and their plans stay in the cache


@kernel(MARCH)
def march(
    trie: np.ndarray,
    high: np.ndarray,
    low: np.ndarray,
    values: np.ndarray,
    lows: np.ndarray,
    errors: np.ndarray,
) -> int:
    """Evaluate the G functions of a trie of words in doubles, into rows of `values` and `errors`.

    `errors` may have no rows. `high` has a row for each letter and a last one for y, and a column
    for each point. `low` has no rows, or what rounding to `high` left over. The result is
    NEEDS_PRECISION if UNRESOLVED stands for a value that needs more precision, and else COMPLETE.

    An error is negated where the value is known to be real. Elsewhere an imaginary part of 0 may
    be rounding, and must not pick the side of a later cut.
    """
    step = new_vectors(np.int64(STEP_ROWS), errors.dtype).reshape((STEP_ROWS, LANES))
    return _march(trie, high, low, values, lows[:0], errors, step, step, None)


@kernel(MARCH, "double-doubles")
def march_wide(
    trie: np.ndarray,
    high: np.ndarray,
    low: np.ndarray,
    values: np.ndarray,
    lows: np.ndarray,
    errors: np.ndarray,
) -> int:
    """As `march`, in double-doubles. `lows` gets the low parts, unless it has no rows."""
    step = new_vectors(np.int64(STEP_ROWS), errors.dtype).reshape((STEP_ROWS, LANES))
    rows = new_vectors(np.int64(2 * STEP_ROWS), WIDE).reshape((2, STEP_ROWS, LANES))
    return _march(trie, high, low, values, lows, errors, step, rows[0], rows[1])


@allocating_subroutine
def _march(
    trie: np.ndarray,
    high: np.ndarray,
    low: np.ndarray,
    values: np.ndarray,
    lows: np.ndarray,
    errors: np.ndarray,
    step: np.ndarray,
    geometry: np.ndarray,
    position: np.ndarray | None,
) -> int:
    """The body of `march` and `march_wide`, in the precision of `geometry`."""
    end, count, first_output = trie[0, 2] - 1, high.shape[1], 1 + trie[0, 0]
    first_letter = first_output + trie[0, 1]
    nodes, outputs = trie[1:first_output], trie[first_output:first_letter]
    signs = trie[first_letter : first_letter + end, SIGN]
    work, weight = new_workspace(nodes, end, step, geometry)
    batch = min(count, _BATCH)
    marked_points = np.empty((batch, end + 2), MARKED_POINT)
    plans = np.empty(batch, PLAN)
    steps = np.empty(16 * batch + 16, STEP)
    keys = np.empty(batch, np.int64)
    is_last_letter = np.empty(end, np.int64)
    for j in range(end):
        is_last_letter[j] = 0
    for node in range(1, len(nodes)):
        is_last_letter[nodes[node, LETTER]] |= nodes[node, DEPTH] == 1
    always_logs, is_unresolved = geometry.itemsize > step.itemsize, False

    for start in range(0, count, _BATCH):
        batch = min(_BATCH, count - start)
        while not plan_points(
            high, low, start, signs, is_last_letter, always_logs, weight, marked_points, plans,
            steps, keys[:batch],
        ):  # fmt: skip
            steps = np.empty(2 * len(steps), STEP)
        order, skipped = sorted_by(keys[:batch]), 0
        while skipped < batch and keys[order[skipped]] == 0:
            own, column = marked_points[order[skipped]], start + order[skipped]
            is_unresolved |= deliver_unmarched(nodes, outputs, own, column, values, lows, errors)
            skipped += 1
        for first in range(skipped, batch, LANES):
            group = order[first : first + LANES]
            march_together(work, nodes, marked_points, plans, steps, group, weight, position)
            is_unresolved |= finish(work, nodes, outputs, weight, marked_points, plans, group)
            deliver(work.values, outputs, group, start, values, lows, errors)
    return NEEDS_PRECISION if is_unresolved else COMPLETE
