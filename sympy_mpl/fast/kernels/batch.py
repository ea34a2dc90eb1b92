"""Planning the paths of a batch of points, and sorting those with like plans together."""

import math

import numpy as np

from .compiling import allocating_subroutine, subroutine
from .marked_points import is_finite, principal_log, set_heights
from .path import NO_ROOM, OUT_OF_RANGE, PASS, plan_path

PLAN = np.dtype(
    [
        ("start", np.int64),  # the point's steps are steps[start:stop]; none if it is not marched
        ("next", np.int64),
        ("stop", np.int64),
        ("per_y", np.complex128),
        ("log_y", np.complex128),
    ]
)


@subroutine
def plan_points(
    high: np.ndarray,
    low: np.ndarray,
    first: int,
    signs: np.ndarray,
    is_last_letter: np.ndarray,
    always_logs: bool,
    weight: int,
    marked_points: np.ndarray,
    plans: np.ndarray,
    steps: np.ndarray,
    keys: np.ndarray,
) -> bool:
    """Cut the integration paths of len(keys) points into steps; False if `steps` is full.

    The points are the columns of `high` and `low` from `first` on.

    Fills in `marked_points`, `plans`, `steps`, and a key by which to sort each point.
    """
    end, used = len(signs), np.int64(0)
    for point in range(len(keys)):
        own, plan, needs_log = marked_points[point], plans[point], always_logs
        for j in range(end + 1):
            own[j].high = high[j, first + point]
            own[j].low = low[j, first + point] if len(low) else 0j
            needs_log |= j < end and is_last_letter[j] != 0 and own[j].high == 0
        own[end + 1].high = own[end + 1].low = 0j
        y, stop = own[end].high, OUT_OF_RANGE
        if is_finite(y) and set_heights(own, signs):
            plan.per_y = complex(1 / y.real) if y.imag == 0 else 1 / y
            plan.log_y = principal_log(y, own[end].low) if needs_log else complex(math.nan)
            stop = plan_path(own, plan.per_y, plan.log_y, weight, steps, used)
        if stop == NO_ROOM:
            return False
        plan.start, plan.next, plan.stop = used, used, max(stop, used)
        keys[point] = _likeness(steps, used, stop) if stop > used else 0
        used = plan.stop
    return True


@subroutine
def _likeness(steps: np.ndarray, start: int, stop: int) -> int:
    """A sort key for the path steps[start:stop], which brings points with similar paths together.

    It sorts by the letters visited, then by the number of steps, then by that of series terms.
    """
    visits = terms = 0
    for i in range(start + 1, stop):
        if steps[i].kind != PASS:
            # A hash in 16 bits: 65521 is the largest prime that fits.
            visits = (visits * 31 + steps[i].anchor + 1) % 65521
        terms += steps[i].terms
    work = min(stop - start, 255) << 8 | min(
        (terms + steps[start].terms) // (2 * (stop - start)), 255
    )
    return visits << 16 | work


@allocating_subroutine
def sorted_by(keys: np.ndarray) -> np.ndarray:
    """The indices that sort an array of non-negative keys, by radix sort."""
    order, other = np.empty(len(keys), np.int64), np.empty(len(keys), np.int64)
    starts, all_bits = np.empty(257, np.int64), 0
    for i in range(len(keys)):
        order[i] = i
        all_bits |= keys[i]
    shift = 0
    while all_bits >> shift and len(keys) > 1:
        for digit in range(257):
            starts[digit] = 0
        for key in keys:
            starts[((key >> shift) & 255) + 1] += 1
        for digit in range(256):
            starts[digit + 1] += starts[digit]
        for point in order:
            digit = (keys[point] >> shift) & 255
            other[starts[digit]] = point
            starts[digit] += 1
        order, other, shift = other, order, shift + 8
    return order
