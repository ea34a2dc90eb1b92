"""The values that the interpreter kernel is given, as it cannot compute them itself."""

import warnings
from fractions import Fraction
from math import inf

import numpy as np

from ...fast.any_order import polylog_with_errors
from ...fast.assembly import ALL_INPUTS, NOT_FINITE, Constant
from ...fast.availability import kernels
from ...fast.harmonic_sums import SumTable, is_doubtful
from ...functions.arguments import integers
from ...functions.harmonic_sum import HarmonicSum
from ...functions.lambdified_sums import signed_points
from ...functions.li import Li
from ...words.harmonic_sums import Indices
from ..program import Operation, Program
from .precise import WIDE_BITS, precise_values
from .translation import Translation

# The relative error that one in z may cause in Li(s, z): half of the 1e-12 that is promised.
_TOLERANCE = 5e-13
_LARGEST = 1e300  # stands for an error that is infinite or nan, which cannot be multiplied


class GivenValues:
    """The functions in a program that the compiled kernel lacks, computed for it in Python.

    Li of a fixed real order and harmonic sums run on arrays, and all else goes point by point.
    """

    def __init__(self, program: Program, translation: Translation) -> None:
        self._program, self._rows = program, translation.given
        self._on_arrays = {
            node: _LiOfFixedOrder(program, order, program.operands[node][1])
            for node in self._rows
            if (order := _real_order(program, node)) is not None
        }
        sums: dict[tuple[int, ...], dict[int, Indices]] = {}
        for node in self._rows:
            function = program.expression(node)
            if isinstance(function, HarmonicSum) and (word := integers(function.indices)):
                sums.setdefault(tuple(map(program.add, function.args[1:])), {})[node] = word
        # A sum without a negative index has no sign, and shares the work of any other.
        for signed in [key for key in sums if len(key) == 2]:
            if all(min(word) > 0 for word in sums.get(signed[:1], {}).values()):
                sums[signed] |= sums.pop(signed[:1], {})
        self._sums = [_HarmonicSums(program, key, words) for key, words in sums.items()]
        self._is_sum = {node for words in sums.values() for node in words}
        self._warned: set[str] = set()

    def names(self, varying: int = ALL_INPUTS, only_slow: bool = False) -> set[str]:
        """The names of the functions left to Python that depend on the inputs in `varying`.

        That is a bit mask. With `only_slow`, only those that go point by point count.
        """
        found = set()
        for group in self._sums:
            found |= group.given.names(varying, only_slow)
        for node in self._rows.keys() - self._is_sum if only_slow else self._rows:
            if self._program.depends[node] & varying:
                if only_slow and node in self._on_arrays:
                    found |= self._on_arrays[node].given.names(varying, only_slow)
                else:
                    found.add(type(self._program.expression(node)).__name__)
        return found

    def warn(self, varying: int) -> None:
        """Warn, once for each, of the functions that are computed slowly, point by point."""
        names = self.names(varying, only_slow=True) - self._warned
        if names:
            self._warned |= names
            warnings.warn(
                f"Evaluator computes {', '.join(sorted(names))} point by point, which is slow",
                RuntimeWarning,
                stacklevel=5,
            )

    def loop_invariant_values(self, point: np.ndarray, varying: int) -> dict[int, Constant]:
        """The values of the point-by-point nodes that depend on no input in the mask `varying`."""
        found: dict[int, Constant] = {}
        for group in self._sums:
            found |= group.given.loop_invariant_values(point, varying)
        for function in self._on_arrays.values():
            found |= function.given.loop_invariant_values(point, varying)
        nodes = [node for node in self._rows if not self._program.depends[node] & varying]
        nodes = [node for node in nodes if node not in self._on_arrays and node not in self._is_sum]
        values = precise_values(self._program, nodes, point.tolist(), WIDE_BITS) if nodes else []
        return found | dict(zip(nodes, values))

    def appended_to(self, arguments: np.ndarray, loop_invariant: dict[int, Constant]) -> np.ndarray:
        """The kernel's inputs: the rows of the arguments, then the values computed in Python.

        Each such value has three rows: its high part, its low part and its errors.
        """
        if not self._rows:
            return arguments
        inputs = np.empty((len(arguments) + 3 * len(self._rows), arguments.shape[1]), complex)
        inputs[: len(arguments)] = arguments
        is_left = np.ones((len(self._rows), arguments.shape[1]), bool)
        doubtful: dict[int, np.ndarray] = {}
        for group in self._sums:
            doubtful |= group.fill(arguments, loop_invariant, inputs, self._rows)
        for (node, row), left in zip(self._rows.items(), is_left):
            if node in doubtful:
                left[:] = doubtful[node]
                continue
            if node in loop_invariant:
                inputs[row : row + 3].T[:], left[:] = loop_invariant[node], False
            elif node in self._on_arrays:
                left[:] = self._on_arrays[node].fill(
                    arguments, loop_invariant, inputs[row : row + 3]
                )
            used = [i for i in range(len(arguments)) if self._program.depends[node] >> i & 1]
            is_bad = ~np.isfinite(arguments[used]).all(axis=0)
            inputs[row : row + 3].T[is_bad], left[is_bad] = NOT_FINITE, False
        all_nodes = np.array(list(self._rows))
        for point in np.flatnonzero(is_left.any(axis=0)):
            nodes = all_nodes[is_left[:, point]].tolist()
            values = precise_values(self._program, nodes, arguments[:, point].tolist(), WIDE_BITS)
            for node, value in zip(nodes, values):
                inputs[self._rows[node] : self._rows[node] + 3, point] = value
        return inputs


def _real_order(program: Program, node: int) -> Fraction | None:
    """The order of a node that is Li of a fixed real order, and else None."""
    if program.operations[node] is not Operation.CALL or program.details[node] is not Li:
        return None
    order = program.operands[node][0]
    if program.depends[order]:
        return None
    if (exact := program.expression(order)).is_Rational:
        return Fraction(exact.p, exact.q)
    high, low, error = precise_values(program, [order], [0] * len(program.inputs), WIDE_BITS)[0]
    is_real = np.isfinite(high) and high.imag == error.imag == 0
    return Fraction(high.real) + Fraction(low.real) if is_real else None


class _LiOfFixedOrder:
    """Li(s, z) on arrays, for a fixed real order s and a node z.

    It comes from the table at the double nearest to z, corrected by the derivative Li(s - 1, z) /
    z.
    """

    def __init__(self, program: Program, order: Fraction, z: int) -> None:
        self._order = order
        self._argument = Translation(program, [z], is_wide=True, split=True)
        self.given = GivenValues(program, self._argument)

    def fill(
        self, arguments: np.ndarray, loop_invariant: dict[int, Constant], rows: np.ndarray
    ) -> np.ndarray:
        """Write Li(s, z) at each point into three `rows`: high part, low part and errors.

        Returns a mask of the points at which it is not accurate enough.
        """
        count = arguments.shape[1]
        parts, errors = _computed(self._argument, self.given, arguments, loop_invariant, 3)
        z, low, (_, re_error, im_error) = parts[0], parts[1] + 1j * parts[2], abs(errors)
        with np.errstate(all="ignore"):
            values, error = polylog_with_errors(self._order, z)
            z_error = re_error + im_error
            rough = np.flatnonzero((low != 0) | (z_error != 0))
            slope, slope_error = (
                x / z[rough] for x in polylog_with_errors(self._order - 1, z[rough])
            )
            values[rough] += slope * low[rough]
            carried = np.zeros(count)
            # The slope changes over the distance to 0 or 1, the sooner the lower the order.
            reach = np.minimum(abs(z), abs(1 - z)) / (2 + abs(float(self._order)))
            moved = abs(low) + z_error
            carried[rough] = abs(slope) * (z_error + 2 * moved**2 / reach)[rough]
            carried[rough] += abs(slope_error) * moved[rough] + 2.0**-53 * abs(values[rough])
            is_on_cut = (z.real > 1) & (abs(z.imag) <= im_error) & (im_error > 0)
            is_good = (carried <= _TOLERANCE * abs(values)) & (moved <= reach / 16) & ~is_on_cut
        is_real = (z.imag == 0) & (im_error == 0) & (values.imag == 0)
        rows[0], rows[1], rows[2] = values, 0, (error + carried) * np.where(is_real, 1, 1 + 1j)
        return ~is_good


class _HarmonicSums:
    """The harmonic sums with one N and one sign, on arrays. `words` has the indices by node."""

    def __init__(
        self, program: Program, operands: tuple[int, ...], words: dict[int, Indices]
    ) -> None:
        self._words, self._table = words, SumTable(list(words.values()))
        self._count = 3 * len(operands)
        self._operands = Translation(program, operands, is_wide=True, split=True)
        self.given = GivenValues(program, self._operands)

    def fill(
        self,
        arguments: np.ndarray,
        loop_invariant: dict[int, Constant],
        inputs: np.ndarray,
        rows: dict[int, int],
    ) -> dict[int, np.ndarray]:
        """Write each harmonic sum into its rows of `inputs`: high part, low part and errors.

        Returns, for the node of each sum, a mask of the points at which doubles are not enough.
        """
        parts, errors = _computed(
            self._operands, self.given, arguments, loop_invariant, self._count
        )
        z, signs = signed_points(list(self._words.values()), *parts[::3])
        z_error = abs(parts[1:3].real).sum(axis=0) + abs(errors[1:3]).sum(axis=0)
        values, estimates = self._table.values(z, signs), self._table.errors(z, z_error)
        directions = np.where((z.imag == 0) & (errors[2] == 0), 1, 1 + 1j)
        for node, value, estimate in zip(self._words, values, estimates):
            inputs[rows[node]], inputs[rows[node] + 1] = value, 0
            np.multiply(np.fmin(estimate, _LARGEST), directions, out=inputs[rows[node] + 2])
        return dict(zip(self._words, is_doubtful(z, values, estimates)))


def _computed(
    code: Translation,
    given: GivenValues,
    arguments: np.ndarray,
    loop_invariant: dict[int, Constant],
    rows: int,
) -> tuple[np.ndarray, np.ndarray]:
    """Run translated code in doubles on arrays; returns its `rows` outputs and their errors."""
    shape, assembler = (rows, arguments.shape[1]), code.assembler
    parts, errors = np.empty(shape, complex), np.empty(shape)
    inputs = given.appended_to(arguments, loop_invariant)
    march = kernels().march.address if assembler.marked_points else 0
    if not kernels().run_code(*assembler.code(ALL_INPUTS), inputs, parts, errors, inf, march, 0):
        raise MemoryError
    return parts, errors
