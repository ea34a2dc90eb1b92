"""Evaluation of the five functions to SymPy numbers."""

from functools import lru_cache
from typing import Any

import sympy
from sympy import Add, Basic, Expr, Float, I, Mul, Tuple

from ..errors import DivergenceError
from ..exact.substitution import exact_substitutions, exactly_at, released
from ..exact.values import NotANumber
from ..numeric import libmp
from ..numeric.accuracy import rounded
from ..numeric.ball import Ball
from ..numeric.context import sympy_lock
from ..numeric.methods import evaluate, evaluate_to_nearest
from ..numeric.points import RawFloat
from ..numeric.word import Word
from .arguments import is_finite_number
from .base import Polylogarithm
from .goncharov import G
from .numeric_words import word_of

PlainForm = tuple[int, tuple[Expr, ...], tuple[int, ...] | None, Expr]
_KEPT_UP_TO_BITS = 1000  # longer values would fill the memory


def evaluated(function: Polylogarithm, n: Any, subs: Any, *options: Any, **named: Any) -> Expr:
    """``function.evalf``, with exact substitutions and without SymPy's detours."""
    target = substituted(function, exact_substitutions(subs)) if subs else function
    if isinstance(target, Polylogarithm) and not options and not named:
        value = target._value(libmp.dps_to_prec(15 if n is None else n), 0)
        return target if value is None else value
    with sympy_lock:
        return Expr.evalf(target, n, None, *options, **named)


def substituted(function: Polylogarithm, subs: dict[Basic, Expr]) -> Expr:
    """A polylogarithm with `subs` put in, left unevaluated if all its arguments become numbers."""
    if function in subs:
        return subs[function]
    replacements = frozenset(subs.items())  # which keeps its hash
    arguments = tuple([_replaced(argument, replacements) for argument in function.args])
    is_all_expressions = all(isinstance(value, Expr) for value in subs.values())
    if is_all_expressions and arguments[function._discrete] == function._discrete_arguments():
        result = function._unchecked(arguments)
    else:
        result = function.func(*arguments, evaluate=False)
    if not isinstance(result, Polylogarithm) or None in _finiteness(result):
        return released(function.func(*arguments))
    return result


@lru_cache(maxsize=4096, typed=True)
def _replaced(argument: Expr, replacements: frozenset[tuple[Basic, Expr]]) -> Expr:
    if isinstance(argument, Tuple):
        entries = [x if x.is_Number else _replaced(x, replacements) for x in argument.args]
        return Tuple(*entries, sympify=False)
    return exactly_at(argument, dict(replacements))


def plain_form(function: Polylogarithm) -> PlainForm | None:
    """The factor, letters, signs and end point of a function as a G, if it has that form."""
    if type(function) is G and len(function._args) == 2:
        letters, y = function._args
        return 1, letters._args, None, y
    form = function._g_form()
    return form and (form.factor, form.letters, form.signs, form.y)


@lru_cache(maxsize=16384)  # SymPy asks for a function anew in each term of a sum
def numerical_word(function: Polylogarithm) -> tuple[int, Word] | Expr | None:
    """A polylogarithm of numbers as (sign, `Word`), ready for numerical evaluation.

    The result is zoo or nan where that is its value, and None if it is no number.
    """
    finite = _finiteness(function)
    if None in finite:
        return None
    if False in finite:
        return function._at_infinity()
    form = plain_form(function)
    if form is None:
        return None
    try:
        return form[0], word_of(*form[1:])
    except DivergenceError:
        return sympy.zoo
    except NotANumber:
        return None


def _finiteness(function: Polylogarithm) -> set[bool | None]:
    """The answers of `is_finite_number` for all the arguments."""
    return {x.is_Rational or is_finite_number(x) for x in function._scalars()}


def value_of_word(function: Polylogarithm, prec: int, spare: int) -> Expr | None:
    """The value of a polylogarithm to `prec` bits, found with `spare` more; None if no number."""
    # SymPy asks again in each term of a sum, and its own caches know an identical number soonest.
    is_kept = spare and prec <= _KEPT_UP_TO_BITS
    return (_kept_value if is_kept else _new_value)(function, prec, spare)


def _new_value(function: Polylogarithm, prec: int, spare: int) -> Expr | None:
    found = numerical_word(function)
    if not isinstance(found, tuple):
        return found
    factor, word = found
    ball = evaluate_to_nearest(word, prec, spare) if spare else evaluate(word, prec + 2)
    return as_sympy(ball if factor > 0 else -ball, prec)


_kept_value = lru_cache(maxsize=16384)(_new_value)


def as_sympy(ball: Ball, prec: int) -> Expr:
    """The centre of a ball as a SymPy number of `prec` bits."""
    return complex_float(*rounded(ball, prec), prec)


def complex_float(re: RawFloat, im: RawFloat, prec: int) -> Expr:
    """re + I*im, put together by hand, since Add and Mul would take as long as the series."""
    if not im[1]:
        return _float(re, prec) if re[1] else sympy.S.Zero
    imaginary = Mul._from_args((_float(im, prec), I), True)
    return Add._from_args((_float(re, prec), imaginary), True) if re[1] else imaginary


def _float(rounded_part: RawFloat, prec: int) -> Float:
    number = Expr.__new__(Float)
    number._mpf_, number._prec = rounded_part, prec
    return number
