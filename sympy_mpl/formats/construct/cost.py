"""Estimating whether SymPy's constructors will be quick on an expression.

A constructor asks questions about its arguments, such as the sign of a real part. To answer, SymPy
may multiply the argument out, evaluate it, test a number for primality or compute a minimal
polynomial. An expression is *cheap* if each of these is small for it. The reader builds a function
or power of anything else unevaluated, which keeps its value and costs nothing.
"""

from functools import lru_cache
from math import comb, inf, prod

import sympy
from sympy import Basic, Expr, Tuple
from sympy.core.function import AppliedUndef

from ...functions.base import Polylogarithm
from ...functions.goncharov import G
from ...functions.nielsen import S

NOT_FINITE = {sympy.oo, -sympy.oo, sympy.zoo, sympy.nan}
# Estimates are cut off at these, which are past every limit, so that they stay short themselves.
HUGE, _LARGE = 10**30, 10**9
# The budgets of a cheap expression. They are round numbers, which docs/dialects.rst gives to users
# and tests/formats/construct/test_limits.py tries on the worst inputs known.
_MAX_NODES = 300
# Of its terms when multiplied out, of its algebraic degree, and of each number (300 digits).
_MAX_TERMS = 200
_MAX_DEGREE = 64
_MAX_NUMBER_BITS = 1000
# Those of a tiny expression: about one fraction of two short sums, with numbers of one word.
_MAX_TINY_NODES, _MAX_TINY_BITS = 12, 64
# A real or an imaginary part of f(u + iv) has u and v in it about this many times.
_COPIES = 3
# Evaluating the simplest polylogarithm takes about as long as handling so many terms.
_POLYLOGARITHM_TERMS = 50
# A long text repeats few distinct arguments; the bound only keeps memory from growing.
CACHED_EXPRESSIONS = 4096
# The time to evaluate these grows with their arguments.
COSTLY_FOR_LARGE_ARGUMENTS = (
    sympy.gamma,
    sympy.loggamma,
    sympy.polygamma,
    sympy.factorial,
    sympy.binomial,
    sympy.zeta,
)
# Evaluating one of these can take any time.
_NEVER_CHEAP = (
    sympy.Sum,
    sympy.Integral,
    sympy.hyper,
    sympy.appellf1,
    sympy.harmonic,
    sympy.RisingFactorial,
)


@lru_cache(maxsize=CACHED_EXPRESSIONS)
def is_cheap(value: Basic) -> bool:
    """Whether SymPy can answer any question about `value` quickly."""
    parts = _nodes_if_few(value)
    return bool(parts) and _term_bound(value) <= _MAX_TERMS and _degree_bound(parts) <= _MAX_DEGREE


@lru_cache(maxsize=CACHED_EXPRESSIONS)
def is_algebraic_in_symbols(value: Basic) -> bool:
    """Whether this is an algebraic function of symbols, with exact and finite numbers.

    The symbols of a text have no assumptions, so SymPy knows nothing of its sign or size.
    """
    pending, has_symbol = [value], False
    while pending:
        part = pending.pop()
        if part.is_Add or part.is_Mul or (part.is_Pow and part.exp.is_Rational):
            pending += part.args
        elif part.is_Symbol:
            has_symbol = True
        elif not part.is_Rational and part is not sympy.I:
            return False
    return has_symbol


def is_cheap_to_compare(value: Basic) -> bool:
    """Whether SymPy can tell quickly if `value` is zero, positive or an integer.

    Unlike the question for a real part, these do not multiply out powers of symbols.
    """
    if is_cheap(value):
        return True
    parts = _nodes_if_few(value)
    numbers = [part for part in parts if part.is_number]
    is_small = bool(parts) and all(map(is_cheap, numbers)) and _degree_bound(numbers) <= _MAX_DEGREE
    return is_small and is_algebraic_in_symbols(value)


def is_tiny(value: Basic) -> bool:
    """Whether `value` is so small that SymPy can even simplify it quickly, or factor its square."""
    parts = _nodes_if_few(value)
    is_short = 0 < len(parts) <= _MAX_TINY_NODES and not any(part.is_Function for part in parts)
    return (
        is_short and is_cheap(value) and all(binary_length(part) < _MAX_TINY_BITS for part in parts)
    )


def _nodes_if_few(value: Basic) -> list[Basic]:
    """All nodes of the expression tree, or an empty list if there are too many."""
    parts = [value]
    for part in parts:
        if len(parts) + len(part.args) > _MAX_NODES:
            return []
        parts += part.args
    return parts


def weight(function: type, args: tuple[Basic, ...]) -> float:
    """The weight of a polylogarithm, or the size of its order; a symbol counts as 1."""
    if function is G:
        return len(args[0].args)
    indices = args[:2] if function is S else args[0].args if type(args[0]) is Tuple else args[:1]
    return sum(map(_magnitude, indices))


def binary_length(number: Expr) -> float:
    """The bits that a Rational or a Float has when written out without an exponent."""
    if number.is_Float:
        return min(abs(sum(number._mpf_[2:]) - 1), HUGE)
    return max(number.p.bit_length(), number.q.bit_length()) - 1 if number.is_Rational else 0


def _term_bound(value: Basic) -> float:
    """A bound on the terms in the real and imaginary parts of `value`, multiplied out."""
    if value.is_Number:
        bits = max(binary_length(value), value._prec if value.is_Float else 0)
        return 1 if bits <= _MAX_NUMBER_BITS else inf
    if value.is_Atom:
        # A symbol has a real and an imaginary part.
        return 2 if value.is_Symbol else 1
    if isinstance(value, _NEVER_CHEAP):
        return inf
    counts = [_term_bound(part) for part in value.args]
    if max(counts, default=0) > _MAX_TERMS or not NOT_FINITE.isdisjoint(value.args):
        return inf
    if value.is_Add or isinstance(value, Tuple):
        return sum(counts)
    if value.is_Mul:
        return prod(counts)
    if value.is_Pow and value.exp.is_Integer:
        # The monomials of degree n in k terms. A reciprocal is the conjugate over the norm.
        n, k = min(abs(value.exp.p), _MAX_TERMS + 1), int(counts[0])
        return comb(n + k - 1, n) * (_COPIES if value.exp.p < 0 and k > 1 else 1)
    if (value.is_Pow or isinstance(value, sympy.log)) and all(x.is_Rational for x in value.args):
        return 1 if value.args[0].p > 0 else 2
    if isinstance(value, AppliedUndef):
        return 2 + sum(counts)
    numerical_work = 0.0
    if isinstance(value, (Polylogarithm, sympy.polylog)):
        numerical_work = _POLYLOGARITHM_TERMS + weight(value.func, value.args) ** 2
        if type(value) is sympy.polylog and not value.args[0].is_Integer:
            return inf
    elif isinstance(value, COSTLY_FOR_LARGE_ARGUMENTS):
        numerical_work = sum(map(_magnitude, value.args))
    return 2 + _COPIES * sum(counts) + numerical_work


def _degree_bound(parts: list[Basic]) -> int:
    """A bound on the degree of the algebraic numbers that can be formed from these nodes."""
    degree = 1
    for part in {part for part in parts if part.is_Pow}:
        if part.exp.is_Rational and part.exp.q > 1 and part.base.is_number:
            degree *= part.exp.q
    # exp(i pi p/q) and its cosine are roots too.
    for part in {part for part in parts if part.is_Function}:
        for term in (t for argument in part.args for t in sympy.Add.make_args(argument)):
            if term.is_Mul and sympy.pi in term.args and term.args[0].is_Rational:
                degree *= term.args[0].q
    return degree


def _magnitude(value: Basic) -> float:
    """A rough size of a number, from the numerals in it; 1 for an expression with symbols."""
    if value.is_Rational or value.is_Float:
        return float(min(abs(value), _LARGE))
    if value.is_Add or value.is_Mul:
        return min((sum if value.is_Add else prod)(map(_magnitude, value.args)), _LARGE)
    if value.is_Atom or not value.is_number:
        return 1
    return _LARGE
