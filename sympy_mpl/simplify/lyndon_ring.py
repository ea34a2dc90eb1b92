"""Functions as sparse polynomials in Lyndon words: their normal form under the shuffle product."""

from collections import Counter
from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import cache
from math import factorial, prod
from typing import NamedTuple

import sympy
from sympy import Dummy, Expr, Symbol, expand_log, log

from ..algebra.scaled_letters import (
    ScaledLetters,
    has_both_sides,
    has_low_degree,
    lowest_terms,
    short_letter,
)
from ..constants import reduce_constants
from ..functions.signed_words import ONE, ZERO, Letter, SignedWord, read_word, write_word
from ..polys.sparse import SparsePolynomial
from ..words.lyndon import lyndon_form
from .spelling import Spelling, is_finite_word, log_form

# A word's normal form may hold all its anagrams. With more of them, it stays whole.
_MAX_ANAGRAMS = 6000
_MAX_WEIGHT = 40
_LAST = 10**9

# Normal forms are triangular in this: earlier variables rank above later ones, then by weight.
Rank = tuple[int, int]


class RingVariable(NamedTuple):
    """A variable of the ring is G(word, y); a logarithm has the word (0,)."""

    word: SignedWord
    y: Expr
    rank: Rank


class LyndonRing:
    """Its variables share their numbering with the atoms of a `Spelling`."""

    def __init__(
        self,
        spelling: Spelling,
        variables: Sequence[Symbol] = (),
        at: Mapping[Expr, Expr] | None = None,
    ) -> None:
        self.spelling, self.atoms, self.variables = spelling, spelling.atoms, variables
        self.letters = ScaledLetters(at) if at else spelling.letters
        self.sources: dict[int, RingVariable] = {}
        # With 0 the smallest letter and the argument the largest, Lyndon words converge.
        self._order = {ZERO: 0, ONE: _LAST}
        self._known: dict[object, SparsePolynomial] = {}
        self.function = cache(self._function)

    def read(self, expr: Expr) -> SparsePolynomial:
        return self.atoms.read(expr, self.function)

    def spelled(self, variable: int) -> Expr:
        word, y, _ = self.sources[variable]
        return log(y) if word == (ZERO,) else self.spelling.function(word, y)

    def _function(self, node: Expr) -> SparsePolynomial:
        if isinstance(node, sympy.polylog) and node.args[0] in range(-_MAX_WEIGHT, 1):
            return self.atoms.read(sympy.expand_func(node))
        is_constant = node.is_number and isinstance(node, sympy.Function)
        if is_constant and (reduced := self._reduced(node)) != node:
            return self.atoms.read(reduced, self._word)
        return self._word(node)

    def _may_reduce(self, constant: Expr) -> bool:
        form = log_form(constant) if isinstance(constant, log) else read_word(constant)
        if form is None or not is_finite_word(form, self.letters):
            return True
        return self.spelling.may_reduce(self.letters.word(form.word, form.y))

    def _word(self, node: Expr) -> SparsePolynomial:
        if isinstance(node, log):
            return self._logarithm(node.args[0])
        form = read_word(node)
        if form is None or not is_finite_word(form, self.letters):
            return self.atoms.variable(node)
        scaled = self.letters.word(form.word, form.y)
        is_large = len(scaled) > _MAX_WEIGHT or _anagrams(scaled) > _MAX_ANAGRAMS
        if is_large or has_both_sides(scaled):
            return self.atoms.variable(node)
        return self.word(form.word, form.y) * form.factor

    def word(self, word: SignedWord, y: Expr) -> SparsePolynomial:
        """G(word, y)."""
        places = [self._order.setdefault(a, len(self._order)) for a in self.letters.word(word, y)]
        alphabet, letters = sorted(set(places)), dict(zip(places, word))
        pattern = tuple(map(alphabet.index, places))

        def lyndon(factor: tuple[int, ...]) -> SparsePolynomial:
            if (key := tuple(alphabet[i] for i in factor)) == (0,):
                return self._logarithm(y)
            if key not in self._known:
                self._known[key] = self._lyndon_word(tuple(letters[i] for i in key), y)
            return self._known[key]

        return SparsePolynomial.total(
            prod(map(lyndon, factors), start=number if number.denominator > 1 else int(number))
            for factors, number in lyndon_form(pattern).items()
        )

    def _lyndon_word(self, word: SignedWord, y: Expr) -> SparsePolynomial:
        scaled = self.letters.word(word, y)
        if scaled == (ONE,):
            return SparsePolynomial()  # it stands only beside powers of log(1)
        is_constant = all(a.point.is_number and a.sign in (None, -1) for a in scaled)
        if is_constant and self.spelling.may_reduce(scaled):
            constant = write_word(scaled, sympy.S.One)
            reduced = reduce_constants(constant, canonical=True)
            if reduced != constant:
                return self.atoms.read(reduced)
        if len(word) == 1 and scaled[0].sign in (None, -1):
            side = scaled[0].sign or 1
            return self._logarithm(short_letter((1 - y / word[0].point) ** side)) * int(side)
        return self._new(word, y)

    def _logarithm(self, z: Expr) -> SparsePolynomial:
        key = lowest_terms(z)
        if key not in self._known:
            if z.is_number:
                value = self.atoms.read(self._reduced(write_word((ZERO,), z)))
            elif isinstance(split := _split_logarithm(z), log):
                value = self._new((ZERO,), z)
            else:
                value = self.atoms.read(split, self._factor_of_logarithm)
            self._known[key] = value
        return self._known[key]

    def _reduced(self, constant: Expr) -> Expr:
        return (
            reduce_constants(constant, canonical=True) if self._may_reduce(constant) else constant
        )

    def _factor_of_logarithm(self, node: Expr) -> SparsePolynomial:
        if not isinstance(node, log) or node.is_number:
            return self.function(node)
        key = lowest_terms(node.args[0])
        if key not in self._known:
            self._known[key] = self._new((ZERO,), node.args[0])
        return self._known[key]

    def _new(self, word: tuple[Letter, ...], y: Expr) -> SparsePolynomial:
        symbols = set().union(y.free_symbols, *(letter.point.free_symbols for letter in word))
        first = next((i for i, x in enumerate(self.variables) if x in symbols), len(self.variables))
        variable = self.atoms.number(Dummy())
        self.sources[variable] = RingVariable(word, y, (-first, len(word)))
        return SparsePolynomial.of(Fraction(1), variable)


def _anagrams(word: SignedWord) -> int:
    return factorial(len(word)) // prod(map(factorial, Counter(word).values()))


def _split_logarithm(z: Expr) -> Expr:
    """As far as the signs of the factors are known."""
    if z.has(sympy.Add) and has_low_degree(z) and any(x.is_real for x in z.free_symbols):
        z = sympy.factor(z)
    return expand_log(log(z))
