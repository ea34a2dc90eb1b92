"""Combinations: sums of rational functions, each times a polynomial in the engine's integrals.

A polynomial here is a bare dictionary, with the loops of `polys.dicts`. Its variables are the
indices of an `IntegralTable`. An object for each would slow the engine's inner loops.
"""

from math import lcm

from ..polys.dicts import Polynomial, add_scaled, scaled, times
from ..polys.fractions import FractionField, RationalFunction
from ..polys.rings import Number, rational
from ..polys.span import Span

Combination = dict[RationalFunction, Polynomial]
Terms = list[tuple[Number, RationalFunction]]


# With shorter numerators, a sum of fractions is always put over one denominator.
_LONG_NUMERATOR = 200


def add_term(
    total: Combination, coefficient: RationalFunction, part: Polynomial, number: Number = 1
) -> None:
    """Add number * coefficient * part to `total`, a sum of rational functions times polynomials."""
    scale, key = coefficient.field.split(coefficient)
    if key not in total:
        if part and scale:
            total[key] = scaled(part, number * scale)
    elif not add_scaled(total[key], part, number * scale):
        del total[key]


def add_multiple(
    total: Combination, other: Combination, factor: RationalFunction, number: Number = 1
) -> None:
    """Add number * factor * other to the total."""
    scale, factor = factor.field.split(factor)
    for coefficient, part in other.items():
        add_term(total, factor.field.product(coefficient, factor), part, number * scale)


def multiplied(left: Combination, right: Combination) -> Combination:
    """The product of two sums, each of rational functions times polynomials in iterated integrals.
    """
    total: Combination = {}
    for a, first in left.items():
        for b, second in right.items():
            add_term(total, a * b, times(first, second))
    return total


def size(combination: Combination) -> int:
    """The number of terms in a sum of rational functions times polynomials."""
    return sum(map(len, combination.values()))


def in_integers(combination: Combination) -> tuple[int, Combination]:
    """A sum's common denominator d, and the sum times d, whose polynomials have integer
    coefficients.
    """
    common = lcm(*{int(n.denominator) for part in combination.values() for n in part.values()})
    return common, {
        coefficient: {m: int((n * common).numerator) for m, n in part.items()}
        for coefficient, part in combination.items()
    }


def with_independent_polynomials(
    combination: Combination, field: FractionField, is_strict: bool = True
) -> Combination:
    """A sum of rational functions times polynomials, rewritten with linearly independent
    polynomials.

    Whatever cancels between its rational functions is then gone. Unless it `is_strict`, fractions
    stay apart if they would be far longer over one denominator.
    """
    if len(combination) < 2:
        return combination
    span = Span(rational)
    shares: dict[RationalFunction, Terms] = {}
    for coefficient, part in sorted(combination.items(), key=lambda pair: len(pair[1])):
        for kept, share in span.add(coefficient, part).items():
            shares.setdefault(kept, []).append((share, coefficient))
    total: Combination = {}
    for kept, terms in shares.items():
        if not terms[1:]:
            add_term(total, kept, combination[kept])
            continue
        for group in [terms] if is_strict else _with_like_denominators(terms):
            add_term(total, field.combination(group), combination[kept])
    return total


def _with_like_denominators(terms: Terms) -> list[Terms]:
    """The terms in groups, each of which is short enough over one denominator."""
    if max(len(value.numerator) for _, value in terms) < _LONG_NUMERATOR:
        return [terms]
    groups: dict[frozenset[RationalFunction], Terms] = {}
    factors = [
        frozenset(f for f in value.denominator if len(f.numerator) > 2) for _, value in terms
    ]
    for own, term in sorted(zip(factors, terms), key=lambda pair: -len(pair[0])):
        groups.setdefault(next((key for key in groups if own <= key), own), []).append(term)
    return list(groups.values())
