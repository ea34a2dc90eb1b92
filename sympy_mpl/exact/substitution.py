"""Putting numbers into an expression, with nothing rounded and no branch chosen from two digits."""

from collections.abc import Mapping
from typing import Any

import sympy
from sympy import Basic, Dummy, Expr, Float, Function, Pow, sympify

from .floats import HeldNumber, with_held_exponents, without_floats
from .signs import imaginary_sign, real_sign
from .values import (
    HeldArgument,
    decides_its_own_cuts,
    exact_value,
    has_cut,
    is_misleading,
    visible_value,
)

_STEPS = sympy.floor, sympy.ceiling, sympy.frac, sympy.Rel
# The nodes that bind no variable.
_OPEN = (
    *(sympy.Add, sympy.Mul, Pow, Function, sympy.Tuple, HeldNumber),
    *(sympy.Max, sympy.Min, sympy.Rel, sympy.logic.boolalg.BooleanFunction),
)


def exact_substitutions(subs: Any) -> dict[Basic, Expr]:
    """A `subs` argument with floats as exact rationals, so that no letter gets rounded."""
    if not isinstance(subs, (Mapping, sympy.Dict)):
        raise TypeError("subs must be given as a dictionary")
    exact = {}
    for old, given in subs.items():
        new = sympify(given)
        if not isinstance(new, Basic):
            raise TypeError(f"subs must give {old} a number or an expression, not {given!r}")
        exact[sympy.Symbol(old) if isinstance(old, str) else old] = without_floats(new)
    return exact


def exactly_at(expr: Expr, subs: dict[Basic, Expr]) -> Expr:
    """``expr.subs(subs)`` for the result of `exact_substitutions`, with nothing rounded."""
    expr = with_held_exponents(without_floats(expr), subs)
    numbers = {old: new for old, new in subs.items() if isinstance(new, Expr) and new.is_number}
    if len(numbers) < len(subs) or not all(old.is_Symbol for old in subs):
        # SymPy matches the patterns, and leaves a symbol where a number is to go.
        marks = {old: Dummy() for old in numbers}
        expr = expr.subs(subs | marks)
        numbers = {marks[old]: new for old, new in numbers.items()}
    return _with_numbers(expr, numbers)


def _with_numbers(node: Basic, numbers: dict[Basic, Expr]) -> Basic:
    if node.is_Atom:
        return numbers.get(node, node)
    if not isinstance(node, _OPEN):
        return node.subs(numbers)
    arguments = tuple(_with_numbers(argument, numbers) for argument in node.args)
    return node if arguments == node.args else applied(node.func, *arguments)


def applied(function: Any, *arguments: Basic) -> Expr:
    """``function(*arguments)``, with each number that could mislead SymPy in a `HeldArgument`."""
    is_step = issubclass(function, _STEPS) and any(map(_is_irrational_number, arguments))
    if is_step and (value := _decided_step(function, *arguments)) is not None:
        return value
    is_power = issubclass(function, Pow)
    if has_cut(function, arguments) or issubclass(function, (sympy.Rel, sympy.Max, sympy.Min)):
        held = [is_misleading(x) for x in arguments]
    elif (is_power or issubclass(function, Function)) and not decides_its_own_cuts(function):
        # Without a cut, SymPy goes wrong only if it takes an argument for 0 or for infinite.
        held = [
            x.is_number and (x.is_zero or x.is_infinite) and is_misleading(x) for x in arguments
        ]
    else:
        return function(*arguments)
    if is_power:
        held[1] = False
    if not any(held):
        return function(*arguments)
    # Even a held number shows a part as 0 that is too small to see, so nothing is rewritten.
    parts = (HeldArgument(x) if holds else x for x, holds in zip(arguments, held))
    return function(*parts, evaluate=False)


def _is_irrational_number(x: Basic) -> bool:
    return bool(x.is_number) and exact_value(x) is None


def _decided_step(function: Any, z: Expr, *others: Expr) -> Expr | None:
    """The exact value of a comparison, floor, ceiling or frac of finite numbers; else None."""
    if issubclass(function, sympy.Rel):
        gap = z - others[0] if z.is_number and others[0].is_number else sympy.nan
        re, im = real_sign(gap), imaginary_sign(gap)
        return None if re is None or im is None else function(re + im * sympy.I, 0)
    if real_sign(z) is None:
        return None
    direction = -1 if function is sympy.ceiling else 1
    value, whole = visible_value(z, max(0, visible_value(z, 16).size()) + 16), sympy.S.Zero
    for part, unit, sign in (value.re, 1, real_sign), (value.im, sympy.I, imaginary_sign):
        nearest = int((2 * part + value.den) // (2 * value.den))
        whole += unit * (nearest - direction * (sign(z - nearest * unit) == -direction))
    return z - whole if function is sympy.frac else whole


def released(expr: Any) -> Any:
    """The expression without its `HeldNumber` wrappers on exponents, fit to show to the user.

    A wrapped binary fraction becomes a float.
    """

    def unwrapped(held: HeldNumber) -> Expr:
        number = held.args[0]
        if isinstance(held, HeldArgument):  # SymPy would rewrite what stands around it
            return held
        if number.is_Rational and number.q > 1 and number.q.bit_count() == 1:
            return Float(number, precision=max(53, number.p.bit_length()))
        return number

    return expr.xreplace({held: unwrapped(held) for held in expr.atoms(HeldNumber)})
