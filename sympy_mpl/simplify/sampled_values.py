"""Numerical tests of whether a polynomial in functions, or one of its coefficients, is zero."""

from collections.abc import Callable
from functools import lru_cache
from math import prod
from typing import Any

import mpmath
import sympy
from sympy import Dummy, Expr

from ..exact.sampling import at_sample, sample_point
from ..exact.trees import is_finite_form, replaced
from ..exact.values import exact_value, settled, with_approximate_roots
from ..exact.zero import is_probably_zero, is_zero
from ..functions.base import Polylogarithm
from ..functions.goncharov import G
from ..functions.li import Li
from ..polys.atoms import Atoms
from ..polys.sparse import SparsePolynomial
from .regions import SymbolValues

# An equation is accepted in a region on the strength of these digits alone, so they are many.
_DIGITS = 30
# A sum vanishes if all but this share of its terms' digits cancel. The rest allows for rounding.
_ROUNDING_SHARE = 5

_CONTEXT = mpmath.MPContext()
_CONTEXT.dps = _DIGITS + _DIGITS // _ROUNDING_SHARE


def without_zeros(
    polynomial: SparsePolynomial, atoms: Atoms, unknowns: set[int] | None = None
) -> SparsePolynomial:
    """The polynomial without the terms whose coefficients add up to zero in a hidden way.

    A coefficient that holds symbols is proved to vanish. A sum of constants is dropped if some
    hundreds of its digits do. `unknowns` are variables that stand for functions.
    """

    def value(variable: int) -> Any:
        return _sample_value(atoms.exprs[variable])

    variables = polynomial.variables()
    functions = {v for v in variables if atoms.is_transcendental(v)} | (unknowns or set())
    polynomial = _without_zero_coefficients(polynomial, functions, atoms, value, is_zero)
    varying = {v for v in variables if not atoms.exprs[v].is_number}
    if any(isinstance(atoms.exprs[v], sympy.Function) for v in variables - varying):
        polynomial = _without_zero_coefficients(polynomial, varying, atoms, value, is_probably_zero)
    return polynomial


def _without_zero_coefficients(
    polynomial: SparsePolynomial,
    beside: set[int],
    atoms: Atoms,
    value: Callable[[int], Any],
    vanishes: Callable[[Expr], bool],
) -> SparsePolynomial:
    """The polynomial, collected in the variables `beside`, without the coefficients that vanish.

    The quick numerical test with `value` comes first, and `vanishes` has the last word.
    """
    return SparsePolynomial(
        (tuple(sorted(product + rest)), number)
        for product, part in polynomial.grouped(beside).items()
        if len(part) < 2 or not _cancels(part, value) or not vanishes(atoms.write(part))
        for rest, number in part.terms.items()
    )


def holds_at(difference: SparsePolynomial, atoms: Atoms, point: SymbolValues) -> bool:
    """Whether the polynomial is seen to vanish at the point, or is singular there."""
    values = {v: _value_or_unknown(atoms.exprs[v], point) for v in difference.variables()}
    if not all(map(_CONTEXT.isfinite, values.values())):
        return True
    # A large coefficient must not hide the terms beside a small one.
    functions = {v for v in values if atoms.is_transcendental(v)}
    weights = [_terms(part, values.get) for part in difference.grouped(functions).values()]
    sizes = [size for terms in weights if (size := sum(map(abs, terms)))]
    if sizes and max(sizes) > min(sizes) * 10 ** (_DIGITS // 2):
        return False
    return _cancels(difference, values.get)


def differs_from_zero(
    difference: SparsePolynomial, atoms: Atoms, point: SymbolValues, digits: int
) -> bool:
    """Whether the polynomial has a finite value at the point, and that is seen not to be 0."""
    values = {}
    for variable in difference.variables():
        values[variable] = value = _value(atoms.exprs[variable], point, digits)
        if value is None or not _CONTEXT.isfinite(value):
            return False
    return not _cancels(difference, values.get, digits)


def value_of(polynomial: SparsePolynomial, atoms: Atoms, point: SymbolValues) -> Any:
    """The polynomial at a point where it is finite, as an mpmath number; terms have 30 digits."""
    values = {v: _value(atoms.exprs[v], point, _DIGITS) for v in polynomial.variables()}
    return _CONTEXT.mpc(_CONTEXT.fsum(_terms(polynomial, values.get)))


def _terms(polynomial: SparsePolynomial, value: Callable[[int], Any]) -> list[Any]:
    """The numerical value of each term, given that of each variable."""
    return [
        prod(map(value, product), start=_CONTEXT.mpf(number.numerator) / number.denominator)
        for product, number in polynomial.terms.items()
    ]


def _cancels(
    polynomial: SparsePolynomial, value: Callable[[int], Any], digits: int = _DIGITS
) -> bool:
    """Whether the terms add up to 0, as far as values with so many digits can show."""
    terms = _terms(polynomial, value)
    cancelled = digits - max(2, digits // _ROUNDING_SHARE)
    return bool(abs(_CONTEXT.fsum(terms)) * 10**cancelled <= _CONTEXT.fsum(terms, absolute=True))


@lru_cache(maxsize=4096, typed=True)
def _sample_value(atom: Expr) -> Any:
    return _value_or_unknown(atom, {})


def _value_or_unknown(atom: Expr, point: SymbolValues) -> Any:
    """The atom's value. One that has none, such as f(x), gets a generic value of its own."""
    value = _value(atom, point, _DIGITS)
    return _value(Dummy(str(atom), dummy_index=0), {}, _DIGITS) if value is None else value


def _value(atom: Expr, point: SymbolValues, digits: int) -> Any:
    """The atom as an mpmath number, nan where it is singular, or None if it has no value.

    Symbols that the point leaves out get generic values.
    """
    point = sample_point(atom.free_symbols - point.keys()) | point
    # Our own functions decide the side of a cut exactly, and SymPy's do not.
    if isinstance(atom, sympy.log) and len(atom.args) == 1:
        atom = G([0], *atom.args, evaluate=False)
    elif type(atom) is sympy.polylog:
        atom = Li(*atom.args, evaluate=False)
    is_arithmetic = not isinstance(atom, sympy.Function) and atom.is_rational_function()
    try:
        if isinstance(atom, Polylogarithm):
            subs = {x: with_approximate_roots(value, digits) for x, value in point.items()}
            number = atom.evalf(digits, subs=subs)
        elif is_arithmetic and (exact := exact_value(replaced(atom, point))) is not None:
            return _CONTEXT.mpc(exact.re, exact.im) / exact.den
        else:
            number = at_sample(atom, point)
            number = settled(number, digits) if is_finite_form(number) else number
    except (TypeError, ValueError):  # any kind: a sample value may even be a malformed index
        return None
    if not is_finite_form(number):
        return _CONTEXT.nan
    parts = sympy.core.evalf.pure_complex(number, or_real=True)
    return parts and _CONTEXT.mpc(*(sympy.Float(part, digits)._mpf_ for part in parts))
