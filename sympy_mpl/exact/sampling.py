"""Generic values for symbols, at which an identity that is false is all but sure to fail."""

from collections.abc import Iterable, Mapping
from functools import lru_cache
from random import Random

from sympy import Expr, I, Integer, Rational, srepr

from ..numeric.context import sympy_lock
from .floats import with_held_exponents
from .trees import replaced
from .values import with_approximate_roots, with_held_arguments

_DENOMINATOR = 10**9 + 7  # a prime, so that no sample is a short fraction


def sample_point(symbols: Iterable[Expr], attempt: int = 0) -> dict[Expr, Expr]:
    """An exact value for each symbol, which fits its assumptions and is the same in every call.

    The first attempt has moduli between 0.1 and 1, and is positive where it may be. Later ones
    have either sign, and moduli up to 1000.
    """
    return {symbol: _sample(symbol, attempt) for symbol in symbols}


@lru_cache(maxsize=1024)
def _sample(symbol: Expr, attempt: int) -> Expr:
    random = Random(f"{srepr(symbol)} {attempt}")
    if symbol.is_integer:
        size = Integer(2 * random.randrange(2, 16) + bool(symbol.is_odd))
    else:
        size = Rational(random.randrange(_DENOMINATOR // 10, _DENOMINATOR), _DENOMINATOR)
        size *= random.choice((1, 10, 1000)) if attempt else 1
    has_either_sign = attempt and not symbol.is_nonnegative
    if symbol.is_nonpositive or (has_either_sign and random.random() < 0.5):
        size = -size
    return I * size if symbol.is_imaginary else size


def at_sample(expr: Expr, sample: Mapping[Expr, Expr]) -> Expr:
    """The exact number that the expression is at a sample point."""
    return replaced(with_held_exponents(expr, sample), sample)


def value_at(expr: Expr, sample: Mapping[Expr, Expr], digits: int) -> Expr:
    """The expression at a sample point by SymPy's evalf, each argument on its side of a cut."""
    number = with_held_arguments(at_sample(expr, sample))
    with sympy_lock:
        return with_approximate_roots(number, digits).evalf(digits)
