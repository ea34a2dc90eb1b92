"""Where the five functions are finite and real."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import pairwise

from sympy import Expr
from sympy.core.evalf import pure_complex
from sympy.core.logic import fuzzy_and, fuzzy_not, fuzzy_or

from ..errors import TooLargeError, UndecidableError, UnsupportedError
from ..exact.positions import coincide, is_evidently_zero, is_on_path
from ..exact.signs import is_nonnegative, is_positive, is_real
from ..words.divergence import is_divergent_at_end
from .arguments import quotient
from .base import Polylogarithm
from .word_form import WordForm


def has_real_value(function: Polylogarithm) -> bool | None:
    """Whether the function is real; None where that is not known."""
    # The end of a cut may be a point where the value is zoo, which is not real.
    if not function._eval_is_finite():
        return None
    with suppress(UndecidableError):
        if _has_real_arguments(function) and function._is_off_cut():
            return True
    return False if function.is_number and _has_imaginary_part(function) else None


def _has_real_arguments(function: Polylogarithm) -> bool:
    # SymPy's answer is the quick one, and only its yes needs a check.
    return all(x.is_real and is_real(x) for x in function._scalars())


def _has_imaginary_part(number: Expr) -> bool:
    try:
        parts = pure_complex(number.evalf(2))
    except (TooLargeError, UndecidableError, UnsupportedError):
        return False
    return parts is not None and not parts[1].is_zero


def meets_path(letter: Expr, y: Expr) -> bool | None:
    """Whether the letter lies strictly between 0 and y."""
    if is_evidently_zero(letter) or is_evidently_zero(y):
        return False
    on_path = is_on_path(quotient(letter, y))
    if on_path is not None:
        return on_path
    if is_real(letter) and is_real(y) and is_nonnegative(letter * (letter - y)):
        return False
    return is_positive(y / letter - 1)


def is_off_cuts(form: WordForm) -> bool:
    """Whether it is known that no letter lies on the path, and that log(y) is off its cut."""
    return avoids_cut_of_log(form) and all(meets_path(a, form.y) is False for a in form.letters)


def avoids_cut_of_log(form: WordForm) -> bool:
    """Whether trailing zeros, if there may be any, keep clear of the cut of log(y)."""
    if not form.letters or coincide(form.letters[-1], 0) is False:
        return True
    return is_positive(-form.y) is False


def divergences(form: WordForm) -> Iterator[bool | None]:
    """Whether the integral diverges at its start, at its end, and at each pinch."""
    letters, y = form.letters, form.y
    if not letters:
        return
    yield fuzzy_and(coincide(a, 0) for a in (y, *letters))
    yield is_divergent_at_end(
        letters,
        lambda a: fuzzy_and([coincide(a, y), fuzzy_not(coincide(a, 0))]),
        lambda a: coincide(a, 0),
        lambda: coincide(y, 1),
    )
    yield is_pinched(letters, form.signs or (), y)


def is_pinched(letters: Iterable[Expr], signs: Iterable[int], y: Expr) -> bool | None:
    """Whether G diverges as two equal adjacent letters lie on its path, on opposite sides."""
    return fuzzy_or(
        coincide(a, b) is not False and fuzzy_and([coincide(a, b), meets_path(a, y)])
        for (a, d), (b, e) in pairwise(zip(letters, signs))
        if d != e
    )
