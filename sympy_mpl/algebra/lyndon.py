"""Expressions as polynomials in Lyndon words."""

from collections import Counter, defaultdict
from fractions import Fraction
from functools import cache, lru_cache, reduce
from itertools import pairwise
from math import factorial
from typing import Any

import sympy
from sympy import Basic, Expr, Rational, default_sort_key, expand_log, log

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
from ..words.lyndon import lyndon_polynomial
from ..words.products import check_extraction
from ..words.shuffle import extract_trailing
from .conversion import arguments_in, read_log, split_ratio
from .factors import is_factor
from .polynomials import (
    CONSTANT,
    Monomial,
    Polynomial,
    collect_terms,
    from_polynomial,
    map_polynomials,
    multiply,
    power,
    to_polynomial,
    variable,
)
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
    return map_expressions(lambda e: map_polynomials(e, is_factor, _Reduction(e).reduce), expr)


class _Reduction:
    """The variables of its polynomials are Lyndon words at the argument 1."""

    def __init__(self, expr: Basic) -> None:
        self.arguments = arguments_in(expr)
        # For each Lyndon word, the arguments of the functions that it came from.
        self.sources: dict[SignedWord, set[Expr]] = defaultdict(set)
        self.log_sources: dict[SignedWord, Expr] = {}
        self.letter = ScaledLetters().letter
        self.factor = cache(self._factor)

    def reduce(self, polynomial: Polynomial) -> Expr:
        # Terms that differ in one word are reduced together, so that most of the work cancels.
        batches: dict[Any, dict[SignedWord, Fraction]] = defaultdict(lambda: defaultdict(Fraction))
        for monomial, coefficient in polynomial.items():
            forms = [(node, read_word(node)) for node, n in monomial if n == 1]
            node, form = max(
                forms, key=lambda pair: len(pair[1].word) if pair[1] else 0, default=(None, None)
            )
            word = tuple(self.letter(letter, form.y) for letter in form.word) if form else ()
            number, rest = coefficient.as_coeff_Mul(rational=True)
            if form and word and not has_both_sides(word):
                key = monomial - {(node, 1)}, rest, form.y
                batches[key][word] += form.factor * Fraction(number.p, number.q)
            else:
                batches[monomial, coefficient, None][()] += 1
        terms: list[tuple[Monomial, Expr]] = []
        for (monomial, coefficient, y), words in batches.items():
            factors = [power(self.factor(node), n) for node, n in monomial]
            factors.append({CONSTANT: coefficient})
            if y is not None:
                factors.append(self._words(words, y))
            terms += reduce(multiply, factors).items()
        expr = from_polynomial(collect_terms(terms), cache(self._write))
        # Words may have evaluated to sums, or to numbers that belong in the coefficients.
        written = to_polynomial(expr, lambda node: variable(node) if is_factor(node) else node)
        return from_polynomial({key: lowest_terms(value) for key, value in written.items()})

    def _factor(self, node: Expr) -> Polynomial:
        if isinstance(node, log):
            return self._logarithm(node.args[0])
        form = read_word(node)
        if form is None or not form.word:
            return variable(node)
        word = tuple(self.letter(letter, form.y) for letter in form.word)
        return self._words({word: Fraction(form.factor)}, form.y)

    def _logarithm(self, argument: Expr) -> Polynomial:
        if argument.is_number:
            return {CONSTANT: expand_log(write_word((ZERO,), argument), factor=True)}
        word = (self.letter(ONE, 1 - argument),)
        form = read_log(log(argument, evaluate=False), self.arguments)
        if form is not None:
            self.log_sources[word] = form.y
        return variable(word)

    def _words(self, words: dict[SignedWord, Fraction], y: Expr) -> Polynomial:
        by_power: dict[int, dict[SignedWord, Fraction]] = defaultdict(lambda: defaultdict(Fraction))
        for word, coefficient in words.items():
            check_extraction(word, ZERO, "the reduction to Lyndon words")
            for k, extracted in extract_trailing(word, ZERO).items():
                for tame, count in extracted.items():
                    by_power[k][tame] += coefficient * count / factorial(k)
        terms: list[tuple[Monomial, Expr]] = []
        for k, combination in by_power.items():
            polynomial = _decomposed(combination)
            for monomial in polynomial:
                for word, _ in monomial:
                    self.sources[word].add(y)
            terms += (
                multiply(polynomial, power(self._logarithm(y), k)) if k else polynomial
            ).items()
        return collect_terms(terms)

    def _write(self, word: SignedWord | Expr) -> Expr:
        if isinstance(word, Expr):
            return word
        if len(word) == 1 and word[0].sign is None and word != (ONE,):
            argument = lowest_terms(1 - 1 / word[0].point)
            is_word = word in self.sources or word in self.log_sources
            if argument.is_number or not argument.has(sympy.Add) or not is_word:
                return expand_log(write_word((ZERO,), argument), factor=True)
        sources = {_plain(y) for y in self.sources.get(word, ())} - {1}
        if sources:
            y = min(sources, key=default_sort_key)
        else:
            y = _plain(self.log_sources.get(word) or _common_denominator(word))
        if y == 1:
            return write_constant(word)
        points = [short_form(lowest_terms(letter.point * y)) for letter in word]
        letters = (letter_on_side(a, side_of(b, ONE.point), y) for a, b in zip(points, word))
        return write_word(tuple(letters), y)


def _decomposed(words: dict[SignedWord, Fraction]) -> Polynomial:
    """The Lyndon polynomial, or the words themselves if one of its words would be pinched."""
    constant = words.pop((), Fraction(0))
    alphabet = sorted({letter for word in words for letter in word}, key=_order)
    rank = {letter: position for position, letter in enumerate(alphabet)}
    ranked = {tuple(rank[letter] for letter in word): c for word, c in words.items()}
    products = [
        (Counter(tuple(alphabet[position] for position in word) for word in factors), c)
        for factors, c in lyndon_polynomial(ranked).items()
    ]
    if any(_is_pinched(word) for factors, _ in products for word in factors):
        products = [(Counter([word]), c) for word, c in words.items()]
    products.append((Counter(), constant))
    return collect_terms((frozenset(factors.items()), Rational(c)) for factors, c in products)


def _order(letter: Letter) -> tuple[Any, ...]:
    place = 0 if letter == ZERO else 2 if letter == ONE else 1
    return place, default_sort_key(letter.point), default_sort_key(letter.sign or 1)


def _is_pinched(word: SignedWord) -> bool:
    return any(a.sign != b.sign and a.point == b.point for a, b in pairwise(word))


@lru_cache(maxsize=4096, typed=True)
def _plain(y: Expr) -> Expr:
    """The argument without its sign, and without its number and denominator if it is a product."""
    top = split_ratio(y)[0]
    if not top.is_number and not y.has(sympy.Add):
        return top
    y = short_form(lowest_terms(y))
    if y.is_Add and (constant := y.as_coeff_Add()[0]):
        return -y if constant.is_negative else y
    return -y if y.could_extract_minus_sign() else y


def _common_denominator(word: SignedWord) -> Expr:
    """The argument that suits a multiple Li, or a G at 1."""
    denominators = [letter.point.as_numer_denom()[1] for letter in word if letter != ZERO]
    return split_ratio(reduce(sympy.gcd, denominators))[0]
