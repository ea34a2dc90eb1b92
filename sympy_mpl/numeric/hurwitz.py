"""Li of any order s that is no positive integer, as a sum over the logarithms of its argument.

    Li(s, exp(-w)) = Gamma(1 - s) * sum over all integers j of (w + 2 pi i j)**(s - 1)

Each half of the sum is a Hurwitz zeta function (Jonquiere's formula, DLMF 25.12.13). The
Euler-Maclaurin formula gives its tail, and continues it to every s (DLMF 2.10.1).
"""

from math import ceil, hypot, log, pi, tau
from operator import mul

from .ball import ZERO_BALL, Ball, as_complex, exp, gamma, integer, log_above, reciprocal, two_pi_i
from .bernoulli import even_zetas, table_bits


def derivatives(s: Ball, w: Ball, count: int, bits: int) -> list[Ball]:
    """Li(s - k, exp(-w)) for k < count, where 0 <= Im w <= pi.

    At w = 0, given exactly, the term j = 0 is left out, and the values are zeta(s - k).
    """
    bits = table_bits(bits)
    first, corrections = _plan(as_complex(s), as_complex(w), bits)
    # The terms with j < 0 are the conjugates of terms in the upper half plane.
    upper = _half_sum(s, w, 0 if w.bound() else 1, first, corrections, count, bits)
    lower = _half_sum(s.conjugate(), w.conjugate(), 1, first, corrections, count, bits)
    factor = gamma(integer(1) - s, bits)
    return [factor * (a + b.conjugate()) * (-1) ** k for k, (a, b) in enumerate(zip(upper, lower))]


def _plan(s: complex, w: complex, bits: int) -> tuple[int, int]:
    """The index at which the Euler-Maclaurin tail of Hurwitz's sum starts, and its order.

    The order is the number of Bernoulli corrections needed for `bits` bits.
    """
    first = 1
    while True:
        distance = hypot(w.real, tau * first - w.imag)
        largest = (s.real - 1) * log(distance if s.real > 1 else max(abs(w), pi))
        excess = s.real * log(distance) + pi / 2 * abs(s.imag) - largest + bits * log(2)
        for m in range(1, ceil((max(s.real, 0) + distance) / 2) + 2):
            excess += log(max(abs((s - 2 * m + 1) * (s - 2 * m)), 1) / distance**2)
            if excess < 0 and 2 * m > s.real + 1:
                return first, m
        first += 1 + first // 4


def _half_sum(
    s: Ball, w: Ball, start: int, first: int, corrections: int, count: int, bits: int
) -> list[Ball]:
    """The sum of (w + 2 pi i j)**(s - 1) over j >= start, and its derivatives in w."""
    turn = two_pi_i(bits)
    factors = [s - integer(p) for p in range(1, count + 2 * corrections + 1)]
    sums = [ZERO_BALL] * count
    for j in range(start, first):
        terms = _power_derivatives(factors[:count], w + turn * j if j else w, bits)
        sums = [total + term for total, term in zip(sums, terms)]

    # With f(x) = x**(s - 1) and F its integral, the tail from x is, by Euler and Maclaurin,
    # f(x)/2 + (-F(x) + 2 * sum over m > 0 of zeta(2m) f^(2m - 1)(x)) / (2 pi i).
    x = w + turn * first
    f = _power_derivatives(factors, x, bits)
    integral = f[0] * x * reciprocal(s, bits) if s.bound() else log_above(x, bits)
    per_turn = reciprocal(turn, bits)
    series = _weighted_by_zetas(f[1:], count, corrections, bits)
    # The remainder after M corrections is below 4/(2 pi)**2M times the integral of the modulus of
    # the derivative 2M in j. That is below |x f^(2M)(x)|, times what the turning phase adds.
    phase = ceil(pi / 2 * abs(as_complex(s).imag) / log(2))
    for k in range(count):
        rest = x * f[k + 2 * corrections]
        remainder = Ball(0, 0, rest.bound(), rest.exponent + phase, False)
        tail = f[k].over(2) + (series[k] * 2 - (f[k - 1] if k else integral)) * per_turn
        sums[k] += tail + remainder
    return sums


def _power_derivatives(factors: list[Ball], x: Ball, bits: int) -> list[Ball]:
    """x**(s - 1) and its derivatives, one for each of the factors s - 1, s - 2, ..."""
    values = [exp(factors[0] * log_above(x, bits), bits)]
    if len(factors) > 1:
        inverse = reciprocal(x, bits)
        for factor in factors[:-1]:
            values.append(values[-1] * inverse * factor)
    return values


def _weighted_by_zetas(terms: list[Ball], count: int, length: int, bits: int) -> list[Ball]:
    """The sum over m < length of zeta(2m + 2) terms[k + 2m], for each k < count."""
    zetas = (even_zetas(bits) + [1 << bits] * length)[:length]
    exponent = min(term.exponent for term in terms)
    aligned = [term.rescaled(exponent) for term in terms]
    re, im = [term.re for term in aligned], [term.im for term in aligned]
    # Each zeta is below 2, and off by less than 4 places.
    errors = [(term.error << bits + 1) + 4 * term.bound() for term in aligned]
    return [
        Ball(
            sum(map(mul, zetas, re[k::2])),
            sum(map(mul, zetas, im[k::2])),
            sum(errors[k : k + 2 * length : 2]),
            exponent - bits,
            False,
        )
        for k in range(count)
    ]
