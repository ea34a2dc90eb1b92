"""A linearly reducible order of integration, found by polynomial reduction.

Integrating over x leaves the resultants of the polynomials with each other and with the ends of
the range. Only *compatible* pairs count, and what is left once some variables are gone does not
depend on their order. See F. Brown, *On the periods of some Feynman integrals*, arXiv:0910.0114,
and E. Panzer, arXiv:1403.3385. The result is a bound: the integration itself has the last word.
"""

from collections.abc import Iterable
from functools import cache
from itertools import combinations
from typing import Any, NamedTuple

from sympy import Expr, Symbol, oo

from ..exact.sampling import sample_point
from ..fibration.regime import Regime
from ..polys.fractions import RationalFunction
from ..polys.roots import UnsplitPolynomial

# The polynomials that each one is compatible with.
Graph = dict[RationalFunction, set[RationalFunction]]

(_GENERIC_ROOT,) = sample_point([Symbol("root", negative=True)]).values()
# The beam search starts narrow, which mostly suffices. A beam of 1000 holds every subset of up to
# twelve variables, as comb(12, 6) = 924.
_FIRST_BEAM = 2
_WIDEST_BEAM = 1000


class _OrderPrefix(NamedTuple):
    """The first variables of an order of integration, and the polynomials left after them."""

    order: tuple[Symbol, ...]
    graph: Graph
    cost: int


class OrderSearch:
    """A beam search for an order of integration in which each polynomial splits linearly.

    It prefers orders with few words. One that `prefers_short` polynomials suits an integrand
    whose time goes into their powers.
    """

    def __init__(
        self,
        polynomials: Iterable[RationalFunction],
        ends: dict[Symbol, Expr],
        regime: Regime,
        prefers_short: bool = False,
    ):
        self._prefers_short = prefers_short
        self._ends, self._regime, self._field = ends, regime, regime.field
        self._resultant = cache(self._factors_of_resultant)
        factors = [f for value in polynomials for f in self._factors(value)]
        self._start = _OrderPrefix((), {f: set(factors) - {f} for f in factors}, 0)

    def order(self) -> tuple[tuple[Symbol, ...], bool]:
        """An order, and whether it is reducible.

        It is the given one if that is reducible, and if none is, the one that stays so longest.
        """
        state: _OrderPrefix | None = self._start
        for x in self._ends:
            state = state and self._reduced(state, x)
        order = state.order if state else self._longest(len(self._ends))
        return self._completed(order), len(order) == len(self._ends)

    def projective_order(self) -> tuple[Symbol, ...] | None:
        """A reducible order for homogeneous polynomials, whose last variable is set to 1; or None.

        In the last two variables every polynomial splits.
        """
        order = self._longest(len(self._ends) - 2)
        return self._completed(order) if len(order) == len(self._ends) - 2 else None

    def _completed(self, order: tuple[Symbol, ...]) -> tuple[Symbol, ...]:
        return (*order, *(x for x in self._ends if x not in order))

    def _longest(self, length: int) -> tuple[Symbol, ...]:
        """A reducible order of so many variables, or else the longest that is found."""
        width = _FIRST_BEAM * (2 if self._prefers_short else 1)
        while True:
            order, is_exhaustive = self._search(width, length)
            if len(order) == length or is_exhaustive or width > _WIDEST_BEAM:
                return order
            width *= 3

    def _search(self, width: int, length: int) -> tuple[tuple[Symbol, ...], bool]:
        """A linearly reducible order of as many variables as possible, up to `length`.

        It is found by a beam search of this width. The flag says whether every order was tried.
        """
        beam, is_exhaustive = [self._start], True
        for _ in range(length):
            reached: dict[frozenset[Symbol], _OrderPrefix] = {}
            for state in beam:
                for x in self._ends:
                    if x not in state.order and (new := self._reduced(state, x)):
                        done = frozenset(new.order)
                        reached[done] = _merged(reached[done], new) if done in reached else new
            if not reached:
                break
            is_exhaustive &= len(reached) <= width
            beam = sorted(reached.values(), key=self._rank)[:width]
        return beam[0].order, is_exhaustive

    def _rank(self, state: _OrderPrefix) -> tuple[int, int]:
        """The sort key of a partial order of integration: the terms in the polynomials left, and
        its cost.
        """
        size = sum(len(f.numerator) for f in state.graph)
        return (state.cost, size) if self._prefers_short else (size, state.cost)

    def _reduced(self, state: _OrderPrefix, x: Symbol) -> _OrderPrefix | None:
        """A partial order of integration extended by x, with the polynomials that are left after
        it.

        It is None if a polynomial does not split into linear factors in x.
        """
        field, graph = self._field, state.graph
        try:
            points = {f: self._points(f, x) for f in graph}
        except UnsplitPolynomial:
            return None
        ends: dict[Any, list[Any]] = {0: [field.zero], oo: [None]}
        if self._ends[x] == 1:
            ends[1] = [field.one]
        points |= ends
        rank = {f: k for k, f in enumerate(points)}
        near: dict[Any, set[Any]] = {f: {*graph[f], *ends} for f in graph}
        near |= {end: set(points) - {end} for end in ends}
        edges: dict[Any, list[RationalFunction]] = {}
        for f, g in combinations(points, 2):
            if g in near[f]:
                own = [*points[f], *points[g]]
                found = (self._resultant(a, b) for a, b in combinations(own, 2))
                kept = [p for p in (f, g) if p in graph and not points[p]]
                edges[f, g] = [factor for factors in found for factor in factors] + kept
                if kept:  # with a polynomial free of x, the resultant holds the other's slope
                    edges[f, g] += (p for a in own for p in self._resultant(a, None))
        new: Graph = {factor: set() for factors in edges.values() for factor in factors}
        for (f, g), factors in edges.items():
            for h in near[f] & near[g]:
                if rank[h] > rank[g]:
                    triangle = {*factors, *edges[f, h], *edges[g, h]}
                    for factor in triangle:
                        new[factor] |= triangle
        for factor, others in new.items():
            others.discard(factor)
        letters = 1 + sum(x in f.symbols for f in graph)
        cost = letters ** len(state.order)
        if self._prefers_short:
            cost = letters * sum(len(f.numerator) ** 2 for f in new)
        return _OrderPrefix((*state.order, x), new, state.cost + cost)

    def _points(self, factor: RationalFunction, x: Symbol) -> list[RationalFunction]:
        """The roots in x of a factor, or one generic number if they are irrational constants."""
        is_alone = len(factor.symbols.intersection(self._ends)) == 1
        if is_alone and len(self._field.coefficients(factor, x)) > 2:
            # Its roots are constants, which act as any generic number does.
            return [self._field.coerced(_GENERIC_ROOT)]
        if any(g.symbols for g in factor.generators) and self._field.degree(factor, x) > 1:
            raise UnsplitPolynomial("SymPy takes minutes to split it over the roots of parameters")
        return list(self._regime.roots(factor, x))

    def _factors_of_resultant(
        self, a: RationalFunction | None, b: RationalFunction | None
    ) -> list[RationalFunction]:
        """The polynomials at whose zeros two points meet. None is the point at infinity."""
        if a is b:
            return []
        if a is None or b is None:
            point: Any = a or b
            return self._factors(point, -1)
        found = self._factors(a - b, 1)
        return found + [f for f in self._factors(a, -1) if f in self._factors(b, -1)]

    def _factors(self, value: RationalFunction, sign: int = 0) -> list[RationalFunction]:
        """The factors that hold variables of integration, other than those variables alone.

        `sign` picks the numerator (1), the denominator (-1) or both (0).
        """
        return [
            factor
            for factor, n in self._field.factors(value).items()
            if n * sign >= 0
            and not factor.symbols.isdisjoint(self._ends)
            and len(factor.numerator) > 1
        ]


def _merged(first: _OrderPrefix, second: _OrderPrefix) -> _OrderPrefix:
    """One state for two orders of the same variables, with the polynomials that both leave."""
    common = [f for f in first.graph if f in second.graph]
    graph = {f: first.graph[f] & second.graph[f] for f in common}
    return min(first, second, key=lambda state: state.cost)._replace(graph=graph)
