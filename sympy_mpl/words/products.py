"""Shuffle and stuffle products of several words, with their size checked before the work."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from math import comb, factorial, prod

from .limits import check_terms
from .notation import AnyLetter, trailing_run
from .shuffle import shuffle
from .stuffle import stuffle


def shuffle_size(words: Sequence[tuple[AnyLetter, ...]]) -> int:
    """A bound on the number of different words in the shuffle product."""
    interleavings = _multinomial(map(len, words)) // prod(map(factorial, Counter(words).values()))
    anagrams = _multinomial(Counter(letter for word in words for letter in word).values())
    return min(interleavings, anagrams)


def shuffle_all(words: Sequence[tuple[AnyLetter, ...]]) -> dict[tuple[AnyLetter, ...], int]:
    """The shuffle product of all the words, as a combination of words."""
    check_terms(shuffle_size(words), "the shuffle product")
    product: dict[tuple[AnyLetter, ...], int] = {(): 1}
    for word in words:
        product = _times(product, word, shuffle)
    return product


def stuffle_all(
    words: Sequence[tuple[AnyLetter, ...]], merge: Callable[[AnyLetter, AnyLetter], AnyLetter]
) -> dict[tuple[AnyLetter, ...], int]:
    """The stuffle product of all the nested sums; `merge` is as in `stuffle`."""
    # A lower bound: the count of the last step below, if the sums are equal and of depth 1.
    check_terms((len(words) + 1) * 2 ** len(words) // 4, "the stuffle product")
    product: dict[tuple[AnyLetter, ...], int] = {(): 1}
    for word in words:
        count = sum(_delannoy(len(other), len(word)) for other in product)
        check_terms(count, "the stuffle product")
        product = _times(product, word, lambda left, right: stuffle(left, right, merge))
    return product


def check_extraction(word: Sequence[AnyLetter], letter: AnyLetter, operation: str) -> None:
    """Refuse a word for which `extract_trailing` would give too many terms."""
    run = trailing_run(word, letter)
    check_terms(comb(len(word) - word.count(letter) + run, run), operation)


def _times(
    combination: dict[tuple[AnyLetter, ...], int],
    word: tuple[AnyLetter, ...],
    product: Callable[
        [tuple[AnyLetter, ...], tuple[AnyLetter, ...]], dict[tuple[AnyLetter, ...], int]
    ],
) -> dict[tuple[AnyLetter, ...], int]:
    """A combination of words times one word, under the given product."""
    result: dict[tuple[AnyLetter, ...], int] = {}
    for other, count in combination.items():
        for new, n in product(other, word).items():
            result[new] = result.get(new, 0) + count * n
    return result


def _multinomial(counts: Iterable[int]) -> int:
    counts = list(counts)
    return factorial(sum(counts)) // prod(map(factorial, counts))


def _delannoy(m: int, n: int) -> int:
    """The number of terms in the stuffle product of sums of depths m and n."""
    return sum(comb(m, k) * comb(n, k) << k for k in range(min(m, n) + 1))
