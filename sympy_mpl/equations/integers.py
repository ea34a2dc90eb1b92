"""The arithmetic of collocation in any precision, on Python's integers."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import cache
from math import lcm
from operator import add, itemgetter, mul, sub
from typing import Any

from sympy import Expr

from .alphabet import context
from .collocation import State, gauss_rule
from .fixed import ZERO, Fixed
from .legs import Step, sampled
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
    """The system's matrix, for given values of the logarithms at one node after another."""

    def __init__(self, system: System, bits: int) -> None:
        self._bits, self._size, self._count = bits, system.size, len(system.forms)
        self._rows = [
            (_getter([form for _, form in row]), _getter([j for j, _ in row]))
            for row in system.rows
        ]
        numbers = {c for form in system.forms for _, c in form}
        is_rational = all(c.is_Rational for c in numbers)
        self._denominator = lcm(*(c.q for c in numbers)) if is_rational else 1 << 2 * bits
        numerator = cache(self._numerator)
        self._letters = [_getter([k for k, _ in form]) for form in system.forms]
        pairs = [[numerator(c) for _, c in form] for form in system.forms]
        self._real, self._imag = ([[z[k] for z in form] for form in pairs] for k in (0, 1))
        self._is_complex = any(map(any, self._imag))

    def _numerator(self, number: Expr) -> tuple[int, int]:
        if number.is_Rational:
            return number.p * self._denominator // number.q, 0
        z = surd_value(context(3 * self._bits), as_surd(number, self._bits)) * self._denominator
        return int(z.real), int(z.imag)

    def at(self, logarithms: list[Fixed], nodes: int) -> Fixed:
        """The values of the forms, node after node."""
        zeros = [0] * nodes
        real = [x for z in zip(*(v.real or zeros for v in logarithms)) for x in z]
        imag = [x for z in zip(*(v.imag or zeros for v in logarithms)) for x in z]

        def forms(numerators: list[list[int]]) -> Fixed:
            pairs, q = list(zip(numerators, self._letters)), self._denominator
            return Fixed(real, imag).mapped(
                lambda part: [
                    sum(map(mul, c, letters(node))) // q
                    for node in _chunks(part, len(logarithms))
                    for c, letters in pairs
                ]
            )

        return (
            forms(self._real) + forms(self._imag).turned()
            if self._is_complex
            else forms(self._real)
        )

    def times(self, forms: Fixed, vectors: Fixed) -> Fixed:
        """The matrix times a vector, at each node."""
        bits, rows = self._bits, self._rows

        def product(values: list[int], entries: list[int]) -> list[int]:
            nodes = zip(_chunks(values, self._count), _chunks(entries, self._size))
            return [
                sum(map(mul, row(m), columns(v))) >> bits for m, v in nodes for row, columns in rows
            ]

        return forms.paired(vectors, product)


class Integers:
    """An `Arithmetic` in fixed point. A table is one vector after another.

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
        self._halves = [(list(map(add, a, b)), list(map(sub, a, b))) for a, b in rows]
        self._residue = cache(self._residue_forms)

    def connections(self, steps: list[Step]) -> Iterator[Fixed]:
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
                sums = [(sum(map(mul, a, even)), sum(map(mul, b, odd))) for a, b in self._halves]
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
