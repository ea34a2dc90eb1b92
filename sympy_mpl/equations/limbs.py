"""The costly products of `Integers` for large systems, with NumPy and Numba.

An integer is cut into limbs of 16 bits, the lowest first. Sums of their products are exact in
doubles, so that BLAS and vector instructions can do the work.
"""

from functools import cache, partial
from math import lcm
from typing import Any

import numpy as np

from .collocation import gauss_rule
from .fixed import ZERO, Fixed
from .integers import IntegerMatrix, Integers
from .system import System

_LIMB = 16
_GUARD_LIMBS = 2  # products of limbs that fall further below the last place are left out
_LARGEST_NUMERATORS = 2**36  # summed over a form; times a limb, that must fit a double
_MOST_LIMBS = 10**8  # of the forms at all nodes


class LimbIntegers(Integers):
    """The `Integers` arithmetic with the matrix held in NumPy arrays of limbs (16-bit digits).

    The real and the imaginary part each have an array.
    """

    def __init__(
        self, system: System, matrix: IntegerMatrix, nodes: int, bits: int, accuracy: int
    ) -> None:
        super().__init__(system, matrix, nodes, bits, accuracy)
        self._size = system.size
        self._denominator, self._numerators = _numerators(system)
        self._extra_bits = int(abs(self._numerators).sum(axis=1).max()).bit_length()
        entries = [(i, j, form) for i, row in enumerate(system.rows) for j, form in row]
        self._entries = np.array(entries, np.uint32)
        rows = _as_limbs([q for row in gauss_rule(nodes, bits)[1] for q in row])
        self._integration = rows.reshape(nodes, nodes, -1).transpose(2, 0, 1).copy()

    @staticmethod
    def suits(system: System, nodes: int, bits: int) -> bool:
        """Whether the coefficients are short fractions, and the limbs fit into memory."""
        if len(system.forms) * nodes * bits > _MOST_LIMBS * _LIMB:
            return False
        numbers = {c for form in system.forms for _, c in form}
        if not all(c.is_Rational for c in numbers):
            return False
        largest = lcm(*(c.q for c in numbers)) * max(map(abs, numbers))
        return bool(largest * max(map(len, system.forms)) < _LARGEST_NUMERATORS)

    def _connection(self, dlogs: list[Fixed]) -> Any:
        parts = ([v.real for v in dlogs], [v.imag for v in dlogs])
        return [self._form_limbs(part) if any(part) else None for part in parts]

    def _form_limbs(self, dlogs: list[Any]) -> np.ndarray:
        """The matrix's distinct entries as 16-bit digits, in an array [entry, digit, node].

        They are linear forms in the letters' `dlogs`, and have `_extra_bits` more bits.
        """
        nodes, extra = len(self._nodes), self._extra_bits
        values = [(x << extra) // self._denominator for row in dlogs for x in row or [0] * nodes]
        limbs = _as_limbs(values, extra).reshape(len(dlogs), nodes, -1)
        forms = np.empty((len(self._numerators), limbs.shape[2], nodes), np.float32)
        carry: Any = 0.0
        for k in range(limbs.shape[2]):
            total = self._numerators @ limbs[:, :, k] + carry
            carry = np.rint(total * 2.0**-_LIMB)
            forms[:, k] = total - carry * 2.0**_LIMB
        return forms

    def applied(self, connection: Any, table: Fixed) -> Fixed:
        real, imag = (
            ZERO if forms is None else table.mapped(partial(self._times, forms))
            for forms in connection
        )
        return real + imag.turned()

    def _times(self, forms: np.ndarray, part: list[int]) -> list[int]:
        nodes, shift = len(self._nodes), self.bits + self._extra_bits
        table = _as_limbs(part).reshape(nodes, self._size, -1).transpose(1, 2, 0).copy()
        lowest = max(0, shift // _LIMB - _GUARD_LIMBS)
        result = np.zeros((self._size, max(1, forms.shape[1] + table.shape[1] - lowest), nodes))
        _compiled()(self._entries, forms, table, lowest, result)
        return _as_integers(result.transpose(1, 2, 0), shift - lowest * _LIMB)

    def _integral(self, part: list[int]) -> list[int]:
        nodes, lowest = len(self._nodes), max(0, self.bits // _LIMB - _GUARD_LIMBS)
        table = _as_limbs(part).reshape(nodes, self._size, -1).transpose(2, 0, 1).copy()
        result = np.zeros((max(1, len(self._integration) + len(table) - lowest), nodes, self._size))
        for a, matrix in enumerate(self._integration):
            for b in range(max(0, lowest - a), len(table)):
                result[a + b - lowest] += matrix @ table[b]
        return _as_integers(result, self.bits - lowest * _LIMB)


def _numerators(system: System) -> tuple[int, np.ndarray]:
    """A common denominator of the coefficients, and their numerators by [form, letter]."""
    denominator = lcm(*{c.q for form in system.forms for _, c in form})
    table = np.zeros((len(system.forms), len(system.alphabet.letters)))
    for k, form in enumerate(system.forms):
        for letter, c in form:
            table[k, letter] = c.p * denominator // c.q
    return denominator, table


def _as_limbs(values: list[int], spare_bits: int = 0) -> np.ndarray:
    """Integers split into 16-bit digits, in an array [value, digit]. The highest has the sign."""
    count = (max(max(values), -min(values)).bit_length() + spare_bits + 2) // _LIMB + 1
    data = b"".join([x.to_bytes(2 * count, "little", signed=True) for x in values])
    limbs = np.frombuffer(data, "<u2").reshape(-1, count).astype(float)
    limbs[:, -1] = np.frombuffer(data, "<i2")[count - 1 :: count]
    return limbs


def _as_integers(sums: np.ndarray, shift: int) -> list[int]:
    """Integers put together from uncarried 16-bit digits [digit, ...], and divided by 2**shift."""
    rows = sums.reshape(len(sums), -1).astype(np.int64)
    limbs = np.empty((rows.shape[1], len(rows) + 3), "<u2")
    carry: Any = 0
    for k in range(limbs.shape[1]):
        carry = carry + rows[k] if k < len(rows) else carry
        limbs[:, k], carry = carry & 2**_LIMB - 1, carry >> _LIMB
    data, width, read = limbs.tobytes(), 2 * limbs.shape[1], int.from_bytes
    starts = range(0, len(data), width)
    return [read(data[k : k + width], "little", signed=True) >> shift for k in starts]


@cache
def _compiled() -> Any:
    import numba

    def add_products(entries: Any, forms: Any, table: Any, lowest: int, result: Any) -> None:
        """For each entry (i, j, form), add forms[form] * table[j] to result[i], limb by limb."""
        for k in range(len(entries)):
            i, j, form = entries[k, 0], entries[k, 1], entries[k, 2]
            for a in range(forms.shape[1]):
                for b in range(max(0, lowest - a), table.shape[1]):
                    place, limb, other = np.uint32(a + b - lowest), np.uint32(a), np.uint32(b)
                    for node in range(table.shape[2]):
                        result[i, place, node] += forms[form, limb, node] * table[j, other, node]

    return numba.njit(nogil=True)(add_products)
