"""Whether the letters and y of one point are accurate enough for the functions of them.

A function is sensitive to a letter near an end point or near a letter across the path, and its
branch to a letter near the path.
"""

import math

import numpy as np

from .compiling import inlined, subroutine
from .marked_points import is_finite, length
from .trie import IS_RECIPROCAL, SIGN, SOURCE

# The largest error of a marked point, as a share of its distance from a singularity, that is let
# through. It is 128 roundings, which keeps a value within 1e-12.
TOLERANCE = 2.0**-46
# The direction of the path is rounded, so a position along or across it is off by a few 2**-53.
_BLUR = 2.0**-49
HIGH, LOW, ERRORS = range(3)
_SIDE, _SHARE = range(2)


@inlined
def _size(z: complex) -> float:
    return abs(z.real) + abs(z.imag)


@subroutine
def _side(marked_points: np.ndarray, letters: np.ndarray, j: int) -> float:
    """The side of the path on which letter j lies: 1 above, and -1 below.

    It is 0 if its errors leave that open and it does not matter, and nan if it does.
    """
    end = len(letters) - 1
    a, y = marked_points[HIGH, j], marked_points[HIGH, end]
    error, y_error = marked_points[ERRORS, j], marked_points[ERRORS, end]
    y_size = length(y.real, y.imag)
    cosine, sine = y.real / y_size, y.imag / y_size
    ahead, height = a.real * cosine + a.imag * sine, a.imag * cosine - a.real * sine
    across = error.real * abs(sine) + error.imag * abs(cosine)
    across += (abs(a.real) * y_error.imag + abs(a.imag) * y_error.real) / y_size
    is_exact = error.imag == 0 and y_error.imag == 0
    if y.imag != 0:
        is_exact = _size(error) + _size(y_error) + _size(marked_points[LOW, j]) == 0
        is_exact &= marked_points[LOW, end] == 0
        across += _BLUR * (abs(a.real * sine) + abs(a.imag * cosine))
    if abs(height) > across:
        return math.copysign(1.0, height)
    if (
        not is_exact
        and 0 < ahead < y_size * (1 + _BLUR)
        and letters[j, SOURCE] != letters[end, SOURCE]
    ):
        return math.nan
    if y.imag != 0 or not is_exact:
        return 0.0
    return letters[j, SIGN] * math.copysign(1.0, y.real) if letters[j, SIGN] else 1.0


@subroutine
def _share(marked_points: np.ndarray, letters: np.ndarray, sides: np.ndarray, j: int) -> float:
    """The error of letter j, or of y, over its distance from the nearest singularity of G.

    It is inf if the error leaves the branch of G open.
    """
    z, error, end = marked_points[HIGH, j], marked_points[ERRORS, j], len(letters) - 1
    if math.isnan(sides[j]) or (letters[j, IS_RECIPROCAL] and z == 0):
        return math.inf
    if error == 0:
        return 0.0
    if not (is_finite(error) and is_finite(z)):
        return math.inf
    distance, has_signs = length(z.real, z.imag), False
    for k in range(len(letters)):
        has_signs |= letters[k, SIGN] != 0
        if letters[k, SOURCE] != letters[j, SOURCE] and not sides[k] * sides[j] > 0:
            gap = (marked_points[HIGH, k] - z) + (marked_points[LOW, k] - marked_points[LOW, j])
            apart = 0.5 * length(gap.real, gap.imag)  # both may be off
            distance = apart if apart < distance else distance
    if j == end:
        # log(y) vanishes at 1 and has a cut, and the sign of Re y turns the letters' signs.
        distance = min(distance, length((z.real - 1) + marked_points[LOW, j].real, z.imag))
        if (z.real < 0 and 0 < error.imag >= abs(z.imag)) or (
            has_signs and 0 < error.real >= abs(z.real)
        ):
            return math.inf
    return _size(error) / distance


@subroutine
def screen(marked_points: np.ndarray, letters: np.ndarray, room: np.ndarray) -> tuple[float, bool]:
    """Replace by nan each letter, or y, that is too inaccurate, so that its G functions are nan.

    Returns the largest `_share` of the others, and whether any was replaced. `marked_points` has
    the rows HIGH, LOW and ERRORS; `letters` is the last section of a trie.
    """
    count, largest, is_inaccurate = len(letters), 0.0, False
    for j in range(count - 1):
        room[_SIDE, j] = _side(marked_points, letters, j)
    room[_SIDE, count - 1] = 0.0  # the end point counts as lying on both sides
    for j in range(count):
        room[_SHARE, j] = _share(marked_points, letters, room[_SIDE], j)
    for j in range(count):
        if room[_SHARE, j] <= TOLERANCE:
            largest = max(largest, room[_SHARE, j])
        else:
            marked_points[HIGH, j], is_inaccurate = math.nan, True
    return largest, is_inaccurate
