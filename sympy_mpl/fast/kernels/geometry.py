"""Where the letters lie, seen from the centre of a step.

A plan is made in doubles, so its steps join only up to rounding. In double-doubles each step
starts exactly where the last one ended, and ends where the plan says; the last one ends at y.
"""

import math

import numpy as np

from . import workspace as w
from .compiling import inlined, subroutine
from .elementary import reciprocal_of, refined_log
from .lanes import Lanes, any_nonzero, load, load_high, store, where_positive, wide
from .path import ARRIVE, LEAVE, PASS
from .series import IM, RE, size_of, times
from .workspace import Workspace

# Rows of `position`, after those of the last anchor: where the path has got to from there.
_AT_RE, _AT_IM = w.CENTRE_RE, w.CENTRE_IM
_SMALLEST = 1e-250  # below this, with the ratios of a step, low parts would underflow


@subroutine
def locate_letters(work: Workspace) -> None:
    """Put into work.letters the conjugate of each letter's offset from the step's centre."""
    step = work.step
    for j in range(len(work.at_centre)):
        letter = work.marked_points[j]
        gap_re = load(letter, w.HIGH_RE) - load(step, w.HIGH_RE)
        gap_re = gap_re + (load(letter, w.LOW_RE) - load(step, w.LOW_RE))
        gap_im = load(letter, w.HIGH_IM) - load(step, w.HIGH_IM)
        gap_im = gap_im + (load(letter, w.LOW_IM) - load(step, w.LOW_IM))
        x = gap_re * load(step, w.PER_Y_RE) - gap_im * load(step, w.PER_Y_IM)
        store(work.letters, (j, RE), x - load(step, w.CENTRE_RE))
        store(work.letters, (j, IM), load(step, w.CENTRE_IM) - load(letter, w.HEIGHT))


@inlined
def _value(marked_point: np.ndarray) -> tuple[Lanes, Lanes]:
    re = wide(load(marked_point, w.HIGH_RE), load(marked_point, w.LOW_RE))
    return re, wide(load(marked_point, w.HIGH_IM), load(marked_point, w.LOW_IM))


@subroutine
def _from_anchor(work: Workspace, marked_point: np.ndarray) -> tuple[Lanes, Lanes]:
    """(marked_point - anchor) / y, where the step's anchor is the nearest of the letters, y and 0.

    The high parts and the low parts are each subtracted exactly.
    """
    re = wide(load_high(marked_point, w.HIGH_RE), 0.0) - load(work.step, w.HIGH_RE)
    re = re + (wide(load_high(marked_point, w.LOW_RE), 0.0) - load(work.step, w.LOW_RE))
    im = wide(load_high(marked_point, w.HIGH_IM), 0.0) - load(work.step, w.HIGH_IM)
    im = im + (wide(load_high(marked_point, w.LOW_IM), 0.0) - load(work.step, w.LOW_IM))
    return times(re, im, load(work.geometry, w.PER_Y_RE), load(work.geometry, w.PER_Y_IM))


@subroutine
def _refine(work: Workspace, row: int, re: Lanes, im: Lanes) -> None:
    """Store log(re + i im) in double-doubles in work.geometry, at `row` and the row after it.

    It is refined from the logarithm in doubles that work.step has there.
    """
    log_re, log_im = refined_log(re, im, load(work.step, row), load(work.step, row + 1))
    store(work.geometry, row, log_re)
    store(work.geometry, row + 1, log_im)


@subroutine
def start_wide(work: Workspace, position: np.ndarray) -> None:
    """Prepare an integration in double-doubles: store 1/y and log(y), and set `position` to 0."""
    y_re, y_im = _value(work.marked_points[len(work.at_centre)])
    per_y_re, per_y_im = reciprocal_of(y_re, y_im)
    store(work.geometry, w.PER_Y_RE, per_y_re)
    store(work.geometry, w.PER_Y_IM, per_y_im)
    # The gain of the logarithm in a LEAVE is log(unit / last unit), and at the origin log(y unit).
    store(work.geometry, w.UNIT_RE, per_y_re)
    store(work.geometry, w.UNIT_IM, per_y_im)
    _refine(work, np.int64(w.LOG_Y_RE), y_re, y_im)
    for row in range(_AT_IM + 1):
        store(position, row, 0.0)


@inlined
def _update(rows: np.ndarray, row: int, active: Lanes, value: Lanes) -> None:
    """Store the value in the lanes of a row that are active."""
    store(rows, row, where_positive(active, value, load(rows, row)))


@subroutine
def locate_letters_wide(work: Workspace, position: np.ndarray, kind: int) -> None:
    """Compute a step's centre, its length and the letters' offsets from it, in double-doubles.

    The offsets are stored as by `locate_letters`, and `position` moves to the end of the step.
    """
    step, geometry, count = work.step, work.geometry, len(work.at_centre)
    active = load(step, w.TERMS)
    y_re, y_im = _value(work.marked_points[count])
    start_re, start_im = _from_anchor(work, position)
    start_re, start_im = start_re + load(position, _AT_RE), start_im + load(position, _AT_IM)
    end_re, end_im = _from_anchor(work, work.marked_points[count])
    planned_re = load(step, w.CENTRE_RE) + load(step, w.UNIT_RE) * (kind != ARRIVE)
    planned_im = load(step, w.CENTRE_IM) - load(step, w.HEIGHT)
    planned_im = planned_im + load(step, w.UNIT_IM) * (kind != ARRIVE)
    end_re = where_positive(load(step, w.IS_LAST), end_re, planned_re)
    end_im = where_positive(load(step, w.IS_LAST), end_im, planned_im)

    centre_re = centre_im = wide(0.0, 0.0)
    unit_re, unit_im = start_re, start_im
    if kind == PASS:
        centre_re, centre_im = (start_re + end_re) * 0.5, (start_im + end_im) * 0.5
        unit_re, unit_im = end_re - centre_re, end_im - centre_im
    elif kind == LEAVE:
        unit_re, unit_im = end_re, end_im
        re, im = reciprocal_of(load(geometry, w.UNIT_RE), load(geometry, w.UNIT_IM))
        re, im = times(re, im, unit_re, unit_im)
        sign = 1.0 - 2.0 * load(step, w.CROSSES)  # there each letter adds its own i pi
        _refine(work, np.int64(w.SHIFT_RE), re * sign, im * sign)
        for row in range(w.SHIFT_RE, w.SHIFT_IM + 1):
            store(geometry, row, where_positive(active, load(geometry, row), 0.0))
    if any_nonzero(load(step, w.RENEWS_LOGS)):
        re, im = times(start_re, start_im, y_re, y_im)
        anchor_re, anchor_im = _value(step)
        _refine(work, np.int64(w.LOG_START_RE), re + anchor_re, im + anchor_im)

    length, y_size = size_of(unit_re, unit_im), size_of(y_re, y_im)
    too_small = _SMALLEST * (1.0 + 1.0 / y_size) - length
    spoiled = where_positive(
        too_small, math.nan, where_positive(_SMALLEST * y_size - 1.0, math.nan, 0.0)
    )
    _update(geometry, np.int64(w.UNIT_RE), active, unit_re + spoiled)
    _update(geometry, np.int64(w.UNIT_IM), active, unit_im)
    _update(position, np.int64(_AT_RE), active, end_re)
    _update(position, np.int64(_AT_IM), active, end_im)
    for row in range(w.HEIGHT):
        _update(position, row, active, wide(load(step, row), 0.0))
    for j in range(count):
        re, im = _from_anchor(work, work.marked_points[j])
        store(work.letters, (j, RE), re - centre_re)
        store(work.letters, (j, IM), centre_im - im)
