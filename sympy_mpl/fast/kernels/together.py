"""Marching up to LANES points at once, each by its own plan."""

import numpy as np

from . import workspace as w
from .compiling import inlined, subroutine
from .geometry import locate_letters, locate_letters_wide, start_wide
from .lanes import LANES, load_lane, store, store_lane
from .marked_points import coincide
from .path import PASS, wide_term_count
from .step import start_at_origin, take_step
from .workspace import SIDE, Workspace


@inlined
def _seat(work: Workspace, lane: int, marked_points: np.ndarray, plan: np.void) -> None:
    """Copy the letters, y, 1/y and log(y) of one point into a SIMD lane of the workspace."""
    for j in range(len(marked_points)):
        marked_point = marked_points[j]
        work.marked_points[j, w.HIGH_RE, lane], work.marked_points[j, w.HIGH_IM, lane] = (
            marked_point.high.real,
            marked_point.high.imag,
        )
        work.marked_points[j, w.LOW_RE, lane], work.marked_points[j, w.LOW_IM, lane] = (
            marked_point.low.real,
            marked_point.low.imag,
        )
        work.marked_points[j, w.HEIGHT, lane] = marked_point.height
    for j in range(len(work.at_centre)):
        store_lane(work.letters, (j, SIDE), lane, marked_points[j].side)
    per_y, log_y = plan["per_y"], plan["log_y"]
    work.step[w.PER_Y_RE, lane], work.step[w.PER_Y_IM, lane] = per_y.real, per_y.imag
    work.step[w.LOG_Y_RE, lane], work.step[w.LOG_Y_IM, lane] = log_y.real, log_y.imag


@inlined
def _enter(work: Workspace, lane: int, step: np.void, terms: int, is_last: bool) -> None:
    """Copy the next step of a point's integration path into its SIMD lane of the workspace."""
    rows = work.step
    for row in range(w.HEIGHT + 1):
        rows[row, lane] = work.marked_points[step["anchor"], row, lane]
    rows[w.CENTRE_RE, lane], rows[w.CENTRE_IM, lane] = step["centre"].real, step["centre"].imag
    rows[w.UNIT_RE, lane], rows[w.UNIT_IM, lane] = step["unit"].real, step["unit"].imag
    rows[w.SHIFT_RE, lane], rows[w.SHIFT_IM, lane] = step["shift"].real, step["shift"].imag
    rows[w.TERMS, lane], rows[w.CROSSES, lane] = terms, step["crosses"]
    log = step["log_start"]
    rows[w.LOG_START_RE, lane], rows[w.LOG_START_IM, lane] = log.real, log.imag
    rows[w.RENEWS_LOGS, lane], rows[w.IS_LAST, lane] = log == log, is_last


@subroutine
def march_together(
    work: Workspace,
    nodes: np.ndarray,
    marked_points: np.ndarray,
    plans: np.ndarray,
    steps: np.ndarray,
    group: np.ndarray,
    weight: int,
    position: np.ndarray | None,
) -> None:
    """Integrate the G functions of a trie along the paths of a group of points, one in each lane.

    Points whose next steps are alike take them at once.

    `position` is room for `locate_letters_wide`, and None in doubles.
    """
    for lane in range(LANES):
        point = group[min(lane, len(group) - 1)]
        _seat(work, lane, marked_points[point], plans[point])
    start_at_origin(work, nodes)
    if position is not None:
        start_wide(work, position)
    letters = len(work.at_centre)
    # A lone point has the lanes to itself, and uses them for the leaves of different letters.
    is_packed = len(group) == 1 and len(nodes) > 4 * weight
    while True:
        # Points wait at a letter until no other is still on its way there.
        leader = kind = np.int64(-1)
        for point in group:
            plan = plans[point]
            if plan.next < plan.stop and (leader < 0 or steps[plan.next].kind < kind):
                leader, kind = point, steps[plan.next].kind
        if leader < 0:
            return
        anchor = steps[plans[leader].next].anchor
        for j in range(letters):
            work.at_centre[j] = kind != PASS and coincide(marked_points[leader], j, anchor)
        for row in range(w.PER_Y_RE):
            store(work.step, row, 0.0)
        terms = np.int64(0)
        for lane, point in enumerate(group):
            if plans[point].next == plans[point].stop:
                continue
            step = steps[plans[point].next]
            joins = step.kind == kind
            if joins and kind != PASS:
                for j in range(letters):
                    joins &= coincide(marked_points[point], j, step.anchor) == work.at_centre[j]
            if joins:
                own = step.terms if position is None else wide_term_count(step.terms, weight)
                plans[point].next += 1
                _enter(work, lane, step, own, plans[point].next == plans[point].stop)
                terms = max(terms, own)
        if is_packed:
            for row in range(w.PER_Y_RE):
                store(work.step, row, load_lane(work.step, row, 0))
        if position is None:
            locate_letters(work)
        else:
            locate_letters_wide(work, position, kind)
        take_step(work, nodes, kind, terms, is_packed)
