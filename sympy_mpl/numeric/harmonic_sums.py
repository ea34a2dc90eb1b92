"""Harmonic sums at a complex N, to any precision.

1. The constants C of the series at large N (see `words.harmonic_sums`) are matched to the finite
   sums at N = R.
2. The series gives the sums at N + M, where M is the least shift that reaches the modulus R.
3. The recurrence S(word; N - 1) = S(word; N) - sign S(rest; N) / N**|m| leads back to N.
4. Far to the left, near the negative axis, the recurrence stops at Re N = -R. The series solves it
   there too, with other constants, which are matched again.

Rounding errors are bounded. The series is asymptotic, and its remainder is estimated from the
last terms that are kept.
"""

from functools import lru_cache
from math import isqrt, lgamma, log, pi
from typing import NamedTuple

from ..errors import TooLargeError
from ..words.harmonic_sums import Indices, is_alternating, scaled_sums, sum_weight, tail
from .accuracy import missing_bits
from .ball import ONE_BALL, ZERO_BALL, Ball, logarithm
from .points import ONE, GaussianRational, Point, gaussian

MAX_SUM_DIGITS = 2000  # the time grows as the cube
_MAX_BITS = MAX_SUM_DIGITS * 10 // 3 + 500
_GAIN_BITS = 16  # in the factor by which a step carries an error on
_REMAINDER_FACTOR = 16  # the terms that are left out shrink by more than half each


class _Plan(NamedTuple):
    """The settings for evaluating a harmonic sum by its asymptotic series at large N.

    `bits` is the precision, `radius` the least |N| at which the series is used, and `order` its
    last power of 1/N.
    """

    bits: int
    radius: int
    order: int


def harmonic_sum(word: Indices, point: Point, sign: int, prec: int) -> Ball:
    """S(word; N) with each part right to `prec` bits, for an N that is no integer below 1."""
    bits = prec + 24 + 2 * len(word)
    while True:
        bits = (bits + 15) // 16 * 16  # so that the tables serve many calls
        if bits > _MAX_BITS:
            raise TooLargeError(
                f"this harmonic sum needs more than the limit of {MAX_SUM_DIGITS} working digits"
            )
        value = _value(word, _approximated(point, word, bits), sign, _plan(bits))
        missing = missing_bits(value, prec)
        if missing == 0:
            return value
        bits += bits if missing is None else missing + 8


def has_pole(word: Indices, n: int, sign: int) -> bool:
    """Whether the harmonic sum S(word; N) has a pole at the negative integer N = n."""
    closeness = 64 + sum_weight(word) * n.bit_length()  # a residue can be as small as n**-weight
    far, near = (
        harmonic_sum(word, gaussian((n << k) + 1, 0, 1 << k), sign, 8)
        for k in (closeness, closeness + 64)
    )
    return near.re.bit_length() + near.exponent > far.re.bit_length() + far.exponent + 32


@lru_cache(maxsize=256)
def _plan(bits: int) -> _Plan:
    # A table costs the square of the order, and so a long recurrence pays at high precision.
    radius, order = max(16, bits // 2, bits * bits // 1000), 8
    while lgamma(order + 1) - order * log(pi * radius) > -bits * log(2):
        order += 1
    return _Plan(bits, radius, order + 2)


def _approximated(point: Point, word: Indices, bits: int) -> GaussianRational:
    """A complex rational close enough to `point` to serve as the argument N of a harmonic sum.

    Its error counts less than the rounding of each step of the recurrence, next to a pole too.
    """
    needed, found = bits + 16 + sum_weight(word).bit_length(), 0
    z = point.approximate(needed)
    while z is not point:
        gap = gaussian(z.re - min(0, (2 * z.re + z.den) // (2 * z.den)) * z.den, z.im, z.den)
        hidden = z.size() - gap.size() if gap.re or gap.im else 2 * found + 64
        if hidden <= found:
            break
        found = hidden + 8
        z = point.approximate(needed + found)
    return z


def _value(word: Indices, z: GaussianRational, sign: int, plan: _Plan) -> Ball:
    floor, height = z.re // z.den, abs(z.im) // z.den
    shift = max(0, isqrt(plan.radius**2 - height**2) + 1 - floor) if height < plan.radius else 0
    jump = max(0, -floor - plan.radius - 1) if shift else 0
    values = _Series(z, shift, sign, plan).sums(word, _constants(word, plan))
    values = _recurred(word, values, z, range(shift, jump, -1), sign, plan.bits)
    if jump:
        constants = _Series(z, jump, sign, plan).constants(word, values)
        values = _Series(z, 0, sign, plan).sums(word, constants)
    value = values[0]
    # Doubled, for the error of an irrational N.
    return Ball(value.re, value.im, 2 * value.error, value.exponent, not z.im)


@lru_cache(maxsize=1 << 12)
def _constants(word: Indices, plan: _Plan) -> list[Ball]:
    """The constant term in the large-N series of the harmonic sum of each suffix of the word."""
    bits, radius, _ = plan
    error = radius * radius.bit_length() ** len(word)
    sums = [Ball(value, 0, error, -bits, True) for value in scaled_sums(word, radius, 1 << bits)]
    return _Series(gaussian(0), radius, 1, plan).constants(word, sums)


def _recurred(
    word: Indices, sums: list[Ball], z: GaussianRational, shifts: range, sign: int, bits: int
) -> list[Ball]:
    """Carry the harmonic sums of a word's suffixes down in N, by their recurrence.

    `sums` are those at N = z + shifts.start, and the result those at N = z + shifts.stop.
    """
    scaled = [ball.rescaled(-bits) for ball in sums]
    re, im, errors = [b.re for b in scaled], [b.im for b in scaled], [b.error for b in scaled]
    exponents = sorted(set(map(abs, word)))
    for shift in shifts:
        x = z.re + shift * z.den
        a, b, norm = x * z.den, -z.im * z.den, x * x + z.im * z.im  # 1/N is (a + i b) / norm
        powers, p, q, divisor, reached = {}, a, b, norm, 1
        for m in exponents:
            for _ in range(m - reached):
                p, q, divisor = p * a - q * b, p * b + q * a, divisor * norm
            gain = ((abs(p) + abs(q)) << _GAIN_BITS) // divisor + 1
            powers[m], reached = (p, q, divisor, gain), m
            powers[-m] = (-p, -q, divisor, gain) if (sign < 0) != shift % 2 else powers[m]
        for j, m in enumerate(word):
            p, q, divisor, gain = powers[m]
            u, v = re[j + 1], im[j + 1]
            re[j] -= (u * p - v * q) // divisor
            im[j] -= (u * q + v * p) // divisor
            errors[j] += (errors[j + 1] * gain >> _GAIN_BITS) + 3
    return [Ball(*parts, -bits, False) for parts in zip(re, im, errors)]


class _Series:
    """The large-N series of harmonic sums, at N = z + shift; `sign` stands for (-1)**z."""

    def __init__(self, z: GaussianRational, shift: int, sign: int, plan: _Plan) -> None:
        z = GaussianRational(z.re + shift * z.den, z.im, z.den)
        self._plan, self._sign = plan, -sign if shift % 2 else sign
        # The coefficients grow as factorials, so the powers of 1/N need more bits.
        self._scale = scale = plan.bits + plan.order * plan.order.bit_length()
        inverse = ONE.over(z)
        a, b = (inverse.re << scale) // inverse.den, (inverse.im << scale) // inverse.den
        self._re, self._im = [p := 1 << scale], [q := 0]
        for _ in range(plan.order):
            p, q = (p * a - q * b) >> scale, (p * b + q * a) >> scale
            self._re.append(p)
            self._im.append(q)
        # Any branch solves the recurrence. This one is real on the negative axis.
        is_on_negative_axis = z.re < 0 and not z.im
        self._log = logarithm(z.negated() if is_on_negative_axis else z, plan.bits + 8)

    def sums(self, word: Indices, constants: list[Ball]) -> list[Ball]:
        """The harmonic sum of each suffix of the word, from the constant terms of their series."""
        return [c + self._vanishing(word[j:], constants[j + 1 :]) for j, c in enumerate(constants)]

    def constants(self, word: Indices, sums: list[Ball]) -> list[Ball]:
        """The constant term in the series of each suffix, from their harmonic sums."""
        constants = [ONE_BALL]
        for j in reversed(range(len(word))):
            constants.insert(0, sums[j] - self._vanishing(word[j:], constants))
        return constants

    def _vanishing(self, word: Indices, constants: list[Ball]) -> Ball:
        """A harmonic sum less its constant term, from the constant terms of its proper suffixes."""
        return sum((self._tail(word[:i]) * c for i, c in enumerate(constants, 1)), ZERO_BALL)

    def _tail(self, word: Indices) -> Ball:
        bits, _, order = self._plan
        re, im, scale, value = self._re, self._im, self._scale, ZERO_BALL
        for row in reversed(tail(word, order, bits)):
            last = sum(abs(row[k]) * (abs(re[k]) + abs(im[k])) for k in (-1, -2)) >> scale
            parts = (sum([c * x for c, x in zip(row, part)]) >> scale for part in (re, im))
            error = _REMAINDER_FACTOR * last + 4 * order
            value = value * self._log + Ball(next(parts), next(parts), error, -bits, False)
        return -value if self._sign < 0 and is_alternating(word) else value
