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
from .shortening import Candidate, leading_part
from .spelling import written_length

# Six letters and infinity give 210 maps, which take about a second to weigh.
_MAX_LETTERS = 6
# An argument whose real part is this many times its imaginary part counts as lying on the cut.
_NEAR_THE_CUT = 100
# Breaks ties in favour of arguments inside the unit circle; costs differ by whole numbers.
_PENALTY_OUTSIDE = 0.5


def logarithms_of_factors(sources: list[RingVariable], at: SymbolValues) -> list[Expr]:
    """The logarithm of each numerator and denominator in these words of weight 1.

    Each factor gets the sign that keeps it off the cut at the point.
    """
    factors = set()
    for word, y, _ in sources:
        argument = y if word == (ZERO,) else 1 - y / word[0].point
        for part in sympy.together(argument).as_numer_denom():
            factor = sympy.expand(part).as_content_primitive()[1]
            if not factor.is_number:
                factors.add(-factor if complex(factor.xreplace(at)).real < 0 else factor)
    return [log(factor) for factor in sorted(factors, key=default_sort_key)]


def classical_candidates(
    sources: list[RingVariable], ring: LyndonRing, at: SymbolValues
) -> list[Candidate]:
    """The classical Li whose arguments are cross ratios of the words' letters and argument.

    Each is at a Moebius map that takes three letters to 0, infinity and 1. Those on their cut at
    the point are left out.
    """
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

    candidates = []
    for zero, pole, one in permutations([*range(end), INFINITY], 3):
        z = moebius_value(end, zero, pole, one)
        value = complex(points.value(z))
        if value.real >= 1 and _NEAR_THE_CUT * abs(value.imag) < value.real:
            continue
        vector: Vector = {}
        for word, count in pull_back(
            (zero,) * (rank[1] - 1) + (one,), partial(image, pole)
        ).items():
            add_scaled(vector, leading(word), -count)
        argument = points.formula(z)
        if INFINITY in (zero, pole):
            argument = min(sympy.expand_mul(argument), argument, key=written_length)
        candidates.append(
            Candidate(Li(rank[1], argument), vector, _PENALTY_OUTSIDE * (abs(value) > 1))
        )
    return sorted(candidates, key=lambda candidate: len(candidate.leading))
