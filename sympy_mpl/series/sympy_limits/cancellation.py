"""Sums that are zero without looking it, which SymPy would take for a leading term.

Where one spelling for the constants does not make such a sum cancel, this check raises an error in
place of a wrong result.
"""

from collections import defaultdict
from contextvars import ContextVar
from functools import lru_cache

import sympy
from sympy import Add, Expr, PoleError, log

from ...exact.sampling import at_sample
from ...exact.zero import is_probably_zero
from ...functions.frames import Search, is_in_gruntz, is_term_itself_wanted, leading_term_searches
from ...polys.atoms import multiplied_out
from ..germs import NEAR

# The check asks for leading terms itself.
_is_checking = ContextVar("is_checking", default=False)


def check_leading_terms(kinds: tuple[type, ...]) -> None:
    """Raise if SymPy's current search for a leading term is about to rely on a hidden zero.

    Only sums that hold a function of one of the classes `kinds` are checked.
    """
    if _is_checking.get() or not (searches := leading_term_searches()):
        return
    # A limit or a series may come out right with a term that is zero.
    is_needed = is_term_itself_wanted()
    token = _is_checking.set(True)
    try:
        for search in searches:
            _check(search, is_needed, kinds)
    except PoleError as error:
        if is_in_gruntz():  # after a PoleError there, SymPy's limit guesses factor by factor
            raise NotImplementedError(str(error)) from None
        raise
    finally:
        _is_checking.reset(token)


@lru_cache(maxsize=256)
def _check(search: Search, is_needed: bool, kinds: tuple[type, ...]) -> None:
    """Check one expression and its parts for a leading term that is a hidden zero.

    The leading term `is_needed` where a sum is divided by, or multiplied by a function of x;
    elsewhere a zero may do no harm.
    """
    expr, x = search.expr, search.x
    if isinstance(expr, kinds) or not any(function.has(x) for function in expr.atoms(*kinds)):
        return
    if expr.is_Add:
        parts = [(term, is_needed) for term in multiplied_out(expr, longest_power=1)]
    elif expr.is_Mul:
        moving = [factor for factor in expr.args if factor.has(x)]
        parts = [(factor, is_needed or len(moving) > 1) for factor in moving]
    elif expr.is_Pow:
        parts = [(expr.base, is_needed or not (expr.exp.is_Integer and expr.exp > 0))]
    else:
        parts = [(expr.args[0], True)] if isinstance(expr, log) else []
    for part, is_part_needed in parts:
        _check(search._replace(expr=part), is_part_needed, kinds)
    if expr.has(sympy.Order):
        return
    if expr.is_Add:
        _check_not_zero_nearby(search)
    if expr.is_Add or expr.is_Function:
        _check_coefficients(search, is_needed)


def _check_not_zero_nearby(search: Search) -> None:
    """Raise PoleError for a sum that vanishes at a sample point near 0.

    SymPy would search without end for its leading term.
    """
    expr, x, logx, cdir = search
    # NEAR is about 1/1000, where an exp(1/x) has hundreds of digits; 25 times as far it has tens.
    size = 25 * NEAR if expr.has(sympy.exp) else NEAR
    near = {x: size * (cdir or (-1 if x.is_negative else 1))}
    if logx is not None:
        scale, symbol = logx.as_coeff_Mul()
        near[symbol] = log(near[x]) / scale
    # A tower of powers is too large to try.
    exponents = [power.exp for power in expr.atoms(sympy.Pow, sympy.exp)]
    if not all(exponent.is_rational_function(x) for exponent in exponents):
        return
    if is_probably_zero(at_sample(expr.rewrite("intractable"), near)):
        raise PoleError("a sum has no leading term: it appears to be zero near the point")


def _check_coefficients(search: Search, is_needed: bool) -> None:
    """Raise PoleError if a coefficient in SymPy's leading term is numerically zero."""
    expr, x, logx, cdir = search
    try:
        lead = expr._eval_as_leading_term(x, logx=logx, cdir=cdir)  # which SymPy does not cache
        if lead == expr and expr.is_Function:  # then SymPy takes the first term of its series
            lead = expr.subs(x, 0)
    except (PoleError, NotImplementedError):
        return  # SymPy will meet the same error, and go another way
    scales = {x, *(() if logx is None else logx.free_symbols)}
    coefficients = defaultdict(list)
    for term in multiplied_out(lead, longest_power=1):
        coefficient, growth = term.as_independent(*scales, as_Add=False)
        coefficients[growth].append(coefficient)
    for growth, parts in coefficients.items():
        coefficient = Add(*parts)
        stays_finite = growth == 1 or growth.as_coeff_exponent(x)[1].is_positive
        if (is_needed or not stays_finite) and _has_zero_factor(coefficient):
            raise PoleError(
                f"the leading coefficient {coefficient} appears to be zero, but SymPy cannot "
                "simplify it; write the constants that cancel in the same way"
            )


def _has_zero_factor(coefficient: Expr) -> bool:
    """Whether a factor of the coefficient, or of its denominator, is numerically zero."""
    bases = (factor.as_base_exp()[0] for factor in sympy.Mul.make_args(coefficient))
    bases = (base.args[0] - 1 if isinstance(base, log) else base for base in bases)
    return any(base.has(Add) and is_probably_zero(base) for base in bases)
