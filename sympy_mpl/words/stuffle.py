"""The stuffle (quasi-shuffle) product of nested sums."""

from collections.abc import Callable

from .limits import check_terms
from .notation import AnyLetter


def stuffle(
    left: tuple[AnyLetter, ...],
    right: tuple[AnyLetter, ...],
    merge: Callable[[AnyLetter, AnyLetter], AnyLetter],
) -> dict[tuple[AnyLetter, ...], int]:
    """The product of two nested sums; `merge` joins two letters whose indices coincide."""
    above = [{right[:j]: 1} for j in range(len(right) + 1)]
    for i, left_letter in enumerate(left, 1):
        row = [{left[:i]: 1}]
        for j, right_letter in enumerate(right, 1):
            merged: dict[tuple[AnyLetter, ...], int] = {}
            for words, letter in (
                (above[j], left_letter),
                (row[j - 1], right_letter),
                (above[j - 1], merge(left_letter, right_letter)),
            ):
                for word, count in words.items():
                    longer = (*word, letter)
                    merged[longer] = merged.get(longer, 0) + count
            check_terms(len(merged), "a step of the stuffle product")
            row.append(merged)
        above = row
    return above[-1]
