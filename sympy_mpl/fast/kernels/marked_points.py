"""Where the letters of one point lie, seen from the path.

Lengths are in units of y, so the path runs along the real axis from 0 to 1. The *marked points* are
the points from which positions are measured: the letters, then y, then 0. They are subtracted
before they are scaled, so a small distance keeps all its digits.
"""

import math

import numpy as np

from .compiling import inlined, subroutine
from .lanes import fused

MARKED_POINT = np.dtype(
    [
        ("high", np.complex128),
        ("low", np.complex128),  # what rounding the marked point to `high` left over
        ("height", np.float64),  # the imaginary part of marked point / y
        ("side", np.float64),  # 1 above the path, -1 below it, also for a letter on it
    ]
)
_TINY, _HUGE = 1e-280, 1e280  # the range of doubles, less room for a low part and a step's ratio


@inlined
def is_finite(z: complex) -> bool:
    return math.isfinite(z.real) and math.isfinite(z.imag)


@inlined
def length(x: float, y: float) -> float:
    """hypot(x, y), by a plain square root where the squares are in range."""
    square = x * x + y * y
    return math.sqrt(square) if 1e-290 < square < 1e290 else math.hypot(x, y)


@subroutine
def principal_log(z: complex, low: complex) -> complex:
    """log(z + low), accurate near 1, and on the upper side of the cut whatever the sign of 0."""
    x, y = z.real, z.imag + 0.0
    if y == 0 and x > 0:
        value = complex(math.log(x), 0.0)
    elif 0.5 < x < 2 and abs(y) < 1:
        value = complex(0.5 * math.log1p((x - 1) * (x + 1) + y * y), math.atan2(y, x))
    else:
        value = complex(math.log(length(x, y)), math.atan2(y, x))
    return value if low == 0 else value + low / z


@inlined
def along(marked_points: np.ndarray, j: int, anchor: int, per_y: complex) -> float:
    """How far marked point j (a letter, y or 0) lies beyond `anchor` along the path, over y."""
    gap = (marked_points[j].high - marked_points[anchor].high) + (
        marked_points[j].low - marked_points[anchor].low
    )
    return gap.real * per_y.real - gap.imag * per_y.imag


@inlined
def coincide(marked_points: np.ndarray, j: int, k: int) -> bool:
    """Whether the marked points j and k, each a letter, y or 0, are equal."""
    return (
        marked_points[j].high == marked_points[k].high
        and marked_points[j].low == marked_points[k].low
    )


@inlined
def _cross(a: complex, y: complex) -> float:
    """Im(a * conj(y)) by Kahan's method: its sign is exact, and so is a zero."""
    product = a.real * y.imag
    return fused(a.imag, y.real, -product) + fused(-a.real, y.imag, product)


@inlined
def _underflows(first: float, second: float) -> bool:
    """Whether the product of two non-zero numbers is too small to keep its digits."""
    return first != 0 and second != 0 and abs(first * second) < _TINY


@subroutine
def set_heights(marked_points: np.ndarray, signs: np.ndarray) -> bool:
    """Store for each letter a its height Im(a/y) above the path, and on which side it lies.

    Returns False if doubles cannot hold the letters in units of y.
    """
    end = len(marked_points) - 2
    y, y_low = marked_points[end].high, marked_points[end].low
    size = max(abs(y.real), abs(y.imag))
    if not _TINY < size < _HUGE:
        return False
    scale = 1.0 if y.imag == 0 else math.ldexp(1.0, -math.frexp(size)[1])
    direction = y * scale
    if y.imag != 0 and (_underflows(y.real, scale) or _underflows(y.imag, scale)):
        return False
    for j in range(end):
        a = marked_points[j].high
        if not is_finite(a):
            # No comparison holds for nan, so only the words with this letter notice it.
            marked_points[j].high = complex(math.nan, math.nan)
            marked_points[j].height = marked_points[j].side = math.nan
            continue
        a_size = max(abs(a.real), abs(a.imag))
        if a_size != 0 and not _TINY * max(size, 1.0) < a_size < _HUGE * min(size, 1.0):
            return False
        if y.imag == 0:
            cross, height = a.imag * math.copysign(1.0, y.real), a.imag / y.real
        else:
            cross = _cross(a, direction)
            cross += _cross(marked_points[j].low, direction) - _cross(y_low * scale, a)
            if coincide(marked_points, j, end):
                cross = 0.0
            elif abs(cross) < _TINY and (
                _underflows(a.real, direction.imag) or _underflows(a.imag, direction.real)
            ):
                return False
            height = cross * scale / (direction.real**2 + direction.imag**2)
        marked_points[j].height = (
            math.copysign(5e-324, cross) if height == 0 and cross != 0 else height
        )
        if cross != 0:
            marked_points[j].side = math.copysign(1.0, cross)
        else:
            marked_points[j].side = 1 if signs[j] == 0 else -signs[j] if y.real < 0 else signs[j]
    marked_points[end].height = marked_points[end + 1].height = 0.0
    return True
