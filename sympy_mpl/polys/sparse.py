"""Sparse polynomials and vectors over the rationals."""

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping
from fractions import Fraction
from typing import Any

from ..words.limits import check_terms

# A product of numbered variables, sorted, each as often as its power says.
VariableProduct = tuple[int, ...]
Vector = dict[Any, Fraction]

IMAGINARY_UNIT = 0


class SparsePolynomial:
    """A polynomial in numbered variables, of which the first is the imaginary unit."""

    __slots__ = ("terms",)

    def __init__(self, terms: Iterable[tuple[VariableProduct, Any]] = ()) -> None:
        total: dict[VariableProduct, Any] = {}
        for product, number in terms:
            total[product] = total[product] + number if product in total else number
        self.terms = {product: number for product, number in total.items() if number}

    @classmethod
    def of(cls, number: Fraction | int, *variables: int) -> "SparsePolynomial":
        return cls([(tuple(sorted(variables)), number)])

    @classmethod
    def total(cls, parts: Iterable[Any]) -> "SparsePolynomial":
        """The sum of polynomials and numbers."""
        return cls(term for part in parts for term in _terms(part))

    def variables(self) -> set[int]:
        return {variable for product in self.terms for variable in product}

    def substituted(self, values: Mapping[int, "SparsePolynomial"]) -> "SparsePolynomial":
        """By Horner's rule, so that terms cancel before they are multiplied further."""
        kept = []
        cofactors: dict[int, list[tuple[VariableProduct, Any]]] = {}
        for product, number in self.terms.items():
            i = next((i for i, variable in enumerate(product) if variable in values), None)
            if i is None:
                kept.append((product, number))
            else:
                rest = product[:i] + product[i + 1 :]
                cofactors.setdefault(product[i], []).append((rest, number))
        for variable, terms in cofactors.items():
            kept += (SparsePolynomial(terms).substituted(values) * values[variable]).terms.items()
            check_terms(len(kept), "multiplying out")
        return SparsePolynomial(kept)

    def __len__(self) -> int:
        return len(self.terms)

    def __eq__(self, other: object) -> bool:
        return self.terms == dict(_terms(other))

    def __add__(self, other: Any) -> "SparsePolynomial":
        return self.total([self, other])

    def __sub__(self, other: Any) -> "SparsePolynomial":
        return self + other * -1

    def __mul__(self, other: Any) -> "SparsePolynomial":
        right = _terms(other)
        check_terms(len(self) * len(right), "multiplying out")
        return SparsePolynomial(_times(p, a, q, b) for p, a in self.terms.items() for q, b in right)

    def __truediv__(self, divisor: int) -> "SparsePolynomial":
        return self * Fraction(1, divisor)

    def __pow__(self, exponent: int) -> "SparsePolynomial":
        result = SparsePolynomial.of(1)
        for _ in range(exponent):
            result *= self
        return result

    __radd__ = __add__
    __rmul__ = __mul__


def _terms(value: Any) -> Any:
    if isinstance(value, SparsePolynomial):
        return value.terms.items()
    return [((), value)] if value else []


def _times(p: VariableProduct, a: Any, q: VariableProduct, b: Any) -> tuple[VariableProduct, Any]:
    number = b if a == 1 else a if b == 1 else a * b
    if not p or not q:
        return p or q, number
    if p[0] == q[0] == IMAGINARY_UNIT:
        return tuple(sorted(p[1:] + q[1:])), -number
    return tuple(sorted(p + q)), number


def add_multiple(vector: Vector, factor: Any, other: Vector) -> None:
    """vector += factor * other."""
    for key, number in other.items():
        if total := vector.get(key, 0) + factor * number:
            vector[key] = total
        else:
            vector.pop(key, None)


class Span:
    """The span of named vectors. Those that came first are its basis."""

    def __init__(self) -> None:
        # For each pivot, a vector that is 1 there and 0 at earlier pivots, and its coordinates.
        self._rows: dict[Any, tuple[Vector, Vector]] = {}
        self._relations: list[Vector] = []
        self._relations_with: dict[Hashable, list[int]] = {}

    def add(self, name: Hashable, vector: Vector) -> None:
        coordinates, rest = self.split(vector)
        if not rest:
            self._relations.append({**coordinates, name: Fraction(-1)})
            for member in self._relations[-1]:
                self._relations_with.setdefault(member, []).append(len(self._relations) - 1)
            return
        pivot = next(iter(rest))
        scale = 1 / Fraction(rest[pivot])
        coordinates = {key: -scale * number for key, number in coordinates.items()} | {name: scale}
        self._rows[pivot] = {key: scale * number for key, number in rest.items()}, coordinates

    def split(self, vector: Vector) -> tuple[Vector, Vector]:
        """Coordinates in the basis, and what is left outside the span."""
        coordinates: Vector = {}
        rest = dict(vector)
        for pivot, (row, combination) in self._rows.items():
            if number := rest.get(pivot):
                add_multiple(rest, -number, row)
                add_multiple(coordinates, number, combination)
        return coordinates, rest

    def shortened(self, coordinates: Vector) -> Vector:
        """The same vector in fewer names, found by trying one relation at a time."""
        result, size = dict(coordinates), None
        while size != len(result) > 1:
            size = len(result)
            for i in sorted({i for name in result for i in self._relations_with.get(name, ())}):
                shorten(result, self._relations[i])
        return result


def shorten(vector: Vector, relation: Vector) -> None:
    """Subtract a multiple of the relation, if that cancels more entries than it brings."""
    shared = [key for key in relation if key in vector]
    if 2 * len(shared) > len(relation):
        ratios = Counter(Fraction(vector[key]) / relation[key] for key in shared)
        ((ratio, cancelled),) = ratios.most_common(1)
        if cancelled > len(relation) - len(shared):
            add_multiple(vector, -ratio, relation)
