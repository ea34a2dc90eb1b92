"""Zeta values by Crandall's algorithm (Math. Comp. 67 (1998) 1163).

With t = exp(-u), a zeta value is an iterated integral over 0 < u < infinity of the forms du for
the letter 0, du / (exp(u) - 1) for 1, and du / (exp(u) + 1) for -1. Splitting it at u = lambda
gives a finite sum of products Y Z. Z is a nested sum damped by exp(-lambda n). Y is a power series
in u, and each non-zero letter convolves its coefficients with Bernoulli numbers.

Here lambda = log(2), so that the damping is a shift. A convolution is one product of long integers,
which GMP does by FFT.
"""

from collections.abc import Iterator, Sequence
from itertools import accumulate, count
from math import log2
from operator import floordiv

from ..ball import ONE_BALL, ZERO_BALL, Ball, logarithm
from ..bernoulli import even_zetas, in_turns, table_bits
from ..libmp import MPZ
from ..points import gaussian
from ..zeta_values import at_one_half
from .limits import MAX_CRANDALL_WEIGHT, check_digits, check_method_weight


def crandall_zeta(word: Sequence[int], bits: int) -> Ball:
    """G(word, 1) for letters -1, 0, 1; the first is not 1 and the last is not 0."""
    check_method_weight(len(word), MAX_CRANDALL_WEIGHT, "crandall")
    check_digits(bits, "crandall")
    smallness = sum(map(log2, accumulate(map(abs, reversed(word)))))  # of the sum's first term
    bits = table_bits(bits + 12 + bits.bit_length() + len(word) + int(smallness))
    damped = [ONE_BALL, *at_one_half(word[::-1], bits)]
    total = ZERO_BALL
    for y, z in zip([ONE_BALL, *_below_lambda(word, bits)], reversed(damped)):
        total += y * z
    return total


def _below_lambda(word: Sequence[int], bits: int) -> Iterator[Ball]:
    """For each prefix of the word, its iterated integral over 0 < u < lambda = log(2).

    It is summed as a series in v = u / lambda, and each letter 0 leaves a factor lambda.
    """
    log_two = logarithm(gaussian(2), bits + 8)
    # On the circle |v| = 4, or 8 without the letter -1, each letter grows a function less than
    # 64 times, which bounds the terms left out.
    length = (bits + 6 * len(word)) // (2 if -1 in word else 3) + 2
    kernels = _kernels(log_two, length, bits)
    terms, error, factor = [MPZ(1) << bits], 0, ONE_BALL
    for letter in word:
        if letter:
            terms = _convolution(terms, kernels[letter], bits)[:length]
            # The moduli of a kernel's terms add up to less than 2, and those of a series to 4.
            # A kernel's term is off by less than 8, so a new term by less than 4 * 8 + 1 < 40.
            error = 2 * error + 40 * length
        else:
            terms, factor = [0, *terms[: length - 1]], factor * log_two
        terms = [0, *map(floordiv, terms[1:], count(1))]
        error += length + 2  # a floor for each term, and the terms left out
        yield factor * Ball(sum(terms), 0, error, -bits, True)


def _kernels(log_two: Ball, length: int, bits: int) -> dict[int, list[int]]:
    """The Taylor coefficients in v = u / log(2) of Crandall's integrands, by letter.

    They are -u / (exp(u) - 1) for 1, and u / (exp(u) + 1) for -1.
    """
    turn = in_turns(log_two, bits).rescaled(-bits - 8).re
    zetas = even_zetas(bits)
    half_step = log_two.rescaled(-bits).re >> 1
    plain, alternating = [-(1 << bits), half_step], [0, half_step]
    power = doubled = 1 << bits + 8
    square = turn * turn >> bits + 8
    # B_2k (2 pi)**2k / (2k)! = -2 (-1)**k zeta(2k), and 1 / (e**u + 1) follows from u -> 2u.
    for k in range(length // 2):
        zeta = zetas[k] if k < len(zetas) else 1 << bits
        power, doubled = -power * square >> bits + 8, -doubled * square >> bits + 6
        plain += [zeta * power >> bits + 7, 0]
        alternating += [zeta * (doubled - power) >> bits + 7, 0]
    return {1: plain, -1: alternating}


def _convolution(left: list[int], right: list[int], bits: int) -> list[int]:
    """The product of two fixed-point series whose terms are below 2**8."""
    width = (2 * bits + 16 + len(right).bit_length()) // 8 + 1
    half = 1 << 8 * width - 1

    def offsets(number: int) -> int:
        return int.from_bytes(half.to_bytes(width, "little") * number, "little")

    def packed(terms: list[int]) -> int:
        slots = b"".join(int(term + half).to_bytes(width, "little") for term in terms)
        return MPZ(int.from_bytes(slots, "little") - offsets(len(terms)))

    number = len(left) + len(right) - 1
    product = int(packed(left) * packed(right)) + offsets(number)
    slots = product.to_bytes(width * number, "little")
    return [
        int.from_bytes(slots[start : start + width], "little") - half >> bits
        for start in range(0, width * len(right), width)
    ]
