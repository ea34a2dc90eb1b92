"""The arrays in which LANES points march together. The last axis of each is the lane."""

from typing import NamedTuple

import numpy as np

from .compiling import allocating_subroutine
from .lanes import LANES, new_vectors
from .path import MAX_RATIO, term_count, wide_term_count
from .trie import DEPTH, MOMENTS, SLOT

# After the real and the imaginary part, Workspace.values has these rows for each node,
ERROR, IS_REAL, IS_ALL_ZEROS = 2, 3, 4
# and Workspace.letters these for each letter. GAIN bounds the integral of |dv / (v - letter)|.
GAIN, SIDE, AT_CENTRE = 2, 3, 4
# Rows of Workspace.marked_points, and the first rows of Workspace.step, which are the anchor's.
HIGH_RE, HIGH_IM, LOW_RE, LOW_IM, HEIGHT = range(5)
CENTRE_RE, CENTRE_IM, UNIT_RE, UNIT_IM, SHIFT_RE, SHIFT_IM, TERMS, CROSSES = range(5, 13)
LOG_START_RE, LOG_START_IM, RENEWS_LOGS, IS_LAST = range(13, 17)
PER_Y_RE, PER_Y_IM, LOG_Y_RE, LOG_Y_IM = range(17, 21)
STEP_ROWS = 21


class Workspace(NamedTuple):
    """The arrays for integrating G functions along paths, with a point in each SIMD lane."""

    marked_points: np.ndarray
    step: np.ndarray  # as planned, in doubles
    geometry: np.ndarray  # the same rows in the working precision
    letters: np.ndarray  # the inverse of each in terms of v; then those of LANES letters in a row
    at_centre: np.ndarray  # per letter, the same in every lane that takes part in the step
    values: np.ndarray  # of each node, where the path has got to
    series: np.ndarray  # per slot
    degrees: np.ndarray  # per slot, the highest power of the logarithm
    is_complex: np.ndarray  # per slot
    errors: np.ndarray  # per slot, a polynomial in the share of the step that is behind
    reciprocals: np.ndarray
    weights: np.ndarray  # [k, n] is the integral over the step of v**(n - 1) * log(v)**k / k!
    moments: np.ndarray
    moments_known: np.ndarray  # per row of moments, for how many powers of the logarithm


@allocating_subroutine
def new_workspace(
    nodes: np.ndarray, letters: int, step: np.ndarray, geometry: np.ndarray
) -> tuple[Workspace, int]:
    """A workspace for the trie in the precision of `geometry`, and the trie's weight."""
    weight = slots = 1
    rows = packs = (letters + LANES - 1) // LANES
    for node in range(len(nodes)):
        weight = max(weight, nodes[node, DEPTH])
        slots = max(slots, nodes[node, SLOT] + 1)
        rows = max(rows, nodes[node, MOMENTS] + 1)
    terms, dtype = term_count(MAX_RATIO, weight), geometry.dtype
    size = 1 + (terms if geometry.itemsize == step.itemsize else wide_term_count(terms, weight))
    work = Workspace(
        new_vectors((letters + 2) * 5, step.dtype).reshape((letters + 2, 5, LANES)),
        step,
        geometry,
        new_vectors((letters + packs) * 5, dtype).reshape((letters + packs, 5, LANES)),
        np.empty(letters, np.int64),
        new_vectors(len(nodes) * 5, dtype).reshape((len(nodes), 5, LANES)),
        new_vectors(slots * weight * 2 * size, dtype).reshape((slots, weight, 2, size, LANES)),
        np.empty(slots, np.int64),
        np.empty(slots, np.int64),
        new_vectors(slots * (weight + 2), step.dtype).reshape((slots, weight + 2, LANES)),
        new_vectors(size, dtype).reshape((size, LANES)),
        new_vectors(weight * size, dtype).reshape((weight, size, LANES)),
        new_vectors(rows * weight * 2 * size, dtype).reshape((rows, weight, 2, size, LANES)),
        np.empty(rows, np.int64),
    )
    return work, weight
