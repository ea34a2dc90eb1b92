"""Harmonic sums on arrays of complex N, in double precision and plain NumPy.

The method is that of `numeric.harmonic_sums`, for all suffixes of all the sums at once. Points are
sorted by their number of steps, so that each step of the recurrence works on one slice.
"""

from collections.abc import Sequence
from functools import cached_property
from math import factorial

import numpy as np

from ..words.harmonic_sums import Indices, is_alternating, scaled_sums, suffixes, tail

_RADIUS, _ORDER = 14, 24  # the first term that is left out is about 1e-17
_JUMP_FROM = -3 * _RADIUS  # to the right of this, steps are cheaper than a second match
_BITS = 96  # of the tables, before they are rounded
_ENTRIES = 1 << 15  # in the sums of one block, which then stay in the cache
_SHORTEST = 128  # points in a block
_ROUNDING = 2.0**-49  # the error of a sum, as a share of the largest terms in it
_TOLERANCE = 1e-12
_NEAR_ZERO = 2.0**-7  # within this |N| a sum is small, and an absolute error is not enough


class SumTable:
    """Evaluator of a fixed list of harmonic sums, which shares their suffixes."""

    def __init__(self, words: Sequence[Indices]) -> None:
        # The empty word comes first, and words with one first index stand together.
        self._words = sorted(suffixes(words), key=lambda word: word[:1])
        row = {word: i for i, word in enumerate(self._words)}
        self._outputs = np.array([row[word] for word in words])
        self._rests = np.array([row[word[1:]] for word in self._words])
        firsts = [word[:1] for word in self._words]
        self._runs = {
            m: slice(start := firsts.index((m,)), start + firsts.count((m,)))
            for m in sorted({word[0] for word in self._words[1:]}, key=abs)
        }
        self._tails = _Tails(self._words)
        finite = [scaled_sums(word, _RADIUS, 1 << _BITS)[0] / (1 << _BITS) for word in self._words]
        constants = self._tails.constants(np.array(finite, complex)[:, None], _RADIUS + 0j, 1)
        self._series = {sign: self._tails.series(constants[:, 0].real, sign) for sign in (1, -1)}
        # The errors depend on the depth, the number of indices 1 or -1, and the largest index.
        kinds = [(len(w), w.count(1) + w.count(-1), max(map(abs, w), default=0)) for w in words]
        self._kinds = sorted(set(kinds))
        self._kind_of = np.array([self._kinds.index(kind) for kind in kinds])

    def values(self, z: np.ndarray, signs: np.ndarray) -> np.ndarray:
        """The harmonic sums at each N = z, a row for each sum; `signs` has (-1)**z as 1 or -1."""
        values = np.empty((len(z), len(self._outputs)), complex)
        length = max(_ENTRIES // len(self._words), _SHORTEST)
        with np.errstate(all="ignore"):
            reach = np.sqrt(_RADIUS**2 - z.imag**2)  # nan where no step is needed
            jumps = (z.real < _JUMP_FROM) & (reach > 0) & np.isfinite(z)
            # The recurrence ends at this point.
            ends = np.where(jumps, np.fmod(z.real, 2) - _RADIUS + 1j * z.imag, z)
            steps = (
                np.nan_to_num(np.ceil((reach - ends.real) / 2), posinf=0).clip(0).astype(np.int8)
            )
            groups = 2 * jumps + (signs < 0)
            for group in np.flatnonzero(np.bincount(groups)):
                members = np.flatnonzero(groups == group)
                members = members[np.argsort(-steps[members], kind="stable")]
                sign = -1 if group % 2 else 1
                for start in range(0, len(members), length):
                    block = members[start : start + length]
                    sums = self._recurred(ends[block], 2 * steps[block].astype(int), sign)
                    if group >= 2:
                        constants = self._tails.constants(sums, ends[block], sign)
                        sums = self._tails.sums(constants, z[block], sign)
                    values[block] = sums[self._outputs].T
        return values.T

    def _recurred(self, z: np.ndarray, steps: np.ndarray, sign: int) -> np.ndarray:
        """The harmonic sums at N = z, by recurrence from their large-N series at z + steps.

        There is a row for each suffix. The steps are even, and sorted from the largest.
        """
        sums = _evaluated(self._series[sign], z + steps)
        for shift in range(steps[0], 0, -1):
            count = np.count_nonzero(steps >= shift)
            active, inverse = sums[:, :count], 1 / (z[:count] + shift)
            terms, power, reached = active[self._rests], inverse, 1
            for m, run in self._runs.items():
                for _ in range(abs(m) - reached):
                    power = power * inverse
                reached = abs(m)
                terms[run] *= -power if m < 0 and (sign < 0) != shift % 2 else power
            active[1:] -= terms[1:]
        return sums

    def errors(self, z: np.ndarray, z_error: np.ndarray | float = 0) -> np.ndarray:
        """An estimate of the error of each value, given that of z.

        A sum's terms grow as log(z)**ones, and next to a pole as a power of the distance from it.
        """
        with np.errstate(all="ignore"):
            distance = abs(z - np.minimum(np.rint(z.real), -1))
            closeness = np.maximum(1 / distance, 1)
            # Left of 0 the poles add up to powers of pi cot(pi z), of modulus about pi.
            log = np.log(np.maximum(abs(z), _RADIUS)) + np.where(z.real < 0, np.pi, 0.6)
            growth = [np.ones(len(z))]
            for j in range(1, max(ones for _, ones, _ in self._kinds) + 1):
                growth.append(growth[-1] + log**j / factorial(j))
            moved = 4 * z_error / distance
            rows = [
                (_ROUNDING + moved * (depth + top)) * growth[ones] * closeness**top
                for depth, ones, top in self._kinds
            ]
        return np.array(rows)[self._kind_of]


def is_doubtful(z: np.ndarray, values: np.ndarray, errors: np.ndarray) -> np.ndarray:
    """A mask of the values that need more than doubles, as next to a pole that cancels."""
    doubtful = ~(errors <= _TOLERANCE)
    if doubtful.any():
        sizes = abs(values[doubtful])
        doubtful[doubtful] = ~(errors[doubtful] <= _TOLERANCE * sizes) | ~np.isfinite(sizes)
    doubtful[:, abs(z) < _NEAR_ZERO] = True
    doubtful[:, ~np.isfinite(z)] = False
    return doubtful


# For each power of log(N): the rows that have it, and their coefficients of the powers of 1/N.
_Series = list[tuple[np.ndarray, np.ndarray]]


def _as_series(coefficients: np.ndarray) -> _Series:
    """The series whose coefficient of log(N)**j / N**k in row i is ``coefficients[i, j, k]``."""
    tables = coefficients.swapaxes(0, 1)
    rows = [np.arange(len(coefficients)), *(np.flatnonzero(t.any(axis=1)) for t in tables[1:])]
    return [(chosen, table[chosen]) for chosen, table in zip(rows, tables)]


def _evaluated(series: _Series, z: np.ndarray) -> np.ndarray:
    """The values of series in 1/N and log(N) at the points N = z, with a row for each series."""
    powers = np.empty((_ORDER + 1, len(z)), complex)
    powers[0], powers[1] = 1, 1 / z
    for k in range(2, _ORDER + 1):
        np.multiply(powers[k - 1], powers[1], out=powers[k])
    # Any branch solves the recurrence. This one is real on the negative axis.
    log = np.log(abs(z)) + 1j * np.where(z.imag == 0, 0, np.angle(z))
    total, factor = (series[0][1] @ powers.view(float)).view(complex), log
    for rows, table in series[1:]:
        total[rows] += (table @ powers.view(float)).view(complex) * factor
        factor = factor * log
    return total


class _Tails:
    """The large-N series of some harmonic sums, with their constant terms left open.

    The series of a word is a sum over its splittings u v: the tail series of u times the constant
    of v. So `words` must hold all their own suffixes.
    """

    def __init__(self, words: list[Indices]) -> None:
        row = {word: i for i, word in enumerate(words)}
        prefixes = sorted({word[:i] for word in words for i in range(len(word) + 1)})
        position = {prefix: i for i, prefix in enumerate(prefixes)}
        tails = [tail(prefix, _ORDER, _BITS) for prefix in prefixes]
        self._table = np.zeros((len(prefixes), max(map(len, tails)), _ORDER + 1))
        for entries, rows in zip(self._table, tails):
            entries[: len(rows)] = np.ldexp(np.array(rows, float), -_BITS)
        self._is_alternating = np.array(list(map(is_alternating, prefixes)))
        # For each depth and each length of u, the rows of the words, of u and of v.
        self._splittings = [
            np.array([(row[w], position[w[:i]], row[w[i:]]) for w in words if len(w) == depth]).T
            for depth in range(1, max(map(len, words)) + 1)
            for i in range(1, depth + 1)
        ]

    def _signed(self, sign: int) -> np.ndarray:
        return self._table * np.where(self._is_alternating, sign, 1)[:, None, None]

    @cached_property
    def _series(self) -> dict[int, _Series]:
        return {sign: _as_series(self._signed(sign)) for sign in (1, -1)}

    def constants(self, sums: np.ndarray, z: np.ndarray | complex, sign: int) -> np.ndarray:
        """The constant terms with which the large-N series give these harmonic sums at N = z."""
        tails, constants = _evaluated(self._series[sign], np.atleast_1d(z)), sums.copy()
        for words, prefixes, rests in self._splittings:
            constants[words] -= tails[prefixes] * constants[rests]
        return constants

    def sums(self, constants: np.ndarray, z: np.ndarray, sign: int) -> np.ndarray:
        """The harmonic sums at N = z, from constant terms that differ from point to point."""
        tails, sums = _evaluated(self._series[sign], z), constants.copy()
        for words, prefixes, rests in self._splittings:
            sums[words] += tails[prefixes] * constants[rests]
        return sums

    def series(self, constants: np.ndarray, sign: int) -> _Series:
        """The large-N series of the harmonic sums, with these constant terms put in."""
        table = self._signed(sign)
        total = np.zeros((len(constants), *table.shape[1:]))
        total[:, 0, 0] = constants
        for words, prefixes, rests in self._splittings:
            total[words] += table[prefixes] * constants[rests, None, None]
        return _as_series(total)
