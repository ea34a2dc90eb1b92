"""The total differential of an iterated integral (Goncharov's formula)."""

from collections.abc import Iterator

from .notation import AnyLetter


def differential(
    word: tuple[AnyLetter, ...], start: AnyLetter, end: AnyLetter
) -> Iterator[tuple[tuple[AnyLetter, ...], AnyLetter, AnyLetter, AnyLetter]]:
    """The terms (rest, a, outer, inner) of d G(word) = sum G(rest) dlog((outer - a)/(inner - a)).

    `rest` is the word without its letter a, whose neighbours are `outer` and `inner`; the ends of
    the path count as neighbours.

    A difference that vanishes or is infinite counts as 1. So read, the formula holds for
    regularised words too.
    """
    points = (end, *word, start)
    for i, letter in enumerate(word):
        yield word[:i] + word[i + 1 :], letter, points[i], points[i + 2]
