"""The classical Li of a short rational number, by a sum that converges on the unit circle too.

The numbers 1 / k**n are the moments of t**(k - 1) for a positive measure of mass 1 on [0, 1], so
Li(n, x) is the integral of 1 / (z - t), with z = 1/x. Divide a polynomial P(t) by t - z:

    P(z) Li(n, x) = sum over k of R(k) / k**n + the integral of P(t) / (z - t),

where R(k) = p(k) + z R(k + 1) is Horner's rule for P(z) = R(0). For Chebyshev's T_N(2t - 1),
|P| <= 1 on [0, 1] while P(z) grows geometrically with N. The method is that of Cohen, Rodriguez
Villegas and Zagier, Experiment. Math. 9 (2000) 3, for alternating series.
"""

import cmath
from math import ceil, log2

from .ball import Ball, reciprocal
from .libmp import MPZ
from .points import ONE, GaussianRational


def bits_per_term(x: complex) -> float:
    """The bits of accuracy that each further term of `chebyshev_sum` gains at x.

    That is log2 of the factor by which its Chebyshev polynomial at 1/x grows with the degree.
    """
    return log2(abs(1 + cmath.sqrt(1 - x)) ** 2 / abs(x))


def chebyshev_sum(n: int, x: GaussianRational, bits: int) -> Ball:
    """Li(n, x) for 0 < |x| <= 1, where x is not close to 1."""
    rough = x.rough()
    # An upper bound on 1 / |z - t|, with room for the rounding of doubles.
    z = 1 / rough
    nearness = ceil(1.01 / abs(z - min(max(z.real, 0), 1)))
    bits += bits.bit_length() + nearness.bit_length() + 6
    degree = ceil((bits - log2(abs(rough))) / bits_per_term(rough)) + 1
    a, b, den = map(MPZ, ONE.over(x))
    p = MPZ(1) << 2 * degree - 1  # the leading coefficient; each next one is an exact quotient
    r_re, r_im, re, im = p, 0, 0, 0
    for k in range(degree, 0, -1):
        p = p * (k * (1 - 2 * k)) // (2 * (degree + k - 1) * (degree - k + 1))
        divisor = k**n
        re += r_re // divisor
        if b:
            im += r_im // divisor
            r_re, r_im = p + (r_re * a - r_im * b) // den, (r_re * b + r_im * a) // den
        else:
            r_re = p + r_re * a // den
    # The floors in R(k) change p(k) by less than 2. The formula is exact for the polynomial with
    # those changes, which is below 2 degree + 1 on [0, 1]. The floors of the terms add 2 each.
    total = Ball(re, im, (2 * degree + 1) * nearness + 2 * degree, 0, not b)
    return total * reciprocal(Ball(r_re, r_im, 0, 0, not b), bits)
