"""The classical polylogarithm of a positive integer order, with a series for each region."""

from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache
from math import comb, inf
from operator import itemgetter

from .ball import ONE_BALL, ZERO_BALL, Ball, from_gaussian, logarithm, riemann_zeta
from .bernoulli import bernoulli_series, even_zetas, in_turns, power_series, table_bits
from .chebyshev import bits_per_term, chebyshev_sum
from .points import ONE, GaussianRational, gaussian
from .splitting import LARGEST_MODULUS, decay_of, split_sum

Summation = Callable[[int, GaussianRational, int], Ball]

# Measured crossovers. The coefficients of the Bernoulli series take quadratic time for n > 2.
_HIGH_PRECISION_BITS = 500
_BERNOULLI_BELOW_INDEX = 12
_CHEBYSHEV_BELOW_INDEX = 32
_TABLES_UP_TO_BITS = 12_000
# A cost is the time for each bit, in terms of the defining sum.
_COST_OF_TABLES = 0.87  # up to 870 bits; from there on it grows with them
_COST_OF_LOGARITHM = 0.25


def polylog(n: int, x: GaussianRational, bits: int) -> Ball | None:
    """Li(n, x) for x != 0, continuous from below the cut; None where marching is faster."""
    if n == 1:
        return -logarithm(ONE.minus(x), bits + 4)
    bits += 8
    if x == ONE:
        return riemann_zeta(n, bits)
    z = x.rough()
    is_outside = x.re * x.re + x.im * x.im > x.den * x.den
    inside = ONE.over(x) if is_outside else x
    cost, summed = _cheapest_sum(n, inside, bits)
    if cost <= max(_COST_OF_TABLES, bits / 1000):
        value = summed(n, inside, bits)
        value = inversion(n, x, value, bits) if is_outside else value
    elif bits > _TABLES_UP_TO_BITS:
        return None
    elif n == 2 and abs(z) <= 1 and z.real > 0.5:
        log = logarithm(x, bits + 16)
        value = _reflection(x, log, bernoulli_series((2,), -log, bits), bits)
    elif abs(z) <= 1 and z.real <= 0.5 and _suits_bernoulli(n, bits):
        value = bernoulli_series((n,), -logarithm(ONE.minus(x), bits + 16), bits)
    else:
        value = _about_one(n, x, bits)
    return value.real_part() if not x.im and x.re <= x.den else value


def _cheapest_sum(n: int, x: GaussianRational, bits: int) -> tuple[float, Summation]:
    """The cost and the function of the quickest way to Li(n, x) without tables, for |x| <= 1."""
    z = x.rough()
    if abs(z) < 0.25:
        return 0, split_sum
    ways: list[tuple[float, Summation]] = [(_cost_of_sum(x), split_sum)]
    is_short = 16 * x.den.bit_length() < bits
    if is_short and n < _CHEBYSHEV_BELOW_INDEX and (gain := bits_per_term(z)) > 0:
        ways.append(((2.2 + bits / 3300) / gain, chebyshev_sum))
    if n == 2 and bits >= _HIGH_PRECISION_BITS:
        rest = ONE.minus(x)
        ways.append((_cost_of_sum(rest) + 2 * _COST_OF_LOGARITHM, _dilogarithm_by_reflection))
        ways.append((_cost_of_sum(x.over(rest)) + _COST_OF_LOGARITHM, _dilogarithm_by_landen))
    return min(ways, key=itemgetter(0))


def _cost_of_sum(x: GaussianRational) -> float:
    return 1 / decay_of(x) if abs(x.rough()) <= LARGEST_MODULUS else inf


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


def _reflection(x: GaussianRational, log: Ball, at_rest: Ball, bits: int) -> Ball:
    """Li(2, x) from log(x) and Li(2, 1 - x), for |x| <= 1."""
    return riemann_zeta(2, table_bits(bits)) - log * logarithm(ONE.minus(x), bits + 4) - at_rest


def _dilogarithm_by_reflection(n: int, x: GaussianRational, bits: int) -> Ball:
    return _reflection(x, logarithm(x, bits + 4), split_sum(n, ONE.minus(x), bits), bits)


def _dilogarithm_by_landen(n: int, x: GaussianRational, bits: int) -> Ball:
    """Li(2, x) = -Li(2, x / (x - 1)) - log(1 - x)**2 / 2, for |x| <= 1."""
    log = logarithm(ONE.minus(x), bits + 4)
    return -split_sum(n, x.over(x.minus(ONE)), bits) - (log * log).over(2)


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
    """The harmonic number H(n - 1), and a list of coefficients for Li(n, x) as a series in log(x).

    Coefficient j > 0 is zeta(1 - 2j) (2 pi)**2j (n - 1)! / (2j + n - 1)!, in fixed point.
    """
    harmonic = sum((Fraction(1, k) for k in range(1, n)), Fraction())
    zetas = even_zetas(bits)
    zetas = zetas + [zetas[-1]] * (bits // 4)
    coefficients = [0 * zetas[0]] + [
        (-1) ** j * 2 * zeta // (n * comb(2 * j + n - 1, n)) for j, zeta in enumerate(zetas, 1)
    ]
    return from_gaussian(
        GaussianRational(harmonic.numerator, 0, harmonic.denominator), bits
    ), coefficients
