"""Running the instructions of one stage, for a point in each lane.

Every register has room for a double-double. An operation that does not keep its result wide
rounds it, and its operands are doubles.
"""

import math
from typing import NamedTuple

import numpy as np

from . import bounded as b
from . import instructions as op
from .bounded import UNIT, Bounded, PartialSum
from .compiling import inlined, subroutine
from .conditioning import ERRORS, HIGH, LOW
from .lanes import (
    LANES,
    Lanes,
    absolute,
    any_nonzero,
    high,
    in_lane,
    larger,
    load,
    load_high,
    low,
    spread,
    store,
    where_positive,
    where_zero,
    wide,
    with_lane,
)
from .results import UNRESOLVED
from .series import size_of


class Memory(NamedTuple):
    """The registers and tables that instructions read and write, for one batch of points."""

    registers: np.ndarray  # [register, part, lane]
    bounds: np.ndarray  # likewise
    constants: np.ndarray  # [constant, HIGH or LOW or ERRORS]
    marked_points: np.ndarray  # [point, HIGH or LOW or ERRORS, row]
    functions: np.ndarray  # [point, row], as `march` gives them
    function_lows: np.ndarray  # has no points in doubles
    function_errors: np.ndarray


@inlined
def _read(memory: Memory, operand: int) -> Bounded:
    if operand < 0:
        z, rest, error = (
            memory.constants[~operand, HIGH],
            memory.constants[~operand, LOW],
            memory.constants[~operand, ERRORS],
        )
        re, im = wide(z.real, rest.real), wide(z.imag, rest.imag)
        return Bounded(re, im, spread(error.real), spread(error.imag))
    re, im = load(memory.registers, (operand, 0)), load(memory.registers, (operand, 1))
    return Bounded(re, im, load(memory.bounds, (operand, 0)), load(memory.bounds, (operand, 1)))


@inlined
def _read_doubles(memory: Memory, operand: int) -> Bounded:
    if operand < 0:
        return b.rounded(_read(memory, operand))
    re, im = load_high(memory.registers, (operand, 0)), load_high(memory.registers, (operand, 1))
    return Bounded(re, im, load(memory.bounds, (operand, 0)), load(memory.bounds, (operand, 1)))


@inlined
def _write(memory: Memory, register: int, a: Bounded) -> None:
    store(memory.registers, (register, 0), a.re)
    store(memory.registers, (register, 1), a.im)
    store(memory.bounds, (register, 0), a.re_error)
    store(memory.bounds, (register, 1), a.im_error)


@inlined
def _gathered(row: np.ndarray, first: int, count: int) -> tuple[Lanes, Lanes]:
    """Both parts of row[first:first + count]. Spare lanes repeat the last."""
    re = im = spread(0.0)
    for lane in range(LANES):
        z = row[np.uintp(first + min(lane, count - 1))]
        re, im = with_lane(re, lane, z.real), with_lane(im, lane, z.imag)
    return re, im


@inlined
def _function(memory: Memory, row: int, first: int, count: int) -> Bounded:
    """The G function in a row of the memory, with its errors, at `count` points from `first` on."""
    re, im = _gathered(memory.functions[:, row], first, count)
    error = _gathered(memory.function_errors[:, row], first, count)[0]
    low_re = low_im = spread(0.0)
    if len(memory.function_lows):
        low_re, low_im = _gathered(memory.function_lows[:, row], first, count)
    return Bounded(wide(re, low_re), wide(im, low_im), absolute(error), larger(0.0, error))


@subroutine
def _input(inputs: np.ndarray, row: int, is_given: bool, first: int, count: int) -> Bounded:
    """A row of the inputs at `count` points from `first` on.

    If `is_given`, it was computed in Python, and the next two rows hold its low part and errors.
    """
    re, im = _gathered(inputs[row], first, count)
    lows = errors = spread(0.0), spread(0.0)
    if is_given:
        lows, errors = (
            _gathered(inputs[row + 1], first, count),
            _gathered(inputs[row + 2], first, count),
        )
    nan_if_infinite = (re - re) + (im - im)
    re, im = wide(re + nan_if_infinite, lows[0]), wide(im + nan_if_infinite, lows[1])
    return Bounded(re, im, errors[0], errors[1])


@inlined
def _is_not_finite(re: Lanes, im: Lanes) -> Lanes:
    return where_zero((high(re) - high(re)) + (high(im) - high(im)), 0.0, 1.0)


@inlined
def _is_unproved_pole(x: Bounded, value: Bounded) -> Lanes:
    """1 where a finite x gives a value that is not, unless x is exactly 0."""
    size = size_of(x.re, x.im) + x.re_error + x.im_error
    return where_zero(size, 0.0, _overflowed(value, x, x))


@inlined
def _overflowed(value: Bounded, x: Bounded, y: Bounded) -> Lanes:
    """1 where a value without poles is not finite, though its operands x and y are."""
    operands = _is_not_finite(x.re, x.im) + _is_not_finite(y.re, y.im)
    return where_zero(operands, _is_not_finite(value.re, value.im), 0.0)


@inlined
def _sum(code: np.ndarray, memory: Memory, start: int) -> tuple[Bounded, int]:
    """The sum that the ADD_SCALED instructions from row `start` on compute, and the next row."""
    first, none, stop = _read_doubles(memory, np.int64(code[start, 2])), spread(0.0), start
    re, im = PartialSum(first.re, first.re_error, none), PartialSum(first.im, first.im_error, none)
    goes_on = True
    while goes_on:
        row = code[np.uintp(stop)]
        term, constant = _read_doubles(memory, np.int64(row[3])), np.uintp(~np.int64(row[4]))
        factor = memory.constants[constant, HIGH].real
        error = abs(memory.constants[constant, LOW].real) + memory.constants[constant, ERRORS].real
        error += UNIT * abs(factor) if abs(factor) != 1 else 0.0
        re = b.add_scaled(re, term.re, term.re_error, factor, error)
        im = b.add_scaled(im, term.im, term.im_error, factor, error)
        goes_on, stop = row[0] >= op.SUM_GOES_ON, stop + 1
    return Bounded(re.total, im.total, b.error_of_sum(re), b.error_of_sum(im)), stop


@subroutine
def _sum_overflowed(run: np.ndarray, memory: Memory, total: Bounded) -> Lanes:
    """1 where the sum that these instructions give is not finite, though all its terms are."""
    first, overflowed = _read_doubles(memory, np.int64(run[0, 2])), spread(1.0)
    for i in range(len(run)):
        term = _read_doubles(memory, np.int64(run[i, 3]))
        overflowed = overflowed * _overflowed(total, first, term)
    return overflowed


@inlined
def _output(
    a: Bounded, uncertain: Lanes, rtol: float, values: np.ndarray, errors: np.ndarray, row: int
) -> bool:
    """Write a row of the values and errors, marked as `run_code` says.

    True if one needs more precision.
    """
    is_lost = _is_not_finite(a.re, a.im)
    # At least the modulus of the error, since hypot(a, b) <= max + (sqrt(2) - 1) min.
    error = 0.585 * larger(a.re_error, a.im_error) + 0.415 * (a.re_error + a.im_error)
    error = where_zero(is_lost + (error - error), error, math.inf)
    # Without a bound even the branch may be wrong.
    is_unresolved = where_zero(is_lost, where_zero(error - error, 0.0, 1.0), uncertain)
    if rtol < math.inf:
        excess = error - rtol * larger(absolute(a.re), absolute(a.im))
        is_unresolved = where_positive(is_lost, 1.0, where_positive(excess, 1.0, 0.0))
    error = error + where_zero(is_lost, size_of(low(a.re), low(a.im)), 0.0)
    error = where_positive(is_unresolved, 0.0 - error, error)
    re, im = high(a.re) + 0.0, high(a.im) + 0.0
    if len(errors):
        for lane in range(values.shape[1]):
            errors[row, lane] = in_lane(error, lane)
    else:
        im = where_positive(is_unresolved, UNRESOLVED.imag, im)
    for lane in range(values.shape[1]):
        values[row, lane] = complex(in_lane(re, lane), in_lane(im, lane))
    return any_nonzero(is_unresolved)


@subroutine
def _computed(
    operation: int, x: Bounded, y: Bounded, z: Bounded, keeps_wide: bool
) -> tuple[Bounded, Lanes]:
    """The result of an operation on double-doubles, and 1 in each lane where it is uncertain."""
    none, zero = spread(0.0), wide(0.0, 0.0)
    if operation == op.MULTIPLY or operation == op.ADD_SCALED:
        term = b.multiply(y, x if operation == op.MULTIPLY else z)
        if operation == op.MULTIPLY:
            return term, _overflowed(term, x, y)
        re, re_error = b.add_wide(x.re, term.re, x.re_error + term.re_error)
        im, im_error = b.add_wide(x.im, term.im, x.im_error + term.im_error)
        value = Bounded(re, im, re_error, im_error)
        return value, _overflowed(value, x, y)
    if operation == op.RECIPROCAL:
        value = b.reciprocal(x)
        return value, _is_not_finite(x.re, x.im) + _is_unproved_pole(x, value)
    if operation == op.SQRT:
        value = b.sqrt(x)
        return value, _overflowed(value, x, x)
    if operation == op.EXP or operation == op.EXPM1:
        value = b.exp(x, operation == op.EXPM1, keeps_wide)
        return value, _overflowed(value, x, x)
    if operation == op.LOG:
        value = b.log(x, keeps_wide)
        return value, _is_not_finite(x.re, x.im) + _is_unproved_pole(x, value)
    if operation == op.ABS:
        value = b.absolute_value(x)
        return value, _overflowed(value, x, x)
    if operation == op.LOW:
        return Bounded(wide(low(x.re), 0.0), wide(low(x.im), 0.0), x.re_error, x.im_error), none
    if operation == op.COPY:
        return x, none
    lost = where_zero(_is_not_finite(x.re, x.im), 0.0, math.nan)
    if operation == op.RE:
        return Bounded(x.re + lost, zero, x.re_error, none), none
    if operation == op.IM:
        return Bounded(x.im + lost, zero, x.im_error, none), none
    if operation == op.SIGN:
        return Bounded(wide(where_positive(x.re, 1.0, -1.0), 0.0), zero, none, none), none
    if operation == op.MAY_BE_NONZERO:
        size = size_of(x.re, x.im) + x.re_error + x.im_error
        return Bounded(wide(where_zero(size, 0.0, 1.0), 0.0), zero, none, none), none
    if operation == op.SELECT:
        re, im = where_positive(x.re, y.re, z.re), where_positive(x.re, y.im, z.im)
        re_error = where_positive(x.re, y.re_error, z.re_error)
        return Bounded(re + lost, im, re_error, where_positive(x.re, y.im_error, z.im_error)), none
    if operation == op.IS_POSITIVE:
        margin = where_zero(x.re_error, 1.0, absolute(x.re) - 2.0 * x.re_error)
        is_clear = where_zero(absolute(x.im) + x.im_error + lost, margin, 0.0)
        x = Bounded(wide(where_positive(x.re, 1.0, 0.0), 0.0), zero, none, none)
    else:
        margin = high(y.re) * larger(absolute(x.re), absolute(x.im)) - (x.re_error + x.im_error)
        is_clear = where_zero(y.re, 1.0, margin) + lost
    value = Bounded(where_positive(is_clear, x.re, math.nan), x.im, x.re_error, x.im_error)
    return value, where_positive(is_clear, 0.0, 1.0)


@subroutine
def execute(
    code: np.ndarray,
    memory: Memory,
    first: int,
    count: int,
    uncertain: Lanes,
    inputs: np.ndarray,
    values: np.ndarray,
    errors: np.ndarray,
    rtol: float,
    all_wide: bool,
) -> tuple[Lanes, bool]:
    """Run the code for `count` points of the batch, from `first` on.

    `uncertain` is positive where a non-finite value may only be the fault of the precision. Returns
    it anew, and whether an output needs more precision.
    """
    has_unresolved, following = False, np.int64(0)
    while following < len(code):
        i, following = following, following + 1
        operation, target = code[i, 0] & (op.KEEP_WIDE - 1), np.int64(code[i, 1])
        x, y, z = np.int64(code[i, 2]), np.int64(code[i, 3]), np.int64(code[i, 4])
        keeps_wide = all_wide or (code[i, 0] & op.KEEP_WIDE) != 0
        if operation == op.MULTIPLY and not keeps_wide:
            left, right = _read_doubles(memory, x), _read_doubles(memory, y)
            product = b.multiply(left, right)
            if any_nonzero(_is_not_finite(product.re, product.im)):
                uncertain = uncertain + _overflowed(product, left, right)
            _write(memory, target, product)
        elif operation == op.ADD_SCALED and not keeps_wide:
            total, following = _sum(code, memory, i)
            if any_nonzero(_is_not_finite(total.re, total.im)):
                uncertain = uncertain + _sum_overflowed(code[i:following], memory, total)
            _write(memory, target, total)
        elif operation == op.FUNCTION:
            value = _function(memory, x, first, count)
            uncertain = where_positive(absolute(value.im) - 1e308, 1.0, uncertain)  # UNRESOLVED
            _write(memory, target, value)
        elif operation == op.OUTPUT:
            points = slice(first, first + count)
            has_unresolved |= _output(
                _read(memory, x), uncertain, rtol, values[:, points], errors[:, points], y
            )
        elif operation == op.MARKED_POINT:
            value = _read(memory, x)
            for lane in range(count):
                rows = memory.marked_points[first + lane]
                rows[HIGH, y] = complex(
                    in_lane(high(value.re), lane), in_lane(high(value.im), lane)
                )
                rows[LOW, y] = complex(in_lane(low(value.re), lane), in_lane(low(value.im), lane))
                rows[ERRORS, y] = complex(
                    in_lane(value.re_error, lane), in_lane(value.im_error, lane)
                )
        else:
            if operation == op.ARGUMENT or operation == op.GIVEN:
                value = _input(inputs, x, operation == op.GIVEN, first, count)
            else:
                operands = _read(memory, x), _read(memory, y), _read(memory, z)
                value, newly_uncertain = _computed(operation, *operands, keeps_wide)
                uncertain = uncertain + newly_uncertain
            if keeps_wide:
                _write(memory, target, value)
            else:
                _write(memory, target, b.rounded(value))
    return uncertain, has_unresolved
