"""Marching a complex word that shares nothing with others, on a path free of letters.

Over half of the terms of a series are so small that a double holds all that counts of them, and
Python's complex numbers are four times faster than pairs of integers. So each series here is a
head in fixed point and a tail in doubles, both in units of the last place.
"""

from collections.abc import Sequence
from itertools import count
from math import log2
from operator import floordiv, truediv

from .ball import Ball
from .path import Kind, Step
from .points import GaussianRational
from .series import complex_terms

_TAIL_FROM_BITS = 57  # doubles then lose about as much as the head's rounding does
_TAIL_TO_BITS = 10  # a term is this over its index, so a few last places
_RATIO_GUARD_BITS = 16
_UNIT_ROUNDOFF = 2.0**-53

_Exit = tuple[int, int, float]  # a value and its error


def march_alone(
    innermost_first: Sequence[GaussianRational], steps: Sequence[Step], bits: int
) -> Ball:
    """The value of a word with no trailing zero, in units of 2**-bits."""
    values = [(0, 0, 0.0)] * len(innermost_first)
    for step in steps:
        values = _step(innermost_first, step, values, bits)
    re, im, error = values[-1]
    return Ball(re, im, int(1.01 * error) + 1, -bits, False)  # 1% for the rounding of the bounds


def _step(
    letters: Sequence[GaussianRational], step: Step, entries: list[_Exit], bits: int
) -> list[_Exit]:
    """Each suffix at the end of a step, which is regular or departs from the origin."""
    kind, centre, radius, scale, _, _ = step
    shift, exits, is_regular = bits + _RATIO_GUARD_BITS, [], kind == Kind.REGULAR
    last_place_of_x = 2.0**-shift
    re, im, tail = [1 << bits], [0], list[complex]()
    # Bounds on the sums of the moduli of all terms and of the tail, and on the error's integral.
    norm, tail_norm, inherited, order = 2.0**bits, 0.0, 0.0, 0
    for (a, b, den), (entry_re, entry_im, entry_error) in zip(letters, entries):
        if not (a or b or is_regular):  # dv / v divides term n by n, and n >= order
            head = len(re)
            re, im = [0, *map(floordiv, re[1:], count(1))], [0, *map(floordiv, im[1:], count(1))]
            tail, tail_norm = list(map(truediv, tail, count(head))), tail_norm / head
            inherited = inherited / order + 1.5 * head + 2
            inherited += _UNIT_ROUNDOFF * tail_norm * (1 + 1.5 * len(tail))
            exits.append(_at_one(re, im, tail, inherited))
            continue
        a, b, den = a * scale - centre * den, b * scale, radius * den << shift
        square = a * a + b * b
        x_re, x_im = a * den // square, -b * den // square
        x = complex(x_re, x_im) * last_place_of_x
        modulus = abs(x) + 1.5 * last_place_of_x
        decay, noise, gain = -log2(modulus), 1 / (1 - modulus), modulus / (1 - modulus)

        more = int((bits - _TAIL_FROM_BITS) / decay) + 2 - len(re)
        if more > 0:
            if tail:
                re += [int(z.real) for z in tail[:more]]
                im += [int(z.imag) for z in tail[:more]]
                inherited += 3 * more  # sqrt(2) for each term, over a length of up to 2
                tail, more = tail[more:], more - len(tail)
            re += [0] * more
            im += [0] * more
        head, last = len(re), complex(re.pop(), im.pop())
        terms = [last, *tail, *[0j] * (int((bits - _TAIL_TO_BITS) / decay) - head - len(tail))]
        pairs, re, im = zip(re, im), [0], [0]
        g = complex(*complex_terms(pairs, count(1), (x_re, x_im, 0, shift), 0, 0, re, im))
        tail_norm = gain * (abs(g) + abs(last) + tail_norm) / head
        tail = [(g := (g - p) * x) / n for p, n in zip(terms, count(head))]

        rounding = (
            # The floors: sqrt(2) in each term, and sqrt(2) noise in each g, over n < 1000.
            1.5 * head + 12 * noise + 3
            # That of x, which multiplies each g - p.
            + 1.5 * last_place_of_x * noise * noise * norm
            # Doubles: 5 roundings in each g, 2 to convert and divide, sqrt(2) for each addition.
            + _UNIT_ROUNDOFF * tail_norm * (5 * noise + 2 + 1.5 * len(tail))
            # The geometric series that is left out.
            + abs(g) * gain / (head + len(tail))
        )  # fmt: skip
        if not is_regular:
            order += 1
            inherited, norm = gain * inherited / order + rounding, gain * norm
            exits.append(_at_one(re, im, tail, inherited))
            continue
        # As in `steps.regular_step`, the error along the step lies below a straight line.
        error = entry_error + 2 * rounding
        exit_error = error + gain * inherited
        inherited = error + exit_error
        odd = sum(tail[1 - head % 2 :: 2])
        odd_re, odd_im = sum(re[1::2]) + int(odd.real), sum(im[1::2]) + int(odd.imag)
        exits.append((entry_re + 2 * odd_re, entry_im + 2 * odd_im, exit_error))
        if len(exits) < len(letters):
            even = sum(tail[head % 2 :: 2])
            re[0] = entry_re + odd_re - sum(re[::2]) - int(even.real)
            im[0] = entry_im + odd_im - sum(im[::2]) - int(even.imag)
            norm = gain * norm + abs(re[0]) + abs(im[0])
    return exits


def _at_one(re: list[int], im: list[int], tail: list[complex], error: float) -> _Exit:
    total = sum(tail)
    return sum(re) + int(total.real), sum(im) + int(total.imag), error
