"""The behaviour of letters and arguments as a small positive variable, T, tends to 0.

Each must have a series in rational powers of T. Its logarithm is held as a parameter, LOG_T.
"""

from fractions import Fraction
from functools import lru_cache
from itertools import combinations
from math import lcm
from typing import Any, NamedTuple

import sympy
from sympy import Add, Dummy, Expr, PoleError, expand, factor, im, log, radsimp

from ..exact.branches import imaginary_part_or_sign, orientation
from ..exact.sampling import sample_point
from ..exact.signs import first_sign, imaginary_sign, is_positive, real_sign, with_decided_numbers
from ..exact.zero import is_zero
from ..polys.atoms import multiplied_out
from ..words.series import Power, logarithmic_rate

T = Dummy("t", positive=True)
LOG_T = Dummy("log_t", negative=True)
NEAR = sample_point([sympy.Symbol("t")])[sympy.Symbol("t")] / 1000  # a generic small value of T

# An expression may be zero without looking it, so the search for its first term must end. This is
# far past any cancellation in the letters of known results.
_MAX_LEADING_POWER = 64
# The terms of an infinite series that are searched for one that is not real. Beyond them, the value
# at `NEAR` decides.
_PHASE_TERMS = 8
_NOT_COEFFICIENTS = (sympy.nan, sympy.zoo, sympy.oo, -sympy.oo, sympy.AccumBounds)


class Germ(NamedTuple):
    """An expression near T = 0, as ``coefficient * T**power * u`` with a series u = 1 + ....

    u is called the unit part. It is held as `rate`, the coefficients of T d/dT log(u), which is the
    form that the differential equation of a G needs.
    """

    coefficient: Expr
    power: Power
    rate: dict[Power, Any]


@lru_cache(maxsize=1024)
def germ(expr: Expr, order: Power = 0) -> Germ:
    """The leading term of a non-zero expression as T -> 0, with corrections through T**order."""
    if not expr.has(T):
        return Germ(expr, 0, {})
    numerator, denominator = (_germ_of_series(part, order) for part in expr.as_numer_denom())
    rate = {
        p: total([numerator.rate.get(p, 0), -denominator.rate.get(p, 0)])
        for p in numerator.rate | denominator.rate
    }
    coefficient = _tidied(numerator.coefficient / denominator.coefficient)
    return Germ(
        coefficient, numerator.power - denominator.power, {p: c for p, c in rate.items() if c != 0}
    )


def _germ_of_series(expr: Expr, order: Power) -> Germ:
    """The `Germ` of a numerator or a denominator, from its series in T."""
    terms = exact_terms(expr) or _series_terms(expr, order)
    power = min(terms)
    lead = terms.pop(power)
    tail = {p - power: total([_tidied(c / lead)]) for p, c in terms.items() if p - power <= order}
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
    """The coefficients of SymPy's series in T, through `order` powers past the leading one."""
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


def _tidied(coefficient: Expr) -> Expr:
    """A coefficient with its radicals rationalised, or factorised if it holds symbols."""
    if coefficient.is_Atom:
        return coefficient
    if coefficient.is_number:
        return expand(radsimp(coefficient))
    return factor(coefficient)


def total(parts: list[Any]) -> Any:
    """The sum of coefficients, multiplied out; a Fraction where it is rational, for speed."""
    if not any(isinstance(part, Expr) for part in parts):
        return sum(parts)
    terms = (multiplied_out(sympy.sympify(part), longest_power=1) for part in parts)
    value = Add(*(term for each in terms for term in each))
    return Fraction(value.p, value.q) if value.is_Rational else value


def limit_of(expr: Expr) -> Expr:
    """The limit as T -> 0, or zoo; written as substituting T = 0 writes it, if that is right."""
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
def phase_drift(expr: Expr) -> int | None:
    """Whether arg(expr) rises (1), falls (-1) or stays (0) as T grows from 0; None if unknown.

    This tells from which side an expression approaches a cut.
    """
    if not expr.has(T):
        return 0
    parts = [exact_terms(part) for part in expr.as_numer_denom()]
    # The imaginary part of numerator * conjugate(denominator) has no higher power than this.
    order = sum(max(part) - min(part) if part else _PHASE_TERMS for part in parts)
    coefficient, _, rate = germ(expr, order)
    for power in sorted(rate):
        sign = imaginary_sign(sympy.sympify(rate[power]))
        if sign != 0:
            return sign
    return 0 if all(parts) or is_positive((expr / coefficient).subs(T, NEAR)) else None


def sign_of_real_part(y: Expr) -> Expr:
    """The sign of Re y as T -> 0, and 1 where Re y = 0; a formula if parameters decide it."""
    lead = germ(y).coefficient
    if real_sign(lead) != 0:
        return orientation(lead)
    return first_sign(-imaginary_part_or_sign(lead) * _known_phase_drift(y), otherwise=sympy.S.One)


def drift_off_axis(expr: Expr, limit: Expr) -> int:
    """The side, 1 above or -1 below, from which `expr` nears its `limit`, if that is positive.

    It is 0 if the limit is not positive, or the phase stays fixed; see `phase_drift`.

    A complex parameter is taken to be off the real axis, as in SymPy's series of log.
    """
    if is_positive(limit) is False:
        return 0
    is_on_axis = limit.is_number or is_zero(im(with_decided_numbers(limit)))
    return _known_phase_drift(expr) if is_on_axis else phase_drift(expr) or 0


def _known_phase_drift(expr: Expr) -> int:
    """As `phase_drift`, with a PoleError in place of None."""
    turn = phase_drift(expr)
    if turn is None:
        raise PoleError(
            "the expansion depends on the side from which a branch cut is approached, "
            "which is not known; declare the parameters real, positive or negative"
        )
    return turn


def laurent_approximants(points: list[Expr]) -> list[Expr]:
    """Laurent polynomials in T that can stand for the points in the constant term of a G.

    They are the points' truncated series, with a root of T renamed T to make all powers whole.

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
