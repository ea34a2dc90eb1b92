"""What SymPy's ``series``, ``nseries`` and ``as_leading_term`` give for the five functions."""

from collections import defaultdict
from typing import Any

import sympy
from sympy import Add, Dummy, Expr, Order, PoleError, Symbol, ceiling, log

from ..errors import UnsupportedError
from ..exact.trees import canonical_sum
from ..exact.zero import is_probably_zero
from ..functions.base import Polylogarithm
from ..functions.frames import leading_term_searches
from ..polys.atoms import multiplied_out
from ..words.series import Series
from .coefficients import MAX_ORDER, series_coefficients
from .germs import LOG_T, T
from .sommerfeld import in_logarithms
from .sympy_limits.gruntz import check_sums
from .sympy_limits.spelling import spelled_as_written


def series_about(function: Polylogarithm, x: Any, x0: Any, n: Any, dir: str) -> Expr | None:
    """The result of ``function.series(x, x0, n, dir)``; None for a call that is left to SymPy."""
    centre = sympy.sympify(x0)
    is_ours = isinstance(x, Symbol) and x in function.free_symbols and not centre.has(x)
    is_ours = is_ours and dir in ("+", "-")
    if not is_ours or n is None or n < 0 or centre in (sympy.zoo, sympy.nan):
        return None
    # SymPy's own method tests each term against the order term, by a limit, several times.
    if centre.is_infinite:
        direction = sympy.sign(centre).simplify()
        position, t = direction / T, direction / x
    else:
        direction = 1 if dir == "+" else -1
        position, t = centre + direction * T, direction * (x - centre)
    series = series_coefficients(function, x, position, int(n))
    terms, error = in_logarithms(series, int(n), log(t)) or _truncated(series, int(n), t, log(t))
    return _with_order(terms, Order(error.subs(T, x), x).subs(x, t))


def taylor_term(function: Polylogarithm, n: Expr, x: Expr) -> Expr | None:
    """The result of ``function.taylor_term(n, x)``; None for a call that is left to SymPy."""
    if not isinstance(x, Symbol):
        t = sympy.Dummy("t")
        in_t = function.subs(x, t)
        if not x.free_symbols or x.free_symbols & in_t.free_symbols:
            raise UnsupportedError(f"{function} is not written as a function of {x}; give a symbol")
        return in_t.taylor_term(n, t).subs(t, x)
    if x not in function.free_symbols or any(i.has(x) for i in function._discrete_arguments()):
        return None
    if not n.is_Integer:
        raise UnsupportedError(f"a Taylor term of {function} needs an integer order, not {n}")
    if n < 0:
        return sympy.S.Zero
    terms = function.series(x, 0, n + 1).removeO()
    # A term such as x**(n + 1/2) does no harm: the first n derivatives exist.
    rest = sympy.Add(*(t for t in sympy.Add.make_args(terms.expand()) if not _is_past(t, x, n)))
    if not rest.is_polynomial(x):
        raise UnsupportedError(
            f"{function} has no Taylor series to order {n} at {x} = 0; its series is {terms} + ..."
        )
    return rest.coeff(x, n) * x**n


def _is_past(term: Expr, x: Symbol, n: Expr) -> bool:
    return bool(term.as_coeff_exponent(x)[1] > n)


def series_at_zero(
    function: Polylogarithm, x: Symbol, n: Any, logx: Expr | None, cdir: Any
) -> Expr:
    """The series about x = 0 with its order term, as SymPy's ``_eval_nseries`` must give it."""
    if x not in function.free_symbols:
        return function
    check_sums()
    (position, t, log_t), order = _local_variable(x, logx, cdir), max(int(ceiling(n)), 0)
    series = series_coefficients(function, x, position, order)
    if logx is not None or leading_term_searches():
        _refuse_imaginary_powers(function, {key: c for key, c in series.items() if key[0] < order})
    terms, error = _truncated(series, order, t, log_t)
    # Where logx is given, the caller counts logarithms as constants.
    rest = Order(error.subs(T, x) if logx is None else x**order, x)
    return _with_order(spelled_as_written(terms, x), rest)


def leading_term(function: Polylogarithm, x: Symbol, logx: Expr | None, cdir: Any) -> Expr:
    """The first term about x = 0 that is not zero, for SymPy's ``_eval_as_leading_term``."""
    check_sums()
    (position, t, log_t), order = _local_variable(x, logx, cdir), 0
    while order <= MAX_ORDER:
        series = series_coefficients(function, x, position, order)
        for power in sorted({p for p, _ in series}):
            lead = {
                (p, k): value
                for (p, k), value in series.items()
                if p == power and not is_probably_zero(sympy.sympify(value))
            }
            if lead:
                _refuse_imaginary_powers(function, lead)
                first = in_logarithms(lead, 1, log_t) if logx is None else None
                terms, _ = first or _truncated(lead, order + 1, t, log_t)
                return _as_product(spelled_as_written(terms, x), logx)
        order = 2 * order or 1
    raise PoleError(f"cannot find the leading term of {function}")


def _refuse_imaginary_powers(function: Polylogarithm, series: Series) -> None:
    """Raise PoleError for a series with a factor x**(i c), as Li of complex order can have.

    SymPy's limit takes exp(I*log(x)) for a positive number, so it must never see one.
    """
    if function._g_form() is None and any(
        factor.has(LOG_T) and factor.has(sympy.I)
        for value in series.values()
        for factor in sympy.sympify(value).atoms(sympy.exp)
    ):
        raise PoleError(f"{function} spirals about this point, as its order is complex")


def _local_variable(x: Symbol, logx: Expr | None, cdir: Any) -> tuple[Expr, Expr, Expr]:
    """(x, T, log(T)) for the small positive variable T, as x tends to 0 along `cdir`.

    x is given in terms of T, and the other two in terms of x.
    """
    direction = sympy.sympify(cdir or (-1 if x.is_negative else 1))
    return direction * T, x / direction, (log(x) if logx is None else logx) - log(direction)


def _truncated(series: Series, order: int, t: Expr, log_t: Expr) -> tuple[Expr, Expr]:
    """The terms below T**order as an expression in `t`, and the size of the rest in T."""
    coefficients, logs = defaultdict(list), 0
    for (p, k), value in series.items():
        if p < order:
            coefficients[p].append(sympy.sympify(value).xreplace({LOG_T: log_t}) * log_t**k)
        else:
            logs = max(logs, k + _degree_in_log(value))
    terms = Add(*(Add(*parts) * t ** sympy.sympify(p) for p, parts in coefficients.items()))
    return terms, T**order * log(T) ** logs


def _as_product(lead: Expr, logx: Expr | None) -> Expr:
    """A leading term that is a sum, with SymPy's dummy for log(x) taken out as a factor.

    SymPy would spend minutes on factorising the sum.
    """
    if logx is None or not (lead.is_Add and logx.has(Dummy) and lead.has(*logx.free_symbols)):
        return lead
    return logx * Add(*(term / logx for term in multiplied_out(lead, longest_power=1)))


def _with_order(terms: Expr, order: Order) -> Expr:
    """terms + order, built without SymPy's slow test of each term against the order term."""
    if terms == 0:
        return order
    constant, rest = terms.as_coeff_add()
    return canonical_sum(constant, [*rest, order])


def _degree_in_log(coefficient: Any) -> int:
    terms = Add.make_args(sympy.sympify(coefficient))
    return max(0, *(int(ceiling(term.as_coeff_exponent(LOG_T)[1])) for term in terms))
