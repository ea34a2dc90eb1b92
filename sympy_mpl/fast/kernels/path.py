"""Cutting the path of one point into steps, each covered by one power series.

A position is held as an offset from the nearest marked point, its anchor.
"""

import math

import numpy as np

from .compiling import inlined, subroutine
from .marked_points import along, coincide, length

# The series variable v runs from -1 to 1 in a PASS, whose centre is no letter; from 1 to 0 in an
# ARRIVE at a letter; and from 0 to 1 in a LEAVE from a letter or from the origin.
PASS, ARRIVE, LEAVE = range(3)

STEP = np.dtype(
    [
        ("kind", np.int32),
        ("anchor", np.int32),
        ("terms", np.int32),
        ("crosses", np.int32),  # the centre is on the path: each letter there picks its own side
        ("centre", np.complex128),  # from the foot of the anchor on the path's line
        ("unit", np.complex128),  # t - centre at v = 1
        ("shift", np.complex128),  # in a LEAVE, the gain of log(t - centre) since the ARRIVE
        ("log_start", np.complex128),  # log(y t) where the step starts, or nan
    ]
)

NO_ROOM, OUT_OF_RANGE = -1, -2
MAX_RATIO = 0.6  # above _REACH * _STRETCH, and so above the ratio of any series
_REACH = 0.5  # the share of its radius of convergence that a series covers
_STRETCH = 1.1  # a last step may be this much longer, rather than leave a sliver
_SHORTEST = 1e-300  # a shorter step would lose digits to underflow
_FEW_LOGARITHMS = 6  # past this weight, going round a letter is more accurate than visiting it


@subroutine
def term_count(ratio: float, weight: int) -> int:
    """The even number of terms at which a series with this ratio is accurate in doubles.

    Term n is about ratio**n log(n)**(weight - 1) / n, where 2**-53 n is about exp(-33) and log(n)
    about exp(1.4). A series about 0 may start as late as the term `weight`.
    """
    count = (33.0 + 1.4 * (weight - 1)) / -math.log(max(ratio, 1e-300)) + weight
    return (int(count) + 2) & ~1


@inlined
def wide_term_count(terms: int, weight: int) -> int:
    """The number of series terms that double-doubles need, where doubles need `terms`.

    They need a further factor of 2**-53, which is exp(-36.8).
    """
    return (terms + int((terms - weight) * 36.8 / (33.0 + 1.4 * (weight - 1))) + 2) & ~1


@inlined
def _write(
    step: np.void, kind: int, anchor: int, centre: complex, unit: complex, terms: int
) -> None:
    step["kind"], step["anchor"], step["terms"], step["crosses"] = kind, anchor, terms, 0
    step["centre"], step["unit"], step["shift"] = centre, unit, 0j
    step["log_start"] = math.nan


@subroutine
def _clearance(marked_points: np.ndarray, anchor: int, centre: complex, per_y: complex) -> float:
    """The distance from a centre to the nearest letter that is not at it."""
    nearest = math.inf
    for j in range(len(marked_points) - 2):
        distance = length(
            along(marked_points, j, anchor, per_y) - centre.real,
            marked_points[j].height - centre.imag,
        )
        if distance < nearest and (distance > 0 or not coincide(marked_points, j, anchor)):
            nearest = distance
    return nearest


@subroutine
def _visit(
    marked_points: np.ndarray,
    letter: int,
    ahead: float,
    per_y: complex,
    weight: int,
    steps: np.ndarray,
) -> tuple[int, float]:
    """Write the steps of the path that arrive at a letter and leave it, if one series reaches it.

    Returns their number, and the offset from the letter at which they end: inf at the end point.
    """
    end, height = len(marked_points) - 2, marked_points[letter].height
    centre, distance = complex(0.0, height), length(ahead, height)
    clearance = _clearance(marked_points, letter, centre, per_y)
    if distance > _reach(weight) * clearance:
        return 0, 0.0
    terms = term_count(distance / clearance, weight)
    _write(steps[0], ARRIVE, letter, centre, complex(-ahead, -height), terms)
    if coincide(marked_points, letter, end):
        return 1, math.inf
    radius, offset = _REACH * clearance, along(marked_points, end, letter, per_y)
    is_last = length(offset, height) <= _STRETCH * radius
    if not is_last:
        offset = radius * math.sqrt(1 - (height / radius) ** 2)
    radius = length(offset, height)
    if radius < _SHORTEST:
        return OUT_OF_RANGE, 0.0
    terms = term_count(radius / clearance, weight)
    _write(steps[1], LEAVE, letter, centre, complex(offset, -height), terms)
    turn = math.atan2(-height, offset) - math.atan2(-height, -ahead) if height != 0 else 0.0
    steps[1].crosses = height == 0 and offset > 0
    steps[1].shift = complex(math.log(radius / distance), turn)
    return 2, math.inf if is_last else offset


@subroutine
def _go_round(
    marked_points: np.ndarray,
    letter: int,
    radius: float,
    per_y: complex,
    weight: int,
    steps: np.ndarray,
) -> tuple[int, float]:
    """Write steps on a half circle round a letter and its close neighbours, if all are on one side.

    Between the letters of a cluster the functions grow as powers of the logarithm of its size,
    which then cancel. Returns as `_visit` does.
    """
    end, side, members = len(marked_points) - 2, marked_points[letter].side, 0
    if along(marked_points, end, letter, per_y) < 1.5 * radius:
        return 0, 0.0
    for j in range(end):
        distance = length(along(marked_points, j, letter, per_y), marked_points[j].height)
        if distance < 2 * radius:
            if distance > radius / 7 or marked_points[j].side != side:
                return 0, 0.0
            members += not coincide(marked_points, j, letter)
    if members == 0 and weight <= _FEW_LOGARITHMS:
        return 0, 0.0
    chords, start = _chords(weight), complex(-radius)
    half_angle = math.pi / (2 * chords)
    terms = term_count(math.sin(half_angle) / (math.cos(half_angle) - 1 / 7), weight)
    for i in range(chords):
        angle = 2 * half_angle * (chords - 1 - i)
        stop = complex(radius * math.cos(angle), -side * radius * math.sin(angle))
        _write(steps[i], PASS, letter, (start + stop) * 0.5, (stop - start) * 0.5, terms)
        start = stop
    return chords, radius


@inlined
def _log_at(t: float, per_y: complex, log_y: complex) -> complex:
    """log(y t) at the position t > 0 on the path."""
    return complex(math.log(t / length(per_y.real, per_y.imag)), log_y.imag)


@inlined
def _reach(weight: int) -> float:
    """The share of its radius of convergence that a series may cover at this weight.

    Matching a series anywhere but at its centre loses up to (1 + 2 reach)**weight.
    """
    return min(_REACH, 2.0 / weight)


@inlined
def _chords(weight: int) -> int:
    """The number of straight steps in a half circle on which the path goes round a letter."""
    return max(5, weight)


@subroutine
def plan_path(
    marked_points: np.ndarray,
    per_y: complex,
    log_y: complex,
    weight: int,
    steps: np.ndarray,
    used: int,
) -> int:
    """Cut the integration path of one point into steps, and write them from steps[used] on.

    Returns the new count, NO_ROOM or OUT_OF_RANGE. `log_y` is nan where no word ends in a zero.
    """
    end, origin, reach = len(marked_points) - 2, len(marked_points) - 1, _reach(weight)
    if used == len(steps):
        return NO_ROOM
    # A series about 0 keeps the digits of a value that starts as t**weight. A short word without
    # a zero loses too little to be worth that extra step.
    starts_at_centre, offset = weight > 2, 0.0
    for j in range(end):
        starts_at_centre |= marked_points[j].high == 0
    if starts_at_centre:
        clearance = _clearance(marked_points, origin, 0j, per_y)
        offset = 1.0 if _REACH * _STRETCH * clearance >= 1 else _REACH * clearance
        _write(
            steps[used], LEAVE, origin, 0j, complex(offset), term_count(offset / clearance, weight)
        )
        if log_y == log_y:
            steps[used].shift = _log_at(offset, per_y, log_y)
        used += 1
        if offset == 1:
            return used

    # From close to 0, a marched log(y t)**k would keep the rounding error of its first size.
    renews_logs = log_y == log_y and offset < 0.1
    anchor, full_terms = origin, 0
    squeeze, widening = math.sqrt(1 - reach * reach), reach / (1 - reach * reach)
    while offset < math.inf:
        if used + _chords(weight) > len(steps):
            return NO_ROOM
        behind = offset - along(marked_points, origin, anchor, per_y)
        remaining = along(marked_points, end, anchor, per_y) - offset
        half = behind * (1 + reach) * widening if starts_at_centre else math.inf
        letter, distance, ahead = origin, math.inf, 0.0
        for j in range(end):
            x, height = along(marked_points, j, anchor, per_y) - offset, marked_points[j].height
            to_letter = length(x, height)
            if to_letter < distance:
                letter, distance, ahead = j, to_letter, x
            # The half step h for which h = reach * (the distance from its centre to the letter).
            allowed = (length(x, height * squeeze) - reach * x) * widening
            half = allowed if allowed < half else half
        if not half > _SHORTEST:
            return OUT_OF_RANGE
        if distance <= min(behind, remaining):
            anchor, offset = letter, -ahead
        else:
            anchor, offset = (origin, behind) if behind < remaining else (end, -remaining)

        log_start = _log_at(behind, per_y, log_y) if renews_logs else complex(math.nan)
        miss = length(
            min(along(marked_points, end, letter, per_y), 0.0), marked_points[letter].height
        )
        if ahead > 0 and miss <= distance / 8:
            count, after = _go_round(marked_points, letter, ahead, per_y, weight, steps[used:])
            # The powers of a logarithm cancel unless it grows with their number.
            if count == 0 and (weight <= 5 or miss <= distance * math.exp(-0.4 * weight)):
                count, after = _visit(marked_points, letter, ahead, per_y, weight, steps[used:])
            if count == OUT_OF_RANGE:
                return OUT_OF_RANGE
            if count:
                steps[used].log_start = log_start
                used, anchor, offset = used + count, letter, after
                continue

        is_last = remaining <= 2 * half * _STRETCH
        if is_last:
            half = remaining / 2
            ratio = half / _clearance(marked_points, anchor, complex(offset + half), per_y)
            terms = term_count(ratio, weight)
        else:
            terms = full_terms = full_terms or term_count(reach, weight)
        _write(steps[used], PASS, anchor, complex(offset + half), complex(half), terms)
        steps[used].log_start = log_start
        used += 1
        offset = math.inf if is_last else offset + 2 * half
    return used
