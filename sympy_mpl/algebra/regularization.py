"""`extract_logs` and `regularize`: the logarithmic singularities at the two ends of the path."""

from math import factorial
from typing import Any

from sympy import Add, Expr

from ..exact.zero import is_zero
from ..functions.arguments import as_scalar
from ..functions.signed_words import ZERO, Letter, SignedWord, WordForm, diverges_at_end, write_word
from ..inputs.public import public
from ..inputs.traversal import replace_words
from ..words.products import check_extraction
from ..words.shuffle import extract_leading, extract_trailing


@public
def extract_logs(expr: Any) -> Any:
    """Turn the trailing zeros of every ``G`` and ``H`` into powers of ``log(y)``.

    `expr` is an expression, or a list or matrix of them. The result holds everywhere. A symbolic
    letter is taken not to be zero.

    >>> from sympy import symbols
    >>> from sympy_mpl import G, extract_logs
    >>> a, y = symbols("a y")
    >>> extract_logs(G([a, 0], y))
    log(y)*G([a], y) - G([0, a], y)
    """
    return replace_words(expr, _without_trailing_zeros)


@public
def regularize(expr: Any, value: Any = 0) -> Any:
    """Replace each word that diverges at its end point by its shuffle-regularised value.

    `expr` is an expression, or a list or matrix of them, and `value` stands for ``G([y], y)``.
    Build divergent functions with ``evaluate=False``, or they are ``zoo`` before they get here.

    >>> from sympy import symbols
    >>> from sympy_mpl import G, regularize, zeta
    >>> a, y, L = symbols("a y L")
    >>> regularize(G([y, a], y, evaluate=False), L)
    L*G([a], y) - G([a, y], y)
    >>> regularize(zeta([1, 2], evaluate=False))
    -2*zeta(3)
    """
    divergence = as_scalar(value, "the value of G([y], y)")

    def rule(form: WordForm) -> Expr | None:
        if not diverges_at_end(form.word, form.y):
            return None
        end = Letter(form.word[0].point)
        word = tuple(end if is_zero(letter.point - form.y) else letter for letter in form.word)
        check_extraction(word[::-1], end, "the regularisation")
        return Add(
            *(
                term
                for power, words in extract_leading(word, end).items()
                for term in _terms(divergence**power / factorial(power), words, form)
            )
        )

    return replace_words(expr, rule)


def _without_trailing_zeros(form: WordForm) -> Expr | None:
    """G(form.word, form.y) with powers of log(y) for its trailing zeros; None if it has none."""
    if not form.word or form.word[-1] != ZERO:
        return None
    if is_zero(form.y):
        return write_word(form.word, form.y)
    check_extraction(form.word, ZERO, "the extraction of logarithms")
    return Add(
        *(
            term
            for power, words in extract_trailing(form.word, ZERO).items()
            for term in _terms(write_word((ZERO,) * power, form.y), words, form)
        )
    )


def _terms(factor: Expr, words: dict[SignedWord, int], form: WordForm) -> list[Expr]:
    """The terms of `factor` times a combination of words, in the notation of `form`."""
    if factor == 0:
        return []
    return [n * factor * write_word(word, form.y, form.notation) for word, n in words.items()]
