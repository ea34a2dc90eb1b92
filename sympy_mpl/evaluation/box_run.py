"""A program at one point to any number of digits, with a bound on the error of every node.

All nodes are first computed with a few guard bits. The bound of a result then tells how many more
bits it needs, and only the terms that are too coarse are computed again.
"""

import cmath
import weakref
from collections.abc import Callable, Collection, Container, Iterable, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

import sympy
from sympy import Expr, Rational

from ..exact.signs import sign_of_part
from ..exact.zero import is_zero
from ..numeric.accuracy import NEGLIGIBLE_BITS
from ..numeric.box import ZERO_BOX, Box, box_of_gaussian, box_product, box_sum
from ..numeric.limits import MAX_DIGITS
from .calls import foreign_code, hides_a_part
from .exact_point import NO_PROOF, ExactPoint
from .factors import UNRESOLVED, Factors, NodeValue, rational_power
from .program import Operation, Program

_GUARD_BITS = 8  # for the rounding of a few levels of products; a sum adds log2 of its length
_MAX_CANCELLED_BITS = MAX_DIGITS  # about 6000 digits: a third of the limit on the precision
_MAX_ROUNDS = 20  # doubling reaches the last cap in 9 rounds; the rest are for small corrections
_BLIND_BITS = 128  # the least that is added where a box gives no hint
_NODES_PER_REPORT = 4096  # some tens of milliseconds

# Told how many nodes have been computed since the last call, and how many more are now due.
Report = Callable[[int, int], Any]


class BoxRun:
    """A program evaluated at one point in interval arithmetic, as precisely as each request needs.

    `point` has a Python or SymPy number for each input that is needed, in their order.
    `method` names the numerical method for the polylogarithms.
    """

    def __init__(
        self,
        program: Program,
        point: Sequence[Any] = (),
        method: str = "auto",
        report: Report = lambda done, due: None,
    ) -> None:
        self.program, self._method, self._report = program, method, report
        self._exact = ExactPoint(program, [_exact_number(x) for x in point])
        # Without a cycle of references, a large run is freed at once and needs no collector.
        run = weakref.proxy(self)
        callbacks = partial(BoxRun._constant, run), partial(BoxRun._settled, run)
        self._factors = Factors(program, self._exact, method, *callbacks)
        self._values: dict[int, NodeValue] = {}
        self._bits: dict[int, int] = {}
        self._decidable: dict[int, bool] = {}
        self._proofs: dict[tuple[int, bool, int], bool] = {}
        self._constants: dict[Expr, BoxRun] = {}

    def values(
        self, nodes: Sequence[int], prec: int, strict: bool = True, by_modulus: Container[int] = ()
    ) -> list[Box | Expr]:
        """For each node a box with `prec` right bits in each part that is not negligible.

        A value that cancels beyond reach has fewer, as its box tells, and one that is not finite
        is SymPy's zoo, oo or nan. Unless `strict`, nan also stands in for a ValueError.
        For the nodes in `by_modulus`, a part that is 0 to `prec` bits of the modulus is negligible.
        """
        outcomes = self.outcomes(nodes, prec, by_modulus)
        for outcome in outcomes:
            if strict and isinstance(outcome, ValueError):
                raise outcome
        return [sympy.nan if isinstance(x, ValueError) else x for x in outcomes]

    def outcomes(
        self, nodes: Sequence[int], prec: int, by_modulus: Container[int] = ()
    ) -> list[Box | Expr | ValueError]:
        """The same as `values`, with each error in the place of its value."""
        needed = self.program.needed_for(nodes)
        # The numerical core adds guard bits of its own to those of a word.
        are_words = all(self.program.operations[node] is Operation.WORD for node in nodes)
        longest_sum = max(map(len, map(self.program.operands.__getitem__, needed)), default=0)
        bits = prec + (2 if are_words else _GUARD_BITS + longest_sum.bit_length())
        self._compute(needed, bits)
        pending, limit = list(dict.fromkeys(nodes)), 0
        for _ in range(_MAX_ROUNDS):
            wants = {node: want for node in pending if any(want := self._wanted(node, prec, bits))}
            for node in [node for node in wants if node in by_modulus]:
                if _is_on_an_axis(self._values[node], prec):
                    del wants[node]
            if not wants:
                break
            limit = limit or bits + self._reach(self.program.needed_for(wants))
            # What is known not to vanish is pursued to the end.
            is_known = {node for node in wants if _is_nonzero(self._values[node])}
            pending = [node for node in wants if bits < limit or node in is_known]
            if not pending:
                break
            more = max(max(wants[node]) for node in pending) + _GUARD_BITS
            bits = max(bits, *map(self._bits.__getitem__, pending))  # an earlier call's
            bits = bits + more if is_known else min(bits + more, limit)
            self._refine({node: wants[node] for node in pending}, bits)
        return [sympy.nan if x is UNRESOLVED else x for x in map(self._values.__getitem__, nodes)]

    def _refine(self, wants: dict[int, tuple[int, int]], bits: int) -> None:
        """Compute again, with `bits` bits, the operands that make some results too inaccurate.

        `wants` maps the node of each result to the bits that its real and imaginary part lack.
        """
        operations = self.program.operations
        whole: set[int] = set()
        imaginary: set[int] = set()  # words of which no other part counts, as in a real sum
        for node, missing in wants.items():
            coarse = self._too_coarse(node, missing)
            if operations[node] is Operation.SUM and not missing[0]:
                imaginary.update(part for part in coarse if operations[part] is Operation.WORD)
                coarse = [part for part in coarse if part not in imaginary]
            whole.update(coarse)
        whole = {*self.program.needed_for(whole), *wants}
        self._compute(sorted(whole | imaginary), bits, imaginary - whole)

    def _wanted(self, node: int, prec: int, bits: int) -> tuple[int, int]:
        """How many more bits each part of a result needs."""
        value = self._values[node]
        if type(value) is Box:
            if value.has_bits(prec):
                return 0, 0
            if value.has_open_sign():
                value = self._values[node] = self._simplified(node, value, bits)
            missing = value.missing_bits(prec)
            if missing is not None:
                return missing
        elif value is not UNRESOLVED:
            return 0, 0
        return max(bits, _BLIND_BITS), max(bits, _BLIND_BITS)

    def _reach(self, nodes: Iterable[int]) -> int:
        """The most bits by which the precision may rise for these nodes, where terms cancel.

        It is 100 digits, plus four times the bits of the longest, largest or least number.

        That lets a series in a small number cancel to its fourth power.
        """
        lengths = [0]
        for node in nodes:
            value, operation = self._values[node], self.program.operations[node]
            if type(value) is Box and _is_nonzero(value):
                lengths.append(abs(value.size()))
            if operation is Operation.SUM:
                lengths += [(abs(p) | q).bit_length() for p, q in self.program.details[node]]
            elif operation in (Operation.INPUT, Operation.NUMBER):
                numbers = self._exact.expression(node).atoms(Rational)
                lengths += [(abs(x.p) | x.q).bit_length() for x in numbers]
        return min(NEGLIGIBLE_BITS + 4 * max(lengths), _MAX_CANCELLED_BITS)

    def _too_coarse(self, node: int, missing: tuple[int, int]) -> Sequence[int]:
        """The operands whose errors must shrink for those of the node to shrink by these bits."""
        operands, total = self.program.operands[node], self._values[node]
        if self.program.operations[node] is not Operation.SUM or type(total) is not Box:
            return operands
        # Together, the terms that are left alone take half of the error that is allowed.
        share = total.exponent - len(operands).bit_length() - 2
        parts = [(j, total[j].bit_length() - n + share) for j, n in zip((2, 3), missing) if n]
        coarse = []
        for operand, (p, q) in zip(operands, self.program.details[node]):
            term: Any = self._values[operand]
            scale = term.exponent + p.bit_length() - q.bit_length() + 1
            for j, allowed in parts:
                if term[j] and term[j].bit_length() + scale > allowed:
                    coarse.append(operand)
                    break
        return coarse

    def _compute(self, nodes: Sequence[int], bits: int, imaginary: Collection[int] = ()) -> None:
        """Compute these nodes, which are in order, unless they have had as many bits before.

        The words in `imaginary` keep the real parts that they have.
        """
        program, values = self.program, self._values
        operations, operands = program.operations, program.operands
        nodes = [node for node in nodes if self._bits.get(node, 0) < bits]
        self._report(0, len(nodes))
        word, product, power = Operation.WORD, Operation.PRODUCT, Operation.POWER  # slow look-ups
        words = [node for node in nodes if operations[node] is word]
        kept = {node: box for node in imaginary if isinstance(box := values[node], Box)}
        self._bits.update({node: bits for node in nodes if node not in kept})
        values.update(self._factors.words(words, bits, lambda done: self._report(done, 0), kept))
        others = [node for node in nodes if operations[node] is not word]
        for start in range(0, len(others), _NODES_PER_REPORT):
            batch = others[start : start + _NODES_PER_REPORT]
            for node in batch:
                operation = operations[node]
                parts: list[Any] = [*map(values.get, operands[node])]
                try:
                    if operation > power or not parts or {*map(type, parts)} != {Box}:
                        values[node] = self._factors.value(node, parts, bits)
                    elif operation is product:
                        values[node] = box_product(parts, bits)
                    elif operation is Operation.SUM:
                        values[node] = self._sum(node, parts, bits)
                    else:
                        values[node] = self._power(node, bits)
                except ValueError as error:  # it counts only if a result depends on it
                    values[node] = error
            self._report(len(batch), 0)

    def _sum(self, node: int, terms: list[Box], bits: int) -> Box:
        """The box of a sum; an exact one if it may be 0 and its terms are rational."""
        total = box_sum(terms, self.program.details[node], bits)
        exact = self._exact.rational(node) if total.may_be_zero() else None
        return total if exact is None else box_of_gaussian(exact, bits)

    def _power(self, node: int, bits: int) -> NodeValue:
        """The value of a node that is a rational power.

        A base that may lie on the pole or the cut is first examined in exact arithmetic.
        """
        (operand,), (p, q) = self.program.operands[node], self.program.details[node]
        base: Any = self._values[operand]
        if base.may_be_zero() if q == 1 else base.has_open_sign():
            base = base if p > 0 and q == 1 else self._settled(operand, bits)
        return rational_power(base, p, q, bits)

    def _simplified(self, node: int, value: Box, bits: int) -> Box:
        """The exact box if the value is rational or its terms cancel; else `value`."""
        exact = self._exact.rational(node)
        if exact is not None:
            return box_of_gaussian(exact, bits)
        is_arithmetic = self.program.operations[node] <= Operation.POWER
        if is_arithmetic and value.may_be_zero() and self._exact.is_small(node, with_words=True):
            with suppress(*NO_PROOF):
                if self._exact.expression(node) is sympy.S.Zero:
                    return ZERO_BOX
        return value

    def _settled(self, node: int, bits: int, at_integers: bool = False) -> Box:
        """The box of an argument, exact in each part that is proved to be 0, or an integer.

        The cuts, jumps and branch points of nearly all functions lie at such parts.
        """
        value: Any = self._values[node]
        if value.has_open_sign() or at_integers:
            value = self._simplified(node, value, bits)
        if node not in self._decidable and _near_integers(value, at_integers):
            self._decidable[node] = self._is_decidable(node)
            value = self._sharpen(node, bits) if self._decidable[node] else value
        for imaginary, whole in _near_integers(value, at_integers):
            if self._decidable[node] and self._has_part(node, imaginary, whole):
                name, exact = "im" if imaginary else "re", whole and whole << -value.exponent
                value = value._replace(**{name: exact, f"{name}_error": 0})
        return value

    def _is_decidable(self, node: int) -> bool:
        """Whether SymPy has a chance to prove, in reasonable time, that a node's part is whole."""
        program = self.program
        return self._exact.is_small(node, with_words=False) and not any(
            program.operations[x] is Operation.CALL
            and isinstance(argument := self._values[program.operands[x][0]], Box)
            and hides_a_part(program.details[x], argument)
            for x in program.needed_for([node])
        )

    def _sharpen(self, node: int, bits: int) -> Any:
        """A node's box at the highest precision allowed, which may spare a slow proof by SymPy."""
        before = {x: self._values[x] for x in self.program.needed_for([node])}
        self._compute([*before], bits + self._reach(before))
        self._values.update({x: before[x] for x in before if type(self._values[x]) is not Box})
        return self._values[node]

    def _has_part(self, node: int, imaginary: bool, whole: int) -> bool:
        """Whether the real or the imaginary part of a node is proved to be this integer."""
        key = node, imaginary, whole
        if key not in self._proofs:
            self._proofs[key] = False
            with suppress(*NO_PROOF), foreign_code("an argument"):
                gap = self._exact.expression(node) - whole * (sympy.I if imaginary else 1)
                self._proofs[key] = is_zero(gap) or sign_of_part(gap, imaginary) == 0
        return self._proofs[key]

    def _constant(self, number: Expr, bits: int) -> NodeValue:
        """The value of an exact number that is no node of this program."""
        if number not in self._constants:
            self._constants[number] = BoxRun(Program([number]), (), self._method)
        run = self._constants[number]
        if run.program.inputs:
            return sympy.nan
        run._compute(range(len(run.program)), bits)
        return run._values[run.program.outputs[0]]


def _exact_number(x: Any) -> Expr:
    """A Python number as the SymPy number that it exactly is."""
    if isinstance(x, Expr):
        return x
    if isinstance(x, int):
        return sympy.Integer(x)
    z = complex(x)
    if not cmath.isfinite(z):
        return sympy.nan
    return Rational(z.real) + Rational(z.imag) * sympy.I if z.imag else Rational(z.real)


def _near_integers(z: Box, others_than_zero: bool) -> list[tuple[bool, int]]:
    """The inexact parts of z that may be 0, or any integer if `others_than_zero`.

    Each is a pair: whether it is the imaginary part, and the integer.
    """
    found = []
    for imaginary, part, error in (False, z.re, z.re_error), (True, z.im, z.im_error):
        if 0 < error >= abs(part):
            found.append((imaginary, 0))
        elif error and others_than_zero and error.bit_length() < -z.exponent:
            whole = (part + error) >> -z.exponent
            if whole != (part - error - 1) >> -z.exponent:
                found.append((imaginary, whole))
    return found


def _is_on_an_axis(value: NodeValue, prec: int) -> bool:
    """Whether one part may be 0, and both errors are below `prec` bits of the other."""
    if type(value) is not Box or not value.has_open_sign():
        return False
    return max(value.re_error, value.im_error) << prec + 1 <= max(abs(value.re), abs(value.im))


def _is_nonzero(value: NodeValue) -> bool:
    """Whether the value is a box that lies well clear of 0."""
    return type(value) is Box and (
        abs(value.re) > 2 * value.re_error or abs(value.im) > 2 * value.im_error
    )
