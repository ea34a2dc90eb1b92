"""Complex arithmetic in lanes, with a first-order bound on its rounding.

The two parts have separate bounds, so that a real value is known to be real, and the tiny
imaginary part of s + 1e-30j is known to pick the side of a cut. A bound is nan if it is unknown.
In double-doubles an exact result has the bound 0, so that equal letters are known to be equal.
"""

import math
from typing import NamedTuple

from .compiling import inlined, subroutine
from .elementary import cosine_and_sine, real_exponential, reciprocal_of, refined_log, scaled
from .lanes import (
    LANES,
    Lanes,
    absolute,
    add_product,
    any_nonzero,
    high,
    in_lane,
    is_wide,
    larger,
    low,
    smaller,
    spread,
    square_root,
    where_positive,
    where_zero,
    wide,
    with_lane,
)
from .marked_points import principal_log
from .series import size_of, times

# One rounding in doubles is off by at most u, and a product of double-doubles by 5 u**2.
UNIT, WIDE_UNIT = 2.0**-53, 2.0**-103
# Below _SMALL, each of the eight or fewer products in a part can lose the least double.
_SMALL, _UNDERFLOW = 1e-290, 4e-323
_UNDERFLOW_OF_SUM = 64 * _UNDERFLOW
# Up to this angle, a double counts its quarter turns to 2**-8. Beyond, a wide sine has no bound.
_LARGEST_ANGLE = 2.0**44


class Bounded(NamedTuple):
    """A complex number in each lane of a SIMD vector, with a bound on the error of each part."""

    re: Lanes
    im: Lanes
    re_error: Lanes
    im_error: Lanes


@inlined
def _product_bound(a_re: Lanes, a_im: Lanes, b_re: Lanes, b_im: Lanes) -> tuple[Lanes, Lanes]:
    """Bounds on the parts of a product, from those on the parts of its factors."""
    return add_product(a_re * b_re, a_im, b_im), add_product(a_re * b_im, a_im, b_re)


@inlined
def _underflow(value: Lanes, source: Lanes) -> Lanes:
    """What a part may have lost to underflow. `source` is 0 if the part is exactly 0."""
    return where_positive(_SMALL - absolute(value), where_positive(source, _UNDERFLOW, 0.0), 0.0)


@inlined
def rounded(a: Bounded) -> Bounded:
    """The number rounded to doubles, with the low parts added to its bounds."""
    re_error, im_error = a.re_error + absolute(low(a.re)), a.im_error + absolute(low(a.im))
    return Bounded(high(a.re), high(a.im), re_error, im_error)


@inlined
def multiply(a: Bounded, b: Bounded) -> Bounded:
    re, im = times(a.re, a.im, b.re, b.im)
    a_re, a_im, b_re, b_im = absolute(a.re), absolute(a.im), absolute(b.re), absolute(b.im)
    unit = spread(2 * UNIT)  # for a product and for their sum
    if is_wide(re):
        lows = size_of(low(a.re), low(a.im)) + size_of(low(b.re), low(b.im))
        has_sums = smaller(smaller(a_re, a_im), smaller(b_re, b_im))
        unit = where_zero(lows + has_sums, 0.0, 2 * WIDE_UNIT)
    from_b = _product_bound(
        a_re, a_im, add_product(b.re_error, unit, b_re), add_product(b.im_error, unit, b_im)
    )
    a_re, a_im = a_re + a.re_error, a_im + a.im_error
    b_re, b_im = b_re + b.re_error, b_im + b.im_error
    from_a = _product_bound(a.re_error, a.im_error, b_re, b_im)
    re_error = from_a[0] + from_b[0] + _underflow(re, smaller(a_re, b_re) + smaller(a_im, b_im))
    im_error = from_a[1] + from_b[1] + _underflow(im, smaller(a_re, b_im) + smaller(a_im, b_re))
    return Bounded(re, im, re_error, im_error)


class PartialSum(NamedTuple):
    """The running sum, in doubles, of real or of imaginary parts, with a bound on its error."""

    total: Lanes
    error: Lanes  # without what underflow has lost
    scaled_size: Lanes  # 0 if each term that could underflow is exactly 0


@inlined
def add_scaled(
    partial: PartialSum, x: Lanes, error: Lanes, factor: float, factor_error: float
) -> PartialSum:
    """The sum plus factor x. `factor_error` includes the rounding of the product."""
    total, size = add_product(partial.total, x, factor), absolute(x) + error
    rounding = smaller(UNIT * absolute(total), absolute(partial.total))  # no more than either term
    error = add_product(add_product(rounding, error, abs(factor)), size, factor_error)
    scaled_size = partial.scaled_size + size if factor_error else partial.scaled_size
    return PartialSum(total, partial.error + error, scaled_size)


@inlined
def error_of_sum(partial: PartialSum) -> Lanes:
    """The error bound of a finished sum, underflow included.

    It holds for at most 128 terms, each with three products.
    """
    may_underflow = where_positive(_SMALL - partial.error, partial.scaled_size, 0.0)
    return partial.error + where_positive(may_underflow, _UNDERFLOW_OF_SUM, 0.0)


@inlined
def add_wide(a: Lanes, b: Lanes, error: Lanes) -> tuple[Lanes, Lanes]:
    """The sum of two real double-doubles, and `error` plus its rounding.

    No more than the low parts can be lost.
    """
    total, lows = a + b, size_of(low(a), low(b))
    return total, error + smaller(2 * lows, 2 * UNIT * lows + 2 * UNIT**2 * absolute(total))


@subroutine
def _carried(
    a: Bounded, re: Lanes, im: Lanes, slope_re: Lanes, slope_im: Lanes, room: Lanes, unit: Lanes
) -> Bounded:
    """The value re + i im of a function of `a`, with the bounds that follow from its derivative.

    `unit` is the function's own relative rounding, and `room` the distance from `a` to a
    singularity. While the error of `a` is below room / 16 the slope grows by less than a quarter.
    """
    size = a.re_error + a.im_error
    re_error, im_error = _product_bound(
        absolute(slope_re), absolute(slope_im), 1.25 * a.re_error, 1.25 * a.im_error
    )
    unknown = where_positive(room - 16.0 * size, 0.0, math.nan)
    re_error = where_zero(size, 0.0, re_error + unknown + _underflow(re_error, a.re_error))
    im_error = where_zero(size, 0.0, im_error + unknown + _underflow(im_error, a.im_error))
    return Bounded(re, im, re_error + unit * absolute(re), im_error + unit * absolute(im))


@inlined
def _widened(a: Bounded, re_error: Lanes, im_error: Lanes) -> Bounded:
    return Bounded(a.re, a.im, a.re_error + re_error, a.im_error + im_error)


@subroutine
def _room_beside_cut(a: Bounded) -> Lanes:
    """A lower bound on |a|, or 0 if its errors leave the side of the negative axis open."""
    is_clear = where_zero(a.im_error, 1.0, absolute(a.im) - a.im_error)
    size = 0.7 * size_of(a.re, a.im)
    return where_positive(a.re, size, where_positive(is_clear, size, 0.0))


@subroutine
def _unit_unless_exact(a: Bounded, re: Lanes, im: Lanes) -> Lanes:
    """The relative rounding of re + i im, a root or reciprocal of `a`; 0 if that is exact.

    The low part of a root or reciprocal of a real double is 0 only if nothing is missing.
    """
    rest = absolute(a.im) + absolute(low(a.re)) + size_of(low(re), low(im))
    rest = rest + where_positive(_SMALL - smaller(absolute(a.re), size_of(re, im)), 1.0, 0.0)
    return where_zero(rest, 0.0, 4 * WIDE_UNIT)  # 15 u**2 for a quotient, 10 for the square


@subroutine
def reciprocal(a: Bounded) -> Bounded:
    re, im = reciprocal_of(a.re, a.im)
    # The slope is applied in two halves, since the square of the value may be out of range.
    errors = _product_bound(absolute(re), absolute(im), a.re_error, a.im_error)
    relative = Bounded(re, im, errors[0], errors[1])
    value = _carried(
        relative, re, im, high(re), high(im), spread(1.0), _unit_unless_exact(a, re, im)
    )
    lost_re = _underflow(re, absolute(a.re) + a.re_error)
    return _widened(value, lost_re, _underflow(im, absolute(a.im) + a.im_error))


@subroutine
def modulus(re: Lanes, im: Lanes) -> Lanes:
    x, y, scale = scaled(re, im)
    size = square_root(add_product(x * x, y, y)) * (1.0 / scale)
    return where_zero(im, where_positive(re, re, 0.0 - re), size)


@subroutine
def absolute_value(a: Bounded) -> Bounded:
    size = modulus(a.re, a.im)
    rounding = where_zero(a.im, 0.0, 2 * WIDE_UNIT * high(size) + _underflow(size, high(size)))
    return Bounded(size, wide(0.0, 0.0), a.re_error + a.im_error + rounding, spread(0.0))


@subroutine
def sqrt(a: Bounded) -> Bounded:
    # The larger part comes from a sum that does not cancel, and the smaller from their product.
    size = modulus(a.re, a.im)
    mean = size * 0.5 + a.re * where_positive(a.re, 0.5, -0.5)
    large = square_root(where_zero(a.im, size, mean))
    sign = where_positive(0.0 - a.im, -1.0, 1.0)
    small = where_zero(a.im, 0.0, a.im * 0.5 / large)
    re, im = where_positive(a.re, large, small * sign), where_positive(a.re, small, large * sign)
    slope_re, slope_im = 0.5 * high(re) / high(size), 0.5 * high(im) / high(size)
    unit = _unit_unless_exact(a, re, im)
    value = _carried(a, re, im, slope_re, slope_im, _room_beside_cut(a), unit)
    lost = _underflow(size, high(size)) / larger(high(large), 1e-200)
    lost = lost + _underflow(small, absolute(a.im))
    lost_re, lost_im = absolute(re) + absolute(a.im), absolute(im) + absolute(a.im)
    return _widened(value, where_zero(lost_re, 0.0, lost), where_zero(lost_im, 0.0, lost))


@subroutine
def exp(a: Bounded, is_less_one: bool, keeps_wide: bool) -> Bounded:
    """exp(a), or exp(a) - 1 for a real a."""
    size, size_less_one = a.re + 1.0, a.re
    if any_nonzero(a.re):
        size, size_less_one = real_exponential(a.re)
    cosine, sine, unit = wide(1.0, 0.0), wide(0.0, 0.0), 8 * WIDE_UNIT
    # Taking out multiples of log(2) and pi / 2 is as an error in the argument.
    a = _widened(a, WIDE_UNIT * absolute(a.re), WIDE_UNIT * absolute(a.im) * keeps_wide)
    if not keeps_wide:  # the C library reduces any angle exactly
        cosines, sines, unit = spread(1.0), spread(0.0), 2 * UNIT
        for lane in range(LANES * any_nonzero(a.im)):
            angle = in_lane(high(a.im), lane)
            cosines = with_lane(cosines, lane, math.cos(angle))
            sines = with_lane(sines, lane, math.sin(angle))
        cosine, sine = wide(cosines, 0.0), wide(sines, 0.0)
    elif any_nonzero(a.im):
        cosine, sine, _ = cosine_and_sine(a.im)
        a = _widened(a, spread(0.0), where_positive(_LARGEST_ANGLE - absolute(a.im), 0.0, math.nan))
    re, im = size * cosine, size * sine + 0.0 * high(a.im)
    value = size_less_one if is_less_one else re
    result = _carried(a, value, im, high(re), high(im), spread(1.0), spread(unit))
    lost_re = _underflow(value, absolute(a.re) + (not is_less_one))
    return _widened(result, lost_re, _underflow(im, absolute(a.im) + a.im_error))


@subroutine
def log(a: Bounded, keeps_wide: bool) -> Bounded:
    """The principal logarithm, in double-doubles if `keeps_wide`."""
    logs_re = logs_im = spread(0.0)
    for lane in range(LANES):
        z = complex(in_lane(high(a.re), lane), in_lane(high(a.im), lane))
        value = principal_log(z, complex(in_lane(low(a.re), lane), in_lane(low(a.im), lane)))
        logs_re, logs_im = (
            with_lane(logs_re, lane, value.real),
            with_lane(logs_im, lane, value.imag),
        )
    re, im, unit = wide(logs_re, 0.0), wide(logs_im, 0.0), spread(4 * UNIT)
    if keeps_wide:
        re, im = refined_log(a.re, a.im, logs_re, logs_im)
        # Beyond exp(600) the low part of exp(-log) underflows.
        unit = where_positive(600.0 - absolute(logs_re), 16 * WIDE_UNIT, math.nan)
    x, y, scale = scaled(high(a.re), high(a.im))
    scale = scale / (x * x + y * y)
    result = _carried(a, re, im, x * scale, y * scale, _room_beside_cut(a), unit)
    # Near the unit circle, log|a| is what is left of two terms of the size of the angle's square.
    cancelled = unit * smaller(logs_im * logs_im, 1.0)
    return _widened(result, cancelled, _underflow(im, absolute(a.im)))
