"""Li of an order that is no positive integer, on NumPy arrays."""

from fractions import Fraction
from functools import cache, lru_cache, partial
from threading import Lock
from typing import Any

import numpy as np

from ..numeric.any_order import polylog_as_double
from .arrays import real_if_possible
from .availability import use_kernels
from .blocks import Points, run_blocks
from .kernels.orders import EPSILON, NOT_IN_TABLE, read_table
from .labels import apply_by_labels, has_labels
from .order_table import MAX_TABLE_ORDER, OrderTable

_BLOCK = 1 << 16  # points; some milliseconds of work, as `run_blocks` asks
_WORTH_COMPILING = 5000  # points; the interpreter takes about as long for them as Numba to start

_lock = Lock()
_points_seen = 0


def mpl_array_polylog(order: Any, z: Any) -> Any:
    """Li(order, z) on an array z, for one order that is a Python number or a Fraction.

    The result is real if the order, z and all values are.
    """
    if has_labels([z]):
        return apply_by_labels("Li", partial(mpl_array_polylog, order), [z])
    points = Points([z])
    values = np.empty(points.size, np.complex128)

    def job(block: slice) -> None:
        values[block] = polylog_with_errors(order, points.table(block)[0])[0]

    run_blocks(job, points.size, _BLOCK)
    if points.is_real and not order.imag:
        values = real_if_possible(values)
    return points.shaped(values)


def polylog_with_errors(order: Any, z: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Li(order, z) on a 1-d array, nan where it diverges, and bounds on the errors."""
    z = np.require(z, np.complex128, ["C", "W", "A", "E"])
    table = _table(order)
    if table is None:
        values, errors = np.empty_like(z), np.full(len(z), NOT_IN_TABLE)
    else:
        values, errors = _read(table, z)
        waiting = np.flatnonzero(errors < NOT_IN_TABLE)
        if len(waiting):
            table.request((-1 - errors[waiting]).astype(np.int64))
            values[waiting], errors[waiting] = _read(table, z[waiting])
    left = np.flatnonzero(errors < 0)
    if len(left):
        values[left] = [polylog_as_double(order, point) for point in z[left].tolist()]
        errors[left] = 2 * EPSILON * abs(values[left])
    return values, errors


@lru_cache(maxsize=64)
def _table(order: Any) -> OrderTable | None:
    """The table of polynomials for an order, or None if the order is complex or too large."""
    has_table = not order.imag and abs(order) <= MAX_TABLE_ORDER
    return OrderTable(Fraction(order.real)) if has_table else None


def _read(table: OrderTable, z: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Li at the points z, and error bounds, from the table's polynomials computed so far.

    A negative error marks a point that they do not cover; see `read_table`.
    """
    global _points_seen
    with _lock:
        _points_seen += len(z)
        is_worth_it = _points_seen > _WORTH_COMPILING and use_kernels()
        loop = table_kernel() if is_worth_it else read_table
    values, errors = np.empty_like(z), np.empty(len(z))
    with np.errstate(all="ignore"):  # a point that overflows is left to arbitrary precision
        loop(table.array, z, values, errors)
    return values, errors


@cache
def table_kernel() -> Any:
    """`read_table` as a compiled kernel."""
    from .kernels.compiling import kernel

    return kernel("int64(float64[::1], complex128[::1], complex128[::1], float64[::1])")(read_table)
