"""The simplifier's polynomial ring, whose variables are Lyndon words and logarithms."""

from collections import Counter
from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import cache
from math import factorial, prod
from typing import NamedTuple

import sympy
from sympy import Dummy, Expr, Symbol, log

from ..algebra.conversion import split_logarithm
from ..algebra.lyndon_words import in_lyndon_words
from ..algebra.scaled_letters import (
    ScaledLetters,
    has_both_sides,
    has_low_degree,
    lowest_terms,
    short_letter,
)
from ..constants import reduce_constants
from ..functions.sides import side_of
from ..functions.signed_words import ONE, ZERO, Letter, SignedWord, read_word, write_word
from ..polys.sparse import SparsePolynomial
from .spelling import Spelling, is_finite_word, log_form

# A word's normal form may hold all its anagrams. It stays whole with more of them than seven
# different letters have (5040), or with a weight at which even two letters give too many.
_MAX_ANAGRAMS = 6000
_MAX_WEIGHT = 40

# Normal forms are triangular in this: earlier variables rank above later ones, then by weight.
Rank = tuple[int, int]


class RingVariable(NamedTuple):
    """The function G(word, y) that a variable stands for; log(y) has the word (0,)."""

    word: SignedWord
    y: Expr
    rank: Rank


class LyndonRing:
    """Polynomials in Lyndon words, in which functions that shuffles relate have one normal form.

    Logarithms are split into factors, and constants are reduced. The variables are numbered among
    the atoms of `spelling`, and `sources` tells what each stands for. `variables` are the symbols
    of a fibration basis, which give the ranks, and `at` is the point that decides the sides of
    letters.
    """

    def __init__(
        self,
        spelling: Spelling,
        variables: Sequence[Symbol] = (),
        at: Mapping[Expr, Expr] | None = None,
    ) -> None:
        self.spelling, self.atoms, self.variables = spelling, spelling.atoms, variables
        self.letters = ScaledLetters(at) if at else spelling.letters
        self.sources: dict[int, RingVariable] = {}
        self._order: dict[Letter, int] = {}  # letters in the order in which they were met
        self._known: dict[object, SparsePolynomial] = {}
        self.function = cache(self._function)

    def read(self, expr: Expr) -> SparsePolynomial:
        """The normal form of an expression."""
        return self.atoms.read(expr, self.function)

    def spelled(self, variable: int) -> Expr:
        """The function that a variable of the ring stands for."""
        word, y, _ = self.sources[variable]
        return log(y) if word == (ZERO,) else self.spelling.function(word, y)

    def _function(self, node: Expr) -> SparsePolynomial:
        """The normal form of one factor."""
        if isinstance(node, sympy.polylog) and node.args[0] in range(-_MAX_WEIGHT, 1):
            return self.atoms.read(sympy.expand_func(node))
        is_constant = node.is_number and isinstance(node, sympy.Function)
        if is_constant and (reduced := self._reduced_constant(node)) != node:
            return self.atoms.read(reduced, self._word)
        return self._word(node)

    def _may_reduce(self, constant: Expr) -> bool:
        """Whether it is worth looking for another form of this constant."""
        form = log_form(constant) if isinstance(constant, log) else read_word(constant)
        if form is None or not is_finite_word(form, self.letters):
            return True
        return self.spelling.may_reduce(self.letters.word(form.word, form.y))

    def _word(self, node: Expr) -> SparsePolynomial:
        """The normal form of a function or logarithm; an atom if it is divergent or too large."""
        if isinstance(node, log):
            return self._logarithm(node.args[0])
        form = read_word(node)
        if form is None or not is_finite_word(form, self.letters):
            return self.atoms.variable(node)
        scaled = self.letters.word(form.word, form.y)
        is_large = len(scaled) > _MAX_WEIGHT or count_anagrams(scaled) > _MAX_ANAGRAMS
        if is_large or has_both_sides(scaled):
            return self.atoms.variable(node)
        return self.word(form.word, form.y) * form.factor

    def word(self, word: SignedWord, y: Expr) -> SparsePolynomial:
        """The normal form of G(word, y)."""
        scaled = self.letters.word(word, y)
        given = dict(zip(scaled, word))
        for letter in scaled:
            self._order.setdefault(letter, len(self._order))

        def value(lyndon: SignedWord) -> SparsePolynomial:
            if lyndon == (ZERO,):
                return self._logarithm(y)
            if lyndon not in self._known:
                self._known[lyndon] = self._lyndon_word(tuple(given[a] for a in lyndon), y)
            return self._known[lyndon]

        return in_lyndon_words({scaled: 1}, self._order.__getitem__, value)

    def _lyndon_word(self, word: SignedWord, y: Expr) -> SparsePolynomial:
        """The normal form of a Lyndon word: a constant, logarithms, or a new variable."""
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
            side = side_of(scaled[0], sympy.S.One)
            return self._logarithm(short_letter((1 - y / word[0].point) ** side)) * int(side)
        return self._new_variable(word, y)

    def _logarithm(self, z: Expr) -> SparsePolynomial:
        """The normal form of log(z)."""
        key = lowest_terms(z)
        if key not in self._known:
            if z.is_number:
                value = self.atoms.read(self._reduced_constant(write_word((ZERO,), z)))
            elif isinstance(split := _logarithm_of_factors(z), log):
                value = self._new_variable((ZERO,), z)
            else:
                value = self.atoms.read(split, self._factor_of_logarithm)
            self._known[key] = value
        return self._known[key]

    def _reduced_constant(self, constant: Expr) -> Expr:
        return (
            reduce_constants(constant, canonical=True) if self._may_reduce(constant) else constant
        )

    def _factor_of_logarithm(self, node: Expr) -> SparsePolynomial:
        """The normal form of one factor in a logarithm that has already been split."""
        if not isinstance(node, log) or node.is_number:
            return self.function(node)
        key = lowest_terms(node.args[0])
        if key not in self._known:
            self._known[key] = self._new_variable((ZERO,), node.args[0])
        return self._known[key]

    def _new_variable(self, word: tuple[Letter, ...], y: Expr) -> SparsePolynomial:
        symbols = set().union(y.free_symbols, *(letter.point.free_symbols for letter in word))
        first = next((i for i, x in enumerate(self.variables) if x in symbols), len(self.variables))
        variable = self.atoms.number(Dummy())
        self.sources[variable] = RingVariable(word, y, (-first, len(word)))
        return SparsePolynomial.of(Fraction(1), variable)


def count_anagrams(word: SignedWord) -> int:
    """How many words have the same letters."""
    return factorial(len(word)) // prod(map(factorial, Counter(word).values()))


def _logarithm_of_factors(z: Expr) -> Expr:
    """log(z) as a sum over the factors of z, as far as their signs are known."""
    if z.has(sympy.Add) and has_low_degree(z) and any(x.is_real for x in z.free_symbols):
        z = sympy.factor(z)
    return split_logarithm(log(z))
