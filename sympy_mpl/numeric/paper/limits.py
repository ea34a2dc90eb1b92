"""Sizes past which these methods refuse at once: their work grows much faster than marching's."""

from math import log2

from ...errors import TooLargeError

MAX_CRANDALL_WEIGHT = 100
MAX_METHOD_DIGITS = 3000

_GUARD_BITS = 1000  # room for the working precision of a value with that many digits


def check_method_weight(weight: int, limit: int, method: str) -> None:
    if weight > limit:
        raise TooLargeError(
            f'the method "{method}" takes such a function up to weight {limit}, not {weight}; '
            'use method="path"'
        )


def check_digits(bits: int, method: str) -> None:
    if bits > MAX_METHOD_DIGITS * log2(10) + _GUARD_BITS:
        raise TooLargeError(
            f'the method "{method}" works with up to {MAX_METHOD_DIGITS} digits, and this value '
            'needs more; use method="path"'
        )
