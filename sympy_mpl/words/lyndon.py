"""Words as polynomials in Lyndon words under the shuffle product (Radford's theorem)."""

from collections import defaultdict
from fractions import Fraction
from functools import lru_cache
from heapq import heapify, heappop, heappush

from .limits import check_terms
from .shuffle import shuffle

# A word whose letters are their ranks in the order of the alphabet.
RankedWord = tuple[int, ...]


def first_lyndon_factor(word: RankedWord) -> RankedWord:
    """The longest prefix that is smaller than all its rotations, by Duval's algorithm."""
    matched, position = 0, 1
    while position < len(word) and word[matched] <= word[position]:
        matched = 0 if word[matched] < word[position] else matched + 1
        position += 1
    return word[: position - matched]


@lru_cache(maxsize=4096)
def lyndon_form(word: RankedWord) -> dict[tuple[RankedWord, ...], Fraction]:
    """One word as a polynomial in Lyndon words. The result is cached, and must not be changed."""
    return lyndon_polynomial({word: Fraction(1)}) if word else {(): Fraction(1)}


def lyndon_polynomial(words: dict[RankedWord, Fraction]) -> dict[tuple[RankedWord, ...], Fraction]:
    """A linear combination of non-empty words as a polynomial in Lyndon words.

    Each key of the result is a product, given as the sorted tuple of its factors.
    """
    result: dict[tuple[RankedWord, ...], Fraction] = defaultdict(Fraction)
    pending: list[tuple[tuple[RankedWord, ...], dict[RankedWord, Fraction]]] = [((), words)]
    terms = 0
    while pending:
        factors, combination = pending.pop()
        cofactors, terms = _divide(combination, terms)
        for factor, cofactor in cofactors.items():
            longer = tuple(sorted((*factors, factor)))
            result[longer] += cofactor.pop((), 0)
            if cofactor:
                pending.append((longer, cofactor))
    return {factors: coefficient for factors, coefficient in result.items() if coefficient}


def _divide(
    words: dict[RankedWord, Fraction], terms: int
) -> tuple[dict[RankedWord, dict[RankedWord, Fraction]], int]:
    """A combination of words as a sum of Lyndon words, each shuffled with a cofactor.

    `terms` counts the words met so far, for the limit on size, and is returned increased.

    A word is the largest one in the shuffle of its first Lyndon factor with its remainder, so
    subtracting that product leaves only smaller words.
    """
    remaining = dict(words)
    queue = [(_descending(word), word) for word in remaining]
    heapify(queue)
    cofactors: dict[RankedWord, dict[RankedWord, Fraction]] = defaultdict(dict)
    while queue:
        word = heappop(queue)[1]
        coefficient = remaining.pop(word)
        if not coefficient:
            continue
        factor = first_lyndon_factor(word)
        rest = word[len(factor) :]
        product = shuffle(factor, rest)
        terms += len(product)
        check_terms(terms, "the reduction to Lyndon words")
        cofactors[factor][rest] = coefficient = coefficient / product.pop(word)
        for smaller, count in product.items():
            if smaller not in remaining:
                heappush(queue, (_descending(smaller), smaller))
            remaining[smaller] = remaining.get(smaller, 0) - coefficient * count
    return cofactors, terms


def _descending(word: RankedWord) -> RankedWord:
    """The sort key that puts the largest word first."""
    return tuple(-letter for letter in word)
