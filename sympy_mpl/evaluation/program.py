"""SymPy expressions as one straight-line program: flat data, with each subexpression once.

The program belongs to no arithmetic. Boxes run it to any number of digits, and the kernels run it
in doubles and double-doubles.
"""

from collections.abc import Iterable, Sequence
from enum import IntEnum
from itertools import repeat
from math import factorial
from operator import is_
from typing import Any

import sympy
from sympy import Basic, Expr, Function, Piecewise, Rational
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational
from sympy.logic.boolalg import BooleanAtom, BooleanFunction

from ..functions.base import Polylogarithm
from ..functions.li import Li
from ..functions.numerical import plain_form
from ..functions.polar import without_polar
from ..numeric.context import without_garbage_collection
from .undefined import definitions_hint, listed

Ratio = tuple[int, int]  # numerator and positive denominator
POLAR = sympy.exp_polar, sympy.polar_lift


class Operation(IntEnum):
    """What a node computes from its operands and its detail."""

    INPUT = 0  # the detail is its position in `inputs`
    NUMBER = 1  # the detail is a SymPy atom: a Rational, a Float, I, pi, oo, true...
    SUM = 2  # the detail holds a rational coefficient for each operand
    PRODUCT = 3  # of two operands or more
    POWER = 4  # of one operand, by the rational detail; principal
    WORD = 5  # factor * G(letters, signs, y): operands (*letters, y), detail (factor, signs)
    CALL = 6  # the detail is a SymPy class, applied to the operands
    OPAQUE = 7  # no operands: only SymPy can evaluate the detail, such as an Integral


class UndefinedNames(ValueError):
    """An expression holds symbols without a value or undefined functions, which `names` lists."""

    def __init__(self, message: str, names: Sequence[str] = ()) -> None:
        super().__init__(message)
        self.names = list(names)


class _PolarNumber(Exception):
    """A polar number was met, whose meaning depends on the function around it."""


class Program:
    """Expressions as a straight-line program, with one numbered node for each subexpression.

    The nodes are held in parallel lists. A node's operands come before it.

    `inputs` begins with those that were given, which are also the first nodes, and goes on with
    every other symbol and undefined function that was met. Bit i of ``depends[node]`` says that
    the node depends on input i. `outputs` has the node of each expression.
    """

    def __init__(self, exprs: Iterable[Expr], inputs: Sequence[Basic] = ()) -> None:
        self.operations: list[Operation] = []
        self.operands: list[tuple[int, ...]] = []
        self.details: list[Any] = []
        self.depends: list[int] = []
        self.inputs: list[Basic] = []
        self._sources: list[Basic | None] = []
        self._by_content: dict[tuple[Any, ...], int] = {}
        # Comparing SymPy objects is slow, and most of those that are equal are identical.
        self._by_identity: dict[int, int] = {}
        self._by_factors: dict[tuple[int, ...], int] = {}  # the identities of a term's factors
        self._by_value: dict[Basic, int] = {}
        self._kept: list[Basic] = []  # so that no identity is used twice
        for given in inputs:
            self._input(given)
        self._given = len(self.inputs)
        with without_garbage_collection():
            self.outputs = [self._output(expr) for expr in exprs]

    def __len__(self) -> int:
        return len(self.operations)

    def add(self, expr: Basic) -> int:
        """The node of an expression; what is new in it is appended."""
        node = self._by_identity.get(id(expr))
        if node is None:
            node = self._by_identity[id(expr)] = self._translate(expr)
            self._kept.append(expr)
        return node

    def add_sum(self, terms: Sequence[int], coefficients: Sequence[Ratio]) -> int:
        """The node of the sum of these nodes, each times its coefficient."""
        return self._emit(Operation.SUM, tuple(terms), tuple(coefficients), None)

    def add_product(self, factors: Sequence[int]) -> int:
        """The node of the product of these nodes."""
        return self._product(tuple(factors), None)

    def expression(self, node: int) -> Expr:
        """A SymPy expression with the value of a node."""
        source = self._sources[node]
        if source is not None:
            return source
        parts = map(self.expression, self.operands[node])
        if self.operations[node] is Operation.PRODUCT:
            return sympy.Mul(*parts)
        return sympy.Add(*(Rational(*ratio) * x for ratio, x in zip(self.details[node], parts)))

    def needed_for(self, nodes: Iterable[int]) -> list[int]:
        """These nodes and all that they are computed from, in order."""
        found = level = set(nodes)
        while level:
            level = set().union(*map(self.operands.__getitem__, level)) - found
            found |= level
        return sorted(found)

    def unbound(self) -> list[Basic]:
        """The symbols and calls of undefined functions that are not among the given inputs."""
        return self.inputs[self._given :]

    def check_bound(self, complaint: str) -> None:
        """Raise `UndefinedNames` if anything is unbound; `complaint` goes before the symbols."""
        symbols = sorted({str(x) for x in self.unbound() if x.is_symbol})
        functions = sorted({str(x.func) for x in self.unbound() if not x.is_symbol})
        lists = (complaint, symbols), ("the expressions have undefined functions:", functions)
        if symbols or functions:
            message = "; ".join(f"{text} {listed(names)}" for text, names in lists if names)
            raise UndefinedNames(message + definitions_hint(self.unbound()), symbols + functions)

    def _output(self, expr: Expr) -> int:
        """The node of a whole expression, whose polar numbers are first made ordinary."""
        # Searching each expression for polar numbers first would take longer than all the rest.
        try:
            return self.add(expr)
        except _PolarNumber:
            return self.add(without_polar(expr))

    def _translate(self, expr: Any) -> int:
        """The node of an expression that was not met before as this very object."""
        if expr.is_Add:
            return self._sum(expr.args, expr)
        if expr.is_Mul:
            if expr.args[0].is_Rational:
                return self._sum((expr,), expr)
            return self._product(self._nodes(expr.args), expr)
        if expr.is_Pow and expr.exp.is_Rational:
            return self._node(Operation.POWER, [expr.base], (expr.exp.p, expr.exp.q), expr)
        node = self._by_value.get(expr)
        if node is None:
            node = self._by_value[expr] = self._factor(expr)
        return node

    def _sum(self, terms: Iterable[Any], source: Expr) -> int:
        operands, coefficients, known = [], [], self._by_factors
        for term in terms:
            coefficient = 1, 1
            if term.is_Mul:
                factors = term._args
                if factors[0].is_Rational:
                    coefficient, factors = (factors[0].p, factors[0].q), factors[1:]
                key = tuple(map(id, factors))
                node = known.get(key)
                if node is None:
                    node = known[key] = self._product(self._nodes(factors), None)
            elif term.is_Rational:
                coefficient, node = (term.p, term.q), self.add(sympy.S.One)
            else:
                node = self.add(term)
            operands.append(node)
            coefficients.append(coefficient)
        return self._emit(Operation.SUM, tuple(operands), tuple(coefficients), source)

    def _nodes(self, parts: Sequence[Basic]) -> tuple[int, ...]:
        """The node of each of these expressions, which have mostly been met before."""
        nodes: tuple[Any, ...] = tuple(map(self._by_identity.get, map(id, parts)))
        return tuple(map(self.add, parts)) if None in nodes else nodes

    def _product(self, factors: tuple[int, ...], source: Expr | None) -> int:
        if len(factors) > 1:
            return self._emit(Operation.PRODUCT, factors, None, source)
        return factors[0] if factors else self.add(sympy.S.One)

    def _factor(self, expr: Any) -> int:
        """The node of anything but a sum, a product or a rational power."""
        if isinstance(expr, Polylogarithm):
            return self._polylogarithm(expr)
        if isinstance(expr, POLAR):
            raise _PolarNumber
        if expr.is_symbol or isinstance(expr, AppliedUndef):
            return self._input(expr)
        if expr.is_Number or expr.is_NumberSymbol or expr in (sympy.I, sympy.zoo):
            return self._emit(Operation.NUMBER, (), expr, expr)
        if isinstance(expr, BooleanAtom):
            return self._emit(Operation.NUMBER, (), expr, expr)
        if isinstance(expr, sympy.polylog):
            if expr.has(*POLAR):
                raise _PolarNumber
            return self.add(Li(*expr.args, evaluate=False))
        if hasattr(expr, "written_out"):  # the hook of a function that is defined by others
            return self.add(expr.written_out())
        if isinstance(expr, sympy.UnevaluatedExpr):
            return self.add(expr.args[0])
        if isinstance(expr, Piecewise):
            parts = [part for piece in expr.args for part in piece.args]
            return self._node(Operation.CALL, parts, Piecewise, expr)
        if isinstance(expr, (Relational, BooleanFunction)) or (
            isinstance(expr, (Function, sympy.Pow, sympy.Max, sympy.Min))
            and all(isinstance(argument, Expr) for argument in expr.args)
        ):
            return self._node(Operation.CALL, expr.args, expr.func, expr)
        return self._opaque(expr)

    def _polylogarithm(self, function: Any) -> int:
        if isinstance(function, Li) and isinstance(function.args[0], Expr):
            order = function.args[0]
            if not (order.is_Integer and order > 0):
                return self._node(Operation.CALL, function.args, Li, function)
        form = plain_form(function)
        if form is None:
            return self._opaque(function)
        factor, letters, signs, y = form
        if all(map(is_, letters, repeat(sympy.S.Zero))):
            log = sympy.log(y, evaluate=False)
            return self.add(Rational(factor, factorial(len(letters))) * log ** len(letters))
        return self._node(Operation.WORD, (*letters, y), (factor, signs), function)

    def _input(self, expr: Basic) -> int:
        node = self._by_value[expr] = self._emit(Operation.INPUT, (), len(self.inputs), expr)
        self.depends[node] = 1 << len(self.inputs)
        self.inputs.append(expr)
        return node

    def _opaque(self, expr: Basic) -> int:
        """The node of an expression that SymPy must evaluate whole."""
        if expr.has(*POLAR):
            raise _PolarNumber
        names = sorted(expr.free_symbols | expr.atoms(AppliedUndef), key=str)
        names += [given for given in self.inputs if not given.is_symbol and expr.has(given)]
        nodes = list(map(self.add, names))
        node = self._emit(Operation.OPAQUE, (), expr, expr)
        for name in nodes:
            self.depends[node] |= self.depends[name]
        return node

    def _node(self, operation: Operation, parts: Sequence[Basic], detail: Any, source: Expr) -> int:
        """The node of an operation on these expressions."""
        return self._emit(operation, self._nodes(parts), detail, source)

    def _emit(
        self, operation: Operation, operands: tuple[int, ...], detail: Any, source: Basic | None
    ) -> int:
        """The node with this content, which is appended if it is new."""
        count = len(self.operations)
        node = self._by_content.setdefault((operation, operands, detail), count)
        if node == count:
            depends, known = 0, self.depends
            for operand in operands:
                depends |= known[operand]
            known.append(depends)
            self.operations.append(operation)
            self.operands.append(operands)
            self.details.append(detail)
            self._sources.append(source)
        return node
