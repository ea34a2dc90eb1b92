"""What lambdified code calls, other than the kernels. Written code depends on these names."""

from collections.abc import Callable
from functools import lru_cache, partial
from math import nan
from numbers import Number
from typing import Any

import sympy

from .. import numeric
from ..fast.availability import has_numba
from ..numeric.any_order import polylog_as_double
from .goncharov import G
from .harmonic import H
from .harmonic_sum import HarmonicSum
from .lambdified_sums import array_sum, mpmath_sum, scalar_sum
from .li import Li, LiOfAnyOrder
from .nielsen import S
from .zeta import zeta

mpl_sympy_Li, mpl_mpmath_Li = Li, numeric.Li
mpl_sympy_S, mpl_mpmath_S = S, numeric.S
mpl_sympy_H, mpl_mpmath_H = H, numeric.H
mpl_sympy_G, mpl_mpmath_G = G, numeric.G
mpl_sympy_zeta, mpl_mpmath_zeta = zeta, numeric.zeta
mpl_sympy_HarmonicSum, mpl_mpmath_HarmonicSum = HarmonicSum, mpmath_sum

# Each class, and which of its arguments hold indices or signs.
_DISCRETE = {
    "Li": (Li, [0]),
    "S": (S, [0, 1]),
    "H": (H, [0]),
    "G": (G, [1]),
    "zeta": (zeta, [0, 1]),
    "HarmonicSum": (HarmonicSum, [0]),
}


def function_named(name: str) -> Any:
    """The class, such as Li or G, that this name stands for in lambdified code."""
    return _DISCRETE[name][0]


def mpl_indexed(kind: str, name: str, *arguments: Any) -> Any:
    """Li, S, H, G or zeta in double precision, with indices or signs known only at the call.

    Every HarmonicSum comes this way too. `name` says which function it is, and `kind` is
    "scalar" or "array".
    """
    lengths = tuple(len(x) if isinstance(x, tuple) else None for x in arguments)
    indices: list[Any] = []
    others: list[Any] = []
    for position, argument in enumerate(arguments):
        entries = argument if isinstance(argument, tuple) else [argument]
        (indices if position in _DISCRETE[name][1] else others).extend(entries)
    if kind == "scalar" or all(isinstance(index, Number) for index in indices):
        module = "math" if kind == "scalar" else "numpy"
        return _with_indices(module, name, lengths, tuple(indices))(*others)
    return _with_index_arrays(name, lengths, len(indices), *indices, *others)


def _with_index_arrays(
    name: str, lengths: tuple[int | None, ...], count: int, *entries: Any
) -> Any:
    """Evaluate the polylogarithm called `name` where its indices or signs are arrays too.

    They are the first `count` of the `entries`, and the other arguments follow.
    """
    import numpy as np

    from ..fast.arrays import real_if_possible
    from ..fast.blocks import Points
    from ..fast.labels import apply_by_labels, has_labels

    if has_labels(entries):
        return apply_by_labels(name, partial(_with_index_arrays, name, lengths, count), entries)
    points = Points(entries)
    arrays = np.broadcast_arrays(*points.arrays)
    table = np.stack(arrays[:count], axis=-1)
    table = np.sign(table) if name == "G" else table
    values = np.full(arrays[0].shape, np.nan, np.complex128)
    for row in np.unique(table[~np.isnan(table).any(axis=-1)], axis=0):
        chosen = (table == row).all(axis=-1)
        function = _with_indices("numpy", name, lengths, tuple(row.tolist()))
        values[chosen] = function(*(array[chosen] for array in arrays[count:]))
    return points.shaped(real_if_possible(values) if points.is_real else values)


@lru_cache(maxsize=1024)
def _with_indices(
    module: str, name: str, lengths: tuple[int | None, ...], indices: tuple[Any, ...]
) -> Callable[..., Any]:
    """The polylogarithm called `name` with these indices or signs, as a numerical function.

    It takes the remaining arguments.

    `lengths` has the length of each argument that is a list, and None for the others.
    """
    function, discrete = _DISCRETE[name]
    remaining, variables, arguments = iter(indices), [], []
    for position, length in enumerate(lengths):
        count = 1 if length is None else length
        if position in discrete:
            entries = [next(remaining) for _ in range(count)]
        else:
            # lambdify would replace a Dummy, and so turn Li(1, x) into a real logarithm.
            entries = [sympy.Symbol(f"x{position}_{j}") for j in range(count)]
            variables += entries
        arguments.append(entries[0] if length is None else entries)
    expr = function(*arguments, evaluate=False)
    if isinstance(expr, HarmonicSum):
        return partial(scalar_sum if module == "math" else array_sum, tuple(map(int, expr.indices)))
    if not isinstance(expr, LiOfAnyOrder):
        return sympy.lambdify(variables, expr, module)
    order = expr._double_order() if expr.args[0].is_finite else nan
    if module == "math":
        return partial(_scalar_polylog, order)

    from ..fast.any_order import mpl_array_polylog

    return partial(mpl_array_polylog, order)


def _scalar_polylog(order: Any, x: Any) -> Any:
    if has_numba():
        from ..fast.any_order import mpl_array_polylog

        return mpl_array_polylog(order, x).tolist()
    value = complex(polylog_as_double(order, x))
    return value if value.imag or order.imag or isinstance(x, complex) else value.real
