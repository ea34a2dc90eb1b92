"""The expansion of an iterated integral whose letters and end point depend on a small t.

A series is a dictionary from (p, k) to the coefficient of t**p log(t)**k. The powers p are
rational. The coefficients may be numbers or formulas: nothing here looks inside them.
"""

from collections import defaultdict
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from .collecting import Total, accumulated
from .differential import differential
from .limits import check_terms
from .notation import AnyLetter

Power = int | Fraction
Series = dict[tuple[Power, int], Any]


def expand_word(
    word: tuple[AnyLetter, ...],
    ends: tuple[AnyLetter, AnyLetter],
    rate: Callable[[AnyLetter, AnyLetter], dict[Power, Any]],
    constant: Callable[[tuple[AnyLetter, ...]], Any],
    order: Power,
    total: Total,
) -> Series:
    """The series of G(word) through t**order, found by integrating its total differential.

    `ends` are the start and the end of the path.

    `rate(a, b)` is the series of t d/dt log(a - b), and `constant` gives the term in t**0 and
    log(t)**0 of the word and of the shorter words that its differential leads to.
    """
    layers, count = [], 0
    words = {word}
    for _ in word:
        layer = {each: _rates(each, ends, rate, total) for each in words}
        words = {rest for rates in layer.values() for rest in rates}
        count += len(words)
        check_terms(count, "the derivatives behind the series")
        layers.append(layer)
    known: dict[tuple[AnyLetter, ...], Series] = {(): {(0, 0): 1}}
    for layer in reversed(layers):
        shorter, known = known, {}
        for each, rates in layer.items():
            known[each] = _integral(_products(rates, shorter, order, total), total)
            value = constant(each)
            if value != 0:
                known[each][0, 0] = value
    return known[word]


def _rates(
    word: tuple[AnyLetter, ...],
    ends: tuple[AnyLetter, AnyLetter],
    rate: Callable[[AnyLetter, AnyLetter], dict[Power, Any]],
    total: Total,
) -> dict[tuple[AnyLetter, ...], dict[Power, Any]]:
    """t d/dt G(word), as the power series that multiplies each shorter word."""
    parts: dict[tuple[AnyLetter, ...], list[tuple[Power, Any]]] = defaultdict(list)
    for rest, letter, outer, inner in differential(word, *ends):
        for neighbour, sign in ((outer, 1), (inner, -1)):
            parts[rest] += [(power, sign * c) for power, c in rate(letter, neighbour).items()]
    return {rest: rates for rest, terms in parts.items() if (rates := accumulated(terms, total))}


def _products(
    rates: dict[Any, dict[Power, Any]], shorter: dict[Any, Series], order: Power, total: Total
) -> Series:
    """The series of t d/dt G(word) through t**order, from the series of the `shorter` words.

    It is the sum of each of those times its factor in `rates`.
    """
    terms = (
        ((p + q, k), factor * coefficient)
        for rest, factors in rates.items()
        for (p, k), coefficient in shorter[rest].items()
        for q, factor in factors.items()
        if p + q <= order
    )
    return accumulated(terms, total)


def _integral(series: Series, total: Total) -> Series:
    """The integral of a series with respect to log(t), with no constant term."""
    terms = []
    for (p, k), coefficient in series.items():
        if p == 0:
            terms.append(((p, k + 1), coefficient * Fraction(1, k + 1)))
            continue
        factor = 1 / Fraction(p)
        for j in range(k, -1, -1):
            terms.append(((p, j), coefficient * factor))
            factor *= -j / Fraction(p)
    return accumulated(terms, total)


def logarithmic_rate(tail: dict[Power, Any], order: Power, total: Total) -> dict[Power, Any]:
    """The series of t d/dt log(1 + tail) through t**order; `tail` has positive powers only."""
    pending = {p: [p * coefficient] for p, coefficient in tail.items() if p <= order}
    rate = {}
    while pending:
        p = min(pending)
        value = total(pending.pop(p))
        if value != 0:
            rate[p] = value
            for q, coefficient in tail.items():
                if p + q <= order:
                    pending.setdefault(p + q, []).append(-coefficient * value)
    return rate
