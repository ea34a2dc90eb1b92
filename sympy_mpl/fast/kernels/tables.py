"""Classical, Nielsen and harmonic polylogarithms on the real line, from tables of Taylor series.

Each octave of the distance to 0, 1 or -1 is cut into eight intervals, so that the bits of that
distance are the index, and 14 terms are enough. A table is made by `march` when first needed.
"""

import math
from functools import lru_cache

import numpy as np
from numba import types

from .compiling import kernel
from .marching import NO_ERRORS, NO_LOWS, march
from .trie import build_trie

_TERMS = 14
_CENTRE, _IS_COMPLEX = _TERMS, _TERMS + 1  # the columns after the coefficients
_OCTAVES = 20  # distances from 2**-20 to 2**20 are covered
_PER_REGION = 8 * _OCTAVES
_FIRST = (1023 - _OCTAVES) * 8  # the leading 15 bits of the least distance


@lru_cache(maxsize=64)
def table_of(word: tuple[int, ...], factor: int) -> np.ndarray:
    """The Taylor series of factor * G(word, x): for each part, a row for each interval of x."""
    distances = (((_FIRST + np.arange(2 * _PER_REGION, dtype=np.int64)) * 2 + 1) << 48).view(float)
    # The octave from 1/2 to 1 is needed from 1 only, and there only for the distance 1/2.
    near = np.minimum(distances[:_PER_REGION], 0.5)
    centres = np.concatenate([near, 1 - near, 1 + distances])
    centres = np.concatenate([centres, -centres])

    alphabet = sorted(set(word))
    suffixes = [[alphabet.index(a) for a in word[j:]] for j in range(len(word))]
    trie = build_trie(
        [(suffix, j, 1) for j, suffix in enumerate(suffixes)], [(0,)] * (len(alphabet) + 1)
    )
    marked_points = np.array(
        [*(np.full_like(centres, a) for a in alphabet), centres], np.complex128
    )
    values = np.empty((len(word), len(centres)), np.complex128)
    march(trie, marked_points, NO_LOWS, values, NO_LOWS, NO_ERRORS)

    series = np.zeros((_TERMS, len(centres)), np.complex128)
    series[0] = 1
    for letter, value in zip(word[::-1], values[::-1]):
        quotient, integral = 0, [value]
        for n in range(1, _TERMS):
            quotient = (quotient - series[n - 1]) / (letter - centres)
            integral.append(quotient / n)
        series = np.array(integral)
    series = factor * series + 0j
    extras = [centres, series.imag.any(axis=0)]
    return np.array(
        [np.vstack([part, *extras]).T for part in (series.real, series.imag)], order="C"
    )


_READ_ONLY = types.Array(types.float64, 1, "A", readonly=True)


@kernel(types.UniTuple(types.boolean, 2)(types.float64[:, ::1], _READ_ONLY, types.float64[:]))
def look_up(table: np.ndarray, xs: np.ndarray, values: np.ndarray) -> tuple[bool, bool]:
    """Evaluate the table of a real or imaginary part at `xs`, into `values`.

    Returns whether any x is off the table (nan), and any value complex.
    """
    missed, complex_count = False, 0.0
    for i in range(len(xs)):
        x = xs[i]
        size = abs(x)
        distance = min(size, abs(size - 1))
        index = (np.float64(distance).view(np.int64) >> 49) - _FIRST
        if not 0 <= index < 2 * _PER_REGION:
            values[i], missed = math.nan, True
            continue
        row = table[np.uintp(index + _PER_REGION * ((size > 0.5) + (size > 1) + 4 * (x < 0)))]
        u = x - row[_CENTRE]
        even, odd, square = row[_TERMS - 2], row[_TERMS - 1], u * u
        for n in range(_TERMS - 4, 0, -2):
            even, odd = even * square + row[n], odd * square + row[n + 1]
        values[i] = row[0] + u * (row[1] + u * (even + u * odd))
        missed |= math.isnan(values[i])
        complex_count += row[_IS_COMPLEX]
    return missed, complex_count > 0
