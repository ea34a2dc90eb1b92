"""The Hoelder convolution as a formula."""

from functools import partial
from typing import Any

from sympy import Expr

from ..exact.positions import is_on_path, short_form
from ..exact.signs import is_positive
from ..exact.zero import is_zero
from ..functions.arguments import as_scalar
from ..functions.sides import (
    default_sign,
)
from ..functions.signed_words import (
    ONE,
    ZERO,
    Letter,
    WordForm,
    diverges_at_end,
    write_word,
)
from ..inputs.public import public
from ..inputs.traversal import replace_words
from ..words.hoelder import convolve


@public
def hoelder(expr: Any, p: Any = 2) -> Any:
    r"""Apply the Hoelder convolution, which splits the path of each function at ``y/p``.

    .. math::

        G(a_1, \ldots, a_w; y) = \sum_{j=0}^w (-1)^j \,
        G(y - a_j, \ldots, y - a_1; y - y/p) \, G(a_{j+1}, \ldots, a_w; y/p)

    `expr` is an expression, or a list or matrix of them; `p` is real and above 1, or symbolic.
    The result holds on the cuts too: a reflected letter that may lie on the path gets the
    opposite sign. A letter at ``y/p`` raises ``ValueError``, and divergent functions stay.

    >>> from sympy import symbols
    >>> from sympy_mpl import G, hoelder
    >>> hoelder(G([3, -1], 1))
    -G([-2], 1/2)*G([-1], 1/2) + G([3, -1], 1/2) + G([2, -2], 1/2)
    >>> a = symbols("a")
    >>> hoelder(G([a], 1), 3)
    G([a], 1/3) - G([1 - a], [-1], 2/3)
    """
    p = as_scalar(p, "p")
    if p.is_finite is False or p.is_number and not p.is_finite or is_positive(p - 1) is False:
        raise ValueError(f"p must be a real number above 1, not {p}")
    return replace_words(expr, partial(_convolved, p=p))


def _convolved(form: WordForm, p: Expr) -> Expr | None:
    """G(form.word, form.y) with its path split at y/p; None if it diverges or y is 0."""
    word, y = form.word, form.y
    if diverges_at_end(word, y) or is_zero(y):
        return None
    split = y / p
    if any(is_zero(letter.point - split) for letter in word):
        raise ValueError(f"the letter {split} lies where p = {p} splits the path; choose another p")
    # A sign is read against Re y. Where that is unknown, the reflected words are scaled to 1.
    is_known = all(default_sign(a, y).is_Integer for a, _ in word)
    scale = ONE.point if is_known or any(sign for _, sign in word) else y
    end = y / scale
    rest = end * short_form(1 - 1 / p)

    def reflect(letter: Letter) -> Letter:
        point = short_form(end - letter.point / scale)
        if point == 0:
            return ZERO
        if letter == ZERO or is_on_path(short_form(point / rest)) is False:
            return Letter(point)
        return Letter(point, -(letter.sign or default_sign(letter.point, end)))

    return convolve(
        word,
        reflect,
        lambda inner: write_word(inner, split, form.notation),
        lambda outer: write_word(outer, rest, form.notation),
    )
