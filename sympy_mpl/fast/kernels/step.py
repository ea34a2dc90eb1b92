"""One step along the path, for every node of a trie and a point in each lane.

A lane that sits the step out has no terms, and keeps its values.

Each value carries an error estimate. A node inherits its parent's through the integral, and adds
its own rounding. Within a step the estimate is a polynomial, so that k integrals earn their 1/k!.
"""

import math

import numpy as np

from . import workspace as w
from .compiling import inlined, subroutine
from .lanes import (
    LANES,
    PI_LOW,
    Lanes,
    absolute,
    add_product,
    any_nonzero,
    as_precise_as,
    high,
    in_lane,
    is_wide,
    load,
    load_high,
    low,
    spread,
    square_root,
    store,
    where_positive,
    wide,
    with_lane,
)
from .path import ARRIVE, LEAVE, PASS
from .series import (
    IM,
    RE,
    dot,
    dot_complex,
    even_and_odd,
    fill_moments,
    integrate_at_centre,
    integrate_complex,
    integrate_real,
    size_of,
    times,
)
from .trie import DEPTH, LETTER, MOMENTS, PARENT, SLOT
from .workspace import ERROR, GAIN, SIDE, Workspace

# What a level of a step may lose, relative to its sums: about four roundings, each of u = 2**-53
# in doubles and of 2 u**2 in double-doubles.
ROUNDING, WIDE_ROUNDING = 2.0**-51, 2.0**-103
# The last two rows of a slot's error polynomial: what a child inherits per unit of gain, and what
# it inherits if its letter is at the centre.
_MEAN, _AT_CENTRE = 2, 1


@inlined
def _rounding(work: Workspace) -> float:
    """The relative rounding error of one integration over one step, at the working precision."""
    return WIDE_ROUNDING if is_wide(load(work.geometry, 0)) else ROUNDING


@subroutine
def _invert_letters(work: Workspace, kind: int) -> None:
    """Replace each entry of work.letters by 1/v at that letter, for the step's series variable v.

    Before, it is the conjugate of the letter's offset from the step's centre.
    """
    active = load(work.step, w.TERMS)
    unit_re, unit_im = load(work.geometry, w.UNIT_RE), load(work.geometry, w.UNIT_IM)
    for j in range(len(work.at_centre)):
        x, y = load(work.letters, (j, RE)), load(work.letters, (j, IM))
        # Scaled, so that no square overflows or underflows.
        scale = 1.0 / size_of(x, y)
        x, y = x * scale, y * scale
        per_square = 1.0 / (x * x + y * y)
        re, im = times(unit_re * scale, unit_im * scale, x * per_square, y * per_square)
        ratio = size_of(unit_re, unit_im) * scale * square_root(high(per_square))
        # The integral of |dv / (v - letter)| is at most 2 atanh(ratio) in a PASS, and else
        # -log(1 - ratio). These polynomials lie above both up to MAX_RATIO.
        gain = ratio * (2.0 + 0.9 * ratio * ratio) if kind == PASS else ratio * (1.0 + 0.9 * ratio)
        store(work.letters, (j, RE), where_positive(active, re, 0.0))
        store(work.letters, (j, IM), where_positive(active, im, 0.0))
        store(work.letters, (j, GAIN), where_positive(active, gain, 0.0))
        store(work.letters, (j, w.AT_CENTRE), work.at_centre[j])


@subroutine
def _pack_letters(work: Workspace) -> None:
    """Copy the letters side by side into SIMD vectors, so that a lone point can use all lanes."""
    count = len(work.at_centre)
    for pack in range(len(work.letters) - count):
        for row in (RE, IM, w.AT_CENTRE):
            highs = lows = spread(0.0)
            for lane in range(min(LANES, count - LANES * pack)):
                entry = load(work.letters, (LANES * pack + lane, row))
                highs = with_lane(highs, lane, in_lane(high(entry), 0))
                lows = with_lane(lows, lane, in_lane(low(entry), 0))
            store(work.letters, (count + pack, row), wide(highs, lows))


@subroutine
def _shift_logarithms(work: Workspace, nodes: np.ndarray) -> None:
    """Re-express the G functions' regularised values at a letter, for the step that leaves it.

    That step expands in another logarithm than the one that arrived.
    """
    values, crosses = work.values, load(work.step, w.CROSSES)
    shift_re = load(work.geometry, w.SHIFT_RE)
    pi = as_precise_as(shift_re, wide(math.pi, PI_LOW))
    for node in range(len(nodes) - 1, 0, -1):
        if not work.at_centre[nodes[node, LETTER]]:
            continue
        side = load_high(work.letters, (nodes[node, LETTER], SIDE))
        shift_im = load(work.geometry, w.SHIFT_IM) + crosses * side * pi
        re, im, error = (
            load(values, (node, RE)),
            load(values, (node, IM)),
            load_high(values, (node, ERROR)),
        )
        power_re, power_im, count, below = spread(1.0), spread(0.0), 0, node
        while below > 0 and work.at_centre[nodes[below, LETTER]]:
            pinch = crosses * absolute(load_high(work.letters, (nodes[below, LETTER], SIDE)) - side)
            count, below = count + 1, nodes[below, PARENT]
            power_re, power_im = times(power_re, power_im, shift_re / count, shift_im / count)
            below_re, below_im = load(values, (below, RE)), load(values, (below, IM))
            term_re, term_im = times(below_re, below_im, power_re, power_im)
            re, im = where_positive(pinch, math.nan, re + term_re), im + term_im
            inherited = load_high(values, (below, ERROR)) + _rounding(work) * size_of(
                below_re, below_im
            )
            error = add_product(error, inherited, size_of(power_re, power_im))
        store(values, (node, RE), re)
        store(values, (node, IM), im)
        store(values, (node, ERROR), error)


@subroutine
def start_at_origin(work: Workspace, nodes: np.ndarray) -> None:
    """Set each G function of the trie to 0, and the empty word to 1; flag the all-zero words."""
    for row in (RE, w.IS_ALL_ZEROS):
        store(work.values, (0, row), 1.0)
    for node in range(len(nodes)):
        store(work.values, (node, IM), 0.0)
        store(work.values, (node, ERROR), 0.0)
        if node:
            letter = work.marked_points[nodes[node, LETTER]]
            size = size_of(load(letter, w.HIGH_RE), load(letter, w.HIGH_IM))
            follows_zeros = load_high(work.values, (nodes[node, PARENT], w.IS_ALL_ZEROS))
            is_zero = where_positive(5e-324 - size, follows_zeros, 0.0)
            store(work.values, (node, w.IS_ALL_ZEROS), is_zero)
            store(work.values, (node, RE), 0.0)


@subroutine
def set_powers_of_log(work: Workspace, nodes: np.ndarray, row: int, at_end: bool) -> None:
    """Set each G(0, ..., 0) of weight k to log**k / k!, for the log in work.geometry[row]."""
    values, log_re, log_im = work.values, load(work.geometry, row), load(work.geometry, row + 1)
    chosen = spread(1.0) if at_end else load(work.step, w.RENEWS_LOGS)
    for node in range(1, len(nodes)):
        applies = load_high(values, (node, w.IS_ALL_ZEROS)) * chosen
        if any_nonzero(applies):
            parent, depth = nodes[node, PARENT], nodes[node, DEPTH]
            re, im = load(values, (parent, RE)), load(values, (parent, IM))
            # On the way, the position is rounded too.
            error = size_of(re, im) * (0.0 if at_end else _rounding(work))
            re, im = times(re, im, log_re / depth, log_im / depth)
            error = add_product(error, size_of(re, im), _rounding(work) * (depth + 1) / 2)
            for plane, new in ((RE, re), (IM, im), (ERROR, as_precise_as(re, error))):
                store(
                    values, (node, plane), where_positive(applies, new, load(values, (node, plane)))
                )


@inlined
def _summarise_errors(errors: np.ndarray, depth: int, kind: int) -> None:
    """Store the error that the next integration inherits from a series, in errors[-2:].

    The rows before hold the series' error as a polynomial along the step. One result is for a
    letter at the step's centre, and one for any other.
    """
    mean = at_centre = load(errors, 0)
    for i in range(1, depth + 1):
        mean = add_product(mean, load(errors, i), 1.0 / (i + 1))
        at_centre = add_product(at_centre, load(errors, i), 1.0 / i if kind == LEAVE else 1.0)
    store(errors, len(errors) - _MEAN, mean)
    store(errors, len(errors) - _AT_CENTRE, at_centre)


@inlined
def _inherited_error(work: Workspace, source: int, letter: int) -> Lanes:
    """The error that the series work.series[source] causes in its integral with this letter."""
    last = work.errors.shape[1]
    if work.at_centre[letter]:
        return load(work.errors, (source, last - _AT_CENTRE))
    return load(work.errors, (source, last - _MEAN)) * load_high(work.letters, (letter, GAIN))


@inlined
def _record(work: Workspace, node: int, re: Lanes, im: Lanes, new_error: Lanes) -> None:
    """Store the value of a trie node's G function at the end of the step, and add to its error."""
    store(work.values, (node, RE), re)
    store(work.values, (node, IM), im)
    new_error = add_product(new_error, size_of(re, im), _rounding(work) / 4)
    new_error = where_positive(load(work.step, w.TERMS), new_error, 0.0)
    store(work.values, (node, ERROR), load_high(work.values, (node, ERROR)) + new_error)


@inlined
def _advance_branch(work: Workspace, nodes: np.ndarray, node: int, kind: int, terms: int) -> None:
    """Integrate over one step a G function on which longer words build, and keep its series."""
    letter, depth, slot = nodes[node, LETTER], nodes[node, DEPTH], nodes[node, SLOT]
    source = nodes[nodes[node, PARENT], SLOT]
    parent, child, degree = work.series[source], work.series[slot], work.degrees[source]
    inverse_re, inverse_im = load(work.letters, (letter, RE)), load(work.letters, (letter, IM))
    reciprocals = work.reciprocals[: terms + 1]
    at_centre, is_complex = work.at_centre[letter], work.is_complex[source] != 0
    if at_centre:
        integrate_at_centre(parent, child, degree, reciprocals)
    elif is_complex or any_nonzero(inverse_im):
        is_complex = True
        integrate_complex(parent, child, degree, inverse_re, inverse_im, reciprocals)
    else:
        integrate_real(parent, child, degree, inverse_re, reciprocals)

    even_re, odd_re = even_and_odd(child, RE, terms)
    even_im = odd_im = spread(0.0)
    if is_complex:
        even_im, odd_im = even_and_odd(child, IM, terms)
    re = constant_re = load(work.values, (node, RE))
    im = constant_im = load(work.values, (node, IM))
    if kind == PASS:
        constant_re, constant_im = re + (odd_re - even_re), im + (odd_im - even_im)
        re, im = re + 2.0 * odd_re, im + 2.0 * odd_im
    elif kind == ARRIVE:
        re, im = re - (odd_re + even_re), im - (odd_im + even_im)
        constant_re, constant_im = re, im
    else:
        re, im = re + (odd_re + even_re), im + (odd_im + even_im)
    store(child, (0, RE, 0), constant_re)
    store(child, (0, IM, 0), constant_im)
    work.degrees[slot] = degree + at_centre
    work.is_complex[slot] = is_complex or any_nonzero(constant_im)

    rounding = _rounding(work) * (size_of(even_re, even_im) + size_of(odd_re, odd_im))
    inherited = _inherited_error(work, source, letter)
    errors, parent_errors = work.errors[slot], work.errors[source]
    first = add_product(
        load_high(work.values, (node, ERROR)),
        size_of(constant_re, constant_im),
        _rounding(work) / 4,
    )
    # A series that starts at its centre rounds as it grows; any other spoils its constant.
    growth = spread(1.0)
    if kind == LEAVE:
        growth = where_positive(inherited, 1.0 + rounding / inherited, 1.0)
    else:
        first = first + rounding
    store(errors, depth, 0.0)
    if at_centre:
        first = add_product(first, load(parent_errors, 0), growth)
        for i in range(1, depth):
            store(errors, i, load(parent_errors, i) * growth * (1.0 / i if kind == LEAVE else 1.0))
    else:
        growth = growth * load_high(work.letters, (letter, GAIN))
        for i in range(depth):
            store(errors, i + 1, load(parent_errors, i) * growth * (1.0 / (i + 1)))
    store(errors, 0, first)
    _summarise_errors(errors, depth, kind)
    _record(work, node, re, im, inherited + rounding)


@inlined
def _leaf_gain(
    work: Workspace, source: int, letter: int, row: int, terms: int
) -> tuple[Lanes, Lanes]:
    """The change over one step of a G function that is a leaf of the trie, as its two parts.

    It is the dot product of its parent's series with the integrals of v**n / (v - letter).
    """
    inverse_re, inverse_im = load(work.letters, (letter, RE)), load(work.letters, (letter, IM))
    letter_is_complex = any_nonzero(inverse_im)
    re = im = spread(0.0)
    for k in range(work.degrees[source] + 1):
        parent, moments = work.series[source, k], work.moments[row, k]
        if k == work.moments_known[row]:
            at_centre = load_high(work.letters, (letter, w.AT_CENTRE))
            fill_moments(moments, work.weights[k], terms, inverse_re, inverse_im, at_centre)
            work.moments_known[row] = k + 1
        if letter_is_complex:
            part_re, part_im = dot_complex(parent[RE], moments, terms)
            if work.is_complex[source]:
                turned_re, turned_im = dot_complex(parent[IM], moments, terms)
                part_re, part_im = part_re - turned_im, part_im + turned_re
        elif work.is_complex[source]:
            part_re, part_im = dot_complex(moments[RE], parent, terms)
        else:
            part_re, part_im = dot(moments[RE], parent[RE], terms), spread(0.0)
        re, im = re + part_re, im + part_im
    return re, im


@inlined
def _from_lane(a: Lanes, lane: int) -> Lanes:
    """The value of one lane, in every lane."""
    return as_precise_as(a, wide(in_lane(high(a), lane), in_lane(low(a), lane)))


@inlined
def _advance_leaves(
    work: Workspace, nodes: np.ndarray, node: int, terms: int, is_packed: bool
) -> int:
    """Integrate a leaf of the trie over one step; if `is_packed`, the siblings in its vector too.

    Returns the next node.
    """
    parent, letter, row = nodes[node, PARENT], nodes[node, LETTER], nodes[node, MOMENTS]
    source, pack = nodes[parent, SLOT], letter // LANES
    if is_packed:
        letter, row = len(work.at_centre) + pack, pack
    gains_re, gains_im = _leaf_gain(work, source, letter, row, terms)
    while True:
        letter, re, im = nodes[node, LETTER], gains_re, gains_im
        if is_packed:
            re, im = _from_lane(re, letter % LANES), _from_lane(im, letter % LANES)
        error = add_product(
            _inherited_error(work, source, letter), size_of(re, im), _rounding(work)
        )
        re, im = re + load(work.values, (node, RE)), im + load(work.values, (node, IM))
        _record(work, node, re, im, error)
        node += 1
        if not is_packed or node == len(nodes) or nodes[node, SLOT] >= 0:
            return node
        if nodes[node, PARENT] != parent or nodes[node, LETTER] // LANES != pack:
            return node


@subroutine
def take_step(work: Workspace, nodes: np.ndarray, kind: int, terms: int, is_packed: bool) -> None:
    """Integrate every G function of the trie over one step of the path, updating work.values.

    work.geometry and work.at_centre describe the step.
    """
    _invert_letters(work, kind)
    if is_packed:
        _pack_letters(work)
    if any_nonzero(load(work.step, w.RENEWS_LOGS)):
        set_powers_of_log(work, nodes, w.LOG_START_RE, False)
    if kind == LEAVE:
        _shift_logarithms(work, nodes)

    # The empty word is the series 1.
    for n in range(terms + 1):
        store(work.series, (0, 0, RE, n), 1.0 if n == 0 else 0.0)
        store(work.series, (0, 0, IM, n), 0.0)
    work.degrees[0] = work.is_complex[0] = 0
    store(work.errors, (0, 0), _rounding(work) / 2)
    _summarise_errors(work.errors[0], 0, kind)

    store(work.weights, (0, 0), 0.0)
    store(work.reciprocals, 0, 0.0)
    one = load(work.series, (0, 0, RE, 0))
    for n in range(1, terms + 1):
        reciprocal = one / n if is_wide(one) else spread(1.0 / n)
        reciprocal = where_positive(load(work.step, w.TERMS) - (n - 1), reciprocal, 0.0)
        store(work.reciprocals, n, reciprocal)
        span = 2.0 * (n & 1) if kind == PASS else -1.0 if kind == ARRIVE else 1.0
        store(work.weights, (0, n), reciprocal * span)
    for row in range(len(work.moments_known)):
        work.moments_known[row] = 0

    degree, node = 0, np.int64(1)
    while node < len(nodes):
        if nodes[node, SLOT] < 0:
            node = _advance_leaves(work, nodes, node, terms, is_packed)
            continue
        _advance_branch(work, nodes, node, kind, terms)
        if work.degrees[nodes[node, SLOT]] > degree:
            degree += 1
            for n in range(terms + 1):
                weight = load(work.weights, (degree - 1, n)) * load(work.reciprocals, n)
                store(work.weights, (degree, n), 0.0 - weight)
        node += 1
