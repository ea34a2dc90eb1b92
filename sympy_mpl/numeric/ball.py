"""Complex numbers with a bound on their error."""

from dataclasses import dataclass
from functools import lru_cache

from . import libmp
from .points import ONE, GaussianRational

_ERROR_BITS = 16  # digits further below the error are dropped
_FLOORS = 2  # rounding both parts down moves a number by less than sqrt(2)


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
        """Divided by a positive integer, to as many digits as the ball has."""
        if not self.bound():
            return self
        wide = self.rescaled(self.exponent - divisor.bit_length())
        error = wide.error // divisor + 1 + _FLOORS
        return Ball(wide.re // divisor, wide.im // divisor, error, wide.exponent, self.real)

    def rescaled(self, exponent: int) -> "Ball":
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
        """With a further relative error of 2**-bits."""
        error = self.error + (self.bound() >> bits) + 1
        return Ball(self.re, self.im, error, self.exponent, self.real)


ZERO_BALL = Ball(0, 0, 0, 0, True)
ONE_BALL = Ball(1, 0, 0, 0, True)


def from_gaussian(z: GaussianRational, bits: int) -> Ball:
    """z to a relative error of about 2**-bits."""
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
