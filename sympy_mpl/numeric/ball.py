"""Balls: complex numbers with one bound on their error, and functions of them.

A function of a ball is its value at the centre, widened by a bound on the derivative.
"""

from dataclasses import dataclass
from functools import lru_cache
from math import ceil, log

from . import libmp
from .libmp import RawFloat
from .points import ONE, GaussianRational

_ERROR_BITS = 16  # digits further below the error are dropped
_FLOORS = 2  # rounding both parts down moves a number by less than sqrt(2)
_GUARD = 10  # bits that keep mpmath's rounding far below the last place


class TooWide(ArithmeticError):
    """A ball or a box is too wide for a bound on a function of it, as where it meets a pole."""


@dataclass(slots=True)
class Ball:
    """The numbers within `error` of re + i im, all in units of 2**exponent.

    `real` says that the true value has no imaginary part. A ball is never changed once made.
    """

    re: int
    im: int
    error: int
    exponent: int
    real: bool

    def __neg__(self) -> "Ball":
        return Ball(-self.re, -self.im, self.error, self.exponent, self.real)

    def __add__(self, other: "Ball | int") -> "Ball":
        if not isinstance(other, Ball):
            return self + Ball(other, 0, 0, 0, True) if other else self
        fine, coarse = (self, other) if self.exponent <= other.exponent else (other, self)
        if coarse.error:
            fine = fine.rescaled(coarse.exponent)
        else:
            coarse = coarse.rescaled(fine.exponent)
        return Ball(
            fine.re + coarse.re,
            fine.im + coarse.im,
            fine.error + coarse.error,
            fine.exponent,
            fine.real and coarse.real,
        )

    __radd__ = __add__

    def __sub__(self, other: "Ball | int") -> "Ball":
        return self + -other

    def __mul__(self, other: "Ball | int") -> "Ball":
        if not isinstance(other, Ball):
            other = Ball(other, 0, 0, 0, True)
        a, b, c, d = self.re, self.im, other.re, other.im
        # (x + e)(y + f) - x y = e (y + f) + f x
        error = self.error * other.bound() + other.error * (abs(a) + abs(b))
        exponent = self.exponent + other.exponent
        product = Ball(a * c - b * d, a * d + b * c, error, exponent, self.real and other.real)
        surplus = error.bit_length() - _ERROR_BITS
        if not product.bound():
            return ZERO_BALL
        return product.rescaled(exponent + surplus) if error and surplus else product

    def __rmul__(self, factor: int) -> "Ball":
        return self if factor == 1 else self * factor

    def __truediv__(self, divisor: int) -> "Ball":
        return self if divisor == 1 else self.over(divisor)

    def __pow__(self, exponent: int) -> "Ball":
        """The power with a positive integer exponent."""
        if exponent == 1:
            return self
        root = self ** (exponent // 2)
        return root * root * self if exponent % 2 else root * root

    def over(self, divisor: int) -> "Ball":
        """The quotient by a positive integer, to as many digits as the ball has."""
        if not self.bound():
            return self
        wide = self.rescaled(self.exponent - divisor.bit_length())
        error = wide.error // divisor + 1 + _FLOORS
        return Ball(wide.re // divisor, wide.im // divisor, error, wide.exponent, self.real)

    def rescaled(self, exponent: int) -> "Ball":
        """The same number in units of 2**exponent."""
        drop = exponent - self.exponent
        if drop <= 0:
            return Ball(
                self.re << -drop, self.im << -drop, self.error << -drop, exponent, self.real
            )
        error = (self.error >> drop) + 1 + _FLOORS
        return Ball(self.re >> drop, self.im >> drop, error, exponent, self.real)

    def bound(self) -> int:
        """An upper bound on the modulus, in the ball's units."""
        return abs(self.re) + abs(self.im) + self.error

    def conjugate(self) -> "Ball":
        return Ball(self.re, -self.im, self.error, self.exponent, self.real)

    def real_part(self) -> "Ball":
        return Ball(self.re, 0, self.error, self.exponent, True)

    def widened(self, bits: int) -> "Ball":
        """The ball with a further relative error of 2**-bits."""
        error = self.error + (self.bound() >> bits) + 1
        return Ball(self.re, self.im, error, self.exponent, self.real)


ZERO_BALL = Ball(0, 0, 0, 0, True)
ONE_BALL = Ball(1, 0, 0, 0, True)


def from_gaussian(z: GaussianRational, bits: int) -> Ball:
    """The ball of a complex rational z, with a relative error of about 2**-bits."""
    scale = max(0, bits + 3 - z.size())
    return Ball((z.re << scale) // z.den, (z.im << scale) // z.den, _FLOORS, -scale, not z.im)


def logarithm(z: GaussianRational, bits: int) -> Ball:
    """The principal logarithm of a non-zero z, to a relative error of about 2**-bits."""
    if z == ONE:
        return ZERO_BALL
    scale = bits + 4 + max(0, -GaussianRational(z.re - z.den, z.im, z.den).size())
    working = scale + 8 + abs(z.size()).bit_length()
    # With 8 more bits, the rounding of z and mpmath's own error stay below one last place.
    real = libmp.from_rational(z.re, z.den, working)
    if z.im or z.re < 0:
        re, im = libmp.mpc_log((real, libmp.from_rational(z.im, z.den, working)), working)
        return Ball(
            libmp.to_fixed(re, scale), libmp.to_fixed(im, scale), 1 + _FLOORS, -scale, False
        )
    return Ball(libmp.to_fixed(libmp.mpf_log(real, working), scale), 0, 2, -scale, True)


def pi(bits: int) -> Ball:
    # Here and below: one last place for the floor, and one for mpmath's error.
    return Ball(libmp.pi_fixed(bits + 2), 0, 2, -bits - 2, True)


@lru_cache(maxsize=1024)
def riemann_zeta(n: int, bits: int) -> Ball:
    value = libmp.to_fixed(libmp.mpf_zeta_int(n, bits + 12), bits + 2)
    return Ball(value, 0, 2, -bits - 2, True)


def integer(n: int) -> Ball:
    return Ball(n, 0, 0, 0, True)


def two_pi_i(bits: int) -> Ball:
    return pi(bits) * Ball(0, 2, 0, 0, False)


def centre(z: Ball) -> tuple[RawFloat, RawFloat]:
    return libmp.from_man_exp(z.re, z.exponent), libmp.from_man_exp(z.im, z.exponent)


def as_complex(z: Ball) -> complex:
    """The centre as a double, which may overflow to infinity."""
    re, im = (libmp.to_float(part, rnd="n") for part in centre(z))
    return complex(re, im)


def from_parts(parts: tuple[RawFloat, RawFloat], bits: int, real: bool) -> Ball:
    """The ball of two floats that are right to a few more than `bits` bits of the modulus."""
    exponent = max((part[2] + part[3] for part in parts if part[1]), default=0) - bits - 2
    re, im = (libmp.to_fixed(part, -exponent) for part in parts)
    # Each part is cut by less than one place, and was off by less than half of one.
    return Ball(re, 0 if real else im, 3, exponent, real)


def _with_relative_error(value: Ball, numerator: int, denominator: int) -> Ball:
    """The ball with a further relative error of numerator / denominator, which is at most 1/2."""
    if 2 * numerator > denominator:
        raise TooWide
    error = value.error + value.bound() * numerator // denominator + 1
    return Ball(value.re, value.im, error, value.exponent, value.real)


def _in_fixed_point(z: Ball) -> tuple[Ball, int]:
    """The same ball with an exponent that is not positive, and the number 1 in its units."""
    z = z.rescaled(min(z.exponent, 0))
    return z, 1 << -z.exponent


def exp(z: Ball, bits: int) -> Ball:
    z, one = _in_fixed_point(z)
    value = from_parts(libmp.mpc_exp(centre(z), bits + _GUARD), bits, z.real)
    return _with_relative_error(value, 2 * z.error, one)  # |exp(d) - 1| < 2|d| for |d| < 1


def log_above(z: Ball, bits: int) -> Ball:
    """The principal logarithm, to 2**-bits, of a number whose imaginary part is not negative."""
    least = max(abs(z.re), abs(z.im)) - z.error
    if least <= z.error:
        raise TooWide
    # Mirroring the centre into that half plane brings it no further from the number.
    above = centre(Ball(z.re, abs(z.im), 0, z.exponent, z.real))
    size = (abs(z.exponent) + least.bit_length()).bit_length()
    re, im = (libmp.to_fixed(part, bits) for part in libmp.mpc_log(above, bits + size + _GUARD))
    return Ball(re, im, (z.error << bits) // least + 4, -bits, z.real and z.re > 0)


def reciprocal(z: Ball, bits: int) -> Ball:
    least = max(abs(z.re), abs(z.im)) - z.error
    if least <= 0:
        raise TooWide
    norm = z.re * z.re + z.im * z.im
    shift = bits + 2 + norm.bit_length() // 2
    value = Ball((z.re << shift) // norm, (-z.im << shift) // norm, 2, -shift - z.exponent, z.real)
    return _with_relative_error(value, z.error, least)


def gamma(z: Ball, bits: int) -> Ball:
    z, one = _in_fixed_point(z)
    pole = min(0, (2 * z.re + one) // (2 * one))
    room = max(abs(z.re - pole * one), abs(z.im)) - z.error
    if room <= 0:
        raise TooWide
    value = from_parts(libmp.mpc_gamma(centre(z), bits + _GUARD), bits, z.real)
    # By reflection |digamma| < log(|z| + 2) + 6 + 1/(distance from the nearest pole).
    slope = ceil(log(z.bound() // one + 3)) + 7 + one // room
    return _with_relative_error(value, 2 * slope * z.error, one)
