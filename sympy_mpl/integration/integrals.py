"""Integrals of rational functions times polylogarithms."""

import sys
import warnings
from contextlib import suppress
from functools import partial
from itertools import groupby
from typing import Any

import sympy
from sympy import Add, Basic, Expr, Float, I, Integral, Symbol, oo

from ..constants import real_part
from ..errors import DivergenceError, TooLargeError, UndecidableError
from ..exact.trees import is_finite_form, rebuilt, replaced
from ..exact.values import NotANumber, is_real_by_structure, settled, visible_value
from ..exact.zero import is_probably_zero
from ..fibration.engine import Fibration
from ..fibration.regime import Regime
from ..fibration.writing import as_function, distributed, with_related_constants, written
from ..functions.arguments import as_scalar, is_list
from ..inputs.checking import as_variables, mirror, prepared
from ..inputs.public import public
from ..inputs.traversal import map_expressions, on_each_side
from .cases import case_by_case
from .cells import Limit
from .decimals import hint_on_floats
from .definite import SingleIntegral
from .inner import as_multiple_integral
from .integrands import Integrand, checked_integrand, is_in_class
from .multiple import MultipleIntegral, with_distinct_variables
from .real_ranges import for_definite_integral, for_primitive
from .substitutions.rationalizing import by_change, by_substitution

# The most changes of variable for each limit. One change may call for another in an outer integral,
# which need not end; three is a round number.
_MOST_CHANGES = 3


@public
def polylog_integrate(expr: Any, x: Any = None, *outer: Any, progress: bool = False) -> Any:
    """Integrate rational functions times products of polylogarithms, in closed form.

    `expr` is an expression, or a list or matrix of them, with ``log``, ``polylog`` and the five
    functions of rational functions of x. With a symbol `x`, the result is a primitive, valid from
    0 to the first positive singular point at least (negative, if x is declared so). With
    ``(x, a, b)``, it is the integral along the straight line from a to b; a limit may be ``oo`` or
    ``-oo``. A result with parameters holds for those of their values at which no singular point
    enters the range, and is a ``Piecewise`` where it is known to change for other real ones. On a
    real range, ``re``, ``im``, ``Piecewise`` and ``log(x**p)`` are taken too, and in a definite
    integral ``Abs``, ``Max`` and ``Min``.

    Further limits are `outer` integrals, innermost first as in ``sympy.integrate``, and an
    ``Integral`` in `expr` is done too. If the limits are constants and their order is not linearly
    reducible, one that is takes its place. `progress` shows the steps on the standard error stream.
    An ``Eq``, such as ``dsolve`` returns, is done side by side.

    Exponentials, trigonometric functions and their inverses, and some roots are removed by a change
    of variable where one is known.

    Raises :exc:`DivergenceError` for a divergent integral or a pole inside the range,
    :exc:`UnsupportedError` for an integrand outside the class, :exc:`UndecidableError` for a cut
    whose side depends on a parameter, and :exc:`TooLargeError` past the limits on size. Warns if
    real parameters can move a pole into the range.

    >>> from sympy import log, oo, symbols
    >>> from sympy_mpl import Li, polylog_integrate
    >>> x, y = symbols("x y")
    >>> polylog_integrate(Li(2, x)/(1 + x), x)
    -G([-1, 0, 1], x)
    >>> polylog_integrate(log(x)*log(1 - x), (x, 0, 1))
    2 - pi**2/6
    >>> polylog_integrate(log(x)**2/(1 + x**2), (x, 0, oo))
    pi**3/8
    >>> polylog_integrate(1/((1 + x)*(1 + x*y)), (x, 0, oo), (y, 0, 1))
    pi**2/6
    """
    limits = [_as_limit(limit) for limit in (() if x is None and not outer else (x, *outer))]
    notes: list[str] = []

    def rule(entry: Basic) -> Expr:
        entry = as_scalar(entry, "the integrand")
        return _Integration(progress, notes).of(entry, limits)

    def of_unknown(side: Expr) -> Expr:
        ranges = [limit[:3] if isinstance(limit, Limit) else limit for limit in limits]
        return sympy.integrate(side, *ranges) if ranges else side

    def checked(entry: Basic) -> Basic:
        # An equation may have come from dsolve, which leaves an Integral only where it fails.
        if not limits and isinstance(entry, Expr) and not entry.has(Integral):
            raise TypeError("give the variable as x or as (x, a, b), or an Integral to be done")
        return on_each_side(rule, of_unknown)(entry)

    result = map_expressions(checked, expr)
    for note in dict.fromkeys(notes):
        warnings.warn(note, stacklevel=2)
    return result


def _as_limit(limit: Any) -> Limit | Symbol:
    """A user's ``(x, a, b)`` as a checked `Limit`, or a bare x as a symbol."""
    if not is_list(limit):
        return as_variables(limit)[0]
    if len(limit) != 3:
        raise ValueError(f"give the variable as x or as (x, a, b), not {limit!r}")
    lower, upper = (as_scalar(bound, "a limit of integration") for bound in limit[1:])
    for bound in (lower, upper):
        if bound not in (oo, -oo) and not bound.has(Integral) and not is_finite_form(bound):
            raise ValueError(f"a limit of integration must be finite, oo or -oo, not {bound}")
    return Limit(as_variables([limit[0]])[0], lower, upper)


class _Integration:
    """The integration of one expression. `notes` gathers the warnings for the caller."""

    def __init__(self, progress: bool, notes: list[str]) -> None:
        self._progress, self._notes = progress, notes

    def of(self, expr: Expr, limits: list[Any]) -> Expr:
        """The integral over these limits, innermost first. A bare symbol asks for a primitive."""
        for is_definite, group in groupby(limits, lambda limit: isinstance(limit, Limit)):
            if is_definite:
                expr = self._definite(expr, list(group))
                continue
            for x in group:
                expr = case_by_case(partial(_indefinite, x=x), self._done(expr), x)
        return expr if limits else self._done(expr)

    def _done(self, node: Basic) -> Any:
        """The expression with every ``Integral`` in it done."""
        if isinstance(node, Integral):
            if len(node.limits[-1]) == 2:  # a primitive at a point, as dsolve writes it
                x, point = node.limits[-1]
                return self._done(Integral(node.function, *node.limits[:-1], x)).subs(x, point)
            limits = [_as_limit(each[0] if len(each) == 1 else each) for each in node.limits]
            return self.of(node.function, limits)
        return rebuilt(node, self._done) if node.has(Integral) else node

    def _definite(self, expr: Expr, limits: list[Limit]) -> Expr:
        """The definite integral; a float if floats were given."""
        limits = [Limit(x, self._done(lower), self._done(upper)) for x, lower, upper, _ in limits]
        floats = sympy.Tuple(expr, *(bound for limit in limits for bound in limit[1:3])).atoms(
            Float
        )
        if expr.has(Integral):
            expr, inner = as_multiple_integral(expr, [limit.x for limit in limits], self._done)
            limits = inner + limits
        limits = [Limit(x, prepared(lower), prepared(upper)) for x, lower, upper, _ in limits]
        if limits[1:]:
            expr, limits = with_distinct_variables(expr, limits)
        expr, variables = for_definite_integral(expr, limits, self._notes), [x for x, *_ in limits]
        try:
            result = case_by_case(partial(self._exact, limits=limits), expr, *variables)
        except DivergenceError as error:
            if hint := hint_on_floats(floats):
                raise DivergenceError(f"{error}{hint}") from None
            raise
        result = with_related_constants(result)
        if not result.is_number:
            return result
        if floats:
            return settled(result, sympy.core.evalf.prec_to_dps(max(f._prec for f in floats)))
        return _real_if_it_is(result)

    def _exact(self, expr: Expr, limits: list[Limit], changes: int = 0) -> Expr:
        """The definite integral in closed form, after `changes` changes of variable so far."""
        expr = prepared(expr, *(limit.x for limit in limits))
        if changes < _MOST_CHANGES * len(limits):
            integrate = partial(self._exact, changes=changes + 1)
            if (result := by_substitution(expr, limits, integrate)) is not None:
                return result
        integral: SingleIntegral | MultipleIntegral
        if limits[1:]:
            integral = MultipleIntegral(expr, limits, self._progress)
        else:
            integral = SingleIntegral(expr, *limits[0][:3])
        result = integral.value()
        if self._progress and not limits[1:]:
            print(f"1/1: {limits[0].x} integrated", file=sys.stderr, flush=True)
        self._notes += integral.notes
        return result


def _real_if_it_is(number: Expr) -> Expr:
    """The number, in real terms if it is real, so that it evaluates with no imaginary noise."""
    with suppress(NotANumber, TooLargeError, UndecidableError):  # no numerical value
        if not number.has(I, sympy.CRootOf) and is_real_by_structure(number):
            return number
        rough = visible_value(number, 16)  # rules out most complex numbers at little cost
        if abs(rough.im) << 14 <= abs(rough.re) and is_probably_zero(real_part(-I * number)):
            return real_part(number)
    return number


def _indefinite(expr: Expr, x: Symbol) -> Expr:
    """A primitive in x, by way of a change of variable if the integrand needs one."""
    expr, meanings = for_primitive(prepared(expr, x), x)
    result = None
    if not is_in_class(expr, x):
        result = by_change(expr, x, None, None, lambda f, t, *_: _primitive(f, t))
    result = _primitive(expr, x) if result is None else result
    return replaced(result, meanings) if meanings else result


def _primitive(expr: Expr, x: Symbol) -> Expr:
    """A primitive in x of rational functions times polylogarithms, in words G(...; x)."""
    if x.is_nonpositive:
        size = mirror(x)
        return -replaced(_primitive(replaced(expr, {x: -size}), size), {size: -x})
    expr = checked_integrand(prepared(expr, x), x)
    with Fibration(Regime((x,), expr)) as fibration:
        terms = Integrand(expr, fibration, oo, real_only=True).primitive()
        return Add(
            *(
                distributed(written(fibration, c), (x - point.expr) ** n * as_function(word, x))
                for (word, point, n), c in terms.items()
            )
        )
