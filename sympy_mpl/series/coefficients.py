"""The coefficients of T**p log(T)**k in the expansion of one function."""

from functools import cache, lru_cache
from typing import Any

import sympy
from sympy import Expr, PoleError, Symbol

from ..errors import TooLargeError
from ..exact.positions import written_alike
from ..functions.base import Polylogarithm
from ..functions.signed_words import ZERO, Letter, diverges_at_end, read_word
from ..words.series import Power, Series, expand_word
from .classical import classical_series
from .germs import germ, total
from .limiting import ConstantTerms

# A search for the leading term doubles the order until it reaches this; each step costs more
# than all before it.
MAX_ORDER = 4096


def series_coefficients(function: Polylogarithm, x: Symbol, position: Expr, order: int) -> Series:
    """The series of a polylogarithm in a small positive T, through T**order, at x = `position`.

    `position` is an expression in T. The key (p, k) stands for T**p log(T)**k.
    """
    if order > MAX_ORDER:
        raise TooLargeError(f"the order, {order}, is past the limit of {MAX_ORDER}")
    try:
        if any(index.has(x) for index in function._discrete_arguments()):
            raise PoleError("an index or a sign depends on the variable")
        moved = function._with_points(lambda point: point.subs(x, position), evaluate=False)
        return _series_of_word(moved, order)
    except PoleError as error:
        raise PoleError(f"cannot expand {function} in {x}: {error}") from None


@lru_cache(maxsize=256)
def _series_of_word(function: Polylogarithm, order: int) -> Series:
    """The series through T**order of a function whose letters and argument depend on T."""
    if (classical := classical_series(function, order)) is not None:
        return classical
    form = read_word(function)
    assert form is not None
    _, *points, y = written_alike((ZERO.point, *(letter.point for letter in form.word), form.y))
    word = tuple(Letter(point, letter.sign) for point, letter in zip(points, form.word))
    if y == 0 or diverges_at_end(word, y):
        raise PoleError("its argument is zero or equal to its first letter")

    @cache
    def rate(pair: frozenset[Expr]) -> dict[Power, Any]:
        """The series of T d/dT log(a - b) for the two points a and b."""
        if len(pair) == 1:
            return {}
        a, b = sympy.ordered(pair)
        found = germ(a - b, order)
        return {0: found.power, **found.rate} if found.power else found.rate

    constants = ConstantTerms(y, form.notation)
    series = expand_word(
        word,
        (ZERO, Letter(y)),
        lambda a, b: rate(frozenset((a.point, b.point))),
        lambda rest: total([constants.of(rest)]),
        order,
        total,
    )
    return {key: form.factor * value for key, value in series.items()}
