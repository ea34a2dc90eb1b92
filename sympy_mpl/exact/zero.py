"""The two tests for zero: one that proves it, and one that looks at enough digits."""

from contextlib import suppress
from functools import lru_cache

import sympy
from sympy import Add, Expr, Mul, expand, factor

from ..numeric.points import ZERO
from .floats import without_floats
from .sampling import at_sample, sample_point
from .signs import decided_value, with_decided_numbers
from .trees import is_elementary, is_finite_form, is_radical
from .values import NotANumber, visible_value

# Zero in one region of these says nothing about the next.
_BY_CASES = (sympy.Abs, sympy.sign, sympy.Piecewise, sympy.Heaviside, sympy.Max, sympy.Min)
_SAMPLES_BY_CASES = 17  # the first, and 16 of either sign: these miss a half-line once in 2**16


@lru_cache(maxsize=8192, typed=True)
def is_zero(expr: Expr) -> bool:
    """Whether an expression is proved to be zero, whatever its symbols are.

    A number is decided either way, or else `UndecidableError` is raised.
    """
    if expr.is_Atom:
        return bool(expr.is_zero)
    if expr.is_number:
        with suppress(NotANumber):
            return is_finite_form(expr) and decided_value(without_floats(expr)) == ZERO
        return False
    numerator = expand(expr.replace(is_radical, _factored_radical).as_numer_denom()[0])
    numbers: dict[Expr, list[Expr]] = {}
    for term in Add.make_args(numerator):
        constant, monomial = sympy.sift(Mul.make_args(term), _is_number, binary=True)
        numbers.setdefault(Mul(*monomial), []).append(Mul(*constant))
    sums = sorted((Add(*parts) for parts in numbers.values()), key=lambda n: not n.is_Rational)
    if all(map(is_zero, sums)) or with_decided_numbers(numerator).is_zero:
        return True
    # Roots and functions of the symbols may be related, as in sin(a)**2 + cos(a)**2 = 1.
    if all(monomial.is_polynomial() for monomial in numbers) or not is_elementary(numerator):
        return False
    return is_probably_zero(numerator) and (
        _vanishes_by_squaring(numerator) or sympy.simplify(numerator) == 0
    )


def _vanishes_by_squaring(expr: Expr) -> bool:
    """Whether it is a + b*sqrt(c) with a**2 = b**2*c, where a - b*sqrt(c) is never zero."""
    roots = [p for p in expr.atoms(sympy.Pow) if p.exp is sympy.S.Half and not p.is_number]
    for root in sympy.ordered(roots):
        a, rest = expr.as_independent(root, as_Add=True)
        b = Add(*(term / root for term in Add.make_args(rest)))
        is_linear = not b.has(root) and rest != 0
        if is_linear and with_decided_numbers(a - rest).is_zero is False:
            return is_zero(a**2 - b**2 * root.base)
    return False


def _is_number(expr: Expr) -> bool:
    return bool(expr.is_number)


_factored_radical = lru_cache(maxsize=1024)(factor)


def is_probably_zero(expr: Expr) -> bool:
    """Whether an expression is zero to hundreds of digits, at a sample value of any symbols."""
    if expr.is_Atom:
        return bool(expr.is_zero)
    symbols = expr.free_symbols
    for attempt in range(_SAMPLES_BY_CASES if symbols and expr.has(*_BY_CASES) else 1):
        try:
            number = at_sample(without_floats(expr), sample_point(symbols, attempt))
            if not is_finite_form(number) or visible_value(number, 16) != ZERO:
                return False
        # No value there, or none within the limits. SymPy and mpmath have no finer types for
        # a comparison of complex numbers or for a pole.
        except (TypeError, ValueError):
            return False
    return True
