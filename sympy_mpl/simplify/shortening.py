"""From a normal form back to few functions.

From the highest rank down, the Lyndon words of one rank are traded for functions whose normal
forms have the same leading part. What else these hold has lower rank, and is dealt with in turn.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from fractions import Fraction
from itertools import permutations
from typing import NamedTuple

from sympy import Expr

from ..functions.signed_words import ONE
from ..polys.dicts import Monomial, add_scaled
from ..polys.span import Span, Vector
from ..polys.sparse import SparsePolynomial
from .lyndon_ring import LyndonRing, Rank

# Once the offers span a rank, no more than this many further ones are weighed.
_MAX_SPARE = 150
# Other orders of their letters are tried for this many words of one rank.
_MAX_REORDERED = 8


class Offer(NamedTuple):
    """A function that may be used, and the part of its normal form that has its own rank."""

    function: Expr
    leading: Vector
    penalty: float = 0


class Shortening:
    """`normal_forms` gives those of several functions. `more` gives offers for some variables."""

    def __init__(
        self,
        ring: LyndonRing,
        given: Mapping[Expr, SparsePolynomial],
        normal_forms: Callable[[list[Expr]], list[SparsePolynomial]] = lambda functions: [],
        more: Callable[[list[int]], Iterable[Offer]] = lambda variables: (),
    ) -> None:
        self.ring, self.normal_forms, self.more = ring, normal_forms, more
        self.forms = dict(given)
        self._zeros: dict[Expr, SparsePolynomial] = {}
        self.given: dict[Rank, list[Offer]] = defaultdict(list)
        for function, form in given.items():
            ranks = [ring.sources[v].rank for v in form.variables() if v in ring.sources]
            if ranks and (leading := leading_part(form, ring, max(ranks))):
                self.given[max(ranks)].append(Offer(function, leading))

    def __call__(self, polynomial: SparsePolynomial) -> SparsePolynomial:
        sources = self.ring.sources
        while left := sorted(polynomial.variables() & sources.keys()):
            rank = max(sources[v].rank for v in left)
            polynomial = self._traded(polynomial, [v for v in left if sources[v].rank == rank])
        return polynomial

    def _traded(self, polynomial: SparsePolynomial, variables: list[int]) -> SparsePolynomial:
        ring, members = self.ring, set(variables)
        own = []
        for variable in variables:
            own.append(Offer(ring.spelled(variable), {variable: Fraction(1)}))
            self.forms[own[-1].function] = SparsePolynomial.of(1, variable)
        offers = [*self.given[ring.sources[variables[0]].rank], *self.more(variables)]
        if len(variables) <= _MAX_REORDERED:
            offers += self._reordered(variables)
        span, alike = _spanned(offers, own)
        terms = dict(polynomial.terms)
        for _ in range(max(sum(v in members for v in product) for product in terms)):
            trades = [
                (cofactor, alike[name], number)
                for cofactor, vector in _by_cofactor(terms, members).items()
                for name, number in span.shortened(span.split(vector)[0]).items()
            ]
            wanted = (offer.function for _, group, _ in trades for offer in group)
            if new := [f for f in dict.fromkeys(wanted) if f not in self.forms]:
                self.forms.update(zip(new, self.normal_forms(new)))
            for cofactor, group, number in trades:
                changes = [(self._change(offer, cofactor, number), offer) for offer in group]
                if len(changes) > 1:
                    changes.sort(key=lambda pair: self._cost(terms, *pair))
                add_scaled(terms, changes[0][0], 1)
        rest = {v: ring.spelling.read(offer.function) for v, offer in zip(variables, own)}
        return SparsePolynomial(terms.items()).substituted(rest)

    def _reordered(self, variables: list[int]) -> Iterator[Offer]:
        """The words with the same letters that are no Lyndon words."""
        ring = self.ring
        for word, y, rank in map(ring.sources.__getitem__, variables):
            for other in dict.fromkeys(permutations(word)) if 1 < len(word) <= 4 else ():
                if other != word and ring.letters.letter(other[0], y) != ONE:
                    function = ring.spelling.function(other, y)
                    self.forms[function] = ring.word(other, y)
                    if leading := leading_part(self.forms[function], ring, rank):
                        yield Offer(function, leading, 1)

    def _change(self, offer: Offer, cofactor: Monomial, number: Fraction) -> Vector:
        """A multiple of the function less its normal form, which is zero."""
        if offer.function not in self._zeros:
            zero = self.ring.spelling.read(offer.function) - self.forms[offer.function]
            self._zeros[offer.function] = zero * (1 / _unit(offer))
        return (self._zeros[offer.function] * SparsePolynomial.of(number, *cofactor)).terms

    def _cost(self, terms: Vector, change: Vector, offer: Offer) -> float:
        """About how much longer the change makes the polynomial."""
        growth = sum(
            (1 + 3 * len(product)) * (1 if product not in terms else -(terms[product] == -number))
            for product, number in change.items()
        )
        return growth + self.ring.spelling.cost_of(offer.function.as_coeff_Mul()[1]) + offer.penalty


def leading_part(form: SparsePolynomial, ring: LyndonRing, rank: Rank) -> Vector:
    """The terms with variables of this rank, or none if they are not linear."""
    members = {v for v in form.variables() if v in ring.sources and ring.sources[v].rank == rank}
    terms = {p: c for p, c in form.terms.items() if not members.isdisjoint(p)}
    return {p[0]: c for p, c in terms.items()} if all(len(p) == 1 for p in terms) else {}


def _unit(offer: Offer) -> Fraction:
    return Fraction(offer.leading[min(offer.leading)])


def _spanned(offers: list[Offer], own: list[Offer]) -> tuple[Span, list[list[Offer]]]:
    """The offers in groups with proportional leading parts, and their span."""
    groups: dict[frozenset[tuple[int, Fraction]], list[Offer]] = defaultdict(list)
    for offer in (*offers, *own):
        unit = _unit(offer)
        groups[frozenset((v, c / unit) for v, c in offer.leading.items())].append(offer)
    span, dimension = Span(), len({v for key in groups for v, _ in key})
    for name, key in enumerate(groups):
        if name < dimension + _MAX_SPARE or len(key) == 1:
            span.add(name, dict(key))
    unique = ({offer.function: offer for offer in group[::-1]} for group in groups.values())
    return span, [[*group.values()][::-1] for group in unique]


def _by_cofactor(terms: Vector, members: set[int]) -> dict[Monomial, Vector]:
    """The terms that hold a member, as vectors in the last one."""
    vectors: dict[Monomial, Vector] = defaultdict(dict)
    for product, number in terms.items():
        if places := [i for i, v in enumerate(product) if v in members]:
            i = places[-1]
            vectors[product[:i] + product[i + 1 :]][product[i]] = number
    return vectors
