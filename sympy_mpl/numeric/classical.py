"""The classical polylogarithm of a positive integer order, with a series for each region."""

from fractions import Fraction
from functools import lru_cache
from math import comb

from .ball import ONE_BALL, ZERO_BALL, Ball, from_gaussian, logarithm, riemann_zeta
from .bernoulli import bernoulli_series, even_zetas, in_turns, power_series, table_bits
from .nested_sum import nested_sum
from .points import ONE, GaussianRational, gaussian

# Measured crossovers. The coefficients of the Bernoulli series take quadratic time for n > 2.
_SUM_WITHIN = 0.45
_SUM_WITHIN_AT_HIGH_PRECISION = 0.8
_HIGH_PRECISION_BITS = 500
_BERNOULLI_BELOW_INDEX = 12
_TABLES_UP_TO_BITS = 12_000


def polylog(n: int, x: GaussianRational, bits: int) -> Ball | None:
    """Li(n, x) for x != 0, continuous from below the cut; None where marching is faster."""
    if n == 1:
        return -logarithm(ONE.minus(x), bits + 4)
    bits += 8
    if x == ONE:
        return riemann_zeta(n, bits)
    z = x.rough()
    short = bits >= _HIGH_PRECISION_BITS and 8 * x.den.bit_length() < bits
    radius = _SUM_WITHIN_AT_HIGH_PRECISION if short else _SUM_WITHIN
    value: Ball | None
    if abs(z) <= radius:
        return -nested_sum([n], [ONE.over(x)], bits - 8)
    if abs(z) * radius >= 1:
        value = inversion(n, x, -nested_sum([n], [x], bits), bits)
    elif bits > _TABLES_UP_TO_BITS:
        return None
    elif n == 2 and abs(z) <= 1 and z.real > 0.5:
        value = _dilogarithm_by_reflection(x, bits)
    elif abs(z) <= 1 and z.real <= 0.5 and _suits_bernoulli(n, bits):
        value = bernoulli_series((n,), -logarithm(ONE.minus(x), bits + 16), bits)
    else:
        value = _about_one(n, x, bits)
    return value.real_part() if not x.im and x.re <= x.den else value


def _suits_bernoulli(n: int, bits: int) -> bool:
    return n == 2 or (n < _BERNOULLI_BELOW_INDEX and bits < _HIGH_PRECISION_BITS)


def inversion(n: int, x: GaussianRational, at_reciprocal: Ball, bits: int) -> Ball:
    """Li(n, x) from Li(n, 1/x), for |x| > 1."""
    bits = table_bits(bits + 4)
    log = logarithm(x.negated(), bits)
    total = at_reciprocal if n % 2 else -at_reciprocal
    power = ONE_BALL
    for k in range(n):
        if (n - k) % 2 == 0:
            zeta = riemann_zeta(n - k, bits)
            total -= power * (zeta - zeta.over(1 << n - k - 1)) * 2
        power = (power * log).over(k + 1)
    return total - power


def _dilogarithm_by_reflection(x: GaussianRational, bits: int) -> Ball:
    log = logarithm(x, bits + 16)
    constant = riemann_zeta(2, table_bits(bits))
    return constant - log * logarithm(ONE.minus(x), bits + 4) - bernoulli_series((2,), -log, bits)


def _about_one(n: int, x: GaussianRational, bits: int) -> Ball:
    """Li(n, x) by its series in z = log(x), for |z| < 4."""
    if x.im > 0:
        return _about_one(n, x.conjugate(), bits).conjugate()
    bits = table_bits(bits + 12)
    z = logarithm(x, bits)
    # Rounding must not move z across the cut of log(-z).
    z = Ball(z.re, -abs(z.im), z.error, z.exponent, z.real)
    log = logarithm(gaussian(-int(z.re), -int(z.im), 1 << -z.exponent), bits)
    log += Ball(0, 0, 1, 3 - bits, True)  # the relative error of z, which is below 8 * 2**-bits
    total, power = ZERO_BALL, ONE_BALL
    for k in range(n - 1):
        total += power * riemann_zeta(n - k, bits)
        power = (power * z).over(k + 1)
    turns = in_turns(z, bits)
    harmonic, coefficients = _coefficients_about_one(n, bits)
    series = power_series(coefficients, turns * turns, bits)
    return total + power * (harmonic - log - z.over(2 * n) + series)


@lru_cache(maxsize=32)
def _coefficients_about_one(n: int, bits: int) -> tuple[Ball, list[int]]:
    """The harmonic number H(n - 1), and zeta(1 - 2j) (2 pi)**2j (n - 1)! / (2j + n - 1)!."""
    harmonic = sum((Fraction(1, k) for k in range(1, n)), Fraction())
    zetas = even_zetas(bits)
    zetas = zetas + [zetas[-1]] * (bits // 4)
    coefficients = [0 * zetas[0]] + [
        (-1) ** j * 2 * zeta // (n * comb(2 * j + n - 1, n)) for j, zeta in enumerate(zetas, 1)
    ]
    return from_gaussian(
        GaussianRational(harmonic.numerator, 0, harmonic.denominator), bits
    ), coefficients
