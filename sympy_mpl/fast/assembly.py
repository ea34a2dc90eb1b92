"""Writing code for the interpreter kernel, and giving its values registers."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from math import inf, ulp
from typing import NamedTuple

import numpy as np

from .kernels import instructions as op
from .kernels.trie import COLUMNS

# The number of the instruction that computes a value, or ~i for constant i.
Operand = int
ZERO, ONE, IMAGINARY_UNIT, NAN = ~0, ~1, ~2, ~3
ALL_INPUTS = -1
_LONGEST_SUM = 128  # terms in one loop of the kernel, whose bound on underflow counts on that


class Constant(NamedTuple):
    """A complex double-double high + low, with bounds on the errors of its two parts in `error`."""

    high: complex
    low: complex = 0j
    error: complex = 0j


NOT_FINITE = Constant(complex("nan"), 0j, complex(inf))


def constant_of_ratio(p: int, q: int) -> Constant:
    """p/q as a double-double, or NOT_FINITE if it overflows."""
    parts = []
    try:
        for _ in range(3):
            parts.append(p / q)
            numerator, denominator = parts[-1].as_integer_ratio()
            p, q = p * denominator - numerator * q, q * denominator
    except OverflowError:
        return NOT_FINITE
    return Constant(parts[0], parts[1], 2 * abs(parts[2]) + ulp(0.0) * bool(p))


class Code(NamedTuple):
    """A program for the interpreter kernel `run_code`: instructions, constants and word tries."""

    table: np.ndarray
    constants: np.ndarray
    tries: np.ndarray


class _Trie(NamedTuple):
    """A stage of a program that evaluates the G functions of one trie of words.

    The trie lies in the rows `start` to `stop` of the table of all tries.
    """

    start: int
    stop: int
    first_marked_point: int
    is_direct: bool
    depends: int


class Assembler:
    """Builder of code for the interpreter kernel, which shares equal instructions.

    The code is in stages, between which tries are marched. No register outlives its stage. Bit i
    of a mask `depends` says that something depends on input i.
    """

    def __init__(self) -> None:
        self.is_wide = self.has_huge_constant = False
        self.marked_points = self.functions = 0  # the rows of each table
        self._instructions: list[tuple[int, ...]] = []  # operation, row, and three values
        self._depends: list[int] = []
        self._known: dict[tuple[int, ...], Operand] = {}
        self._constants = {Constant(z): ~i for i, z in enumerate((0, 1, 1j))}
        self._constants[NOT_FINITE] = NAN
        self._ratios: dict[tuple[int, int], Operand] = {}
        self._stages: list[range | _Trie] = []
        self._tries = [np.empty((0, COLUMNS), np.int64)]
        self._stage_start = self._trie_rows = 0
        self.code = lru_cache(maxsize=8)(self._code)

    @contextmanager
    def wide(self) -> Iterator[None]:
        """A context in which results are kept in double-double.

        One that doubles go on with must pass through COPY.
        """
        before, self.is_wide = self.is_wide, True
        yield
        self.is_wide = before

    def constant(self, constant: Constant) -> Operand:
        return self._constants.setdefault(constant, ~len(self._constants))

    def ratio(self, p: int, q: int = 1) -> Operand:
        """The operand for the constant p/q."""
        if (p, q) not in self._ratios:
            self._ratios[p, q] = self.constant(constant_of_ratio(p, q))
            self.has_huge_constant |= self._ratios[p, q] == NAN
        return self._ratios[p, q]

    def emit(self, operation: int, a: Operand, b: Operand = ZERO, c: Operand = ZERO) -> Operand:
        """Append an operation on a, b and c, and return the operand that holds its result.

        An equal instruction of the current stage is reused.
        """
        masks = self._depends
        depends = (a >= 0 and masks[a]) | (b >= 0 and masks[b]) | (c >= 0 and masks[c])
        return self._append((operation + op.KEEP_WIDE * self.is_wide, 0, a, b, c), depends)

    def read(self, operation: int, row: int, depends: int) -> Operand:
        """Append an ARGUMENT, GIVEN or FUNCTION instruction, which reads a row of a table."""
        is_wide = self.is_wide and operation == op.GIVEN  # the others are the same either way
        return self._append((operation + op.KEEP_WIDE * is_wide, row, ZERO, ZERO, ZERO), depends)

    def write(self, operation: int, row: int, a: Operand, depends: int = ALL_INPUTS) -> None:
        """Append an OUTPUT or MARKED_POINT instruction, which writes `a` to a row of a table."""
        self._append((operation, row, a, ZERO, ZERO), depends)

    def _append(self, instruction: tuple[int, ...], depends: int) -> Operand:
        value = self._known.setdefault(instruction, len(self._depends))
        if value == len(self._depends):
            self._instructions.append(instruction)
            self._depends.append(depends)
        return value

    def end_stage(self) -> None:
        self._stages.append(range(self._stage_start, len(self._depends)))
        self._stage_start, self._known = len(self._depends), {}

    def march(
        self, trie: np.ndarray, first_marked_point: int, is_direct: bool, depends: int
    ) -> None:
        """Append a stage that evaluates the words of a trie."""
        start, self._trie_rows = self._trie_rows, self._trie_rows + len(trie)
        self._stages.append(_Trie(start, self._trie_rows, first_marked_point, is_direct, depends))
        self._tries.append(trie)

    def _code(self, varying: int) -> Code:
        """The finished program, for a call in which only the inputs in the mask `varying` vary.

        The mask is not 0. What depends on no such input is computed once.
        """
        is_loop_invariant = np.array([not depends & varying for depends in self._depends], bool)
        stages: list[tuple[int, ...]] = []
        order, length = [np.empty(0, np.int64)], 0
        for stage in self._stages:
            if isinstance(stage, _Trie):
                stages.append((*stage[:2], not stage.depends & varying, *stage[2:4]))
                continue
            for loop_invariant in True, False:
                order.append(
                    stage.start
                    + np.flatnonzero(is_loop_invariant[stage.start : stage.stop] == loop_invariant)
                )
                if len(order[-1]):
                    stages.append((length, length + len(order[-1]), loop_invariant, -1, 0))
                    length += len(order[-1])
        instructions = np.array(self._instructions, np.int64).reshape(-1, 5)
        rows, registers = _with_registers(instructions, np.concatenate(order), is_loop_invariant)
        head = np.array([(len(stages), registers, self.marked_points, self.functions, 0), *stages])
        head[1:, : op.IS_LOOP_INVARIANT] += len(head) * (head[1:, op.FIRST_MARKED_POINT, None] < 0)
        table = np.concatenate([head, rows]).astype(np.int32)
        return Code(table, np.array([*self._constants], np.complex128), np.concatenate(self._tries))


def _sum_goes_on(
    instructions: np.ndarray, order: np.ndarray, is_loop_invariant: np.ndarray
) -> np.ndarray:
    """For each instruction in `order` but the last, whether the next one continues its sum.

    The kernel adds such a run of terms, flagged SUM_GOES_ON, in one loop.
    """
    this, following, operands = order[:-1], order[1:], instructions[:, 2:]
    uses = np.bincount(operands[operands >= 0], minlength=len(order))
    is_sum = instructions[:, 0] == op.ADD_SCALED
    goes_on = is_sum[this] & is_sum[following] & (operands[following, 0] == this)
    goes_on &= (uses[this] == 1) & (is_loop_invariant[this] == is_loop_invariant[following])
    goes_on[_LONGEST_SUM - 1 :: _LONGEST_SUM] = False
    return goes_on


def _with_registers(
    instructions: np.ndarray, order: np.ndarray, is_loop_invariant: np.ndarray
) -> tuple[np.ndarray, int]:
    """Allocate registers to the instructions, which run in this `order`.

    Returns the instructions as rows of the kernel's table, and the number of registers.
    """
    operations, rows, operands = (
        instructions[order, 0],
        instructions[order, 1],
        instructions[order, 2:],
    )
    users, columns = np.nonzero(operands >= 0)
    used = operands[users, columns]
    last_use = np.full(len(order), -1)
    np.maximum.at(last_use, used, users)
    # A loop-invariant value that varying code reads needs a register of its own at all points.
    is_kept = np.zeros(len(order), bool)
    is_kept[used[is_loop_invariant[used] & ~is_loop_invariant[order[users]]]] = True
    last_use[is_kept] = len(order)
    is_written = np.isin(operations, (op.OUTPUT, op.MARKED_POINT))

    count, free = int(is_kept.sum()), []
    registers = (np.cumsum(is_kept) - 1).tolist()
    ending = np.argsort(last_use, kind="stable")[np.count_nonzero(last_use < 0) :]
    ends, ending_values, next_end = [*last_use[ending].tolist(), len(order)], ending.tolist(), 0
    needs_one = (~is_kept[order] & ~is_written).tolist()
    for position, value in enumerate(order.tolist()):
        while ends[next_end] == position:
            free.append(registers[ending_values[next_end]])
            next_end += 1
        if needs_one[position]:
            registers[value], count = (free.pop(), count) if free else (count, count + 1)

    operations[:-1] += op.SUM_GOES_ON * _sum_goes_on(instructions, order, is_loop_invariant)
    register_of = np.array(registers, np.int64)
    operands[users, columns] = register_of[used]
    is_read = np.isin(operations % op.KEEP_WIDE, (op.ARGUMENT, op.GIVEN, op.FUNCTION))
    operands[is_read, 0], operands[is_written, 1] = rows[is_read], rows[is_written]
    return np.column_stack([operations, register_of[order], operands]), count
