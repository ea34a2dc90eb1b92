"""G at many real points before the kernels are compiled, as for a first plot.

The real line is cut into cells that are short beside their distance to 0 and to the letters. Once
a cell has been asked for a few times, it gets a Taylor series from arbitrary precision at its
centre, by dG(a, w; y)/dy = G(w; y)/(y - a).
"""

from collections.abc import Sequence
from functools import lru_cache
from math import floor, frexp, inf, ldexp

from .pointwise import pointwise_G

_CELLS_IN_DISTANCE = 4  # at least, so each term is about a seventh of the one before, or less
_TERMS = 22  # beyond the weight
_MAX_WEIGHT = 10
_RANGE = 2.0**30  # of distances, so that no product of as many as the weight leaves the doubles
_MAX_CANCELLATION = 16

# Each coefficient, from the highest, with the sum of the sizes of all that was added to give it.
_Series = list[tuple[float, float]]


def nearby_G(letters: Sequence[complex], signs: Sequence[int], y: complex) -> complex:
    """G(letters, signs, y) at one point, from a cached Taylor series about a nearby real y.

    Where there is none that keeps the digits, the value comes from `pointwise_G`.
    """
    if len(letters) <= _MAX_WEIGHT and not any(number.imag for number in (*letters, y)):
        reals, end = tuple(float(a.real) for a in letters), float(y.real)
        distances = [abs(end - a) for a in (0, *reals)]
        if all(1 / _RANGE < distance < _RANGE for distance in distances):
            width = ldexp(0.5, frexp(min(distances) / _CELLS_IN_DISTANCE)[1])
            if abs(end) < width * _RANGE:  # so that the centre is exact
                cell = _cell(reals, tuple(signs), (floor(end / width) + 0.5) * width)
                if (value := cell.value(end)) is not None:
                    return value
    return pointwise_G(letters, signs, y)


class _Cell:
    """A short interval of real y, with the Taylor series of one G function about its centre."""

    def __init__(self, letters: tuple[float, ...], signs: tuple[int, ...], centre: float) -> None:
        self._letters, self._signs, self._centre = letters, signs, centre
        self._unit = min(abs(centre - a) for a in (0, *letters))
        self._visits = 0
        self._parts: list[_Series] = []

    def value(self, y: float) -> complex | None:
        """G at y; None until enough calls make the series pay, and where its terms cancel."""
        self._visits += 1
        if self._visits <= len(self._letters):
            return None
        self._parts = self._parts or self._series_of_parts()
        u, sums = (y - self._centre) / self._unit, []
        for series in self._parts:
            total = size = 0.0
            for coefficient, bound in series:
                total, size = total * u + coefficient, size * abs(u) + bound
            if not size <= _MAX_CANCELLATION * abs(total) < inf:
                return None
            sums.append(total)
        return complex(*sums)

    def _series_of_parts(self) -> list[_Series]:
        """The series of the real and of the imaginary part, which real letters do not mix."""
        values = [
            complex(pointwise_G(self._letters[j:], self._signs[j:], self._centre))
            for j in range(len(self._letters))
        ]
        reals, imaginaries = [v.real for v in values], [v.imag for v in values]
        return [self._series(reals, 1.0), self._series(imaginaries, 0.0)]

    def _series(self, suffix_values: list[float], empty_word: float) -> _Series:
        series = [(empty_word, empty_word)] + [(0.0, 0.0)] * (len(self._letters) + _TERMS)
        for letter, value in zip(self._letters[::-1], suffix_values[::-1]):
            ratio = self._unit / (letter - self._centre)
            quotient, size, integral = 0.0, 0.0, [(value, abs(value))]
            for n, (coefficient, bound) in enumerate(series[:-1], 1):
                quotient, size = (quotient - coefficient) * ratio, (size + bound) * abs(ratio)
                integral.append((quotient / n, size / n))
            series = integral
        return series[::-1]


_cell = lru_cache(maxsize=1024)(_Cell)
