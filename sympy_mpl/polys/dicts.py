"""The loops of sparse arithmetic, in place on bare dictionaries.

`SparsePolynomial` and `Span` are built on them. The fibration engine calls them directly, since it
adds millions of short polynomials and cannot afford an object for each. A coefficient is any exact
number, and no dictionary holds a zero.
"""

from collections.abc import Callable
from typing import Any

from ..words.limits import check_terms

# A product of variables, sorted, each as often as its exponent says: x0 * x2**2 is (0, 2, 2).
Monomial = tuple[Any, ...]
Polynomial = dict[Monomial, Any]

# Shared, and never changed.
ONE: Polynomial = {(): 1}

# So many factors of a monomial take as much memory as the rest of its term.
_FACTORS_PER_TERM = 16


def check_size(terms: int, degree: int = 0) -> None:
    """Refuse a polynomial that would be too large. A term of high degree counts as several."""
    check_terms(terms, "multiplying out")
    if degree >= _FACTORS_PER_TERM:
        short_terms = terms * (1 + degree // _FACTORS_PER_TERM)
        check_terms(short_terms, f"multiplying out to degree {degree}")


def add_scaled(total: dict[Any, Any], part: dict[Any, Any], number: Any = 1) -> dict[Any, Any]:
    """Add number * part to the total, which is returned. They may be polynomials or vectors."""
    get = total.get
    for key, n in part.items():
        if new := get(key, 0) + n * number:
            total[key] = new
        else:
            total.pop(key, None)
    return total


def scaled(part: dict[Any, Any], number: Any) -> dict[Any, Any]:
    """number * part, as a new dictionary."""
    return {key: n * number for key, n in part.items()} if number else {}


def add_product(total: Polynomial, left: Polynomial, right: Polynomial) -> Polynomial:
    """Add left * right to the total, which is returned."""
    get = total.get
    for first, m in left.items():
        for second, n in right.items():
            monomial = tuple(sorted(first + second)) if first and second else first or second
            if new := get(monomial, 0) + m * n:
                total[monomial] = new
            else:
                del total[monomial]
    return total


def times(left: Polynomial, right: Polynomial) -> Polynomial:
    """left * right, which is one of the two itself if the other is `ONE`."""
    if left is ONE or right is ONE:
        return right if left is ONE else left
    check_terms(len(left) * len(right), "multiplying out")
    return add_product({}, left, right)


def with_variables_replaced(
    part: Polynomial, image: Callable[[Any], Polynomial | None]
) -> Polynomial:
    """The polynomial with each variable replaced by its image, unless that is None."""
    images = {k: image(k) for k in dict.fromkeys(k for monomial in part for k in monomial)}
    groups: dict[Monomial, Polynomial] = {}
    for monomial, n in part.items():
        moved = tuple(k for k in monomial if images[k] is not None)
        kept = tuple(k for k in monomial if k not in moved) if moved else monomial
        groups.setdefault(moved, {})[kept] = n
    total = groups.pop((), {})
    for moved, rest in groups.items():
        value = ONE
        for k in moved:
            value = times(value, images[k] or {})
        add_product(total, value, rest)
    return total
