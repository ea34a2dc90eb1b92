"""Multiple and alternating zeta values by the Hoelder convolution.

Every factor of the convolution is a suffix of the word or of its reflection, so two sweeps give
the whole sum. Alternating values are split at t = 1/2. Plain ones are split at 16/25 and summed in
a variable that needs 2.4 times fewer terms.
"""

from collections.abc import Sequence
from math import log2
from time import process_time

from . import acceleration
from .ball import Ball
from .series import fixed_one
from .zeta_kernel import ROWS, SUFFIXES, Convolution, convolve, sweep

# Measured: these series have short factors, so Python's own integers stay the faster for longer.
_PYTHON_INTEGERS_BELOW_BITS = 700
_HEADROOM_BITS = 9


def hoelder_zeta(word: Sequence[int], bits: int) -> Ball:
    """G(word, 1) for letters -1, 0, 1; the first is not 1 and the last is not 0."""
    # The first term of the sum shows how small the value is.
    depth, smallness = 0, 0.0
    for letter in reversed(word):
        depth += letter != 0
        smallness += log2(depth)
    bits += 14 + bits.bit_length() + int(smallness) + len(word) // 2
    job = _job(word, bits, -1 in word)
    if not acceleration.accelerator.convolve(job, bits + _HEADROOM_BITS):
        start = process_time()
        convolve(job)
        acceleration.accelerator.missed("convolve", bits + _HEADROOM_BITS, process_time() - start)
    sign = 1 if job.is_alternating else (-1) ** depth
    return Ball(sign * job.value, 0, job.error, -bits, True)


def at_one_half(innermost_first: Sequence[int], bits: int) -> list[Ball]:
    """G(suffix, 1/2) for each suffix of a word in -1, 0 and 1, the shortest first."""
    job = _job(innermost_first[::-1], bits, True)
    error = sweep(job, False, job.suffix_length)
    return [Ball(value, 0, error, -bits, True) for value in job.rows[SUFFIXES][1:]]


def _job(word: Sequence[int], bits: int, is_alternating: bool) -> Convolution:
    if is_alternating:
        lengths = bits, bits
    else:  # the coefficients are below 4**weight, and the points are 1/4 and 1/9
        needed = bits + 2 * len(word)
        lengths = needed // 2 + 1, int(needed / log2(9)) + 1
    one = 1 << bits if bits < _PYTHON_INTEGERS_BELOW_BITS else fixed_one(bits)
    return Convolution(bits, is_alternating, *lengths, word, [[] for _ in range(ROWS)], one, 0, 0)
