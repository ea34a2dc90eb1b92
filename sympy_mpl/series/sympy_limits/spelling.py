"""One spelling for equal constants in an expansion, so that SymPy sees them cancel."""

from collections.abc import Hashable
from functools import lru_cache

from sympy import Add, Expr, S, Symbol, Tuple, ordered, polylog

from ...constants import reduce_constants
from ...constants.expressions import word_to_one
from ...exact.numbers import is_finite_form
from ...fibration.engine import words_in
from ...functions.base import Polylogarithm
from ...functions.frames import expanded_expressions, leading_term_searches
from ...functions.goncharov import G
from ...functions.li import Li
from ...functions.signed_words import ZERO, read_word
from ...polys.atoms import multiplied_out
from ..germs import T


def with_reduced_constants(expr: Expr) -> Expr:
    """With logarithms written as such, and each other constant in its basis."""
    return expr.xreplace({constant: _reduced(constant) for constant in _constants(expr)})


def spelled_as_written(terms: Expr, x: Symbol) -> Expr:
    """With each constant in terms of those in the expression that is expanded in x, if it can be.

    SymPy offers no hook on those, least of all on its own ``polylog``, so ours give way.
    """
    return _spelled(terms, _written(x, S.Zero)) if terms.has(Polylogarithm, polylog) else terms


def spelled_as_sympy(constant: Expr, x: Symbol) -> Expr:
    """In its basis, or in terms of SymPy's ``polylog`` where the limit x -> oo will hold one."""
    written, reduced = _written(x, S.Infinity), with_reduced_constants(constant)
    if written == {constant} and constant.is_number and _basis_from(frozenset(written)):
        return constant  # the expansions give way to it
    return _spelled(reduced, {f for f in written if isinstance(f, polylog)})


def _spelled(terms: Expr, written: set[Expr]) -> Expr:
    if not written:
        return terms
    twins = {key: factor * f for f in ordered(written) for key, factor in [_identity(f)]}
    rule = _basis_from(frozenset(f for f in written if f.is_number))
    spellings = {}
    for constant in terms.atoms(Polylogarithm, polylog) - written:
        key, factor = _identity(constant)
        if key in twins:
            spellings[constant] = factor * twins[key]
        elif rule and constant.is_number and (value := _reduced(constant)).has(*rule):
            spellings[constant] = value.xreplace(rule)
    return terms.xreplace(spellings)


def _written(x: Symbol, point: Expr) -> set[Expr]:
    """The functions free of x, and the values at the point of SymPy's ``polylog`` of x."""
    whole = Tuple(*expanded_expressions(), *(search.expr for search in leading_term_searches()))
    functions = whole.atoms(Polylogarithm, polylog)
    moving = {f for f in functions if x in f.free_symbols}
    arguments = (Tuple(*f.args).subs(x, point) for f in moving if isinstance(f, polylog))
    values = Tuple(*(polylog(*pair) for pair in arguments if is_finite_form(pair)))
    return (functions - moving) | values.atoms(polylog)


@lru_cache(maxsize=1024)
def _identity(function: Expr) -> tuple[Hashable, int]:
    """What a function shares with itself in other notations, and the sign that it has there."""
    form = read_word(function)
    if form is None:
        is_classical = isinstance(function, (polylog, Li))
        return function.args if is_classical else function, 1
    is_scaled = bool(form.word) and form.word[-1] != ZERO
    return (is_scaled and word_to_one(form)) or (form.word, form.y), form.factor


def _constants(expr: Expr) -> frozenset[Expr]:
    return frozenset(f for f in expr.atoms(Polylogarithm, polylog) if f.is_number)


@lru_cache(maxsize=64)
def _basis_from(written: frozenset[Expr]) -> dict[Expr, Expr]:
    """Constants of the basis, one for each written constant, in terms of the written ones."""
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
    try:
        value = reduce_constants(words_in(constant, T).get((), S.Zero), canonical=True)
    except ValueError:
        return constant
    return constant if value.has(G) else value
