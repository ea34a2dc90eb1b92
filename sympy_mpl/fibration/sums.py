"""Polynomials in the engine's integrals and constants, held in dictionaries.

A *product* is a sorted tuple of the indices of its factors, a `Sum` has a rational number for each
product, and a `Combination` has a sum for each rational function.
"""

from collections.abc import Callable
from math import lcm

from ..polys.field import Element, Field, as_rational
from ..polys.rings import Number, rational
from ..words.limits import check_terms

Product = tuple[int, ...]
Sum = dict[Product, Number]
Combination = dict[Element, Sum]

UNIT_SUM: Sum = {(): 1}


def add_sum(total: Sum, part: Sum, number: Number = 1) -> Sum:
    """Add number * part to the total, which is returned."""
    get = total.get
    for product, n in part.items():
        if new := get(product, 0) + n * number:
            total[product] = new
        else:
            total.pop(product, None)
    return total


def scaled_sum(part: Sum, number: Number) -> Sum:
    return {product: n * number for product, n in part.items()} if number else {}


def add_product(total: Sum, left: Sum, right: Sum) -> Sum:
    """Add left * right to the total, which is returned."""
    get = total.get
    for first, m in left.items():
        for second, n in right.items():
            product = tuple(sorted(first + second)) if first and second else first or second
            if new := get(product, 0) + m * n:
                total[product] = new
            else:
                del total[product]
    return total


def product_of_sums(left: Sum, right: Sum) -> Sum:
    if left is UNIT_SUM or right is UNIT_SUM:
        return right if left is UNIT_SUM else left
    check_terms(len(left) * len(right), "multiplying out")
    return add_product({}, left, right)


def with_factors_replaced(part: Sum, image: Callable[[int], Sum | None]) -> Sum:
    """With each factor replaced by its image, where it has one."""
    images = {k: image(k) for k in dict.fromkeys(k for product in part for k in product)}
    groups: dict[Product, Sum] = {}
    for product, n in part.items():
        moved = tuple(k for k in product if images[k] is not None)
        kept = tuple(k for k in product if k not in moved) if moved else product
        groups.setdefault(moved, {})[kept] = n
    total = groups.pop((), {})
    for moved, rest in groups.items():
        value = UNIT_SUM
        for k in moved:
            value = product_of_sums(value, images[k] or {})
        add_product(total, value, rest)
    return total


def add_term(total: Combination, coefficient: Element, part: Sum, number: Number = 1) -> None:
    """Add number * coefficient * part to the total."""
    scale, key = coefficient.field.split(coefficient)
    if key not in total:
        if part and scale:
            total[key] = scaled_sum(part, number * scale)
    elif not add_sum(total[key], part, number * scale):
        del total[key]


def add_multiple(
    total: Combination, other: Combination, factor: Element, number: Number = 1
) -> None:
    """Add number * factor * other to the total."""
    scale, factor = factor.field.split(factor)
    for coefficient, part in other.items():
        add_term(total, factor.field.product(coefficient, factor), part, number * scale)


def multiplied(left: Combination, right: Combination) -> Combination:
    total: Combination = {}
    for a, first in left.items():
        for b, second in right.items():
            add_term(total, a * b, product_of_sums(first, second))
    return total


def size(combination: Combination) -> int:
    return sum(map(len, combination.values()))


def in_integers(combination: Combination) -> tuple[int, Combination]:
    """A common denominator of the numbers, and the combination times that."""
    common = lcm(*{int(n.denominator) for part in combination.values() for n in part.values()})
    return common, {
        coefficient: {product: int((n * common).numerator) for product, n in part.items()}
        for coefficient, part in combination.items()
    }


def with_independent_sums(combination: Combination, field: Field) -> Combination:
    """With linearly independent sums, so that what cancels between coefficients is gone."""
    if len(combination) < 2:
        return combination
    kept: list[tuple[Sum, list[tuple[Number, Element]]]] = []
    # Gaussian elimination: each row is its pivot, a sum, and that sum in terms of those kept.
    rows: list[tuple[Product, Sum, Sum]] = []
    for coefficient, part in sorted(combination.items(), key=lambda pair: len(pair[1])):
        rest: Sum = dict(part)
        shares: Sum = {}
        for pivot, row, origin in rows:
            if pivot in rest:
                ratio = as_rational(rational(1) * rest[pivot] / row[pivot])
                add_sum(rest, row, -ratio)
                add_sum(shares, origin, ratio)
        if rest:
            rows.append((next(iter(rest)), rest, add_sum({(len(kept),): 1}, shares, -1)))
            kept.append((part, [(1, coefficient)]))
        else:
            for (k,), share in shares.items():
                kept[k][1].append((share, coefficient))
    total: Combination = {}
    for part, terms in kept:
        add_term(total, field.combination(terms) if terms[1:] else terms[0][1], part)
    return total
