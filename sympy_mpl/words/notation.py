"""Conversions between index lists and words. A word's first letter is its outermost integral."""

from collections.abc import Hashable, Iterable, Sequence
from itertools import accumulate
from operator import mul
from typing import TypeVar

# Any hashable object can be a letter.
AnyLetter = TypeVar("AnyLetter", bound=Hashable)


def expand(
    indices: Iterable[int], letters: Iterable[AnyLetter], zero: AnyLetter
) -> tuple[AnyLetter, ...]:
    """The word in which m - 1 zeros stand before each letter."""
    word: list[AnyLetter] = []
    for index, letter in zip(indices, letters):
        word += [zero] * (index - 1)
        word.append(letter)
    return tuple(word)


def compress(
    word: Iterable[AnyLetter], zero: AnyLetter
) -> tuple[tuple[int, ...], tuple[AnyLetter, ...], int]:
    """The inverse of `expand`: indices, non-zero letters and the number of trailing zeros."""
    indices, letters, zeros = [], [], 0
    for letter in word:
        if letter == zero:
            zeros += 1
        else:
            indices.append(zeros + 1)
            letters.append(letter)
            zeros = 0
    return tuple(indices), tuple(letters), zeros


def harmonic_weight(indices: Iterable[int]) -> int:
    """The weight of an H with these indices, in which a zero counts 1."""
    return sum(abs(index) or 1 for index in indices)


def expand_harmonic(indices: Sequence[int]) -> tuple[int, ...]:
    """The letters -1, 0, 1 of an H with compressed, expanded or mixed indices."""
    return expand((abs(m) or 1 for m in indices), ((m > 0) - (m < 0) for m in indices), 0)


def compress_harmonic(word: Iterable[int]) -> tuple[int, ...]:
    """The shortest indices of an H: only trailing zeros are written out."""
    indices, letters, zeros = compress(word, 0)
    return tuple(map(mul, indices, letters)) + (0,) * zeros


def harmonic_sign(word: Sequence[int]) -> int:
    """H(word, x) / G(word, x): H integrates 1/(1 - t) where G integrates 1/(t - 1)."""
    return -1 if word.count(1) % 2 else 1


def zeta_word(indices: Sequence[int], signs: Sequence[int]) -> tuple[int, ...]:
    """The word with zeta(indices, signs) = (-1)**depth G(word, 1)."""
    return expand(indices, accumulate(signs, mul), 0)


def zeta_arguments(word: Iterable[int]) -> tuple[tuple[int, ...], tuple[int, ...]]:
    """The inverse of `zeta_word`, for letters -1, 0, 1 with no trailing zero."""
    indices, letters, _ = compress(word, 0)
    return indices, tuple(map(mul, letters, (1, *letters)))


def trailing_run(word: Sequence[AnyLetter], letter: AnyLetter) -> int:
    """How many copies of `letter` end the word."""
    count = 0
    while count < len(word) and word[-1 - count] == letter:
        count += 1
    return count
