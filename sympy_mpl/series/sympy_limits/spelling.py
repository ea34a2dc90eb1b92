"""One spelling for equal constants in an expansion, so that SymPy sees them cancel."""

from collections.abc import Hashable
from functools import lru_cache

from sympy import Add, Expr, S, Symbol, Tuple, ordered, polylog

from ...constants import reduce_constants
from ...constants.expressions import word_to_one
from ...errors import DivergenceError, TooLargeError, UndecidableError, UnsupportedError
from ...exact.trees import is_finite_form
from ...fibration.engine import words_in
from ...functions.base import Polylogarithm
from ...functions.frames import expanded_expressions, leading_term_searches
from ...functions.goncharov import G
from ...functions.li import Li
from ...functions.signed_words import ZERO, read_word
from ...polys.atoms import multiplied_out
from ..germs import T


def with_reduced_constants(expr: Expr) -> Expr:
    """The expression with each polylogarithm of numbers reduced to the tabulated basis."""
    return expr.xreplace({constant: _reduced(constant) for constant in _constants(expr)})


def spelled_as_written(terms: Expr, x: Symbol) -> Expr:
    """The terms of an expansion in x, with their constants in terms of the user's own.

    The user's constants stand in the expression that is being expanded. SymPy offers no hook to
    rewrite those, least of all its own ``polylog``, so ours give way.
    """
    return (
        _in_terms_of(terms, _users_constants(x, S.Zero))
        if terms.has(Polylogarithm, polylog)
        else terms
    )


def spelled_as_sympy(constant: Expr, x: Symbol) -> Expr:
    """A function free of x, written so that it can cancel in a limit x -> oo.

    That is in the basis of the tables, or in terms of SymPy's ``polylog`` where the limit will hold
    one.
    """
    written, reduced = _users_constants(x, S.Infinity), with_reduced_constants(constant)
    if written == {constant} and constant.is_number and _change_of_basis(frozenset(written)):
        return constant  # the expansions give way to it
    return _in_terms_of(reduced, {f for f in written if isinstance(f, polylog)})


def _in_terms_of(terms: Expr, written: set[Expr]) -> Expr:
    """The terms, with each polylogarithm written in terms of those in `written` if it can be."""
    if not written:
        return terms
    known = {key: factor * f for f in ordered(written) for key, factor in [_notation_free_key(f)]}
    rule = _change_of_basis(frozenset(f for f in written if f.is_number))
    spellings = {}
    for constant in terms.atoms(Polylogarithm, polylog) - written:
        key, factor = _notation_free_key(constant)
        if key in known:
            spellings[constant] = factor * known[key]
        elif rule and constant.is_number and (value := _reduced(constant)).has(*rule):
            spellings[constant] = value.xreplace(rule)
    return terms.xreplace(spellings)


def _users_constants(x: Symbol, point: Expr) -> set[Expr]:
    """The polylogarithms free of x in the expression that SymPy is now expanding.

    The values at the point of SymPy's own ``polylog`` of x are among them.
    """
    whole = Tuple(*expanded_expressions(), *(search.expr for search in leading_term_searches()))
    functions = whole.atoms(Polylogarithm, polylog)
    moving = {f for f in functions if x in f.free_symbols}
    arguments = (Tuple(*f.args).subs(x, point) for f in moving if isinstance(f, polylog))
    values = Tuple(*(polylog(*pair) for pair in arguments if is_finite_form(pair)))
    return (functions - moving) | values.atoms(polylog)


@lru_cache(maxsize=1024)
def _notation_free_key(function: Expr) -> tuple[Hashable, int]:
    """(key, sign) for a polylogarithm, where the key is the same in the notations Li, S, H and G.

    The function is the sign times the G that the key names.
    """
    form = read_word(function)
    if form is None:
        is_classical = isinstance(function, (polylog, Li))
        return function.args if is_classical else function, 1
    is_scaled = bool(form.word) and form.word[-1] != ZERO
    return (is_scaled and word_to_one(form)) or (form.word, form.y), form.factor


def _constants(expr: Expr) -> frozenset[Expr]:
    """The polylogarithms of numbers in the expression."""
    return frozenset(f for f in expr.atoms(Polylogarithm, polylog) if f.is_number)


@lru_cache(maxsize=64)
def _change_of_basis(written: frozenset[Expr]) -> dict[Expr, Expr]:
    """The rule that replaces constants of the tables' basis by the `written` constants."""
    rule: dict[Expr, Expr] = {}
    for constant in ordered(written):
        value = Add(*multiplied_out(_reduced(constant).xreplace(rule), longest_power=1))
        if value == constant:
            rule[constant] = constant
        for term in ordered(Add.make_args(value)):
            factor, basic = term.as_coeff_Mul()
            rest = value - term
            if isinstance(basic, Polylogarithm) and basic not in written and not rest.has(basic):
                solved = {basic: (constant - rest) / factor}
                rule = {old: new.xreplace(solved) for old, new in rule.items()} | solved
                break
    return rule


@lru_cache(maxsize=1024)
def _reduced(constant: Expr) -> Expr:
    """A polylogarithm of numbers in the tabulated basis, or unchanged if that would need a G."""
    try:
        value = reduce_constants(words_in(constant, T).get((), S.Zero), canonical=True)
    except (DivergenceError, TooLargeError, UndecidableError, UnsupportedError):
        return constant
    return constant if value.has(G) else value
