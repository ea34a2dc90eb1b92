"""One function on Python numbers: what ``lambdify`` calls for the math module.

Written code names `mpl_scalar_G` and `mpl_scalar_Li`, so both keep their names and arguments.
"""

from collections.abc import Sequence
from typing import Any

from .availability import has_numba, use_kernels
from .pointwise import pointwise_G, pointwise_Li


def mpl_scalar_G(factor: int, letters: Sequence[Any], signs: Sequence[int], y: Any) -> Any:
    """factor * G(letters, signs, y) as a float or a complex number; needs no NumPy."""
    if use_kernels():
        return mpl_array_G(factor, letters, signs, y).tolist()
    return _as_number(factor * pointwise_G(letters, signs, y) + 0j, [*letters, y])


def mpl_scalar_Li(indices: Sequence[int], arguments: Sequence[Any]) -> Any:
    """The multiple Li(indices, arguments) as a float or a complex number; needs no NumPy."""
    if use_kernels():
        return mpl_array_Li(indices, arguments).tolist()
    return _as_number(complex(pointwise_Li(indices, arguments)), arguments)


def _as_number(value: complex, arguments: Sequence[Any]) -> complex:
    """The value as a float if it and all arguments are real."""
    is_complex = abs(value.imag) > 0 or any(isinstance(x, complex) for x in arguments)
    return value if is_complex else value.real


if has_numba():
    from .arrays import mpl_array_G, mpl_array_Li
    from .jitted import allow_G_in_njit, allow_Li_in_njit

    allow_G_in_njit(mpl_scalar_G)
    allow_Li_in_njit(mpl_scalar_Li)
