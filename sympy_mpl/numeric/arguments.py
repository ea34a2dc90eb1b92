"""Checking Python and mpmath arguments, and taking their exact values."""

from numbers import Complex, Integral, Rational
from typing import Any

import mpmath

from . import libmp
from .points import GaussianRational, RawFloat, from_raw, gaussian

_NOT_FINITE = (libmp.fnan, libmp.finf, libmp.fninf)


def is_list(value: Any) -> bool:
    if isinstance(value, (str, bytes, dict)):
        return False
    return hasattr(value, "__len__") and hasattr(value, "__getitem__") and _rank(value) >= 1


def _rank(value: Any) -> int:
    return getattr(value, "ndim", 1)


def as_list(value: Any, name: str) -> list[Any]:
    if not is_list(value) or _rank(value) != 1:
        raise TypeError(f"{name} must be a list, a tuple or a 1-d array, not {value!r}")
    return list(value)


def as_point(value: Any, name: str) -> GaussianRational | None:
    """The exact value of a number, or None if it is infinite or nan."""
    if getattr(value, "ndim", None) == 0:
        value = value[()]
    if isinstance(value, Rational):
        return gaussian(int(value.numerator), 0, int(value.denominator))
    if hasattr(type(value), "_mpc_"):
        parts = value._mpc_
    elif isinstance(value, Complex) and hasattr(value, "real"):
        parts = _raw(value.real), _raw(value.imag)
    elif hasattr(value, "_mpf_") or hasattr(value, "as_integer_ratio"):
        return _real_point(value)
    else:
        raise TypeError(f"{name} must be a Python or mpmath number, not {type(value).__name__}")
    return None if any(part in _NOT_FINITE for part in parts) else from_raw(*parts)


def _real_point(value: Any) -> GaussianRational | None:
    if hasattr(value, "_mpf_"):
        return None if value._mpf_ in _NOT_FINITE else from_raw(value._mpf_, libmp.fzero)
    try:
        numerator, denominator = value.as_integer_ratio()
    except (OverflowError, ValueError):
        return None
    return gaussian(numerator, 0, denominator)


def _raw(part: Any) -> RawFloat:
    """The exact value of a real float of any width, in the form of `mpmath.libmp`."""
    if hasattr(part, "_mpf_"):
        return part._mpf_
    try:
        numerator, denominator = part.as_integer_ratio()
    except (OverflowError, ValueError):
        return libmp.fnan
    return libmp.from_man_exp(int(numerator), 1 - int(denominator).bit_length())


def as_points(values: Any, name: str) -> list[GaussianRational | None]:
    return [as_point(value, f"each entry of {name}") for value in as_list(values, name)]


def as_index(value: Any, name: str, least: int | None) -> int:
    """The value as an int, which must be at least `least` unless that is None."""
    point = gaussian(int(value)) if isinstance(value, Integral) else as_point(value, name)
    if point is None or point.im or point.den != 1 or (least is not None and point.re < least):
        bound = "" if least is None else f" of at least {least}"
        raise ValueError(f"{name} must be an integer{bound}, not {value}")
    return point.re


def as_indices(values: Any, name: str, least: int | None) -> list[int]:
    return [as_index(value, f"each entry of {name}", least) for value in as_list(values, name)]


def as_signs(values: Any, name: str) -> list[int]:
    """The sign, 1 or -1, of each of a list of non-zero real numbers."""
    signs = []
    for value in as_list(values, name):
        point = as_point(value, f"each entry of {name}")
        if point is None or point.im or not point.re:
            raise ValueError(f"each entry of {name} must be positive or negative, not {value}")
        signs.append(1 if point.re > 0 else -1)
    return signs


def check_same_length(first: Any, second: Any, names: str) -> None:
    if len(first) != len(second):
        raise ValueError(f"{names} must have equal lengths, not {len(first)} and {len(second)}")


def as_number(parts: tuple[RawFloat, RawFloat]) -> Any:
    """The mpmath number with these parts: an mpf if the imaginary part is zero, and else an mpc."""
    return mpmath.mp.make_mpf(parts[0]) if parts[1] == libmp.fzero else mpmath.mp.make_mpc(parts)
