"""The relations between nested sums that hold everywhere: stuffle products and distribution."""

from collections.abc import Callable, Iterator
from functools import cache

from sympy import Add, Expr, I, Integer, Rational, sqrt

from ..algebra.products import Level
from ..exact.positions import short_form
from ..functions.li import Li
from ..functions.signed_words import ONE, ZERO, read_word, sum_arguments, write_sum
from ..polys.span import shorten
from ..polys.sparse import SparsePolynomial
from ..words.stuffle import stuffle
from .spelling import Spelling, is_finite_word

# Two sums of depth 3 have a stuffle product of 63 terms; longer ones hardly ever cancel.
_MAX_DEPTH = 6
# The distribution relations of these orders are used.
_ROOTS_OF_UNITY = {2: -1, 3: Rational(-1, 2) + sqrt(3) * I / 2}

NestedSum = tuple[Level, ...]


def by_sum_relations(polynomial: SparsePolynomial, spelling: Spelling) -> SparsePolynomial:
    """The polynomial after each stuffle or distribution relation that makes it shorter."""
    functions = spelling.functions(polynomial)
    canonical = cache(spelling.letters.value)
    sums = {}
    for variable, function in functions.items():
        if 0 < len(levels := _levels(function, spelling, canonical)) <= _MAX_DEPTH:
            sums[levels] = variable
    for levels, variable in sums.items():
        for relation in _relations(levels, sums, canonical):
            zero = spelling.read(relation)
            terms = dict(polynomial.terms)
            for cofactor in _cofactors(polynomial, variable):
                shorten(terms, (zero * SparsePolynomial.of(1, *cofactor)).terms)
            polynomial = SparsePolynomial(terms.items())
    return polynomial


def _levels(function: Expr, spelling: Spelling, canonical: Callable[[Expr], Expr]) -> NestedSum:
    """The pairs (index, argument) of the function written as a multiple Li, or () if it is none."""
    form = read_word(function)
    if form is None or not is_finite_word(form, spelling.letters):
        levels = zip(*function._as_lists()) if isinstance(function, Li) else ()
        return tuple((m, canonical(x)) for m, x in levels)
    word = spelling.letters.word(form.word, form.y)
    if word[-1] == ZERO or any(letter.sign is not None for letter in word):
        return ()
    indices, arguments = sum_arguments(word, ONE.point, canonical)
    return tuple(zip(map(Integer, indices), arguments))


def _cofactors(polynomial: SparsePolynomial, variable: int) -> list[tuple[int, ...]]:
    """The products that the variable's first power is multiplied by in the polynomial."""
    return list(polynomial.grouped({variable}).get((variable,), SparsePolynomial()).terms)


def _relations(
    levels: NestedSum, sums: dict[NestedSum, int], canonical: Callable[[Expr], Expr]
) -> Iterator[Expr]:
    """Expressions that are zero, and that hold this nested sum and another one of `sums`."""
    for k in range(1, len(levels)):
        left, right = levels[:k], levels[k:]
        if right + left in sums and (1, 1) not in (left[0], right[0]):
            terms = stuffle(left, right, lambda a, b: (a[0] + b[0], short_form(a[1] * b[1])))
            total = Add(*(count * _written(term) for term, count in terms.items()))
            yield total - _written(left) * _written(right)
    if len(levels) == 1 and (n := levels[0][0]) != 1:
        x = levels[0][1]
        for order, root in _ROOTS_OF_UNITY.items():
            if ((n, canonical(root * x)),) in sums:
                total = Add(*(Li(n, short_form(root**j * x)) for j in range(order)))
                yield total - order ** (1 - n) * Li(n, short_form(x**order))


def _written(levels: NestedSum) -> Expr:
    return write_sum(*zip(*levels))
