"""The loop that reads Li of one real order off its table of polynomials.

It is plain Python, which Numba compiles where it is installed. With w = -log(z), the table has a
row for the defining sum, one for the series about w = 0, and one for each cell of the rest.
"""

from math import atan2, cos, exp, expm1, frexp, hypot, isfinite, ldexp, log, log1p, nan, pi, sin

import numpy as np

SUM_ROW, DISC_ROW, FIRST_CELL_ROW = 0, 1, 2
DISC_RADIUS = 2.4  # of the series about w = 0, which converges up to 2 pi
LEVELS = 9  # octaves of |w|/pi, from 1/2 to beyond the range of doubles
# The table is a few constants and then the rows. Each row is its length (0 until it is computed),
# and for each term the real part, the imaginary part and a term of the bound on the error.
CONSTANTS, TERMS = 8, 64
ROW_SIZE = 1 + 3 * TERMS
NOT_IN_TABLE = -0.5  # in place of an error; it differs from -1 - row for every row
TOLERANCE = 5e-13  # relative; half of the 1e-12 that is promised
EPSILON = 2.0**-53

_MAX_EXPONENT = 700.0  # exp overflows at 709.8


def read_table(
    table: np.ndarray, points: np.ndarray, values: np.ndarray, errors: np.ndarray
) -> int:
    """Evaluate Li at the points from a table, into `values` and the bounds `errors`.

    A point that is left to arbitrary precision gets the value nan and the error NOT_IN_TABLE, or
    the error -1 - row if it only lacks a row of the table.
    """
    order, sum_radius, cells, reflection, whole, offset, singular, jump = table[:CONSTANTS]
    q = int(cells)
    for i in range(len(points)):
        x, y = points[i].real, abs(points[i].imag)
        is_mirrored, sign = points[i].imag > 0, 1.0  # the table is of the lower half plane
        values[i], errors[i] = nan, NOT_IN_TABLE
        if not (isfinite(x) and isfinite(y)):
            errors[i] = nan
            continue
        modulus = hypot(x, y) if y else abs(x)
        if modulus == 0:
            values[i], errors[i] = 0, 0
            continue
        if (x == 1 and y == 0) or not isfinite(modulus):
            continue
        # Li(-n, z) = (-1)**(n + 1) Li(-n, 1/z) spares the cancellation at large z.
        is_inverted = reflection != 0 and modulus > 1
        if is_inverted:
            is_mirrored, sign = not is_mirrored, reflection

        u = v = 0.0  # w = u + i v
        if is_inverted and 1 / modulus <= sum_radius:
            row, step = SUM_ROW, complex(x / modulus / modulus, -y / modulus / modulus)
        elif modulus <= sum_radius:
            row, step = SUM_ROW, complex(x, -y)
        else:
            is_near = y != 0 and 0.7 < modulus < 1.4
            u = -log1p((x - 1) * (x + 1) + y * y) / 2 if is_near else -log(modulus)
            u = -u if is_inverted else u
            v = atan2(y, x) if y else pi * (x < 0)
            if u * u + v * v <= DISC_RADIUS**2:
                row, step = DISC_ROW, complex(u, v)
            else:
                # Each octave of max(|u|, v) has q cells; see `OrderTable.cell`.
                level = frexp(max(abs(u), v) / pi)[1]
                width = ldexp(0.5, level) / q
                height = min(width, 1.0)
                across, up = u / pi / width, v / pi / height
                column, line = int(across + 2 * q + 0.5), int(up + 0.5)
                row = FIRST_CELL_ROW + (level * (4 * q + 1) + column) * (2 * q + 1) + line
                step = complex(across - (column - 2 * q), (up - line) * height / width)
        start = CONSTANTS + row * ROW_SIZE
        last = start + 3 * int(table[start]) - 2
        if last < start:
            errors[i] = -1 - row
            continue

        error = 0.0
        if y == 0:
            real, size = 0.0, abs(step.real)
            for k in range(last, start, -3):
                real = real * step.real + table[k]
                error = error * size + table[k + 2]
            value = complex(real, 0)
        else:
            value, size = 0j, hypot(step.real, step.imag)
            for k in range(last, start, -3):
                value = value * step + complex(table[k], table[k + 1])
                error = error * size + table[k + 2]

        if row == DISC_ROW:
            # The term Gamma(1 - s) w**(s - 1), with s = whole + offset.
            length, angle = log(hypot(u, v) if v else abs(u)), atan2(v, u) if v else pi * (u < 0)
            if (order - 1) * length > _MAX_EXPONENT:
                continue
            if whole < 1:
                phase = (order - 1) * angle
                term = singular * exp((order - 1) * length) * complex(cos(phase), sin(phase))
                spread = (abs(order) + 1) * (abs(length) + 4)
            else:
                # The row holds Gamma(1 - s) w**(whole - 1), whose pole cancels one of zeta's.
                growth, half = expm1(offset * length), sin(offset * angle / 2)
                term = complex(growth - 2 * half * half * (growth + 1), 0)
                term += 1j * (growth + 1) * sin(offset * angle)
                term *= singular / offset
                for _ in range(int(whole) - 1):
                    term *= step
                spread = abs(offset * length) + 2 * whole + 4
            value += term
            error += 2 * EPSILON * spread * (abs(term.real) + abs(term.imag))

        if y == 0:
            # On the cut the imaginary part is -pi log(z)**(s - 1) / Gamma(s), to all its digits.
            exponent = (order - 1) * log(-u) if x > 1 and jump != 0 else 0.0
            if exponent > _MAX_EXPONENT:
                continue
            value = complex(value.real, jump * exp(exponent) if x > 1 else 0.0)
            error += 2 * EPSILON * (abs(exponent) + abs(order) + 3) * abs(value.imag)
        size = max(abs(value.real), abs(value.imag))
        if not (isfinite(size) and error <= TOLERANCE * size):
            continue
        imaginary = -sign * value.imag if is_mirrored else sign * value.imag
        values[i], errors[i] = complex(sign * value.real, imaginary + 0.0), error
    return 1
