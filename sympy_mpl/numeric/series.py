"""The fixed-point loops: one integration of a power series against dv / (v - 1/x).

A series is a list of real parts and a list of imaginary parts, or None where it is real. It runs
until its terms fall below the last place, so truncation is one more rounding error.
"""

from collections.abc import Iterable, Iterator
from itertools import count, repeat, zip_longest
from math import gcd, hypot, ldexp, log2
from typing import Any, NamedTuple

from .libmp import MPZ

FixedSeries = tuple[list[int], list[int] | None]

# Measured: below these precisions Python's own integers, and a shift, are the faster choice.
_GMP_FROM_BITS = 110
_DIVIDE_FROM_BITS = 150
_SHIFT_FROM_BITS = 12  # a series is rescaled only once it has lost so many bits


class Ratio(NamedTuple):
    """The ratio x of a geometric series in fixed point, with bounds for the error analysis.

    It is (re + i im) / divisor, or / 2**shift where `divisor` is 0, and |x| < 1.
    """

    re: int
    im: int
    divisor: int
    shift: int
    decay: float  # -log2 |x|
    noise: int  # at least 1 / (1 - |x|), by which the recurrence magnifies a rounding error
    gain: int  # at least |x| / (1 - |x|), in units of 2**-gain_shift
    gain_shift: int


class Scale(NamedTuple):
    """The extra binary places in the series of a G function, so that a small one keeps its digits.

    Each integration divides a function by about its order at 0 times the letter's modulus.
    """

    order: int = 0
    smallness: float = 0.0
    shift: int = 0

    def after(self, size: int | None) -> "Scale":
        """The extra places once a letter of modulus about 2**size is prepended; None means 0."""
        order, smallness, shift = self
        if size is not None:
            order, smallness = order + 1, smallness + size if size > 0 else smallness
        smallness += log2(order or 1)
        return Scale(
            order, smallness, int(smallness) if smallness - shift >= _SHIFT_FROM_BITS else shift
        )


def fixed_one(bits: int) -> int:
    """1 in fixed point, of the integer type that is fastest at this precision."""
    return (MPZ(1) if bits >= _GMP_FROM_BITS else 1) << bits


def ratio(numerator: int, re: int, im: int, bits: int) -> Ratio:
    """The `Ratio` numerator / (re + i im): exact if that is short, else to `bits` + 8 bits."""
    length = max(re.bit_length(), im.bit_length())
    exact_re, exact_im, shift = re, im, 0
    if length > bits + 16:
        shift = length - bits - 16
        re, im = re >> shift, im >> shift
    re, im = int(re), int(im)
    norm = re * re + im * im
    scale = bits + 12 + length - shift - numerator.bit_length()
    scaled = int(numerator << scale if scale >= 0 else numerator >> -scale)
    x_re, x_im = scaled * re // norm, -scaled * im // norm
    if exact_im and not x_im:  # the result must not pass for real
        x_im = 1
    shift += scale

    # |x| to 12 bits and more; 2 covers the sqrt(2) that the two floors lose.
    coarse = hypot(x_re >> (bits - 12), x_im >> (bits - 12)) + 2
    gain_shift = shift - bits + 12
    noise = 1 / (1 - ldexp(coarse, -gain_shift))
    # The extra 1% pays for the rounding of x itself.
    bounds = gain_shift - log2(coarse), int(noise) + 1, int(1.01 * coarse * noise), gain_shift

    divisor = 0
    if bits >= _DIVIDE_FROM_BITS and length < 4 * bits:
        norm = exact_re * exact_re + exact_im * exact_im
        common = gcd(numerator * exact_re, numerator * exact_im, norm)
        if 4 * (norm // common).bit_length() < bits:
            divisor = norm // common
            x_re, x_im = numerator * exact_re // common, -numerator * exact_im // common
    if bits >= _GMP_FROM_BITS:
        x_re, x_im = MPZ(x_re), MPZ(x_im)
    return Ratio(x_re, x_im, divisor, shift, *bounds)


def integral(series: FixedSeries, x: Ratio, power: int = 1) -> FixedSeries:
    """Integrate a power series in v against dv / (v - 1/x), leaving the constant term at 0.

    In general, term n of the series times v / (v - 1/x) is divided by n**power.
    """
    re, im = series
    if not x.im:
        return _real_integral(re, x, power), None if im is None else _real_integral(im, x, power)
    out_re, out_im = [0], [0]
    divisors = _divisors(power)
    terms = zip_longest(re, im or (), fillvalue=0)
    g_re, g_im = complex_terms(terms, divisors, x, 0, 0, out_re, out_im)
    tail = repeat((0, 0), _tail_length(abs(g_re) + abs(g_im), len(out_re), x))
    complex_terms(tail, divisors, x, g_re, g_im, out_re, out_im)
    return out_re, out_im


def rounding_error(series: FixedSeries, x: Ratio | None) -> int:
    """A bound, in last places and over all terms, on what `integral` and `trim` have lost."""
    noise = x.noise if x else 1
    length = max(len(series[0]), len(series[1] or ()))
    # Dividing a term loses sqrt(2), and trimming it 2 sqrt(2): less than 5.
    # Each g is off by sqrt(2) noise, and the sum of sqrt(2) / n is below 2 log2(length).
    # The last term is below 16 sqrt(2) < 24, and those left out add up to `noise` times that.
    return 5 * length + noise * (2 * length.bit_length() + 24)


def trim(series: FixedSeries) -> None:
    """Drop the final terms that are rounding noise."""
    for part in series:
        while part and len(part) > 1 and -3 < part[-1] < 2:
            part.pop()


def shifted(series: FixedSeries, bits: int) -> FixedSeries:
    """The series with `bits` more binary places."""
    re, im = series
    return [term << bits for term in re], None if im is None else [term << bits for term in im]


def _divisors(power: int) -> Iterator[int]:
    return count(1) if power == 1 else map(pow, count(1), repeat(power))


def _tail_length(last: int, start: int, x: Ratio) -> int:
    """How many terms n >= start a geometric tail needs to fall from `last` to 16 n."""
    excess = last.bit_length() - 3 - start.bit_length()
    if excess <= 0:
        return 0
    half = int(excess / x.decay) // 2  # go this far at least, and n is larger by then
    excess -= (start + half).bit_length() - start.bit_length()
    return max(half, int(excess / x.decay) + 1)


def _real_integral(terms: list[int], x: Ratio, power: int) -> list[int]:
    out = [0]
    if not power and not x.divisor:
        factor, shift, g = x.re, x.shift, 0
        out += [g := (g - p) * factor >> shift for p in terms]
        return out + [g := g * factor >> shift for _ in range(_tail_length(g, len(out), x))]
    divisors = _divisors(power)
    last = _real_terms(terms, divisors, x, 0, out)
    _real_terms(repeat(0, _tail_length(last, len(out), x)), divisors, x, last, out)
    return out


def _real_terms(
    terms: Iterable[int], divisors: Iterator[int], x: Ratio, g: int, out: list[int]
) -> int:
    factor, divisor, shift = x.re, x.divisor, x.shift
    if divisor:
        for p, n in zip(terms, divisors):
            g = (g - p) * factor // divisor
            out.append(g // n)
    else:
        for p, n in zip(terms, divisors):
            g = (g - p) * factor >> shift
            out.append(g // n)
    return g


def complex_terms(
    terms: Iterable[tuple[int, int]],
    divisors: Iterator[int],
    x: tuple[Any, ...],
    g_re: int,
    g_im: int,
    out_re: list[int],
    out_im: list[int],
) -> tuple[int, int]:
    """Run the recurrence g = (g - term) x, append each g / divisor, and return the last g.

    `x` begins as a `Ratio` does.
    """
    x_re, x_im, divisor, shift = x[:4]
    if divisor:
        for (a, b), n in zip(terms, divisors):
            a, b = g_re - a, g_im - b
            g_re = (a * x_re - b * x_im) // divisor
            g_im = (a * x_im + b * x_re) // divisor
            out_re.append(g_re // n)
            out_im.append(g_im // n)
    else:
        for (a, b), n in zip(terms, divisors):
            a, b = g_re - a, g_im - b
            g_re = (a * x_re - b * x_im) >> shift
            g_im = (a * x_im + b * x_re) >> shift
            out_re.append(g_re // n)
            out_im.append(g_im // n)
    return g_re, g_im
