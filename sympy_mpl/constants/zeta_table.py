"""The values G(word; 1) at roots of unity in a fixed basis, from tables of Lyndon words.

At the *level* N, the letter k of a word stands for exp(2 pi i k/N), so that N is 1, and the letter
0 for 0. A divergent word is regularised by G(0; 1) = G(1; 1) = 0. Every word is a polynomial in
Lyndon words under the shuffle product (Radford's theorem), so the tables hold only those.
`generate` writes them.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import cache
from importlib.resources import files
from itertools import groupby, zip_longest
from math import gcd, lcm
from operator import mul
from threading import RLock
from typing import Any

from ..polys.sparse import SparsePolynomial
from ..words.lyndon import first_lyndon_factor
from ..words.shuffle import shuffle

# The highest weight in the table of each level.
TABLE_WEIGHTS = {1: 12, 2: 8, 4: 5, 6: 4}

CyclotomicWord = tuple[int, ...]
GeneratorProduct = tuple[str, ...]  # the sorted names of the factors


class ShuffleValues:
    """The value of any word, by the shuffle product, from those of the convergent Lyndon words."""

    def __init__(self, level: int, lyndon: Mapping[CyclotomicWord, SparsePolynomial]) -> None:
        zero = SparsePolynomial()
        self._values = {(): SparsePolynomial.of(1), (0,): zero, (level,): zero}
        self._lyndon = lyndon
        # Long sums are faster on lists: a denominator, and numerators in the weight's columns.
        self._rows: dict[CyclotomicWord, tuple[int, list[int]]] = {}
        self._columns: dict[int, dict[GeneratorProduct, None]] = defaultdict(dict)
        self._lock = RLock()

    def __call__(self, word: CyclotomicWord) -> SparsePolynomial:
        if word in self._values:
            return self._values[word]
        if (value := self._lyndon.get(word)) is None:
            with self._lock:
                self._fill_rows(word)
                denominator, numerators = self._rows[word]
                terms = dict(zip(self._columns[len(word)], numerators))
            value = SparsePolynomial.over(terms, denominator)
        self._values[word] = value
        return value

    def _fill_rows(self, word: CyclotomicWord) -> None:
        """Compute and store the value of G(word; 1), and those of the smaller words that it needs.

        A word is the largest in the shuffle of its first Lyndon factor with the rest of it.
        """
        rows = self._rows
        # The chain of smaller words is longer than Python's recursion allows.
        stack: list[tuple[CyclotomicWord, dict[CyclotomicWord, int] | None]] = [(word, None)]
        while stack:
            top, shuffled = stack.pop()
            if top in rows:
                continue
            factor = first_lyndon_factor(top)
            rest = top[len(factor) :]
            if not rest:
                value = self._values[top] if top in self._values else self._lyndon[top]
                rows[top] = self._row(value, len(top))
            elif shuffled is None:
                shuffled = shuffle(factor, rest)
                stack.append((top, shuffled))
                stack += [(other, None) for other in shuffled if other != top and other not in rows]
            else:
                divisor = shuffled.pop(top)
                parts = [(rows[other], -count) for other, count in shuffled.items()]
                parts.append((self._row(self(factor) * self(rest), len(top)), 1))
                common = lcm(*(row[0] for row, _ in parts))
                scales = [count * (common // row[0]) for row, count in parts]
                columns = zip_longest(*(row[1] for row, _ in parts), fillvalue=0)
                numerators = [sum(map(mul, scales, column)) for column in columns]
                shared = gcd(common * divisor, *numerators)
                rows[top] = common * divisor // shared, [n // shared for n in numerators]

    def _row(self, value: SparsePolynomial, weight: int) -> tuple[int, list[int]]:
        """A value as a denominator, and a numerator for each monomial of its weight."""
        columns = self._columns[weight]
        columns |= dict.fromkeys(value.numerators)
        return value.denominator, [value.numerators.get(product, 0) for product in columns]


def table_path(level: int) -> Any:
    """The file of a table: a ``Path``, or its like in a zip archive."""
    return files(__package__) / f"zeta_table_{level}.txt"


@cache
def level_table(level: int) -> ShuffleValues:
    """The table of G(word; 1) whose letters are 0 and the `level`-th roots of unity.

    It holds every word up to the highest weight that is tabulated for them.
    """
    return ShuffleValues(level, read_table(level))


def read_table(level: int) -> Mapping[CyclotomicWord, SparsePolynomial]:
    """The values of the Lyndon words, from the level's file."""
    return _TableText(table_path(level).read_text(encoding="ascii"))


class _TableText(Mapping[CyclotomicWord, SparsePolynomial]):
    """A table whose numbers are read when they are asked for, since most callers need few."""

    def __init__(self, text: str) -> None:
        self._lines: dict[CyclotomicWord, tuple[list[GeneratorProduct], str]] = {}
        for line in text.splitlines()[1:]:
            head, _, entries = line.partition(" ")
            if head == "basis":
                basis = [tuple(entry.split("*")) for entry in entries.split()]
            else:
                self._lines[tuple(map(int, head))] = basis, entries

    def __getitem__(self, word: CyclotomicWord) -> SparsePolynomial:
        basis, entries = self._lines[word]
        denominator, *numerators = map(int, entries.split())
        return SparsePolynomial.over(dict(zip(basis, numerators)), denominator)

    def __iter__(self) -> Iterator[CyclotomicWord]:
        return iter(self._lines)

    def __len__(self) -> int:
        return len(self._lines)


def table_lines(values: Mapping[CyclotomicWord, SparsePolynomial]) -> Iterator[str]:
    """The lines of a table's file: each weight's basis, then its words with their coefficients."""
    for _, group in groupby(sorted(values, key=lambda word: (len(word), word)), len):
        words = list(group)
        basis = sorted({product for word in words for product in values[word].numerators})
        yield " ".join(["basis", *map("*".join, basis)])
        for word in words:
            value = values[word]
            numbers = [value.denominator, *(value.numerators.get(product, 0) for product in basis)]
            yield " ".join(["".join(map(str, word)), *map(str, numbers)])
