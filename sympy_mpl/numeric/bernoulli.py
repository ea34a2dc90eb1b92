"""Series whose coefficients come from the Bernoulli numbers, in fixed point."""

from functools import lru_cache
from math import ceil, hypot, ldexp, log2
from operator import mul

from .ball import Ball
from .libmp import pi_fixed
from .series import fixed_one

_GUARD = 32  # bits; the recurrences of the tables lose a few last places at each term
_BLOCK = 48  # terms that `power_series` takes at one precision


def table_bits(bits: int) -> int:
    """The precision of the tables that serve a request, so that nearby requests share them."""
    return (bits + 31) // 32 * 32


@lru_cache(maxsize=8)
def even_zetas(bits: int) -> list[int]:
    """zeta(2), zeta(4), ... in fixed point, to a last place or two, until they round to 1."""
    wide = bits + _GUARD
    one = fixed_one(wide)
    zetas = [pi_fixed(wide) ** 2 // 6 // one]
    # Euler's convolution, until 128 terms of the defining sum are enough.
    for k in range(2, wide // 14 + 2):
        half = (k - 1) // 2
        total = 2 * sum(map(mul, zetas[:half], reversed(zetas)))
        if k % 2 == 0:
            total += zetas[half] ** 2
        zetas.append(2 * total // (2 * k + 1) >> wide)
    powers = [one // n ** (2 * len(zetas)) for n in range(2, 130)]
    while powers:
        powers = [term for n, power in enumerate(powers, 2) if (term := power // (n * n))]
        zetas.append(one + sum(powers))
    return [type(one)(zeta >> _GUARD) for zeta in zetas]


def power_series(coefficients: list[int], z: Ball, bits: int) -> Ball:
    """The sum of real fixed-point coefficients times powers of z, for |z| <= 0.6.

    The coefficients are good to a few places, and those left out are no larger than those given.
    """
    z = z.rescaled(-bits)
    re, im = type(coefficients[0])(z.re), type(coefficients[0])(z.im)
    drop = max(0, bits - 60)
    # A float plus an integer of gmpy2's would be rounded by the host's gmpy2 context.
    modulus = ldexp(hypot(re >> drop, im >> drop) + 2 + int(z.error >> drop), drop - bits)
    decay = -log2(modulus)
    count = min(len(coefficients), ceil(bits / decay) + 1)
    # Division by the real quadratic with root z takes two multiplications a term, not four.
    trace, norm = 2 * re, (re * re + im * im) >> bits
    high = low = places = 0
    for start in reversed(range(1, count, _BLOCK)):
        # A block drops the places that its power of z would push far below the last.
        cut = max(0, int((start - 1) * decay) - count.bit_length() - 1)
        high, low, places = high << bits - cut - places, low << bits - cut - places, bits - cut
        t, s = trace >> cut, norm >> cut
        for coefficient in reversed(coefficients[start : min(start + _BLOCK, count)]):
            high, low = (coefficient >> cut) + ((t * high - s * low) >> places), high
    largest = (max(map(abs, coefficients)) >> bits) + 1
    first_left_out = 1 << max(0, ceil(bits + count * log2(modulus)))
    return Ball(
        coefficients[0] + ((re * high - norm * low) >> bits),
        im * high >> bits,
        int(power_series_error(largest, z.error, first_left_out)),
        -bits,
        z.real,
    )


def power_series_error(largest: int, z_error: int, first_left_out: int) -> int:
    """A bound on the error of `power_series`.

    In last places, for coefficients up to `largest`, and |z|**count up to `first_left_out`. For |z|
    <= 0.6 the sum of |z|**n is at most 2.5, and its derivative at most 6.25.
    """
    # A rounding acts as a change of one coefficient: by 1 for the floor, by 6.25 largest for that
    # of |z|**2, and by up to 16 that it has already. 2.5 * 23.25 and the last two floors are < 64.
    # Where places are dropped, cutting the coefficient, the trace and the norm makes that change
    # 37 at most, in units that weigh 1 / (2 count) or less: under 20 for all terms.
    rounding = 64 + 20
    return largest * (rounding + 7 * z_error + 3 * first_left_out)


@lru_cache(maxsize=64)
def _coefficients(indices: tuple[int, ...], count: int, bits: int) -> list[int]:
    """The first `count` coefficients of H(indices, x) as a series in -log(1 - x) / (2 pi).

    They are C_m(j - 1) (2 pi)**j / j!, with the generalised Bernoulli numbers C_m.
    """
    wide = bits + table_bits(3 * sum(indices))
    one, pi = fixed_one(wide), pi_fixed(wide)
    zetas = even_zetas(wide)
    # B_2k (2 pi)**2k / (2k)!, the even terms of u / (exp(u) - 1).
    even = [one] + [
        (-1) ** k * 2 * (zetas[k] if k < len(zetas) else one) for k in range(count // 2)
    ]
    series = [one] + [0] * (count - 1)
    for index in reversed(indices):
        series = [0] + [(2 * pi * term >> wide) // j for j, term in enumerate(series[:-1], 1)]
        for _ in range(index - 1):
            # Trailing zeros are left out, so that the dilogarithm costs one pass.
            known = series[: max(j for j, term in enumerate(series) if term or not j) + 1]
            series = [0] + [
                (_convolve(even, known, j) - pi * series[j - 1] >> wide) // j
                for j in range(1, count)
            ]
    return [type(one)(term >> wide - bits) for term in series]


def _convolve(even: list[int], series: list[int], j: int) -> int:
    """The sum over k of even[k] series[j - 2k]."""
    return sum(map(mul, even[j // 2 :: -1], series[j % 2 : j + 1 : 2]))


def bernoulli_series(indices: tuple[int, ...], u: Ball, bits: int, decay: float = 2.5) -> Ball:
    """H(indices, x) for positive indices, from u = -log(1 - x) with |u| <= 2 pi / 2**decay."""
    weight = sum(indices)
    bits = table_bits(bits + 10 + weight)
    # Each integration multiplies the largest coefficient by less than 8.
    count = ceil((bits + 3 * weight) / decay) + 2
    return power_series(_coefficients(indices, count, bits), in_turns(u, bits), bits)


def in_turns(angle: Ball, bits: int) -> Ball:
    """angle / (2 pi)."""
    return angle * Ball((1 << 2 * bits + 15) // pi_fixed(bits + 8), 0, 2, -bits - 8, True)
