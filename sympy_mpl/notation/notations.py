"""Each of the five functions in the other notations. None means that it has no such form."""

from collections.abc import Callable
from functools import partial

import sympy
from sympy import Add, And, Expr, Integral, Mul, Piecewise, Sum, polylog

from ..functions.base import Polylogarithm
from ..functions.goncharov import G
from ..functions.harmonic import H
from ..functions.li import Li
from ..functions.nielsen import S
from ..functions.sides import known_side
from ..functions.signed_words import (
    ZERO,
    SignedWord,
    is_harmonic,
    read_word,
    sum_arguments,
    write_word,
)
from ..functions.zeta import zeta
from ..words.notation import harmonic_sign, trailing_run
from ..words.products import check_extraction
from ..words.shuffle import extract_trailing
from .classical_forms import as_classical, in_units, logarithm_power
from .definitions import as_integral, nested_sum

# G(word, y) in some notation, for a word that does not end in zero.
Writer = Callable[[SignedWord, Expr], Expr | None]


def rewritten(function: Polylogarithm, rule: object) -> Expr | None:
    """The result of ``function.rewrite(rule)``; None for a rule that does not apply.

    Rules are told apart by identity, as SymPy's own S, Li and zeta have the same names as ours.
    """
    rewriter = _REWRITERS.get(rule) if isinstance(rule, type) else None
    return rewriter(function) if rewriter else None


def _as_G(function: Polylogarithm) -> Expr | None:
    form = None if isinstance(function, G) else read_word(function)
    return form and form.factor * write_word(form.word, form.y)


def _without_trailing_zeros(target: type, write: Writer, function: Polylogarithm) -> Expr | None:
    """The function in the notation `target`, with its trailing zeros as powers of log(y).

    `write` gives each word that is left in that notation.
    """
    if isinstance(function, target):
        return None
    form = read_word(function)
    if form is None:
        return _with_symbolic_indices(target, function)
    factor, word, y, _ = form
    if target is H and is_harmonic(word) and (whole := _as_H(word, y)) is not None:
        return factor * whole
    check_extraction(word, ZERO, "the removal of trailing zeros")
    terms = []
    for power, words in extract_trailing(word, ZERO).items():
        logarithm = logarithm_power(y, power) if power else sympy.S.One
        # At y = 1 a vanishing logarithm may stand beside a divergent word.
        for rest, count in words.items() if logarithm != 0 else ():
            value = write(rest, y) if rest else sympy.S.One
            if value is None or logarithm is None:
                return None
            terms.append(factor * count * logarithm * value)
    return Add(*terms)


def _with_symbolic_indices(target: type, function: Polylogarithm) -> Expr | None:
    """A function with symbolic indices as the class `target`, where that holds for all of them."""
    one = sympy.S.One
    if isinstance(function, (Li, zeta)):
        m, x = function._as_lists()
    elif isinstance(function, S) and function.args[1].is_Integer:
        n, p, y = function.args
        m, x = (n + 1, *[one] * (p - 1)), (y, *[one] * (p - 1))
    elif isinstance(function, H) and all(index.is_positive for index in function.args[0]):
        m, y = function.args
        x = (y, *[one] * (len(m) - 1))
    else:
        return None
    if target is Li:
        return Li(m, x, evaluate=False) if len(m) > 1 else Li(m[0], x[0], evaluate=False)
    if any(point != 1 for point in x[1:]):
        return None
    if target is S and all(index == 1 for index in m[1:]) and (m[0] - 1).is_positive:
        return S(m[0] - 1, len(m), x[0], evaluate=False)
    return H(m, x[0], evaluate=False) if target is H else None


def _has_default_sides(word: SignedWord, y: Expr) -> bool:
    """Whether each letter lies as it would without a sign, since only G can hold signs."""
    return all(known_side(letter, y) == 1 for letter in word)


def _as_Li(word: SignedWord, y: Expr) -> Expr | None:
    if not _has_default_sides(word, y):
        return None
    m, x = sum_arguments(word, y)
    arguments = (m, x) if len(m) > 1 else (m[0], x[0])
    return (-1) ** len(m) * Li(*arguments, evaluate=False)


def _as_H(word: SignedWord, y: Expr) -> Expr | None:
    if not _has_default_sides(word, y):
        return None
    if not is_harmonic(word):
        word, y = in_units(word, y)
    if not is_harmonic(word):
        return None
    indices = [letter.point.p for letter in word]
    return harmonic_sign(indices) * H(indices, y, evaluate=False)


def _as_S(word: SignedWord, y: Expr) -> Expr | None:
    if not _has_default_sides(word, y):
        return None
    word, x = in_units(word, y)
    p = trailing_run(word, word[-1])
    if set(word[:-p]) - {ZERO}:
        return None
    return (-1) ** p * S(len(word) - p, p, x, evaluate=False)


def _as_polylog(function: Polylogarithm) -> Expr | None:
    if isinstance(function, Li):
        m, x = function._as_lists()
        if len(m) == 1 and not m[0].is_Integer:
            return polylog(m[0], x[0])
    return _without_trailing_zeros(polylog, as_classical, function)


def _as_sum(function: Polylogarithm) -> Expr | None:
    """A Piecewise of SymPy's Sum where that converges, and of the function itself elsewhere."""
    nested = (
        function
        if isinstance(function, (Li, zeta))
        else _without_trailing_zeros(Li, _as_Li, function)
    )
    if nested is None:
        return None
    sums = {part: nested_sum(*part._as_lists()) for part in _nested_sums_in(nested)}
    region = And(*(condition for _, condition in sums.values()))
    value = nested.xreplace({part: series for part, (series, _) in sums.items()})
    return Piecewise((value, region), (function, True))


def _nested_sums_in(expr: Expr) -> list[Expr]:
    """The factors that are nested sums, in a sum of products."""
    factors = (factor for term in Add.make_args(expr) for factor in Mul.make_args(term))
    return [factor for factor in factors if isinstance(factor, (Li, zeta))]


# The results are held unevaluated, or H([2], x) would turn straight back into Li(2, x).
_REWRITERS: dict[type, Callable[[Polylogarithm], Expr | None]] = {
    G: _as_G,
    Li: partial(_without_trailing_zeros, Li, _as_Li),
    H: partial(_without_trailing_zeros, H, _as_H),
    S: partial(_without_trailing_zeros, S, _as_S),
    polylog: _as_polylog,
    Sum: _as_sum,
    Integral: as_integral,
}
