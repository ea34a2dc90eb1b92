"""The generators in whose products the values at roots of unity are written."""

from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any, NamedTuple

import sympy
from sympy import Add, Expr, I, Mul, Rational, pi, sqrt

from ..functions.li import Li
from ..polys.sparse import SparsePolynomial
from .zeta_table import GeneratorProduct


class BasisConstant(NamedTuple):
    """A constant of the basis: Re Li(indices, arguments), or I times Im Li(indices, arguments).

    `imaginary` picks the part, and `levels` lists the tables that use it.
    """

    levels: tuple[int, ...]
    indices: tuple[int, ...]
    arguments: tuple[Any, ...]
    imaginary: bool = False


_ALL, _EVEN = (1, 2, 4, 6), (2, 4, 6)
_HALF = Rational(1, 2)
_ROOT = sqrt(3) * I

# The tables use these names. "ipi" is I*pi, of which the levels 1 and 2 have even powers alone.
GENERATORS = {
    "ipi": BasisConstant(_ALL, (1,), (), True),
    "log2": BasisConstant(_EVEN, (1,), (_HALF,)),
    **{f"z{n}": BasisConstant(_ALL, (n,), (1,)) for n in (3, 5, 7, 9, 11)},
    "z5,3": BasisConstant((1, 2), (5, 3), (1, 1)),
    "z7,3": BasisConstant((1,), (7, 3), (1, 1)),
    "z5,3,3": BasisConstant((1,), (5, 3, 3), (1, 1, 1)),
    "z9,3": BasisConstant((1,), (9, 3), (1, 1)),
    "z6,4,1,1": BasisConstant((1,), (6, 4, 1, 1), (1, 1, 1, 1)),
    **{f"Li{n}(1/2)": BasisConstant(_EVEN, (n,), (_HALF,)) for n in range(4, 9)},
    "z-5,-1": BasisConstant((2,), (5, 1), (-1, -1)),
    "z-5,1,1": BasisConstant((2,), (5, 1, 1), (-1, 1, 1)),
    "z5,-1,-1": BasisConstant((2,), (5, 1, 1), (1, -1, -1)),
    "z-7,-1": BasisConstant((2,), (7, 1), (-1, -1)),
    "z-5,-1,-1,-1": BasisConstant((2,), (5, 1, 1, 1), (-1, -1, -1, -1)),
    "z-5,-1,1,1": BasisConstant((2,), (5, 1, 1, 1), (-1, -1, 1, 1)),
    **{f"Li{n}(i)": BasisConstant((4,), (n,), (I,), True) for n in (2, 4)},
    **{f"Li{n}((1+i)/2)": BasisConstant((4,), (n,), ((1 + I) / 2,), True) for n in (3, 4, 5)},
    "Li4,1(i,1)": BasisConstant((4,), (4, 1), (I, 1), True),
    "Li4,1(i,-1)": BasisConstant((4,), (4, 1), (I, -1), True),
    "Li3,1,1(1,1,i)": BasisConstant((4,), (3, 1, 1), (1, 1, I)),
    # w is exp(I*pi/3).
    "log3": BasisConstant((6,), (1,), (Rational(2, 3),)),
    **{f"Li{n}(w)": BasisConstant((6,), (n,), ((1 + _ROOT) / 2,), True) for n in (2, 4)},
    **{f"Li{n}(1/4)": BasisConstant((6,), (n,), (Rational(1, 4),)) for n in (2, 3, 4)},
    **{f"Li{n}(1/3)": BasisConstant((6,), (n,), (Rational(1, 3),)) for n in (3, 4)},
    **{f"Li4({x})": BasisConstant((6,), (4,), (Rational(x),)) for x in ("2/3", "3/4")},
    **{f"Li{n}(i/sqrt3)": BasisConstant((6,), (n,), (_ROOT / 3,), True) for n in (3, 4)},
    **{f"Li{n}(w/2)": BasisConstant((6,), (n,), ((1 + _ROOT) / 4,), True) for n in (3, 4)},
    "Li4((1+w)/2)": BasisConstant((6,), (4,), ((3 + _ROOT) / 4,), True),
    "Li2,1,1(1,-1,w^2)": BasisConstant((6,), (2, 1, 1), (1, -1, (_ROOT - 1) / 2), True),
}


def generator_weight(name: str) -> int:
    return sum(GENERATORS[name].indices)


def is_imaginary(product: GeneratorProduct) -> bool:
    """Whether a product of generators is imaginary, and not real."""
    return sum(GENERATORS[name].imaginary for name in product) % 2 == 1


@cache
def basis_products(weight: int, level: int) -> tuple[GeneratorProduct, ...]:
    """The basis constants of this weight at `level`-th roots of unity, as products of names."""
    names = sorted(name for name, generator in GENERATORS.items() if level in generator.levels)
    return tuple(p for p in _products(names, weight) if level > 2 or not is_imaginary(p))


def _products(names: Sequence[str], weight: int) -> Iterator[GeneratorProduct]:
    if weight == 0:
        yield ()
    for i, first in enumerate(names):
        if generator_weight(first) <= weight:
            for rest in _products(names[i:], weight - generator_weight(first)):
                yield (first, *rest)


@cache
def generator_value(name: str) -> Expr:
    """A real generator as a SymPy expression, or an imaginary one divided by I."""
    _, indices, arguments, imaginary = GENERATORS[name]
    if name == "ipi":
        return pi
    function = Li(indices, arguments)
    if imaginary:
        return sympy.im(function)
    return sympy.re(function) if I in arguments else function


@cache
def product_value(product: GeneratorProduct) -> Expr:
    """A product of generators as a SymPy expression."""
    turns = sum(GENERATORS[name].imaginary for name in product)
    return Mul(I**turns, *map(generator_value, product))


def written_value(value: SparsePolynomial) -> Expr:
    """A polynomial in the generators as a SymPy expression."""
    return Add(
        *(Rational(n, value.denominator) * product_value(p) for p, n in value.numerators.items())
    )
