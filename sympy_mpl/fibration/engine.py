"""Polylogarithms of rational functions as words in x, valid for 0 < x << y << ... << 1.

The derivative of a sum of iterated integrals is a sum of F_a / (x - a), with F_a of lower weight.
So the sum is its limit at x = 0, with log(x) set to 0, plus the primitives of F_a / (x - a), and
the coefficient of G(a, b, ...; x) is the limit of F_ab... Whole sums are differentiated, not single
words, so that letters which cancel in a sum are never followed.

In the limit the path falls into legs, one for each scale x**k on which letters approach an end,
and each leg is an integral of the later variables alone. Their product is not shuffled out.

The method is that of F. Brown, *The massless higher-loop two-point function*, Commun. Math. Phys.
287 (2009) 925, arXiv:0804.1660, as set out by E. Panzer, *Algorithms for the symbolic integration
of hyperlogarithms with applications to Feynman integrals*, Comput. Phys. Commun. 188 (2015) 148,
arXiv:1403.3385.
"""

from collections import Counter
from collections.abc import Callable, Iterator
from functools import cache
from itertools import combinations, pairwise
from typing import Any

import sympy
from sympy import Expr, Symbol, oo

from ..errors import DivergenceError, UndecidableError, UnsupportedError
from ..exact.floats import without_floats
from ..exact.zero import is_probably_zero
from ..functions.harmonic_sum import HarmonicSum
from ..functions.sides import side_of
from ..functions.signed_words import WordForm, read_word
from ..functions.word_form import log_as_word
from ..polys.dicts import Monomial, Polynomial, scaled, with_variables_replaced
from ..polys.fractions import RationalFunction
from ..polys.roots import UnsplitPolynomial
from ..words.differential import differential
from ..words.divergence import is_divergent_at_end
from ..words.limits import MAX_TERMS
from .combinations import Combination, size, with_independent_polynomials
from .integral_table import (
    END,
    IntegralTable,
    PathLetter,
    PathWord,
    Piece,
    View,
    check_fibration_weight,
)
from .regime import Regime, check_arguments
from .steps import DerivativeTerms, Differentiator, check_word_count
from .writing import as_function, written


class Fibration(IntegralTable):
    """Rewrites polylogarithms in a fibration basis, one variable after another.

    Used in a ``with`` statement, it frees its caches at the end.
    """

    def __init__(self, regime: Regime) -> None:
        super().__init__(regime)
        self._dlog = cache(self._dlog_of_ratio)
        self.scaled_word = cache(self._scaled_word)
        self._legs: dict[Any, list[Piece] | RationalFunction] = {}
        self._steps: dict[Symbol, Differentiator] = {}

    def of_function(self, function: Expr) -> Polynomial:
        """A polylogarithm or logarithm as a polynomial in the table's integrals."""
        factor, word, y, _ = read_function(function)
        letters = self.scaled_word(function)
        if y in self.variables:
            points = [self.field.canonical(self.field.value(a.point)) for a in word]
            earlier = self.variables[: self.variables.index(y) + 1]
            if all(point.symbols.isdisjoint(earlier) for point in points):
                return scaled(self.integral(tuple(self.sided(p, 1) for p in points), y), factor)
        return scaled(self.from_origin(letters, self.field.value(y)), factor)

    def from_origin(self, word: PathWord, y: RationalFunction) -> Polynomial:
        """G(word * y; y) for letters in units of y, with the principal logarithm of y."""
        start = self.turn({self.zero: self.logarithm(y)} if word[-1] is self.zero else {})
        return self.along(word, start, lambda part: self.integral(part, END))

    def _scaled_word(self, function: Expr) -> PathWord:
        """The function's letters for a path from 0 to 1, checked to give a finite value."""
        _, word, y, _ = read_function(function)
        check_arguments(function, self.variables)
        unit = self.field.canonical(self.field.value(y))
        if unit is self.field.zero:
            raise DivergenceError(f"the argument of {function} is zero")
        letters = []
        for a in word:
            point = self.field.canonical(self.field.value(a.point) / unit)
            is_signed = a.sign is not None and self.regime.is_on_path(point, END) is not False
            letters.append(self.sided(point, self._side(a, y, function) if is_signed else 1))
        pinched = any(a.point is b.point and a is not b for a, b in pairwise(letters))
        if pinched or is_divergent_at_end(
            letters, lambda a: a is self.one, lambda a: a is self.zero, lambda: y == 1
        ):
            raise DivergenceError(f"{function} is divergent")
        return tuple(letters)

    def _side(self, letter: Any, y: Expr, function: Expr) -> int:
        """The side of the path, 1 or -1, on which a letter with a sign lies."""
        side = side_of(letter, y, self.regime.sign_of_real_part)
        if not side.is_Integer:
            raise UndecidableError(
                f"cannot decide on which side of the path the letter {letter.point} of {function} "
                "lies; declare the parameters positive or negative"
            )
        return int(side)

    def words(
        self, combination: Combination, x: Symbol, most: int = MAX_TERMS
    ) -> Iterator[tuple[PathWord, Combination]]:
        """The combination as a sum of coefficient * G(word; x), in pairs (word, coefficient).

        More than `most` terms are refused. No integral may hold an earlier variable. The rational
        functions are left alone.
        """
        step = self._steps.get(x) or self._steps.setdefault(
            x, Differentiator(self, x, self.derivative_terms, self.limit)
        )
        step.check_estimate(combination, most)
        pending: list[tuple[PathWord, Combination]] = [((), combination)]
        count = 0
        while pending:
            word, node = pending.pop()
            if limit := {c: new for c, part in node.items() if (new := step.limit(part))}:
                count += size(limit)
                check_word_count(count, most)
                yield word, limit
            for letter, child in step.derivative(node).items():
                if isinstance(letter, PathLetter):
                    pending.append(((*word, letter), child))
                elif not self.vanishes(child, self.variables.index(x)):
                    self.regime.roots(letter, x)  # raises the error that names the polynomial

    def forget(self, x: Symbol) -> None:
        """Free the caches for the variable x, once it has been eliminated."""
        if x in self._steps:
            vars(self._steps.pop(x)).clear()
        self._legs.clear()

    def __enter__(self) -> Any:
        return self

    def __exit__(self, _kind: object, error: object, _traceback: object) -> None:
        for x in self.variables:
            self.forget(x)
        # The caches refer to their owners, and would wait for the garbage collector.
        for owner in (self.field, self.regime, self):
            vars(owner).clear()
        if isinstance(error, UnsplitPolynomial):
            raise UnsupportedError(str(error)) from None

    def fibred(
        self, combination: Combination, level: int = 0
    ) -> Iterator[tuple[tuple[PathWord, ...], Combination]]:
        """A sum's terms in the fibration basis, as pairs (one word per variable, coefficient).

        Only the variables from the index `level` on are taken.
        """
        if level == len(self.variables):
            yield (), combination
            return
        for word, rest in self.words(combination, self.variables[level]):
            for words, coefficient in self.fibred(rest, level + 1):
                yield (word, *words), coefficient

    def vanishes(self, combination: Combination, level: int) -> bool:
        """Whether a combination of the variables from `level` on is zero.

        Outside the tables, relations between constants show only numerically.
        """
        parts = self.fibred(with_independent_polynomials(combination, self.field), level)
        sums = (self._without_lone_factor(c) for _, c in parts)
        return all(is_probably_zero(written(self, c)) for c in sums)

    def _without_lone_factor(self, combination: Combination) -> Combination:
        """A sum of one term without its rational factor, for a zero test; any other sum as it is.

        The factor may be too long to write.
        """
        if len(combination) != 1 or self.field.is_zero(next(iter(combination))):
            return combination
        return {self.field.one: next(iter(combination.values()))}

    def derivative_terms(self, index: int, x: Symbol) -> DerivativeTerms:
        """The derivative in x of the integral with this index, which must hold x."""
        word, end, _ = self.indeterminates[index]
        if end == x:
            return [(word[0], product, 1) for product in self.integral(word[1:], x)]
        counts: dict[tuple[Any, Monomial], int] = {}
        upper: Any = self.one if end is END else None
        for rest, a, outer, inner in differential(word, self.zero, upper):
            if terms := self._dlog(a, outer, inner, x):
                for product in self.integral(rest, end):
                    for letter, order in terms:
                        counts[letter, product] = counts.get((letter, product), 0) + order
        return [(letter, product, count) for (letter, product), count in counts.items() if count]

    def _dlog_of_ratio(
        self, a: PathLetter, outer: PathLetter | None, inner: PathLetter, x: Symbol
    ) -> list[tuple[Any, int]]:
        """dlog((a - outer)/(a - inner)) as pairs of a root in x and its multiplicity.

        An `outer` of None is infinity. A factor that does not split stands in place of its roots.
        """
        powers: Counter[RationalFunction] = Counter()
        for b, count in ((outer, powers.update), (inner, powers.subtract)):
            if b and b.point is not a.point and x in a.point.symbols | b.point.symbols:
                count(self.field.factors(a.point - b.point))
        terms: list[tuple[Any, int]] = []
        for factor, n in powers.items():
            try:
                roots = self.regime.roots(factor, x).items() if n else ()
                terms += [(self.sided(root, 1), n * m) for root, m in roots]
            except UnsplitPolynomial:
                terms.append((factor, n))
        return terms

    def limit(self, index: int, x: Symbol) -> Polynomial:
        """The limit at x = 0, with log(x) set to 0, of the iterated integral at this index of the
        table.
        """
        return self._limit_in_regime(index, x)

    def _limit_in_regime(self, index: int, x: Symbol) -> Polynomial:
        """The `limit` for 0 < x << y << ... << 1, where no letter crosses the path on the way."""
        word, end, _ = self.indeterminates[index]
        if end == x:
            return {}
        key = frozenset(word), end, x
        if key not in self._legs:
            self._legs[key] = self._path(list(dict.fromkeys(word)), end, x)
        path = self._legs[key]
        if isinstance(path, RationalFunction):
            pieces = self.split(word, end, path)
            return self.mapped(pieces, x, lambda k: self._limit_in_regime(k, x))
        return path[0](word) if len(path) == 1 else self.along(word, *path)

    def mapped(self, part: Polynomial, x: Symbol, image: Callable[[int], Polynomial]) -> Polynomial:
        """The polynomial with each integral that holds x replaced by its image."""
        return with_variables_replaced(
            part, lambda k: image(k) if x in self.indeterminates[k].symbols else None
        )

    def function(self, word: PathWord, x: Symbol) -> Expr:
        """The SymPy function G(word, x), for a word that `words` gave."""
        return as_function(word, x)

    def _path(
        self, letters: list[PathLetter], end: Expr, x: Symbol
    ) -> list[Piece] | RationalFunction:
        """The pieces into which the integration path splits as x -> 0, one for each power of x, in
        order.

        If letters pinch the path, the result is the point at which they do.
        """
        one = self.field.one
        near_start = {a: (a.point, a.side) for a in letters}
        orders = self._orders(near_start, x)
        if end is END:
            near_end = {a: (self.field.canonical(one - a.point), -a.side) for a in letters}
            scales = [(near_start, k) for k in orders if k > 0] + [(near_start, 0)]
            scales += [(near_end, k) for k in reversed(self._orders(near_end, x)) if k > 0]
        else:
            scales = [(near_start, k) for k in orders]
        legs = []
        for places, k in scales:
            stop, reverse = oo if k else end, places is not near_start
            view = {a: self._seen(a, *place, x, k, stop) for a, place in places.items()}
            if (pinch := self._pinch(view, stop)) is not None:
                point = pinch * self.field.value(x) ** k
                return one - point if reverse else point
            legs.append(self.leg(view, stop, reverse))
        return legs

    def _orders(
        self, places: dict[PathLetter, tuple[RationalFunction, int]], x: Symbol
    ) -> list[int]:
        """The distinct leading exponents of these points as x -> 0, the highest first."""
        points = (point for point, _ in places.values() if point is not self.field.zero)
        return sorted({self.field.leading(point, x)[0] for point in points}, reverse=True)

    def _seen(
        self,
        letter: PathLetter,
        point: RationalFunction,
        side: int,
        x: Symbol,
        scale: int,
        end: Expr,
    ) -> PathLetter | None:
        """The limit of a letter at `point`, in units of x**scale; None if that is infinite."""
        order, limit = self.field.leading(point, x)
        if point is self.field.zero or order != scale:
            return self.zero if point is self.field.zero or order > scale else None
        approach = self.regime.side_of_approach(point, limit, end)
        if approach is None:
            raise UndecidableError(
                f"cannot decide from which side the letter {letter.point.expr} meets the path "
                f"from 0 to 1 as {x} -> 0; declare the parameters real, positive or negative"
            )
        return self.letter(limit, approach or side, end)

    def _pinch(self, view: View, end: Expr) -> RationalFunction | None:
        """A point at which different letters close in on the path from both sides, or None."""
        for (a, p), (b, q) in combinations(view.items(), 2):
            if p and q and p.point is q.point and p is not q and a.point is not b.point:
                if self.regime.is_on_path(p.point, end) is None:
                    raise UndecidableError(
                        f"cannot decide whether the letters {a.point.expr} and {b.point.expr} "
                        "pinch the path from 0 to 1"
                    )
                return p.point
        return None


def read_function(function: Expr) -> WordForm:
    """The word, argument and factor of a polylogarithm or logarithm; any other is refused."""
    if isinstance(function, HarmonicSum):
        raise UnsupportedError(f"the harmonic sum {function} is not a polylogarithm of its N")
    is_log = isinstance(function, sympy.log)
    form = log_as_word(function.args[0]) if is_log else read_word(function)
    if form is None or not form.word:
        raise UnsupportedError(
            f"{function} is not a polylogarithm with known, positive whole indices"
        )
    check_fibration_weight(len(form.word))
    return form


def words_in(function: Expr, x: Symbol) -> dict[tuple[Expr, ...], Expr]:
    """The function as {word: coefficient}, the sum of coefficient * G(word, x) for small x > 0."""
    function = without_floats(function)
    with Fibration(Regime((x,), function)) as fibration:
        words = fibration.words({fibration.field.one: fibration.of_function(function)}, x)
        terms = {tuple(a.point.expr for a in w): written(fibration, c) for w, c in words}
    return {word: c for word, c in terms.items() if c != 0}
