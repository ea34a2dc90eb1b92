"""The defining sum of the classical Li, by binary or rectangular splitting.

Both take Horner's rule in blocks of terms. The block that starts at term i is later multiplied by
x**i, so it needs that many fewer binary places, and a rounding in its own last place moves the sum
by less than one of the sum's.
"""

from bisect import bisect_left
from math import ceil, isqrt, log2, perm

from .ball import Ball, from_gaussian
from .libmp import MPZ
from .points import GaussianRational

LARGEST_MODULUS = 0.96
_GEOMETRIC_SUM = 26  # 1 / (1 - LARGEST_MODULUS), and 1 for the error of a computed sum
_BINARY_FROM = 40  # measured: it wins where the precision holds so many exact terms
_LEAF_TERMS = 48  # measured: fewer terms are quicker in a loop than in a tree


def decay_of(x: GaussianRational) -> float:
    """A lower bound on -log2 |x|, for x != 0."""
    # The margin covers the rounding of the logarithms, whose size is below 2**30.
    return log2(int(x.den)) - log2(int(x.re * x.re + x.im * x.im)) / 2 - 1e-5


def _term_count(n: int, decay: float, bits: int) -> int:
    """The least k at which 2**(-k decay) / (k + 1)**n is at most 2**-bits."""
    counts = range(ceil(bits / decay) + 1)
    return bisect_left(counts, float(bits), key=lambda k: k * decay + n * log2(k + 1))


def split_sum(n: int, x: GaussianRational, bits: int) -> Ball:
    """Li(n, x) for 0 < |x| <= LARGEST_MODULUS, as x times the sum of x**(k - 1) / k**n."""
    bits += 2 * bits.bit_length() + 10
    decay = decay_of(x)
    count = _term_count(n, decay, bits)
    exact = GaussianRational(*map(MPZ, x))
    splitting = _binary if _BINARY_FROM * _growth(n, x, count) < bits else _rectangular
    re, im, rounding = splitting(n, exact, count, decay, bits)
    # The terms left out start below one last place, and fall faster than a geometric series.
    return Ball(re, im, rounding + _GEOMETRIC_SUM, -bits, not x.im) * from_gaussian(x, bits)


def _growth(n: int, x: GaussianRational, count: int) -> int:
    """The bits that a term adds to the denominator of an exact sum."""
    return x.den.bit_length() + n * count.bit_length()


def _binary(
    n: int, x: GaussianRational, count: int, decay: float, bits: int
) -> tuple[int, int, int]:
    """The sum of x**(k - 1) / k**n for k = 1 to `count`, by binary splitting in exact blocks.

    Returns its real part, its imaginary part and a bound on their error, in fixed point.
    """
    length = max(_LEAF_TERMS, bits // (4 * _growth(n, x, count)))
    starts = range(0, count, length)
    re = im = places = 0
    for start in reversed(starts):
        stop = min(start + length, count)
        p_re, p_im, q, d, t_re, t_im = _block(n, x, start + 1, stop + 1)
        more = bits - int(start * decay) - places
        places += more
        re, im = (p_re * re - p_im * im) * d << more, (p_re * im + p_im * re) * d << more
        divisor = q * d
        re, im = (re + (t_re << places)) // divisor, (im + (t_im << places)) // divisor
    return re, im, 2 * len(starts)  # two floors in a block lose less than sqrt(2)


def _block(n: int, x: GaussianRational, start: int, stop: int) -> tuple[int, ...]:
    """Integers with x**(stop - start) = p / q, and t / (q d) the sum of x**(k - start) / k**n.

    The sum is over start <= k < stop. Returns Re p, Im p, q, d, Re t and Im t.
    """
    if stop - start > _LEAF_TERMS:
        middle = (start + stop) // 2
        p_re, p_im, q, d, t_re, t_im = _block(n, x, start, middle)
        r_re, r_im, s, e, u_re, u_im = _block(n, x, middle, stop)
        divisor = s * e
        t_re = t_re * divisor + (p_re * u_re - p_im * u_im) * d
        t_im = t_im * divisor + (p_re * u_im + p_im * u_re) * d
        return p_re * r_re - p_im * r_im, p_re * r_im + p_im * r_re, q * s, d * e, t_re, t_im
    a, b, den = map(int, x)
    # (g_re + i g_im) / den is p d for the terms so far.
    g_re, g_im, t_re, t_im = MPZ(den), 0, 0, 0
    powers = [k**n for k in range(start, stop)]
    if b:
        for e in powers:
            f, u, v = e * den, e * a, e * b
            t_re, t_im = t_re * f + g_re, t_im * f + g_im
            g_re, g_im = g_re * u - g_im * v, g_re * v + g_im * u
    else:
        for e in powers:
            t_re, g_re = t_re * (e * den) + g_re, g_re * (e * a)
    d = MPZ(perm(stop - 1, stop - start)) ** n
    return g_re // (d * den), g_im // (d * den), x.den ** (stop - start), d, t_re, t_im


def _rectangular(
    n: int, x: GaussianRational, count: int, decay: float, bits: int
) -> tuple[int, int, int]:
    """The sum of x**(k - 1) / k**n for k = 1 to `count`, by rectangular splitting.

    Returns what `_binary` does. With a table of powers, a term takes no product of two long
    numbers.
    """
    length = isqrt(count // 2) + 1
    x_re, x_im = (x.re << bits) // x.den, (x.im << bits) // x.den
    reals, imaginaries = [MPZ(1) << bits], [MPZ(0)]
    for _ in range(length):
        a, b = reals[-1], imaginaries[-1]
        reals.append(a * x_re - b * x_im >> bits)
        imaginaries.append(a * x_im + b * x_re >> bits)
    starts = range(0, count, length)
    # Each step of the table adds less than 3 to the error of a power, and cutting it less than 2.
    # A term has that error and 2 for its floors; the later blocks, which sum to at most
    # _GEOMETRIC_SUM, meet it in the last power.
    error = len(starts) * (3 * length + 4) * (length + _GEOMETRIC_SUM + 1)
    guard = error.bit_length() + 1
    re = im = places = 0
    for start in reversed(starts):
        drop = min(int(start * decay), bits - guard)  # so that the error stays below 1
        a, b = reals[-1] >> drop, imaginaries[-1] >> drop
        re, im = re * a - im * b >> places, re * b + im * a >> places
        places = bits - drop
        divisors = [k**n for k in range(start + 1, min(start + length, count) + 1)]
        re += sum([(power >> drop) // d for power, d in zip(reals, divisors)])
        if x.im:
            im += sum([(power >> drop) // d for power, d in zip(imaginaries, divisors)])
    return re, im, error
