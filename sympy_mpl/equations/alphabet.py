"""The letters of a system as one graph of operations, in which abbreviations stay shared."""

import threading
from collections.abc import Mapping, Sequence
from enum import Enum
from typing import Any

import mpmath
import sympy
from sympy import Expr, Mul, Symbol

from ..errors import UnsupportedError
from .points import as_surd, surd_value

Operation = Enum("Operation", "VARIABLE NUMBER SUM PRODUCT POWER ROOT")
# For each root, a complex number within a right angle of its value. That fixes its sign.
Phases = tuple[complex, ...]

_of_thread = threading.local()


def context(bits: int) -> Any:
    """An mpmath context of this thread's own, with at least so many bits."""
    bits = -(-bits // 128) * 128
    contexts = vars(_of_thread).setdefault("contexts", {})
    if bits not in contexts:
        contexts[bits] = mpmath.MPContext()
        contexts[bits].prec = bits
    return contexts[bits]


class Definitions:
    """Abbreviations, each of which may use the others."""

    def __init__(self, rules: Mapping[Expr, Expr]) -> None:
        self.rules = rules
        self._symbols: dict[Expr, frozenset[Symbol]] = {}
        self._written: dict[Expr, Expr] = {}
        self._open: set[Expr] = set()

    def symbols(self, expr: Expr) -> frozenset[Symbol]:
        """The symbols that the expression would have if it were written out."""
        if expr not in self._symbols:
            if expr in self._open:
                raise ValueError(f"the definition of {expr} refers to itself")
            if expr in self.rules:
                self._open.add(expr)
                found = self.symbols(self.rules[expr])
                self._open.remove(expr)
            elif expr.is_Symbol or isinstance(expr, sympy.CRootOf):
                found = frozenset(expr.free_symbols)
            else:
                found = frozenset().union(*map(self.symbols, expr.args))
            self._symbols[expr] = found
        return self._symbols[expr]

    def written_out(self, expr: Expr) -> Expr:
        """The expression without abbreviations."""
        if expr not in self._written:
            self.symbols(expr)  # refuses a circle
            used = {key: self.written_out(self.rules[key]) for key in self._used_in(expr)}
            self._written[expr] = expr.xreplace(used)
        return self._written[expr]

    def _used_in(self, expr: Expr) -> set[Expr]:
        return {node for node in sympy.preorder_traversal(expr) if node in self.rules}


class RootAlphabet:
    """Letters that are rational in the variables and in square roots.

    A node is an operation, the indices of its operands, and a detail: the index of the variable or
    root, the number, or the exponent.
    """

    def __init__(self, variables: tuple[Symbol, ...], definitions: Definitions) -> None:
        self.variables, self.definitions = variables, definitions
        self.nodes: list[tuple[Operation, tuple[int, ...], Any]] = []
        self.letters: list[Expr] = []
        self.letter_nodes: list[int] = []
        self.roots: list[Expr] = []  # an inner root comes before the one that holds it
        self.root_nodes: list[int] = []
        self.signs: list[int] = []
        self._node_of: dict[Expr, int] = {}
        self._letter_of: dict[Expr, int] = {}
        self._signed_as: dict[int, Expr] = {}

    def letter(self, expr: Expr) -> int:
        """The index of a letter, which is added if it is new."""
        if expr not in self._letter_of:
            self.letter_nodes.append(self._node(expr))
            self._letter_of[expr] = len(self.letters)
            self.letters.append(expr)
        return self._letter_of[expr]

    def radicand_node(self, root: int) -> int:
        return self.nodes[self.root_nodes[root]][1][0]

    def set_sign(self, root: Expr, sign: Any) -> None:
        """Let a root, or the one that an abbreviation stands for, start with this sign."""
        if isinstance(sign, bool) or sign not in (1, -1):
            raise ValueError(f"the sign of {root} in `roots` must be 1 or -1, not {sign!r}")
        self.definitions.symbols(root)
        written = self.definitions.written_out
        radicands = [
            f.base for f in Mul.make_args(written(root)) if _is_root(f) and not f.is_number
        ]
        found = [k for k, known in enumerate(self.roots) if [written(known.base)] == radicands]
        if not found:
            raise ValueError(f"{root}, in `roots`, is not one square root that the letters hold")
        for k in found:
            if (other := self._signed_as.setdefault(k, root)) != root and self.signs[k] != sign:
                raise ValueError(f"{other} and {root}, in `roots`, are one root with two signs")
            self.signs[k] = int(sign)

    def _node(self, expr: Expr) -> int:
        if expr not in self._node_of:
            if expr in self.definitions.rules:
                self.definitions.symbols(expr)
                self._node_of[expr] = self._node(self.definitions.rules[expr])
            else:
                self.nodes.append(self._new_node(expr))
                self._node_of[expr] = len(self.nodes) - 1
        return self._node_of[expr]

    def _new_node(self, expr: Expr) -> tuple[Operation, tuple[int, ...], Any]:
        if not self.definitions.symbols(expr):
            number = self.definitions.written_out(expr)
            if not number.is_number or number.has(sympy.zoo, sympy.nan, sympy.oo, -sympy.oo):
                raise ValueError(f"{expr} is not a finite number")
            return Operation.NUMBER, (), number
        if expr in self.variables:
            return Operation.VARIABLE, (), self.variables.index(expr)
        if expr.is_Symbol:
            raise ValueError(f"{expr} is neither a variable of `start` nor in `definitions`")
        if expr.is_Add or expr.is_Mul:
            operation = Operation.SUM if expr.is_Add else Operation.PRODUCT
            return operation, tuple(map(self._node, expr.args)), None
        if expr.is_Pow and expr.exp.is_Integer:
            return Operation.POWER, (self._node(expr.base),), int(expr.exp)
        if not _is_root(expr):
            raise UnsupportedError(f"{expr} is not rational in the variables and in square roots")
        if expr.exp.p != 1:
            root = sympy.Pow(expr.base, sympy.S.Half, evaluate=False)
            return Operation.POWER, (self._node(root),), expr.exp.p
        radicand = self._node(expr.base)
        self.roots.append(expr)
        self.root_nodes.append(len(self.nodes))
        self.signs.append(1)
        return Operation.ROOT, (radicand,), len(self.roots) - 1


def _is_root(expr: Expr) -> bool:
    return bool(expr.is_Pow and expr.exp.is_Rational and expr.exp.q == 2)


class Values:
    """The values at one point of the letters and their subexpressions (nodes), computed on demand.

    A division by zero gives nan.

    A sum that cancels to three quarters of the precision counts as 0. A root without a phase is
    principal, times its sign. Numbers that are no surds are rounded to `digits`.
    """

    def __init__(
        self,
        alphabet: RootAlphabet,
        mp: Any,
        point: Sequence[Any],
        phases: Phases | None,
        digits: int,
    ) -> None:
        self._alphabet, self._mp, self._point = alphabet, mp, point
        self._phases, self._digits = phases, digits
        self._known: dict[int, Any] = {}

    def __getitem__(self, node: int) -> Any:
        if node not in self._known:
            operation, operands, detail = self._alphabet.nodes[node]
            self._known[node] = self._value(operation, [self[k] for k in operands], detail)
        return self._known[node]

    def is_singular(self, node: int) -> bool:
        """Whether the value is 0 or undefined."""
        return not self[node] or bool(self._mp.isnan(self[node]))

    def phases(self) -> Phases:
        """The phase z/|z| of each square root z of the alphabet; 0 where z is 0 or undefined."""
        nodes = self._alphabet.root_nodes
        return tuple(0j if self.is_singular(k) else complex(self[k] / abs(self[k])) for k in nodes)

    def _value(self, operation: Operation, operands: list[Any], detail: Any) -> Any:
        mp = self._mp
        if operation is Operation.VARIABLE:
            return self._point[detail]
        if operation is Operation.NUMBER:
            return surd_value(mp, as_surd(detail, self._digits))
        if any(map(mp.isnan, operands)):
            return mp.nan
        if operation is Operation.PRODUCT:
            return mp.fprod(operands)
        if operation is Operation.SUM:
            total = mp.fsum(operands)
            is_noise = mp.mag(total) < max(map(mp.mag, operands)) - 3 * mp.prec // 4
            return mp.zero if is_noise else total
        (base,) = operands
        if operation is Operation.POWER:
            return base**detail if base or detail > 0 else mp.nan
        if mp.mag(base.imag) < mp.mag(base.real) - mp.prec // 2:  # rounding must not pick a side
            base = base.real
        root = mp.sqrt(base)
        if self._phases and (phase := self._phases[detail]):
            return root if (root * phase.conjugate()).real > 0 else -root
        return root * self._alphabet.signs[detail]
