"""The letters 1/(x1 ... xj) of a multiple Li, each as the sum of two doubles.

Rounded to one double, a letter could land on the end point or on the wrong side of the path.
"""

import math

import numpy as np
from numba import types

from .compiling import inlined, kernel, subroutine
from .lanes import fused
from .marked_points import is_finite

Pair = tuple[float, float]


@inlined
def _two_sum(a: float, b: float) -> Pair:
    """a + b exactly, as the rounded sum and what that left over (Knuth)."""
    total = a + b
    share = total - a
    return total, (a - (total - share)) + (b - share)


@subroutine
def _dot(a: Pair, x: float, b: Pair, y: float) -> Pair:
    """a x + b y; for single doubles a and b, to full relative accuracy."""
    first, second = a[0] * x, b[0] * y
    high, low = _two_sum(first, second)
    middle, last = _two_sum(fused(a[0], x, -first), fused(b[0], y, -second))
    high, carry = _two_sum(high, middle)
    return _two_sum(high, carry + low + last + (a[1] * x + b[1] * y))


@subroutine
def _quotient(a: Pair, b: Pair) -> Pair:
    high = a[0] / b[0]
    return _two_sum(high, (fused(-high, b[0], a[0]) + a[1] - high * b[1]) / b[0])


_TABLE = types.complex128[:, ::1]
FILL_LETTERS = types.int64(_TABLE, _TABLE, _TABLE, types.boolean[::1])


@kernel(FILL_LETTERS)
def fill_letters(
    arguments: np.ndarray, high: np.ndarray, low: np.ndarray, undecided: np.ndarray
) -> int:
    """Compute the letters of a multiple Li from its arguments, in double-doubles.

    The rows of `high` and `low` are the letter 0, the other letters and y, as `march` takes them.
    Marks the points at which two doubles are not enough, and returns their number.
    """
    depth, count = arguments.shape
    marked = 0
    for point in range(count):
        undecided[point] = False
        re, im, im_scale, y = (1.0, 0.0), (0.0, 0.0), 0.0, 1.0
        all_finite = True
        for j in range(depth):
            x = arguments[j, point]
            all_finite &= is_finite(x)
            is_rounded = re[1] != 0 or im[1] != 0
            im_scale = abs(re[0] * x.imag) + im_scale * abs(x.real)
            re, im = _dot(re, x.real, im, -x.imag), _dot(re, x.imag, im, x.real)
            square = _dot(re, re[0], im, im[0])
            square = square[0], square[1] + re[0] * re[1] + im[0] * im[1]
            a_re, a_im = _quotient(re, square), _quotient(im, square)
            high[j + 1, point] = complex(a_re[0], -a_im[0])
            low[j + 1, point] = complex(a_re[1], -a_im[1])
            from_one = abs((re[0] - 1) + re[1]) + abs(im[0])
            # The square of the product leaves the range of doubles; or 32 digits cannot give the
            # letter's side of the path, or tell it from 1; or an imaginary part underflows.
            undecided[point] |= (
                not 1e-200 < square[0] < 1e200
                or (is_rounded and re[0] > 0.99 and abs(im[0]) < 1e-28 * im_scale)
                or (from_one < 1e-19 and (from_one > 0 or is_rounded))
                or (im[0] != 0 and abs(a_im[0]) < 1e-300)
                or 0 < abs(x.imag) < 1e-200
            )
            if x == 0:
                y = 0.0
        if y == 0 or not all_finite:
            undecided[point] = False
            for j in range(depth):
                high[j + 1, point], low[j + 1, point] = 1.0, 0.0
        high[0, point] = low[0, point] = low[depth + 1, point] = 0.0
        high[depth + 1, point] = y if all_finite else math.nan
        marked += undecided[point]
    return marked
