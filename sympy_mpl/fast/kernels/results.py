"""From the values at the end of a march to the rows of the output."""

import math

import numpy as np

from . import workspace as w
from .compiling import inlined, subroutine
from .lanes import LANES, absolute, load, load_high, load_lane, store, store_lane, where_positive
from .marked_points import along, coincide, is_finite
from .series import IM, RE
from .step import set_powers_of_log
from .trie import DEPTH, FACTOR, LETTER, NODE, PARENT, ROW
from .workspace import ERROR, IS_ALL_ZEROS, IS_REAL, Workspace

# Up to this weight and this many steps, digits are lost only near a zero of the function.
_SAFE_WEIGHT, _SAFE_STEPS = 6, 16
_LARGEST_LOSS = 8e-12  # of the estimate, which is some ten times the error
# In place of a value that needs more precision.
UNRESOLVED = complex(math.nan, math.inf)
# Once the march is over, the first rows of Workspace.letters hold these flags instead.
_IS_ONE, _IS_END, _IS_ASIDE = range(3)


@inlined
def _flag_letters(work: Workspace, lane: int, marked_points: np.ndarray, per_y: complex) -> None:
    """Mark in one lane the letters that are 1, the end point, or real but off the path."""
    end = len(marked_points) - 2
    for j in range(end):
        flags = work.letters[j]
        letter = marked_points[j]
        is_one = letter.high == 1 and letter.low == 0 and letter.height == 0
        on_path = (
            along(marked_points, j, end + 1, per_y) > 0 and along(marked_points, end, j, per_y) > 0
        )
        store_lane(flags, _IS_ONE, lane, is_one)
        store_lane(flags, _IS_END, lane, coincide(marked_points, j, end))
        store_lane(flags, _IS_ASIDE, lane, letter.height == 0 and not on_path)


@inlined
def _apply_exact_facts(work: Workspace, nodes: np.ndarray) -> None:
    """Correct the G functions that are known to be powers of log(y), real or divergent."""
    values = work.values
    set_powers_of_log(work, nodes, w.LOG_Y_RE, True)
    log_im = load(work.step, w.LOG_Y_IM)
    store(values, (0, IS_REAL), 1.0)
    for node in range(1, len(nodes)):
        parent, depth, flags = (
            nodes[node, PARENT],
            nodes[node, DEPTH],
            work.letters[nodes[node, LETTER]],
        )
        follows_zeros = load_high(values, (parent, IS_ALL_ZEROS))
        # A power of log(t) vanishes at t = 1, and takes away the pole of a letter there.
        cancels_pole = follows_zeros * load_high(flags, _IS_ONE) * (depth > 1)
        all_zeros = load_high(values, (node, IS_ALL_ZEROS))
        is_real = load_high(values, (parent, IS_REAL)) * (
            load_high(flags, _IS_ASIDE) + cancels_pole
        )
        is_real = where_positive(all_zeros * absolute(log_im), 0.0, is_real)
        re, im = load(values, (node, RE)), load(values, (node, IM))
        store(
            values,
            (node, RE),
            where_positive(load_high(flags, _IS_END) - cancels_pole, math.nan, re),
        )
        store(values, (node, IM), where_positive(is_real, 0.0, im))
        store(values, (node, ERROR), load_high(values, (node, ERROR)) + 1e-320)
        store(values, (node, IS_REAL), is_real)


@subroutine
def _mark_losses(found: np.ndarray, outputs: np.ndarray, lane: int) -> bool:
    """Replace by UNRESOLVED each output that may have lost too many digits; True if any."""
    is_unresolved = False
    for i in range(len(outputs)):
        node = outputs[i, NODE]
        size = abs(load_lane(found, (node, RE), lane)) + abs(load_lane(found, (node, IM), lane))
        if (
            load_lane(found, (node, ERROR), lane) > _LARGEST_LOSS * size + 1e-300
            or size == math.inf
        ):
            store_lane(found, (node, RE), lane, UNRESOLVED.real)
            store_lane(found, (node, IM), lane, UNRESOLVED.imag)
            is_unresolved = True
    return is_unresolved


@subroutine
def finish(
    work: Workspace,
    nodes: np.ndarray,
    outputs: np.ndarray,
    weight: int,
    marked_points: np.ndarray,
    plans: np.ndarray,
    group: np.ndarray,
) -> bool:
    """Correct and check the G functions of a group of points, at the end of their paths.

    Returns whether one of them needs more precision.
    """
    is_unresolved = False
    for lane, point in enumerate(group):
        _flag_letters(work, lane, marked_points[point], plans[point].per_y)
    _apply_exact_facts(work, nodes)
    for lane, point in enumerate(group):
        if weight > _SAFE_WEIGHT or plans[point].stop - plans[point].start > _SAFE_STEPS:
            is_unresolved |= _mark_losses(work.values, outputs, lane)
    return is_unresolved


@subroutine
def deliver(
    found: np.ndarray,
    outputs: np.ndarray,
    group: np.ndarray,
    start: int,
    values: np.ndarray,
    lows: np.ndarray,
    errors: np.ndarray,
) -> None:
    """Copy the outputs of a group of points from the workspace to their columns."""
    for i in range(len(outputs)):
        node, row, factor = outputs[i, NODE], outputs[i, ROW], float(outputs[i, FACTOR])
        for lane in range(len(group)):
            column = np.uintp(start + group[lane])
            re, im = load_lane(found, (node, RE), lane), load_lane(found, (node, IM), lane)
            # Adding 0 turns -0 into 0, which a later log or sqrt would take for a side.
            values[row, column] = complex(factor * re + 0.0, factor * im + 0.0)
            if len(lows):
                re = load_lane(found, (node, RE), LANES + lane)
                im = load_lane(found, (node, IM), LANES + lane)
                lows[row, column] = complex(factor * re, factor * im)
            if len(errors):
                sign = -1.0 if load_lane(found, (node, IS_REAL), lane) > 0 else 1.0
                errors[row, column] = sign * load_lane(found, (node, ERROR), lane)


@subroutine
def _value_at_origin(nodes: np.ndarray, node: int, marked_points: np.ndarray) -> float:
    """The value of a node's word at y = 0: nan if it diverges or a letter is not finite, else 0."""
    all_zeros = True
    while node > 0:
        letter = marked_points[nodes[node, LETTER]].high
        if not is_finite(letter):
            return math.nan
        all_zeros &= letter == 0
        node = nodes[node, PARENT]
    return math.nan if all_zeros else 0.0


@subroutine
def deliver_unmarched(
    nodes: np.ndarray,
    outputs: np.ndarray,
    marked_points: np.ndarray,
    column: int,
    values: np.ndarray,
    lows: np.ndarray,
    errors: np.ndarray,
) -> bool:
    """Write the outputs of a point whose path has no steps; True if they need more precision.

    They do unless y is 0 or not finite.
    """
    y = marked_points[len(marked_points) - 2].high
    is_unresolved = y != 0 and is_finite(y)
    for output in outputs:
        value = _value_at_origin(nodes, output[NODE], marked_points) if y == 0 else math.nan
        values[output[ROW], column] = UNRESOLVED if is_unresolved else value
        if len(lows):
            lows[output[ROW], column] = 0.0
        if len(errors):
            errors[output[ROW], column] = value
    return is_unresolved
