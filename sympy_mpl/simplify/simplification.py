"""`polylog_simplify`: the walk through an expression, and the choice of the shortest form."""

from collections.abc import Callable, Iterator, Mapping
from functools import cache, lru_cache, partial
from math import inf
from numbers import Real
from typing import Any

import sympy
from sympy import Basic, Expr, Symbol, count_ops

from ..constants import reduce_constants
from ..errors import TooLargeError, UndecidableError
from ..exact.signs import sign_of_part
from ..exact.trees import is_finite_form, rebuilt
from ..functions.base import Polylogarithm
from ..functions.li import Li
from ..inputs.checking import as_point, prepared
from ..inputs.public import public
from ..inputs.traversal import map_expressions
from ..notation.classical_forms import near_point
from .fitted_constants import with_fitted_constants
from .real_terms import in_real_terms
from .regions import SymbolValues
from .relations import equal_forms
from .spelling import POLYLOGARITHMS, Spelling, count_polylogarithms, written_length
from .verification import verified

# The limits are chosen, not derived, and are in units of `written_length`.
# Up to the first, a result may also win by its text. Past the second, SymPy's count of operations
# would take seconds, and the written length decides.
_SHORT, _VERY_LONG = 40, 20_000
# A result that is this many times shorter, or longer, needs no count either.
_CLEAR_FACTOR = 4
# Up to this length, a classical form that is too long is followed by a search for any other.
_MAX_RETRIED = 1000
# A classical form with this many terms is simplified further, in a fraction of a second.
_MAX_POLISHED = 25


@public
def polylog_simplify(expr: Any, at: Mapping[Symbol, Any] | None = None, ratio: Any = 1) -> Any:
    """Simplify an expression in logarithms and polylogarithms, or a list or matrix of them.

    This brings all notations to one, and uses the shuffle and stuffle products, functional
    equations and the reduction of constants. The result is collected by function, and is at most
    `ratio` times as long as `expr`. Of equally long forms, it prefers ``log`` and classical ``Li``.
    A `ratio` above 1 is spent on fewer polylogarithms: ``ratio=oo`` gives the fewest that are
    found, whatever logarithms that takes.

    It equals `expr` wherever the assumptions on the symbols allow, on the cuts too. With `at`, a
    number for each symbol in the functions, it need only do so in the region around that point,
    and more functional equations apply. Each result is compared with `expr` numerically; should
    they differ, `expr` is returned with a ``RuntimeWarning``.

    Conjugate pairs of functions of real symbols are written with ``log``, ``atan``, ``re`` and
    ``im``. A constant that loses all its polylogarithms may become up to four times as long.

    The products, and the functional equations in the region where they are derived, are proofs.
    Other steps are numerical evidence only: an equation is tested to 24 digits in each other
    region; the constant in an equation between classical ``Li`` may be a fraction fitted to 22
    digits; a sum of constants is 0 if 200 digits cancel; and a constant is fitted to a basis by an
    integer relation, which must hold on 200 digits that the search has not seen.

    One function alone, with `at`, is written in ``log``, classical ``Li`` and ``Li([2, 2], ...)``
    however long that is, if its weight is 4 at most.

    >>> from sympy import Rational, log, symbols
    >>> from sympy_mpl import G, Li, polylog_simplify
    >>> x = symbols("x")
    >>> polylog_simplify(G([0, 1], x) + Li(2, x))
    0
    >>> polylog_simplify(Li(2, x) + Li(2, 1 - x) + log(x)*log(1 - x))
    pi**2/6
    >>> polylog_simplify(Li(2, -x) + Li(2, -1/x), at={x: 2})
    -log(x)**2/2 - pi**2/6
    >>> polylog_simplify(G([1, 0], x), at={x: Rational(1, 3)})
    log(x)*log(1 - x) + Li(2, x)
    """
    point = as_point({} if at is None else at, ())
    _check_signs(point)
    ratio = _as_ratio(ratio)

    def rule(part: Basic) -> Basic:
        classical = None if at is None else _in_classical_form(part, point)
        if classical is None:
            fitted = with_fitted_constants(part, ratio)
            simple = _simplified(fitted, point, ratio)
            if simple != fitted:  # the equations may have left new constants
                simple = with_fitted_constants(simple, ratio if ratio == inf else 1)
            return _real_form(simple, part)
        return verified(classical, part, point, lambda node: node)

    return map_expressions(rule, expr)


def _as_ratio(ratio: Any) -> float:
    is_number = isinstance(ratio, Real) or (isinstance(ratio, Expr) and ratio.is_comparable)
    if not (is_number and float(ratio) > 0):
        raise ValueError(f"ratio must be a positive number or oo, not {ratio!r}")
    return float(ratio)


def _check_signs(at: SymbolValues) -> None:
    """Refuse a point that gives a positive symbol a negative value, or the other way round."""
    for symbol, value in at.items():
        side = sign_of_part(value, False)
        if (symbol.is_nonnegative and side < 0) or (symbol.is_nonpositive and side > 0):
            raise ValueError(f"`at` must fit the assumptions on {symbol}, which {value} does not")


def _simplified(expr: Basic, at: SymbolValues, ratio: float = 1) -> Basic:
    """The expression with each polynomial in polylogarithms in it replaced by a shorter form."""

    @cache
    def visit(node: Basic) -> Basic:
        if not node.has(*POLYLOGARITHMS, sympy.dirichlet_eta):
            return node
        if isinstance(node, Expr) and not node.is_Matrix and node.is_commutative:
            if node.is_Add and (order := node.getO()) is not None:
                return visit(node.removeO()) + order
            try:
                shorter = _shorter_form(node, at, inside, ratio)
            except (TooLargeError, UndecidableError):  # its parts may still simplify
                shorter = None
            if shorter is not None:
                return verified(shorter, node, at, inside)
            if node.is_Add:
                return rebuilt(node, lambda term: visit(term) if _is_nested(term) else term)
        return node if isinstance(node, POLYLOGARITHMS) else inside(node)

    def inside(node: Basic) -> Basic:
        if bound := at.keys() & getattr(node, "bound_symbols", ()):
            free = {x: value for x, value in at.items() if x not in bound}
            return rebuilt(node, lambda part: _simplified(part, free, ratio))
        return rebuilt(node, visit)

    return visit(expr)


def _real_form(expr: Basic, given: Basic) -> Basic:
    """The expression with conjugate pairs in real terms, if that is no longer than `given`."""
    if not expr.has(sympy.I) or isinstance(expr, POLYLOGARITHMS):
        return expr
    if not (expr.is_Add or expr.is_Mul) or not expr.is_commutative or expr.has(sympy.Order):
        return rebuilt(expr, lambda part: _real_form(part, part))
    try:
        real = in_real_terms(expr)
    except (TooLargeError, UndecidableError):
        return expr
    if real == expr or not _is_no_longer(real, given):
        return expr
    return verified(real, expr, {}, lambda node: node)


def _is_nested(term: Basic) -> bool:
    """Whether a polylogarithm stands inside one of the term's factors, as in exp(Li(2, x))."""
    bases = (factor.as_base_exp()[0] for factor in sympy.Mul.make_args(term))
    return any(not isinstance(base, POLYLOGARITHMS) and base.has(*POLYLOGARITHMS) for base in bases)


def _shorter_form(
    expr: Expr, at: SymbolValues, inside: Callable[[Expr], Expr], ratio: float
) -> Expr | None:
    """The best equal form found that is short enough for the `ratio`, or None.

    `inside` simplifies the arguments of the factors that are no polylogarithms.
    """
    if not is_finite_form(expr) or expr.has(sympy.Order):
        return None
    fits = partial(_is_short_enough, expr=expr, ratio=ratio)
    searches = [_written_forms(expr, Spelling(expr, inside), at, fewest=ratio > 1)]
    if fits(best := next(searches[0])):
        return best
    if _SHORT < written_length(expr) <= _MAX_RETRIED:
        searches.append(_written_forms(expr, Spelling(expr, inside, prefers_classical=False), at))
    found = (next(filter(fits, forms), None) for forms in searches)
    forms = (form for form in found if form is not None)
    if ratio > 1:
        return min(forms, key=_count_polylogarithms, default=None)
    return min(forms, key=partial(_added_operations, expr=expr), default=None)


def _written_forms(
    expr: Expr, spelling: Spelling, at: SymbolValues, fewest: bool = False
) -> Iterator[Expr]:
    """Expressions that are equal to `expr`, the best first."""
    for form in reversed(equal_forms(spelling.read(expr), spelling, at, fewest)):
        yield spelling.write(with_logarithms := spelling.with_logarithms(form))
        if form != with_logarithms:
            yield spelling.write(form)


def _is_short_enough(result: Expr, expr: Expr, ratio: float) -> bool:
    """Whether `result` is at most `ratio` times as long as `expr`.

    It may be longer than `expr` only if it has fewer polylogarithms.
    """
    if ratio >= 1 and _is_no_longer(result, expr):
        return True
    if ratio == 1 or (ratio > 1 and _count_polylogarithms(result) >= _count_polylogarithms(expr)):
        return False
    return ratio == inf or count_ops(result) <= ratio * count_ops(expr)


def _count_polylogarithms(expr: Expr) -> int:
    return count_polylogarithms(expr.atoms(*POLYLOGARITHMS))


def _is_no_longer(result: Expr, expr: Expr) -> bool:
    """Whether `result` is at most as long as `expr`, by the measure that the manual gives."""
    new, old = written_length(result), written_length(expr)
    is_clear = _CLEAR_FACTOR * new < old or new > _CLEAR_FACTOR * max(old, _SHORT)
    if result == expr or is_clear or old > _VERY_LONG:
        return new <= old
    # The count passes over the letters of a G, and would never let a short one become Li.
    is_shorter_text = new <= old <= _SHORT and len(str(result)) <= len(str(expr))
    return is_shorter_text or _added_operations(result, expr) <= 0


def _added_operations(result: Expr, expr: Expr) -> int:
    """How much higher SymPy's count of operations is for `result`, leading minus signs aside."""
    new, old = (set(sympy.Add.make_args(side)) for side in (result, expr))
    return sum(map(_operations_of_term, new - old)) - sum(map(_operations_of_term, old - new))


@lru_cache(maxsize=4096, typed=True)
def _operations_of_term(term: Expr) -> int:
    """SymPy's count for one term of a sum, with one operation for its plus or minus sign."""
    return 1 + count_ops(-term if term.as_coeff_Mul()[0].is_negative else term)


def _in_classical_form(expr: Basic, at: SymbolValues) -> Expr | None:
    """A multiple of one function, written in log, classical Li and Li([2, 2], ...) near `at`.

    None if `expr` is anything else, is already classical, or has no such form.
    """
    if not isinstance(expr, Expr) or expr.is_Matrix:
        return None
    functions = [f for f in sympy.Mul.make_args(expr) if f.has(*POLYLOGARITHMS)]
    if len(functions) != 1 or not isinstance(functions[0], Polylogarithm) or _is_classical(expr):
        return None
    classical = near_point(prepared(functions[0]), at)
    if any(f.is_number for f in classical.atoms(*POLYLOGARITHMS)):
        classical = reduce_constants(classical)
    spelling = Spelling(classical, lambda node: node)
    classical = spelling.write(spelling.atoms.read(classical))
    if len(sympy.Add.make_args(classical)) <= _MAX_POLISHED:
        polished = _simplified(classical, at)
        classical = polished if _is_classical(polished) else classical
    return expr.xreplace({functions[0]: classical}) if _is_classical(classical) else None


def _is_classical(expr: Basic) -> bool:
    """Whether its only polylogarithms are classical Li and Li([2, 2], ...)."""
    functions = expr.atoms(Polylogarithm)
    return all(isinstance(f, Li) and (f.args[0].is_Atom or f.args[0] == (2, 2)) for f in functions)
