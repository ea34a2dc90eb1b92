"""The words of a program, gathered into tries."""

from collections.abc import Sequence
from typing import NamedTuple

from sympy import Tuple

from ...functions.li import Li
from ..program import Program

# Each letter of a group can shorten the steps of all its words, so merging adds few of them.
_MOST_NEW_LETTERS, _LARGEST_ALPHABET = 2, 16

NodeLetter = tuple[int, int]  # its node, and its sign or 0


class WordGroup(NamedTuple):
    """G functions with one end point, which are marched along one path.

    `words` maps the node of each to its letters, and `y` is the node of the end point.
    """

    words: dict[int, list[NodeLetter]]
    alphabet: list[NodeLetter]
    y: int


def grouped(program: Program, nodes: Sequence[int]) -> list[WordGroup]:
    """The nodes of G functions, in groups that each share an end point and most letters."""
    branches: dict[int, dict[NodeLetter, dict[int, list[NodeLetter]]]] = {}
    for node in nodes:
        *letters, y = program.operands[node]
        word = list(zip(letters, program.details[node][1] or [0] * len(letters)))
        branches.setdefault(y, {}).setdefault(word[-1], {})[node] = word
    return [
        WordGroup(words, sorted(alphabet), y)
        for y, by_last_letter in branches.items()
        for alphabet, words in _merged(list(by_last_letter.values()))
    ]


def reciprocals(program: Program, group: WordGroup) -> set[int]:
    """The nodes of the group's letters that are 1/(x1 ... xj) of a multiple Li.

    Where one is 0, an argument is infinite.
    """
    return {
        letter
        for node, word in group.words.items()
        if isinstance(function := program.expression(node), Li)
        and isinstance(function.args[0], Tuple)
        for letter, _ in word
        if program.depends[letter]
    }


def _merged(branches: list[dict[int, list[NodeLetter]]]) -> list[tuple[set[NodeLetter], dict]]:
    """Merge the sets of words whose alphabets are nearly the same, so that they share a path.

    Returns the alphabet and the words of each merged set.
    """
    merged: list[tuple[set[NodeLetter], dict]] = []
    alphabets = [{letter for word in words.values() for letter in word} for words in branches]
    for alphabet, words in sorted(zip(alphabets, branches), key=lambda pair: -len(pair[0])):
        # Only the latest are tried, so that the work stays linear.
        for letters, members in merged[-64:]:
            new = len(alphabet - letters)
            if new == 0 or (new <= _MOST_NEW_LETTERS and len(letters) + new <= _LARGEST_ALPHABET):
                letters |= alphabet
                members.update(words)
                break
        else:
            merged.append((alphabet, words))
    return merged
