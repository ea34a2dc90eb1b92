"""What a lambdified function calls once it is wrapped in ``numba.njit``.

A compiled function has one type of result, so here it is always complex. Numbers go straight to
the kernel. Arrays go back through Python, which costs little for each point and compiles quickly.
Numba matches the arguments of an overload and of its implementation, annotations included.
"""

from collections.abc import Callable
from functools import cache
from typing import Any

import numba
import numpy as np
from numba import types
from numba.extending import intrinsic, overload

from .kernels.compiling import caller
from .kernels.trie import COLUMNS, DEPTH, FACTOR, LETTER, NODE, PARENT, SIGN, SLOT


@intrinsic
def _as_complex(_: Any, numbers: Any) -> Any:
    result = types.UniTuple(types.complex128, len(numbers))

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return context.cast(builder, values[0], numbers, result)

    return result(numbers), generate


@numba.njit
def _chain(word: np.ndarray, signs: np.ndarray) -> np.ndarray:
    """The trie of one word, as `trie_of_word` gives it for the factor 1, in compiled code."""
    weight = len(word)
    trie = np.zeros((weight + len(signs) + 4, COLUMNS), np.int64)
    trie[0, 0], trie[0, 1], trie[0, 2] = weight + 1, 1, len(signs) + 1
    for depth in range(1, weight + 1):
        node = trie[1 + depth]
        node[PARENT], node[LETTER] = depth - 1, word[weight - depth]
        node[DEPTH], node[SLOT] = depth, depth % 2 if depth < weight else -1
    trie[weight + 2, NODE], trie[weight + 2, FACTOR] = weight, 1
    for j in range(len(signs)):
        trie[weight + 3 + j, SIGN] = signs[j]
    return trie


@cache
def _G_of_numbers(in_python: Callable[..., Any]) -> Any:
    """A compiled G at one point, which calls `in_python` where doubles are not enough."""
    from .kernels.marching import COMPLETE, MARCH, march

    march_at, address = caller(MARCH), march.address

    @numba.njit
    def compiled(marked_points: np.ndarray, signs: np.ndarray) -> complex:
        trie = _chain(np.arange(len(signs)), signs)
        high, values = (
            marked_points.reshape((len(marked_points), 1)),
            np.empty((1, 1), np.complex128),
        )
        if (
            march_at(address, (trie, high, high[:0], values, high[:0], np.empty((0, 0))))
            == COMPLETE
        ):
            return values[0, 0]
        with numba.objmode(value=types.complex128):
            value = complex(
                in_python(1, list(marked_points[:-1]), signs.tolist(), marked_points[-1])
            )
        return value

    return compiled


@cache
def _Li_of_numbers(in_python: Callable[..., Any]) -> Any:
    """A compiled multiple Li at one point, which calls `in_python` where doubles are not enough."""
    from .kernels.marching import COMPLETE, MARCH, march
    from .kernels.products import FILL_LETTERS, fill_letters

    march_at, address = caller(MARCH), march.address
    fill_at, fill_address = caller(FILL_LETTERS), fill_letters.address

    @numba.njit
    def compiled(indices: np.ndarray, arguments: np.ndarray) -> complex:
        depth, weight = len(indices), 0
        for index in indices:
            weight += index
        word, end = np.zeros(weight, np.int64), 0
        for j in range(depth):
            end += indices[j]
            word[end - 1] = j + 1
        trie, values = _chain(word, np.zeros(depth + 1, np.int64)), np.empty((1, 1), np.complex128)
        high, low = np.empty((depth + 2, 1), np.complex128), np.empty((depth + 2, 1), np.complex128)
        nothing, no_errors = high[:0], np.empty((0, 0))
        is_left = fill_at(
            fill_address, (arguments.reshape((depth, 1)), high, low, np.empty(1, np.bool_))
        )
        if (
            not is_left
            and march_at(address, (trie, high, low, values, nothing, no_errors)) == COMPLETE
        ):
            return 0 - values[0, 0] if depth % 2 else values[0, 0]
        with numba.objmode(value=types.complex128):
            value = complex(in_python(indices.tolist(), list(arguments)))
        return value

    return compiled


@cache
def _through_python(function: Callable[..., Any], rank: int) -> Any:
    """A compiled wrapper of a Python function that returns an array with `rank` axes."""
    result = types.Array(types.complex128, rank, "C")

    def interpreted(arguments: Any) -> np.ndarray:
        return np.asarray(function(*arguments), np.complex128, order="C")

    @numba.njit
    def compiled(arguments: Any) -> np.ndarray:
        with numba.objmode(values=result):
            values = interpreted(arguments)
        return values

    return compiled


def _rank(*kinds: Any) -> int:
    """The most axes that any of these Numba types has, or -1 if none is an array."""
    return max(getattr(kind, "ndim", -1) for kind in kinds)


def allow_G_in_njit(function: Callable[..., Any]) -> None:
    """Register with Numba a compiled version of `mpl_array_G` or `mpl_scalar_G`."""

    @overload(function)
    def _(factor: Any, letters: Any, signs: Any, y: Any) -> Any:
        rank = _rank(*letters, y)
        compiled = _G_of_numbers(function) if rank < 0 else _through_python(function, rank)

        def of_numbers(factor: Any, letters: Any, signs: Any, y: Any) -> Any:
            return factor * compiled(np.array(_as_complex(letters + (y,))), np.array(signs)) + 0j

        def of_arrays(factor: Any, letters: Any, signs: Any, y: Any) -> Any:
            return compiled((factor, letters, signs, y))

        return of_numbers if rank < 0 else of_arrays


def allow_Li_in_njit(function: Callable[..., Any]) -> None:
    """Register with Numba a compiled version of `mpl_array_Li` or `mpl_scalar_Li`."""

    @overload(function)
    def _(indices: Any, arguments: Any) -> Any:
        rank = _rank(*arguments)
        compiled = _Li_of_numbers(function) if rank < 0 else _through_python(function, rank)

        def of_numbers(indices: Any, arguments: Any) -> Any:
            return compiled(np.array(indices), np.array(_as_complex(arguments)))

        def of_arrays(indices: Any, arguments: Any) -> Any:
            return compiled((indices, arguments))

        return of_numbers if rank < 0 else of_arrays
