"""Quick tests for calls and products that SymPy's constructors would leave unchanged.

These are then built directly. SymPy takes as long to ask whether ``1 - x*y`` is zero as the parser
to read a dozen terms.
"""

from functools import lru_cache
from typing import Any

import sympy
from sympy import Expr, Tuple, log
from sympy.core.function import AppliedUndef

from ...functions.base import Polylogarithm
from ...functions.goncharov import G
from ...functions.li import Li
from ...functions.nielsen import S
from .cost import CACHED_EXPRESSIONS, NOT_FINITE, is_algebraic_in_symbols, is_cheap

# SymPy leaves an integer power of one of these as it is.
IRREDUCIBLE_BASES = (
    sympy.Symbol,
    sympy.Add,
    Polylogarithm,
    log,
    sympy.zeta,
    AppliedUndef,
    type(sympy.pi),
)
_LOG_ARGUMENT_COUNTS = log.nargs
_ZERO = sympy.S.Zero


def stays_unevaluated(function: Any, args: tuple[Any, ...]) -> bool:
    """Whether evaluating ``function(*args)`` is sure to change nothing."""
    x = args[-1]
    if function is G and len(args) == 2 and isinstance(args[0], Tuple):
        letters = args[0].args
        return (
            _is_exact_and_not_zero(x)
            and all(a.is_Rational or _is_exact_and_not_zero(a) for a in letters)
            and any(a is not _ZERO for a in letters)
            and letters[0] != x
        )
    if function is Li or function is S:
        return all(
            getattr(n, "is_Integer", False) and n.p > 1 for n in args[:-1]
        ) and is_algebraic_in_symbols(x)
    return function is log and is_algebraic_in_symbols(x)


def unevaluated(function: Any, args: tuple[Any, ...]) -> Expr:
    """``function(*args, evaluate=False)``, by a faster way for log and undefined functions."""
    is_undefined = issubclass(function, AppliedUndef)
    if function is not log and not is_undefined:
        return function(*args, evaluate=False)
    # Function.__new__ spends most of its time on its cache, and on a new set for each instance.
    call = Expr.__new__(function, *args)
    call.nargs = sympy.S.Naturals0 if is_undefined else _LOG_ARGUMENT_COUNTS
    return call


def merging_base(factor: Expr) -> Expr | None:
    """The base under which SymPy's Mul merges a factor with others, as x for x**2.

    It is None if Mul may do more to the factor than add exponents.

    Factors with different bases are only sorted. Square roots of integers all combine, and share
    the base 1/2.
    """
    if not factor.is_Pow:
        return factor if isinstance(factor, IRREDUCIBLE_BASES) or factor is sympy.I else None
    base, exponent = factor.args
    if base.is_Integer and base.p > 0 and exponent is sympy.S.Half:
        return exponent
    is_plain_power = exponent.is_Integer or (exponent.is_Rational and is_algebraic_in_symbols(base))
    return base if is_plain_power and isinstance(base, IRREDUCIBLE_BASES) else None


@lru_cache(maxsize=CACHED_EXPRESSIONS)
def _is_exact_and_not_zero(value: Expr) -> bool:
    """Whether `value` has no Float, and is neither zero nor infinite as far as SymPy can tell."""
    if value.is_Rational or is_algebraic_in_symbols(value):
        return value is not _ZERO
    if not is_cheap(value) or value.has(sympy.Float, *NOT_FINITE):
        return False
    return not value.is_zero and bool(value.is_finite or not value.is_number)
