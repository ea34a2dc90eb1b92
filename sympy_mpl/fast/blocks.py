"""Arguments as arrays, and their points in blocks on threads."""

from collections.abc import Callable, Sequence
from threading import Lock, Thread
from typing import Any

import numpy as np

from .availability import has_numba

# The types of the arguments that a call for one point takes without making arrays of them.
NUMBERS = frozenset([int, float, complex, np.float64, np.complex128])


class Points:
    """The points of a call: its arguments, broadcast against each other without being copied.

    A point that is masked in one argument is nan there, and masked in what `shaped` returns.
    """

    def __init__(self, arguments: Sequence[Any]) -> None:
        arguments = [
            np.ma.array(x) if isinstance(x, (list, tuple)) and any(map(_is_masked, x)) else x
            for x in arguments
        ]
        self.arrays = [_as_array(argument) for argument in arguments]
        self._masks = [np.ma.getmaskarray(x) for x in arguments if _is_masked(x)]
        shapes = {array.shape for array in self.arrays if array.ndim} or {()}
        try:
            self.shape = shapes.pop() if len(shapes) == 1 else np.broadcast_shapes(*shapes)
        except ValueError:
            listed = ", ".join(str(array.shape) for array in self.arrays)
            raise ValueError(f"the arguments' shapes {listed} cannot be broadcast") from None
        self.size = 1
        for length in self.shape:
            self.size *= length
        self.is_real = all(array.dtype.kind != "c" for array in self.arrays)

    def table(self, block: slice) -> np.ndarray:
        """The arguments at a block of points, with a row for each argument."""
        table = np.empty((len(self.arrays), block.stop - block.start), np.complex128)
        for i, array in enumerate(self.arrays):
            if array.size == 1:
                table[i] = array.item()
            elif array.shape == self.shape and (array.ndim == 1 or array.flags.c_contiguous):
                table[i] = array.reshape(-1)[block]
            else:
                table[i] = np.broadcast_to(array, self.shape).flat[block]
        return table

    def shaped(self, values: np.ndarray, rows: tuple[int, ...] = ()) -> Any:
        """Flat values reshaped to `rows` + the shape of the points, and masked where those are."""
        values = values.reshape(rows + self.shape)
        if self._masks:
            mask = np.zeros(values.shape, bool)
            for own in self._masks:
                mask |= own
            values = np.ma.MaskedArray(values, mask)
        return values[()]


def _is_masked(argument: Any) -> bool:
    # NumPy imports its masked arrays only when they are asked for.
    return hasattr(argument, "mask") and isinstance(argument, np.ma.MaskedArray)


def _as_array(argument: Any) -> np.ndarray:
    if _is_masked(argument):
        return np.where(np.ma.getmaskarray(argument), np.nan, _as_array(argument.filled(0)))
    array = np.asarray(argument)
    if array.dtype.kind in "biufc":
        return array
    if array.dtype.kind == "O" and not any(x is None or isinstance(x, str) for x in array.flat):
        for number_type in (float, complex):
            try:
                return array.astype(number_type)
            except TypeError:
                continue
    raise TypeError(f"each argument must be a number or an array of numbers, not {argument!r}")


def thread_count() -> int:
    """The number of threads that Numba's settings allow.

    Asking Numba itself would start a thread pool that forks do not survive.
    """
    if not has_numba():
        return 1
    import numba

    try:
        numba.threading_layer()
    except ValueError:
        return numba.config.NUMBA_NUM_THREADS
    return numba.get_num_threads()


def run_blocks(
    job: Callable[[slice], None],
    size: int,
    largest: int,
    advance: Callable[[int], object] = lambda length: None,
) -> None:
    """Run the job on blocks that cover range(size), and tell `advance` the length of each.

    A block of `largest` points should take milliseconds; an eighth of that is worth a thread.
    """
    if 0 < 4 * size < largest:
        job(slice(0, size))
        advance(size)
        return
    threads = max(1, min(thread_count(), 8 * size // largest))
    count = -(-size // (largest * threads)) * threads
    waiting, lock = iter(range(count)), Lock()
    failures: list[BaseException] = []

    def work() -> None:
        try:
            while not failures:
                with lock:
                    i = next(waiting, None)
                if i is None:
                    return
                block = slice(i * size // count, (i + 1) * size // count)
                job(block)
                with lock:
                    advance(block.stop - block.start)
        except BaseException as failure:  # raised below, once the other threads have stopped
            failures.append(failure)

    # Not a ThreadPoolExecutor, which takes no work once the main thread has ended.
    helpers = []
    for _ in range(threads - 1):
        helper = Thread(target=work)
        try:
            helper.start()
        except RuntimeError:  # Python is shutting down, or the system has no more threads
            break
        helpers.append(helper)
    work()
    for helper in helpers:
        helper.join()
    if failures:
        raise failures.pop(0)
