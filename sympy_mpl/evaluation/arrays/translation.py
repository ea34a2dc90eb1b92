"""From a program to the code that the interpreter kernel runs.

Letters are computed in double-double and their tries are marched, level by level if a letter holds
a polylogarithm. A last stage does the arithmetic around the functions.
"""

from collections.abc import Sequence
from functools import reduce
from itertools import chain
from operator import or_
from typing import Any

import sympy

from ...fast.assembly import NAN, ONE, Operand
from ...fast.formulas import Formulas
from ...fast.kernels import instructions as op
from ...fast.kernels.trie import build_trie
from ...numeric.box import Box
from ..box_run import BoxRun
from ..program import Operation, Program, Ratio
from .groups import WordGroup, grouped, reciprocals
from .precise import BITS, WIDE_BITS, as_constant

_IN_DOUBLES = (
    "Pow exp re im Abs conjugate sin cos tan cot sinh cosh tanh coth "
    "asin acos atan asinh acosh atanh"
)
# These lose digits, or their very result, if their operands are rounded.
_WITH_WIDE_OPERANDS = "gamma factorial"
_CONDITIONS = "StrictGreaterThan StrictLessThan GreaterThan LessThan Equality Unequality Not And Or"
_NAMES = {
    getattr(sympy, name): name
    for name in f"log Piecewise {_IN_DOUBLES} {_WITH_WIDE_OPERANDS} {_CONDITIONS}".split()
}
_SHORT_SUM = 4  # terms; sums in a deep nest, such as Horner's form, have no more

Summand = tuple[Ratio, tuple[int, ...]]  # a coefficient and the nodes of its factors


class Translation:
    """Code for the interpreter kernel that computes some nodes of a program, a row for each.

    The first rows of the inputs are the program's. Then come three for each node in `given`,
    which the kernel cannot compute. With `split`, each node is computed in double-double and has
    two more rows of the values, for the real and the imaginary part of what rounding left over.
    `is_wide` says that all of the code may be run in double-doubles for their digits.
    """

    def __init__(
        self, program: Program, nodes: Sequence[int], is_wide: bool, split: bool = False
    ) -> None:
        self._program, self.assembler = program, Formulas()
        self.given: dict[int, int] = {}  # the first row of each
        self._constants: dict[int, Operand] = {}
        self._functions: dict[int, tuple[int, int]] = {}  # a word's row, and what it depends on
        # Of nodes and of tuples of factors, in doubles and in double-doubles.
        self._values: tuple[dict[int | tuple[int, ...], Operand], ...] = {}, {}
        self._direct: set[int] = set()  # the words that are marched straight to their outputs
        self._levels = [0] * len(program)
        self._output_rows: dict[int, list[int]] = {}  # of the nodes that nothing else uses
        words = self._survey(nodes, is_wide or split)
        if split:
            self._output_rows.clear()
        for level in sorted(words):
            self._march(grouped(program, words[level]))
        code = self.assembler
        if split:
            with code.wide():
                wholes = [(value, code.emit(op.LOW, value)) for value in map(self._value, nodes)]
                results = [x for value, low in wholes for x in (value, code.re(low), code.im(low))]
            for row, result in enumerate(results):
                code.write(op.OUTPUT, row, result)
        else:
            for row, node in enumerate(nodes):
                if node not in self._direct:
                    result = self._value(node)
                    if code.has_huge_constant:  # beyond doubles, though the result need not be
                        result = code.emit(op.CHECK, result)
                    code.write(op.OUTPUT, row, result)
        code.end_stage()

    def _survey(self, nodes: Sequence[int], is_wide: bool) -> dict[int, list[int]]:
        """Evaluate the constants, note what the kernel cannot compute, and list the G functions.

        Returns their nodes by level, which is how deeply other G functions nest in their letters.
        """
        program, bits = self._program, [0] * len(self._program)
        constants: dict[int, list[int]] = {BITS: [], WIDE_BITS: []}
        computed = []
        for row, node in enumerate(nodes):
            bits[node] = WIDE_BITS if is_wide else BITS
            self._output_rows.setdefault(node, []).append(row)
        for node in range(len(program) - 1, -1, -1):
            if not bits[node]:
                continue
            if not program.depends[node]:
                constants[bits[node]].append(node)
            elif not self._can_compute(node):
                self.given[node] = len(program.inputs) + 3 * len(self.given)
            else:
                computed.append(node)
                is_arithmetic = program.operations[node] < Operation.WORD
                for operand in program.operands[node]:
                    bits[operand] = max(bits[operand], bits[node] if is_arithmetic else WIDE_BITS)
                    self._output_rows.pop(operand, None)
        run = BoxRun(program, [0] * len(program.inputs))
        # A tiny part can pick a branch, or count in a sum, unless the constant is only written out.
        final = () if is_wide else self._output_rows
        for wanted in WIDE_BITS, BITS:
            values = run.values(constants[wanted], wanted, by_modulus=final)
            for node, value in zip(constants[wanted], values):
                self._constants[node] = self.assembler.constant(as_constant(value))
                if self._constants[node] == NAN and isinstance(value, Box):
                    self.assembler.has_huge_constant = True

        words: dict[int, list[int]] = {}
        for node in reversed(computed):
            level = max(map(self._levels.__getitem__, program.operands[node]), default=0)
            if program.operations[node] is Operation.WORD:
                words.setdefault(level, []).append(node)
                level += 1
            self._levels[node] = level
        return words

    def _can_compute(self, node: int) -> bool:
        operation = self._program.operations[node]
        if operation is not Operation.CALL:
            return operation is not Operation.OPAQUE
        name = _name(self._program.details[node])
        return name is not None and (name != "log" or len(self._program.operands[node]) == 1)

    def _march(self, groups: list[WordGroup]) -> None:
        """Emit the code for these groups of G functions: first their letters, then their values."""
        program, code, marches = self._program, self.assembler, []
        for group in groups:
            marked_points = [*group.alphabet, (group.y, 0)]
            depends = reduce(or_, (self._depends(node) for node, _ in marked_points))
            with code.wide():
                for row, (node, _) in enumerate(marked_points, code.marked_points):
                    code.write(op.MARKED_POINT, row, self._value(node), depends)
            index, outputs = {letter: j for j, letter in enumerate(group.alphabet)}, []
            is_direct = group.words.keys() <= self._output_rows.keys()
            for node, word in group.words.items():
                if is_direct:
                    self._direct.add(node)
                else:
                    self._functions[node] = code.functions, depends
                    code.functions += 1
                rows = self._output_rows[node] if is_direct else [code.functions - 1]
                spelled = [index[letter] for letter in word]
                outputs += [(spelled, row, program.details[node][0]) for row in rows]
            is_reciprocal = reciprocals(program, group).__contains__
            letters = [(sign, node, is_reciprocal(node)) for node, sign in marked_points]
            marches.append((build_trie(outputs, letters), code.marked_points, is_direct, depends))
            code.marked_points += len(marked_points)
        code.end_stage()
        self._values = {}, {}
        for march in marches:
            code.march(*march)

    def _depends(self, node: int) -> int:
        """The bit mask of the inputs on which a letter may depend.

        A word in a letter may share its trie with words that depend on any input.
        """
        return -1 if self._levels[node] else self._program.depends[node]

    def _value(self, node: int) -> Operand:
        """The operand that holds a node's value; its code is emitted at the first use."""
        known = self._values[self.assembler.is_wide]
        if node not in known:
            known[node] = self._constants[node] if node in self._constants else self._new(node)
        return known[node]

    def _wide_value(self, node: int) -> Operand:
        with self.assembler.wide():
            return self._value(node)

    def _new(self, node: int) -> Operand:
        """Emit the code of a node."""
        program, code = self._program, self.assembler
        operation, operands, detail = (
            program.operations[node],
            program.operands[node],
            program.details[node],
        )
        if node in self.given:
            return code.read(op.GIVEN, self.given[node], program.depends[node])
        if operation is Operation.INPUT:
            return code.read(op.ARGUMENT, detail, program.depends[node])
        if operation is Operation.WORD:
            return code.read(op.FUNCTION, *self._functions[node])
        if operation is Operation.POWER:
            return code.power(self._value(operands[0]), *detail)
        if operation is Operation.PRODUCT:
            return self._product(self._factors(node))
        if operation is Operation.SUM:
            terms = list(map(self._factors, operands))
            # From here a deep nest of short sums takes little of Python's stack.
            for factor in chain(*terms) if len(terms) <= _SHORT_SUM else ():
                self._value(factor)
            return self._sum(list(zip(detail, terms)))
        return self._call(_name(detail) or "", operands)

    def _factors(self, node: int) -> tuple[int, ...]:
        """The factors of a node.

        Constants come first and polylogarithms last, so that terms share what they can.
        """
        program = self._program
        if program.operations[node] is not Operation.PRODUCT or node in self._constants:
            return (node,)
        levels, depends = self._levels, program.depends
        return tuple(sorted(program.operands[node], key=lambda x: (levels[x], depends[x], x)))

    def _product(self, factors: tuple[int, ...]) -> Operand:
        known = self._values[self.assembler.is_wide]
        if factors not in known:
            product = ONE
            for factor in factors:
                product = self.assembler.times(product, self._value(factor))
            known[factors] = product
        return known[factors]

    def _sum(self, terms: list[Summand]) -> Operand:
        """Emit a sum by Horner's rule: a last factor that terms have in common is taken out.

        A product that is at hand already stays whole.
        """
        known = self._values[self.assembler.is_wide]
        by_last: dict[tuple[int, ...], list[Summand]] = {}
        for coefficient, factors in terms:
            cut = 0 if factors in known else -1
            by_last.setdefault(factors[cut:], []).append((coefficient, factors[:cut]))

        def summand(last: tuple[int, ...], rests: list[Summand]) -> tuple[Operand, int, int]:
            if len(rests) == 1:
                return self._product(rests[0][1] + last), *rests[0][0]
            if not last:
                return self.assembler.sum((ONE, *coefficient) for coefficient, _ in rests), 1, 1
            return self.assembler.times(self._sum(rests), self._product(last)), 1, 1

        return self.assembler.sum(summand(*item) for item in by_last.items())

    def _unrounded_sum(self, node: int) -> Operand:
        """Emit a sum in double-double from its factors on, so that log(1 + x) keeps a small x."""
        program, code = self._program, self.assembler
        terms = [list(map(self._value, self._factors(term))) for term in program.operands[node]]
        with code.wide():
            products = [reduce(code.times, factors) for factors in terms]
            return code.sum((x, p, q) for x, (p, q) in zip(products, program.details[node]))

    def _call(self, name: str, operands: Sequence[int]) -> Operand:
        """Emit a call of the SymPy function of this name."""
        code, program = self.assembler, self._program
        if name == "Piecewise":
            result = NAN
            for value, condition in zip(operands[-2::-2], operands[::-2]):
                result = code.emit(
                    op.SELECT, self._wide_value(condition), self._value(value), result
                )
            return result
        if name == "Pow" and program.operations[operands[1]] is Operation.NUMBER:
            exponent = program.details[operands[1]]
            if (
                exponent.is_Float
                and abs(exponent) < 2**30
                and (ratio := sympy.Rational(exponent)).q <= 2
            ):
                return code.power(self._value(operands[0]), ratio.p, ratio.q)
        if name == "log" and program.operations[operands[0]] is Operation.SUM:
            return code.log(self._unrounded_sum(operands[0]))
        is_wide = name in _WITH_WIDE_OPERANDS.split()
        return getattr(code, name)(*map(self._wide_value if is_wide else self._value, operands))


def _name(function: Any) -> str | None:
    """The name of the method of `Formulas` for a SymPy class, or None."""
    for base in sympy.re, sympy.im:
        if issubclass(function, base):
            return _NAMES[base]
    return _NAMES.get(function)
