"""Derivatives of the five functions, each in its own notation."""

from collections import Counter, defaultdict
from functools import lru_cache
from typing import Any

import sympy
from sympy import Add, Expr, Symbol

from ..exact.positions import written_alike
from ..exact.zero import is_zero
from ..words.differential import differential
from .base import Polylogarithm


def derivative_of_integral(function: Polylogarithm, x: Symbol) -> Expr:
    """The derivative of a G, whose letters and argument may all depend on x."""
    letters, *signs, y = function.args
    zero, *points, end = written_alike((sympy.S.Zero, *letters, y))
    word = tuple(zip(points, *signs))
    # Counted before any G is built: a subword that diverges is always counted zero times.
    counts: dict[tuple[Any, ...], Counter[tuple[Expr, Expr]]] = defaultdict(Counter)
    for rest, letter, outer, inner in differential(word, (zero,), (end,)):
        for pair, count in (((outer[0], letter[0]), 1), ((letter[0], inner[0]), -1)):
            counts[rest][pair[::-1] if pair[::-1] in counts[rest] else pair] += count
    terms = []
    for rest, pairs in counts.items():
        rate = _rate(tuple(pairs.items()), x)
        if rate != 0:
            terms.append(rate * _shared(function.func, *zip(*rest), y) if rest else rate)
    return Add(*terms)


@lru_cache(maxsize=4096)
def _shared(kind: Any, *args: Any) -> Expr:
    """``kind(*args)`` as one object for all terms, so that SymPy finds its assumptions once."""
    return kind(*args, evaluate=True)


@lru_cache(maxsize=4096)
def _rate(counts: tuple[tuple[tuple[Expr, Expr], int], ...], x: Symbol) -> Expr:
    """The derivative in x of the sum of count * log(a - b), over the pairs ((a, b), count)."""
    return Add(*(count * _logarithmic_derivative(a, b, x) for (a, b), count in counts))


@lru_cache(maxsize=4096)
def _logarithmic_derivative(a: Expr, b: Expr, x: Symbol) -> Expr:
    return sympy.S.Zero if a == b else (a - b).diff(x) / (a - b)


def derivative_of_sum(function: Polylogarithm, x: Symbol) -> Expr | None:
    """The derivative of a multiple Li; None if it turns on whether a symbolic index is 1."""
    m, z = (tuple(argument) for argument in function.args)
    terms: list[tuple[Expr, tuple[Expr, ...], tuple[Expr, ...]]] = []
    for j, (index, point) in enumerate(zip(m, z)):
        rate = point.diff(x)
        if is_zero(rate):
            continue
        if (index - 1).is_positive:
            terms.append((rate / point, (*m[:j], index - 1, *m[j + 1 :]), z))
            continue
        if index != 1:
            return None
        # The sum over this index is geometric, and ends at the indices of its two neighbours.
        rest, before, after = m[:j] + m[j + 1 :], z[:j], z[j + 1 :]
        inner = (point * after[0], *after[1:]) if after else ()
        terms.append((rate / (1 - point), rest, before + inner))
        if before:
            outer = (*before[:-1], before[-1] * point)
            terms.append((rate / (point * (point - 1)), rest, outer + after))
    # If the first two arguments are inverses, two divergent sums arise, and cancel.
    return Add(
        *(
            factor * function.func(indices, points)
            for factor, indices, points in terms
            if not (indices and indices[0] == 1 and is_zero(points[0] - 1))
        )
    )
