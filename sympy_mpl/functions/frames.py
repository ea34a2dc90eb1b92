"""Reading from SymPy's stack frames the context that it passes to no hook.

A frame is known by its code object, never by a name. ``tests/functions/test_frames.py`` fails if
SymPy changes one of those that are read here.
"""

import sys
from collections.abc import Iterator
from inspect import unwrap
from types import CodeType, FrameType
from typing import Any, NamedTuple

import sympy
from sympy import Expr, Limit, Mul, Pow, S, Subs, Symbol, log
from sympy.core.evalf import evalf
from sympy.series.gruntz import limitinf, mrv_leadterm
from sympy.solvers.decompogen import decompogen


def substitutions_of_evalf() -> Any:
    """The user's `subs` dict, if our caller was called by SymPy's evalf; else None."""
    caller = sys._getframe(2)
    return caller.f_locals["options"].get("subs") if caller.f_code is evalf.__code__ else None


class Search(NamedTuple):
    """An expression that SymPy is expanding in x, at 0 and from the direction `cdir`."""

    expr: Expr
    x: Symbol
    logx: Expr | None
    cdir: Expr


def _code(function: Any) -> CodeType:
    return unwrap(function).__code__


_GRUNTZ, _GRUNTZ_LIMIT = _code(mrv_leadterm), _code(limitinf)
_LIMIT, _SERIES = _code(Limit.doit), _code(Expr.nseries)
# The methods that need a leading term; their `self` is the expression.
_SEARCHES = {_code(Expr.as_leading_term), _code(Pow._eval_nseries), _code(log._eval_nseries)}
_SERIES_OF_PRODUCT = _code(Mul._eval_nseries)
# From 1.15 on, the Fortran printer calls evalf on each argument of a function, before any hook.
FORTRAN_ROUNDS_ARGUMENTS = not sympy.__version__.startswith("1.14")


def is_asked_by_fortran_rounding() -> bool:
    """Whether our caller was called by SymPy's Fortran printer, which rounds the arguments."""
    code = sys._getframe(2).f_code
    # The name only saves time: SymPy does not load that printer until it is used.
    if code.co_name != "_eval_function":
        return False
    from sympy.printing.fortran import FCodePrinter

    return code is _code(FCodePrinter._eval_function)


def _frames() -> Iterator[FrameType]:
    frame: FrameType | None = sys._getframe(1)
    while frame is not None:
        yield frame
        frame = frame.f_back


def leading_term_searches() -> list[Search]:
    """The expressions whose leading terms SymPy is seeking at this moment, innermost first."""
    found = []
    for frame in _frames():
        if frame.f_code is _GRUNTZ and "logw" in (names := frame.f_locals):
            found.append(Search(names["f"], names["w"], names["logw"], S.One))
        elif frame.f_code in _SEARCHES and "x" in (names := frame.f_locals):
            found.append(Search(names["self"], names["x"], names["logx"], S(names["cdir"] or 0)))
    return found


def is_term_itself_wanted() -> bool:
    """Whether SymPy seeks a leading term as the user's result, and not for a limit or a series."""
    steps = (_GRUNTZ, _LIMIT, _SERIES_OF_PRODUCT)
    return not any(frame.f_code in steps for frame in _frames())


def is_in_gruntz() -> bool:
    """Whether SymPy is in the middle of Gruntz's algorithm for a limit."""
    return any(frame.f_code is _GRUNTZ for frame in _frames())


def expanded_expressions() -> list[Expr]:
    """The expressions whose series, leading term or limit SymPy is finding at this moment."""
    found = []
    for frame in _frames():
        if frame.f_code is _GRUNTZ_LIMIT:
            found.append(frame.f_locals["e"])
        elif frame.f_code is _SERIES or frame.f_code in _SEARCHES:
            found.append(frame.f_locals["self"])
    return found


def is_asked_by_decomposition() -> bool:
    """Whether our caller was called by ``decompogen``, which SymPy uses to find periods."""
    return sys._getframe(2).f_code is decompogen.__code__


def is_in_evalf_of_subs() -> bool:
    """Whether SymPy is evaluating a ``Subs``, which it tries again and again until that is gone."""
    return any(frame.f_code is Subs.evalf.__code__ for frame in _frames())


def is_in_plain_ufuncify() -> bool:
    """Whether ``ufuncify`` is writing code, and was given no helpers or libraries to link it to."""
    autowrap = sys.modules.get("sympy.utilities.autowrap")
    code = autowrap and _code(autowrap.ufuncify)
    calls = (frame.f_locals for frame in _frames() if frame.f_code is code)
    return any(not (names["helpers"] or names["kwargs"]) for names in calls)
