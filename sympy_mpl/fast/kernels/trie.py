"""Words with one end point, laid out so that each shared suffix is evaluated once."""

from collections.abc import Iterable, Sequence
from functools import lru_cache

import numpy as np

# A trie is one table, since each array that a kernel takes adds to the cost of a call. Its first
# row holds the number of rows in each of the three sections that follow.
COLUMNS = 5
# The nodes, in depth-first order from the empty word. A node with children keeps its series in
# SLOT; a leaf has the SLOT -1, and shares the moments in row MOMENTS with the leaves of its letter.
PARENT, LETTER, DEPTH, SLOT, MOMENTS = range(5)
# The outputs.
NODE, ROW, FACTOR = range(3)
# The letters, and then y. A SIGN of 0 means none was given. Rows with the same SOURCE hold the
# same expression. IS_RECIPROCAL marks 1/(x1 ... xj) of a multiple Li, which is never truly 0.
SIGN, SOURCE, IS_RECIPROCAL = range(3)


def build_trie(
    outputs: Iterable[tuple[Sequence[int], int, int]], letters: Sequence[Sequence[int]]
) -> np.ndarray:
    """The table of the trie of some words.

    Each output (word, row, factor) sends factor * G(word) to that row. A word holds indices of
    `letters`, which has the first columns for each letter and for y.
    """
    children: list[dict[int, int]] = [{}]
    ends = []
    for word, row, factor in outputs:
        node = 0
        for letter in reversed(word):
            node = children[node].setdefault(letter, len(children))
            if node == len(children):
                children.append({})
        ends.append((node, row, factor))

    nodes: list[tuple[int, ...]] = []
    position: dict[int, int] = {}
    moment_rows: dict[int, int] = {}
    free_slots = list(range(len(children)))[::-1]
    pending = [(0, 0, 0, 0, False)]
    while pending:
        node, parent, letter, depth, is_last_child = pending.pop()
        position[node] = len(nodes)
        if children[node] or node == 0:
            nodes.append((parent, letter, depth, free_slots.pop(), 0))
        else:
            nodes.append(
                (parent, letter, depth, -1, moment_rows.setdefault(letter, len(moment_rows)))
            )
        if is_last_child:
            free_slots.append(nodes[parent][SLOT])
        # Leaves come off the stack first, while their parent's series is in the CPU's cache.
        ordered = sorted(children[node].items(), key=lambda item: (not children[item[1]], item[0]))
        for rank, (letter, child) in enumerate(ordered):
            pending.append((child, position[node], letter, depth + 1, rank == 0))
    placed = [(position[node], row, factor) for node, row, factor in ends]
    rows = [(len(nodes), len(placed), len(letters)), *nodes, *placed, *letters]
    return np.array([(*row, 0, 0, 0, 0)[:COLUMNS] for row in rows], np.int64)


@lru_cache(maxsize=8192)
def trie_of_word(word: tuple[int, ...], signs: tuple[int, ...], factor: int) -> np.ndarray:
    """The trie whose one output is factor * G(word); `signs` has the sign of each letter."""
    return build_trie([(word, 0, factor)], [(sign,) for sign in (*signs, 0)])
