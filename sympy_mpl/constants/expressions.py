"""The constants of a whole expression in the basis of the tables."""

from collections.abc import Callable
from functools import cache, lru_cache

import sympy
from sympy import Add, Basic, Expr, log

from ..exact.positions import is_on_path, short_form
from ..exact.trees import rebuilt
from ..functions.sides import (
    ABOVE,
    letter_on_side,
    side_of,
)
from ..functions.signed_words import (
    ZERO,
    Letter,
    SignedWord,
    WordForm,
    diverges_at_end,
    principal_log,
    read_word,
)
from ..words.shuffle import extract_trailing
from .basis import GENERATORS, generator_value
from .cyclotomic import cross_ratio, find_chart
from .double_zeta import double_zeta_value
from .logarithms import independent_logarithms, logarithm
from .multiplying import POLYLOGARITHM_CLASSES, constants_multiplied_out
from .values import convergent_constant, grows_in_basis
from .zeta_table import TABLE_WEIGHTS


def reduce_constants(expr: Basic, canonical: bool = False) -> Basic:
    """Write the constants in the basis of the tables, and multiply them out so that they cancel.

    Other polylogarithms of numbers, and logarithms of algebraic numbers, are rewritten by their
    functional equations where fewer of them remain, or always if `canonical` is set.
    """
    expr = _substituted(expr, _in_the_basis)
    functions = _constants(expr, *POLYLOGARITHM_CLASSES)
    values = {f: v for f in functions if (v := _by_functional_equations(f)) is not None}
    expr = _rewritten(expr, values, POLYLOGARITHM_CLASSES, canonical)
    return _rewritten(expr, independent_logarithms(_constants(expr, log)), (log,), canonical)


def _constants(expr: Basic, *kinds: type) -> frozenset[Expr]:
    """The functions of numbers, of these classes, in an expression."""
    return frozenset(f for f in expr.atoms(*kinds) if f.is_number)


def _rewritten(
    expr: Basic, values: dict[Expr, Expr], kinds: tuple[type, ...], always: bool
) -> Basic:
    """The expression with its constants replaced by `values`, if that leaves fewer, or if `always`.

    Only functions of the classes `kinds` are counted.
    """
    if all(function == value for function, value in values.items()):
        return expr
    images = [_constants(value, *kinds) for value in values.values()]
    if not always and all(images) and len(frozenset().union(*images)) == sum(map(len, images)):
        return expr  # nothing can cancel
    new = _substituted(expr, values.get)
    return new if always or len(_constants(new, *kinds)) < len(_constants(expr, *kinds)) else expr


def _substituted(expr: Basic, rule: Callable[[Basic], Expr | None]) -> Basic:
    """Replace each function for which `rule` has a value, and multiply out if there is one."""

    @cache
    def visit(node: Basic) -> Basic:
        if not node.args or (isinstance(node, (sympy.re, sympy.im)) and node in _generators()):
            return node
        inner = rebuilt(node, visit)
        value = rule(inner) if inner.is_Function else None
        return inner if value is None or value == inner else value

    new = visit(expr)
    return expr if new is expr else constants_multiplied_out(new)


@cache
def _generators() -> frozenset[Expr]:
    return frozenset(map(generator_value, GENERATORS))


def eta_as_zeta(eta: Expr) -> Expr | None:
    """Dirichlet's eta of an integer in terms of zeta, or None. SymPy's polylog(n, -1) gives it."""
    return eta.rewrite(sympy.zeta) if len(eta.args) == 1 and eta.args[0].is_Integer else None


@lru_cache(maxsize=1 << 14)
def _in_the_basis(function: Expr) -> Expr | None:
    """A function of numbers in the basis of the tables; None if no table or formula has it."""
    if isinstance(function, sympy.dirichlet_eta):
        return eta_as_zeta(function)
    if isinstance(function, log):
        z = function.args[0]
        if (square := z**2).is_Rational and square > 0:
            return logarithm(z) if (square.p * square.q).bit_count() == 1 else None
        ratio = cross_ratio(z)
        return logarithm(ratio) if ratio not in (None, 0) and find_chart([ratio], 1) else None
    form = read_word(function)
    if form is None:
        return None
    word = word_to_one(form)
    chart = None if word is None else find_chart((a.point for a in word), len(word))
    if word is None or chart is None:
        return _beyond_the_tables(form)
    return None if grows_in_basis(word, chart) else _value(form, word)


def _beyond_the_tables(form: WordForm) -> Expr | None:
    """A zeta value in any notation, by a formula that holds at every weight; or None."""
    factor, word, y, _ = form
    if y not in (1, -1) or not word or not all(a.point in (-1, 0, 1) for a in word):
        return None
    if word[-1] == ZERO or diverges_at_end(word, y) or len({a for a in word if a.point == y}) > 1:
        return None
    value = double_zeta_value(tuple(int(a.point * y) for a in word))
    return None if value is None else factor * value


@lru_cache(maxsize=1 << 14)
def _by_functional_equations(function: Expr) -> Expr | None:
    """A polylogarithm of numbers in its simplest notation; None if it has no finite value."""
    form = read_word(function)
    word = None if form is None else word_to_one(form)
    return None if form is None or word is None else _value(form, word)


def word_to_one(form: WordForm) -> SignedWord | None:
    """A function's letters scaled for the path from 0 to 1, if they are exact numbers; or None.

    None also for a divergent value, and above the weights of all tables, where rewriting costs much
    and gains nothing.
    """
    _, word, y, _ = form
    if any(a != ZERO and a.point.free_symbols != y.free_symbols for a in word):
        return None
    if not 0 < len(word) <= max(TABLE_WEIGHTS.values()) or y.is_zero or diverges_at_end(word, y):
        return None
    letters: list[Letter] = []
    for a in word:
        if y.has(sympy.Float) or a.point.has(sympy.Float):
            return None
        point = short_form(a.point / y)
        if not point.is_number or not point.is_finite:
            return None
        side = side_of(a, y) if a.sign and is_on_path(point) else ABOVE
        letter = letter_on_side(point, side)
        if side not in (1, -1) or (letters and letters[-1] == letter_on_side(point, -side)):
            return None
        letters.append(letter)
    return tuple(letters)


def _value(form: WordForm, word: SignedWord) -> Expr:
    """The value of a polylogarithm of numbers, given its letters divided by its argument as `word`.

    Trailing zeros become logarithms of the argument.
    """
    log_y = principal_log(form.y) if word[-1] == ZERO else sympy.S.Zero
    if word[-1] == ZERO and isinstance(log_y, log):
        log_y = _in_the_basis(log_y) or log_y
    return form.factor * Add(
        *(
            count * log_y**power / sympy.factorial(power) * _convergent_value(part)
            for power, parts in extract_trailing(word, ZERO).items()
            if power == 0 or form.y != 1
            for part, count in parts.items()
        )
    )


def _convergent_value(word: SignedWord) -> Expr:
    return convergent_constant(word, canonical=True) if word else sympy.S.One
