"""`to_G`, and the reading of logarithms as words."""

from collections.abc import Iterable
from typing import Any

import sympy
from sympy import Basic, Expr, log

from ..exact.positions import short_form
from ..exact.signs import is_misjudged
from ..exact.zero import is_zero
from ..functions.goncharov import G
from ..functions.signed_words import ZERO, Letter, WordForm, read_word, write_word
from ..functions.word_form import log_one_minus_as_word
from ..inputs.public import public
from ..inputs.traversal import map_expressions, replace_nodes


@public
def to_G(expr: Any) -> Any:
    """Write the five functions, ``polylog`` and every ``log(1 - y/a)`` as ``G``.

    `expr` is an expression, or a list or matrix of them. The result is equal to it everywhere,
    on the cuts too. A logarithm takes the argument of another function in the expression if it
    can. ``log(y)``, numerical logarithms and functions with symbolic indices stay as they are.

    >>> from sympy import log, polylog, symbols
    >>> from sympy_mpl import H, to_G
    >>> a, y = symbols("a y")
    >>> to_G(log(1 - y/a) + polylog(2, y))
    G([a], y) - G([0, 1], y)
    >>> to_G([H([1, -1], y), log(y)])
    [-G([1, -1], y), log(y)]
    """
    return map_expressions(_to_G, expr)


def _to_G(expr: Basic) -> Basic:
    arguments = arguments_in(expr)

    def convert(node: Basic) -> Expr | None:
        form = read_log(node, arguments) if isinstance(node, log) else read_word(node)
        if form is None or isinstance(node, G):
            return None
        return form.factor * write_word(form.word, form.y)

    return replace_nodes(expr, convert)


def arguments_in(expr: Basic) -> list[Expr]:
    """The symbolic arguments of the polylogarithms in `expr`, in a fixed order."""
    forms = map(read_word, expr.atoms(sympy.Function))
    arguments = {form.y for form in forms if form and not form.y.is_number}
    return sorted(arguments, key=sympy.default_sort_key)


def split_ratio(ratio: Expr) -> tuple[Expr, Expr]:
    """The pair (y, a) with ratio = y/a, where a takes the denominator and the numerical factor."""
    top, bottom = sympy.factor_terms(ratio).as_numer_denom()
    number, y = top.as_independent(*top.free_symbols, as_Add=False)
    if y.is_Add and y.as_coeff_Add()[0].is_negative:
        number, y = -number, -y
    return y, short_form(bottom / number)


def letter_of_log(argument: Expr, y: Expr) -> Letter | None:
    """The letter a with log(argument) = G([a], y), or None.

    The letter must be free of the symbols of y; where y is a number, it must be 0, 1 or -1.
    """
    if is_zero(argument - y):
        return ZERO
    if y.is_number:
        points = (sympy.S.One, sympy.S.NegativeOne)
        return next((Letter(a) for a in points if is_zero(1 - y / a - argument)), None)
    if is_zero(1 - argument) or not y.free_symbols <= argument.free_symbols:
        return None
    point = short_form(y / (1 - argument))
    if point.free_symbols & y.free_symbols:
        point = sympy.cancel(point)
    return None if point.free_symbols & y.free_symbols else Letter(point)


def read_log(logarithm: log, arguments: Iterable[Expr] = ()) -> WordForm | None:
    """log(1 - y/a) as a word, with y among `arguments` if possible; None for another logarithm."""
    argument = logarithm.args[0]
    if argument.is_number or len(logarithm.args) > 1:
        return None
    ratio = subtracted_from_one(argument)
    if ratio is None:
        return None
    for y in arguments:
        letter = letter_of_log(argument, y)
        if letter is not None and letter != ZERO:
            return log_one_minus_as_word(y, letter.point)
    return log_one_minus_as_word(*split_ratio(ratio))


def subtracted_from_one(argument: Expr) -> Expr | None:
    """The t of an argument that is written 1 - t or (a - y)/a, or else None."""
    if argument.is_Mul and sum(factor.is_Add for factor in argument.args) == 1:
        argument = sympy.expand_mul(argument, deep=False)
    constant, rest = argument.as_coeff_Add()
    return -rest if (constant - 1).is_zero and rest != 0 else None


def split_logarithm(logarithm: Expr, factor: bool = False) -> Expr:
    """SymPy's ``expand_log``, unless that would rest on the two-digit sign of a number."""
    if any(map(is_misjudged, logarithm.args)):
        return logarithm
    return sympy.expand_log(logarithm, factor=factor)
