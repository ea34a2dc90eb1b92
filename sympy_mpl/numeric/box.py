"""Boxes: complex numbers with a bound on the error of each part, for whole expressions.

A `Ball` has one bound, which suits a series. Two bounds keep a real or an imaginary number exactly
so, and that decides on which side of a cut it lies. An operation keeps `bits` bits of the modulus,
and raises `TooWide` where the box of its argument meets a pole or a cut.
"""

from collections import defaultdict
from collections.abc import Sequence
from math import isqrt
from typing import NamedTuple

from . import libmp
from .accuracy import NEGLIGIBLE_BITS
from .ball import Ball, TooWide
from .libmp import RawFloat
from .limits import check_exponent
from .points import GaussianRational

_GUARD_BITS = 8  # keep the rounding of mpmath, and of an inner step, below the last place
_LONG_SUM = 64  # terms; from here on many have the same unit and denominator


class Box(NamedTuple):
    """An interval for the complex number re + i im, with an error bound for each part.

    All four integers are in units of 2**exponent.
    """

    re: int
    im: int
    re_error: int
    im_error: int
    exponent: int

    def is_zero(self) -> bool:
        return not (self.re or self.im or self.re_error or self.im_error)

    def is_real(self) -> bool:
        return not (self.im or self.im_error)

    def is_imaginary(self) -> bool:
        return not (self.re or self.re_error)

    def may_be_zero(self) -> bool:
        return abs(self.re) <= self.re_error and abs(self.im) <= self.im_error

    def has_open_sign(self) -> bool:
        """Whether a part may or may not be zero."""
        return 0 < self.re_error >= abs(self.re) or 0 < self.im_error >= abs(self.im)

    def size(self) -> int:
        """log2 of the largest part or error, rounded up."""
        bound = abs(self.re) | abs(self.im) | self.re_error | self.im_error
        return self.exponent + bound.bit_length()

    def has_bits(self, prec: int) -> bool:
        """Whether each part is right to `prec` bits, or exact."""
        re, im, re_error, im_error, _ = self
        return re_error << prec + 1 <= abs(re) and im_error << prec + 1 <= abs(im)

    def missing_bits(self, prec: int) -> tuple[int, int] | None:
        """By how many bits each error must shrink for its part to be right, or negligible.

        None if the box tells nothing about that.
        """
        if self.has_bits(prec):
            return 0, 0
        re, im, re_error, im_error, _ = self
        if (re_error or im_error) and abs(re) <= 2 * re_error and abs(im) <= 2 * im_error:
            return None
        # 3 and 2 bits: for the rounding of the two lengths, and the factor 2 in `parts`.
        negligible = max(abs(re), abs(im)).bit_length() - max(NEGLIGIBLE_BITS + 3, prec + 2)
        return _missing(re, re_error, prec, negligible), _missing(im, im_error, prec, negligible)

    def parts(self, prec: int) -> tuple[RawFloat, RawFloat]:
        """Both parts, rounded; one that may be zero is 0."""
        re, im, re_error, im_error, exponent = self
        return (
            libmp.from_man_exp(re, exponent, prec, "n") if abs(re) > 2 * re_error else libmp.fzero,
            libmp.from_man_exp(im, exponent, prec, "n") if abs(im) > 2 * im_error else libmp.fzero,
        )

    def errors(self) -> tuple[RawFloat, RawFloat]:
        """Bounds on the errors of `parts`, before their rounding."""
        re, im = (
            libmp.from_man_exp(error * (1 if abs(part) > 2 * error else 3), self.exponent, 30, "u")
            for part, error in ((self.re, self.re_error), (self.im, self.im_error))
        )
        return re, im


def _missing(part: int, error: int, prec: int, negligible: int) -> int:
    """By how many bits the error of a real or imaginary part must shrink for `prec` right bits.

    If the part may be 0, its error is to be at most `negligible` bits long.
    """
    if not error:
        return 0
    wanted = part.bit_length() - prec - 1 if abs(part) > 2 * error else negligible
    return max(0, error.bit_length() - wanted)


ZERO_BOX = Box(0, 0, 0, 0, 0)
ONE_BOX = Box(1, 0, 0, 0, 0)


def box_of_ball(ball: Ball) -> Box:
    error = int(ball.error)
    if ball.real:
        return Box(int(ball.re), 0, error, 0, ball.exponent)
    return Box(int(ball.re), int(ball.im), error, error, ball.exponent)


def box_of_parts(first: Box, second: Box) -> Box:
    """The real part of the first box with the imaginary part of the second."""
    unit = min(first.exponent, second.exponent)
    up, over = first.exponent - unit, second.exponent - unit
    return Box(
        first.re << up, second.im << over, first.re_error << up, second.im_error << over, unit
    )


def box_of_gaussian(z: GaussianRational, bits: int) -> Box:
    """The box of an exact number, with `bits` bits in each part."""
    smaller = min(z.re.bit_length() or z.im.bit_length(), z.im.bit_length() or z.re.bit_length())
    scale = 0 if z.den == 1 else max(0, bits + z.den.bit_length() - smaller)
    (re, re_rest), (im, im_rest) = divmod(z.re << scale, z.den), divmod(z.im << scale, z.den)
    return Box(int(re), int(im), int(re_rest > 0), int(im_rest > 0), -scale)


def box_of_floats(re: RawFloat, im: RawFloat, bits: int) -> Box:
    """The box of two finite floats, each of which is right to `bits` bits."""
    exponent = max((x[2] + x[3] for x in (re, im) if x[1]), default=0) - bits
    # Python's integers, unlike gmpy2's, take a shift of any size.
    a = libmp.to_fixed((re[0], int(re[1]), re[2], re[3]), -exponent)
    b = libmp.to_fixed((im[0], int(im[1]), im[2], im[3]), -exponent)
    # One unit for the float's own error and one for the floor.
    return Box(a, b, 2 if re[1] else 0, 2 if im[1] else 0, exponent)


def box_product(factors: Sequence[Box], bits: int) -> Box:
    """The product of the factors, to `bits` bits of its modulus."""
    a, b, da, db, exponent = factors[0]
    for c, d, dc, dd, shift in factors[1:]:
        exponent += shift
        # (a + da)(c + dc) - a c is at most da (|c| + dc) + |a| dc, and so for the other products.
        if b or db or d or dd:
            size_a, size_b, size_c, size_d = abs(a), abs(b), abs(c) + dc, abs(d) + dd
            a, b, da, db = (
                a * c - b * d,
                a * d + b * c,
                da * size_c + size_a * dc + db * size_d + size_b * dd,
                da * size_d + size_a * dd + db * size_c + size_b * dc,
            )
            drop = (abs(a) | abs(b) | da | db).bit_length() - bits
        else:
            a, da = a * c, da * (abs(c) + dc) + abs(a) * dc
            drop = (abs(a) | da).bit_length() - bits
        if drop > 0:
            # One unit for the floor of the part and one for that of its error.
            exponent += drop
            if a or da:
                a, da = a >> drop, (da >> drop) + 2
            if b or db:
                b, db = b >> drop, (db >> drop) + 2
    return Box(a, b, da, db, exponent)


def box_sum(terms: Sequence[Box], coefficients: Sequence[tuple[int, int]], bits: int) -> Box:
    """The sum of p/q times each term, for coefficients (p, q), to `bits` bits of the largest."""
    if len(terms) >= _LONG_SUM:
        terms, coefficients = _merged(terms, coefficients)
    sizes = [
        exponent + (bound * p).bit_length() - q.bit_length()
        for (a, b, da, db, exponent), (p, q) in zip(terms, coefficients)
        if (bound := abs(a) | abs(b) | da | db)
    ]
    unit = max(sizes, default=0) - bits - len(sizes).bit_length()
    re = im = re_error = im_error = 0
    for (a, b, da, db, exponent), (p, q) in zip(terms, coefficients):
        if a or da:
            a, da = _scaled(a * p, da * abs(p), q, exponent - unit)
            re, re_error = re + a, re_error + da
        if b or db:
            b, db = _scaled(b * p, db * abs(p), q, exponent - unit)
            im, im_error = im + b, im_error + db
    return Box(re, im, re_error, im_error, unit)


def _merged(
    terms: Sequence[Box], coefficients: Sequence[tuple[int, int]]
) -> tuple[list[Box], list[tuple[int, int]]]:
    """The terms and coefficients of an equal but shorter sum, for `box_sum`.

    Terms with the same exponent and denominator are added exactly.
    """
    totals: dict[tuple[int, int], list[int]] = defaultdict(lambda: [0, 0, 0, 0])
    for (a, b, da, db, exponent), (p, q) in zip(terms, coefficients):
        total, size = totals[exponent, q], abs(p)
        total[0] += a * p
        total[2] += da * size
        if b or db:
            total[1] += b * p
            total[3] += db * size
    boxes = [Box._make((*total, exponent)) for (exponent, _), total in totals.items()]
    return boxes, [(1, q) for _, q in totals]


def _scaled(part: int, error: int, divisor: int, shift: int) -> tuple[int, int]:
    """A real or imaginary part and its error, times 2**shift / divisor.

    Each floor loses less than a unit.
    """
    if shift >= 0:
        part, rest = divmod(part << shift, divisor)
        return part, (error << shift) // divisor + 2 if error or rest else 0
    if not error and divisor == 1 and (part & -part).bit_length() > -shift:  # only zeros drop
        return part >> -shift, 0
    return (part >> -shift) // divisor, (error >> -shift) // divisor + 2


def box_power(z: Box, p: int, q: int, bits: int) -> Box:
    """The principal power z**(p/q), for p != 0."""
    if z.is_zero() and p > 0:
        return z
    bits += abs(p).bit_length()
    if q > 2:
        log = box_log(z, bits + _GUARD_BITS)
        return box_exp(box_sum([log], [(p, q)], bits + _GUARD_BITS), bits)
    base = _square_root(z, bits) if q == 2 else z
    power = base = _reciprocal(base, bits) if p < 0 else base
    for digit in f"{abs(p):b}"[1:]:
        power = box_product((power, power, base) if digit == "1" else (power, power), bits)
    return power


def _reciprocal(z: Box, bits: int) -> Box:
    conjugate = z._replace(im=-z.im)
    norm, _, error, _, exponent = z if z.is_real() else box_product((z, conjugate), bits)
    if abs(norm) <= error:
        raise TooWide
    if not error and abs(norm).bit_count() == 1:  # a power of two
        inverse = Box(1 if norm > 0 else -1, 0, 0, 0, 1 - norm.bit_length() - exponent)
    else:
        scale = bits + norm.bit_length()
        # |1/n - 1/(n + e)| <= e / (|n| (|n| - e))
        error = (error << scale) // (abs(norm) * (abs(norm) - error)) + 2
        inverse = Box((1 << scale) // norm, 0, error, 0, -scale - exponent)
    return inverse if z.is_real() else box_product((conjugate, inverse), bits)


def _square_root(z: Box, bits: int) -> Box:
    if not z.is_real():
        log = box_log(z, bits + _GUARD_BITS)
        return box_exp(log._replace(exponent=log.exponent - 1), bits)
    shift = max(0, 2 * bits - z.re.bit_length())
    shift += (z.exponent - shift) % 2
    square, error, exponent = abs(z.re) << shift, z.re_error << shift, (z.exponent - shift) // 2
    if square <= error:  # the root may be real or imaginary
        bound = isqrt(2 * error) + 1
        return Box(0, 0, bound, bound, exponent)
    root = isqrt(square)
    # |sqrt(s + e) - sqrt(s)| <= |e| / sqrt(s)
    error = error // root + 2 if error or root * root != square else 0
    return Box(root, 0, error, 0, exponent) if z.re > 0 else Box(0, root, 0, error, exponent)


def box_log(z: Box, bits: int) -> Box:
    """The principal logarithm."""
    error, modulus = z.re_error + z.im_error, max(abs(z.re), abs(z.im))
    if modulus <= 2 * error or (z.re < 0 and 0 < z.im_error >= abs(z.im)):
        raise TooWide
    log = box_of_floats(*libmp.mpc_log(_centre(z), bits + _GUARD_BITS), bits)
    if not error:
        return log
    # |log(z + e) - log(z)| <= |e| / (|z| - |e|), which also bounds the change of the angle.
    scale = modulus.bit_length() + _GUARD_BITS
    change = (error << scale) // (modulus - error) + 1
    is_on_axis = z.is_real() or z.is_imaginary()
    return box_sum(
        [log, Box(0, 0, change, 0 if is_on_axis else change, -scale)], [(1, 1)] * 2, bits
    )


def box_exp(z: Box, bits: int) -> Box:
    if z.is_zero():
        return ONE_BOX
    check_exponent(max(0, z.size()))
    error = z.re_error + z.im_error
    if error and error.bit_length() + z.exponent > 0:
        raise TooWide
    re, im = _centre(z)
    if re[1] and re[2] >= 0:
        # mpmath takes an integer power of e by squaring, in time that grows with its size cubed.
        re = libmp.mpf_add(re, libmp.from_man_exp(1, -bits - 2 * _GUARD_BITS))
    re, im = libmp.mpc_exp((re, im), bits + _GUARD_BITS)
    value = box_of_floats(re, im, bits)
    if not error:
        return value
    # |exp(e) - 1| <= 2 |e| for |e| <= 1.
    change = Box(0, 0, 2 * error, 0 if z.is_real() else 2 * error, z.exponent)
    return box_product((value, box_sum([ONE_BOX, change], [(1, 1)] * 2, bits)), bits)


def _centre(z: Box) -> tuple[RawFloat, RawFloat]:
    return libmp.from_man_exp(z.re, z.exponent), libmp.from_man_exp(z.im, z.exponent)
