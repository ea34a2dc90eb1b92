"""The polynomials that give Li of one real order in double precision.

They are Taylor series in z or in w = -log(z), with coefficients from arbitrary precision. A row
is computed when points first need it. Beside it stands a polynomial that bounds its error.
"""

from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from math import ceil, copysign, exp, hypot, log2, pi, prod, sin, sqrt
from threading import Lock

import numpy as np

from ..numeric import ball, hurwitz
from ..numeric.ball import (
    ONE_BALL,
    ZERO_BALL,
    Ball,
    TooWide,
    as_complex,
    from_gaussian,
    gamma,
    integer,
)
from ..numeric.points import GaussianRational
from .kernels.orders import (
    CONSTANTS,
    DISC_RADIUS,
    DISC_ROW,
    EPSILON,
    FIRST_CELL_ROW,
    LEVELS,
    ROW_SIZE,
    SUM_ROW,
    TERMS,
)

MAX_TABLE_ORDER = 160  # Gamma(1 - s) and 64**-s fit in a double
_SPARE_TERMS = 4  # which measure the tail
_MAX_CELLS_PER_OCTAVE = 16  # the table grows as its square, and then takes 30 MB
_WORTH_A_ROW = 4  # points; a row costs about as much as that many in arbitrary precision


class OrderTable:
    """Piecewise polynomials for Li(s, z) in doubles, for a real s that is no positive integer.

    `array` holds them as `read_table` takes them.
    """

    def __init__(self, order: Fraction) -> None:
        self._order, self._lock = order, Lock()
        s, self._whole = float(order), round(order)
        # Across a cell Li changes like w**s, so high orders need more cells.
        # Next to a negative integer that power is faint, and Li changes like exp(w).
        offset = order - self._whole
        least = 8 if s < -0.5 and 0 < abs(offset) < 1e-3 else 2
        self._cells = min(2 ** ceil(log2(max(least, abs(s) / 4))), _MAX_CELLS_PER_OCTAVE)
        # The terms of the defining sum may exceed its value (1 + (pi/log|z|)**2)**(-s/2) times.
        self._sum_radius = exp(-1.2 - 1.3 * sqrt(max(0, -s)))
        self._closeness = offset.denominator.bit_length() - offset.numerator.bit_length()
        factor = gamma(ONE_BALL - self._enclosure(96), 64)
        if self._whole >= 1:
            factor *= from_gaussian(GaussianRational(offset.numerator, 0, offset.denominator), 64)
        singular = as_complex(factor).real
        # (w**offset - 1)/offset is the same double for all smaller offsets.
        small = copysign(max(abs(float(offset)), 1e-100), offset)
        sine = sin(pi * small) / small if self._whole >= 1 else sin(pi * offset)
        jump = -((-1) ** self._whole) * singular * sine  # -pi/Gamma(s), by reflection
        reflection = -((-1) ** self._whole) if s < 0 and not offset else 0
        constants = s, self._sum_radius, self._cells, reflection, self._whole, small, singular, jump
        self._shape = LEVELS, 4 * self._cells + 1, 2 * self._cells + 1
        self._demand = np.zeros(FIRST_CELL_ROW + prod(self._shape), np.int64)
        self.array = np.zeros(CONSTANTS + len(self._demand) * ROW_SIZE)
        self.array[:CONSTANTS] = constants
        self._rows = self.array[CONSTANTS:].reshape(-1, ROW_SIZE)

    def request(self, rows: np.ndarray) -> None:
        """Compute the table's missing rows for which enough points have asked by now.

        `rows` has, for each new point, the row that it needs.
        """
        with self._lock, np.errstate(all="ignore"):
            self._demand += np.bincount(rows, minlength=len(self._demand))
            self._demand[SUM_ROW] = _WORTH_A_ROW
            for row in np.flatnonzero(self._demand >= _WORTH_A_ROW).tolist():
                if not self._rows[row, 0]:
                    series = {SUM_ROW: self._sum, DISC_ROW: self._disc}.get(row)
                    self._store(row, *(series() if series else self.cell(row)))

    def _enclosure(self, bits: int) -> Ball:
        """A ball round the order, which gives its distance from an integer to `bits` bits."""
        s = GaussianRational(self._order.numerator, 0, self._order.denominator)
        return from_gaussian(s, bits + self._closeness + 8) if s.re else ZERO_BALL

    def _sum(self) -> tuple[np.ndarray, float, float]:
        """The series of Li in z, the sum of z**k / k**s, in the form that `cell` returns."""
        k = np.arange(1.0, TERMS)
        s = float(self._order)
        lost = float(self._order - Fraction(s))
        return np.append(0, k**-s * (1 - lost * np.log(k))), self._sum_radius, 0

    def _disc(self) -> tuple[np.ndarray, float, float]:
        """The regular part of Li's series in w = -log(z) about 0, in the form of `cell`."""

        def series(bits: int) -> list[Ball]:
            s = self._enclosure(bits)
            terms = _taylor(hurwitz.derivatives(s, ZERO_BALL, TERMS, bits), integer(-1), bits)
            if 1 <= self._whole <= TERMS:
                terms[self._whole - 1] += gamma(ONE_BALL - s, bits)
            return [term.real_part() for term in terms]

        return self._resolved(series, DISC_RADIUS), DISC_RADIUS, 0

    def cell(self, row: int) -> tuple[np.ndarray, float, float]:
        """The Taylor coefficients of Li in w = -log(z) on one cell of a grid in the w plane.

        With them come the cell's radius and the modulus of its centre. The unit is the cell's
        width.

        Where max(|Re w|, Im w)/pi lies between 2**(level - 1) and 2**level, the cells are squares
        on a grid through 0, cut to a height of at most pi. Both halves of the real axis of z run
        through centres, so real points need only real arithmetic.
        """
        q = self._cells
        level, column, line = map(int, np.unravel_index(row - FIRST_CELL_ROW, self._shape))
        # In units of pi/(2q).
        width, height = 1 << level, min(1 << level, 2 * q)
        re, im, unit = (column - 2 * q) * width, line * height, -q.bit_length()
        radius, distance = hypot(1, height / width) / 2, hypot(re, im) / width
        # The series of (1 - step/distance)**(-|s| - 1) falls no faster.
        count, term = _SPARE_TERMS, 1.0
        while term > EPSILON / 8 and count < TERMS:
            count += 1
            term *= (1 + abs(self._order) / (count - _SPARE_TERMS)) * radius / distance

        def series(bits: int) -> list[Ball]:
            centre = ball.pi(bits) * Ball(re, im, 0, unit, not im)
            values = hurwitz.derivatives(self._enclosure(bits), centre, count, bits)
            return _taylor(values, ball.pi(bits) * Ball(-width, 0, 0, unit, True), bits)

        return self._resolved(series, radius), radius, distance

    def _resolved(self, series: Callable[[int], list[Ball]], radius: float) -> np.ndarray:
        """The coefficients as doubles, from `series` at a precision that makes them right."""
        # A first try: the 64 bits asked for below, 26 to spare, and what cancels between poles.
        bits = 90 + (self._closeness + 2 * self._whole if self._whole >= 0 else 0)
        while True:
            with suppress(TooWide):
                terms = series(bits)
                scales = [term.exponent + k * log2(radius) for k, term in enumerate(terms)]
                size = max(log2(int(t.bound()) + 1) + scale for t, scale in zip(terms[:2], scales))
                error = max(log2(int(t.error) + 1) + scale for t, scale in zip(terms, scales))
                if error < size - 64:
                    return np.array([as_complex(term) for term in terms])
            bits += bits // 2

    def _store(self, row: int, series: np.ndarray, radius: float, distance: float) -> None:
        """Cut a series where its tail is negligible, and write it to a row with its error bound."""
        k, sizes = np.arange(len(series)), abs(series)
        terms = sizes * radius**k
        tails = np.cumsum(terms[::-1])[::-1]
        needed = int(np.count_nonzero(tails > EPSILON / 8 * terms.max()))
        length = min(max(needed, 2), len(series) - _SPARE_TERMS)
        # The term k is rounded up to 3k + 3 times, and its step is off by 2 roundings of w.
        bounds = EPSILON * ((3 * k + 3) * sizes + 2 * distance * np.roll(k * sizes, -1))
        bounds[length - 1] += 2 * tails[length] / radius ** (length - 1)
        entries = np.column_stack([series.real, series.imag, bounds])[:length]
        self._rows[row, 1 : 1 + entries.size] = entries.ravel()
        self._rows[row, 0] = length  # last, since other threads may be reading


def _taylor(derivatives: list[Ball], step: Ball, bits: int) -> list[Ball]:
    """The Taylor coefficients: each derivative k times step**k/k!."""
    terms, scale = [], ONE_BALL.rescaled(-bits)
    for k, derivative in enumerate(derivatives, 1):
        terms.append(derivative * scale)
        scale = (scale * step).over(k)
    return terms
