"""Fitting a number to products of the basis constants, by an integer relation."""

from collections.abc import Sequence
from functools import lru_cache
from math import ceil, log10

from ..exact.integer_relations import integer_relation, to_fixed_point
from ..numeric.context import sympy_lock
from ..polys.sparse import SparsePolynomial
from .basis import GENERATORS, generator_value
from .zeta_table import GeneratorProduct

# The generators are below 4, so a product of at most 12 magnifies their errors by less than this.
_GUARD_BITS = 32


def fit_to_basis(
    number: int, products: Sequence[GeneratorProduct], bits: int, enough: int | None = None
) -> SparsePolynomial | None:
    """A rational combination of the products that equals number * 2**-bits, or None.

    An imaginary product counts with its imaginary part.
    """
    if bits <= 0:
        return None
    relation = integer_relation([number, *(_product_part(p, bits) for p in products)], bits, enough)
    return (
        None
        if relation is None
        else SparsePolynomial.over(dict(zip(products, relation[1:])), -relation[0])
    )


def _product_part(product: GeneratorProduct, bits: int) -> int:
    """The value of a product of basis constants in units of 2**-bits, without any factor I."""
    working = bits + _GUARD_BITS
    turns = sum(GENERATORS[name].imaginary for name in product)
    value = (-1) ** (turns // 2) << working
    for name in product:
        value = value * _generator_digits(name, working) >> working
    return value >> _GUARD_BITS


@lru_cache(maxsize=256)
def _generator_digits(name: str, bits: int) -> int:
    with sympy_lock:
        return to_fixed_point(generator_value(name).evalf(ceil(bits * log10(2)) + 2), bits)
