"""Truncated power series in T: their sums, and the powers and logarithms of a `Germ`."""

from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction
from typing import Any

import sympy
from sympy import Expr, I, Pow, exp

from ..exact.branches import principal
from ..functions.signed_words import principal_log
from ..words.series import Power, logarithmic_rate
from .germs import LOG_T, Germ, drift_off_axis, total

# The coefficient of each power of T. A power that is not rational is a real SymPy number.
PowerSeries = dict[Any, Any]


def as_power(number: Expr) -> Any:
    """A SymPy number as a key of a `PowerSeries`: an int or a Fraction if it is rational."""
    if not number.is_Rational:
        return number
    return number.p if number.is_Integer else Fraction(number.p, number.q)


def linear_combination(parts: Iterable[tuple[Any, PowerSeries]]) -> PowerSeries:
    """The sum of factor * series over the pairs (factor, series)."""
    collected = defaultdict(list)
    for factor, terms in parts:
        for p, value in terms.items():
            collected[p].append(factor * value)
    return {p: value for p, values in collected.items() if (value := total(values)) != 0}


def germ_of_terms(terms: PowerSeries, order: Power) -> Germ:
    """A non-zero power series as a `Germ`: its leading term, and corrections through T**order."""
    power = min(terms)
    lead = sympy.sympify(terms[power])
    tail = {p - power: total([value / lead]) for p, value in terms.items() if p != power}
    return Germ(lead, power, logarithmic_rate(tail, order, total))


def log_of_unit_part(found: Germ) -> PowerSeries:
    """The series of log(u), where u = 1 + ... is the germ divided by its leading term."""
    return {p: total([value / Fraction(p)]) for p, value in found.rate.items()}


def power_of(found: Germ, exponent: Any, order: Any, side: int = 1) -> PowerSeries:
    """The power series of found**exponent through T**order, for an exponent that is a number.

    A negative leading coefficient is taken above the cut of the power, or below if `side` is -1.
    """
    exponent = sympy.sympify(exponent)
    growth, phase = (sympy.sympify(found.power) * exponent).as_real_imag()
    lead = principal(Pow, found.coefficient**side, side * exponent) * exp(I * phase * LOG_T)
    # The power B of the unit part solves T dB/dT = exponent * rate * B.
    room, terms = order - as_power(growth), {}
    pending: PowerSeries = {0: [1]} if room >= 0 else {}
    while pending:
        p = min(pending)
        value = total(pending.pop(p))
        terms[as_power(growth + p)] = total([lead * value])
        for q, rate in found.rate.items():
            if p + q <= room:
                pending.setdefault(p + q, []).append(exponent * rate * value / (p + q))
    return terms


def side_of_cut(expr: Expr, lead: Expr) -> int:
    """-1 if `expr`, with the leading coefficient `lead`, nears log's cut from below; else 1."""
    return -1 if drift_off_axis(expr, -lead) == 1 else 1


def log_of_leading_term(expr: Expr, found: Germ) -> Expr:
    """The terms of the principal log(expr) that survive as T -> 0; `found` is expr's `Germ`."""
    side = side_of_cut(expr, found.coefficient)
    return side * principal_log(found.coefficient**side) + found.power * LOG_T
