"""Whether the kernels can run here, and whether they are worth compiling yet."""

import warnings
from collections.abc import Callable, Sequence
from functools import cache
from itertools import count
from time import thread_time
from typing import Any

# Seconds of arbitrary precision that are borne before a compile, which takes about twice as long.
_PATIENCE = 8.0
_FEW_POINTS = 8000  # a larger array is a sign of more work to come
_SAMPLE = 100  # points, from whose time that of the others is foreseen
_times_missed = count()


@cache
def has_numba() -> bool:
    """Whether Numba is installed and its compiler is enabled."""
    try:
        import numba
    except ImportError:
        return False
    return not numba.config.DISABLE_JIT


def use_kernels() -> bool:
    """As `has_numba`, with a warning the first time that the answer is no."""
    if not has_numba() and next(_times_missed) == 0:
        warnings.warn(
            "Numba is missing or disabled, so sympy_mpl evaluates point by point, which is slow; "
            "install the fast extra: pip install 'sympy_mpl[fast]'",
            RuntimeWarning,
            stacklevel=2,
        )
    return has_numba()


@cache
def kernels() -> Any:
    """The module of the kernels' entry points, which imports Numba."""
    from .kernels import entry_points

    return entry_points


def answered_without(names: Sequence[str], points: int, answer: Callable[[int], Any]) -> bool:
    """Compute the points without the named kernels, as long as compiling those does not pay.

    `answer` computes one point, given its index. True if all points were answered so. If the result
    is False the kernels are ready, and only some points or none were answered.
    """
    if not use_kernels():
        for point in range(points):
            answer(point)
        return True
    missing = [kernel for name in names if not (kernel := getattr(kernels(), name)).exists()]
    if not missing:
        return False
    spent = 0.0
    for point in range(points):
        to_come = spent / point * (points - point) if point >= _SAMPLE else 0
        missed = max(kernel.seconds_missed for kernel in missing)
        if points > _FEW_POINTS or missed + to_come > _PATIENCE:
            for kernel in missing:
                kernel.compiled()
            return False
        start = thread_time()
        answer(point)
        seconds = thread_time() - start
        spent += seconds
        for kernel in missing:
            kernel.seconds_missed += seconds
    return True
