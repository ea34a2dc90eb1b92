"""One integration over one step of the path, with its error.

About a letter a function is the sum of log(v)**k / k! times series k. The error of such an
expansion is bounded in the norm that adds 2**k times the errors of all terms of series k. Along
a regular step the error is bounded by a straight line instead, which keeps the factorial decay
of iterated integrals.
"""

from itertools import count
from operator import floordiv, neg, sub
from typing import NamedTuple

from .libmp import pi_fixed
from .path import Kind, Step
from .series import FixedSeries, Ratio, integral, rounding_error, shifted, trim


class Value(NamedTuple):
    """A function's value in fixed point; `im` is None while it is real."""

    re: int
    im: int | None
    error: int


class Expansion(NamedTuple):
    series: list[FixedSeries]
    error: int
    exit_error: int = 0  # of a regular step, where `error` holds at its entry

    def shifted(self, bits: int) -> "Expansion":
        series = [shifted(one, bits) for one in self.series]
        return Expansion(series, self.error << bits, self.exit_error << bits)

    def extent(self) -> tuple[int, int]:
        """The length of the longest series, and the norm of the whole."""
        parts = [(k, part) for k, series in enumerate(self.series) for part in series if part]
        return max(len(part) for _, part in parts), sum(
            sum(map(abs, part)) << k for k, part in parts
        )


def regular_step(inner: Expansion, x: Ratio, entry: Value) -> tuple[Expansion, Value]:
    """Integrate from v = -1, where the function is `entry`, to v = 1."""
    re, im = series = integral(inner.series[0], x)
    # Rounding counts twice: in the terms, and in the constant that is matched to them.
    error = entry.error + 2 * rounding_error(series, x)
    # The inner error, a straight line, has the integral error + exit_error from -1 to 1.
    exit_error = error + ((inner.error + inner.exit_error) * x.gain >> x.gain_shift) + 1
    trim(series)
    exit_re = _match_left_end(re, entry.re)
    exit_im = entry.im
    if im is not None:
        exit_im = _match_left_end(im, entry.im or 0)
    elif entry.im is not None:
        series = re, [entry.im]
    return Expansion([series], error, exit_error), Value(exit_re, exit_im, exit_error)


def singular_step(
    step: Step, inner: Expansion, x: Ratio | None, side: int, order: int, entry: Value, bits: int
) -> tuple[Expansion, Value]:
    """Integrate about a letter. `x` is None if the new letter, with this `side`, is that one.

    The new function is known to vanish at the centre to this `order`. At the centre itself, its
    value means the constant term of the expansion that departs from it.
    """
    series, error = _log_integral(inner, x, order)
    re, im = series[0]
    if entry.im is not None and im is None:
        im = [0]
        series[0] = re, im
    if step.kind is Kind.DEPART:
        re[0] = entry.re
        if im is not None:
            im[0] = entry.im or 0
        error += entry.error
        return Expansion(series, error), Value(sum(re), None if im is None else sum(im), error)
    re[0] = entry.re - sum(re)
    if im is not None:
        im[0] = (entry.im or 0) - sum(im)
    error = 2 * error + entry.error  # once in the terms, and once in the constant
    if step.kind is Kind.CROSS:
        values = [
            (_at_minus_one(re), None if im is None else _at_minus_one(im)) for re, im in series
        ]
        side = step.side
    else:
        values = [(re[0], None if im is None else im[0]) for re, im in series]
        del values[len(values) if side else 1 :]
    return Expansion(series, error), _past_the_letter(values, side, error, bits)


def _match_left_end(terms: list[int], entry: int) -> int:
    """Set the constant term so that the series is `entry` at -1; return its value at 1."""
    odd = sum(terms[1::2])
    terms[0] = entry + odd - sum(terms[2::2])
    return entry + 2 * odd


def _at_minus_one(terms: list[int]) -> int:
    return sum(terms[::2]) - sum(terms[1::2])


def _log_integral(inner: Expansion, x: Ratio | None, order: int) -> tuple[list[FixedSeries], int]:
    """The integral of an expansion with logarithms, less its constant term, and its error."""
    result: list[FixedSeries] = []
    rounding = 0
    if x is None and not order:  # the constant terms gain a logarithm
        re, im = inner.series[-1]
        result.append((re[:1], im and im[:1]))
    for k in reversed(range(len(inner.series))):
        series = inner.series[k]
        if result:
            series = _over_index(_less(integral(series, x, 0) if x else series, result[-1]))
        else:
            series = integral(series, x) if x else _over_index(series)
        rounding += rounding_error(series, x) << k
        trim(series)
        if x is None and k:
            series = _with_constant(series, inner.series[k - 1])
        result.append(series)
    # Integration by parts at most doubles the norm, and a term that is not 0 has n >= order.
    factor = 2 if len(result) > 1 else 1
    inherited = inner.error * x.gain >> x.gain_shift if x else inner.error
    return result[::-1], factor * (inherited // (order or 1) + 1 + factor * rounding)


def _over_index(series: FixedSeries) -> FixedSeries:
    re, im = series
    return [0, *map(floordiv, re[1:], count(1))], im and [0, *map(floordiv, im[1:], count(1))]


def _less(series: FixedSeries, higher: FixedSeries) -> FixedSeries:
    re, im = higher
    return _difference(series[0], re), _difference(series[1] or [], im) if im else series[1]


def _difference(first: list[int], second: list[int]) -> list[int]:
    return [*map(sub, first, second), *first[len(second) :], *map(neg, second[len(first) :])]


def _with_constant(series: FixedSeries, source: FixedSeries) -> FixedSeries:
    re, im = series
    re[0] = source[0][0]
    if source[1] is not None:
        im = im or [0]
        im[0] = source[1][0]
    return re, im


def _past_the_letter(
    values: list[tuple[int, int | None]], side: int, error: int, bits: int
) -> Value:
    """The sum of values[k] log(v)**k / k! at log(v) = i pi side."""
    re, im = values[-1]
    if len(values) == 1:
        return Value(re, im, error)
    im = im or 0
    turn = side * int(pi_fixed(bits + 16))
    for k in range(len(values) - 1, 0, -1):
        lower_re, lower_im = values[k - 1]
        re, im = (
            lower_re - (im * turn >> bits + 16) // k,
            (lower_im or 0) + (re * turn >> bits + 16) // k,
        )
    # pi**k / k! < 2 * 2**k. Each pass loses 2 sqrt(2), and that times e**pi is below 80.
    return Value(re, im, 2 * error + 80)
