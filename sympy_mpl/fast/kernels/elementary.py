"""Elementary functions of complex double-doubles, each part within a few tens of u**2."""

import math
from fractions import Fraction

import numpy as np

from .compiling import inlined, subroutine
from .lanes import (
    PI_LOW,
    Lanes,
    absolute,
    add_product,
    any_nonzero,
    high,
    larger,
    leading_bit,
    nearest_integer,
    power_of_two,
    smaller,
    subtract_product,
    where_positive,
    where_zero,
    wide,
)
from .series import size_of, times

_LOG_2, _LOG_2_LOW = 0.6931471805599453, 2.3190468138462996e-17
_EXACT = [Fraction(1, math.factorial(n)) for n in range(30)]
_INVERSE_FACTORIALS = np.array([(float(x), float(x - Fraction(float(x)))) for x in _EXACT])


@subroutine
def _taylor(x: Lanes, first: int, last: int, stride: int) -> Lanes:
    """The sum of x**k / (first + stride k)!, up to the term with last!."""
    total = wide(0.0, 0.0)
    for n in range(last, first - 1, -stride):
        total = add_product(wide(_INVERSE_FACTORIALS[n, 0], _INVERSE_FACTORIALS[n, 1]), total, x)
    return total


@subroutine
def real_exponential(x: Lanes) -> tuple[Lanes, Lanes]:
    """exp(x) and exp(x) - 1."""
    # Beyond 1400 the value is 0 or inf anyway, and half the power of two stays in range.
    x = where_positive(absolute(x) - 1400.0, larger(smaller(high(x), 1400.0), -1400.0), x)
    twos = nearest_integer(high(x) / _LOG_2)
    rest = subtract_product(x, twos, wide(_LOG_2, _LOG_2_LOW))
    # |rest| < 0.35, and 0.35**23 / 24! < 2**-113.
    less_one = rest * _taylor(rest, np.int64(1), np.int64(23), np.int64(1))
    half = nearest_integer(twos * 0.5)
    value = (less_one + 1.0) * power_of_two(half) * power_of_two(twos - half)
    return value, where_zero(twos, less_one, value - 1.0)


@subroutine
def cosine_and_sine(x: Lanes) -> tuple[Lanes, Lanes, Lanes]:
    """cos(x), sin(x) and cos(x) - 1."""
    quarters = nearest_integer(high(x) / (math.pi / 2))
    rest = subtract_product(x, quarters, wide(math.pi / 2, PI_LOW / 2))
    # |rest| < 0.79, and 0.79**28 / 29! < 2**-112.
    square = 0.0 - rest * rest
    sine = rest * _taylor(square, np.int64(1), np.int64(27), np.int64(2))
    less_one = square * _taylor(square, np.int64(2), np.int64(28), np.int64(2))
    turn = quarters - 4.0 * nearest_integer(quarters * 0.25)
    turn_re = 1.0 - absolute(turn)  # of i**turn, for a turn from -2 to 2
    cosine, sine = times(less_one + 1.0, sine, turn_re, where_zero(turn_re, turn, 0.0))
    return cosine, sine, where_zero(turn, less_one, cosine - 1.0)


@subroutine
def refined_log(re: Lanes, im: Lanes, log_re: Lanes, log_im: Lanes) -> tuple[Lanes, Lanes]:
    """log(z), from a logarithm in doubles, whose branch it keeps.

    With d = z exp(-log) - 1, which is of the size of a rounding, what is missing is d - d**2 / 2.
    """
    size, size_less_one = real_exponential(wide(0.0 - log_re, 0.0))
    cosine, sine, cosine_less_one = wide(1.0, 0.0), wide(0.0, 0.0), wide(0.0, 0.0)
    if any_nonzero(log_im):
        cosine, sine, cosine_less_one = cosine_and_sine(wide(0.0 - log_im, 0.0))
    # Near 1, d = (z - 1) + z (exp(-log) - 1) keeps the digits of a small logarithm.
    is_near = 0.5 - size_of(log_re, log_im)
    factor = where_positive(is_near, size_less_one * cosine + cosine_less_one, size * cosine)
    d_re, d_im = times(re, im, factor, size * sine)
    d_re = d_re + where_positive(is_near, re - 1.0, -1.0)
    d_im = d_im + where_positive(is_near, im, 0.0)
    square_re, square_im = times(high(d_re), high(d_im), high(d_re), high(d_im))
    return d_re - 0.5 * square_re + log_re, d_im - 0.5 * square_im + log_im


@inlined
def scaled(re: Lanes, im: Lanes) -> tuple[Lanes, Lanes, Lanes]:
    """re and im over a power of two that brings them near 1, and that power's reciprocal."""
    scale = 1.0 / leading_bit(larger(absolute(re), absolute(im)))
    return re * scale, im * scale, scale


@subroutine
def reciprocal_of(re: Lanes, im: Lanes) -> tuple[Lanes, Lanes]:
    """The parts of 1 / (re + i im), without overflow in the square of its modulus."""
    x, y, scale = scaled(re, im)
    square = add_product(x * x, y, y)
    return where_zero(y, 1.0 / x, x / square) * scale, (0.0 - y) / square * scale
