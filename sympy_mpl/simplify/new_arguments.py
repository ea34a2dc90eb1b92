"""Logarithms and classical Li that may stand for the Lyndon words of one rank, near a point."""

from functools import cache, partial
from itertools import combinations, permutations

import sympy
from sympy import Expr, default_sort_key, log

from ..functions.li import Li
from ..functions.signed_words import ZERO, Letter
from ..notation.weight_four.cross_ratios import INFINITY, Configuration, moebius_value
from ..polys.dicts import add_scaled
from ..polys.span import Vector
from ..words.transformation import pull_back
from .lyndon_ring import LyndonRing, RingVariable
from .regions import SymbolValues
from .shortening import Offer, leading_part
from .spelling import written_length

_MAX_LETTERS = 6


def logarithms_of_factors(sources: list[RingVariable], at: SymbolValues) -> list[Expr]:
    """Of the numerator and denominator of each argument, with the sign that is off the cut."""
    factors = set()
    for word, y, _ in sources:
        argument = y if word == (ZERO,) else 1 - y / word[0].point
        for part in sympy.together(argument).as_numer_denom():
            factor = sympy.expand(part).as_content_primitive()[1]
            if not factor.is_number:
                factors.add(-factor if complex(factor.xreplace(at)).real < 0 else factor)
    return [log(factor) for factor in sorted(factors, key=default_sort_key)]


def classical_offers(
    sources: list[RingVariable], ring: LyndonRing, at: SymbolValues
) -> list[Offer]:
    """Li at each Moebius map that takes three letters to 0, infinity and 1, if off its cut."""
    _, y, rank = sources[0]
    letters = [*{a.point: a for word, _, _ in sources for a in (ZERO, *word)}.values()]
    if len(letters) > _MAX_LETTERS or any(source.y != y for source in sources):
        return []
    points, end = Configuration([*(a.point for a in letters), y], at), len(letters)
    if not all(points.gap(*pair) for pair in combinations(range(end + 1), 2)):
        return []
    leading = cache(lambda word: leading_part(ring.word(word, y), ring, rank))

    def image(pole: int, a: int) -> list[tuple[Letter, int]]:
        return [(letters[b], n) for b, n in ((a, 1), (pole, -1)) if b != INFINITY]

    offers = []
    for zero, pole, one in permutations([*range(end), INFINITY], 3):
        z = moebius_value(end, zero, pole, one)
        value = complex(points.value(z))
        if value.real >= 1 and 100 * abs(value.imag) < value.real:
            continue
        vector: Vector = {}
        for word, count in pull_back(
            (zero,) * (rank[1] - 1) + (one,), partial(image, pole)
        ).items():
            add_scaled(vector, leading(word), -count)
        argument = points.formula(z)
        if INFINITY in (zero, pole):
            argument = min(sympy.expand_mul(argument), argument, key=written_length)
        offers.append(Offer(Li(rank[1], argument), vector, (abs(value) > 1) / 2))
    return sorted(offers, key=lambda offer: len(offer.leading))
