"""Putting numbers into an expression, with nothing rounded and no branch chosen from two digits."""

from collections.abc import Mapping
from typing import Any

import sympy
from sympy import Basic, Dummy, Expr, Float, Function, Pow, sympify

from .floats import HeldNumber, with_held_exponents, without_floats
from .values import HeldArgument, decides_its_own_cuts, has_cut, is_misleading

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
    return function(*(HeldArgument(x) if holds else x for x, holds in zip(arguments, held)))


def released(expr: Any) -> Any:
    """The expression without held exponents, for the user. Binary fractions become floats."""

    def unwrapped(held: HeldNumber) -> Expr:
        number = held.args[0]
        if isinstance(held, HeldArgument):  # SymPy would rewrite what stands around it
            return held
        if number.is_Rational and number.q > 1 and number.q.bit_count() == 1:
            return Float(number, precision=max(53, number.p.bit_length()))
        return number

    return expr.xreplace({held: unwrapped(held) for held in expr.atoms(HeldNumber)})
