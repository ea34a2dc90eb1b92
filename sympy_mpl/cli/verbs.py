"""The commands of the prompt, with the arguments that ginsh gives them."""

from collections.abc import Callable
from functools import partial
from inspect import signature
from typing import Any

import sympy
from sympy import Dummy, Expr, Function, Order, Symbol, Tuple
from sympy.core.function import AppliedUndef

from ..evaluation.many import evalf_many
from ..inputs.traversal import map_expressions
from ..integration.integrals import polylog_integrate
from ..numeric.limits import MAX_DIGITS
from ..simplify.simplification import polylog_simplify
from .sums_and_integrals import worked_out

_USAGE = {
    "evalf": "evalf(f) or evalf(f, digits)",
    "subs": "subs(f, x==1/2) or subs(f, {x==1, y==2})",
    "diff": "diff(f, x) or diff(f, x, n)",
    "series": "series(f, x==0, n)",
    "series_to_poly": "series_to_poly(f)",
    "expand": "expand(f)",
    "simplify": "simplify(f)",
    "integrate": "integrate(f, x) or integrate(f, x, a, b)",
}
HELP = "\n".join(
    [
        "Functions: Li(2,x), Li({2,1},{x,y}), S(2,3,x), H({2,-1},x), G({a,0},y), zeta({5,3})",
        "Commands:",
        *(f"  {usage}" for usage in _USAGE.values()),
        "f = ... assigns, unassign(f) forgets, and Digits = 40 sets the precision.",
        "%, %% and %%% are the last results. A colon at the end hides the result.",
    ]
)


class _Misused(Exception):
    """The arguments do not fit the command."""


class _HeldOrder(Function):
    """An order term with a tag of its own. The parser would cancel O(x) against O(x)."""

    is_commutative = True


def _with_orders_held(f: Expr) -> Expr:
    return f.xreplace({x: _HeldOrder(x, Dummy(), evaluate=False) for x in f.atoms(Order)})


def with_orders_released(value: Any) -> Any:
    """The parser's result with SymPy's order terms, which absorb what is smaller."""

    def rule(f: Any) -> Expr:
        if not f.has(_HeldOrder):
            return f
        return sympy.expand_mul(sympy.expand_multinomial(f).replace(_HeldOrder, lambda x, _: x))

    return map_expressions(rule, value)


def verbs(digits: Callable[[], int]) -> dict[str, Callable[..., Any]]:
    """The prompt's commands, such as evalf and diff, as {name: function} for the parser.

    `digits` gives the present precision.
    """
    rules: dict[str, Callable[..., Any]] = {
        "evalf": lambda f, n=None: evalf(f, digits() if n is None else checked_digits(n)),
        "subs": _subs,
        "diff": lambda f, x, n=sympy.S.One: f.diff(_variable(x), _count(n)),
        "series": _series,
        "series_to_poly": lambda f: f.removeO(),
        "expand": lambda f: f.expand(),
        "simplify": lambda f: polylog_simplify(f),
        "integrate": _integrate,
    }
    return {name: partial(_applied, name, rule) for name, rule in rules.items()}


def checked_digits(value: Any) -> int:
    if not getattr(value, "is_Integer", False) or not 1 <= value <= MAX_DIGITS:
        raise ValueError(f"Digits must be from 1 to {MAX_DIGITS}")
    return int(value)


def evalf(value: Any, digits: int) -> Any:
    """An expression or a list in digits, as far as it consists of numbers."""

    def rule(f: Any) -> Expr:
        if f.free_symbols or f.has(AppliedUndef):
            return f.evalf(digits)
        return evalf_many(worked_out(f), digits)

    return map_expressions(rule, value)


def _applied(name: str, rule: Callable[..., Any], *arguments: Any) -> Any:
    """A command's result. It acts on each entry if its first argument is a list."""
    if arguments and isinstance(arguments[0], Tuple):
        return [_applied(name, rule, entry, *arguments[1:]) for entry in arguments[0]]
    misuse = ValueError(f"write {_USAGE[name]}")
    try:
        signature(rule).bind(*arguments)
    except TypeError:
        raise misuse from None
    if _is_equation(arguments[0]):
        raise misuse
    try:
        return _with_orders_held(rule(with_orders_released(arguments[0]), *arguments[1:]))
    except _Misused:
        raise misuse from None


def _is_equation(argument: Any) -> bool:
    """Whether this is what the parser makes of ``a == b``."""
    return isinstance(argument, AppliedUndef) and argument.name == "Rule"


def _variable(argument: Any) -> Symbol:
    if not isinstance(argument, Symbol):
        raise ValueError(f"{argument} is no variable; unassign(x) frees a name that has a value")
    return argument


def _count(argument: Any) -> int:
    if not getattr(argument, "is_Integer", False) or argument < 0:
        raise ValueError(f"the order must be an integer of at least 0, not {argument}")
    return int(argument)


def _subs(f: Expr, equations: Any) -> Expr:
    listed = equations if isinstance(equations, Tuple) else [equations]
    if not all(_is_equation(entry) and isinstance(entry.args[1], Expr) for entry in listed):
        raise _Misused
    values = dict(entry.args for entry in listed)
    if (order := f.getO()) and any(values.get(x, x).is_number for x in order.variables):
        raise ValueError("an order term has no value; drop it with series_to_poly(f)")
    return f.subs(values, simultaneous=len(values) > 1)


def _series(f: Expr, point: Any, order: Any) -> Expr:
    x, centre = point.args if _is_equation(point) else (point, 0)
    return f.series(_variable(x), centre, _count(order))


def _integrate(f: Expr, x: Any, *ends: Any) -> Expr:
    if isinstance(x, Tuple):  # ranges as lists, the innermost first
        return polylog_integrate(f, x, *ends)
    if len(ends) not in (0, 2):
        raise _Misused
    return polylog_integrate(f, (_variable(x), *ends) if ends else _variable(x))
