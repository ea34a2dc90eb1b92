"""One function on NumPy arrays: what ``lambdify`` calls.

Written code names `mpl_array_G` and `mpl_array_Li`, so both keep their names and arguments.
"""

from collections.abc import Callable, Sequence
from functools import lru_cache
from math import inf
from typing import Any

import numpy as np

from ..words.notation import expand
from .availability import answered_without, has_numba, kernels
from .blocks import NUMBERS, Points, run_blocks
from .kernels.trie import trie_of_word
from .labels import apply_by_labels, has_labels
from .nearby import nearby_G
from .pointwise import pointwise_G, pointwise_Li

# Points in a block that is marched, and in one that is looked up: milliseconds of work for each.
_BLOCK, _TABLE_BLOCK = 1 << 14, 1 << 19
_TABLE_WEIGHT = 8  # a table's series have a fixed length, and their terms grow with the weight
_WORTH_A_TABLE = 8192  # points; the few tables of classical Li are worth it for any number
_NO_LOWS, _NO_ERRORS, _ZERO = np.empty((0, 0), complex), np.empty((0, 0)), np.zeros(())

# The high and the low parts of the letters and y, and the points at which these are not enough.
_MarkedPoints = tuple[np.ndarray, np.ndarray, list[int]]


def mpl_array_G(factor: int, letters: Sequence[Any], signs: Sequence[int], y: Any) -> Any:
    """factor * G(letters, signs, y), where the signs are all 0 if none is given."""
    kinds = set(map(type, letters))
    has_whole_letters = kinds == {int}
    kinds.add(type(y))
    are_numbers = kinds <= NUMBERS
    if not are_numbers and has_labels([*letters, y]):
        return apply_by_labels(
            "G", lambda *plain: mpl_array_G(factor, plain[:-1], signs, plain[-1]), [*letters, y]
        )
    if has_whole_letters and _has_table(tuple(letters), tuple(signs)):
        points = Points([y])
        is_classical = letters[-1] == 1 and not any(letters[:-1])
        is_worth_it = points.size >= _WORTH_A_TABLE or (is_classical and kernels().march.exists())
        if points.is_real and is_worth_it:
            return _from_table(factor, tuple(letters), points)
    if are_numbers and (march := _ready_march()):
        trie = trie_of_word(tuple(range(len(letters))), tuple(signs), factor)
        values = np.empty((1, 1), complex)
        table = np.array([(*letters, y)], complex).T
        if march(trie, table, _NO_LOWS, values, _NO_LOWS, _NO_ERRORS) == kernels().COMPLETE:
            value = values[0, 0]
            np.add(_ZERO, _ZERO)  # as in `_shaped`
            is_complex = complex in kinds or np.complex128 in kinds or 0 < abs(value.imag) < inf
            return value if is_complex else value.real
    return _marched_G(factor, letters, signs, y)


@lru_cache(maxsize=1024)
def _has_table(word: tuple[int, ...], signs: tuple[int, ...]) -> bool:
    return len(word) <= _TABLE_WEIGHT and {*word} <= {-1, 0, 1} and not any(signs) and has_numba()


def _ready_march() -> Any:
    """The compiled marching kernel if it is loaded, and else None."""
    return kernels().march.dispatcher if has_numba() else None


def mpl_array_Li(indices: Sequence[int], arguments: Sequence[Any]) -> Any:
    """The multiple Li(indices, arguments), whose arguments are numbers or arrays."""
    if has_labels(arguments):
        return apply_by_labels("Li", lambda *plain: mpl_array_Li(indices, plain), arguments)
    depth = len(indices)

    def marked_points(table: np.ndarray) -> _MarkedPoints:
        high, low = np.empty((2, depth + 2, table.shape[1]), complex)
        undecided = np.empty(table.shape[1], bool)
        is_any = kernels().fill_letters(table, high, low, undecided)
        return high, low, undecided.nonzero()[0].tolist() if is_any else []

    word = tuple(expand(indices, range(1, depth + 1), 0))
    trie = trie_of_word(word, (0,) * (depth + 1), (-1) ** depth)
    return _evaluate(
        arguments, trie, marked_points, lambda point: pointwise_Li(indices, list(point))
    )


def _marched_G(factor: int, letters: Sequence[Any], signs: Sequence[int], y: Any) -> Any:
    """factor * G(letters, signs, y) on arrays, by the series marching kernel, for any letters."""
    # A letter that the word repeats is placed once.
    keys = [(id(a), sign) for a, sign in zip(letters, signs)]
    distinct = dict(zip(keys, letters))
    word = tuple(map(list(distinct).index, keys))

    def pointwise(point: np.ndarray) -> complex:
        method = nearby_G if has_numba() and not _ready_march() else pointwise_G
        return factor * method([point[j] for j in word], signs, point[-1]) + 0j

    trie = trie_of_word(word, tuple(sign for _, sign in distinct), factor)
    return _evaluate([*distinct.values(), y], trie, lambda table: (table, _NO_LOWS, []), pointwise)


def _evaluate(
    arguments: Sequence[Any],
    trie: np.ndarray,
    marked_points: Callable[[np.ndarray], _MarkedPoints],
    pointwise: Callable[[np.ndarray], complex],
) -> Any:
    """One G function, given as a trie of one word, at each point of the argument arrays.

    It is tried in doubles, then in double-doubles, and last by `pointwise`. `marked_points` turns a
    table of arguments into the letters and y.
    """
    points = Points(arguments)
    values = np.empty((1, points.size), complex)
    # Each block copies its own real parts, since a pass at the end would have one thread.
    reals = np.empty(points.size) if points.is_real else None

    def slowly(point: int) -> None:
        values[0, point] = pointwise(points.table(slice(point, point + 1))[:, 0])

    def rescued(start: int, high: np.ndarray, low: np.ndarray, left: np.ndarray) -> list[int]:
        """Redo the columns `left` in double-doubles; returns those that still have no value."""
        if answered_without(["march_wide"], len(left), lambda i: slowly(start + left[i])):
            return []
        better, low = np.empty((1, len(left)), complex), low[:, left] if len(low) else low
        kernels().march_wide(trie, high[:, left], low, better, _NO_LOWS, _NO_ERRORS)
        values[:, start + left] = better
        return left[~np.isfinite(better[0])].tolist()

    def job(block: slice) -> None:
        nonlocal reals
        high, low, left = marked_points(points.table(block))
        outcome = kernels().march(trie, high, low, values[:, block], _NO_LOWS, _NO_ERRORS)
        if outcome == kernels().NEEDS_PRECISION:
            left += rescued(block.start, high, low, np.flatnonzero(values[0, block].imag == inf))
        for point in set(left):
            slowly(block.start + point)
        target = reals
        if target is not None and _is_real(values[0, block]):
            target[block] = values[0, block].real
        else:
            reals = None

    if answered_without(["march"], points.size, slowly):
        return _shaped(real_if_possible(values) if points.is_real else values, points)
    run_blocks(job, points.size, _BLOCK)
    return _shaped(values if reals is None else reals, points)


def _shaped(values: np.ndarray, points: Points) -> Any:
    # Idle lanes raise the CPU's floating-point flags, which numpy.vectorize would report.
    np.add(_ZERO, _ZERO)  # clears them
    return points.shaped(values)


def _is_real(values: np.ndarray) -> bool:
    """Whether each finite value is real."""
    return not (np.count_nonzero(values.imag) and np.isfinite(values[values.imag != 0]).any())


def real_if_possible(values: np.ndarray) -> np.ndarray:
    """The real parts if each finite value is real, and else the values."""
    return values.real.copy() if _is_real(values) else values


def _from_table(factor: int, word: tuple[int, ...], points: Points) -> Any:
    """factor * G(word, x) for a harmonic word and real x, from a table of Taylor series."""
    xs = points.arrays[0].astype(np.float64, copy=False).reshape(-1)
    table = kernels().table_of(word, factor)

    def fill(part: int, values: np.ndarray) -> list[bool]:
        """Write the real (0) or imaginary (1) part of the function into `values`.

        Returns whether the table missed a point, and whether a value is complex.
        """
        findings = [(False, False)]

        def job(block: slice) -> None:
            findings.append(kernels().look_up(table[part], xs[block], values[block]))

        run_blocks(job, len(xs), _TABLE_BLOCK)
        return [any(column) for column in zip(*findings)]

    values = np.empty(len(xs))
    missed, is_complex = fill(0, values)
    if is_complex:
        values = values.astype(np.complex128)
        fill(1, values.imag)
    if missed:
        outside = np.isnan(values)
        rest = _marched_G(factor, word, (0,) * len(word), xs[outside])
        values = values.astype(np.result_type(values, rest), copy=False)
        values[outside] = rest
    return _shaped(values, points)


if has_numba():
    from .jitted import allow_G_in_njit, allow_Li_in_njit

    allow_G_in_njit(mpl_array_G)
    allow_Li_in_njit(mpl_array_Li)
