"""The words of a program, gathered into tries."""

from collections.abc import Sequence
from typing import NamedTuple

from sympy import Tuple

from ...functions.li import Li
from ..program import Program

_LARGEST_ALPHABET = 16

Letter = tuple[int, int]  # its node, and its sign or 0


class Group(NamedTuple):
    """Words with one end point `y`, by their nodes, which are marched along one path."""

    words: dict[int, list[Letter]]
    alphabet: list[Letter]
    y: int


def grouped(program: Program, nodes: Sequence[int]) -> list[Group]:
    branches: dict[int, dict[Letter, dict[int, list[Letter]]]] = {}
    for node in nodes:
        *letters, y = program.operands[node]
        word = list(zip(letters, program.details[node][1] or [0] * len(letters)))
        branches.setdefault(y, {}).setdefault(word[-1], {})[node] = word
    return [
        Group(words, sorted(alphabet), y)
        for y, by_last_letter in branches.items()
        for alphabet, words in _merged(list(by_last_letter.values()))
    ]


def reciprocals(program: Program, group: Group) -> set[int]:
    """The letters 1/(x1 ... xj) of multiple Li. Where one is 0, an argument is infinite."""
    return {
        letter
        for node, word in group.words.items()
        if isinstance(function := program.expression(node), Li)
        and isinstance(function.args[0], Tuple)
        for letter, _ in word
        if program.depends[letter]
    }


def _merged(branches: list[dict[int, list[Letter]]]) -> list[tuple[set[Letter], dict]]:
    """Branches share no suffix, but share a path where their alphabets are nearly the same."""
    merged: list[tuple[set[Letter], dict]] = []
    alphabets = [{letter for word in words.values() for letter in word} for words in branches]
    for alphabet, words in sorted(zip(alphabets, branches), key=lambda pair: -len(pair[0])):
        # Only the latest are tried, so that the work stays linear.
        for letters, members in merged[-64:]:
            new = len(alphabet - letters)
            if new == 0 or (new <= 2 and len(letters) + new <= _LARGEST_ALPHABET):
                letters |= alphabet
                members.update(words)
                break
        else:
            merged.append((alphabet, words))
    return merged
