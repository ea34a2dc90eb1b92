"""`lyndon_basis`: expressions as polynomials in Lyndon words."""

from collections import defaultdict
from functools import cache, lru_cache, reduce
from itertools import pairwise
from math import factorial
from typing import Any

import sympy
from sympy import Add, Basic, Expr, Mul, default_sort_key, log

from ..exact.positions import short_form
from ..functions.sides import (
    letter_on_side,
    side_of,
)
from ..functions.signed_words import (
    ONE,
    ZERO,
    Letter,
    SignedWord,
    read_word,
    write_constant,
    write_word,
)
from ..inputs.public import public
from ..inputs.traversal import map_expressions
from ..polys.atoms import Atoms
from ..polys.sparse import SparsePolynomial
from ..words.products import check_extraction
from ..words.shuffle import extract_trailing
from .conversion import arguments_in, read_log, split_logarithm, split_ratio
from .factors import by_function, map_polynomials, read_polynomial
from .lyndon_words import in_lyndon_words
from .scaled_letters import ScaledLetters, has_both_sides, lowest_terms


@public
def lyndon_basis(expr: Any) -> Any:
    """Write an expression as a polynomial in Lyndon words.

    `expr` is an expression, or a list or matrix of them. Expressions that are equal by the shuffle
    product become identical, whatever their notation: the result is in ``G``, ``log(y)`` and zeta
    values. It holds everywhere, on the cuts too. The letter 0 is the smallest and the letter `y`
    the largest, so no word has trailing zeros and convergent words give convergent ones.

    >>> from sympy import symbols
    >>> from sympy_mpl import G, H, lyndon_basis
    >>> a, b, y = symbols("a b y")
    >>> lyndon_basis(G([b, a], y))
    G([a], y)*G([b], y) - G([a, b], y)
    >>> lyndon_basis(H([1], y) * H([2], y) - H([1, 2], y) - 2*H([2, 1], y))
    0
    """
    return map_expressions(lambda e: map_polynomials(e, _LyndonBasis(e).reduce), expr)


class _LyndonBasis:
    """The reduction of one expression to Lyndon words, and the choice of how each is written.

    Words are scaled to the argument 1, so that equal functions are equal words.
    """

    def __init__(self, expr: Basic) -> None:
        self.arguments = arguments_in(expr)
        # For each Lyndon word, the arguments of the functions that it came from.
        self.sources: dict[SignedWord, set[Expr]] = defaultdict(set)
        self.log_sources: dict[SignedWord, Expr] = {}
        self.letters = ScaledLetters()
        self.atoms = Atoms()  # Lyndon words and expressions

    def reduce(self, polynomial: SparsePolynomial, given: Atoms) -> Expr:
        """A polynomial in the atoms `given`, as an expression in Lyndon words."""
        forms = {v: form for v in polynomial.variables() if (form := read_word(given.exprs[v]))}
        words = {v: self.letters.word(form.word, form.y) for v, form in forms.items()}
        plain = {v: len(word) for v, word in words.items() if word and not has_both_sides(word)}
        # Terms that differ in one word are reduced together, so that most of the work cancels.
        batches: dict[Any, dict[SignedWord, Any]] = defaultdict(lambda: defaultdict(int))
        for monomial, number in polynomial.terms.items():
            single = (v for v in monomial if v in plain and monomial.count(v) == 1)
            if (v := max(single, key=plain.__getitem__, default=None)) is None:
                batches[monomial, None][()] += number
            else:
                rest = tuple(other for other in monomial if other != v)
                batches[rest, forms[v].y][words[v]] += forms[v].factor * number
        factor = cache(lambda v: self._factor(given.exprs[v]))
        total = SparsePolynomial.total(
            SparsePolynomial.product(map(factor, rest))
            * (batch[()] if y is None else self._words(batch, y))
            for (rest, y), batch in batches.items()
        )
        return self._written(total)

    def _written(self, polynomial: SparsePolynomial) -> Expr:
        """A polynomial in Lyndon words as an expression that is collected by function."""
        # Words may evaluate to sums, or to numbers that belong in the coefficients.
        atoms = Atoms()
        factor = cache(lambda v: read_polynomial(self._write(self.atoms.exprs[v]), atoms))
        total = SparsePolynomial.total(
            SparsePolynomial.product(map(factor, monomial)) * number
            for monomial, number in polynomial.terms.items()
        )
        terms = by_function(total, atoms).items()
        return Add(*(Mul(lowest_terms(c), *(f**n for f, n in factors)) for factors, c in terms))

    def _factor(self, node: Expr) -> SparsePolynomial:
        """One factor as a polynomial in Lyndon words."""
        if isinstance(node, log):
            return self._logarithm(node.args[0])
        form = read_word(node)
        if form is None or not form.word:
            return self.atoms.variable(node)
        word = self.letters.word(form.word, form.y)
        if has_both_sides(word):
            return self._with_both_sides(word, form.y) * form.factor
        return self._words({word: form.factor}, form.y)

    def _logarithm(self, argument: Expr) -> SparsePolynomial:
        """log(argument) as the word of weight 1 that it is, unless it is a number."""
        if argument.is_number:
            return self.atoms.variable(split_logarithm(write_word((ZERO,), argument), factor=True))
        word = (self.letters.letter(ONE, 1 - argument),)
        form = read_log(log(argument, evaluate=False), self.arguments)
        if form is not None:
            self.log_sources[word] = form.y
        return self.atoms.variable(word)

    def _words(self, words: dict[SignedWord, Any], y: Expr) -> SparsePolynomial:
        """A linear combination of G at y, given with their letters divided by y, in Lyndon words.
        """
        for word in words:
            check_extraction(word, ZERO, "the reduction to Lyndon words")

        # The variable of the word (0,) stands for log(y) until its other words have been noted.
        polynomial = self._with_source(in_lyndon_words(words, _order, self.atoms.variable), y)
        zero = self.atoms.number((ZERO,))
        has_logarithm = zero in polynomial.variables()
        return polynomial.substituted({zero: self._logarithm(y)}) if has_logarithm else polynomial

    def _with_both_sides(self, word: SignedWord, y: Expr) -> SparsePolynomial:
        """A word with one letter on both sides of the path, which a Lyndon word might pinch.

        If one would, only the trailing zeros are taken out.
        """
        check_extraction(word, ZERO, "the reduction to Lyndon words")
        terms = []
        for k, words in extract_trailing(word, ZERO).items():
            part = in_lyndon_words(words, _order, self.atoms.variable)
            if any(_is_pinched(self.atoms.exprs[v]) for v in part.variables()):
                part = SparsePolynomial(((self.atoms.number(w),), n) for w, n in words.items())
            logarithms = self._logarithm(y) ** k / factorial(k) if k else 1
            terms.append(self._with_source(part, y) * logarithms)
        return SparsePolynomial.total(terms)

    def _with_source(self, polynomial: SparsePolynomial, y: Expr) -> SparsePolynomial:
        """Record y as an argument at which the polynomial's words may be written, and return the
        polynomial.
        """
        for variable in polynomial.variables():
            self.sources[self.atoms.exprs[variable]].add(y)
        return polynomial

    def _write(self, word: SignedWord | Expr) -> Expr:
        """The function G(word, 1) of a Lyndon word, rescaled to an argument that it had in the
        input, if any.
        """
        if isinstance(word, Expr):
            return word
        if len(word) == 1 and word[0].sign is None and word != (ONE,):
            argument = lowest_terms(1 - 1 / word[0].point)
            is_word = word in self.sources or word in self.log_sources
            if argument.is_number or not argument.has(sympy.Add) or not is_word:
                return split_logarithm(write_word((ZERO,), argument), factor=True)
        sources = {_bare_argument(y) for y in self.sources.get(word, ())} - {1}
        if sources:
            y = min(sources, key=default_sort_key)
        else:
            y = _bare_argument(self.log_sources.get(word) or _common_denominator(word))
        if y == 1:
            return write_constant(word)
        points = [short_form(lowest_terms(letter.point * y)) for letter in word]
        letters = (letter_on_side(a, side_of(b, ONE.point), y) for a, b in zip(points, word))
        return write_word(tuple(letters), y)


def _order(letter: Letter) -> tuple[Any, ...]:
    return default_sort_key(letter.point), default_sort_key(letter.sign or 1)


def _is_pinched(word: SignedWord) -> bool:
    """Whether two neighbouring letters are one point on opposite sides, so that it diverges."""
    return any(a.sign != b.sign and a.point == b.point for a, b in pairwise(word))


@lru_cache(maxsize=4096, typed=True)
def _bare_argument(y: Expr) -> Expr:
    """The argument without its sign, and without its number and denominator if it is a product."""
    numerator = split_ratio(y)[0]
    if not numerator.is_number and not y.has(sympy.Add):
        return numerator
    y = short_form(lowest_terms(y))
    if y.is_Add and (constant := y.as_coeff_Add()[0]):
        return -y if constant.is_negative else y
    return -y if y.could_extract_minus_sign() else y


def _common_denominator(word: SignedWord) -> Expr:
    """An argument for a word that came with none: the common denominator of its letters."""
    denominators = [letter.point.as_numer_denom()[1] for letter in word if letter != ZERO]
    return split_ratio(reduce(sympy.gcd, denominators))[0]
