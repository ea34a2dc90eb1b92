"""Labelled arrays, such as those of pandas and xarray, through NumPy's ``__array_ufunc__``.

Their own library aligns them, calls back with plain arrays, and labels the result.
"""

from collections.abc import Callable, Iterable, Sequence
from numbers import Number
from typing import Any

import numpy as np

_NO_OVERRIDE = None, np.ndarray.__array_ufunc__


def _is_labelled(x: Any) -> bool:
    """Whether x has named dimensions or an index, and takes over ufuncs.

    Other arrays are read as NumPy's. A lazy one could not be told in advance if it will be real.
    """
    has_axes = hasattr(x, "dims") or hasattr(x, "axes")
    return has_axes and getattr(type(x), "__array_ufunc__", None) not in _NO_OVERRIDE


def has_labels(arguments: Iterable[Any]) -> bool:
    return any(map(_is_labelled, arguments))


def apply_by_labels(
    name: str, function: Callable[..., Any], arguments: Sequence[Any], outputs: int = 1
) -> Any:
    """function(*arguments) as a ufunc would give it; a tuple if there are several `outputs`."""
    # Numbers stay out, and so keep their types. An array that is repeated is aligned once.
    arrays = {id(x): x for x in arguments if not isinstance(x, Number)}

    def on_plain_arrays(*aligned: Any) -> Any:
        plain = dict(zip(arrays, map(np.asanyarray, aligned)))
        return function(*(plain.get(id(x), x) for x in arguments))

    inputs = [x if _is_labelled(x) else np.asanyarray(x) for x in arrays.values()]
    return _Ufunc(name, on_plain_arrays, len(inputs), outputs)(*inputs)


class _Ufunc:
    """An elementwise function with the attributes and the dispatch of a ``numpy.ufunc``."""

    signature = None

    def __init__(self, name: str, function: Callable[..., Any], nin: int, nout: int) -> None:
        self.__name__, self._function, self.nin, self.nout = name, function, nin, nout

    def __repr__(self) -> str:
        return self.__name__

    def __call__(self, *inputs: Any) -> Any:
        labelled = [x for x in inputs if _is_labelled(x)]
        if not labelled:
            return self._function(*inputs)
        for x in labelled:
            result = x.__array_ufunc__(self, "__call__", *inputs)
            if result is not NotImplemented:
                return result
        kinds = " and ".join(dict.fromkeys(type(x).__name__ for x in labelled))
        raise TypeError(f"{self} cannot align the labels of {kinds}; convert them to one type")
