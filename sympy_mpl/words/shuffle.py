"""The shuffle product, and the removal of a letter from either end of a word by it.

A linear combination of words is a dictionary from word to coefficient.
"""

from .limits import check_terms
from .notation import AnyLetter, trailing_run


def shuffle(
    left: tuple[AnyLetter, ...], right: tuple[AnyLetter, ...]
) -> dict[tuple[AnyLetter, ...], int]:
    """G(left) G(right) as a combination of words. Equal words merge as they arise."""
    row = [{right[:j]: 1} for j in range(len(right) + 1)]
    for i, left_letter in enumerate(left, 1):
        row[0] = {left[:i]: 1}
        for j, right_letter in enumerate(right, 1):
            merged = {(*word, left_letter): count for word, count in row[j].items()}
            for word, count in row[j - 1].items():
                longer = (*word, right_letter)
                merged[longer] = merged.get(longer, 0) + count
            check_terms(len(merged), "a step of the shuffle product")
            row[j] = merged
    return row[-1]


def extract_trailing(
    word: tuple[AnyLetter, ...], letter: AnyLetter
) -> dict[int, dict[tuple[AnyLetter, ...], int]]:
    """Write G(word) as the sum over k of G(letter)**k / k! times words not ending in `letter`.

    The result maps k to that combination of words.
    """
    run = trailing_run(word, letter)
    if run == len(word):
        return {run: {(): 1}}
    head, pivot = word[: -run - 1], word[-run - 1]
    return {
        run - moved: {
            (*mixed, pivot): (-1) ** moved * count
            for mixed, count in shuffle(head, (letter,) * moved).items()
        }
        for moved in range(run + 1)
    }


def extract_leading(
    word: tuple[AnyLetter, ...], letter: AnyLetter
) -> dict[int, dict[tuple[AnyLetter, ...], int]]:
    """Write G(word) as in `extract_trailing`, in words that do not begin with `letter`."""
    return {
        power: {mirrored[::-1]: count for mirrored, count in words.items()}
        for power, words in extract_trailing(word[::-1], letter).items()
    }
