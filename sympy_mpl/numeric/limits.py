"""The precision and the range of arguments past which evaluation is refused."""

from math import log2

from ..errors import TooLargeError

# The time grows at least as the square of each; the limits turn a seeming hang into an error.
MAX_DIGITS = 20_000
MAX_EXPONENT = 100_000  # of a floating-point argument, in powers of ten
MAX_CLOSENESS = 10_000  # of a letter to the path, its ends or a letter on it, in powers of ten

_BITS_PER_DIGIT = log2(10)
# With room for the guard bits that SymPy adds on the way down an expression.
_MAX_BITS = int(MAX_DIGITS * _BITS_PER_DIGIT) + 1000
MAX_CLOSENESS_BITS = int(MAX_CLOSENESS * _BITS_PER_DIGIT) + 8


def check_precision(bits: int) -> None:
    if bits > _MAX_BITS:
        digits = round(bits / _BITS_PER_DIGIT)
        raise TooLargeError(f"a precision of {digits} digits is past the limit of {MAX_DIGITS}")


def check_exponent(bits: int) -> None:
    """Refuse an argument of about 2**bits, if that is past the limits."""
    if abs(bits) > MAX_EXPONENT * _BITS_PER_DIGIT + 8:
        raise TooLargeError(
            f"an argument's size is past the limits of 1e-{MAX_EXPONENT} and 1e+{MAX_EXPONENT}"
        )


def check_closeness(bits: int) -> None:
    """Refuse a letter that lies within 2**-bits of the path, if that is past the limit."""
    if bits > MAX_CLOSENESS_BITS:
        raise TooLargeError(
            f"a letter lies within 1e-{MAX_CLOSENESS} of the path, an end point or another "
            "letter, which is past the limit"
        )
