"""The engine's combinations as SymPy expressions."""

from functools import lru_cache
from itertools import product

import sympy
from sympy import Add, Basic, CRootOf, Expr, Function, Mul, NumberSymbol

from ..constants import reduce_constants
from ..exact.number_fields import has_complex_roots
from ..functions.goncharov import G
from ..polys.field import Field, factored
from ..polys.fractions import RationalFunction, as_rational, sympy_rational
from ..polys.irrationals import MAX_DEGREE
from ..polys.rings import Number
from .combinations import Combination
from .integral_table import IntegralTable, PathWord

# A sum of fractions with more different denominators is far longer as one fraction.
_MOST_DENOMINATORS = 8
# A polynomial in more is not factored: each symbol lengthens every monomial.
_MOST_SYMBOLS = 16


def written(table: IntegralTable, combination: Combination, is_final: bool = True) -> Expr:
    """A sum of rational functions times iterated integrals, as a SymPy expression.

    It has one term for each product of transcendental factors.

    Its integrals must hold no variable. The relations between its constants are used if it
    `is_final`, and not a part of a longer sum.
    """
    groups: dict[Expr, dict[Expr, list[tuple[Number, RationalFunction]]]] = {}
    for coefficient, part in combination.items():
        for factors, n in table.with_values(part).items():
            constants = tuple(table.indeterminates[k].end for k in factors)
            number, algebraic, transcendental = _monomial(constants)
            terms = groups.setdefault(transcendental, {}).setdefault(algebraic, [])
            terms.append((n * number, coefficient))
    field, parts = table.field, []
    for transcendental, group in groups.items():
        # Different products of the symbols that the polynomials do not hold cannot cancel.
        are_independent = all(map(_is_product_of_symbols, group))
        if list(group) == [sympy.I]:  # adding I to the field would copy all its elements
            are_independent = all(value.is_over_rationals for _, value in group[sympy.I])
        if are_independent or not _may_cancel(sympy.Tuple(*group)):
            parts += [transcendental * a * _total(field, terms) for a, terms in group.items()]
        else:
            terms = [(n, field.value(a) * c) for a, terms in group.items() for n, c in terms]
            parts.append(transcendental * _total(field, terms))
    total = Add(*parts)
    return with_related_constants(total) if is_final and any(map(_may_reduce, groups)) else total


def with_related_constants(expr: Expr) -> Expr:
    """The expression with its constants reduced, unless that would evaluate complex roots."""
    return expr if has_complex_roots(expr) else reduce_constants(expr)


@lru_cache(maxsize=4096)
def _may_reduce(constants: Expr) -> bool:
    """Whether a product holds a function of numbers other than log or zeta of a prime."""
    return any(
        f.is_number and not (f.func in (sympy.zeta, sympy.log) and f.args[0].is_prime)
        for f in constants.atoms(Function)
    )


@lru_cache(maxsize=4096)
def _monomial(factors: tuple[Expr, ...]) -> tuple[Number, Expr, Expr]:
    """A product as its rational, its algebraic and its transcendental part."""
    number, rest = Mul(*factors).as_coeff_Mul(rational=True)
    algebraic, transcendental = sympy.sift(Mul.make_args(rest), _is_algebraic, binary=True)
    return as_rational(number), Mul(*algebraic), Mul(*transcendental)


def _is_product_of_symbols(expr: Expr) -> bool:
    powers = (factor.as_base_exp() for factor in Mul.make_args(expr))
    return expr == 1 or all(base.is_Symbol and n.is_Integer and n > 0 for base, n in powers)


def _total(field: Field, terms: list[tuple[Number, RationalFunction]]) -> Expr:
    """The sum of number * value: one fraction, unless that would be far longer than its terms."""
    denominators = {factor for _, value in terms for factor in value.denominator}
    is_long = len(denominators) > _MOST_DENOMINATORS + max(
        len(value.denominator) for _, value in terms
    )
    # Several roots of a polynomial over one denominator are longer, and do not cancel.
    is_long |= any(isinstance(g.expr, CRootOf) for f in denominators for g in f.generators)
    if is_long and field.is_visibly_nonzero(terms):
        return Add(*(sympy_rational(n) * value.expr for n, value in terms))
    total = field.combination(terms)
    return sympy.S.Zero if field.is_zero(total) else total.expr


def as_function(word: PathWord, y: Expr) -> Expr:
    """The SymPy function G(word, y), for a positive y."""
    points, sides = [a.point.expr for a in word], [a.side for a in word]
    return G(points, sides, y) if -1 in sides else G(points, y)


def distributed(left: Expr, right: Expr) -> Expr:
    """The product of two sums as a sum, with nothing inside their terms expanded."""
    return Add(*(Mul(a, b) for a, b in product(Add.make_args(left), Add.make_args(right))))


def collected(expr: Expr) -> Expr:
    """The sum regrouped, with one term for each product of transcendental factors."""
    groups: dict[Expr, list[Expr]] = {}
    for term in Add.make_args(expr):
        rational, transcendental = sympy.sift(Mul.make_args(term), _is_algebraic, binary=True)
        groups.setdefault(Mul(*transcendental), []).append(Mul(*rational))
    sums = ((Add(*terms), rest) for rest, terms in groups.items())
    return Add(*(rest * (factored(t) if t.has(Add) and _may_cancel(t) else t) for t, rest in sums))


def _is_algebraic(factor: Expr) -> bool:
    """Whether a factor is no power of a function, or of a constant such as pi."""
    return not isinstance(factor.as_base_exp()[0], (Function, NumberSymbol))


def _may_cancel(total: Basic) -> bool:
    """Whether factoring a sum may shorten it, at a bearable cost."""
    symbols = total.free_symbols
    if total.has(CRootOf) or not all(x.is_commutative for x in symbols):
        return False
    if len(symbols) > _MOST_SYMBOLS and all(term.is_polynomial() for term in total.args):
        return False
    exponents = (power.exp for power in total.atoms(sympy.Pow) if power.base.is_Add)
    return not any(n.is_Rational and abs(n) > MAX_DEGREE for n in exponents)
