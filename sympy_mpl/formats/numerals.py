"""Converting between numbers and their text in each dialect."""

import math
import re
from decimal import Decimal

from sympy import Expr, Float, I, Integer, Rational

from ..errors import TooLargeError
from ..numeric.libmp import dps_to_prec, from_rational, prec_to_dps, repr_dps, to_str
from .limits import MAX_NUMBER_DIGITS

_MANTISSA = r"(?:[0-9]+\.(?!\.)[0-9]*|\.?[0-9]+)"
NUMBER = _MANTISSA + r"(?:[eE][-+]?[0-9]+)?"
FORTRAN_NUMBER = _MANTISSA + r"(?:[edq][-+]?[0-9]+)?(?:_(?:[a-z]\w*|(?:4|8|10|16)\b))?"
MATHEMATICA_NUMBER = _MANTISSA + rf"(?:``-?{_MANTISSA}|`{_MANTISSA}?)?(?:\*\^[-+]?[0-9]+)?"
_PARTS = re.compile(r"([0-9]*)(\.?)([0-9]*)(`*)([-0-9.]*)(?:([eE]|\*\^)([-+0-9]+))?([jJ]?)")
DOUBLE_BITS = 53
# A double keeps any 15 digits, and is printed with at most 17.
_DOUBLE_DIGITS, _DOUBLE_PRINTED_DIGITS = 15, 17


def read_number(text: str, exact: bool = False, bits: int | None = None) -> Expr:
    """The value of a numeral in any dialect.

    A decimal is a Rational if `exact`. Otherwise it is a Float of `bits` bits, by default of the
    precision that it shows.
    """
    # The common case, well below the length at which int() refuses a string.
    if len(text) < 100 and text.isdigit():
        return Integer(int(text))
    # Fortran marks the kind of a number, as in 1.5d0 and 1.5_dp.
    text = text.partition("_")[0].replace("d", "e").replace("q", "e")
    parts = _PARTS.fullmatch(text)
    assert parts is not None
    whole, point, fraction, backticks, precision, mark, power, imaginary = parts.groups("")
    if len(whole + fraction) + abs(float(power or 0)) > MAX_NUMBER_DIGITS:
        raise TooLargeError(f"this number is past the limit of {MAX_NUMBER_DIGITS:,} digits")
    scale = int(Decimal(power or 0)) - len(fraction)
    # Through Decimal, as int() refuses long strings.
    numerator = int(Decimal(whole + fraction)) * 10 ** max(scale, 0)
    denominator = 10 ** max(-scale, 0)
    unit = I if imaginary else 1
    if exact or not (point or backticks or mark in ("e", "E")):
        return Rational(numerator, denominator) * unit
    shown = len((whole + fraction).lstrip("0"))
    # Mathematica writes 1.5` for a double, 1.5`20 for 20 digits and 1.5``20 for 20 decimal places.
    digits: float = _DOUBLE_DIGITS if backticks else max(shown, _DOUBLE_DIGITS)
    if precision:
        digits = float(precision)
    if backticks == "``":
        digits += shown + scale
    may_be_double = not backticks and _DOUBLE_DIGITS < shown <= _DOUBLE_PRINTED_DIGITS
    if bits is None and may_be_double and _is_double(text.rstrip("jJ")):
        bits = DOUBLE_BITS
    if bits is None:
        if digits > MAX_NUMBER_DIGITS:
            raise TooLargeError(f"this precision is past the limit of {MAX_NUMBER_DIGITS:,} digits")
        bits = dps_to_prec(math.floor(max(digits, 1)))
    value = Float._new(from_rational(numerator, denominator, bits, "n"), bits, zero=False)
    return value * I if imaginary else value


def _is_double(text: str) -> bool:
    """Whether the text is exactly the shortest decimal form of some double."""
    decimal = Decimal(text.replace("*^", "e"))
    return Decimal(repr(float(decimal))).as_tuple() == decimal.as_tuple()


def integer_text(value: int) -> str:
    """The decimal digits of an integer of any length; ``str`` refuses more than 4300."""
    return str(Decimal(value))


def decimal_text(value: Float) -> tuple[str, bool]:
    """The digits of a non-negative Float, and whether they read back as the same Float.

    Where they do not, the writer has to state the precision too.
    """
    bits = value._prec
    digits = prec_to_dps(bits)
    text = to_str(value._mpf_, digits, strip_zeros=bits <= DOUBLE_BITS)
    # Near the ends of its range, a Python float would overflow or lose bits.
    if read_number(text, bits=bits) != value and bits == DOUBLE_BITS and 1e-300 < value < 1e300:
        text = repr(float(value))
    elif read_number(text, bits=bits) != value:
        text = to_str(value._mpf_, repr_dps(bits), strip_zeros=False)
    return text, read_number(text) == value
