"""The values G(word; 1) at roots of unity in a fixed basis, from tables of Lyndon words.

At the *level* N, the letter k of a word stands for exp(2 pi i k/N), so that N is 1, and the letter
0 for 0. A divergent word is regularised by G(0; 1) = G(1; 1) = 0. Every word is a polynomial in
Lyndon words under the shuffle product (Radford's theorem), so the tables hold only those.
`generate` writes them.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from importlib.resources import files
from itertools import groupby, zip_longest
from math import gcd, lcm
from operator import mul
from threading import RLock
from typing import Any

from ..words.lyndon import first_lyndon_factor
from ..words.shuffle import shuffle

# The highest weight in the table of each level.
TABLE_WEIGHTS = {1: 12, 2: 8, 4: 5, 6: 4}

CyclotomicWord = tuple[int, ...]
GeneratorProduct = tuple[str, ...]  # the sorted names of the factors


class BasisValue:
    """A polynomial in named generators: integer coefficients over one denominator."""

    __slots__ = ("denominator", "terms")

    def __init__(self, terms: Mapping[GeneratorProduct, int], denominator: int = 1) -> None:
        common = gcd(denominator, *terms.values()) * (1 if denominator > 0 else -1)
        self.terms = {product: n // common for product, n in terms.items() if n}
        self.denominator = denominator // common

    @classmethod
    def total(cls, parts: Iterable[tuple["BasisValue | int", int]]) -> "BasisValue":
        """The sum of these values, each times its integer."""
        pairs = [(cls({(): x}) if isinstance(x, int) else x, count) for x, count in parts]
        denominator = lcm(*(x.denominator for x, _ in pairs))
        terms: dict[GeneratorProduct, int] = {}
        for x, count in pairs:
            factor = count * (denominator // x.denominator)
            for product, n in x.terms.items():
                terms[product] = terms.get(product, 0) + factor * n
        return cls(terms, denominator)

    def __add__(self, other: "BasisValue | int") -> "BasisValue":
        return BasisValue.total([(self, 1), (other, 1)]) if other != 0 else self

    def __mul__(self, other: "BasisValue | int") -> "BasisValue":
        if isinstance(other, int):
            return BasisValue.total([(self, other)]) if other != 1 else self
        terms: dict[GeneratorProduct, int] = {}
        for left, m in self.terms.items():
            for right, n in other.terms.items():
                product = tuple(sorted(left + right))
                terms[product] = terms.get(product, 0) + m * n
        return BasisValue(terms, self.denominator * other.denominator)

    def __truediv__(self, divisor: int) -> "BasisValue":
        return BasisValue(self.terms, self.denominator * divisor)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, int):
            return self.denominator == 1 and self.terms == ({(): other} if other else {})
        if isinstance(other, BasisValue):
            return self.denominator == other.denominator and self.terms == other.terms
        return NotImplemented

    __radd__ = __add__
    __rmul__ = __mul__


class ShuffleValues:
    """The values of all words, given those of the convergent Lyndon words."""

    def __init__(self, level: int, lyndon: Mapping[CyclotomicWord, BasisValue]) -> None:
        zero = BasisValue({})
        self._values = {(): BasisValue({(): 1}), (0,): zero, (level,): zero, **lyndon}
        # Long sums are faster on lists: a denominator, and numerators in the weight's columns.
        self._rows: dict[CyclotomicWord, tuple[int, list[int]]] = {}
        self._columns: dict[int, dict[GeneratorProduct, None]] = defaultdict(dict)
        self._lock = RLock()

    def __call__(self, word: CyclotomicWord) -> BasisValue:
        if word not in self._values:
            with self._lock:
                self._fill_rows(word)
                denominator, numerators = self._rows[word]
                terms = dict(zip(self._columns[len(word)], numerators))
            self._values[word] = BasisValue(terms, denominator)
        return self._values[word]

    def _fill_rows(self, word: CyclotomicWord) -> None:
        """A word is the largest in the shuffle of its first Lyndon factor with the rest of it."""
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
                rows[top] = self._row(self._values[top], len(top))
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

    def _row(self, value: BasisValue, weight: int) -> tuple[int, list[int]]:
        columns = self._columns[weight]
        columns |= dict.fromkeys(value.terms)
        return value.denominator, [value.terms.get(product, 0) for product in columns]


def table_path(level: int) -> Any:
    """The file of a table: a ``Path``, or its like in a zip archive."""
    return files(__package__) / f"zeta_table_{level}.txt"


@cache
def level_table(level: int) -> ShuffleValues:
    """G(word; 1) for any word up to the level's weight."""
    return ShuffleValues(level, read_table(level))


def read_table(level: int) -> dict[CyclotomicWord, BasisValue]:
    """The values of the Lyndon words."""
    values = {}
    for line in table_path(level).read_text(encoding="ascii").splitlines()[1:]:
        head, *entries = line.split()
        if head == "basis":
            basis = [tuple(entry.split("*")) for entry in entries]
        else:
            denominator, *numerators = map(int, entries)
            values[tuple(map(int, head))] = BasisValue(dict(zip(basis, numerators)), denominator)
    return values


def table_lines(values: Mapping[CyclotomicWord, BasisValue]) -> Iterator[str]:
    """For each weight its basis, and then each word with a denominator and its numerators."""
    for _, group in groupby(sorted(values, key=lambda word: (len(word), word)), len):
        words = list(group)
        basis = sorted({product for word in words for product in values[word].terms})
        yield " ".join(["basis", *map("*".join, basis)])
        for word in words:
            value = values[word]
            numbers = [value.denominator, *(value.terms.get(product, 0) for product in basis)]
            yield " ".join(["".join(map(str, word)), *map(str, numbers)])
