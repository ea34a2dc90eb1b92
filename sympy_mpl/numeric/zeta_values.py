"""Multiple and alternating zeta values by the Hoelder convolution.

Every factor of the convolution is a suffix of the word or of its reflection, so two sweeps give
the whole sum.
"""

from collections.abc import Iterator, Sequence
from itertools import count
from math import log2
from operator import floordiv

from .ball import ONE_BALL, ZERO_BALL, Ball
from .series import fixed_one, integral, ratio, rounding_error, trim

# Measured: these series have short factors, so Python's own integers stay the faster for longer.
_PYTHON_INTEGERS_BELOW_BITS = 700


def hoelder_zeta(word: Sequence[int], bits: int) -> Ball:
    """G(word, 1) for letters -1, 0, 1; the first is not 1 and the last is not 0."""
    depth = len(word) - word.count(0)
    # The first term of the sum shows how small the value is.
    order, smallness = 0, 0.0
    for letter in reversed(word):
        order += letter != 0
        smallness += log2(order)
    bits += 14 + bits.bit_length() + int(smallness) + len(word) // 2
    reflected = [1 - letter for letter in word]
    if -1 in word:
        suffixes, prefixes = at_one_half(word[::-1], bits), at_one_half(reflected, bits)
    else:
        suffixes, prefixes = _conformal(word[::-1], 4, bits), _conformal(reflected, 9, bits)
    total = ZERO_BALL
    pairs = zip([ONE_BALL, *prefixes], reversed([ONE_BALL, *suffixes]))
    for j, (prefix, suffix) in enumerate(pairs):
        total += prefix * suffix * (-1) ** (j if -1 in word else depth)
    return total


def _one(bits: int) -> int:
    return 1 << bits if bits < _PYTHON_INTEGERS_BELOW_BITS else fixed_one(bits)


def at_one_half(innermost_first: Sequence[int], bits: int) -> Iterator[Ball]:
    """G(suffix, 1/2) for each suffix of a word in -1, 0, 1 and 2, the shortest first."""
    one = _one(bits)
    ratios = {a: ratio(1, 2 * a, 0, bits) for a in set(innermost_first) if a}
    ratios = {a: x._replace(re=type(one)(x.re)) for a, x in ratios.items()}
    terms, error = [one], 1
    for letter in innermost_first:
        x = ratios.get(letter)
        terms = integral((terms, None), x)[0] if x else [0, *map(floordiv, terms[1:], count(1))]
        # With |x| <= 1/2 the gain |x| / (1 - |x|) is at most 1, so old errors do not grow.
        error += rounding_error((terms, None), x)
        trim((terms, None))
        yield Ball(sum(terms), 0, error, -bits, True)


def _conformal(innermost_first: Sequence[int], base: int, bits: int) -> Iterator[Ball]:
    """|G(suffix, t)| for each suffix of a word in 0 and 1, as a series in u = 1/base.

    With t = 4u / (1 + u)**2, dt/t is (1 - u)/(1 + u) du/u and dt/(1 - t) is 4 du/(1 - u**2).
    The bases 4 and 9 give t = 16/25 and 9/25, and need 2.4 times fewer terms than t = 1/2.
    """
    # Each integration multiplies the largest coefficient by at most 4.
    length = int((bits + 2 * len(innermost_first)) / log2(base)) + 2
    one = _one(bits)
    terms, error, order = [one] + [0] * length, 0, 0
    square, factor = type(one)(base * base), type(one)(4 * base)
    for letter in innermost_first:
        out, g, h = [0], 0, 0
        if letter and base == 4:
            for n, p in enumerate(terms[:-1], 1):
                g, h = h, p + (g >> 4)
                out.append(h // n)
        elif letter:
            for n, p in enumerate(terms[:-1], 1):
                g, h = h, (p * factor + g) // square
                out.append(h // n)
        else:
            for n, p in enumerate(terms[1:], 1):
                h = p - (g >> 2 if base == 4 else g // base)
                g = h + p
                out.append(h // n)
        terms = out
        order += letter
        # The terms of either form add up to at most 5/3, and n >= order. Each term loses 1 to
        # the division and less than 3 / n to h. The terms left out are below one last place.
        error = 5 * error // (3 * order) + 2 * length + 8
        yield Ball(sum(terms), 0, error + 1, -bits, True)
