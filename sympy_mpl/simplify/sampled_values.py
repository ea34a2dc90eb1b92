"""Numerical values of a polynomial in atoms: which coefficients vanish, and where it does."""

from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from math import prod
from typing import Any

import mpmath
import sympy
from sympy import Dummy, Expr

from ..exact.sampling import sample_point, value_at
from ..exact.zero import is_probably_zero, is_zero
from ..polys.atoms import Atoms
from ..polys.sparse import SparsePolynomial
from .regions import SymbolValues

_DIGITS = 30
_SPARE_DIGITS = 6

_CONTEXT = mpmath.MPContext()
_CONTEXT.dps = _DIGITS + _SPARE_DIGITS


def without_zeros(
    polynomial: SparsePolynomial, atoms: Atoms, unknowns: set[int] | None = None
) -> SparsePolynomial:
    """Without the coefficients that vanish, as a whole or beside one constant.

    Coefficients are proved to vanish. A sum of constants is dropped if some hundreds of its digits
    do. The `unknowns` stand for functions.
    """

    def value(variable: int) -> Any:
        return _sample_value(atoms.exprs[variable])

    variables = polynomial.variables()
    functions = {v for v in variables if atoms.is_transcendental(v)} | (unknowns or set())
    polynomial = _pruned(polynomial, functions, atoms, value, is_zero)
    varying = {v for v in variables if not atoms.exprs[v].is_number}
    if any(isinstance(atoms.exprs[v], sympy.Function) for v in variables - varying):
        polynomial = _pruned(polynomial, varying, atoms, value, is_probably_zero)
    return polynomial


def _pruned(
    polynomial: SparsePolynomial,
    beside: set[int],
    atoms: Atoms,
    value: Callable[[int], Any],
    vanishes: Callable[[Expr], bool],
) -> SparsePolynomial:
    return SparsePolynomial(
        (tuple(sorted(product + rest)), number)
        for product, part in polynomial.grouped(beside).items()
        if len(part) < 2 or not _cancels(part, value) or not vanishes(atoms.write(part))
        for rest, number in part.terms.items()
    )


def holds_at(difference: SparsePolynomial, atoms: Atoms, point: SymbolValues) -> bool:
    """Whether it vanishes at the point, or is singular there. Other symbols get sample values."""
    values = {v: _value(atoms.exprs[v], point) for v in difference.variables()}
    if not all(map(_CONTEXT.isfinite, values.values())):
        return True
    # A large coefficient must not hide the terms beside a small one.
    functions = {v for v in values if atoms.is_transcendental(v)}
    weights = [_terms(part, values.get) for part in difference.grouped(functions).values()]
    sizes = [size for terms in weights if (size := sum(map(abs, terms)))]
    if sizes and max(sizes) > min(sizes) * 10 ** (_DIGITS // 2):
        return False
    return _cancels(difference, values.get)


def _terms(polynomial: SparsePolynomial, value: Callable[[int], Any]) -> list[Any]:
    return [
        prod(map(value, product), start=_CONTEXT.mpf(number.numerator) / number.denominator)
        for product, number in polynomial.terms.items()
    ]


def _cancels(polynomial: SparsePolynomial, value: Callable[[int], Any]) -> bool:
    terms = _terms(polynomial, value)
    return bool(abs(sum(terms)) * 10 ** (_DIGITS - _SPARE_DIGITS) <= sum(map(abs, terms)))


@lru_cache(maxsize=4096, typed=True)
def _sample_value(atom: Expr) -> Any:
    return _value(atom, {})


def _value(atom: Expr, point: SymbolValues) -> Any:
    """What has no numerical value, such as f(x), is an unknown of its own."""
    number = atom
    with suppress(TypeError, ValueError):
        number = value_at(atom, sample_point(atom.free_symbols - point.keys()) | point, _DIGITS)
    if number.has(sympy.zoo, sympy.nan, sympy.oo, -sympy.oo):
        return _CONTEXT.nan
    real, imaginary = sympy.core.evalf.pure_complex(number, or_real=True) or (
        *sample_point([Dummy(str(atom), dummy_index=0)]).values(),
        0,
    )
    return _CONTEXT.mpc(*(sympy.Float(part, _DIGITS)._mpf_ for part in (real, imaginary)))
