"""The way back from a normal form in Lyndon words to a few short functions.

From the highest rank down, the Lyndon words of one rank are traded for functions whose normal forms
have the same leading part. What else these hold has lower rank, and is dealt with in turn.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from fractions import Fraction
from itertools import permutations
from math import prod
from typing import NamedTuple

from sympy import Expr

from ..functions.signed_words import ONE
from ..polys.dicts import Monomial, add_scaled
from ..polys.span import Span, Vector
from ..polys.sparse import SparsePolynomial, terms_of_power
from .lyndon_ring import LyndonRing, Rank

# The limits are chosen, not derived: each keeps one step near a second.
# Once the candidates span a rank, no more than this many further ones are weighed.
_MAX_SPARE = 150
# Other orders of their letters are tried for this many words of one rank.
_MAX_REORDERED = 8
_MAX_REORDERED_WEIGHT = 4  # 24 orders
# A normal form may have this many factors in all, and this many more for each term of the input.
_MAX_FACTORS = 6000
_MAX_FACTORS_EACH = 300


class Candidate(NamedTuple):
    """A function that may replace Lyndon words in the result.

    `leading` has the coefficients of the highest-ranking Lyndon words in its normal form.

    Among candidates of equal cost, the one with the lowest `penalty` is taken.
    """

    function: Expr
    leading: Vector
    penalty: float = 0


class Shortening:
    """Greedy change of basis from Lyndon words to few short functions; call it on a normal form.

    `given` has the normal forms of the input's functions, which are the first candidates.
    `new_candidates` proposes more for some Lyndon words, and `normal_forms` finds their forms.
    """

    def __init__(
        self,
        ring: LyndonRing,
        given: Mapping[Expr, SparsePolynomial],
        normal_forms: Callable[[list[Expr]], list[SparsePolynomial]] = lambda functions: [],
        new_candidates: Callable[[list[int]], Iterable[Candidate]] = lambda variables: (),
    ) -> None:
        self.ring, self.normal_forms, self.new_candidates = ring, normal_forms, new_candidates
        self.forms = dict(given)
        self._identities: dict[Expr, SparsePolynomial] = {}
        self.given: dict[Rank, list[Candidate]] = defaultdict(list)
        for function, form in given.items():
            ranks = [ring.sources[v].rank for v in form.variables() if v in ring.sources]
            if ranks and (leading := leading_part(form, ring, max(ranks))):
                self.given[max(ranks)].append(Candidate(function, leading))

    def __call__(self, polynomial: SparsePolynomial) -> SparsePolynomial:
        sources = self.ring.sources
        while left := sorted(polynomial.variables() & sources.keys()):
            rank = max(sources[v].rank for v in left)
            polynomial = self._traded(polynomial, [v for v in left if sources[v].rank == rank])
        return polynomial

    def _traded(self, polynomial: SparsePolynomial, variables: list[int]) -> SparsePolynomial:
        """The polynomial with these Lyndon words, all of one rank, rewritten in the shortest
        functions found.
        """
        ring, members = self.ring, set(variables)
        own = []
        for variable in variables:
            own.append(Candidate(ring.spelled(variable), {variable: Fraction(1)}))
            self.forms[own[-1].function] = SparsePolynomial.of(1, variable)
        candidates = [*self.given[ring.sources[variables[0]].rank], *self.new_candidates(variables)]
        if len(variables) <= _MAX_REORDERED:
            candidates += self._reordered(variables)
        span, alike = _span_of(candidates, own)
        terms = dict(polynomial.terms)
        for _ in range(max(sum(v in members for v in product) for product in terms)):
            trades = [
                (cofactor, alike[name], number)
                for cofactor, vector in _by_cofactor(terms, members).items()
                for name, number in span.shortened(span.split(vector)[0]).items()
            ]
            wanted = (candidate.function for _, group, _ in trades for candidate in group)
            if new := [f for f in dict.fromkeys(wanted) if f not in self.forms]:
                self.forms.update(zip(new, self.normal_forms(new)))
            for cofactor, group, number in trades:
                changes = [
                    (self._change(candidate, cofactor, number), candidate) for candidate in group
                ]
                if len(changes) > 1:
                    changes.sort(key=lambda pair: self._cost(terms, *pair))
                add_scaled(terms, changes[0][0], 1)
        rest = {v: ring.spelling.read(candidate.function) for v, candidate in zip(variables, own)}
        return SparsePolynomial(terms.items()).substituted(rest)

    def _reordered(self, variables: list[int]) -> Iterator[Candidate]:
        """G functions for the result, with the letters of these variables' words reordered."""
        ring = self.ring
        for word, y, rank in map(ring.sources.__getitem__, variables):
            for other in (
                dict.fromkeys(permutations(word)) if 1 < len(word) <= _MAX_REORDERED_WEIGHT else ()
            ):
                if other != word and ring.letters.letter(other[0], y) != ONE:
                    function = ring.spelling.function(other, y)
                    self.forms[function] = ring.word(other, y)
                    if leading := leading_part(self.forms[function], ring, rank):
                        yield Candidate(function, leading, 1)

    def _change(self, candidate: Candidate, cofactor: Monomial, number: Fraction) -> Vector:
        """The terms of a multiple of (function - its normal form), which is 0, for a candidate
        function.

        Adding them to a polynomial replaces Lyndon words by that function.
        """
        if candidate.function not in self._identities:
            zero = self.ring.spelling.read(candidate.function) - self.forms[candidate.function]
            self._identities[candidate.function] = zero * (1 / _pivot(candidate))
        return (self._identities[candidate.function] * SparsePolynomial.of(number, *cofactor)).terms

    def _cost(self, terms: Vector, change: Vector, candidate: Candidate) -> float:
        """About how much longer the polynomial `terms` gets when `change` is added to it."""
        # A term takes a coefficient, and about three symbols for each of its factors.
        growth = sum(
            (1 + 3 * len(product)) * (1 if product not in terms else -(terms[product] == -number))
            for product, number in change.items()
        )
        return (
            growth
            + self.ring.spelling.cost_of(candidate.function.as_coeff_Mul()[1])
            + candidate.penalty
        )


def affordable_forms(
    polynomial: SparsePolynomial, forms: dict[int, SparsePolynomial]
) -> dict[int, SparsePolynomial]:
    """The normal forms that can be put in for the variables without giving too many terms.

    The functions of the largest products are left out, and so stay as they are.
    """

    def size(product: Monomial) -> int:
        powers = ((len(forms[v]), product.count(v)) for v in set(product) if v in forms)
        # The way back takes a pass over the terms for each factor.
        return len(product) * prod(terms_of_power(terms, n) for terms, n in powers)

    limit = _MAX_FACTORS + _MAX_FACTORS_EACH * len(polynomial)
    products = [product for product in polynomial.terms if len(product) > 1]
    while sum(map(size, products)) > limit:
        largest = forms.keys() & set(max(products, key=size))
        if not largest:
            break
        longest = max(largest, key=lambda v: len(forms[v]))
        forms = {v: form for v, form in forms.items() if v != longest}
    return forms


def leading_part(form: SparsePolynomial, ring: LyndonRing, rank: Rank) -> Vector:
    """The coefficients of the variables of this rank in a normal form; empty if not linear."""
    members = {v for v in form.variables() if v in ring.sources and ring.sources[v].rank == rank}
    terms = {p: c for p, c in form.terms.items() if not members.isdisjoint(p)}
    return {p[0]: c for p, c in terms.items()} if all(len(p) == 1 for p in terms) else {}


def _pivot(candidate: Candidate) -> Fraction:
    """The first coefficient of the candidate's leading part."""
    return Fraction(candidate.leading[min(candidate.leading)])


def _span_of(
    candidates: list[Candidate], own: list[Candidate]
) -> tuple[Span, list[list[Candidate]]]:
    """The span of the leading parts, and the candidates in groups where those are proportional.

    A group's position in the list is its name in the span. `own` are the Lyndon words themselves.
    """
    groups: dict[frozenset[tuple[int, Fraction]], list[Candidate]] = defaultdict(list)
    for candidate in (*candidates, *own):
        pivot = _pivot(candidate)
        groups[frozenset((v, c / pivot) for v, c in candidate.leading.items())].append(candidate)
    span, dimension = Span(), len({v for key in groups for v, _ in key})
    for name, key in enumerate(groups):
        if name < dimension + _MAX_SPARE or len(key) == 1:
            span.add(name, dict(key))
    unique = (
        {candidate.function: candidate for candidate in group[::-1]} for group in groups.values()
    )
    return span, [[*group.values()][::-1] for group in unique]


def _by_cofactor(terms: Vector, members: set[int]) -> dict[Monomial, Vector]:
    """The terms that hold one of `members`, as a linear form in these for each other factor."""
    vectors: dict[Monomial, Vector] = defaultdict(dict)
    for product, number in terms.items():
        if places := [i for i, v in enumerate(product) if v in members]:
            i = places[-1]
            vectors[product[:i] + product[i + 1 :]][product[i]] = number
    return vectors
