"""Checking and normalising what the five constructors are given."""

import contextlib
from collections.abc import Iterable
from functools import lru_cache
from typing import Any

from sympy import Expr, Integer, Mul, Pow, SympifyError, Tuple, exp_polar, polar_lift, sympify

from ..exact.signs import with_decided_numbers
from ..exact.trees import is_finite_form
from ..exact.values import exact_value
from ..numeric.arguments import check_same_length as check_same_length

_LARGEST_WHOLE_FLOAT = 1e30  # far past any weight; writing out 1e100000 would only cost time


def is_list(value: Any) -> bool:
    return isinstance(value, (list, tuple, range, Tuple)) or getattr(value, "ndim", 0) >= 1


def as_scalar(value: Any, name: str) -> Expr:
    """The value as a SymPy expression. `name` is what an error message calls it."""
    if type(value) is int:
        return Integer(value)
    if not isinstance(value, Expr):
        if hasattr(value, "ndim") and value.ndim == 0:
            value = value.item()
        with contextlib.suppress(SympifyError):
            value = value if is_list(value) else sympify(value, strict=True)
    if not isinstance(value, Expr) or value.is_Matrix:
        raise TypeError(
            f"{name} must be a number or a SymPy expression, not {type(value).__name__}"
        )
    return value


def as_list(value: Any, name: str) -> Tuple:
    if not is_list(value) or getattr(value, "ndim", 1) != 1:
        raise TypeError(f"{name} must be a list, a tuple or a 1-d array, not {value!r}")
    each = f"each entry of {name}"
    return Tuple(*[as_scalar(entry, each) for entry in value], sympify=False)


def whole_if_possible(index: Expr) -> Expr:
    """The Integer that a Float such as 2.0 stands for; anything else unchanged."""
    if index.is_Float and index._mpf_[2] >= 0 and abs(index) < _LARGEST_WHOLE_FLOAT:
        return Integer(index)
    return index


def as_index(value: Any, name: str, least: int | None) -> Expr:
    """An integer of at least `least`, or a symbolic expression that may become one."""
    index = whole_if_possible(as_scalar(value, name))
    if index.is_Integer:
        valid = least is None or index.p >= least
    else:
        valid = not index.is_number and index.is_integer is not False
    if not valid:
        bound = "" if least is None else f" of at least {least}"
        raise ValueError(f"{name} must be an integer{bound}, not {index}")
    return index


def as_indices(value: Any, name: str, least: int | None) -> Tuple:
    entries = as_list(value, name)
    each = f"each entry of {name}"
    return Tuple(*[as_index(m, each, least) for m in entries], sympify=False)


def as_signs(value: Any, name: str) -> Tuple:
    """Each entry as 1 or -1, or left symbolic where its sign is not known."""
    signs = []
    for entry in as_list(value, name):
        decided = with_decided_numbers(entry)
        if decided.is_extended_positive:
            signs.append(Integer(1))
        elif decided.is_extended_negative:
            signs.append(Integer(-1))
        elif entry.is_number or decided.is_zero:
            raise ValueError(f"each entry of {name} must be positive or negative, not {entry}")
        else:
            signs.append(entry)
    return Tuple(*signs, sympify=False)


def integers(entries: Iterable[Expr]) -> tuple[int, ...] | None:
    """The entries as Python integers, or None if one of them is something else."""
    entries = tuple(entries)
    return tuple(m.p for m in entries) if all(m.is_Integer for m in entries) else None


def known_weight(indices: Iterable[Expr]) -> int:
    """A lower bound on the weight, in which a symbolic index counts 1."""
    return sum(abs(m.p) or 1 if m.is_Integer else 1 for m in indices)


@lru_cache(maxsize=4096)
def is_finite_number(scalar: Expr) -> bool | None:
    """Whether this is a finite number; None if it has symbols or polar factors."""
    if exact_value(scalar) is not None:
        return True
    if not scalar.is_number or scalar.has(exp_polar, polar_lift):
        return None
    return is_finite_form(scalar) or bool(scalar.is_finite)


def quotient(numerator: Expr, denominator: Expr) -> Expr:
    """The quotient of two finite, non-zero quantities, unevaluated if SymPy finds 0 or zoo.

    Its assumptions can find asin(1/3 + I/10**25) both positive and not real, and so infinite.
    """
    ratio = numerator / denominator
    if ratio != 0 and (ratio.is_Rational or is_finite_form(ratio)):
        return ratio
    return Mul(numerator, Pow(denominator, -1, evaluate=False), evaluate=False)
