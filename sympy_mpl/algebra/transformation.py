"""Changes of the argument on whole expressions."""

from typing import Any

import sympy
from sympy import Add, Basic, Expr, Mul, Symbol, log

from ..constants import reduce_constants
from ..exact.trees import collect_terms
from ..functions.goncharov import G
from ..functions.harmonic import H
from ..functions.signed_words import (
    ZERO,
    Letter,
    SignedWord,
    WordForm,
    is_harmonic,
    read_word,
    write_word,
)
from ..functions.word_form import log_as_word
from ..inputs.public import public
from ..inputs.traversal import replace_nodes
from ..notation.moebius import transformed_words
from ..words.products import check_extraction
from ..words.shuffle import extract_trailing
from .factors import scaled


@public
def transform_argument(expr: Any, y: Symbol) -> Any:
    """Write functions of a Moebius map of `y`, or of ``y**2``, as functions of `y` and constants.

    `expr` is an expression, or a list or matrix of them. Every ``G``, ``H``, ``S``, classical
    ``Li``, ``polylog`` and ``log`` whose argument is ``(a*y + b)/(c*y + d)``, or the same in
    ``y**2``, is rewritten. Harmonic polylogarithms stay harmonic where the map keeps their letters
    among -1, 0 and 1.

    The result holds for small positive `y`, and up to the first singular point: where the argument
    reaches a letter, 0 or infinity, or a complex argument crosses a cut. A symbolic letter is taken
    not to be 0, nor the argument's value at ``y = 0`` or at infinity; for ``1/y``, nor 1.

    >>> from sympy import symbols
    >>> from sympy_mpl import G, Li, transform_argument
    >>> a, y = symbols("a y")
    >>> transform_argument(Li(2, 1 - y), y)
    -log(y)*log(1 - y) - Li(2, y) + pi**2/6
    >>> transform_argument(G([a], 1 - y), y)
    G([a], 1) + G([1 - a], [-1], y)
    """
    if not isinstance(y, Symbol):
        raise TypeError(f"y must be a Symbol, not {y!r}")
    return replace_nodes(
        expr, lambda node: _transformed(node, y), skip=lambda node: _binds(node, y)
    )


def _binds(node: Basic, y: Symbol) -> bool:
    """Whether y runs over a range here, as in an integral, and so need not be small."""
    return isinstance(node, (sympy.concrete.expr_with_limits.ExprWithLimits, sympy.Subs)) and (
        y in node.variables
    )


def _as_word(node: Basic, y: Symbol) -> WordForm | None:
    """A function or logarithm as a word whose argument holds y if that can be arranged."""
    if isinstance(node, log):
        return log_as_word(node.args[0])
    form = read_word(node)
    if form and form.word and form.notation == "Li" and form.y == 1 and node.has(y):
        # A multiple Li is a G whose argument is its first one.
        first, *others = node.args[1]
        if not any(x.has(y) for x in others):
            return WordForm(form.factor, scaled(form.word, first), first, "H")
    return form


def _transformed(node: Basic, y: Symbol) -> Expr | None:
    """The function in functions of y; None if it is none, or its argument is not supported."""
    form = _as_word(node, y)
    if form is None or form.y == y or y not in form.y.free_symbols:
        return None
    words = transformed_words(form.word, form.y, y)
    if words is None:
        return None
    if isinstance(node, log):
        return Add(*(c * (_logarithm(word[0], y) if word else 1) for word, c in words.items()))
    notation = form.notation if all(map(is_harmonic, words)) else "G"
    if notation != "G":
        # The signs matter only past y = 1, and H has none.
        words = collect_terms((tuple(Letter(a) for a, _ in word), c) for word, c in words.items())
    # The classical formulas for Li and S show their logarithms.
    extract = not isinstance(node, (G, H))
    terms = []
    for (power, word), constant in _split_logs(words, extract).items():
        function = form.factor * write_word((ZERO,) * power, y) * write_word(word, y, notation)
        terms += [Mul(part, function) for part in Add.make_args(reduce_constants(constant))]
    return Add(*terms)


def _logarithm(letter: Letter, y: Symbol) -> Expr:
    """G([letter], y) as a logarithm."""
    return log(y) if letter == ZERO else log(1 - y / letter.point)


def _split_logs(words: dict[SignedWord, Expr], extract: bool) -> dict[tuple[int, SignedWord], Expr]:
    """The coefficient of log(y)**k/k! * G(word, y) for each pair (k, word).

    Without `extract`, the words keep their trailing zeros and k is 0.
    """
    if not extract:
        return {(0, word): constant for word, constant in words.items()}
    for word in words:
        check_extraction(word, ZERO, "the extraction of logarithms")
    return collect_terms(
        ((power, tame), count * constant)
        for word, constant in words.items()
        for power, combination in extract_trailing(word, ZERO).items()
        for tame, count in combination.items()
    )
