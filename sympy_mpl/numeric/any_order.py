"""The classical polylogarithm of a complex order that is no positive integer."""

from contextlib import suppress
from math import log2, nan
from typing import Any

from ..errors import DivergenceError, TooLargeError
from . import hurwitz, libmp, order_series
from .accuracy import missing_bits, rounded
from .arguments import as_point
from .ball import ZERO_BALL, Ball, TooWide, as_complex, from_gaussian, logarithm
from .cache import BoundedCache
from .limits import check_closeness, check_precision
from .points import ONE, ZERO, GaussianRational, Point

# Limits on the work, which grows with |s| and with the digits that cancel.
LOWEST_ORDER = -10_000
MAX_RATIONAL_ORDER = 1000  # the n up to which Li(-n, z) is written as a rational function
_MAX_CONTINUED_ORDER = 1000  # of Re s and |Im s|, where the defining sum does not serve
_MAX_WORKING_DIGITS = 5000  # likewise
_QUICK_RATIONAL_ORDER = 100  # measured: beyond it Hurwitz's formula is faster
_GUARD = 24  # bits for rounding errors; if they are too few, the ball shows it

_values: BoundedCache[tuple[Point, Point, int, str], Ball] = BoundedCache(1 << 21)  # bytes


def check_order(s: Point) -> None:
    """Refuse an order whose real part is below LOWEST_ORDER."""
    if _rough(s).real < LOWEST_ORDER:
        raise TooLargeError(f"the real part of Li's order is below the limit of {LOWEST_ORDER}")


def polylog_of_order(s: Point, z: Point, prec: int, method: str = "auto") -> Ball:
    """Li(s, z) with `prec` right bits in each part, continuous from below its cut.

    A point that is not a `GaussianRational` is no integer if it is s, and is not 0 or 1 if it is z.
    Two methods share no sum, and so check each other: "path" is Hurwitz's formula, and
    "vollinga-weinzierl" is the power series in z or in log(z).
    """
    check_precision(prec)
    ball = _values.get((s, z, prec, method))
    if ball is None:
        ball = _resolved(s, z, prec, method)
        _values.put((s, z, prec, method), ball, 1000 + prec // 2)
    return ball


def _resolved(s: Point, z: Point, prec: int, method: str) -> Ball:
    """As `polylog_of_order`, without its cache: raises the working precision until it is enough."""
    order = s.approximate(64)
    check_order(s)
    if z == ZERO:
        return ZERO_BALL
    if z == ONE:
        order = _apart_from(s, ONE, 8)[0]
        if order.re <= order.den:
            raise DivergenceError("the function diverges: Li(n, 1) needs Re n > 1")
    n = _negated_integer(s)
    if n and n % 2 == 0 and z == ONE.negated():
        return ZERO_BALL
    argument = z.approximate(64)
    is_real = not order.im and not argument.im
    is_real = is_real and (n is not None or z == ONE or _apart_from(z, ONE, 8)[1].re < 0)
    bits = prec + _GUARD
    while True:
        missing = None
        with suppress(TooWide):
            value = _value(s, z, bits, method)
            value = value.conjugate() if argument.im > 0 else value
            value = value.real_part() if is_real else value
            missing = missing_bits(value, prec)
        if missing == 0:
            return value
        if missing is None:
            check_closeness(bits - prec)
        bits += bits if missing is None else missing + _GUARD


def polylog_as_double(order: Any, z: Any) -> complex:
    """Li(order, z) of Python numbers; nan where it diverges, or one of them is not finite."""
    s, point = as_point(order, "Li's index n"), as_point(z, "Li's argument x")
    if s is None or point is None:
        return nan
    try:
        re, im = map(libmp.to_float, rounded(polylog_of_order(s, point, 57), 53))
    except DivergenceError:
        return nan
    return complex(re, im)


def _rough(s: Point) -> complex:
    """The point as a complex double, with each part capped where it would overflow."""
    re, im, den = s.approximate(64)
    return complex(
        GaussianRational(re, 0, den).rough().real, GaussianRational(im, 0, den).rough().real
    )


def _negated_integer(s: Point) -> int | None:
    """n if the order s is an integer -n <= 0, and else None."""
    return (
        -s.re if isinstance(s, GaussianRational) and s.den == 1 and not s.im and s.re <= 0 else None
    )


def _apart_from(
    point: Point, other: GaussianRational, bits: int
) -> tuple[GaussianRational, GaussianRational]:
    """An approximation of `point`, and its difference from `other`, right to `bits` bits."""
    extra = 32
    while True:
        value = point.approximate(bits + extra)
        gap = value.minus(other)
        if isinstance(point, GaussianRational) or (
            gap != ZERO and value.size() - gap.size() < extra - 8
        ):
            return value, gap
        check_closeness(extra)
        extra *= 2


def _enclosure(value: GaussianRational, bits: int) -> Ball:
    """The numbers within a relative 2**-bits of a value; exactly 0 for 0."""
    return from_gaussian(value, bits).widened(bits) if value != ZERO else ZERO_BALL


def _enclosures(s: Point, z: Point, bits: int) -> tuple[Ball, Ball, Ball, Ball]:
    """Balls round s, z, 1 - z and -log(z), all conjugated if need be so that Im z <= 0."""
    order, (argument, gap) = s.approximate(bits + 4), _apart_from(z, ONE, bits + 4)
    if argument.im > 0:
        order, argument, gap = order.conjugate(), argument.conjugate(), gap.conjugate()
    w = logarithm(ONE.over(argument), bits + 4).widened(bits) if z != ONE else ZERO_BALL
    return _enclosure(order, bits), _enclosure(argument, bits), -_enclosure(gap, bits), w


def _value(s: Point, z: Point, bits: int, method: str) -> Ball:
    """Li(s, z), or its conjugate if z lies in the upper half plane."""
    rough = _rough(s)
    bits += int(abs(rough)).bit_length()
    n = _negated_integer(s)

    order, argument, gap, w = _enclosures(s, z, bits)
    if method != "path":
        quick = _QUICK_RATIONAL_ORDER if method == "auto" else MAX_RATIONAL_ORDER
        if n is not None and n <= quick:
            return order_series.rational_function(n, argument, gap, bits)
        # Rounded down, so that the terms are not underestimated.
        sigma, decay = rough.real - 1e-14 * abs(rough.real), as_complex(w).real
        decay -= 1e-14 * abs(decay) + 2.0 ** -min(bits - 4, 1000) * abs(as_complex(w))
        # Within 1e-9 outside the circle, the sum is asymptotic and its bound on the tail holds.
        plan = decay > -1e-9 and order_series.length_of_sum(sigma, decay, bits, 2 * bits)
        if plan:
            return order_series.defining_sum(order, argument, *plan, bits)

    if max(rough.real, abs(rough.imag)) > _MAX_CONTINUED_ORDER:
        raise TooLargeError(
            f"Li's order has a part above {_MAX_CONTINUED_ORDER}, "
            "which is past the limit where the defining sum does not converge quickly"
        )
    # Near 0, 1, 2, ... two poles cancel.
    pole = GaussianRational(max(0, round(rough.real)), 0, 1)
    closeness = 0 if s == pole else max(0, -_apart_from(s, pole, 8)[1].size())
    bits += closeness + 2 * pole.re
    if bits > _MAX_WORKING_DIGITS * log2(10):
        raise TooLargeError(
            f"Li of this order needs more than {_MAX_WORKING_DIGITS} working digits here, "
            "which is past the limit"
        )
    # The residue of each pole is wanted to `bits` bits, so s to `closeness` more.
    order, _, _, w = _enclosures(s, z, bits + closeness + _GUARD)
    if method == "vollinga-weinzierl":
        return order_series.series_in_logarithm(order, w, bits)
    return hurwitz.derivatives(order, w, 1, bits)[0]
