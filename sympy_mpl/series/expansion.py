"""Series, leading terms and limits of the five functions."""

from collections import defaultdict
from functools import cache, cmp_to_key, lru_cache
from typing import Any

import sympy
from sympy import (
    Add,
    Basic,
    Dummy,
    Expr,
    Function,
    Lambda,
    Order,
    PoleError,
    Symbol,
    ceiling,
    log,
)

from ..exact.zero import is_probably_zero
from ..functions.base import Polylogarithm
from ..functions.derivative import identified
from ..functions.frames import leading_term_searches
from ..functions.parts import expandable_parts
from ..functions.signed_words import ZERO, Letter, diverges_at_end, read_word
from ..polys.atoms import multiplied_out
from ..words.series import Power, Series, expand_word
from .classical import classical_series
from .germs import LOG_T, T, germ, total
from .limiting import ConstantTerms
from .sommerfeld import in_logarithms
from .sympy_limits.cancellation import check_leading_terms
from .sympy_limits.spelling import spelled_as_sympy, spelled_as_written, with_reduced_constants

MAX_ORDER = 4096


def series_about(function: Polylogarithm, x: Any, x0: Any, n: Any, dir: str) -> Expr | None:
    """``function.series``; None for a call that is left to SymPy."""
    centre = sympy.sympify(x0)
    is_plain = isinstance(x, Symbol) and x in function.free_symbols and not centre.has(x)
    is_plain = is_plain and dir in ("+", "-")
    if not is_plain or n is None or n < 0 or centre in (sympy.zoo, sympy.nan):
        return None
    # SymPy's own method tests each term against the order term, by a limit, several times.
    if centre.is_infinite:
        direction = sympy.sign(centre).simplify()
        position, t = direction / T, direction / x
    else:
        direction = 1 if dir == "+" else -1
        position, t = centre + direction * T, direction * (x - centre)
    series = _series(function, x, position, int(n))
    terms, error = in_logarithms(series, int(n), log(t)) or _truncated(series, int(n), t, log(t))
    return _with_order(terms, Order(error.subs(T, x), x).subs(x, t))


def series_at_zero(
    function: Polylogarithm, x: Symbol, n: Any, logx: Expr | None, cdir: Any
) -> Expr:
    if x not in function.free_symbols:
        return function
    check_sums()
    (position, t, log_t), order = _frame(x, logx, cdir), max(int(ceiling(n)), 0)
    series = _series(function, x, position, order)
    if logx is not None or leading_term_searches():
        _refuse_spirals(function, {key: c for key, c in series.items() if key[0] < order})
    terms, error = _truncated(series, order, t, log_t)
    # Where logx is given, the caller counts logarithms as constants.
    rest = Order(error.subs(T, x) if logx is None else x**order, x)
    return _with_order(spelled_as_written(terms, x), rest)


def leading_term(function: Polylogarithm, x: Symbol, logx: Expr | None, cdir: Any) -> Expr:
    check_sums()
    (position, t, log_t), order = _frame(x, logx, cdir), 0
    while order <= MAX_ORDER:
        series = _series(function, x, position, order)
        for power in sorted({p for p, _ in series}):
            lead = {
                (p, k): value
                for (p, k), value in series.items()
                if p == power and not is_probably_zero(sympy.sympify(value))
            }
            if lead:
                _refuse_spirals(function, lead)
                first = in_logarithms(lead, 1, log_t) if logx is None else None
                terms, _ = first or _truncated(lead, order + 1, t, log_t)
                return _as_product(spelled_as_written(terms, x), logx)
        order = 2 * order or 1
    raise PoleError(f"cannot find the leading term of {function}")


def _refuse_spirals(function: Polylogarithm, series: Series) -> None:
    """SymPy's limit takes exp(I*log(x)) for a positive number, so it must never see one."""
    if function._g_form() is None and any(
        factor.has(LOG_T) and factor.has(sympy.I)
        for value in series.values()
        for factor in sympy.sympify(value).atoms(sympy.exp)
    ):
        raise PoleError(f"{function} spirals about this point, as its order is complex")


def check_sums() -> None:
    check_leading_terms((Polylogarithm, _Opaque))


def tractable(function: Polylogarithm, x: Symbol | None) -> Expr | None:
    moving = {point for point in function._scalars() if x is not None and point.has(x)}
    if not moving:
        return None if x is None else spelled_as_sympy(function, x)
    if len(moving) > 1:
        # The points will be hidden behind x, so none may vary faster than a power of it.
        for point in moving:
            _Opaque.explained(germ, point.subs(x, 1 / T))
    inner, z = moving.pop() if len(moving) == 1 else x, Dummy("z")
    return _Opaque(
        Lambda(z, function._with_points(lambda point: point.xreplace({inner: z}), evaluate=False)),
        inner,
    )


class _Opaque(Function):
    """One of the five functions as a function of one argument, as Gruntz's algorithm needs.

    It raises NotImplementedError in place of the errors after which SymPy's limit would put in
    the limits of the arguments, whatever side of a cut they come from.
    """

    is_commutative = True

    @staticmethod
    def explained(method: Any, *args: Any, **options: Any) -> Any:
        try:
            return method(*args, **options)
        except (PoleError, ValueError) as error:
            raise NotImplementedError(str(error)) from None

    def _eval_rewrite_as_intractable(self, function: Lambda, inner: Expr, **hints: Any) -> Expr:
        return function(inner)

    def as_real_imag(self, deep: bool = True, **hints: Any) -> tuple[Expr, Expr]:
        return expandable_parts(self)

    def _eval_subs(self, old: Expr, new: Expr) -> Expr | None:
        # SymPy expands im(f) or sin(f) about f at 0, which may be on the other side of a cut.
        if new != 0 or not (old.is_Symbol and old.is_positive and self.has(old)):
            return None
        function, inner = self.args
        held = function.expr._with_points(
            lambda point: point.xreplace({function.variables[0]: inner}), evaluate=False
        )
        series = self.explained(_series, held, old, T, 0)
        is_finite = all(key == (0, 0) and not sympy.S(c).has(LOG_T) for key, c in series.items())
        check_sums()
        return _for_gruntz(sympy.S(series.get((0, 0), 0)), old) if is_finite else sympy.zoo

    def _eval_nseries(self, x: Symbol, n: Any, logx: Expr | None, cdir: Any = 0) -> Expr:
        function, inner = self.args
        found = self.explained(function(inner).nseries, x, n=n, logx=logx, cdir=cdir)
        return _for_gruntz(found, x)

    def _eval_as_leading_term(self, x: Symbol, logx: Expr | None, cdir: Any) -> Expr:
        function, inner = self.args
        found = self.explained(function(inner).as_leading_term, x, logx=logx, cdir=cdir)
        return _for_gruntz(found, x)


def _for_gruntz(terms: Expr, x: Symbol) -> Expr:
    return spelled_as_written(with_reduced_constants(terms), x)


def _frame(x: Symbol, logx: Expr | None, cdir: Any) -> tuple[Expr, Expr, Expr]:
    """x in terms of T, and T and log(T) in terms of x, as SymPy expects them."""
    direction = sympy.sympify(cdir or (-1 if x.is_negative else 1))
    return direction * T, x / direction, (log(x) if logx is None else logx) - log(direction)


def _truncated(series: Series, order: int, t: Expr, log_t: Expr) -> tuple[Expr, Expr]:
    """The sum of the terms below the order, written in t, and the size of the rest, in T."""
    coefficients, logs = defaultdict(list), 0
    for (p, k), value in series.items():
        if p < order:
            coefficients[p].append(sympy.sympify(value).xreplace({LOG_T: log_t}) * log_t**k)
        else:
            logs = max(logs, k + _degree_in_log(value))
    terms = Add(*(Add(*parts) * t ** sympy.sympify(p) for p, parts in coefficients.items()))
    return terms, T**order * log(T) ** logs


def _as_product(lead: Expr, logx: Expr | None) -> Expr:
    """With SymPy's own symbol for the logarithm taken out: it spends minutes factorising a sum."""
    if logx is None or not (lead.is_Add and logx.has(Dummy) and lead.has(*logx.free_symbols)):
        return lead
    return logx * Add(*(term / logx for term in multiplied_out(lead, longest_power=1)))


def _with_order(terms: Expr, order: Order) -> Expr:
    """The sum, where the order term is known to absorb nothing."""
    if terms == 0:
        return order
    constant, rest = terms.as_coeff_add()
    args = sorted([*rest, order], key=cmp_to_key(Basic.compare))
    return Add._from_args([constant, *args] if constant else args)


def _degree_in_log(coefficient: Any) -> int:
    terms = Add.make_args(sympy.sympify(coefficient))
    return max(0, *(int(ceiling(term.as_coeff_exponent(LOG_T)[1])) for term in terms))


def _series(function: Polylogarithm, x: Symbol, position: Expr, order: int) -> Series:
    """The terms at x = position, a function of T, up to and including T**order."""
    if order > MAX_ORDER:
        raise ValueError(f"the order, {order}, is past the limit of {MAX_ORDER}")
    try:
        if any(index.has(x) for index in function._discrete_arguments()):
            raise PoleError("an index or a sign depends on the variable")
        moved = function._with_points(lambda point: point.subs(x, position), evaluate=False)
        return _series_of_word(moved, order)
    except PoleError as error:
        raise PoleError(f"cannot expand {function} in {x}: {error}") from None


@lru_cache(maxsize=256)
def _series_of_word(function: Polylogarithm, order: int) -> Series:
    if (classical := classical_series(function, order)) is not None:
        return classical
    form = read_word(function)
    assert form is not None
    _, *points, y = identified((ZERO.point, *(letter.point for letter in form.word), form.y))
    word = tuple(Letter(point, letter.sign) for point, letter in zip(points, form.word))
    if y == 0 or diverges_at_end(word, y):
        raise PoleError("its argument is zero or equal to its first letter")

    @cache
    def rate(pair: frozenset[Expr]) -> dict[Power, Any]:
        if len(pair) == 1:
            return {}
        a, b = sympy.ordered(pair)
        found = germ(a - b, order)
        return {0: found.power, **found.rate} if found.power else found.rate

    constants = ConstantTerms(y, form.notation)
    series = expand_word(
        word,
        (ZERO, Letter(y)),
        lambda a, b: rate(frozenset((a.point, b.point))),
        lambda rest: total([constants.of(rest)]),
        order,
        total,
    )
    return {key: form.factor * value for key, value in series.items()}
