"""The arithmetic of collocation in any precision, on Python's integers."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import cache
from itertools import repeat
from math import gcd, lcm
from operator import add, itemgetter, mul, sub
from struct import Struct
from typing import Any

from sympy import Expr

from .alphabet import context
from .collocation import State, gauss_rule
from .fixed import ZERO, Fixed
from .legs import CurveStep, sampled
from .points import as_surd, surd_value
from .system import System


def _getter(indices: Sequence[int]) -> Callable[[Any], Any]:
    """A function that gives the sequence of the items with these indices."""
    if len(indices) > 1:
        return itemgetter(*indices)
    return itemgetter(slice(indices[0], indices[0] + 1) if indices else slice(0))


def _chunks(values: list[int], length: int) -> list[list[int]]:
    return [values[k : k + length] for k in range(0, len(values), length)]


class IntegerMatrix:
    """The system's matrix, for given values of the logarithms at one node after another.

    A row is a sum of terms, one for each letter: a multiple of its logarithm times a combination
    of the masters with whole coefficients. Many rows share these. The combinations are formed for
    all nodes at once, on long integers that hold a master's values side by side.
    """

    def __init__(self, system: System, bits: int) -> None:
        self._bits, self._size = bits, system.size
        numbers = {c for form in system.forms for _, c in form}
        is_rational = all(c.is_Rational for c in numbers)
        self._denominator = lcm(*(c.q for c in numbers)) if is_rational else 1 << 2 * bits
        numerators = {c: self._numerator(c) for c in numbers}
        longest = max((abs(x) for z in numerators.values() for x in z), default=0)
        self.largest_coefficient = Fraction(longest, self._denominator)
        forms = [[(letter, numerators[c]) for letter, c in form] for form in system.forms]
        multiples: dict[tuple[int, int, int], int] = {}  # of the letter, the factor, the power of i
        combinations: dict[tuple[tuple[int, ...], tuple[int, ...]], int] = {}
        self._rows = []
        for row in system.rows:
            parts = defaultdict(list)
            for j, form in row:
                for letter, (real, imag) in forms[form]:
                    if real:
                        parts[letter, 0].append((j, real))
                    if imag:
                        parts[letter, 1].append((j, imag))
            left, right = [], []
            for (letter, turns), terms in parts.items():
                columns, factors = zip(*terms)
                common = gcd(*factors) if factors[0] > 0 else -gcd(*factors)
                combination = columns, tuple([c // common for c in factors])
                left.append(multiples.setdefault((letter, common, turns), len(multiples)))
                right.append(combinations.setdefault(combination, len(combinations)))
            self._rows.append((_getter(left), _getter(right)))
        self._multiples = list(multiples)
        self._combinations = [(_getter(columns), factors) for columns, factors in combinations]
        # A combination may be this many bits longer than a master.
        self._growth = max((sum(map(abs, c)) for _, c in combinations), default=0).bit_length()

    def _numerator(self, number: Expr) -> tuple[int, int]:
        if number.is_Rational:
            return number.p * self._denominator // number.q, 0
        z = surd_value(context(3 * self._bits), as_surd(number, self._bits)) * self._denominator
        return int(z.real), int(z.imag)

    def at(self, logarithms: list[Fixed], nodes: int) -> Fixed:
        """The values at all nodes of one multiple of a logarithm after another, for `times`."""
        zeros, multiples = [0] * nodes, []
        for letter, factor, turns in self._multiples:
            multiple = logarithms[letter] * Fraction(factor << self._growth, self._denominator)
            multiples.append(multiple.turned() if turns else multiple)
        return Fixed(
            [x for v in multiples for x in v.real or zeros],
            [x for v in multiples for x in v.imag or zeros],
        )

    def times(self, multiples: Fixed, vectors: Fixed) -> Fixed:
        """The matrix times a vector, at each node."""
        shift, count = self._bits + self._growth, len(self._multiples)

        def product(left: list[int], right: list[int]) -> list[int]:
            nodes = len(left) // count
            lefts, rights = _chunks(left, nodes), _chunks(right, nodes)
            result = [0] * (nodes * self._size)
            for i, (a, b) in enumerate(self._rows):
                if terms := [map(mul, *pair) for pair in zip(a(lefts), b(rights))]:
                    result[i :: self._size] = [sum(node) >> shift for node in zip(*terms)]
            return result

        return multiples.paired(vectors.mapped(self._combined), product) if multiples else ZERO

    def _combined(self, vectors: list[int]) -> list[int]:
        """The values at all nodes of one combination after another."""
        size, nodes = self._size, len(vectors) // self._size
        if vectors[size:] == vectors[:-size]:  # the same at all nodes, as is the lowest weight
            sums = (sum(map(mul, c, columns(vectors))) for columns, c in self._combinations)
            return [total for total in sums for _ in range(nodes)]
        width = (max(map(abs, vectors)).bit_length() + self._growth) // 8 + 1
        bias = 1 << 8 * width - 1  # makes each value positive, so that it keeps to its own bytes
        biases = int.from_bytes(bias.to_bytes(width, "little") * nodes, "little")
        fields = [(x + bias).to_bytes(width, "little") for x in vectors]
        packed = [int.from_bytes(b"".join(fields[j::size]), "little") - biases for j in range(size)]
        split = Struct(f"{width}s" * nodes).unpack
        values: list[bytes] = []
        for columns, factors in self._combinations:
            total = sum(map(mul, factors, columns(packed)), biases)
            values += split(total.to_bytes(width * nodes, "little"))
        read: Callable[..., int] = int.from_bytes
        return [x - bias for x in map(read, values, repeat("little"))]


class _DenseMatrix:
    """A matrix of long integers, applied by Winograd's rule, which halves the multiplications.

    a x + b y = (a + y)(b + x) - a b - x y, where a b is known, and x y is the same in all rows.
    """

    def __init__(self, rows: list[list[int]]) -> None:
        self._rows = list(map(self._halved, rows))

    @staticmethod
    def _halved(values: list[int]) -> tuple[list[int], list[int], int]:
        """The entries in even places, those in odd places, and the sum of their products."""
        first, second = values[::2], values[1::2] + [0] * (len(values) % 2)
        return first, second, sum(map(mul, first, second))

    def times(self, vector: list[int]) -> list[int]:
        x, y, xy = self._halved(vector)
        return [sum(map(mul, map(add, a, y), map(add, b, x)), -ab - xy) for a, b, ab in self._rows]


class Integers:
    """The linear algebra of a collocation step (`Arithmetic`) in fixed-point integers.

    A table is stored as one vector after another.

    What is `accuracy` bits below the largest entry of a state counts as 0.
    """

    def __init__(
        self, system: System, matrix: IntegerMatrix, nodes: int, bits: int, accuracy: int
    ) -> None:
        letters = len(system.alphabet.letters)
        self._matrix, self._letters, self.bits, self._accuracy = matrix, letters, bits, accuracy
        self._nodes, integration, self._weights = gauss_rule(nodes, bits)
        # Mirrored nodes have mirrored rows. On sums and differences that halves the work.
        half = nodes // 2
        rows = [(row[:half], row[: half - 1 : -1]) for row in integration[:half]]
        self._even, self._odd = (
            _DenseMatrix([list(map(operation, a, b)) for a, b in rows]) for operation in (add, sub)
        )
        self._residue = cache(self._residue_forms)

    def connections(self, steps: list[CurveStep]) -> Iterator[Fixed]:
        for step in steps:
            nodes = [1 << self.bits, *reversed(self._nodes)]
            dlogs = sampled(step, nodes, self.bits, step.leg.factors)[0]
            sums = (
                sum((dlogs[k] * n for k, n in (p or {}).items()), ZERO) for p in step.leg.letters
            )
            yield self._connection([v.mapped(lambda part: part[:0:-1]) for v in sums])

    def _connection(self, dlogs: list[Fixed]) -> Any:
        return self._matrix.at(dlogs, len(self._nodes))

    def applied(self, connection: Fixed, table: Fixed) -> Fixed:
        return self._matrix.times(connection, table)

    def residue(self, orders: dict[int, Any], vector: Fixed) -> Fixed:
        return self._matrix.times(self._residue(frozenset(orders.items())), vector)

    def _residue_forms(self, orders: frozenset[tuple[int, Any]]) -> Fixed:
        order = dict(orders).get
        return self._matrix.at(
            [Fixed([int(order(k, 0) * 2**self.bits)], None) for k in range(self._letters)], 1
        )

    def spread(self, vector: Fixed) -> Fixed:
        return vector.mapped(lambda part: part * len(self._nodes))

    def integral(self, table: Fixed) -> tuple[Fixed, Fixed]:
        return table.mapped(self._integral), self.total(table)

    def _integral(self, part: list[int]) -> list[int]:
        count, shift = len(self._nodes), self.bits + 1
        half, size, result = count // 2, len(part) // count, [0] * len(part)
        for i in range(size):
            if any(values := part[i::size]):
                low, high = values[:half], values[: half - 1 : -1]
                even, odd = list(map(add, low, high)), list(map(sub, low, high))
                sums = list(zip(self._even.times(even), self._odd.times(odd)))
                total = 2 * sum(map(mul, self._weights, even))
                result[i::size] = [a + b >> shift for a, b in sums] + [
                    total - a + b >> shift for a, b in reversed(sums)
                ]
        return result

    def total(self, table: Fixed) -> Fixed:
        def weighted(part: list[int]) -> list[int]:
            size = len(part) // len(self._nodes)
            return [sum(map(mul, self._weights, part[i::size])) >> self.bits for i in range(size)]

        return table.mapped(weighted)

    def over_nodes(self, table: Fixed) -> Fixed:
        def divided(part: list[int]) -> list[int]:
            vectors = zip(self._nodes, _chunks(part, len(part) // len(self._nodes)))
            return [(x << self.bits) // u for u, vector in vectors for x in vector]

        return table.mapped(divided)

    def scaled(self, values: Fixed, number: Fraction) -> Fixed:
        return values * number

    def annihilates(self, weights: dict[int, Fraction], state: State) -> bool:
        largest = 0
        for vector in state[:-1]:
            largest = max(largest, vector.largest())
            if self.residue(weights, vector).largest() > largest >> self._accuracy:
                return False
        return True
