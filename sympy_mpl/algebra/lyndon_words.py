"""The normal form under the shuffle product: words as polynomials in Lyndon words."""

from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import reduce
from operator import mul
from typing import Any

from ..functions.signed_words import ONE, ZERO, Letter, SignedWord
from ..polys.sparse import SparsePolynomial
from ..words.lyndon import lyndon_form, lyndon_polynomial


def in_lyndon_words(
    words: Mapping[SignedWord, Fraction | int],
    order: Callable[[Letter], Any],
    value: Callable[[SignedWord], SparsePolynomial],
) -> SparsePolynomial:
    """A combination of words at the argument 1, with `value` put in for each of its Lyndon words.

    The letter 0 is the smallest and 1 the largest, and `order` sorts the others. So the only Lyndon
    word that ends in 0 is (0,), and the only one that diverges is (1,).
    """
    letters = dict.fromkeys(letter for word in words for letter in word)
    alphabet = sorted(letters, key=lambda a: (a != ZERO, a == ONE, order(a)))
    rank = {letter: position for position, letter in enumerate(alphabet)}
    ranked = {tuple(rank[a] for a in word): Fraction(c) for word, c in words.items()}
    if len(ranked) == 1:  # the form of one word is remembered
        ((word, scale),) = ranked.items()
        products = lyndon_form(word)
    else:
        scale, products = Fraction(1), lyndon_polynomial(ranked)
    lyndons = dict.fromkeys(lyndon for factors in products for lyndon in factors)
    values = {lyndon: value(tuple(alphabet[position] for position in lyndon)) for lyndon in lyndons}
    terms = (reduce(mul, map(values.__getitem__, factors), c) for factors, c in products.items())
    return SparsePolynomial.total(terms) * scale
