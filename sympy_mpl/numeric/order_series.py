"""Li of any order s by power series: in its argument z, or in log(z)."""

from functools import lru_cache
from math import ceil, exp, factorial, inf, lgamma, log, log1p, pi, tau

from ..errors import TooLargeError
from . import ball, libmp
from .ball import (
    ONE_BALL,
    ZERO_BALL,
    Ball,
    as_complex,
    centre,
    from_parts,
    gamma,
    integer,
    log_above,
    two_pi_i,
)

# Limits on the work of the series in log(z): its length grows with |s|, and it is summed per root.
_MAX_ORDER, _MAX_ROOTS = 200, 1000
_REAL_PART_OF_ROOTS = 2  # with |Im| <= pi, their logarithms stay within 0.6 of the radius 2 pi


@lru_cache(maxsize=64)
def eulerian_numbers(n: int) -> tuple[int, ...]:
    """The coefficients of the polynomial Li(-n, z) (1 - z)**(n + 1) / z (DLMF 26.14.8)."""
    row = [1]
    for m in range(2, n + 1):
        row = [(k + 1) * a + (m - k) * b for k, (a, b) in enumerate(zip([*row, 0], [0, *row]))]
    return tuple(row)


def rational_function(n: int, z: Ball, gap: Ball, bits: int) -> Ball:
    """Li(-n, z), where gap = 1 - z."""
    inverse = ball.reciprocal(gap, bits)
    total = ZERO_BALL
    for coefficient in eulerian_numbers(n):
        total = total * z + integer(coefficient)
    for _ in range(n + 1):
        total *= inverse
    return total * z


def length_of_sum(sigma: float, decay: float, bits: int, most: int) -> tuple[int, int] | None:
    """The number of terms that the defining sum needs, and log2 of a bound on its tail.

    The tail is `bits` below the largest term. Here Re s = sigma and |z| <= exp(-decay) <= 1. None
    if that takes more than `most` terms.
    """
    largest = -decay
    for k in range(2, most + 2):
        term = -decay * k - sigma * log(k)
        # The terms from here on lie below a geometric series, and below the integral of k**-sigma.
        ratio = -decay + max(0, -sigma) * log1p(1 / k)
        geometric = -log1p(-exp(ratio)) if ratio < -1e-9 else inf
        tail = term + min(geometric, log1p(k / (sigma - 1)) if sigma > 1 else inf)
        if tail < largest - bits * log(2):
            return k - 1, ceil(max(tail, largest - 2 * bits) / log(2)) + 1
        largest = max(largest, term)
    return None


def defining_sum(s: Ball, z: Ball, length: int, tail: int, bits: int) -> Ball:
    """The sum of z**k / k**s over `length` terms, and a tail below 2**tail."""
    weights = {1: ONE_BALL}
    total = power = z
    for k in range(2, length + 1):
        factor = next((p for p in (2, 3, 5, 7) if p < k and k % p == 0), None)
        if factor:
            weights[k] = weights[factor] * weights[k // factor]
        else:
            weights[k] = ball.exp(-s * log_above(integer(k), bits), bits)
        power *= z
        total += power * weights[k]
    return total + Ball(0, 0, 1, tail, True)


def series_in_logarithm(s: Ball, w: Ball, bits: int) -> Ball:
    """Li(s, exp(-w)) for 0 <= Im w <= pi, and zeta(s) at w = 0.

    The series is Gamma(1 - s) w**(s - 1) + sum of zeta(s - k) (-w)**k / k! (DLMF 25.12.12). It
    needs |w| < 2 pi, so Li(s, z) is first written as p**(s - 1) times the sum of Li over the p-th
    roots of z.
    """
    rough = as_complex(w)
    p = max(1, ceil(abs(rough.real) / _REAL_PART_OF_ROOTS))
    if p > _MAX_ROOTS or abs(as_complex(s)) > _MAX_ORDER:
        raise TooLargeError(
            f"the series of Li(n, x) in log(x) is limited to |n| <= {_MAX_ORDER} "
            f"and |log(x)| < {_MAX_ROOTS * _REAL_PART_OF_ROOTS}"
        )
    turn = two_pi_i(bits)
    roots = {j: (w + turn * j if j else w).over(p) for j in range(-(p // 2), (p + 1) // 2)}
    radius = max(abs(as_complex(root)) for root in roots.values()) * 1.001 + 1e-300
    coefficients, tail = _zeta_coefficients(s, radius, bits)
    exponent, factor = s - ONE_BALL, gamma(ONE_BALL - s, bits)
    total = ZERO_BALL
    for j, root in roots.items():
        series = ZERO_BALL
        for coefficient in reversed(coefficients):
            series = coefficient - series * root
        total += series + tail
        if root.bound():
            angle = (
                log_above(root.conjugate(), bits).conjugate() if j < 0 else log_above(root, bits)
            )
            total += factor * ball.exp(exponent * angle, bits)
    return total * ball.exp(exponent * log_above(integer(p), bits), bits)


def _zeta_coefficients(s: Ball, radius: float, bits: int) -> tuple[list[Ball], Ball]:
    """The coefficients zeta(s - k)/k!, and a bound on the rest of the series within the radius.

    The zeta values are mpmath's, so that this method shares no sum with Hurwitz's formula. They
    are taken to be right to `bits` bits, for which s must be given to many more.
    """
    rough, k = as_complex(s), 0
    coefficients: list[Ball] = []
    target = lgamma(1 - min(rough.real, 0)) + (min(rough.real, 0) - 1) * log(tau) - bits * log(2)
    while True:
        # By the functional equation, |zeta(s - k)| < 3 exp(pi |Im s|/2) Gamma(x) / (2 pi)**x.
        x = k + 1 - rough.real
        if x >= 3 and max(1, x / (k + 1)) * radius / tau < 0.8:  # so the rest is below 5 terms
            size = log(15) + pi / 2 * abs(rough.imag) + lgamma(x) - x * log(tau)
            size += k * log(radius) - lgamma(k + 1)
            if size < target:
                return coefficients, Ball(0, 0, 1, ceil(target / log(2)), True)
        re, im = centre(s)
        prec = max(bits + 20, ceil(abs(rough - k)) + 2)  # mpmath refuses less
        value = libmp.mpc_zeta((libmp.mpf_sub(re, libmp.from_int(k)), im), prec)
        is_zero = value == (libmp.fzero, libmp.fzero)
        coefficients.append(
            ZERO_BALL if is_zero else from_parts(value, bits, s.real).over(factorial(k))
        )
        k += 1
