"""The five functions read as words with SymPy expressions for letters, and written back."""

from collections.abc import Callable, Sequence

import sympy
from sympy import Expr

from ..exact.positions import short_form
from ..exact.signs import is_misjudged, is_positive
from ..exact.zero import is_zero
from ..words.divergence import is_divergent_at_end
from ..words.limits import check_weight
from ..words.notation import compress, expand, harmonic_sign
from .base import Polylogarithm
from .goncharov import G
from .harmonic import H
from .li import Li
from .sides import Side, default_sign
from .word_form import ONE, ZERO, Notation, SignedWord, WordForm
from .word_form import Letter as Letter
from .zeta import zeta


def read_word(function: sympy.Basic) -> WordForm | None:
    """Li, S, H, G, zeta or ``polylog`` as factor * G(word, y); None for anything else.

    It is None for a symbolic index too.

    Each letter that is zero is written as `ZERO`, without a sign.
    """
    form: WordForm | None
    if isinstance(function, G):
        form = function._with_any_signs()
    elif isinstance(function, sympy.polylog):
        n, x = function.args
        if not (n.is_Integer and n > 0):
            return None
        check_weight(n.p)
        return WordForm(-1, expand([n.p], [ONE], ZERO), x, "H")
    else:
        form = function._g_form() if isinstance(function, Polylogarithm) else None
    if form is None:
        return None
    word = tuple(ZERO if is_zero(letter.point) else letter for letter in form.word)
    return WordForm(form.factor, word, form.y, form.notation)


def write_word(word: SignedWord, y: Expr, notation: Notation = "G") -> Expr:
    """G(word, y), in the given notation if it has one. A divergent word stays unevaluated."""
    if not word:
        return sympy.S.One
    points = [letter.point for letter in word]
    evaluate = not diverges_at_end(word, y)
    if any(letter.sign is not None for letter in word):
        signs = [default_sign(a, y) if d is None else d for a, d in word]
        return G(points, signs, y, evaluate=evaluate)
    if notation == "H" and is_harmonic(word):
        indices = [a.p for a in points]
        return harmonic_sign(indices) * H(indices, y, evaluate=evaluate)
    if notation == "Li" and word[-1] != ZERO:
        m, x = sum_arguments(word, y)
        return (-1) ** len(m) * write_sum(m, x)
    return G(points, y, evaluate=evaluate)


def sum_arguments(
    word: SignedWord, y: Expr, tidy: Callable[[Expr], Expr] = short_form
) -> tuple[tuple[int, ...], list[Expr]]:
    """(m, x) with G(word, y) = (-1)**len(m) Li(m, x), for a word that does not end in zero."""
    m, points, _ = compress([letter.point for letter in word], ZERO.point)
    return m, [tidy(before / a) for before, a in zip((y, *points), points)]


def write_sum(m: Sequence[Expr | int], x: Sequence[Expr]) -> Expr:
    """Li(m, x), as a zeta value if it is one. A divergent sum stays unevaluated."""
    evaluate = not (m[0] == 1 and x[0] == 1)
    if all(entry in (1, -1) for entry in x):
        return zeta(m, x, evaluate=evaluate) if -1 in x else zeta(m, evaluate=evaluate)
    return Li(m, x, evaluate=evaluate) if len(m) > 1 else Li(m[0], x[0], evaluate=evaluate)


def write_constant(word: SignedWord) -> Expr:
    """G(word, 1), as a zeta value if it is one."""
    return write_word(word, ONE.point, "Li" if is_harmonic(word) else "G")


def log_on_side(argument: Expr, side: Side) -> Expr:
    """log(argument + i side 0)."""
    on_cut = is_positive(-argument)
    if on_cut:
        return write_word((ZERO,), -argument) + side * sympy.I * sympy.pi
    return (
        write_word((ZERO,), argument) if on_cut is False else side * principal_log(argument**side)
    )


def principal_log(z: Expr) -> Expr:
    """log(z); as G([0], z) if SymPy would take a number in it for real, and choose a wrong side."""
    return G([0], z, evaluate=False) if is_misjudged(z) else sympy.log(z)


def is_harmonic(word: SignedWord) -> bool:
    """Whether each letter is -1, 0 or 1."""
    return all(letter.point.is_Integer and -1 <= letter.point.p <= 1 for letter in word)


def diverges_at_end(word: SignedWord, y: Expr) -> bool:
    """Whether G(word, y) is proved to diverge at its end point."""
    return bool(
        is_divergent_at_end(
            word, lambda a: a != ZERO and is_zero(a.point - y), ZERO.__eq__, lambda: is_zero(y - 1)
        )
    )
