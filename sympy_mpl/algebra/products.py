"""The shuffle and stuffle products on whole expressions."""

from collections import Counter
from collections.abc import Callable
from functools import partial
from itertools import starmap
from math import prod
from typing import Any

import sympy
from sympy import Add, Expr, Integer, Mul, Tuple, log

from ..exact.positions import short_form
from ..exact.trees import collect_terms
from ..functions.arguments import integers
from ..functions.harmonic_sum import HarmonicSum
from ..functions.li import Li
from ..functions.sides import (
    known_side,
)
from ..functions.signed_words import ZERO, read_word, sum_arguments, write_sum, write_word
from ..functions.zeta import zeta
from ..inputs.public import public
from ..inputs.traversal import map_expressions
from ..polys.atoms import Atoms
from ..polys.sparse import SparsePolynomial
from ..words.collecting import accumulated
from ..words.harmonic_sums import Indices, harmonic_product
from ..words.limits import check_terms, check_weight
from ..words.products import shuffle_all, shuffle_size, stuffle_all
from .conversion import subtracted_from_one
from .factors import (
    Factor,
    as_zeta_value,
    by_function,
    group_by_argument,
    map_polynomials,
    reveal_zeta_values,
)

# One level of a nested sum: its index and its argument.
Level = tuple[Expr, Expr]
# A term of an expanded product: the factors that stay, and the arguments of each new function.
_Product = tuple[frozenset[Factor], tuple[tuple[Any, ...], ...]]
# The size of a product, or 0 if that is known only as it is built, and the work of building it.
_Plan = tuple[int, Callable[[], dict[_Product, int]]]


@public
def shuffle_expand(expr: Any) -> Any:
    """Write products and powers of polylogarithms with one argument as sums.

    `expr` is an expression, or a list or matrix of them. ``log(y)`` and ``log(1 - y/a)`` count as
    words of weight 1. The result is a ``G`` if a factor is, and otherwise keeps the factors'
    notation. It holds everywhere, on the cuts too; a product stays as it is if its factors may
    have one letter on the path with opposite signs, since the terms would diverge.

    >>> from sympy import symbols
    >>> from sympy_mpl import G, shuffle_expand, zeta
    >>> a, b, c, y = symbols("a b c y")
    >>> shuffle_expand(G([a], y) * G([b, c], y))
    G([a, b, c], y) + G([b, a, c], y) + G([b, c, a], y)
    >>> shuffle_expand(zeta(2) * zeta(3))
    6*zeta([4, 1]) + 3*zeta([3, 2]) + zeta([2, 3])
    """
    return _expand(expr, _shuffle_plan, write_word)


@public
def stuffle_expand(expr: Any) -> Any:
    """Write products and powers of nested sums as sums of ``Li`` and zeta values.

    `expr` is an expression, or a list or matrix of them. ``log(1 - x)`` counts as ``-Li(1, x)``,
    and ``S``, ``H`` and ``G`` take part if they are nested sums: without trailing zeros, and with
    no sign that departs from the default. The result holds everywhere, on the cuts too.
    A product of ``HarmonicSum`` with one argument and one sign becomes a sum of them.

    >>> from sympy import symbols
    >>> from sympy_mpl import Li, stuffle_expand, zeta
    >>> x, y = symbols("x y")
    >>> stuffle_expand(Li(2, x) * Li(3, y))
    Li(5, x*y) + Li([2, 3], [x, y]) + Li([3, 2], [y, x])
    >>> stuffle_expand(zeta(2) * zeta(3))
    zeta([3, 2]) + zeta([2, 3]) + zeta(5)
    """
    return _expand(expr, lambda factors: (0, partial(_stuffled, factors)), write_sum)


def _expand(value: Any, plan: Callable[[list[Factor]], _Plan], write: Callable[..., Expr]) -> Any:
    """Each product of functions in `value`, expanded by `plan`; `write` makes the new functions."""

    def rule(polynomial: SparsePolynomial, atoms: Atoms) -> Expr:
        terms: list[tuple[_Product, Expr]] = []
        plans = []
        for monomial, coefficient in by_function(polynomial, atoms).items():
            if sum(power for _, power in monomial) < 2:
                terms.append(((frozenset(monomial), ()), coefficient))
                continue
            number, factors = reveal_zeta_values(monomial)
            plans.append((coefficient * number, *plan(factors)))
        check_terms(sum(size for _, size, _ in plans), "the shuffle product")
        for coefficient, _, build in plans:
            terms += [(new, coefficient * count) for new, count in build().items()]
            check_terms(len(terms), "the expansion")
        return Add(
            *(
                Mul(coefficient, *(f**n for f, n in kept), *starmap(write, new))
                for (kept, new), coefficient in collect_terms(terms).items()
            )
        )

    return map_expressions(partial(map_polynomials, rule=rule), value)


def _shuffle_plan(factors: list[Factor]) -> _Plan:
    """The size of the shuffle product of these factors, and a function that builds it."""
    groups, left = group_by_argument(factors)
    joined = []
    for group in groups:
        if len(group.words) == 1 or (len(group.factors) == 1 and not group.notations):
            left += group.factors
        else:
            group.normalise()
            joined.append(group)

    def build() -> dict[_Product, int]:
        products: dict[tuple[Any, ...], int] = {(): 1}
        for group in joined:
            key, words = (group.y, group.notation), shuffle_all(group.words).items()
            products = {
                (*earlier, (word, *key)): group.sign * m * n
                for earlier, m in products.items()
                for word, n in words
            }
        kept = frozenset(left)
        return {(kept, new): count for new, count in products.items()}

    return prod(shuffle_size(group.words) for group in joined), build


def _stuffled(factors: list[Factor]) -> dict[_Product, int]:
    """The stuffle products among these factors: of harmonic sums, and of sums to infinity."""
    groups, others = _harmonic_sums_by_argument(factors)
    products = _stuffled_to_infinity(others)
    for arguments, words in groups.items():
        terms = [(HarmonicSum(w, *arguments), n) for w, n in harmonic_product(words).items()]
        products = accumulated(
            ((frozenset((Counter(dict(kept)) + Counter([term])).items()), new), m * n)
            for (kept, new), m in products.items()
            for term, n in terms
        )
        check_terms(len(products), "the stuffle product")
    return products


def _harmonic_sums_by_argument(
    factors: list[Factor],
) -> tuple[dict[tuple[Expr, ...], list[Indices]], list[Factor]]:
    """The indices of the harmonic sums for each N and sign, and the other factors."""
    groups: dict[tuple[Expr, ...], list[Indices]] = {}
    others = []
    for node, power in factors:
        word = integers(node.indices) if isinstance(node, HarmonicSum) else None
        if word is None:
            others.append((node, power))
            continue
        check_weight(power)
        groups.setdefault(node.args[1:], []).extend([word] * power)
    # A sum without a negative index has no sign, and goes with any.
    for signed in [key for key in groups if len(key) == 2]:
        if all(min(word, default=1) > 0 for word in groups.get(signed[:1], ())):
            groups[signed] += groups.pop(signed[:1], ())
    return groups, others


def _stuffled_to_infinity(factors: list[Factor]) -> dict[_Product, int]:
    """The stuffle product of those factors that are sums to infinity, times the others."""
    sums: list[tuple[Level, ...]] = []
    left, sign = [], 1
    for node, power in factors:
        found = _read_sum(node)
        if found is None:
            left.append((node, power))
            continue
        check_weight(len(sums) + power)
        sign *= found[0] ** power
        sums += [found[1]] * power
    if len(sums) < 2:
        return {(frozenset(factors), ()): 1}
    words = stuffle_all(sums, lambda a, b: (a[0] + b[0], short_form(a[1] * b[1]))).items()
    kept = frozenset(left)
    return {(kept, (tuple(zip(*levels)),)): sign * count for levels, count in words}


def _read_sum(node: Expr) -> tuple[int, tuple[Level, ...]] | None:
    """The function as a sign times a nested sum, or None if it is none."""
    if isinstance(node, log):
        x = None if node.is_number else subtracted_from_one(node.args[0])
        return None if x is None else (-1, ((sympy.S.One, x),))
    node = as_zeta_value(node)
    if isinstance(node, Li) and not isinstance(node, sympy.polylog):
        m, x = node.args
        levels = tuple(zip(m, x)) if isinstance(m, Tuple) else ((m, x),)
        return (1, levels) if levels else None
    if isinstance(node, zeta):
        m = node.args[0]
        signs = node.args[1] if len(node.args) == 2 else [sympy.S.One] * len(m)
        return (1, tuple(zip(m, signs))) if m and all(s.is_Integer for s in signs) else None
    form = read_word(node)
    if form is None or not form.word or form.word[-1] == ZERO:
        return None
    if any(known_side(letter, form.y) != 1 for letter in form.word):
        return None
    m, x = sum_arguments(form.word, form.y)
    return form.factor * (-1) ** len(m), tuple(zip(map(Integer, m), x))
