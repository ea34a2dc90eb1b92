"""The last integration of a word as a dot product.

Nothing is built on the outermost integral, so only its value counts. Over one step that value is
linear in the coefficients of the integrand, and the weights, the moments

    M[k][n] = integral of v**n log(v)**k / k! dv / (v - 1/x),

belong to the letter and the step alone. A dot product costs a third of the recurrence.
"""

from functools import lru_cache
from operator import mul
from typing import NamedTuple

from .libmp import pi_fixed
from .path import Kind, Step
from .series import FixedSeries, Ratio, fixed_one, shifted
from .steps import Expansion

_GUARD_BITS = 12


class Moments(NamedTuple):
    """A row for each power of the logarithm, in units of 2**-places."""

    rows: list[FixedSeries]
    length: int
    places: int
    error: int  # of each moment in row k, over 2**k
    bound: int  # on the modulus of each moment in row k, over 2**k and in units of 2**-places


def moments(step: Step, x: Ratio | None, side: int, powers: int, length: int, bits: int) -> Moments:
    """The first `length` moments of a letter. `x` is None if it is the centre, on this `side`."""
    bits += _GUARD_BITS
    # A weight of row k is at most 1 + the sum of pi**m / m! to m = k, so below 4 * 2**k, where
    # the step passes a letter; it is at most 2 on a regular step, and otherwise at most 1.
    passes = step.kind is Kind.CROSS or (x is None and side and step.kind is Kind.ARRIVE)
    largest = 4 if passes else 2 if step.kind is Kind.REGULAR else 1
    if x is None:
        rows = [_of_the_centre(step, side, k, length, bits) for k in range(powers)]
        return Moments(rows, length, bits, 16, largest << bits)
    # The recurrence starts from 0, so far out that this is wrong by `noise` last places at most.
    start = length + int((bits + 2) / x.decay) + 1
    finer = (
        int(x.decay) if x.decay > _GUARD_BITS // 2 else 0
    )  # the moments of a far letter are small
    rows = [
        _backwards(_weights(step.kind, step.side, k, start + -start % 64, bits), x, start, finer)
        for k in range(powers)
    ]
    rows = [(re[:length], im and im[:length]) for re, im in rows]
    # Each term brings a weight's 16 places, 2 of rounding, 1 from the start, and that of x: 2**-8
    # of a series' last place, here 16, times |M - w|. The recurrence multiplies these by `noise`.
    error = (20 + 16 * largest * x.noise) * x.noise
    return Moments(
        rows, length, bits + finer, error, largest * x.gain << bits + finer >> x.gain_shift
    )


def dot_product(inner: Expansion, weights: Moments, with_real_part: bool) -> tuple[int, int | None]:
    """The integral over the step, in the expansion's units times those of the moments."""
    total_re, total_im, is_real = 0, 0, True
    for (a, b), (c, d) in zip(inner.series, weights.rows):
        if with_real_part:
            total_re += sum(map(mul, a, c))
        if b is not None:
            total_im += sum(map(mul, b, c))
            is_real = False
        if d is not None:
            total_im += sum(map(mul, a, d))
            is_real = False
            if b is not None and with_real_part:
                total_re -= sum(map(mul, b, d))
    return total_re, None if is_real else total_im


def _backwards(weights: FixedSeries, x: Ratio, start: int, finer: int) -> FixedSeries:
    """M[n] = x (M[n + 1] - w[n]), since 1 / (v - 1/x) = -x - x**2 v - ..."""
    x_re, x_im, shift = x.re, x.im, x.shift
    if x.divisor:
        x_re, x_im = (x_re << shift) // x.divisor, (x_im << shift) // x.divisor
    re, im = shifted(weights, finer) if finer else weights
    re, im = re[start - 1 :: -1], im and im[start - 1 :: -1]
    if not x.im:
        return _real_backwards(re, x_re, shift), im and _real_backwards(im, x_re, shift)
    out_re, out_im, a, b = [], [], 0, 0
    for c, d in zip(re, im or [0] * start):
        a, b = a - c, b - d
        a, b = (a * x_re - b * x_im) >> shift, (a * x_im + b * x_re) >> shift
        out_re.append(a)
        out_im.append(b)
    return out_re[::-1], out_im[::-1]


def _real_backwards(weights: list[int], factor: int, shift: int) -> list[int]:
    moment = 0
    return [moment := (moment - w) * factor >> shift for w in weights][::-1]


def _of_the_centre(step: Step, side: int, k: int, length: int, bits: int) -> FixedSeries:
    """Against dv / v the weights move up by one. Term 0 gives log(v)**(k + 1) / (k + 1)!."""
    re, im = _weights(step.kind, step.side, k, length + -length % 64, bits)
    turn = 0 if step.kind is Kind.DEPART else step.side or side
    if not turn:
        return [0, *re], None
    first_re, first_im = _powers_of_i_pi(turn, k + 1, bits)[-1]
    return [first_re, *re], [first_im, *(im or [0] * length)]


@lru_cache(maxsize=128)
def _weights(kind: Kind, side: int, k: int, length: int, bits: int) -> FixedSeries:
    """w[n], the integral of v**n log(v)**k / k! over the step, to 16 * 2**k last places."""
    one = fixed_one(bits)
    if kind is Kind.REGULAR:
        return [2 * one // n if n % 2 else 0 * one for n in range(1, length + 1)], None
    # The primitive is v**m times the sum of (-1)**(k - j) log(v)**j / j! / m**(k - j + 1).
    sign = (-1) ** (k + (kind is not Kind.DEPART))
    at_one = [sign * one // m ** (k + 1) for m in range(1, length + 1)]
    if kind is not Kind.CROSS:
        return at_one, None
    re, im = [0] * length, [0] * length
    for a, b in _powers_of_i_pi(side, k, bits):
        re = [(a - term) // m for m, term in enumerate(re, 1)]
        im = [(b - term) // m for m, term in enumerate(im, 1)]
    re[::2], im[::2] = [-term for term in re[::2]], [-term for term in im[::2]]
    return [a + b for a, b in zip(at_one, re)], im if k else None


def _powers_of_i_pi(side: int, count: int, bits: int) -> list[tuple[int, int]]:
    """(i pi side)**j / j! for j up to `count`, each to 2 last places."""
    wide = bits + 16
    turn, powers = side * int(pi_fixed(wide)), [(fixed_one(bits) << 16, 0 * fixed_one(bits))]
    for j in range(1, count + 1):
        re, im = powers[-1]
        powers.append(((-im * turn >> wide) // j, (re * turn >> wide) // j))
    return [(re >> 16, im >> 16) for re, im in powers]
