"""What SymPy's simplify and equals do with one of the five functions."""

from contextlib import suppress
from typing import Any

import sympy
from sympy import Expr

from ..algebra.scaled_letters import ScaledLetters
from ..constants import reduce_constants
from ..exact.floats import without_floats
from ..exact.positions import short_form
from ..exact.sampling import at_sample, sample_point
from ..exact.trees import is_finite_form
from ..exact.values import visible_value
from ..functions.li import Li
from ..functions.signed_words import ZERO, read_word
from .simplification import polylog_simplify
from .spelling import is_classical_word, is_finite_word, written_length

# Points at which two functions are compared. All but the first have random signs, so that a
# difference on one side of 0 is missed once in 32 times, and the answer is then None.
_SAMPLES = 6


def in_plainest_notation(function: Expr) -> Expr:
    """The function as a classical Li or a known constant if it is one, so that equals cancel."""
    if function.is_number:
        return min(function, reduce_constants(function), key=written_length)
    form, letters = read_word(function), ScaledLetters()
    if form is None or not is_finite_word(form, letters):
        return function
    factor, word, y, _ = form
    last = letters.letter(word[-1], y)
    if not is_classical_word(word) or last == ZERO or last.sign is not None:
        return function
    return -factor * Li(len(word), short_form(y / word[-1].point))


def are_equal(function: Expr, other: Any, failing_expression: bool = False) -> Any:
    """As ``Expr.equals``: True or False where that is known, else None or the difference."""
    other = sympy.sympify(other, strict=True)
    if not isinstance(other, Expr):
        return False
    if function == other or (difference := polylog_simplify(function - other)) == 0:
        return True
    for attempt in range(_SAMPLES):
        with suppress(TypeError, ValueError):  # any kind: a sample may even be a malformed index
            point = sample_point(difference.free_symbols, attempt)
            number = at_sample(without_floats(difference), point)
            if is_finite_form(number) and any(visible_value(number, 16)[:2]):
                return False
    if sympy.simplify(difference) == 0:
        return True
    return difference if failing_expression else None
