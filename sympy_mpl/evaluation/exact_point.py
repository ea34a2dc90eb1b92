"""The exact values of a program's nodes at one point, found only where a decision needs them."""

from collections.abc import Sequence
from functools import reduce
from math import isqrt
from typing import Any

import sympy
from sympy import Add, Basic, Expr, Mul, Rational

from ..errors import TooLargeError, UndecidableError, UnsupportedError
from ..exact.floats import HeldNumber
from ..exact.substitution import applied, exactly_at
from ..exact.trees import is_finite_form
from ..exact.values import exact_value
from ..functions.base import Polylogarithm
from ..functions.numerical import substituted
from ..numeric.points import ONE, ZERO, GaussianRational, gaussian
from .calls import foreign_code
from .program import Operation, Program

_MAX_NODES = 2000  # SymPy builds an expression of this size in well under a second
_LONGEST_POWER_BITS = 1 << 16  # a longer power is quicker to approximate than to write out
# SymPy writes out gamma(n) or 2**(1/n) in full, so larger integers stay inside unevaluated.
_LARGEST_EVALUATED = 1 << 10
# The ways in which exact arithmetic declines to decide.
NO_PROOF = UndecidableError, UnsupportedError, TooLargeError


class ExactPoint:
    """The nodes of a program as exact numbers, where its first inputs have these `values`."""

    def __init__(self, program: Program, values: Sequence[Expr]) -> None:
        self._program, self.values = program, values
        self.subs: dict[Basic, Expr] = dict(zip(program.inputs, values))
        self._rationals: dict[int, GaussianRational | None] = {}
        self._expressions: dict[int, Expr] = {}

    def rational(self, node: int) -> GaussianRational | None:
        """The value of a node, if arithmetic on complex rational numbers gives it."""
        if node not in self._rationals:
            self._rationals[node] = self._rational(node)
        return self._rationals[node]

    def expression(self, node: int) -> Expr:
        """The node at this point, with nothing rounded."""
        if node not in self._expressions:
            self._expressions[node] = self._expression(node)
        return self._expressions[node]

    def is_small(self, node: int, with_words: bool) -> bool:
        """Whether a node is small enough for SymPy, and has no G function unless `with_words`."""
        nodes = self._program.needed_for([node])
        return len(nodes) <= _MAX_NODES and (
            with_words or all(self._program.operations[x] is not Operation.WORD for x in nodes)
        )

    def _rational(self, node: int) -> GaussianRational | None:
        operation, detail = self._program.operations[node], self._program.details[node]
        if operation is Operation.INPUT:
            return exact_value(self.values[detail])
        if operation is Operation.NUMBER:
            return exact_value(detail) if isinstance(detail, Expr) else None
        if operation not in (Operation.SUM, Operation.PRODUCT, Operation.POWER):
            return None
        parts = []
        for operand in self._program.operands[node]:
            part = self.rational(operand)
            if part is None:
                return None
            parts.append(part)
        if operation is Operation.POWER:
            return _power(parts[0], *detail)
        if operation is Operation.PRODUCT:
            return reduce(GaussianRational.times, parts)
        terms = (part.times(GaussianRational(p, 0, q)) for part, (p, q) in zip(parts, detail))
        return reduce(GaussianRational.plus, terms)

    def _expression(self, node: int) -> Expr:
        operation, detail = self._program.operations[node], self._program.details[node]
        value = self.rational(node)
        if value is not None:
            real = Rational(value.re, value.den)
            return real + Rational(value.im, value.den) * sympy.I if value.im else real
        if operation is Operation.INPUT:
            return self.values[detail]
        if operation is Operation.NUMBER:
            return detail
        if operation in (Operation.WORD, Operation.OPAQUE):
            return at_point(self._program.expression(node), self.subs)
        parts = [self.expression(operand) for operand in self._program.operands[node]]
        if operation is Operation.SUM:
            return Add(*(Rational(p, q) * part for part, (p, q) in zip(parts, detail)))
        if operation is Operation.PRODUCT:
            return Mul(*parts)
        if operation is Operation.POWER:
            return _applied(sympy.Pow, [parts[0], Rational(*detail)])
        if detail is sympy.Piecewise:
            return detail(*zip(parts[::2], parts[1::2]))
        return _applied(detail, parts)


def at_point(expr: Expr, subs: dict[Basic, Expr]) -> Expr:
    """An expression with the values from `exact_substitutions` put in, and nothing rounded."""
    if not subs:
        return expr
    if isinstance(expr, Polylogarithm):
        return substituted(expr, subs)
    if (expr.is_Add or expr.is_Mul) and expr.has(Polylogarithm) and expr not in subs:
        return expr.func(*(at_point(argument, subs) for argument in expr.args))
    return expr if expr.is_Number else exactly_at(expr, subs)


def _applied(function: Any, arguments: list[Expr]) -> Expr:
    """A function of exact numbers, left unevaluated where SymPy would write out a long integer."""
    is_large = [x.is_Rational and max(abs(x.p), x.q) > _LARGEST_EVALUATED for x in arguments]
    is_cheap = function.__module__.startswith(("sympy.functions.elementary", "sympy.core"))
    if function is sympy.Pow:
        base, exponent = arguments
        is_short = not is_large[1] or base in (0, 1, -1)
        power = applied(function, base, exponent if is_short else HeldNumber(exponent))
        # SymPy's assumptions can take a sum with a nearly real term for an infinite one.
        if base.is_Add and power in (sympy.S.Zero, sympy.zoo) and is_finite_form(base):
            return HeldNumber(sympy.Pow(base, exponent, evaluate=False))
        return power
    with foreign_code(function.__name__):
        if issubclass(function, Polylogarithm) or (any(is_large) and not is_cheap):
            return function(*arguments, evaluate=False)
        return applied(function, *arguments)


def _power(base: GaussianRational, p: int, q: int) -> GaussianRational | None:
    """The principal power base**(p/q), if it is rational and not too long."""
    if base == ZERO:
        return ZERO if p > 0 else None
    if q == 2 and not base.im:
        square = abs(base.re) * base.den
        root = isqrt(square)
        if root * root != square:
            return None
        base = gaussian(root, 0, base.den) if base.re > 0 else gaussian(0, root, base.den)
    elif q != 1:
        return None
    if abs(p) * max(part.bit_length() for part in base) > _LONGEST_POWER_BITS:
        return None
    return base.power(p) if p > 0 else ONE.over(base.power(-p))
