"""Letters and arguments as functions of a small positive variable, T.

Each must have a series in rational powers of T. Its logarithm is held as a parameter, LOG_T.
"""

from fractions import Fraction
from functools import lru_cache
from itertools import combinations
from math import lcm
from typing import Any, NamedTuple

import sympy
from sympy import Add, Dummy, Expr, PoleError, expand, factor, im, log, radsimp, re

from ..exact.positions import first_sign, is_positive, sign_of
from ..exact.sampling import sample_point
from ..exact.zero import is_zero
from ..polys.atoms import multiplied_out
from ..words.series import Power, logarithmic_rate

T = Dummy("t", positive=True)
LOG_T = Dummy("log_t", negative=True)
NEAR = sample_point([sympy.Symbol("t")])[sympy.Symbol("t")] / 1000  # a generic small value of T

# How far a series is searched for its first term, and for its first term that is not real.
_MAX_LEADING_POWER = 64
_REAL_TERMS = 8
_NOT_COEFFICIENTS = (sympy.nan, sympy.zoo, sympy.oo, -sympy.oo, sympy.AccumBounds)


class Germ(NamedTuple):
    """``coefficient * T**power * (1 + ...)``, and T d/dT of the logarithm of the bracket."""

    coefficient: Expr
    power: Power
    rate: dict[Power, Any]


@lru_cache(maxsize=1024)
def germ(expr: Expr, order: Power = 0) -> Germ:
    """The leading term of an expression that is not zero, and its rate up to T**order."""
    if not expr.has(T):
        return Germ(expr, 0, {})
    top, bottom = (_germ_of_series(part, order) for part in expr.as_numer_denom())
    rate = {p: total([top.rate.get(p, 0), -bottom.rate.get(p, 0)]) for p in top.rate | bottom.rate}
    coefficient = _plain(top.coefficient / bottom.coefficient)
    return Germ(coefficient, top.power - bottom.power, {p: c for p, c in rate.items() if c != 0})


def _germ_of_series(expr: Expr, order: Power) -> Germ:
    terms = exact_terms(expr) or _series_terms(expr, order)
    power = min(terms)
    lead = terms.pop(power)
    tail = {p - power: total([_plain(c / lead)]) for p, c in terms.items() if p - power <= order}
    return Germ(lead, power, logarithmic_rate(tail, order, total))


def exact_terms(expr: Expr) -> dict[Power, Expr] | None:
    """The coefficients of a finite sum of rational powers of T; None for anything else."""
    if not expr.has(T):
        return {0: expr}
    terms: dict[Power, Expr] = {}
    for term in Add.make_args(expand(expr).xreplace({log(T): LOG_T})):
        coefficient, power = term.as_coeff_exponent(T)
        if coefficient.has(T, *_NOT_COEFFICIENTS) or not power.is_Rational:
            return None
        key = power.p if power.is_Integer else Fraction(power.p, power.q)
        terms[key] = terms.get(key, 0) + coefficient
    return {power: c for power, c in terms.items() if not is_zero(c)}


def _series_terms(expr: Expr, order: Power) -> dict[Power, Expr]:
    """SymPy's series, up to and including `order` powers past its leading term."""
    length = int(order) + 2
    while length <= order + 2 * _MAX_LEADING_POWER:
        series = expr.series(T, 0, length, logx=LOG_T)
        known = series.removeO()
        terms = {} if known == 0 else exact_terms(known)
        # A series that SymPy cannot write may come back as a bare order term.
        if terms is None or (series.getO() is not None and series.getn() < length):
            break
        if terms and (min(terms) + order < length or series.getO() is None):
            return terms
        length = int(min(terms) + order) + 2 if terms else 2 * length
    raise PoleError("a letter or argument has no series in rational powers of the variable")


def _plain(coefficient: Expr) -> Expr:
    if coefficient.is_Atom:
        return coefficient
    if coefficient.is_number:
        return expand(radsimp(coefficient))
    return factor(coefficient)


def total(parts: list[Any]) -> Any:
    """A sum with its products multiplied out; a Fraction where it is rational, for speed."""
    if not any(isinstance(part, Expr) for part in parts):
        return sum(parts)
    terms = (multiplied_out(sympy.sympify(part), longest_power=1) for part in parts)
    value = Add(*(term for each in terms for term in each))
    return Fraction(value.p, value.q) if value.is_Rational else value


def limit_of(expr: Expr) -> Expr:
    """The value at T = 0, as substitution writes it where that is right; zoo if it is infinite."""
    if not expr.has(T):
        return expr
    coefficient, power, _ = germ(expr)
    if power:
        return sympy.S.Zero if power > 0 else sympy.zoo
    direct = expr.subs(T, 0)
    return (
        direct
        if not direct.has(*_NOT_COEFFICIENTS) and is_zero(direct - coefficient)
        else coefficient
    )


@lru_cache(maxsize=1024)
def turning(expr: Expr) -> int | None:
    """The way the phase turns as T grows from 0: 1, -1, 0 if it stays, None if it is not known."""
    if not expr.has(T):
        return 0
    parts = [exact_terms(part) for part in expr.as_numer_denom()]
    # The imaginary part of top * conjugate(bottom) has no higher power than this.
    order = sum(max(part) - min(part) if part else _REAL_TERMS for part in parts)
    coefficient, _, rate = germ(expr, order)
    for power in sorted(rate):
        sign = sign_of(im(sympy.sympify(rate[power])))
        if sign != 0:
            return sign
    return 0 if all(parts) or is_positive((expr / coefficient).subs(T, NEAR)) else None


def orientation(y: Expr) -> Expr:
    """The sign of Re y for small T, and 1 where Re y = 0: what turns a sign into a side."""
    lead = germ(y).coefficient
    if sign_of(re(lead)) != 0:
        return first_sign(re(lead), otherwise=sympy.S.One)
    return first_sign(-im(lead) * known_turning(y), otherwise=sympy.S.One)


def known_turning(expr: Expr) -> int:
    turn = turning(expr)
    if turn is None:
        raise PoleError(
            "the expansion depends on the side from which a branch cut is approached, "
            "which is not known; declare the parameters real, positive or negative"
        )
    return turn


def laurent_approximants(points: list[Expr]) -> list[Expr]:
    """Laurent polynomials, in a root of T, that approach 0, 1 and each other as the points do.

    Every difference keeps its leading coefficient, and so a word keeps its constant term.
    """
    pairs = combinations({*points, sympy.S.Zero, sympy.S.One}, 2)
    depth = max(germ(a - b).power for a, b in pairs)
    series = [
        _series_terms(point, depth - germ(point).power) if point.has(T) else {0: point}
        for point in points
    ]
    kept = [{Fraction(p): c for p, c in terms.items() if p <= depth} for terms in series]
    if any(c.has(LOG_T) for terms in kept for c in terms.values()):
        raise PoleError("its letters meet at a singular point, and hold logarithms")
    root = lcm(*(p.denominator for terms in kept for p in terms))
    return [Add(*(c * T ** int(p * root) for p, c in terms.items())) for terms in kept]
